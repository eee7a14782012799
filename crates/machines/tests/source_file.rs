//! From a program back to its file: true columns, the places of errors, and writing it again.

use machines::{Loss, Problem, Program, Ram, Remedy, Report, Source, SourceOptions, System};

use System::{Forth, Hx20, Ptbasic, Qx10};

fn read(file: impl AsRef<[u8]>, system: impl Into<Option<System>>) -> Source {
    Source::read(file.as_ref(), SourceOptions { system: system.into(), country: None })
}

/// Its line, its first column and what it underlines.
fn marked(problem: &Problem) -> (usize, usize, String) {
    let text = problem.text.chars().take(problem.columns.end).skip(problem.columns.start).collect();
    (problem.position.unwrap(), problem.columns.start, text)
}

fn locate(
    source: &Source,
    line: u32,
    message: &str,
    codes: Option<std::ops::Range<usize>>,
) -> (usize, usize, String) {
    let report = Report { line: Some(line), message: message.into(), meaning: String::new() };
    marked(&source.locate(&report, codes).unwrap())
}

fn lines(text: &[u8]) -> Vec<Vec<u8>> {
    text.split(|&code| code == b'\n').map(Vec::from).collect()
}

fn utf16(text: &str, unit: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(unit).collect()
}

#[test]
fn columns_are_those_of_the_file() {
    for (system, text, line, column, underlined) in [
        (Hx20, "\u{FEFF}   10 GOTO 99", 1, 11, "99"),
        (Hx20, "Title\r\n\r\n\t10 ?“a…u\u{308}\u{200B}”:GOTO ９９  \r\n", 3, 18, "９９"),
        (Hx20, "  10 PRINT \"…€\"", 1, 13, "€"),
        (Qx10, "10 IF A\n\r  THEN 99\r\n", 2, 7, "99"),
        (Forth, "( … )\n( … ) oops dup", 2, 6, "oops"),
    ] {
        let problems = read(text, system).find_problems(Ram::Standard, false);
        let error = problems.iter().max_by_key(|problem| problem.severity).unwrap();
        assert_eq!(marked(error), (line, column, underlined.into()), "{text}");
    }
}

#[test]
fn an_error_of_a_running_program_is_placed_in_the_file() {
    let basic = read("Title\n\n  20 ?“…”:? 1/0:end\n10 REM\n", Hx20);
    let listed = "20 PRINT\"...\":PRINT 1/0:END";
    let statement = listed.find("PRINT 1").unwrap()..listed.find(":END").unwrap();
    assert_eq!(locate(&basic, 20, "/0 Error", Some(statement.clone())), (3, 10, "? 1/0".into()));
    assert_eq!(locate(&basic, 20, "/0 Error", None), (3, 5, "?“…”:? 1/0:end".into()));
    let tokenized = read(basic.binary().unwrap(), None);
    assert_eq!(locate(&tokenized, 20, "/0 Error", Some(statement)), (2, 14, "PRINT 1/0".into()));
    assert_eq!(basic.locate(&Report { line: Some(30), message: "".into(), meaning: "".into() }, None), None);

    assert_eq!(locate(&read("1 .\n  2 OOPS .", Forth), 2, "OOPS ? MSG # 0", None), (2, 4, "OOPS".into()));
    let screen = format!("{:64}{:960}", "1 .", "2 OOPS .");
    assert_eq!(locate(&read(screen, Forth), 2, "OOPS ? MSG # 0", None), (2, 2, "OOPS".into()));
}

#[test]
fn text_is_written_back_as_its_file_had_it() {
    let forms: [fn(&str) -> Vec<u8>; 8] = [
        |text| text.into(),
        |text| format!("\u{FEFF}{text}").replace('\n', "\r\n").into(),
        |text| text.replace('\n', "\r").into(),
        |text| utf16(&format!("\u{FEFF}{text}").replace('\n', "\r\n"), u16::to_le_bytes),
        |text| utf16(&format!("\u{FEFF}{text}"), u16::to_be_bytes),
        |text| utf16(text, u16::to_le_bytes),
        |text| read(text, Hx20).ascii(),
        |text| read(text, Hx20).binary().unwrap(),
    ];
    for form in forms {
        let rewritten =
            read(form("10 PRINT \"♥\"\n"), Hx20).rewrite(&lines(b"10 PRINT \"\x92\x91\"\n20 END")).unwrap();
        assert_eq!((rewritten.contents, rewritten.losses), (form("10 PRINT \"♥♠\"\n20 END\n"), vec![]));
    }
}

