//! The user's work in a machine's memory, as lines of text that can be saved.

use machines::{Machine, Outcome, ProgramSlot, ReadOptions, Source, Stop, System};
use media::Region;

/// Follows what the user has made in a machine.
#[derive(Default)]
pub struct Work {
    /// Forth has no listing of its words, so the lines that it has accepted stand for one.
    forth_lines: Vec<Vec<u8>>,
}

impl Work {
    /// Takes note of how a run has stopped.
    pub fn follow(&mut self, machine: &mut dyn Machine, stop: &Stop) {
        /// Far more than fill Forth's memory.
        const MOST_LINES: usize = 10_000;
        if *stop != Stop::Ended(Outcome::Finished) || machine.language() != Some(System::Forth) {
            return;
        }
        let line = machine.io().keys.last_line();
        if !line.trim_ascii().is_empty() && self.forth_lines.len() < MOST_LINES {
            self.forth_lines.push(line.to_vec());
        }
    }

    /// The lines of a program in the machine's codes, unless it is protected or empty.
    pub fn lines(&self, machine: &dyn Machine, slot: ProgramSlot) -> Option<Vec<Vec<u8>>> {
        let lines = match slot {
            ProgramSlot::ForthDictionary => self.forth_lines.clone(),
            _ => machine.listing_of(slot)?,
        };
        lines.iter().any(|line| !line.trim_ascii().is_empty()).then_some(lines)
    }

    /// The slots whose programs could be saved as text and have not been saved.
    pub fn unsaved(&self, machine: &dyn Machine) -> Vec<ProgramSlot> {
        let unsaved = machine.programs().into_iter().filter(|program| !program.is_saved);
        unsaved.map(|program| program.slot).filter(|&slot| self.lines(machine, slot).is_some()).collect()
    }
}

/// The language of the program in a slot.
pub fn system_of(slot: ProgramSlot, machine: &dyn Machine) -> System {
    match slot {
        ProgramSlot::Area(_) => System::Hx20,
        ProgramSlot::ForthScreen(_) | ProgramSlot::ForthDictionary => System::Forth,
        _ => machine.system(),
    }
}

/// An empty UTF-8 file, which [`Source::rewrite`] fills.
pub fn blank_source(system: System, region: impl Into<Region>) -> Source {
    let mut options = ReadOptions::default();
    (options.system, options.region) = (Some(system), Some(region.into()));
    Source::read_with(b"", &options, None)
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use machines::{Builder, Config};

    use super::*;

    #[test]
    fn forth_is_saved_as_the_lines_that_it_accepted() {
        let mut machine = Builder::new(Config::new(System::Forth)).switch_on().unwrap();
        let mut work = Work::default();
        machine.type_text("HEX\n: TEN\nA ;\nOOPS\n");
        loop {
            let stop = machine.run(Duration::from_secs(9));
            work.follow(&mut *machine, &stop);
            if stop == Stop::WantsKey {
                break;
            }
        }
        assert_eq!(work.unsaved(&*machine), [ProgramSlot::ForthDictionary]);
        let lines = work.lines(&*machine, ProgramSlot::ForthDictionary).unwrap();
        assert_eq!(lines, [&b"HEX"[..], b": TEN", b"A ;"]);
    }
}
