//! What a front end needs so that no work is lost and nobody is stuck: listings, saved programs, errors and hints.

mod errors;
mod hints;
mod huge_files;
mod programs;

use std::time::Duration;

use hardware::qx10::RamDisk;
use machines::host::{DeviceError, Tape};
use machines::{Config, Machine, Peripherals, Program, Stop, System, switch_on};
use media::tape::TapeFile;

const BASICS: [System; 3] = [System::Hx20, System::Qx10, System::Ptbasic];

/// A tape of the host's, which puts each recording after the last.
#[derive(Default)]
struct HostTape(Vec<TapeFile>);

impl Tape for HostTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.0.get(index).cloned())
    }

    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        self.0.push(file);
        Ok(self.0.len() - 1)
    }
}

/// A machine with a first drive and a microcassette that are kept, and no tape of the host's in `CAS1:`.
fn start_with(config: &Config) -> Box<dyn Machine> {
    let mut peripherals = Peripherals { cas0: Some(Box::<HostTape>::default()), ..Default::default() };
    peripherals.drives.insert(0, Box::<RamDisk>::default());
    let mut machine = switch_on(config, peripherals).unwrap();
    answer(&mut machine, "");
    machine
}

fn start(system: System) -> Box<dyn Machine> {
    start_with(&Config::new(system))
}

fn answer(machine: &mut Box<dyn Machine>, text: &str) -> String {
    machine.type_text(text);
    assert_eq!(machine.run_until_idle(Duration::from_secs(36_000)), Stop::WantsKey);
    machine.take_console()
}

fn lines(text: &str) -> Vec<Vec<u8>> {
    text.lines().map(Vec::from).collect()
}

fn program(text: &str) -> Program {
    Program::Text(lines(text))
}