#[test]
fn a_protected_program_stays_protected() {
    let locked = read(include_bytes!("../../media/tests/samples/LOCKED.BAS"), None);
    let contents = locked.rewrite(&lines(b"10 PRINT 1")).unwrap().contents;
    assert_eq!((contents[0], read(&contents, None).text().as_str()), (0xFE, "10 PRINT 1\n"));
}

#[test]
fn what_writing_back_drops_is_named() {
    for (system, file, losses) in [
        (Hx20, "10 PRINT 1", &[][..]),
        (Hx20, "My game\n10 PRINT 1\n", &[Loss::OtherText]),
        (Hx20, "10 PRINT 0\n10 PRINT 1\n", &[Loss::OtherText]),
        (Qx10, "10 PRINT 1\n\n20 END\n", &[Loss::BlankLines]),
        (Hx20, "10 ? 1\n", &[Loss::Formatting]),
        (Hx20, "20 END\n10 REM\n", &[Loss::Formatting]),
        (Hx20, "10 REM 5 €\n", &[Loss::Formatting]),
        (Ptbasic, "  10 PRINT 1\n", &[Loss::Formatting]),
        (Qx10, "10 END\r\n\x1A20 STALE", &[Loss::Formatting]),
        (Forth, "1 .\n\n  2 .\n", &[]),
    ] {
        assert_eq!(read(file, system).rewrite(&lines(b"10 END")).unwrap().losses, losses, "{file}");
    }
}

#[test]
fn an_encoding_that_cannot_hold_the_program_gives_way_to_utf8() {
    let source = read(b"10 PRINT \x93A\x94\r\n", Hx20);
    let rewritten = source.rewrite(&lines(b"10 PRINT \"\x92\"")).unwrap();
    assert_eq!(rewritten.contents, "10 PRINT \"♥\"\r\n".as_bytes());
    assert!(rewritten.losses.contains(&Loss::Encoding));
}

#[test]
fn the_external_display_is_needed_where_screen_may_choose_it() {
    for (text, is_needed) in [
        ("10 screen 1", true),
        ("10 IFA THENSCREEN,2", true),
        ("10 SCREEN A,0", true),
        ("10 SCREEN 0,0:A=1", false),
        ("10 IF A THEN SCREEN 0 ELSE 10 'SCREEN 1", false),
        ("10 PRINT \"SCREEN 1\":DATA SCREEN 1:REM SCREEN 1", false),
    ] {
        let source = read(text, Hx20);
        assert_eq!(source.needs_external_display(), is_needed, "{text}");
        assert_eq!(read(source.binary().unwrap(), None).needs_external_display(), is_needed, "{text}");
    }
}

#[test]
fn remedies_are_typed_and_name_no_flag() {
    let Program::Binary(tokenized) = read(read("10 END", Hx20).binary().unwrap(), None).program() else {
        panic!()
    };
    for (source, remedy) in [
        (read("10 POKE 3,1", None), Remedy::ChooseSystem(vec!["qx10", "ptbasic"])),
        (read("10 PRINT \"ß\"", Hx20), Remedy::CountryChosen(machines::Country::Germany)),
        (read("10 PRINT \"ß~\"", Hx20), Remedy::ChooseCountry(vec![machines::Country::Germany])),
        (read(tokenized, Qx10), Remedy::ConvertToText),
    ] {
        assert_eq!(source.problems()[0].remedy, Some(remedy));
        let words =
            format!("{} {}", source.diagnostics[0].message, source.diagnostics[0].help.as_ref().unwrap());
        assert!(!words.contains("--") && !words.contains("coldstart"), "{words}");
    }
}

#[test]
fn a_page_is_never_written_over_and_joining_counts_as_a_loss() {
    assert!(read("<pre>10 END</pre>", Hx20).rewrite(&lines(b"10 END")).is_err());
    let wrapped = read("10 PRINT \"ONE\";\"TWO\":PRI\nNT 3\n", Hx20);
    assert_eq!(wrapped.rewrite(&lines(b"10 END")).unwrap().losses, [Loss::Formatting]);
}
