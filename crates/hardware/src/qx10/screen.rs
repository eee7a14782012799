//! The one picture that text and graphics share.
//!
//! It is kept as 20 rows of characters. A row gets dots of its own only when something is drawn on it, and a
//! character becomes dots only when they are needed, so that printing and scrolling touch none.

use std::collections::VecDeque;

use super::draw::Point;
use super::font::{self, Style};
use crate::{Cell, Picture, Rgb, TextView};

/// Dots across the screen.
pub const WIDTH: usize = 640;
/// Dots down the screen.
pub const HEIGHT: usize = 400;
/// Rows of text.
pub const ROWS: usize = HEIGHT / font::HEIGHT;

/// Black, blue, red, violet, green, light blue, yellow or white: 0 to 7.
pub type Colour = u8;

const WHITE: Colour = 7;
/// Set in a dot that a graphics statement drew.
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

/// A character with all that decides its dots.
#[derive(Debug, Clone, Copy)]
pub(super) struct Letter {
    pub code: u8,
    pub glyph: char,
    /// Without one it is 8 dots wide, and with one 16.
    pub style: Option<Style>,
    /// Whether this is the right half of a wide character at 80 columns.
    pub right_half: bool,
}

impl Letter {
    pub const SPACE: Self = Self { code: b' ', glyph: ' ', style: None, right_half: false };
}

#[derive(Debug, Clone, Copy)]
struct Place {
    letter: Letter,
    foreground: Colour,
    background: Colour,
}

#[derive(Clone)]
struct Row {
    /// From the left, as far as the row has been written to.
    places: Vec<Place>,
    /// The colour of the rest.
    background: Colour,
    /// Empty until something is drawn on the row.
    dots: Vec<u8>,
    /// A bit for each place that is newer than `dots`.
    pending: u128,
}

impl Row {
    fn clear(&mut self, background: Colour) {
        self.places.clear();
        self.dots.clear();
        self.background = background;
        self.pending = 0;
    }

    fn blank(&self) -> Place {
        Place { letter: Letter::SPACE, foreground: WHITE, background: self.background }
    }

    /// Draws the pending places on a row's worth of dots.
    fn rasterise(&self, dots: &mut [u8], cell_width: usize) {
        for (column, place) in self.places.iter().enumerate().filter(|(at, _)| self.pending >> at & 1 != 0) {
            let Place { letter, foreground, background } = *place;
            for (line, bits) in dots.chunks_mut(WIDTH).zip(font::bitmap(letter.glyph, letter.style)) {
                let bits = if letter.right_half { bits << 8 } else { bits };
                for (x, dot) in line[column * cell_width..][..cell_width].iter_mut().enumerate() {
                    *dot = if bits << x & 0x8000 != 0 { foreground } else { background };
                }
            }
        }
    }
}

/// The display: 640 by 400 dots, as 80 or 40 columns by 20 rows.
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
        let row = Row { places: Vec::new(), background: 0, dots: Vec::new(), pending: 0 };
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
        self.foreground = self.shown_as(foreground);
        self.background = self.shown_as(background);
    }

    /// The monochrome machine lights every colour but black.
    pub(super) fn shown_as(&self, colour: Colour) -> Colour {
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
    pub(super) fn put(&mut self, column: usize, row: usize, letter: Letter) {
        let row = &mut self.rows[row];
        if row.places.len() <= column {
            row.places.resize(column + 1, row.blank());
        }
        row.places[column] = Place { letter, foreground: self.foreground, background: self.background };
        row.pending |= 1 << column;
    }

    /// One line of dots, brought up to date.
    fn line(&mut self, y: usize) -> &mut [u8] {
        let row = &mut self.rows[y / font::HEIGHT];
        if row.dots.is_empty() || row.pending != 0 {
            let mut dots = std::mem::take(&mut row.dots);
            dots.resize(WIDTH * font::HEIGHT, row.background);
            row.rasterise(&mut dots, WIDTH / self.columns);
            (row.dots, row.pending) = (dots, 0);
        }
        &mut row.dots[y % font::HEIGHT * WIDTH..][..WIDTH]
    }

    /// The colour of a dot; `None` off the screen.
    pub fn dot(&mut self, x: i32, y: i32) -> Option<Colour> {
        on_screen(x, y).map(|(x, y)| self.line(y)[x] & WHITE)
    }

    /// Colours a dot, unless it is off the screen.
    pub fn set_dot(&mut self, x: i32, y: i32, colour: Colour) {
        let colour = self.shown_as(colour);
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
        let cell = |Place { letter, foreground, background }| Cell {
            code: if letter.right_half { b' ' } else { letter.code },
            glyph: if letter.right_half { ' ' } else { letter.glyph },
            foreground: palette[usize::from(foreground)],
            background: palette[usize::from(background)],
        };
        let places = self.rows.iter().flat_map(|row| {
            row.places.iter().copied().chain(std::iter::repeat(row.blank())).take(self.columns)
        });
        TextView { columns: self.columns, cells: places.map(cell).collect(), cursor }
    }

    fn cross_dots(&self) -> impl Iterator<Item = (usize, usize)> {
        let arms =
            |(x, y): Point| (2..=8).flat_map(move |r| [(x - r, y), (x + r, y), (x, y - r), (x, y + r)]);
        self.cross.into_iter().flat_map(arms).filter_map(|(x, y)| on_screen(x, y))
    }

    /// Every dot, each passed through `shown`.
    fn dots(&self, shown: impl Fn(u8) -> Colour) -> Picture {
        let mut dots = vec![0; WIDTH * HEIGHT];
        for (row, part) in self.rows.iter().zip(dots.chunks_mut(WIDTH * font::HEIGHT)) {
            if row.dots.is_empty() {
                part.fill(row.background);
            } else {
                part.copy_from_slice(&row.dots);
            }
            row.rasterise(part, WIDTH / self.columns);
        }
        for (x, y) in self.cross_dots() {
            dots[y * WIDTH + x] = (dots[y * WIDTH + x] ^ WHITE) | DRAWN;
        }
        dots.iter_mut().for_each(|dot| *dot = shown(*dot));
        Picture { width: WIDTH, dots, palette: self.palette().into() }
    }

    /// Text and graphics as dots.
    pub fn picture(&self) -> Picture {
        self.dots(|dot| dot & WHITE)
    }

    /// What graphics statements drew, unless that is all black.
    pub fn graphics(&self) -> Option<Picture> {
        let any_drawn = self.rows.iter().any(|row| row.dots.iter().any(|&dot| dot > DRAWN));
        (any_drawn || self.cross.is_some()).then(|| self.dots(|dot| dot.saturating_sub(DRAWN)))
    }
}

fn on_screen(x: i32, y: i32) -> Option<(usize, usize)> {
    let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
    (x < WIDTH && y < HEIGHT).then_some((x, y))
}

#[cfg(test)]
mod tests {
    use super::*;

    const A: Letter = Letter { code: b'A', glyph: 'A', ..Letter::SPACE };

    #[test]
    fn printing_and_scrolling_draw_no_dots() {
        let mut screen = Screen::new(false);
        for _ in 0..50 {
            screen.put(3, ROWS - 1, A);
            screen.scroll();
        }
        assert!(screen.picture().dots.contains(&WHITE));
        assert!(screen.rows.iter().all(|row| row.dots.capacity() == 0));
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
        assert_eq!(graphics.dots.iter().filter(|&&dot| dot != 0).count(), 2);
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
