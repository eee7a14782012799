//! Lines, boxes, circles, painting and blocks of pixels. Each says how many pixels it touched, for the time it takes.

use std::f64::consts::TAU;

use super::screen::{Colour, HEIGHT, Screen, WIDTH};

/// A pixel's place, from the top left corner. It may be off the screen.
pub type Point = (i32, i32);

/// A colour and a pattern of 16 pixels, top bit first, which runs on from one line to the next.
#[derive(Debug, Clone, Copy)]
#[allow(missing_docs)]
pub struct Stroke {
    pub colour: Colour,
    pub pattern: u16,
}

impl Stroke {
    /// Without gaps.
    pub fn solid(colour: Colour) -> Self {
        Self { colour, pattern: u16::MAX }
    }
}

/// An ellipse or a part of one.
#[derive(Debug, Clone, Copy)]
pub struct Arc {
    /// Its middle.
    pub centre: Point,
    /// The longer of its half axes.
    pub radius: u16,
    /// Its height over its width.
    pub ratio: f64,
    /// Radians, anticlockwise from three o'clock. A negative angle is also joined to the centre.
    pub start: f64,
    /// As `start`.
    pub end: f64,
}

/// How a block meets the pixels under it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Blend {
    Replace,
    Invert,
    And,
    Or,
    Xor,
}

/// A block starts with its width and height as two words.
const BLOCK_HEADER: usize = 4;

impl Screen {
    /// Draws a line with both its ends.
    pub fn draw_line(&mut self, from: Point, to: Point, stroke: &mut Stroke) -> u64 {
        let (across, down) = (i64::from(to.0 - from.0), i64::from(to.1 - from.1));
        let steps = across.abs().max(down.abs());
        let part = |whole: i64, step: i64| (2 * whole * step + steps).div_euclid(2 * steps.max(1)) as i32;
        for step in 0..=steps {
            if stroke.pattern & 0x8000 != 0 {
                self.set_dot(from.0 + part(across, step), from.1 + part(down, step), stroke.colour);
            }
            stroke.pattern = stroke.pattern.rotate_left(1);
        }
        steps as u64 + 1
    }

    /// Draws the outline of the box with these opposite corners.
    pub fn draw_box(&mut self, from: Point, to: Point, stroke: &mut Stroke) -> u64 {
        let corners = [from, (to.0, from.1), to, (from.0, to.1), from];
        corners.windows(2).map(|side| self.draw_line(side[0], side[1], stroke)).sum()
    }

    /// Fills the box with these opposite corners.
    pub fn fill_box(&mut self, from: Point, to: Point, colour: Colour) -> u64 {
        let visible = |a: i32, b: i32, size: usize| a.min(b).max(0)..a.max(b).min(size as i32 - 1) + 1;
        let (columns, rows) = (visible(from.0, to.0, WIDTH), visible(from.1, to.1, HEIGHT));
        for y in rows.clone() {
            columns.clone().for_each(|x| self.set_dot(x, y, colour));
        }
        (columns.len() * rows.len()) as u64
    }

    /// Draws an outline without gaps, so that it holds paint.
    pub fn draw_arc(&mut self, arc: Arc, colour: Colour) -> u64 {
        let radius = f64::from(arc.radius);
        let (wide, high) = if arc.ratio > 1.0 { (1.0 / arc.ratio, 1.0) } else { (1.0, arc.ratio) };
        let place = |x: f64, y: f64| {
            (arc.centre.0 + (x * wide).round() as i32, arc.centre.1 - (y * high).round() as i32)
        };
        let (start, end) = (arc.start.abs(), arc.end.abs());
        let sweep = if end > start { end - start } else { end - start + TAU };
        let mut touched = 0;
        for (x, y) in circle(radius) {
            if sweep >= TAU || (y.atan2(x) - start).rem_euclid(TAU) <= sweep {
                let (x, y) = place(x, y);
                self.set_dot(x, y, colour);
                touched += 1;
            }
        }
        for angle in [arc.start, arc.end].into_iter().filter(|&angle| angle < 0.0) {
            let rim = place(radius * angle.cos(), radius * -angle.sin());
            touched += self.draw_line(arc.centre, rim, &mut Stroke::solid(colour));
        }
        touched
    }

    /// Colours all that can be reached from `start` without crossing `border` or stepping diagonally.
    pub fn paint(&mut self, start: Point, colour: Colour, border: Colour) -> u64 {
        let border = self.displayed_colour(border);
        let mut reached = vec![false; WIDTH * HEIGHT];
        let mut seeds = vec![start];
        let mut touched = 0;
        while let Some((x, y)) = seeds.pop() {
            if self.dot(x, y).is_some_and(|pixel| pixel != border)
                && !std::mem::replace(&mut reached[y as usize * WIDTH + x as usize], true)
            {
                self.set_dot(x, y, colour);
                touched += 1;
                seeds.extend([(x, y - 1), (x, y + 1), (x - 1, y), (x + 1, y)]);
            }
        }
        touched
    }

    /// The box with these opposite corners as a block: its size, then for each line its blue, red and green
    /// pixels, eight to a byte. `None` if a corner is off the screen.
    pub fn copy_block(&mut self, from: Point, to: Point) -> Option<Vec<u8>> {
        self.dot(from.0, from.1).and(self.dot(to.0, to.1))?;
        let (left, top) = (from.0.min(to.0), from.1.min(to.1));
        let size = [from.0.abs_diff(to.0) as u16 + 1, from.1.abs_diff(to.1) as u16 + 1];
        let mut block = size.map(u16::to_le_bytes).concat();
        block.resize(block_length(size), 0);
        for BlockPixel { x, y, at, mask } in block_pixels(size) {
            let colour = self.dot(left + x, top + y)?;
            (0..3).filter(|plane| colour >> plane & 1 != 0).for_each(|plane| block[at[plane]] |= mask);
        }
        Some(block)
    }

