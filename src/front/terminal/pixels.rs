//! Pixels as half blocks and braille.

use machines::Picture;
use ratatui::buffer::Buffer;
use ratatui::layout::Rect;

use super::colour;

/// The braille pattern of a cell of 2 × 4 pixels, or a space if none is lit.
pub fn braille(is_lit: impl Fn(usize, usize) -> bool) -> char {
    const PLACES: [(usize, usize); 8] = [(0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (1, 2), (0, 3), (1, 3)];
    let bits =
        PLACES.iter().enumerate().fold(0, |bits, (bit, &(x, y))| bits | u32::from(is_lit(x, y)) << bit);
    char::from_u32(0x2800 + bits).filter(|_| bits != 0).unwrap_or(' ')
}

/// Draws a two-colour picture pixel for pixel in the style that `area` has: in half blocks if it is wide enough.
pub fn exactly(picture: &Picture, area: Rect, buffer: &mut Buffer) {
    let is_lit = |x: usize, y: usize| picture.dots.get(y * picture.width + x).is_some_and(|&dot| dot != 0);
    for place in area.intersection(buffer.area).positions() {
        let (x, y) = (usize::from(place.x - area.x), usize::from(place.y - area.y));
        buffer[place].set_char(if usize::from(area.width) >= picture.width {
            [' ', '▀', '▄', '█'][usize::from(is_lit(x, 2 * y)) + 2 * usize::from(is_lit(x, 2 * y + 1))]
        } else {
            braille(|across, down| is_lit(2 * x + across, 4 * y + down))
        });
    }
}

/// The braille and the colour for one cell of a picture that is stretched over `columns` × `rows` cells.
/// A pixel is lit if any that it stands for is, so that thin lines stay whole.
pub fn stretched(
    picture: &Picture,
    (columns, rows): (usize, usize),
    (column, row): (usize, usize),
) -> (char, u8) {
    let span = |index: usize, count: usize, length: usize| {
        let start = index * length / count;
        start..((index + 1) * length / count).max(start + 1)
    };
    let mut colours = [[0; 2]; 4];
    for (down, pair) in colours.iter_mut().enumerate() {
        for (across, colour) in pair.iter_mut().enumerate() {
            let xs = span(2 * column + across, 2 * columns, picture.width);
            let lines = span(4 * row + down, 4 * rows, picture.height());
            let mut dots = lines.flat_map(|y| &picture.dots[y * picture.width..][xs.clone()]);
            *colour = dots.find(|&&dot| dot != 0).copied().unwrap_or(0);
        }
    }
    let lit = || colours.as_flattened().iter().copied().filter(|&colour| colour != 0);
    let commonest = lit().max_by_key(|&colour| lit().filter(|&other| other == colour).count());
    (braille(|x, y| colours[y][x] != 0), commonest.unwrap_or(0))
}

/// Draws a whole picture in braille, in its own colours.
pub fn fitted(picture: &Picture, area: Rect, buffer: &mut Buffer) {
    let colour = |index: u8| picture.palette.get(usize::from(index)).copied().unwrap_or_default();
    for place in area.intersection(buffer.area).positions() {
        let cell = (usize::from(place.x - area.x), usize::from(place.y - area.y));
        let (pattern, ink) = stretched(picture, (area.width.into(), area.height.into()), cell);
        buffer[place].set_char(pattern).set_style(colour::style(colour(ink), colour(0)));
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_dot_shows_in_half_blocks_and_in_braille() {
        let dots = [1, 0, 1, 0, 0, 1, 1, 0, 0, 0, 0, 0, 1, 0, 0, 1];
        let picture = Picture { width: 4, dots: dots.to_vec(), palette: Vec::new() };
        for lines in [&["▀▄█ ", "▄  ▄"][..], &["⡑⢃"]] {
            let expected = Buffer::with_lines(lines.iter().copied());
            let mut buffer = Buffer::empty(expected.area);
            exactly(&picture, expected.area, &mut buffer);
            assert_eq!(buffer, expected);
        }
    }
}
