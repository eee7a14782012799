//! BASIC-80's `EDIT`, an editor for teletypes: the line is typed out as the cursor passes over it.

use super::keyboard::code;
use super::line_input::{LONGEST_LINE, Typed};
use super::terminal::Terminal;

/// What the next key means.
#[derive(Debug, Clone, Copy)]
enum Mode {
    Command,
    Insert,
    /// So many more characters are typed over.
    Change(usize),
    /// The key is the character to find, so many times over.
    Search {
        times: usize,
        kill: bool,
    },
}

/// One line being edited.
#[derive(Debug)]
pub struct LineEditor {
    label: Vec<u8>,
    original: Vec<u8>,
    text: Vec<u8>,
    at: usize,
    count: usize,
    mode: Mode,
}

impl LineEditor {
    /// Shows the line's number, and waits at the start of its text.
    pub fn new(number: u16, text: Vec<u8>, terminal: &mut Terminal) -> Self {
        let label = format!("{number} ").into_bytes();
        terminal.write(&label);
        Self { label, original: text.clone(), text, at: 0, count: 0, mode: Mode::Command }
    }

    /// Takes one key. The finished line comes with its number; [`Typed::Break`] leaves the line as it was.
    pub fn key(&mut self, key: u8, terminal: &mut Terminal) -> Option<Typed> {
        match (std::mem::replace(&mut self.mode, Mode::Command), key) {
            (_, code::BREAK) => return Some(Typed::Break),
            (_, code::ESCAPE) => self.count = 0,
            (_, code::RETURN) => {
                self.forward(usize::MAX, terminal);
                return Some(self.finished());
            }
            (Mode::Command, _) => return self.command(key.to_ascii_uppercase(), terminal),
            (Mode::Insert, _) => self.insert(key, terminal),
            (Mode::Change(left), _) => self.change(left, key, terminal),
            (Mode::Search { times, kill }, _) => {
                let found = (self.at + 1..self.text.len()).filter(|&at| self.text[at] == key).nth(times - 1);
                let distance = found.unwrap_or(self.text.len()) - self.at;
                if kill { self.delete(distance, terminal) } else { self.forward(distance, terminal) }
            }
        }
        None
    }

    /// Carries out a one-letter command, or adds a digit to its count.
    fn command(&mut self, key: u8, terminal: &mut Terminal) -> Option<Typed> {
        if key.is_ascii_digit() {
            self.count = (self.count * 10 + usize::from(key - b'0')).min(LONGEST_LINE);
            return None;
        }
        let times = std::mem::take(&mut self.count).max(1);
        match key {
            b' ' | code::RIGHT => self.forward(times, terminal),
            code::BACKSPACE | code::DELETE | code::LEFT => self.back(times, terminal),
            b'D' => self.delete(times, terminal),
            b'C' if self.at < self.text.len() => self.mode = Mode::Change(times),
            b'S' | b'K' => self.mode = Mode::Search { times, kill: key == b'K' },
            b'I' => self.mode = Mode::Insert,
            b'X' => {
                self.forward(usize::MAX, terminal);
                self.mode = Mode::Insert;
            }
            b'H' => {
                self.text.truncate(self.at);
                self.mode = Mode::Insert;
            }
            b'L' => {
                self.forward(usize::MAX, terminal);
                self.start_again(terminal);
            }
            b'A' => {
                self.text.clone_from(&self.original);
                self.start_again(terminal);
            }
            b'E' => return Some(self.finished()),
            b'Q' => return Some(Typed::Break),
            _ => {}
        }
        None
    }

    fn finished(&self) -> Typed {
        Typed::Line([&self.label[..], &self.text].concat())
    }

    /// Begins a new row with the line's number, and goes back to the start of the text.
    fn start_again(&mut self, terminal: &mut Terminal) {
        terminal.fresh_row();
        terminal.write(&self.label);
        self.at = 0;
    }

    /// Moves right, showing the characters that are passed.
    fn forward(&mut self, distance: usize, terminal: &mut Terminal) {
        for &code in self.text[self.at..].iter().take(distance) {
            terminal.show(code);
            self.at += 1;
        }
    }

    /// Moves left, erasing from the screen the characters that are passed.
    fn back(&mut self, distance: usize, terminal: &mut Terminal) {
        for _ in 0..distance.min(self.at) {
            terminal.write(b"\x08 \x08");
            self.at -= 1;
        }
    }

    /// What is deleted is shown between backslashes.
    fn delete(&mut self, length: usize, terminal: &mut Terminal) {
        let end = self.text.len().min(self.at + length);
        if end > self.at {
            terminal.show(b'\\');
            self.text.drain(self.at..end).for_each(|code| terminal.show(code));
            terminal.show(b'\\');
        }
    }

    fn insert(&mut self, key: u8, terminal: &mut Terminal) {
        self.mode = Mode::Insert;
        match key {
            code::BACKSPACE | code::DELETE if self.at == 0 => {}
            code::BACKSPACE | code::DELETE => {
                self.back(1, terminal);
                self.text.remove(self.at);
            }
            b'\t' | code::BELL | b' '.. if self.label.len() + self.text.len() < LONGEST_LINE => {
                self.text.insert(self.at, key);
                self.forward(1, terminal);
            }
            _ => {}
        }
    }

    /// Types over one character, of `left` that `C` was asked for.
    fn change(&mut self, mut left: usize, key: u8, terminal: &mut Terminal) {
        if key >= b' ' && key != code::DELETE {
            self.text[self.at] = key;
            self.forward(1, terminal);
            left -= 1;
        }
        if left > 0 && self.at < self.text.len() {
            self.mode = Mode::Change(left);
        }
    }
}

#[cfg(test)]
mod tests {
    use media::charset::Country;

    use super::*;

    fn edited(keys: &[u8]) -> (String, String) {
        let mut terminal = Terminal::new(false, Country::Usa);
        let mut editor = LineEditor::new(10, b"FOR I=1 TO 10".to_vec(), &mut terminal);
        let line = match keys.iter().find_map(|&key| editor.key(key, &mut terminal)).unwrap() {
            Typed::Line(line) => String::from_utf8(line).unwrap(),
            Typed::Break => "unchanged".to_owned(),
        };
        (line, terminal.text(false).lines().join("|").trim_end_matches('|').to_owned())
    }

    #[test]
    fn each_subcommand_does_its_work() {
        for (keys, line) in [
            (&b"4 cJ\r"[..], "10 FOR J=1 TO 10"),
            (b"2S12C25e", "10 FOR I=1 TO 25"),
            (b"K=iA\x1B\r", "10 A=1 TO 10"),
            (b"X STEP 3\x082\r", "10 FOR I=1 TO 10 STEP 2"),
            (b"STHTO N\r", "10 FOR I=1 TO N"),
            (b"9DA\r", "10 FOR I=1 TO 10"),
            (b"99 3\x7F9D\r", "10 FOR I=1 TO"),
            (b"5DQ", "unchanged"),
        ] {
            assert_eq!(edited(keys).0, line);
        }
    }

    #[test]
    fn deleted_characters_are_shown_between_backslashes() {
        assert_eq!(edited(b"4 2DL\r").1, r"10 FOR \I=\1 TO 10|10 FOR 1 TO 10");
    }
}
