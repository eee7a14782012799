//! Programs that come from the host.

use hardware::{Outcome, Report};

use super::lines;
use crate::{Forth, Source};

fn output(source: Source) -> String {
    let (outcome, output) = Forth::cold().interpret(source);
    assert_eq!(outcome, Outcome::Finished, "{output}");
    output
}

fn failure(source: Source) -> Report {
    match Forth::cold().interpret(source) {
        (Outcome::Failed(report), _) => report,
        other => panic!("{other:?}"),
    }
}

fn screens(texts: &[&str]) -> Source {
    Source::screens(texts.iter().map(|text| format!("{text:1024}")).collect::<String>().as_bytes()).unwrap()
}

#[test]
fn each_line_ends_its_output_as_a_typed_one_does() {
    assert_eq!(output(lines("1 . 2 .\n\n: A\t3 .\n;\nA CR\n4 .")), "1 2 \n3 \n4 \n");
    assert_eq!(output(lines("")), "");
}

#[test]
fn words_strings_and_comments_are_not_cut_at_the_64th_character() {
    let (text, comment) = ("ab ".repeat(60), "c ".repeat(400));
    let line = format!("{:61}1234 . ( {comment}) : A .\" {text}\" ; A", "");
    assert_eq!(output(lines(&line)), format!("1234 {text}\n"));
}

#[test]
fn a_line_may_be_longer_than_in_can_count() {
    let line = format!("0 {} .", format!("{:500}", "1+").repeat(300));
    assert_eq!(output(lines(&line)), "300 \n");
}

#[test]
fn a_program_reads_its_own_input_from_the_keyboard() {
    let mut forth = Forth::cold();
    forth.board.io.keys.push(b"20 1+\r");
    let text = format!(": ASK QUERY INTERPRET 2* . ; {:80} ASK 8 .\n9 .", "");
    assert_eq!(forth.interpret(lines(&text)).1, "\n42 \n9 \n");
}

#[test]
fn an_error_ends_the_source_and_names_line_word_and_meaning() {
    let mut forth = Forth::cold();
    let (outcome, output) = forth.interpret(lines("1 .\n: A IF LOOP ;\n2 ."));
    let meaning = "the control words do not pair".into();
    assert_eq!(
        outcome,
        Outcome::Failed(Report { line: Some(2), message: "LOOP ? MSG # 19".into(), meaning })
    );
    assert_eq!(output, "1 \nLOOP ? MSG # 19 \n");
    assert_eq!(forth.answer("3 ."), "3 \n");
}

#[test]
fn an_error_is_trapped_only_by_a_handler_of_the_programs_own() {
    assert_eq!(failure(lines("-1 WARNING !\nOOPS\n1 .")).line, Some(2));
    assert_eq!(output(lines(": CATCH . QUIT ; ' CATCH CFA ' (ABORT) ! -1 WARNING !\nIF\n1 .")), "17 \n1 \n");
}

#[test]
fn failures_without_a_message_number_are_explained() {
    for (text, meaning) in [
        (": A 1", "inside a definition"),
        ("13000 ALLOT : A ;", "outgrown the RAM"),
        ("1 LOAD", "no recorder"),
        ("MCASS 7 LOAD", "FORTH007.BIN is not on"),
        ("9000 EXECUTE", "not machine code"),
    ] {
        let report = failure(lines(text));
        assert!(report.meaning.contains(meaning), "{report:?}");
    }
}

#[test]
fn a_listing_of_screens_may_keep_its_arrows() {
    assert_eq!(output(lines("1 . -->\n2 . ;S 3 .")), "1 \n2 \n");
}

#[test]
fn each_screen_is_interpreted_once() {
    assert_eq!(output(screens(&["1 . -->", "SCR ? BLK ? ;S 9 .", "3 ."])), "1 1 1 \n3 \n");
    assert_eq!(output(screens(&["2 LOAD", "4 .", "3 ."])), "3 \n4 \n");
}

#[test]
fn an_error_in_a_screen_counts_16_lines_for_each_before_it() {
    let report = failure(screens(&["", &format!("{:188}OOPS", "")]));
    assert_eq!((report.line, report.message.as_str()), (Some(19), "OOPS ? MSG # 0"));
}

#[test]
fn screens_stay_at_hand_until_a_recorder_is_chosen() {
    let mut forth = Forth::cold();
    forth.interpret(screens(&["NOT FORTH", "6 7 * ."]));
    assert!(forth.answer("1 LOAD").ends_with("Searching42 \n"));
    assert!(!forth.answer("MCASS 1 LOAD").contains("42"));
}

#[test]
fn screens_come_whole_or_as_saved_on_tape() {
    assert!(Source::screens(&[b' '; 1000]).is_err());
    let saved = media::tape::TapeFile::from_forth_screen(7, b"6 7 * .", [b'0'; 12]);
    assert_eq!(output(Source::screens(&saved.contents).unwrap()), "42 \n");
}

#[test]
fn a_source_can_be_loaded_at_the_prompt() {
    let mut forth = Forth::cold();
    forth.answer(": A 5 . ;");
    assert!(forth.at_prompt());
    assert_eq!(forth.interpret(lines("A")), (Outcome::Finished, "5 \n".into()));
}
