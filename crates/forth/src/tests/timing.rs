//! Cycle counts against those measured on the original.

use hardware::Cycles;

use super::lines;
use crate::Forth;

fn cycles_of_line(forth: &mut Forth, line: &str) -> Cycles {
    let before = forth.board.io.cycles;
    forth.answer(line);
    forth.board.io.cycles - before
}

/// What `words` add to a definition that begins with `set_up`.
fn cycles_of(set_up: &str, words: &str) -> Cycles {
    let [without, with] = ["", words].map(|words| {
        let mut forth = Forth::cold();
        forth.interpret(lines(&format!(
            ": NOTHING ; : MAKE <BUILDS DOES> ; MAKE MADE : A {set_up} {words} ;"
        )));
        let before = forth.board.io.cycles;
        forth.interpret(lines("A"));
        forth.board.io.cycles - before
    });
    with - without
}

#[test]
fn words_written_in_forth_take_the_originals_time() {
    let mut wrong = Vec::new();
    for (set_up, words, measured, percent) in [
        ("", "NOTHING", 90, 0),
        ("", "MADE", 114, 0),
        ("1 0", "DO LOOP", 157, 0),
        ("1 2", "2DUP", 178, 0),
        ("1", "2*", 192, 0),
        ("1", "-DUP", 244, 0),
        ("1 2 3", "ROT", 300, 0),
        ("1", "ABS", 341, 0),
        ("1 1", "PICK", 796, 3),
        ("5 6 7", "*/", 1_820, 3),
        ("5 6", "M*", 1_920, 3),
        ("100", "RND", 3_170, 3),
        ("1 2 3 3", "ROLL", 4_990, 3),
        ("0 PRINT 12345", ".", 25_000, 20),
        ("CLS 65", "EMIT", 8_600, 5),
        ("", "CLS", 143_000, 5),
    ] {
        let cycles = cycles_of(set_up, words);
        if cycles.abs_diff(measured) * 100 > measured * percent {
            wrong.push((words, cycles, measured));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn interpreting_takes_about_the_originals_time() {
    let mut wrong = Vec::new();
    for (word, measured) in [("RECENT", 8_000), ("DUP", 30_000), ("12", 70_000)] {
        let mut forth = Forth::cold();
        forth.answer(": RECENT ; 0 PRINT");
        let cycles = cycles_of_line(&mut forth, &format!("1 {word:8}"))
            - cycles_of_line(&mut forth, &format!("1 {:8}", ""));
        if cycles.abs_diff(measured) * 100 > measured * 15 {
            wrong.push((word, cycles, measured));
        }
    }
    assert_eq!(wrong, []);
}

#[test]
fn a_source_takes_time_only_for_what_it_runs() {
    let mut forth = Forth::cold();
    forth
        .interpret(lines(&format!("0 VARIABLE V : A 20000 0 DO LOOP ; : B2 {} ; A", "1234 V ! ".repeat(50))));
    assert_eq!(forth.board.io.cycles / 20_000, 89);
}
