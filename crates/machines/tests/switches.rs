//! The HX-20's switches, as a front end works them.

use std::time::Duration;

use machines::{Builder, Config, KeyboardMode, Machine, Switch, System};

fn answer(machine: &mut Box<dyn Machine>, keys: &str) -> String {
    machine.type_text(keys);
    machine.run_until_idle(Duration::from_secs(5));
    machine.take_console()
}

#[test]
fn reset_ends_a_runaway_and_basic_then_starts_with_its_program_and_capitals() {
    let mut machine = Builder::new(Config::new(System::Hx20)).switch_on().unwrap();
    answer(&mut machine, "10 PRINT 7\nMEMSET &HA50:POKE &HA40,32:POKE &HA41,254:EXEC &HA40\n");
    assert!(!machine.at_prompt());
    machine.operate(Switch::Reset);
    answer(&mut machine, "");
    assert_eq!(machine.text().lines()[2], "2 BASIC");
    machine.operate(Switch::CapsLock);
    assert_eq!(answer(&mut machine, "2RUN\n"), " 7 \n");
    assert_eq!(machine.switches().keyboard_mode, KeyboardMode::Capitals);
}

#[test]
fn reset_types_the_power_on_keys() {
    let mut machine = Builder::new(Config::new(System::Hx20)).switch_on().unwrap();
    machine.io().keys.push(b"MON\rK2?6*7\r\0");
    answer(&mut machine, "");
    machine.operate(Switch::Reset);
    assert_eq!(answer(&mut machine, ""), " 42 \n");
}
