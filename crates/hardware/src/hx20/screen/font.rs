//! The LCD's characters, drawn for this project in `font.txt`.

use std::sync::LazyLock;

use media::charset::{Charset, Country};

/// Pixels across a cell.
pub const CELL_WIDTH: usize = 6;
/// Pixels down a cell.
pub const CELL_HEIGHT: usize = 8;

/// A cell's columns from the left, with bit 0 on top.
pub type Pattern = [u8; CELL_WIDTH];

/// Bands of characters: a line that names them, and their pixels below. Codes 32 to 159 come first, in order,
/// and then the letters that only some countries have.
const DRAWINGS: &str = include_str!("font.txt");
const FIRST_DRAWN: usize = 32;
const DRAWN_IN_ORDER: usize = 128;

static PATTERNS: LazyLock<[[Pattern; 256]; 8]> = LazyLock::new(|| {
    let drawings = drawings();
    let (in_order, national) = drawings.split_at(DRAWN_IN_ORDER);
    std::array::from_fn(|number| {
        std::array::from_fn(|code| {
            let glyph = charset(number as u8).decode(code as u8).filter(|_| code < 127);
            let drawing = national.iter().find(|&&(name, _)| Some(name) == glyph);
            drawing
                .or(in_order.get(code.wrapping_sub(FIRST_DRAWN)))
                .map_or(Pattern::default(), |drawing| drawing.1)
        })
    })
});

/// Each character of `font.txt` with its pattern, in the order of the file.
fn drawings() -> Vec<(char, Pattern)> {
    let lines: Vec<&str> = DRAWINGS.lines().filter(|line| !line.is_empty()).collect();
    let bands = lines.chunks(1 + CELL_HEIGHT).filter_map(<[&str]>::split_first);
    let column = |rows: &[&str], x: usize| {
        rows.iter().rfold(0, |pixels, row| pixels << 1 | u8::from(row.as_bytes()[x] == b'#'))
    };
    bands
        .flat_map(|(names, rows)| {
            let names = names.chars().enumerate().step_by(CELL_WIDTH + 1);
            names.map(move |(left, name)| (name, std::array::from_fn(|x| column(rows, left + x))))
        })
        .collect()
}

/// The characters of the country in the low three bits of `switches`.
pub fn charset(switches: u8) -> Charset {
    Charset::Hx20(Country::from_number(switches & 7))
}

/// The pixels of a code, for the country in the low three bits of `switches`. User characters are blank.
#[inline]
pub fn pattern(switches: u8, code: u8) -> Pattern {
    PATTERNS[usize::from(switches & 7)][usize::from(code)]
}
