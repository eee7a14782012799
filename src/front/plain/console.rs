//! A machine's console on standard output.

use std::io::{self, Write};

use machines::Machine;

const FORM_FEED: u8 = 12;

/// Turns console bytes into UTF-8 lines in which no control code is left but TAB.
#[derive(Default)]
pub struct Transcriber {
    mid_line: bool,
    /// The cursor has left an unfinished line, by CR or by clearing the screen, so more text needs a new one.
    line_abandoned: bool,
    /// The terminal has already shown the line end that the machine is about to send.
    line_end_shown: bool,
}

impl Transcriber {
    fn transcribe(&mut self, bytes: &[u8], decode: impl Fn(u8) -> Option<char>) -> String {
        let mut text = String::with_capacity(bytes.len());
        for &byte in bytes {
            let character = match byte {
                b'\n' => {
                    text.extend((!self.line_end_shown).then_some('\n'));
                    *self = Self::default();
                    continue;
                }
                b'\r' | FORM_FEED => {
                    self.line_abandoned = self.mid_line;
                    continue;
                }
                b'\t' => Some('\t'),
                _ => decode(byte).filter(|character| !character.is_control()),
            };
            if let Some(character) = character {
                text.extend(self.line_abandoned.then_some('\n'));
                text.push(character);
                *self = Self { mid_line: true, ..Self::default() };
            }
        }
        text
    }
}

/// Standard output, as bytes or as text.
pub enum Console {
    Raw,
    Text(Transcriber),
}

impl Console {
    /// Takes what the machine has sent, and writes it out at once.
    pub fn show(&mut self, machine: &mut dyn Machine) -> io::Result<()> {
        let bytes = std::mem::take(&mut machine.io().output.console);
        match self {
            Self::Raw => write(&bytes),
            Self::Text(transcriber) => {
                write(transcriber.transcribe(&bytes, |code| machine.decode(code)).as_bytes())
            }
        }
    }

    /// Notes that the user ended a reply to a program, and the terminal echoed that.
    pub fn reply_was_echoed(&mut self) {
        if let Self::Text(transcriber) = self {
            *transcriber = Transcriber { line_end_shown: true, ..Transcriber::default() };
        }
    }

    /// Ends an unfinished line of text.
    pub fn end_line(&mut self) -> io::Result<()> {
        match self {
            Self::Text(transcriber) if transcriber.mid_line => {
                *transcriber = Transcriber::default();
                write(b"\n")
            }
            _ => Ok(()),
        }
    }
}

/// Writes to standard output, holding nothing back.
pub fn write(bytes: &[u8]) -> io::Result<()> {
    let mut stdout = io::stdout().lock();
    stdout.write_all(bytes)?;
    stdout.flush()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn transcript(parts: &[&[u8]]) -> String {
        let mut transcriber = Transcriber::default();
        parts.iter().map(|part| transcriber.transcribe(part, |code| Some(code.into()))).collect()
    }

    #[test]
    fn a_line_end_split_between_two_runs_is_one() {
        assert_eq!(transcript(&[b"A\r", b"\n\r\nB\n"]), "A\n\nB\n");
    }

    #[test]
    fn text_after_cr_or_a_cleared_screen_starts_a_line() {
        assert_eq!(transcript(&[b"\x0CA\rB\x0C\x0CC"]), "A\nB\nC");
    }

    #[test]
    fn no_byte_becomes_a_control_character_even_if_the_machine_decodes_it_so() {
        let text = transcript(&[&(0..=255).collect::<Vec<u8>>()]);
        assert_eq!(text.chars().filter(|character| character.is_control()).collect::<String>(), "\t\n");
    }
}
