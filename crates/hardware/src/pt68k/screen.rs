//! The colour text screen.

use media::charset::Charset;

use crate::{Cell, Picture, Rgb, TextView};

/// Characters in a row.
pub const COLUMNS: usize = 80;
/// Rows of characters.
pub const ROWS: usize = 25;

const GLYPH_WIDTH: usize = 8;
const GLYPH_HEIGHT: usize = 16;
/// Whose the font is, and on what terms.
pub const FONT_LICENSE: &str = include_str!("font/LICENSE.txt");
static FONT: &[u8; 256 * GLYPH_HEIGHT] = include_bytes!("font/spleen.bin");

/// The sixteen colours of a CGA card.
#[rustfmt::skip]
const PALETTE: [Rgb; 16] = [
    [0x00, 0x00, 0x00], [0x00, 0x00, 0xAA], [0x00, 0xAA, 0x00], [0x00, 0xAA, 0xAA],
    [0xAA, 0x00, 0x00], [0xAA, 0x00, 0xAA], [0xAA, 0x55, 0x00], [0xAA, 0xAA, 0xAA],
    [0x55, 0x55, 0x55], [0x55, 0x55, 0xFF], [0x55, 0xFF, 0x55], [0x55, 0xFF, 0xFF],
    [0xFF, 0x55, 0x55], [0xFF, 0x55, 0xFF], [0xFF, 0xFF, 0x55], [0xFF, 0xFF, 0xFF],
];
const WHITE_ON_BLACK: u8 = 0x07;

pub(super) const BELL: u8 = 7;
pub(super) const BACKSPACE: u8 = 8;
pub(super) const LINE_FEED: u8 = 10;
pub(super) const FORM_FEED: u8 = 12;
pub(super) const RETURN: u8 = 13;

/// The card's memory, and the cursor and colours that the console driver keeps.
#[derive(Debug, Clone)]
pub struct Screen {
    /// A character and its colours for each cell, the background in the high half.
    cells: Vec<[u8; 2]>,
    column: usize,
    row: usize,
    colours: u8,
}

impl Default for Screen {
    fn default() -> Self {
        Self {
            cells: vec![[b' ', WHITE_ON_BLACK]; COLUMNS * ROWS],
            column: 0,
            row: 0,
            colours: WHITE_ON_BLACK,
        }
    }
}

impl Screen {
    /// The cursor's column and row, from 0.
    pub fn cursor(&self) -> (usize, usize) {
        (self.column, self.row)
    }

    /// Sets the colours, 0 to 15, of what is written from now on.
    pub fn set_colours(&mut self, foreground: u8, background: u8) {
        self.colours = background << 4 | foreground & 0xF;
    }

    /// The characters.
    pub fn text(&self, show_cursor: bool) -> TextView {
        let cell = |&[code, colours]: &[u8; 2]| Cell {
            code,
            glyph: Charset::Cp437.glyph(code),
            foreground: PALETTE[usize::from(colours & 0xF)],
            background: PALETTE[usize::from(colours >> 4)],
        };
        let cursor = show_cursor.then_some(self.cursor());
        TextView { columns: COLUMNS, cells: self.cells.iter().map(cell).collect(), cursor }
    }

    /// The 640 by 400 pixels.
    pub fn picture(&self) -> Picture {
        let mut pixels = Vec::with_capacity(self.cells.len() * GLYPH_WIDTH * GLYPH_HEIGHT);
        for row in self.cells.chunks(COLUMNS) {
            for line in 0..GLYPH_HEIGHT {
                for &[code, colours] in row {
                    let bits = FONT[usize::from(code) * GLYPH_HEIGHT + line];
                    let colour = |pixel| if bits << pixel & 0x80 != 0 { colours & 0xF } else { colours >> 4 };
                    pixels.extend((0..GLYPH_WIDTH).map(colour));
                }
            }
        }
        Picture { width: COLUMNS * GLYPH_WIDTH, dots: pixels, palette: PALETTE.to_vec() }
    }

    pub(super) fn memory(&mut self) -> &mut [u8] {
        self.cells.as_flattened_mut()
    }

    pub(super) fn move_to(&mut self, column: usize, row: usize) {
        (self.column, self.row) = (column.min(COLUMNS - 1), row.min(ROWS - 1));
    }

    pub(super) fn clear(&mut self) {
        self.cells.fill([b' ', self.colours]);
        self.move_to(0, 0);
    }

    /// Obeys a control code, or shows any other.
    #[inline]
    pub(super) fn write(&mut self, code: u8) {
        match code {
            0 | BELL => {}
            BACKSPACE => self.column = self.column.saturating_sub(1),
            LINE_FEED => self.move_down(),
            FORM_FEED => self.clear(),
            RETURN => self.column = 0,
            _ => self.show(code),
        }
    }

    /// Shows the glyph of any code.
    #[inline]
    pub(super) fn show(&mut self, code: u8) {
        self.cells[self.row * COLUMNS + self.column] = [code, self.colours];
        self.column += 1;
        if self.column == COLUMNS {
            self.new_line();
        }
    }

    pub(super) fn new_line(&mut self) {
        self.column = 0;
        self.move_down();
    }

    /// Blanks the cell before the cursor, which may end the row above, and moves there.
    pub(super) fn erase_previous(&mut self) {
        let cell = (self.row * COLUMNS + self.column).saturating_sub(1);
        self.cells[cell] = [b' ', self.colours];
        self.move_to(cell % COLUMNS, cell / COLUMNS);
    }

    fn move_down(&mut self) {
        if self.row + 1 < ROWS {
            self.row += 1;
        } else {
            self.cells.copy_within(COLUMNS.., 0);
            self.cells[(ROWS - 1) * COLUMNS..].fill([b' ', self.colours]);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_last_place_scrolls_the_screen() {
        let mut screen = Screen::default();
        screen.move_to(COLUMNS - 2, ROWS - 1);
        b"ABC".iter().for_each(|&code| screen.write(code));
        let lines = screen.text(false).lines();
        assert_eq!((lines[ROWS - 2].trim_start(), lines[ROWS - 1].as_str()), ("AB", "C"));
    }

    #[test]
    fn a_half_block_is_drawn_in_both_colours() {
        const LEFT_HALF: u8 = 0xDD;
        let mut screen = Screen::default();
        screen.set_colours(14, 1);
        screen.write(LEFT_HALF);
        let picture = screen.picture();
        assert_eq!((picture.width, picture.height()), (640, 400));
        assert_eq!(picture.dots[..9], [14, 14, 14, 14, 1, 1, 1, 1, 0]);
    }
}
