//! What a controller needs from the program or page around it.

use std::time::Duration;

use machines::{Hint, Machine, Report, Stop};

use crate::{Excerpt, Speed, Timestamp};

/// The owner of a machine, its clock, its sound and its files.
pub trait Host {
    /// The time, on a clock that never goes back.
    fn now(&self) -> Timestamp;

    /// The machine.
    fn machine(&mut self) -> &mut dyn Machine;

    /// Runs the machine and takes its tones and printer bytes. The rest of its output is left for the controller.
    fn run(&mut self, budget: Duration, speed: Speed) -> Stop;

    /// Whether the speaker is off.
    fn is_muted(&self) -> bool;

    /// Turns the speaker off or on.
    fn set_muted(&mut self, muted: bool);

    /// The way out of a hint, in terms of this host's own controls.
    fn advice(&self, _hint: &Hint) -> Option<String> {
        None
    }

    /// Takes text that the machine has sent to its console.
    fn console(&mut self, _text: &str) {}

    /// The label of the tape in the microcassette drive.
    fn tape_name(&self) -> Option<String> {
        None
    }

    /// If quitting now would lose a program: the name under which [`Self::save`] would keep it.
    fn unsaved_program(&mut self) -> Option<String> {
        None
    }

    /// Saves the program as text. Both answers are messages for the user.
    fn save(&mut self) -> Result<String, String> {
        Err("Programs cannot be saved as text here".to_owned())
    }

    /// The line of the user's file in which an error happened.
    fn excerpt(&mut self, _report: &Report) -> Option<Excerpt> {
        None
    }
}
