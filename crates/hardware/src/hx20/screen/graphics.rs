//! Pixels and lines.

use super::{GraphicsScreen, LCD_HEIGHT, LCD_WIDTH};
use crate::Cycles;
use crate::hx20::Board;

const CYCLES_PER_LINE_PIXEL: Cycles = 540;

/// A pixel's x and y, which may lie off the screen.
pub type Point = (i16, i16);

/// The point as indexes, if it lies on a screen of that size.
pub(super) fn inside((x, y): Point, width: usize, height: usize) -> Option<(usize, usize)> {
    let (x, y) = (usize::try_from(x).ok()?, usize::try_from(y).ok()?);
    (x < width && y < height).then_some((x, y))
}

/// Both ends are included, and a line drawn backwards can differ, as on the original.
/// There too, a span of over 32767 is taken the other way round.
fn pixels_between(from: Point, to: Point) -> impl ExactSizeIterator<Item = Point> {
    let (across, down) = (i32::from(to.0.wrapping_sub(from.0)), i32::from(to.1.wrapping_sub(from.1)));
    let steep = down.abs() > across.abs();
    let (long, short) = if steep { (down.abs(), across.abs()) } else { (across.abs(), down.abs()) };
    let (mut error, mut sideways) = (long / 2, 0);
    (0..long + 1).map(move |along| {
        let (x, y) = if steep { (sideways, along) } else { (along, sideways) };
        error += short;
        if error >= long {
            (error, sideways) = (error - long, sideways + 1);
        }
        ((i32::from(from.0) + x * across.signum()) as i16, (i32::from(from.1) + y * down.signum()) as i16)
    })
}

/// These work on the screen that `SCREEN` has chosen for graphics. On the LCD colour 0 clears and any other sets.
impl Board {
    /// The colour of a `PSET` or, with `lit` false, a `PRESET` that names none.
    pub fn default_colour(&self, lit: bool) -> u8 {
        self.graphics_display().map_or(lit.into(), |display| display.default_colour(lit))
    }

    /// Colours a pixel, if it lies on the screen. No time is charged.
    pub fn plot(&mut self, point: Point, colour: u8) {
        self.io.uses_screen = true;
        match (self.screens.graphics_screen, &mut self.screens.display) {
            (GraphicsScreen::Lcd, _) | (_, None) => {
                if let Some((x, y)) = inside(point, LCD_WIDTH, LCD_HEIGHT) {
                    self.screens.lcd.set_pixel(x, y, colour != 0);
                }
            }
            (_, Some(display)) => display.plot(point, colour),
        }
    }

    /// Draws a line, and charges the time of its pixels.
    pub fn line(&mut self, from: Point, to: Point, colour: u8) {
        let pixels = pixels_between(from, to);
        self.io.cycles += pixels.len() as Cycles * CYCLES_PER_LINE_PIXEL;
        pixels.for_each(|point| self.plot(point, colour));
    }

    /// The colour of a pixel, text included; `None` off the screen. No time is charged.
    pub fn point(&self, point: Point) -> Option<u8> {
        match self.graphics_display() {
            Some(display) => display.point(point),
            None => inside(point, LCD_WIDTH, LCD_HEIGHT).map(|(x, y)| self.screens.lcd.pixel(x, y).into()),
        }
    }

    /// `GCLS`, with its time. Text on the LCD returns at the next refresh.
    pub fn clear_graphics(&mut self) {
        match (self.screens.graphics_screen, &mut self.screens.display) {
            (GraphicsScreen::Lcd, _) | (_, None) => self.wipe_lcd(),
            (_, Some(display)) => display.clear_pixels(),
        }
    }
}
