//! Listings from pages, mail, printers and scans.

use media::charset::Charset;
use media::listing::{Document, Language, Problem, ReadSettings, Remedy, Severity, Target};
use media::{CodeTable, Country, Region};
use proptest::prelude::*;

const HX20: Target =
    Target { language: Language::Basic, charset: Charset::Hx20(Country::Usa), any_country: true };
const CLEAN: &str =
    "10 FOR I=1 TO 3:IF I<>2 AND I<4 THEN PRINT \"ODD & EVEN\";I;:T=T+I*10\n20 NEXT I\n30 PRINT \"SUM\";T\n";

fn text_of(document: &Document) -> String {
    document.lines.iter().map(|line| document.code_table.text(line) + "\n").collect()
}

/// The program of a file that is read without an error, and all that is said about it.
#[track_caller]
fn read(file: impl AsRef<[u8]>) -> (String, String) {
    let document = Document::read(file.as_ref(), HX20);
    assert!(document.problems.iter().all(|it| it.severity != Severity::Error), "{:#?}", document.problems);
    (text_of(&document), document.problems.iter().map(|it| it.message.as_str()).collect())
}

#[track_caller]
fn refusal(file: impl AsRef<[u8]>) -> Problem {
    let document = Document::read(file.as_ref(), HX20);
    let text = text_of(&document);
    document
        .problems
        .into_iter()
        .find(|it| it.severity == Severity::Error)
        .unwrap_or_else(|| panic!("{text}"))
}

fn each_line(change: impl Fn(&str) -> String) -> String {
    CLEAN.lines().map(|line| change(line) + "\n").collect()
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&#62;").replace('"', "&quot;")
}

/// As a printer wraps it.
fn cut_at(text: &str, width: usize, keeps_blanks: bool) -> String {
    let rows =
        text.lines().flat_map(|line| line.as_bytes().chunks(width)).map(|row| str::from_utf8(row).unwrap());
    rows.map(|row| format!("{}\n", if keeps_blanks { row } else { row.trim_end() })).collect()
}

#[test]
fn a_listing_is_taken_out_of_what_it_came_in_and_that_is_said() {
    let (first, rest) = CLEAN.split_once('\n').unwrap();
    for (file, word) in [
        (format!("# Odd\n\n1. Type it\n\n```basic\n{CLEAN}```\n\nPrinted in\n1983 by a club.\n"), "Markdown"),
        (format!("```\n{first}\n```\nAnd then:\n~~~\n{rest}~~~\nSee:\n```\n20 NEXT I\n```\n"), "Markdown"),
        (each_line(|line| format!("`{line}`")), "Markdown"),
        (
            format!("<html><title>10 END</title><pre class=\"a\"><b>{}</b></pre>Bye", escaped(CLEAN)),
            "web page",
        ),
        (format!("<HTML><BODY><PRE>\n{CLEAN}</PRE>"), "web page"),
        (format!("<p>{}</p>", escaped(CLEAN).replace('\n', "<br>").replace(' ', "&nbsp;")), "web page"),
        (each_line(|line| escaped(line) + "<br />"), "web page"),
        (escaped(CLEAN), "entities"),
        (format!("[quote=Al]Try [CODE=basic]{}[/CODE] it[/quote]", CLEAN.trim_end()), "forum"),
        (format!("Al wrote:\n{}\nThanks a lot\n", each_line(|line| format!("> > {line}"))), "quotation"),
        (
            format!(
                "Content-Transfer-Encoding: quoted-printable\n\n{}",
                CLEAN.replace('=', "=3D").replace("EVEN", "EV=\nEN")
            ),
            "mail",
        ),
        (format!("{CLEAN}\nend of listing\n----\n1983 by a club\n"), "below"),
        (format!("{CLEAN}RUN\nODD 1 ODD 3\nOk\n"), "below"),
        (format!("{CLEAN}\x01\x02\x03\x04\x05"), "below"),
        (format!("Odd numbers  Page 1\n{first}\n\n- 1 -\n\x0COdd numbers  Page 2\n{rest}"), "header"),
        (format!("{first}\n\n17\n\nThe Club Magazine, May 1983\n\n{rest}"), "header"),
        (CLEAN.replace('0', "Ø"), "`0`"),
        (CLEAN.replace('0', "0\u{338}"), "slashed"),
        (CLEAN.replace('*', "×").replace("<>", "≠"), "`*`"),
    ] {
        let (text, said) = read(&file);
        assert!(text == CLEAN && said.contains(word), "{file}\n{text}{said}");
    }
}

