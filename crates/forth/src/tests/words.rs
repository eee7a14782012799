//! Behaviour of the original that no recorded case in the repository shows.

use hardware::Key;

use crate::Forth;
use crate::rom::CHAIN;

#[track_caller]
fn check(typed: &str, expected: &str) {
    assert_eq!(Forth::cold().answer(typed).trim_end(), expected);
}

#[test]
fn there_are_293_words() {
    assert_eq!(CHAIN.split_ascii_whitespace().count(), 293);
}

#[test]
fn after_start_up_the_cursor_is_on_an_empty_fourth_row() {
    let mut forth = Forth::cold();
    assert_eq!(forth.answer(""), "");
    let lcd = forth.board.lcd_text();
    let rows: Vec<_> = lcd.lines().iter().map(|row| row.trim_end().to_owned()).collect();
    assert_eq!(rows, ["coldstart fig-Forth", "for the HX-20", "EPSON-FORTH V1.X", ""]);
    assert_eq!(lcd.cursor, Some((0, 3)));
}

#[test]
fn the_rom_takes_no_stores() {
    check("5 ' BL ! BL . 26 +ORIGIN ? 28 +ORIGIN ? 42 +ORIGIN ?", "32 8 1200 4096");
}

#[test]
fn a_backspace_at_the_start_of_a_line_echoes_a_bell() {
    let mut forth = Forth::cold();
    forth.answer("2 PRINT\n\x08A\x08");
    assert!(forth.board.io.output.printer.starts_with(b" OK\r\n\x07A\x08 "));
}

#[test]
fn a_function_key_leaves_two_cells() {
    let mut forth = Forth::cold();
    forth.answer("HEX KEY U. DEPTH .");
    forth.board.press(Key::Function(3));
    assert_eq!(forth.answer(""), "FEF3 1 \n");
}

#[test]
fn question_term_sees_del_and_consumes_nothing() {
    let mut forth = Forth::cold();
    forth.answer("KEY . ?TERM . ?TERM .");
    forth.board.press(Key::Backspace);
    assert_eq!(forth.answer(""), "8 2048 2048 \n");
}

#[test]
fn a_word_is_entered_by_pushing_its_code_field_address() {
    check(": A 1 . ; : GO ' A CFA >R ; GO 2 .", "1 2");
}

#[test]
fn the_return_stack_pointer_is_a_cell_of_memory() {
    check(": OUT2 148 @ 2+ 148 ! ; : A 1 . OUT2 2 . ; A 3 .", "1 3");
}

#[test]
fn a_second_else_swaps_sides_again() {
    check(": A IF 1 . ELSE 2 . ELSE 3 . THEN ; 1 A 0 A", "1 3 2");
}

#[test]
fn counts_of_zero_and_below() {
    check("65 PAD C! PAD 0 TYPE PAD -5 TYPE", "A");
    check("7 9000 C! 9001 9101 0 <CMOVE 9100 C@ .", "7");
}

#[test]
fn a_match_under_way_runs_past_the_end() {
    check("1 TEXT xabc abc\nPAD 1+ 2 PAD 6 + 3 MATCH . .", "4 1");
}

#[test]
fn a_tib_above_the_stack_is_error_2_unless_the_top_cell_is_zero() {
    check(": A TIB @ >R 9000 TIB ! ?STACK R> TIB ! ; 0 A DEPTH .", "0");
    check(": A 9000 TIB ! ?STACK ; 1 A", "A ? MSG # 2");
}

#[test]
fn what_does_not_fit_the_line_is_lost_to_c() {
    let typed = "EMPTY-BUFFERS FIRST 128 46 FILL 0 PRINT 62 R# ! C abc\n1 PRINT R# ? FIRST 61 + 5 TYPE";
    check(typed, "64 .ab..");
}

#[test]
fn machine_code_can_end_in_a_fetch_or_a_store() {
    // PULX, then JMP to the ending.
    check(
        "HEX CREATE FETCH 387E , 6135 , SMUDGE\nCREATE STORE 387E , 612F , SMUDGE\n12 3000 STORE 3000 FETCH .",
        "12",
    );
}

#[test]
fn all_lcd_output_passes_the_vector_in_ram() {
    // INCA, JMP $FF4F
    check("HEX HERE 4C7E , FF4F , CONSTANT UP1\n: A UP1 C11 ! .\" HAL\" FF4F C11 ! ; A", "IBM");
}

#[test]
fn the_monitor_returns_to_the_line() {
    check("1 . MON 2 .\nB", "1 2");
}

#[test]
fn a_tape_failure_makes_a_warm_start() {
    let mut forth = Forth::cold();
    let answer = forth.answer(": A 5 . ; 255 MASK ! HEX 1 LOAD 9 .");
    assert!(answer.ends_with("EPSON-FORTH V1.X\n"), "{answer}");
    assert_eq!(forth.answer("A MASK ?"), "5 127 \n");
}
