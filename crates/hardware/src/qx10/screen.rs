//! The one picture that text and graphics share.
//!
//! It is kept as 20 rows of characters. A row gets pixels of its own only when something is drawn on it, and a
//! character becomes pixels only when they are needed, so that printing and scrolling touch none.

use std::collections::VecDeque;

use super::draw::Point;
use super::font::{self, Style};
use crate::{Cell, Picture, Rgb, TextView};

/// Pixels across the screen.
pub const WIDTH: usize = 640;
/// Pixels down the screen.
pub const HEIGHT: usize = 400;
/// Rows of text.
pub const ROWS: usize = HEIGHT / font::HEIGHT;

/// Black, blue, red, violet, green, light blue, yellow or white: 0 to 7.
pub type Colour = u8;

const WHITE: Colour = 7;
/// Set in a pixel that a graphics statement drew.
const DRAWN: u8 = 8;
const COLOURS: [Rgb; 8] = [
    [0, 0, 0],
    [48, 80, 255],
    [255, 48, 48],
    [255, 64, 255],
    [48, 240, 64],
    [64, 240, 255],
    [255, 240, 64],
    [255, 255, 255],
];
const GREEN_PHOSPHOR: Rgb = [80, 255, 120];

/// A character with all that decides its pixels.
#[derive(Debug, Clone, Copy)]
pub(super) struct Character {
    pub code: u8,
    pub glyph: char,
    /// Without one it is 8 pixels wide, and with one 16.
    pub style: Option<Style>,
    /// Whether this is the right half of a wide character at 80 columns.
    pub right_half: bool,
}

impl Character {
    pub const SPACE: Self = Self { code: b' ', glyph: ' ', style: None, right_half: false };
}

#[derive(Debug, Clone, Copy)]
struct StoredCell {
    character: Character,
    foreground: Colour,
    background: Colour,
}

#[derive(Clone)]
struct Row {
    /// From the left, as far as the row has been written to.
    cells: Vec<StoredCell>,
    /// The colour of the rest.
    background: Colour,
    /// Empty until something is drawn on the row.
    pixels: Vec<u8>,
    /// A bit for each cell that is newer than `pixels`.
    pending: u128,
}

impl Row {
    fn clear(&mut self, background: Colour) {
        self.cells.clear();
        self.pixels.clear();
        self.background = background;
        self.pending = 0;
    }

    fn blank(&self) -> StoredCell {
        StoredCell { character: Character::SPACE, foreground: WHITE, background: self.background }
    }

    /// Draws the pending cells on a row's worth of pixels.
    fn rasterise(&self, pixels: &mut [u8], cell_width: usize) {
        for (column, place) in self.cells.iter().enumerate().filter(|(at, _)| self.pending >> at & 1 != 0) {
            let StoredCell { character, foreground, background } = *place;
            for (line, bits) in pixels.chunks_mut(WIDTH).zip(font::bitmap(character.glyph, character.style)) {
                let bits = if character.right_half { bits << 8 } else { bits };
                for (x, pixel) in line[column * cell_width..][..cell_width].iter_mut().enumerate() {
                    *pixel = if bits << x & 0x8000 != 0 { foreground } else { background };
                }
            }
        }
    }
}

/// The display: 640 by 400 pixels, as 80 or 40 columns by 20 rows.
pub struct Screen {
    /// Where the cross of the graphic cursor is, while it is shown.
    pub cross: Option<Point>,
    rows: VecDeque<Row>,
    columns: usize,
    monochrome: bool,
    foreground: Colour,
    background: Colour,
}

impl Screen {
    pub(super) fn new(monochrome: bool) -> Self {
        let row = Row { cells: Vec::new(), background: 0, pixels: Vec::new(), pending: 0 };
        Self {
            cross: None,
            rows: vec![row; ROWS].into(),
            columns: 80,
            monochrome,
            foreground: WHITE,
            background: 0,
        }
    }

    /// 80 or 40.
    pub fn columns(&self) -> usize {
        self.columns
    }

    /// The colour of new text, and of drawing that names none.
    pub fn foreground(&self) -> Colour {
        self.foreground
    }

    /// The colour behind new text, and of what is erased.
    pub fn background(&self) -> Colour {
        self.background
    }

    /// Sets both for what follows.
    pub fn set_colours(&mut self, foreground: Colour, background: Colour) {
        self.foreground = self.displayed_colour(foreground);
        self.background = self.displayed_colour(background);
    }

    /// The monochrome machine lights every colour but black.
    pub(super) fn displayed_colour(&self, colour: Colour) -> Colour {
        if self.monochrome && colour != 0 { WHITE } else { colour & WHITE }
    }

    pub(super) fn set_columns(&mut self, columns: usize) {
        self.columns = columns;
        self.clear_rows(0);
    }

    /// Erases from row `first` to the bottom.
    pub(super) fn clear_rows(&mut self, first: usize) {
        self.rows.iter_mut().skip(first).for_each(|row| row.clear(self.background));
    }

    pub(super) fn scroll(&mut self) {
        self.rows.rotate_left(1);
        self.rows[ROWS - 1].clear(self.background);
    }

    #[inline]
    pub(super) fn put(&mut self, column: usize, row: usize, character: Character) {
        let row = &mut self.rows[row];
        if row.cells.len() <= column {
            row.cells.resize(column + 1, row.blank());
        }
        row.cells[column] =
            StoredCell { character, foreground: self.foreground, background: self.background };
        row.pending |= 1 << column;
    }

