//! Driving a machine from a program, in text.

use std::time::Duration;

use hardware::{Key, Stop};

use crate::Machine;

impl dyn Machine + '_ {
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
        let codes = self.take_console_characters().into_iter();
        codes.filter_map(|(code, character)| if code == b'\n' { Some('\n') } else { character }).collect()
    }

    /// Takes the codes that have been sent to the console, each with the character that it stood for then.
    pub fn take_console_characters(&mut self) -> Vec<(u8, Option<char>)> {
        let mut characters = Vec::new();
        for passage in self.io().take_console_passages() {
            characters.extend(passage.codes.iter().map(|&code| {
                let now = self.decode(code);
                (code, passage.charset.map_or(now, |charset| now.and(charset.decode(code))))
            }));
        }
        characters
    }
}
