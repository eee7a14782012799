//! A machine's console as text that is safe to show.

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
    /// Takes what the machine has sent to its console.
    pub fn take(&mut self, machine: &mut dyn Machine) -> String {
        self.transcribe(machine.take_console_characters())
    }

    /// Leaves out the next line end, which a terminal has echoed already.
    pub fn skip_line_end(&mut self) {
        *self = Self { line_end_shown: true, ..Self::default() };
    }

    /// What ends an unfinished line, if there is one.
    pub fn end_line(&mut self) -> &'static str {
        if !self.mid_line {
            return "";
        }
        *self = Self::default();
        "\n"
    }

    /// Turns any console's codes, each with its character, into text.
    pub fn transcribe(&mut self, codes: Vec<(u8, Option<char>)>) -> String {
        let mut text = String::with_capacity(codes.len());
        for (byte, decoded) in codes {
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
                _ => decoded.filter(|character| !character.is_control()),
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

/// Text from a file or a program, with nothing left in it that a terminal would obey but line ends.
pub fn harmless(text: &str) -> String {
    text.chars().map(|c| if c.is_control() && c != '\n' { char::REPLACEMENT_CHARACTER } else { c }).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn transcript(parts: &[&[u8]]) -> String {
        let mut transcriber = Transcriber::default();
        let decoded = |part: &[u8]| part.iter().map(|&code| (code, Some(code.into()))).collect();
        parts.iter().map(|part| transcriber.transcribe(decoded(part))).collect()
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
