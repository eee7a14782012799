//! The 80-column typeface and the 16 MultiFont ones. `tools/qx10_fonts.py` makes the bitmaps.

/// Pixels from the top of a character to its bottom.
pub const HEIGHT: usize = 20;

/// The characters that every typeface has, in the order of their bitmaps.
const CHARACTERS: &str = include_str!("fonts/characters.txt");
/// One byte a row.
const NARROW: &[u8] = include_bytes!("fonts/narrow.bin");
/// Typeface after typeface, two bytes a row.
const WIDE: &[u8] = include_bytes!("fonts/wide.bin");
const COUNT: usize = NARROW.len() / HEIGHT;

/// The licence and the credits of the fonts that the typefaces were made from.
pub const FONT_LICENSE: &str = include_str!("fonts/LICENSE.txt");

/// One of the 16 MultiFont typefaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Style(u8);

/// The first of the codes that choose a typeface for the character after them. Epson's own are not known.
const FIRST_LEAD_BYTE: u8 = 0xA0;

impl Style {
    /// The plainest of them.
    pub(super) const OCR_B: Self = Self(15);

    /// The typeface that `OPTION STYLE` calls `number`.
    pub fn numbered(number: u8) -> Option<Self> {
        (1..=16).contains(&number).then(|| Self(number - 1))
    }

    /// The first byte of a two-byte character in this typeface.
    pub fn lead_byte(self) -> u8 {
        FIRST_LEAD_BYTE + self.0
    }

    /// The typeface whose two-byte characters begin with `code`.
    pub fn led_by(code: u8) -> Option<Self> {
        Self::numbered(code.wrapping_sub(FIRST_LEAD_BYTE - 1))
    }
}

/// A character's rows, leftmost pixel in the top bit: 16 pixels wide in a style, and 8 without.
/// One that the typefaces lack is blank.
pub fn bitmap(character: char, style: Option<Style>) -> [u16; HEIGHT] {
    let index = match character {
        ' '..='~' => character as usize - ' ' as usize,
        _ => CHARACTERS.chars().position(|known| known == character).unwrap_or(0),
    };
    std::array::from_fn(|row| match style {
        None => u16::from(NARROW[index * HEIGHT + row]) << 8,
        Some(Style(face)) => {
            let at = ((usize::from(face) * COUNT + index) * HEIGHT + row) * 2;
            u16::from_be_bytes([WIDE[at], WIDE[at + 1]])
        }
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    fn styles() -> Vec<Option<Style>> {
        (0..=16).map(Style::numbered).collect()
    }

    #[test]
    fn every_typeface_has_every_character() {
        assert_eq!(CHARACTERS.chars().count(), COUNT);
        for style in styles() {
            for character in CHARACTERS.chars().skip(1) {
                assert_ne!(bitmap(character, style), [0; HEIGHT], "{character} in {style:?}");
            }
        }
    }

    #[test]
    fn any_two_typefaces_differ_in_many_pixels() {
        let word = |style| "EPSON".chars().flat_map(move |letter| bitmap(letter, style));
        for (index, &one) in styles().iter().enumerate() {
            for &other in &styles()[..index] {
                let differing: u32 = word(one).zip(word(other)).map(|(a, b)| (a ^ b).count_ones()).sum();
                assert!(differing > 80, "{one:?} and {other:?} differ in {differing} pixels");
            }
        }
    }
}
