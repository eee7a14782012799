//! Budgets and BREAK.

use std::time::Duration;

use machines::{Key, Machine, Stop};

use crate::{answer, hx20};

/// Types a program and runs it for `seconds` of machine time.
fn running(program: &str, seconds: f64) -> Box<dyn Machine> {
    let mut machine = hx20();
    answer(&mut machine, program);
    machine.type_text("RUN\n");
    assert_eq!(machine.run_until_idle(Duration::from_secs_f64(seconds)), Stop::BudgetSpent);
    machine
}

#[test]
fn a_long_string_appears_a_character_at_a_time() {
    let shown = running("10 PRINT STRING$(150,42)\n", 1.0).take_console().len();
    assert!((10..100).contains(&shown), "{shown} characters in a second");
}

#[test]
fn break_lets_a_print_finish_so_that_cont_repeats_nothing() {
    let mut machine = running("10 PRINT STRING$(150,42);\n20 PRINT \"!\"\n", 1.0);
    machine.press(Key::Break);
    assert_eq!(answer(&mut machine, ""), "*".repeat(150) + "\nBreak In 20\n");
    assert_eq!(answer(&mut machine, "CONT\n"), "!\n");
}

#[test]
fn cont_asks_again_after_a_break_at_input() {
    let mut machine = hx20();
    answer(&mut machine, "10 INPUT \"N\";A:PRINT A*2\nRUN\n");
    machine.press(Key::Break);
    assert_eq!(answer(&mut machine, ""), "\nBreak In 10\n");
    assert_eq!(answer(&mut machine, "CONT\n4\n"), "N? \n 8 \n");
}

#[test]
fn break_ends_a_statement_whose_functions_would_run_for_ages() {
    let calls = |letter: char| format!("FN{letter}+").repeat(20) + "1";
    let definitions = ('B'..='M')
        .zip('A'..)
        .zip(2..)
        .map(|((name, callee), line)| format!("{line} DEF FN{name}={}\n", calls(callee)));
    let mut machine =
        running(&format!("1 DEF FNA=0\n{}20 PRINT FNM\n", definitions.collect::<String>()), 5.0);
    machine.press(Key::Break);
    assert_eq!(answer(&mut machine, ""), "\nBreak In 20\n");
}

#[test]
fn the_deepest_brackets_that_can_be_typed_are_worked_out() {
    let line = format!("?{}1{}\n", "(".repeat(126), ")".repeat(126));
    assert_eq!(answer(&mut hx20(), &line), " 1 \n");
}

#[test]
fn break_while_the_printer_is_waited_for_is_an_abort() {
    let mut machine = running("10 OPEN \"O\",1,\"LPT0:\"\n20 PRINT#1,\"A\":GOTO 20\n", 5.0);
    machine.press(Key::Break);
    assert_eq!(answer(&mut machine, ""), "\nAbort In 20\n");
    assert_eq!(answer(&mut machine, "PRINT#1,1\n"), "NO Error\n");
}

#[test]
fn winding_by_hand_holds_the_program_and_shows_the_counter() {
    let mut machine = running("10 CLS:PRINT \"HELD\"\n20 IF TAPCNT=0 THEN 20 ELSE PRINT TAPCNT\n", 1.0);
    let mut wind = |key: Key, seconds: u64| {
        machine.press(key);
        let stop = machine.run_until_idle(Duration::from_secs(seconds));
        (stop, machine.text().lines().concat().trim().to_owned())
    };
    assert_eq!(wind(Key::WindTape, 1), (Stop::WantsKey, "0".into()));
    assert_eq!(wind(Key::Function(1), 2), (Stop::BudgetSpent, "120".into()));
    assert_eq!(wind(Key::Function(6), 1).1, "60");
    assert_eq!(wind(Key::Function(3), 1), (Stop::WantsKey, "60".into()));
    assert_eq!(wind(Key::Function(4), 9).1, "-120");
    assert_eq!(wind(Key::Function(2), 1).1, "-117");
    assert_eq!(wind(Key::Function(5), 9), (Stop::WantsKey, "HELD-117>".into()));
}
