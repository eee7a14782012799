//! The LCD's characters, drawn for this project in `font.txt`.

use std::sync::LazyLock;

use media::{CodeTable, Country, Region};

/// Pixels across a cell.
pub const CELL_WIDTH: usize = 6;
/// Pixels down a cell.
pub const CELL_HEIGHT: usize = 8;

/// A cell's columns from the left, with bit 0 on top.
pub type Pattern = [u8; CELL_WIDTH];

/// Bands of characters: a line that names them, and their pixels below. Codes 32 to 159 come first, in order,
/// and then the letters that only some countries have, and the katakana.
const DRAWINGS: &str = include_str!("font.txt");
const FIRST_DRAWN: usize = 32;
const DRAWN_IN_ORDER: usize = 128;

/// The fonts are numbered as the DIP switches number the countries, and the HC-20's comes after those.
pub const JAPAN: u8 = 8;

static PATTERNS: LazyLock<[[Pattern; 256]; JAPAN as usize + 1]> = LazyLock::new(|| {
    let drawings = drawings();
    let (in_order, national) = drawings.split_at(DRAWN_IN_ORDER);
    std::array::from_fn(|number| {
        std::array::from_fn(|code| {
            let glyph = code_table(number as u8).decode(code as u8).filter(|_| !(127..160).contains(&code));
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

/// The characters of a font.
pub fn code_table(font: u8) -> CodeTable {
    CodeTable::hx20(if font == JAPAN { Region::Japan } else { Country::from_number(font).into() })
}

/// The pixels of a code in a font. User characters are blank.
#[inline]
pub fn pattern(font: u8, code: u8) -> Pattern {
    PATTERNS[usize::from(font.min(JAPAN))][usize::from(code)]
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_katakana_and_the_yen_sign_have_a_shape_of_their_own() {
        let codes = (0xA1..=0xDF).chain([b'\\']);
        let shapes: std::collections::HashSet<_> = codes.clone().map(|code| pattern(JAPAN, code)).collect();
        assert_eq!(shapes.len(), 64);
        assert!(codes.into_iter().all(|code| pattern(JAPAN, code) != pattern(Country::Usa.number(), code)));
    }
}
