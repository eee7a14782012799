//! A machine's console on standard output.

use std::io::{self, Write};

use frontend::Transcriber;
use machines::Machine;

/// Standard output, as bytes or as text.
pub enum Console {
    Raw,
    Text(Transcriber),
}

impl Console {
    /// Takes what the machine has sent, and writes it out at once.
    pub fn show(&mut self, machine: &mut dyn Machine) -> io::Result<()> {
        match self {
            Self::Raw => write(&std::mem::take(&mut machine.io().output.console)),
            Self::Text(transcriber) => write(transcriber.take(machine).as_bytes()),
        }
    }

    /// Notes that the user ended a reply to a program, and the terminal echoed that.
    pub fn reply_was_echoed(&mut self) {
        if let Self::Text(transcriber) = self {
            transcriber.skip_line_end();
        }
    }

    /// Ends an unfinished line of text.
    pub fn end_line(&mut self) -> io::Result<()> {
        match self {
            Self::Text(transcriber) => write(transcriber.end_line().as_bytes()),
            Self::Raw => Ok(()),
        }
    }
}

/// Writes to standard output, holding nothing back.
pub fn write(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}
