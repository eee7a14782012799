//! The controller of the external display, as its manual describes it.
//!
//! Programs for today's stand-ins expect more, and get it: text and graphics at once, 8 colours, and a larger screen.

use super::font::{self, CELL_HEIGHT, CELL_WIDTH, Pattern};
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

const GROWN_SIZE: usize = 512;
/// The size of the picture, until the screen has grown.
const PICTURE: Pair = (2 * WIDTH, 2 * HEIGHT);

const BLACK: Rgb = [0x08, 0x10, 0x08];
const GREEN: Rgb = [0x30, 0xD2, 0x30];
const YELLOW: Rgb = [0xF0, 0xE8, 0x48];
const BLUE: Rgb = [0x30, 0x30, 0xD8];
const RED: Rgb = [0xC0, 0x20, 0x28];
const WHITE: Rgb = [0xF0, 0xF0, 0xE8];
const CYAN: Rgb = [0x30, 0xC8, 0xB0];
const MAGENTA: Rgb = [0xE0, 0x40, 0xE0];
const ORANGE: Rgb = [0xF8, 0x80, 0x20];

const COLOUR_COUNT: u8 = 8;
/// For each colour set. The original has only the first four here, and the first two in mode 2.
/// The rest are what those numbers mean as a background.
const MODE_1_COLOURS: [[Rgb; COLOUR_COUNT as usize]; 2] = [
    [GREEN, YELLOW, BLUE, RED, WHITE, CYAN, MAGENTA, ORANGE],
    [WHITE, CYAN, MAGENTA, ORANGE, WHITE, CYAN, MAGENTA, ORANGE],
];
const MODE_2_COLOURS: [[Rgb; COLOUR_COUNT as usize]; 2] = [
    [BLACK, GREEN, BLUE, RED, WHITE, CYAN, MAGENTA, ORANGE],
    [BLACK, WHITE, BLUE, RED, GREEN, CYAN, MAGENTA, ORANGE],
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
    /// 2: the display, 128 × 96, or 512 × 512 once a program has drawn beyond that.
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
    resolution: Resolution,
    /// Row after row, each a colour from 0 to 7.
    pixels: Vec<u8>,
    /// The colour that the pixels were last cleared to, which fills the new ones when the screen grows.
    cleared_to: u8,
    foreground: u8,
    background: u8,
    colour_set: usize,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Resolution {
    /// Mode 1.
    Low,
    /// Mode 2.
    High,
    /// Mode 2, once a program has drawn beyond the original's size.
    Grown,
}

impl Resolution {
    /// The pixels across and down.
    fn size(self) -> Pair {
        match self {
            Self::Low => (WIDTH, HEIGHT * 2 / 3),
            Self::High => (WIDTH, HEIGHT),
            Self::Grown => (GROWN_SIZE, GROWN_SIZE),
        }
    }

    /// In mode 1 the coordinates still run to 95, over 64 rows.
    fn index_of(self, point: Point) -> Option<usize> {
        let (width, height) = self.size();
        let coordinates_down = if self == Self::Low { HEIGHT } else { height };
        let (x, y) = inside(point, width, coordinates_down)?;
        Some(y * height / coordinates_down * width + x)
    }
}

impl Display {
    pub fn new() -> Self {
        let mut memory = memory::blank();
        virtual_screen::set_up(&mut memory, (40, 37), FIRST_CELL, WINDOW);
        for (variable, value) in [(address::MARGIN, 5), (address::STEP_COLUMNS, 16), (address::STEP_ROWS, 16)]
        {
            memory[usize::from(variable)] = value;
        }
        Self {
            memory,
            resolution: Resolution::High,
            pixels: vec![0; WIDTH * HEIGHT],
            cleared_to: 0,
            foreground: 1,
            background: 0,
            colour_set: 0,
        }
    }

    pub fn default_colour(&self, lit: bool) -> u8 {
        if lit { self.foreground } else { self.background }
    }

    pub fn plot(&mut self, point: Point, colour: u8) {
        if self.resolution == Resolution::High
            && self.resolution.index_of(point).is_none()
            && Resolution::Grown.index_of(point).is_some()
        {
            self.grow();
        }
        if let Some(index) = self.resolution.index_of(point) {
            self.pixels[index] = colour % COLOUR_COUNT;
        }
    }

    pub fn point(&self, point: Point) -> Option<u8> {
        self.resolution.index_of(point).map(|index| self.pixels[index])
    }

    pub fn clear_pixels(&mut self) {
        let (width, height) = self.resolution.size();
        self.cleared_to = self.background % COLOUR_COUNT;
        self.pixels = vec![self.cleared_to; width * height];
    }

    /// Ink and paper.
    pub fn text_colours(&self) -> (Rgb, Rgb) {
        ([GREEN, ORANGE][self.colour_set], BLACK)
    }

    pub fn graphics_picture(&self) -> Picture {
        let (columns, rows) = self.resolution.size();
        let (width, height) = if self.resolution == Resolution::Grown { (columns, rows) } else { PICTURE };
        let row = |y: usize| {
            let pixels = &self.pixels[y * rows / height * columns..][..columns];
            pixels.iter().flat_map(move |&pixel| std::iter::repeat_n(pixel, width / columns))
        };
        let palette = if self.resolution == Resolution::Low { MODE_1_COLOURS } else { MODE_2_COLOURS };
        Picture {
            width,
            dots: (0..height).flat_map(row).collect(),
            palette: palette[self.colour_set].to_vec(),
        }
    }

    /// The text, in front of any graphics. Each character has its own paper, as green must be read on green.
    pub fn text_picture(&self, graphics: Option<Picture>, font: u8) -> Picture {
        let (ink, paper) = self.text_colours();
        let mut picture = graphics.unwrap_or_else(|| Picture {
            width: PICTURE.0,
            dots: vec![0; PICTURE.0 * PICTURE.1],
            palette: Vec::new(),
        });
        let paper_index = picture.palette.len() as u8;
        picture.palette.extend([paper, ink]);
        let layout = Layout::read(&self.memory, WINDOW);
        for (column, row) in (0..WINDOW.1).flat_map(|row| (0..WINDOW.0).map(move |column| (column, row))) {
            let code = self.memory[layout.address_of((layout.window.0 + column, layout.window.1 + row))];
            if code != b' ' {
                draw_character(&mut picture, (column, row), font::pattern(font, code), paper_index);
            }
        }
        picture
    }

    /// What has been drawn keeps its coordinates.
    fn grow(&mut self) {
        let mut pixels = vec![self.cleared_to; GROWN_SIZE * GROWN_SIZE];
        for (new, old) in pixels.chunks_mut(GROWN_SIZE).zip(self.pixels.chunks(WIDTH)) {
            new[..WIDTH].copy_from_slice(old);
        }
        (self.pixels, self.resolution) = (pixels, Resolution::Grown);
    }
}

/// Draws a character in the middle of its cell, as large as fits. The ink follows the paper in the palette.
fn draw_character(picture: &mut Picture, (column, row): Pair, pattern: Pattern, paper: u8) {
    let (width, height) = (picture.width / WINDOW.0, picture.height() / WINDOW.1);
    let scale = width / CELL_WIDTH;
    let (left, top) = ((width - scale * CELL_WIDTH) / 2, (height - scale * CELL_HEIGHT) / 2);
    let is_lit = |x: usize, y: usize| {
        let (x, y) = (x.wrapping_sub(left) / scale, y.wrapping_sub(top) / scale);
        x < CELL_WIDTH && y < CELL_HEIGHT && pattern[x] >> y & 1 == 1
    };
    for y in top - scale..top + (CELL_HEIGHT + 1) * scale {
        let line = &mut picture.dots[(row * height + y) * picture.width + column * width..][..width];
        line.iter_mut().enumerate().for_each(|(x, dot)| *dot = paper + u8::from(is_lit(x, y)));
    }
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
            let is_low = graphics == GraphicsScreen::FourColours;
            // A background of 4 to 7 names a colour of the second set.
            if is_low && display.background >= 4 {
                display.colour_set = 1;
            }
            if graphics != GraphicsScreen::Lcd && graphics != self.screens.graphics_screen {
                display.resolution = if is_low { Resolution::Low } else { Resolution::High };
                display.clear_pixels();
            }
            (self.screens.packet_mode, self.io.uses_screen) = (None, true);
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

    /// The display, while it shows text.
    pub(super) fn text_display(&self) -> Option<&Display> {
        if self.screens.shown().0 == TextScreen::Lcd { None } else { self.screens.display.as_ref() }
    }

    /// The controller is a unit of its own, so a warm start leaves its screen alone.
    pub(super) fn reset_display(&mut self) {
        self.set_colours(Some(1), Some(0));
    }
}
