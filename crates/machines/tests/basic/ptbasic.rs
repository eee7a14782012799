//! PTBASIC's time, speaker and drives.

use std::time::Duration;

use hardware::qx10::RamDisk;
use machines::host::WallClock;
use machines::{Config, Key, Machine, Peripherals, Stop, System, switch_on};

use crate::answer;

/// Starts at noon on 29 February 2024.
struct RunningClock;

impl WallClock for RunningClock {
    fn now(&self, uptime: Duration) -> i64 {
        1_709_208_000 + uptime.as_secs() as i64
    }

    fn stands_still(&self) -> bool {
        false
    }
}

/// With drives 0 and 2.
fn pt68k() -> Box<dyn Machine> {
    let mut peripherals = Peripherals { clock: Box::new(RunningClock), ..Peripherals::default() };
    for number in [0, 2] {
        peripherals.drives.insert(number, Box::new(RamDisk::default()));
    }
    switch_on(&Config::new(System::Ptbasic), peripherals).unwrap()
}

fn on_host(machine: &mut Box<dyn Machine>, name: &str) -> Vec<u8> {
    machine.io().peripherals.drives.get_mut(&0).unwrap().read(name.as_bytes()).unwrap()
}

#[test]
fn an_empty_loop_takes_the_time_that_the_manual_gives() {
    assert_eq!(answer(&mut pt68k(), "T=TIMER:FOR I=1 TO 1000:NEXT I:PRINT TIMER-T\n"), "0.42 \n");
}

#[test]
fn sounds_hold_the_program_and_the_timer_wraps() {
    let printed = answer(&mut pt68k(), "BEEP:PRINT TIMER:SOUND 0,65535:PRINT TIMER;DATE$;\" \";TIME$\n");
    assert_eq!(printed, "0.5 \n0.48 02-29-2024 12:21:51\n");
}

#[test]
fn control_c_stops_a_long_note_and_a_routine_that_never_returns() {
    let branch_to_itself = "POKE 256,96:POKE 257,254:POKE 24664,1:A=USR(0)";
    for statement in ["SOUND 440,3000", branch_to_itself] {
        let mut machine = pt68k();
        machine.type_text(&format!("10 {statement}\nRUN\n"));
        assert_eq!(machine.run_until_idle(Duration::from_millis(50)), Stop::BudgetSpent);
        machine.press(Key::Break);
        assert_eq!(answer(&mut machine, ""), "BREAK AT 10\n");
        assert!(machine.io().uptime() < Duration::from_secs(1));
        assert_eq!(machine.io().output.tones.last().unwrap().hertz, 0.0);
    }
}

#[test]
fn an_old_file_stays_whole_until_the_new_one_is_closed() {
    let mut machine = pt68k();
    answer(&mut machine, "OPEN W #3,\"D\":PRINT #3,\"OLD\":CLOSE:OPEN W #3,\"D\":PRINT #3,\"NEW\"\n");
    assert_eq!(on_host(&mut machine, "D.DAT"), b"OLD\n");
    machine.switch_off();
    assert_eq!(on_host(&mut machine, "D.DAT"), b"NEW\n");
}

#[test]
fn a_drive_without_a_folder_is_the_first() {
    let mut machine = pt68k();
    answer(
        &mut machine,
        "SAVE \"1.A\":SAVE \"2.B\":EXEC \"RENAME 2.B.BAS C\":EXEC \"RENAME A.BAS 2.D\":SAVE \"9.E\"\n",
    );
    assert_eq!(answer(&mut machine, "EXEC \"DIR 2\"\n"), "C.BAS\nD.BAS\n");
    assert_eq!(answer(&mut machine, "EXEC \"DIR\"\n"), "E.BAS\n");
}
