//! Driving a machine from a program, in text.

use std::time::Duration;

use hardware::{Key, Stop};

use crate::Machine;

impl dyn Machine {
    /// Presses a key for each character. A line end is RETURN, and a word processor's punctuation is made plain.
    pub fn type_text(&mut self, text: &str) {
        for character in media::text::typed(text).chars() {
            self.press(if character == '\n' { Key::Return } else { Key::Char(character) });
        }
    }

    /// Runs through commands and programs until it needs the host, or `limit` of machine time has passed.
    pub fn run_until_idle(&mut self, limit: Duration) -> Stop {
        let end = self.io().uptime().saturating_add(limit);
        loop {
            let budget = end.saturating_sub(self.io().uptime());
            if budget.is_zero() {
                return Stop::BudgetSpent;
            }
            match self.run(budget) {
                Stop::Ended(_) | Stop::BudgetSpent => {}
                stop => return stop,
            }
        }
    }

    /// Takes what has been sent to the console, with a line feed for each line end and no other control code.
    pub fn take_console(&mut self) -> String {
        let codes = std::mem::take(&mut self.io().output.console);
        codes
            .into_iter()
            .filter_map(|code| if code == b'\n' { Some('\n') } else { self.decode(code) })
            .collect()
    }
}
