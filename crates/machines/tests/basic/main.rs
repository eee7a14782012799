//! The BASIC engine, in what the conformance cases cannot reach: budgets, BREAK, the cache, and the host's drives.

mod cache;
mod disks;
mod expressions;
mod hints;
mod interruptions;
mod ptbasic;

use std::time::Duration;

use machines::{Config, Machine, Peripherals, Stop, System, switch_on};

fn hx20() -> Box<dyn Machine> {
    switch_on(&Config::new(System::Hx20), Peripherals::default()).unwrap()
}

fn answer(machine: &mut Box<dyn Machine>, text: &str) -> String {
    machine.type_text(text);
    assert_eq!(machine.run_until_idle(Duration::from_secs(36_000)), Stop::WantsKey);
    machine.take_console()
}
