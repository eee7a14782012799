//! The screen as a stream of codes sees it: the cursor, control codes, typefaces and countries.
//!
//! MFBASIC's control codes are not known. These are those of Epson's other BASICs, with the TeleVideo escape
//! sequences that CP/M programs use.

use media::charset::{Charset, Country};

use super::font::Style;
use super::keyboard::code;
use super::screen::{Character, ROWS, Screen};
use crate::TextView;

const ERASE_ROW: u8 = 0x05;
/// TeleVideo's code for clearing the screen.
const CONTROL_Z: u8 = 0x1A;

/// What the codes so far have begun.
#[derive(Debug, Clone, Copy)]
enum Sequence {
    Escape,
    CursorRow,
    CursorColumn(usize),
    TwoByte(Style),
}

/// A screen with a cursor.
pub struct Terminal {
    /// What it writes on.
    pub screen: Screen,
    /// Decides the shapes of a dozen codes.
    pub country: Country,
    /// The typeface at 40 columns.
    pub style: Style,
    /// One past the last column after a full row, so that only a further character wraps.
    column: usize,
    row: usize,
    sequence: Option<Sequence>,
}

impl Terminal {
    pub(super) fn new(monochrome: bool, country: Country) -> Self {
        Self {
            screen: Screen::new(monochrome),
            country,
            style: Style::OCR_B,
            column: 0,
            row: 0,
            sequence: None,
        }
    }

    /// The characters of the present country.
    pub fn charset(&self) -> Charset {
        Charset::Qx10(self.country)
    }

    /// Column and row, from 0.
    pub fn cursor(&self) -> (usize, usize) {
        (self.column.min(self.screen.columns() - 1), self.row)
    }

    /// Moves the cursor, no further than the edges.
    pub fn locate(&mut self, column: usize, row: usize) {
        (self.column, self.row) = (column.min(self.screen.columns() - 1), row.min(ROWS - 1));
    }

    /// Erases text and graphics, and homes the cursor.
    pub fn clear(&mut self) {
        self.screen.clear_rows(0);
        self.locate(0, 0);
    }

    /// Clears the screen and gives it 40 or 80 columns.
    pub fn set_wide_characters(&mut self, wide: bool) {
        self.screen.set_columns(if wide { 40 } else { 80 });
        self.locate(0, 0);
    }

    /// The characters, with or without the cursor.
    pub fn text(&self, show_cursor: bool) -> TextView {
        self.screen.text(show_cursor.then(|| self.cursor()))
    }

    /// Starts a new row unless the cursor is at the start of one, and forgets any half-sent sequence.
    pub fn fresh_row(&mut self) {
        self.sequence = None;
        if self.column != 0 {
            self.write(b"\r\n");
        }
    }

    /// Shows characters and obeys control codes.
    pub fn write(&mut self, codes: &[u8]) {
        for &code in codes {
            match (self.sequence.take(), code) {
                (Some(sequence), _) => self.continue_sequence(sequence, code),
                (None, ..b' ' | code::DELETE) => self.control(code),
                (None, _) => match Style::led_by(code) {
                    Some(style) => self.sequence = Some(Sequence::TwoByte(style)),
                    None => self.show(code),
                },
            }
        }
    }

    /// Shows any code in one cell.
    pub(super) fn show(&mut self, code: u8) {
        self.advance(self.character(code, (self.screen.columns() == 40).then_some(self.style)));
    }

    /// Moves over so many cells, forwards or backwards, from row to row.
    pub(super) fn skip(&mut self, cells: isize) {
        let columns = self.screen.columns();
        let at = (self.row * columns + self.column).saturating_add_signed(cells).min(ROWS * columns);
        self.row = (at / columns).min(ROWS - 1);
        self.column = at - self.row * columns;
    }

    fn character(&self, code: u8, style: Option<Style>) -> Character {
        Character { code, glyph: self.charset().glyph(code), style, right_half: false }
    }

