//! The hints that BASIC leaves for a front end.

use hardware::Hint;
use machines::{Config, Peripherals, Program, System, switch_on};

use crate::{answer, hx20};

#[test]
fn screen_without_the_display_hints_at_it() {
    let mut machine = hx20();
    answer(&mut machine, "SCREEN 0,0\n");
    assert_eq!(machine.io().take_hints(), []);
    assert!(answer(&mut machine, "SCREEN 1\n").contains("DU Error"));
    assert_eq!(machine.io().take_hints(), [Hint::NeedsExternalDisplay]);
}

#[test]
fn a_screen_that_the_display_refuses_gives_no_hint() {
    let mut config = Config::new(System::Hx20);
    config.external_display = true;
    let mut machine = switch_on(&config, Peripherals::default()).unwrap();
    assert!(answer(&mut machine, "SCREEN 1,1:WIDTH 41,37\n").contains("FC Error"));
    assert_eq!(machine.io().take_hints(), []);
}

#[test]
fn a_sixth_program_hints_that_the_areas_are_full() {
    let mut machine = hx20();
    let program = |number: u8| Program::Text(vec![format!("10 PRINT {number}").into_bytes()]);
    for number in 1..=5 {
        machine.load(&program(number)).unwrap();
    }
    assert_eq!(machine.io().take_hints(), []);
    let refusal = machine.load(&program(6)).unwrap_err();
    assert_eq!(refusal.to_string(), Hint::ProgramAreasFull.to_string());
    assert_eq!(machine.io().take_hints(), [Hint::ProgramAreasFull]);
}
