//! The controller of the external display, as its manual describes it. It shows text or graphics, never both.

use super::font::{self, CELL_HEIGHT, CELL_WIDTH};
use super::graphics::{Point, inside};
use super::layout::{Layout, Pair};
use super::virtual_screen;
use crate::hx20::memory::{self, Memory};
use crate::hx20::{Board, address};
use crate::{Picture, Rgb};

pub const WINDOW: Pair = (32, 16);
const MOST_CELLS: usize = 40 * 37;
const FIRST_CELL: u16 = 0x1000;
const WIDTH: usize = 128;
const HEIGHT: usize = 96;

/// The picture has this many pixels to a pixel of the two-colour mode, each way.
const SCALE: usize = 2;
const PICTURE_WIDTH: usize = WIDTH * SCALE;
const PICTURE_HEIGHT: usize = HEIGHT * SCALE;
const TEXT_CELL: Pair = (PICTURE_WIDTH / WINDOW.0, PICTURE_HEIGHT / WINDOW.1);

const BLACK: Rgb = [0x08, 0x10, 0x08];
/// Colour set 0 is green, yellow, blue and red; set 1 is white, cyan, magenta and orange.
const COLOURS: [[Rgb; 4]; 2] = [
    [[0x30, 0xD2, 0x30], [0xF0, 0xE8, 0x48], [0x30, 0x30, 0xD8], [0xC0, 0x20, 0x28]],
    [[0xF0, 0xF0, 0xE8], [0x30, 0xC8, 0xB0], [0xE0, 0x40, 0xE0], [0xF8, 0x80, 0x20]],
];

/// The first argument of `SCREEN`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum TextScreen {
    /// 0.
    #[default]
    Lcd,
    /// 1.
    Display,
}

/// The second argument of `SCREEN`.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum GraphicsScreen {
    /// 0.
    #[default]
    Lcd,
    /// 1: the display, 128 × 64.
    FourColours,
    /// 2: the display, 128 × 96.
    TwoColours,
}

/// Why the display's controller did not do as it was told.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum DisplayError {
    /// There is none: `DU`.
    Absent,
    /// It cannot: `FC`.
    Refused,
}

#[derive(Debug)]
pub struct Display {
    /// Its virtual screen, laid out as the LCD's is in the main memory.
    pub memory: Box<Memory>,
    four_colours: bool,
    pixels: Vec<u8>,
    foreground: u8,
    background: u8,
    colour_set: usize,
}

impl Display {
    pub fn new() -> Self {
        let mut memory = memory::blank();
        virtual_screen::set_up(&mut memory, (40, 37), FIRST_CELL, WINDOW);
        for (variable, value) in [(address::MARGIN, 5), (address::STEP_COLUMNS, 16), (address::STEP_ROWS, 16)]
        {
            memory[usize::from(variable)] = value;
        }
        let pixels = vec![0; WIDTH * HEIGHT];
        Self { memory, four_colours: false, pixels, foreground: 1, background: 0, colour_set: 0 }
    }

    pub fn default_colour(&self, lit: bool) -> u8 {
        if lit { self.foreground } else { self.background }
    }

    pub fn plot(&mut self, point: Point, colour: u8) {
        if let Some(index) = self.index_of(point) {
            self.pixels[index] = self.nearest(colour);
        }
    }

    pub fn point(&self, point: Point) -> Option<u8> {
        self.index_of(point).map(|index| self.pixels[index])
    }

    pub fn clear_pixels(&mut self) {
        let background = self.nearest(self.background);
        self.pixels.fill(background);
    }

    /// Ink and paper.
    pub fn text_colours(&self) -> (Rgb, Rgb) {
        ([COLOURS[0][0], COLOURS[1][3]][self.colour_set], BLACK)
    }

    pub fn graphics_picture(&self) -> Picture {
        let colours = COLOURS[self.colour_set];
        let (palette, rows) = match self.four_colours {
            true => (colours.to_vec(), HEIGHT * 2 / 3),
            false => (vec![BLACK, colours[0]], HEIGHT),
        };
        picture(palette, |x, y| self.pixels[y * rows / PICTURE_HEIGHT * WIDTH + x / SCALE])
    }

