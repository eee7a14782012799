//! Typing a line: BASIC-80's keys, and the cursor keys besides.

use super::keyboard::code;
use super::terminal::Terminal;

/// The most characters that a line holds.
pub(super) const LONGEST_LINE: usize = 255;

/// How the typing of a line ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Typed {
    /// By RETURN, with this text.
    Line(Vec<u8>),
    /// By CTRL-C.
    Break,
}

/// A line on the screen with a cursor in it. The terminal's cursor is kept on the line's.
#[derive(Debug, Default)]
pub struct LineInput {
    text: Vec<u8>,
    at: usize,
}

impl LineInput {
    /// Takes one key. `previous` is the line that CTRL-A and cursor up bring back.
    pub fn key(&mut self, key: u8, previous: &[u8], terminal: &mut Terminal) -> Option<Typed> {
        match key {
            code::RETURN | code::BREAK => {
                self.move_to(self.text.len(), terminal);
                let text = std::mem::take(self).text;
                return Some(if key == code::RETURN { Typed::Line(text) } else { Typed::Break });
            }
            code::BACKSPACE if self.at > 0 => self.replace(self.at - 1..self.at, b"", terminal),
            code::DELETE if self.at < self.text.len() => self.replace(self.at..self.at + 1, b"", terminal),
            // With nothing under the cursor this is the rubout key of a teletype.
            code::DELETE => return self.key(code::BACKSPACE, previous, terminal),
            code::CONTROL_U | code::CONTROL_X => self.replace(0..self.text.len(), b"", terminal),
            code::CONTROL_A | code::UP => self.replace(0..self.text.len(), previous, terminal),
            code::LEFT => self.move_to(self.at.saturating_sub(1), terminal),
            code::RIGHT => self.move_to(self.text.len().min(self.at + 1), terminal),
            code::HOME => self.move_to(0, terminal),
            code::DOWN => self.move_to(self.text.len(), terminal),
            b'\t' | code::BELL | b' '.. if self.text.len() < LONGEST_LINE => {
                self.replace(self.at..self.at, &[key], terminal);
            }
            _ => {}
        }
        None
    }

    fn move_to(&mut self, at: usize, terminal: &mut Terminal) {
        if at != self.at {
            terminal.skip(at as isize - self.at as isize);
            self.at = at;
        }
    }

    /// Leaves the cursor after the new characters.
    fn replace(&mut self, range: std::ops::Range<usize>, new: &[u8], terminal: &mut Terminal) {
        let (start, old_length) = (range.start, self.text.len());
        self.move_to(start, terminal);
        self.text.splice(range, new.iter().copied());
        self.at = old_length.max(self.text.len());
        (start..self.at).for_each(|index| terminal.show(self.text.get(index).copied().unwrap_or(b' ')));
        self.move_to(start + new.len(), terminal);
    }
}

#[cfg(test)]
mod tests {
    use media::charset::Country;

    use super::*;

    fn typed(keys: &[u8]) -> (Option<Typed>, String) {
        let (mut input, mut terminal) = (LineInput::default(), Terminal::new(false, Country::Usa));
        let result = keys.iter().find_map(|&key| input.key(key, b"LAST", &mut terminal));
        (result, terminal.text(false).lines().concat())
    }

    fn line(text: &str) -> (Option<Typed>, String) {
        (Some(Typed::Line(text.into())), text.to_owned())
    }

    #[test]
    fn the_screen_follows_every_correction() {
        assert_eq!(typed(b"PRIMT\x08\x7FNT 12\x1D\x1D-\x7F\r"), line("PRINT -2"));
        assert_eq!(typed(b"A LONG MISTAKE\x15OK\r"), line("OK"));
        assert_eq!(typed(b"X\x1E\x0BB\r"), line("BLAST"));
    }

    #[test]
    fn a_line_stops_at_255_characters_and_rubs_out_across_rows() {
        let keys = [&[b'A'; 300][..], &[code::BACKSPACE; 200], b"\r"].concat();
        assert_eq!(typed(&keys), line(&"A".repeat(55)));
    }
}
