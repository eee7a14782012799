//! A machine with devices in memory, and a user who types at it.

use std::time::Duration;

use hardware::host::Drive;
use hardware::qx10::RamDisk;
use machines::{Config, Key, Machine, Peripherals, StartError, Stop};

/// The machine time that a typed line gets before the user presses BREAK.
const PATIENCE: Duration = Duration::from_secs(3);
/// By how much a run may pass its budget: the machine time of one slow statement, such as filling the screen.
const OVERRUN: Duration = Duration::from_secs(600);
/// More stops than this for one line mean that the machine stops without time passing.
const MOST_STOPS: usize = 200_000;

/// A blank disk in the first drive.
fn peripherals() -> Peripherals {
    Peripherals {
        drives: [(0, Box::<RamDisk>::default() as Box<dyn Drive>)].into(),
        ..Peripherals::default()
    }
}

pub struct Rig {
    pub machine: Box<dyn Machine>,
    slice: Duration,
}

impl Rig {
    pub fn new(config: &Config) -> Self {
        Self::in_slices(config, PATIENCE)
    }

    pub fn switch_on(config: &Config) -> Result<Self, StartError> {
        Ok(Self { machine: machines::switch_on(config, peripherals())?, slice: PATIENCE })
    }

    pub fn in_slices(config: &Config, slice: Duration) -> Self {
        let mut rig = Self { slice, ..Self::switch_on(config).unwrap() };
        assert!(
            rig.run_until_key_wanted() || rig.run_until_key_wanted(),
            "the machine does not reach its prompt"
        );
        rig
    }

    /// Types a line, and says whether the machine then came to wait for another.
    pub fn enter(&mut self, line: &[u8]) -> bool {
        self.machine.io().keys.push(line);
        self.machine.io().keys.push(b"\r");
        self.run_until_key_wanted()
    }

    /// The same, waiting up to `waits` times as long.
    pub fn enter_and_wait(&mut self, line: &[u8], waits: usize) -> bool {
        self.enter(line) || (1..waits).any(|_| self.run_until_key_wanted())
    }

    /// Types lines, with BREAK after each that takes too long, and says whether none did.
    pub fn enter_all(&mut self, lines: &[Vec<u8>]) -> bool {
        let mut in_time = true;
        for line in lines {
            if !self.enter(line) {
                self.press(Key::Break);
                in_time = false;
            }
        }
        in_time
    }

    pub fn press(&mut self, key: Key) -> bool {
        self.machine.press(key);
        self.run_until_key_wanted()
    }

    /// Runs until the machine waits for a key, which it says, or the user's patience ends.
    pub fn run_until_key_wanted(&mut self) -> bool {
        let end = self.machine.io().uptime() + PATIENCE;
        for _ in 0..MOST_STOPS {
            let before = self.machine.io().uptime();
            if before >= end {
                return false;
            }
            let stop = self.machine.run(self.slice);
            let spent = self.machine.io().uptime() - before;
            assert!(spent <= self.slice + OVERRUN, "a run of {:?} took {spent:?}", self.slice);
            match stop {
                Stop::WantsKey => return true,
                Stop::WantsSerial | Stop::SwitchedOff => return false,
                Stop::BudgetSpent | Stop::PollsKey | Stop::Ended(_) => {}
            }
        }
        panic!("the machine keeps stopping while no time passes");
    }

    pub fn take_console(&mut self) -> String {
        std::mem::take(&mut self.machine.io().output.console).escape_ascii().to_string()
    }

    /// Does all that a front end does with a machine, and switches it off.
    pub fn inspect_and_switch_off(mut self, config: &Config) {
        let text = self.machine.text();
        assert!(
            text.cells.len().is_multiple_of(text.columns)
                && !text.cells.iter().any(|cell| cell.glyph.is_control())
        );
        let panel = self.machine.panel().and_then(|panel| panel.display);
        for picture in [Some(self.machine.picture()), self.machine.graphics(), panel].into_iter().flatten() {
            let highest = picture.dots.iter().max().copied().unwrap_or_default();
            assert!(
                picture.dots.len().is_multiple_of(picture.width)
                    && usize::from(highest) < picture.palette.len()
            );
        }
        self.machine.switch_off();
        if let Some(state) = self.machine.state() {
            let again = Self::switch_on(&Config { state: Some(state), ..config.clone() });
            again.expect("a machine refuses its own state").run_until_key_wanted();
        }
    }
}