    /// Puts a character at the cursor, after wrapping if the row is full.
    fn advance(&mut self, character: Character) {
        if self.column >= self.screen.columns() {
            self.column = 0;
            self.line_feed();
        }
        self.screen.put(self.column, self.row, character);
        self.column += 1;
    }

    fn line_feed(&mut self) {
        if self.row + 1 < ROWS {
            self.row += 1;
        } else {
            self.screen.scroll();
        }
    }

    fn erase_rest_of_row(&mut self) {
        (self.column..self.screen.columns())
            .for_each(|column| self.screen.put(column, self.row, Character::SPACE));
    }

    fn control(&mut self, code: u8) {
        match code {
            ERASE_ROW => self.erase_rest_of_row(),
            code::BACKSPACE | code::LEFT => self.skip(-1),
            b'\t' => (self.column % 8..8).for_each(|_| self.show(b' ')),
            b'\n' => self.line_feed(),
            code::HOME => self.locate(0, 0),
            code::CLEAR | CONTROL_Z => self.clear(),
            b'\r' => self.column = 0,
            code::ESCAPE => self.sequence = Some(Sequence::Escape),
            code::RIGHT => self.skip(1),
            code::UP => self.locate(self.column, self.row.saturating_sub(1)),
            code::DOWN => self.locate(self.column, self.row + 1),
            _ => {}
        }
    }

    /// Takes the next code of an escape sequence or a two-byte character.
    fn continue_sequence(&mut self, sequence: Sequence, code: u8) {
        let place = usize::from(code.saturating_sub(b' '));
        match (sequence, code) {
            (Sequence::Escape, b'=') => self.sequence = Some(Sequence::CursorRow),
            (Sequence::Escape, b'*' | b'+') => self.clear(),
            (Sequence::Escape, b'T') => self.erase_rest_of_row(),
            (Sequence::Escape, b'Y') => {
                self.erase_rest_of_row();
                self.screen.clear_rows(self.row + 1);
            }
            (Sequence::Escape, _) => {}
            (Sequence::CursorRow, _) => self.sequence = Some(Sequence::CursorColumn(place)),
            (Sequence::CursorColumn(row), _) => self.locate(place, row),
            (Sequence::TwoByte(_), ..b' ') => self.control(code),
            (Sequence::TwoByte(style), _) => {
                let character = self.character(code, Some(style));
                self.advance(character);
                if self.screen.columns() == 80 {
                    self.advance(Character { right_half: true, ..character });
                }
            }
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn after(codes: &[u8]) -> Terminal {
        let mut terminal = Terminal::new(false, Country::Usa);
        terminal.write(codes);
        terminal
    }

    #[test]
    fn a_full_row_and_its_line_end_take_one_row() {
        let terminal = after(&[&[b'='; 80][..], b"\r\nX"].concat());
        assert_eq!(terminal.text(false).lines()[1], "X");
    }

    #[test]
    fn escape_sequences_place_the_cursor_and_erase() {
        let terminal = after(b"ABCDEF\r\nGHI\r\nJKL\x1B= #\x1BT\x1B=!!\x1BY");
        assert_eq!(terminal.text(false).lines()[..3], ["ABC", "G", ""]);
    }

    #[test]
    fn a_two_byte_character_has_the_same_pixels_at_either_width() {
        let style = Style::numbered(8).unwrap();
        let mut wide = after(b"");
        wide.set_wide_characters(true);
        wide.style = style;
        wide.write(b"Q");
        assert_eq!(after(&[style.lead_byte(), b'Q']).screen.picture(), wide.screen.picture());
    }

    #[test]
    fn a_country_changes_only_what_is_shown_afterwards() {
        let mut terminal = after(b"@");
        terminal.country = Country::Germany;
        terminal.write(b"@");
        assert_eq!(terminal.text(false).lines()[0], "@§");
    }
}