#[test]
fn what_only_looks_like_a_wrapper_is_left_alone() {
    for file in [
        "10 PRINT \"<html><br>&lt;\"\n",
        "10 PRINT \"[code]\"\n20 PRINT \"[/code]\"\n",
        "10 IF A<P OR B>C THEN 10\n",
    ] {
        assert_eq!(read(file), (file.to_owned(), String::new()));
    }
    assert_eq!(read("<pre>10 PRINT \"<P>lay <I>nfo\"</pre>").0, "10 PRINT \"<P>lay <I>nfo\"\n");
}

#[test]
fn typeset_signs_are_mended_only_where_they_are_code() {
    assert_eq!(
        read("10 PRINT 2↑3;\"↑\";\"ﬁve\":PRINT USING \"#.#↑↑↑↑\";1").0,
        "10 PRINT 2^3;\"↑\";\"five\":PRINT USING \"#.#^^^^\";1\n"
    );
    assert_eq!(read("10 FØR I=1 TØ 2:GØTØ 10").0, "10 FOR I=1 TO 2:GOTO 10\n");
    assert_eq!(read("1Ø DATA ØA,1Ø:OPEN \"I\",1,\"CASØ:\"").0, "10 DATA 0A,10:OPEN \"I\",1,\"CAS0:\"\n");
    assert_eq!(read("10 PRINT \"KØB\"").0, "10 PRINT \"KØB\"\n");
}

#[test]
fn what_could_be_mended_in_two_ways_is_refused() {
    for (file, position, words) in [
        ("1Ø PRINT \"KØB\"\n", 1, "zero or a letter"),
        ("10 PRINT \"THE QUICK BROWN FOX AND\nMORE\"\n20 END\n", 2, "with or without a blank"),
        ("10 FOR I=1 TO 3:PRINT \"A LONG LINE\";I\nNEXT I\n30 END\n", 2, "no line number"),
        ("10 REM A COMMENT THAT IS RATHER LONG\nPRINT 1\n30 END\n", 2, "no line number"),
        ("10 A=1\nPRINT A\n", 2, "no line number"),
    ] {
        let error = refusal(file);
        assert!(error.position == Some(position) && error.message.contains(words), "{file}: {error:?}");
    }
}

#[test]
fn a_mailers_lines_get_their_blanks_back() {
    let file = "10 PRINT \"The quick brown fox jumps over the lazy dog and\nthen\":IF A=1 THEN GOTO\n100\n\
                20 IF SOMETHING=1 AND ANOTHER=2 AND THIRD=3 AND LAST=4 THEN\nPRINT A\n100 END\n";
    let file = file.replace("GOTO\n100", "GOSUB 100:IF B=2 AND C=3 THEN GOTO\n100");
    let (text, said) = read(&file);
    assert_eq!(text, file.replace("and\n", "and ").replace("GOTO\n", "GOTO ").replace("THEN\n", "THEN "));
    assert!(said.contains("joined"));
}

#[test]
fn one_of_several_programs_on_a_page_is_chosen_by_number() {
    let file = b"```\n10 PRINT 1\n```\nor\n```\n10 PRINT 2\n20 END\n```\n";
    let choices = vec!["1: 10 PRINT 1 (1 line)".to_owned(), "2: 10 PRINT 2 (2 lines)".to_owned()];
    assert_eq!(refusal(file).remedy, Some(Remedy::ChooseProgram(choices)));
    let mut settings = ReadSettings::default();
    settings.program = Some("2");
    assert_eq!(text_of(&Document::read_with(file, HX20, settings)), "10 PRINT 2\n20 END\n");
}

#[test]
fn a_problem_keeps_its_true_line_and_column() {
    for (file, position, column) in [
        ("<p>Hi</p>\n<pre>10 END\n20 IF A&lt;1 THEN ?&quot;&euro;&quot;</pre>", 3, 25),
        ("> 10 END\n> 20 ?\"€\"\n", 2, 7),
        ("10 PRINT \"ONE\";\"TWO\":PRI\nNT \"€\"\n", 2, 4),
        ("1Ø IF A≤1 THEN ?\"€\"", 1, 17),
    ] {
        let error = refusal(file);
        assert_eq!((error.position, error.columns.start), (Some(position), column), "{file}");
        assert_eq!(Some(error.text.as_str()), file.lines().nth(position - 1));
    }
}