    /// One line of pixels, brought up to date.
    fn line(&mut self, y: usize) -> &mut [u8] {
        let row = &mut self.rows[y / font::HEIGHT];
        if row.pixels.is_empty() || row.pending != 0 {
            let mut pixels = std::mem::take(&mut row.pixels);
            pixels.resize(WIDTH * font::HEIGHT, row.background);
            row.rasterise(&mut pixels, WIDTH / self.columns);
            (row.pixels, row.pending) = (pixels, 0);
        }
        &mut row.pixels[y % font::HEIGHT * WIDTH..][..WIDTH]
    }

    /// The colour of a pixel; `None` off the screen.
    pub fn dot(&mut self, x: i32, y: i32) -> Option<Colour> {
        on_screen(x, y).map(|(x, y)| self.line(y)[x] & WHITE)
    }

    /// Colours a pixel, unless it is off the screen.
    pub fn set_dot(&mut self, x: i32, y: i32, colour: Colour) {
        let colour = self.displayed_colour(colour);
        if let Some((x, y)) = on_screen(x, y) {
            self.line(y)[x] = colour | DRAWN;
        }
    }

    fn palette(&self) -> [Rgb; 8] {
        std::array::from_fn(
            |colour| if self.monochrome && colour != 0 { GREEN_PHOSPHOR } else { COLOURS[colour] },
        )
    }

    pub(super) fn text(&self, cursor: Option<(usize, usize)>) -> TextView {
        let palette = self.palette();
        let cell = |StoredCell { character, foreground, background }| Cell {
            code: if character.right_half { b' ' } else { character.code },
            glyph: if character.right_half { ' ' } else { character.glyph },
            foreground: palette[usize::from(foreground)],
            background: palette[usize::from(background)],
        };
        let cells = self.rows.iter().flat_map(|row| {
            row.cells.iter().copied().chain(std::iter::repeat(row.blank())).take(self.columns)
        });
        TextView { columns: self.columns, cells: cells.map(cell).collect(), cursor }
    }

    fn cross_pixels(&self) -> impl Iterator<Item = (usize, usize)> {
        let arms =
            |(x, y): Point| (2..=8).flat_map(move |r| [(x - r, y), (x + r, y), (x, y - r), (x, y + r)]);
        self.cross.into_iter().flat_map(arms).filter_map(|(x, y)| on_screen(x, y))
    }

    /// Every pixel, each passed through `shown`.
    fn pixels(&self, shown: impl Fn(u8) -> Colour) -> Picture {
        let mut pixels = vec![0; WIDTH * HEIGHT];
        for (row, part) in self.rows.iter().zip(pixels.chunks_mut(WIDTH * font::HEIGHT)) {
            if row.pixels.is_empty() {
                part.fill(row.background);
            } else {
                part.copy_from_slice(&row.pixels);
            }
            row.rasterise(part, WIDTH / self.columns);
        }
        for (x, y) in self.cross_pixels() {
            pixels[y * WIDTH + x] = (pixels[y * WIDTH + x] ^ WHITE) | DRAWN;
        }
        pixels.iter_mut().for_each(|pixel| *pixel = shown(*pixel));
        Picture { width: WIDTH, dots: pixels, palette: self.palette().into() }
    }

    /// Text and graphics as pixels.
    pub fn picture(&self) -> Picture {
        self.pixels(|pixel| pixel & WHITE)
    }

    /// What graphics statements drew, unless that is all black.
    pub fn graphics(&self) -> Option<Picture> {
        let any_drawn = self.rows.iter().any(|row| row.pixels.iter().any(|&pixel| pixel > DRAWN));
        (any_drawn || self.cross.is_some()).then(|| self.pixels(|pixel| pixel.saturating_sub(DRAWN)))
    }
}

fn on_screen(x: i32, y: i32) -> Option<(usize, usize)> {
    let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
    (x < WIDTH && y < HEIGHT).then_some((x, y))
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Character = Character { code: b'A', glyph: 'A', ..Character::SPACE };

    #[test]
    fn printing_and_scrolling_draw_no_pixels() {
        let mut screen = Screen::new(false);
        for _ in 0..50 {
            screen.put(3, ROWS - 1, A);
            screen.scroll();
        }
        assert!(screen.picture().dots.contains(&WHITE));
        assert!(screen.rows.iter().all(|row| row.pixels.capacity() == 0));
    }

    #[test]
    fn text_covers_graphics_and_graphics_cover_text() {
        let mut screen = Screen::new(false);
        screen.set_dot(0, 0, 2);
        screen.set_dot(8, 0, 3);
        screen.put(0, 0, A);
        assert_eq!((screen.dot(0, 0), screen.dot(8, 0)), (Some(0), Some(3)));
        screen.set_dot(1, 0, 4);
        assert_eq!(screen.picture().dots[..2], [0, 4]);
        let graphics = screen.graphics().unwrap();
        assert_eq!(graphics.dots.iter().filter(|&&pixel| pixel != 0).count(), 2);
    }

    #[test]
    fn graphics_scroll_with_the_text() {
        let mut screen = Screen::new(false);
        screen.set_dot(5, 25, 1);
        screen.scroll();
        assert_eq!((screen.dot(5, 5), screen.dot(5, 25)), (Some(1), Some(0)));
    }

    #[test]
    fn the_monochrome_machine_lights_every_colour_but_black() {
        let mut screen = Screen::new(true);
        screen.set_dot(0, 0, 1);
        assert_eq!(screen.dot(0, 0), Some(WHITE));
    }
}