    pub fn text_picture(&self, country: u8) -> Picture {
        let layout = Layout::read(&self.memory, WINDOW);
        let (ink, paper) = self.text_colours();
        picture(vec![paper, ink], |x, y| {
            let cell = (layout.window.0 + x / TEXT_CELL.0, layout.window.1 + y / TEXT_CELL.1);
            let pattern = font::pattern(country, self.memory[layout.address_of(cell)]);
            let (x, y) = ((x % TEXT_CELL.0).wrapping_sub(1), (y % TEXT_CELL.1).wrapping_sub(2));
            if x < CELL_WIDTH && y < CELL_HEIGHT { pattern[x] >> y & 1 } else { 0 }
        })
    }

    /// The colour that the present mode shows for `colour`.
    fn nearest(&self, colour: u8) -> u8 {
        colour % if self.four_colours { 4 } else { 2 }
    }

    /// In four colours the coordinates still run to 95, over 64 rows.
    fn index_of(&self, point: Point) -> Option<usize> {
        let (x, y) = inside(point, WIDTH, HEIGHT)?;
        Some(if self.four_colours { y * 2 / 3 } else { y } * WIDTH + x)
    }
}

/// A picture of the whole display, from the colour at each x and y.
fn picture(palette: Vec<Rgb>, pixel: impl Fn(usize, usize) -> u8) -> Picture {
    let pixels =
        (0..PICTURE_WIDTH * PICTURE_HEIGHT).map(|at| pixel(at % PICTURE_WIDTH, at / PICTURE_WIDTH)).collect();
    Picture { width: PICTURE_WIDTH, dots: pixels, palette }
}

impl Board {
    /// Where text and graphics go.
    pub fn selected_screens(&self) -> (TextScreen, GraphicsScreen) {
        (self.screens.text_screen, self.screens.graphics_screen)
    }

    /// `SCREEN`. After an error nothing has changed.
    pub fn select_screens(&mut self, text: TextScreen, graphics: GraphicsScreen) -> Result<(), DisplayError> {
        if (text, graphics) != (TextScreen::Lcd, GraphicsScreen::Lcd) {
            let display = self.screens.display.as_mut().ok_or(DisplayError::Absent)?;
            if graphics != GraphicsScreen::Lcd {
                if text == TextScreen::Display {
                    return Err(DisplayError::Refused);
                }
                display.four_colours = graphics == GraphicsScreen::FourColours;
                // A background of 4 to 7 names a colour of the second set.
                if display.background >= 4 {
                    display.colour_set = 1;
                }
                if graphics != self.screens.graphics_screen {
                    display.clear_pixels();
                }
            }
            self.io.uses_screen = true;
        }
        (self.screens.text_screen, self.screens.graphics_screen) = (text, graphics);
        Ok(())
    }

    /// The first two arguments of `COLOR`, 0 to 7. They do not affect the LCD.
    pub fn set_colours(&mut self, foreground: Option<u8>, background: Option<u8>) {
        if let Some(display) = &mut self.screens.display {
            display.foreground = foreground.unwrap_or(display.foreground);
            display.background = background.unwrap_or(display.background);
        }
    }

    /// The third argument of `COLOR`, 0 or 1. Under `SCREEN 0,0` the controller does not answer.
    pub fn set_colour_set(&mut self, set: u8) -> Result<(), DisplayError> {
        let in_use = self.selected_screens() != (TextScreen::Lcd, GraphicsScreen::Lcd);
        let (true, Some(display)) = (in_use, &mut self.screens.display) else {
            return Err(DisplayError::Absent);
        };
        display.colour_set = usize::from(set & 1);
        Ok(())
    }

    /// `WIDTH` while text goes to the display, where it takes none of the main memory.
    pub fn set_up_display(&mut self, width: u8, height: u8) -> Result<(), DisplayError> {
        let display = self.screens.display.as_mut().ok_or(DisplayError::Absent)?;
        let (width, height) = (usize::from(width), usize::from(height));
        if width < WINDOW.0 || height < WINDOW.1 || width * height > MOST_CELLS {
            return Err(DisplayError::Refused);
        }
        virtual_screen::set_up(&mut display.memory, (width, height), FIRST_CELL, WINDOW);
        Ok(())
    }

    /// The display, while graphics go to it.
    pub(super) fn graphics_display(&self) -> Option<&Display> {
        if self.screens.graphics_screen == GraphicsScreen::Lcd { None } else { self.screens.display.as_ref() }
    }

    /// The display, while text goes to it.
    pub(super) fn text_display(&self) -> Option<&Display> {
        if self.screens.text_screen == TextScreen::Lcd { None } else { self.screens.display.as_ref() }
    }

    /// The controller is a unit of its own, so a warm start leaves its screen alone.
    pub(super) fn reset_display(&mut self) {
        self.set_colours(Some(1), Some(0));
    }
}