#[test]
fn legacy_encodings_are_detected_or_named() {
    assert_eq!(read(b"10 PRINT \"Gr\xFCn\"").0, "10 PRINT \"Grün\"\n");
    assert!(read(b"10 PRINT \"Gr\x81n\"").1.contains("may be accented"));
    for (name, byte) in [("cp437", 0x81), ("CP850", 0x81), ("macroman", 0x9F), ("latin-1", 0xFC)] {
        let mut settings = ReadSettings::default();
        settings.encoding = name.parse().ok();
        let file = [b"10 PRINT \"Gr".as_slice(), &[byte], b"n\""].concat();
        assert_eq!(text_of(&Document::read_with(&file, HX20, settings)), "10 PRINT \"Grün\"\n", "{name}");
    }
}

#[test]
fn katakana_or_a_yen_sign_choose_japan() {
    let wide = encoding_rs::SHIFT_JIS.encode("10 PRINT \"ゲーム\"").0;
    for file in [
        "10 PRINT \"ｹﾞｰﾑ\"".as_bytes(),
        "10 PRINT \"ゲーム\"".as_bytes(),
        b"10 PRINT \"\xB9\xDE\xB0\xD1\"",
        &wide,
    ] {
        let document = Document::read(file, HX20);
        assert_eq!(
            (document.code_table, &document.lines[0][..]),
            (CodeTable::JAPAN, &b"10 PRINT \"\xB9\xDE\xB0\xD1\""[..])
        );
    }
    assert_eq!(Document::read("10 A=7¥2".as_bytes(), HX20).lines, [b"10 A=7\\2"]);
    let mut settings = ReadSettings::default();
    settings.region = Some(Region::Japan);
    assert_eq!(Document::read_with(b"10 ?\"\xC3\xBD\"", HX20, settings).lines, [b"10 ?\"\xC3\xBD\""]);
}

fn statement() -> impl Strategy<Value = String> {
    prop_oneof![
        "PRINT \"[A-Z]{1,6}( [A-Z]{1,6}){0,4}\";[A-Z]",
        "[A-Z]=[A-Z][-+*][1-9][0-9]{0,3}",
        "IF [A-Z]<[1-9][0-9]? THEN GOSUB [1-9]000",
        "FOR [A-Z]=1 TO [1-9][0-9]{0,2}",
        "NEXT [A-Z]",
    ]
}

fn program() -> impl Strategy<Value = String> {
    prop::collection::vec(prop::collection::vec(statement(), 1..5), 8..20).prop_map(|lines| {
        lines.iter().zip(10..).map(|(line, number)| format!("{number}0 {}\n", line.join(":"))).collect()
    })
}

proptest! {
    #[test]
    fn a_printers_listing_comes_back(program in program(), width in prop::sample::select(vec![24, 32, 40]), keeps_blanks: bool) {
        let printed = cut_at(&program, width, keeps_blanks);
        prop_assert_eq!(read(&printed).0, program, "{}", printed);
    }

    #[test]
    fn a_page_gives_the_same_as_its_listing(program in program()) {
        prop_assert_eq!(read(format!("<html><p>Hi<pre>{}</pre>", escaped(&program))).0, program);
    }

    #[test]
    fn every_problem_lies_on_its_line(parts in prop::collection::vec(prop::sample::select(vec![
        "10 ", "2Ø ", "PRINT", "\"", "\n", "\n", "\r", "\n\r", "\x0C", "> ", "<pre>", "</pre>", "<br>", "&lt;", "&euro;", "```\n", "[code]",
        "[/code]", "THEN", ":", "é", "↑", " ", "`", "AAAAAAAAAAAAAAAAAAAA", "\\ ", "( ", ")", "INCLUDE ", ": ", " ; ", "=\n", "=C3",
        "Content-Transfer-Encoding: quoted-printable\n", "SCR # 1\n0 ", "\u{FEFF}", "\u{A0}", "ガ",
    ]), 0..40), is_forth: bool) {
        let language = if is_forth { Language::Forth(|word| word == ":") } else { Language::Basic };
        let document = Document::read(parts.concat().as_bytes(), Target { language, ..HX20 });
        let ends = document.lines.iter().enumerate().map(|(index, line)| {
            document.map.place(Problem::new(Severity::Note, ""), index, line.len() / 2..line.len())
        });
        for problem in ends.chain(document.problems.iter().cloned()) {
            prop_assert!(parts.concat().contains(&problem.text));
            prop_assert!(problem.columns.start <= problem.columns.end && problem.columns.end <= problem.text.chars().count());
        }
    }
}