    /// Puts a block down by its top left corner. `None` if the bytes are not a whole block.
    pub fn paste_block(&mut self, corner: Point, block: &[u8], blend: Blend) -> Option<u64> {
        let header: &[u8; BLOCK_HEADER] = block.first_chunk()?;
        let size = [0, 2].map(|at| u16::from_le_bytes([header[at], header[at + 1]]));
        if usize::from(size[0]) > WIDTH || block.len() < block_length(size) {
            return None;
        }
        for BlockPixel { x, y, at, mask } in block_pixels(size) {
            let (x, y) = (corner.0 + x, corner.1 + y);
            let new: Colour = (0..3).map(|plane| u8::from(block[at[plane]] & mask != 0) << plane).sum();
            let old = self.dot(x, y).unwrap_or(0);
            let colour = match blend {
                Blend::Replace => new,
                Blend::Invert => new ^ 7,
                Blend::And => old & new,
                Blend::Or => old | new,
                Blend::Xor => old ^ new,
            };
            if colour != old {
                self.set_dot(x, y, colour);
            }
        }
        Some(u64::from(size[0]) * u64::from(size[1]))
    }
}

/// The pixels of a circle about the origin, each touching the next.
fn circle(radius: f64) -> impl Iterator<Item = (f64, f64)> {
    let eighth = (0..).map(f64::from).map(move |x| (x, (radius * radius - x * x).sqrt().round()));
    eighth
        .take_while(|(x, y)| x <= y)
        .flat_map(|(x, y)| [(x, y), (y, x), (-x, y), (-y, x), (x, -y), (y, -x), (-x, -y), (-y, -x)])
}

fn block_length([width, height]: [u16; 2]) -> usize {
    BLOCK_HEADER + usize::from(width).div_ceil(8) * 3 * usize::from(height)
}

/// Where a block keeps one pixel.
struct BlockPixel {
    x: i32,
    y: i32,
    /// Its byte in each of the three planes.
    at: [usize; 3],
    /// Its bit in those bytes.
    mask: u8,
}

fn block_pixels([width, height]: [u16; 2]) -> impl Iterator<Item = BlockPixel> {
    let pitch = usize::from(width).div_ceil(8);
    (0..height).flat_map(move |y| {
        (0..width).map(move |x| {
            let at = [0, 1, 2]
                .map(|plane| BLOCK_HEADER + (usize::from(y) * 3 + plane) * pitch + usize::from(x / 8));
            BlockPixel { x: x.into(), y: y.into(), at, mask: 0x80 >> (x % 8) }
        })
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn corner(screen: &Screen, width: usize, height: usize) -> Vec<String> {
        let picture = screen.picture();
        let text = |line: &[u8]| {
            line[..width].iter().map(|&pixel| char::from(b".1234567"[pixel as usize])).collect()
        };
        picture.dots.chunks(WIDTH).take(height).map(text).collect()
    }

    #[test]
    fn a_line_is_the_same_from_either_end() {
        let mut screen = Screen::new(false);
        screen.draw_line((0, 0), (6, 3), &mut Stroke::solid(1));
        assert_eq!(corner(&screen, 7, 4), ["1......", ".11....", "...11..", ".....11"]);
        screen.draw_line((6, 3), (0, 0), &mut Stroke::solid(0));
        assert!(screen.graphics().is_none());
    }

    #[test]
    fn a_pattern_starts_with_its_top_bit() {
        let mut screen = Screen::new(false);
        screen.draw_line((0, 0), (19, 0), &mut Stroke { colour: 2, pattern: 0xC801 });
        assert_eq!(corner(&screen, 20, 1), ["22..2..........222.."]);
    }

    #[test]
    fn ellipses_and_sectors_hold_paint() {
        for radius in (8..150).step_by(13) {
            for (ratio, start, end) in [(1.0, 0.0, TAU), (0.4, 0.0, TAU), (2.5, 0.0, TAU), (1.0, -0.3, -2.9)]
            {
                let mut screen = Screen::new(false);
                screen.draw_arc(Arc { centre: (300, 200), radius, ratio, start, end }, 7);
                let painted = screen.paint((300, 198), 1, 7);
                assert!((1..4 * u64::from(radius).pow(2)).contains(&painted), "{radius} {ratio} {start}");
            }
        }
    }

    #[test]
    fn paint_crosses_its_own_colour_but_not_the_border() {
        let mut screen = Screen::new(false);
        screen.draw_box((0, 0), (6, 2), &mut Stroke::solid(7));
        screen.set_dot(3, 1, 2);
        assert_eq!(screen.paint((1, 1), 2, 7), 5);
        assert_eq!(corner(&screen, 8, 2), ["7777777.", "7222227."]);
    }

    #[test]
    fn a_block_put_twice_with_xor_leaves_no_trace() {
        let mut screen = Screen::new(false);
        (0..10).for_each(|x| screen.set_dot(x, 0, x as u8 % 8));
        screen.fill_box((0, 1), (11, 1), 1);
        let block = screen.copy_block((9, 0), (0, 0)).unwrap();
        screen.paste_block((1, 1), &block, Blend::Xor);
        assert_eq!(corner(&screen, 12, 2)[1], "11.3254761.1");
        screen.paste_block((1, 1), &block, Blend::Xor);
        assert_eq!(corner(&screen, 12, 2)[1], "111111111111");
        assert_eq!(screen.paste_block((0, 0), &block[..9], Blend::Or), None);
    }
}
