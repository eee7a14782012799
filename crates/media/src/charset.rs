//! The machines' character codes and their Unicode equivalents.

use std::fmt;
use std::str::FromStr;

/// A code with no Unicode equivalent is written as the private-use character this far above it.
const PRIVATE_USE: u32 = 0xE000;

/// The twelve codes whose shape depends on the country.
const NATIONAL_CODES: [u8; 12] = *b"#$@[\\]^`{|}~";

/// The HX-20's codes 128 to 159.
#[rustfmt::skip]
const HX20_GRAPHICS: [char; 32] = [
    '┼', '┴', '┬', '┤', '├', '─', '│', '┌', '┐', '└', '┘', '▒', '█', '▄', '▌', '●',
    '○', '♠', '♥', '♦', '♣', '♪', '☎', '✈', '🚗', '🍷', '🏃', '↑', '↓', '×', '÷', '±',
];

/// Code page 437 from 128 up. The last code is blank.
#[rustfmt::skip]
const CP437_HIGH: [char; 127] = [
    'Ç', 'ü', 'é', 'â', 'ä', 'à', 'å', 'ç', 'ê', 'ë', 'è', 'ï', 'î', 'ì', 'Ä', 'Å',
    'É', 'æ', 'Æ', 'ô', 'ö', 'ò', 'û', 'ù', 'ÿ', 'Ö', 'Ü', '¢', '£', '¥', '₧', 'ƒ',
    'á', 'í', 'ó', 'ú', 'ñ', 'Ñ', 'ª', 'º', '¿', '⌐', '¬', '½', '¼', '¡', '«', '»',
    '░', '▒', '▓', '│', '┤', '╡', '╢', '╖', '╕', '╣', '║', '╗', '╝', '╜', '╛', '┐',
    '└', '┴', '┬', '├', '─', '┼', '╞', '╟', '╚', '╔', '╩', '╦', '╠', '═', '╬', '╧',
    '╨', '╤', '╥', '╙', '╘', '╒', '╓', '╫', '╪', '┘', '┌', '█', '▄', '▌', '▐', '▀',
    'α', 'ß', 'Γ', 'π', 'Σ', 'σ', 'µ', 'τ', 'Φ', 'Θ', 'Ω', 'δ', '∞', 'φ', 'ε', '∩',
    '≡', '±', '≥', '≤', '⌠', '⌡', '÷', '≈', '°', '∙', '·', '√', 'ⁿ', '²', '■',
];

/// What code page 437 shows for the codes below 32.
#[rustfmt::skip]
const CP437_LOW: [char; 32] = [
    ' ', '☺', '☻', '♥', '♦', '♣', '♠', '•', '◘', '○', '◙', '♂', '♀', '♪', '♫', '☼',
    '►', '◄', '↕', '‼', '¶', '§', '▬', '↨', '↑', '↓', '→', '←', '∟', '↔', '▲', '▼',
];

/// One of Epson's national character sets, numbered as on the HX-20's DIP switches.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Hash)]
#[allow(missing_docs)]
pub enum Country {
    Spain = 0,
    Italy = 1,
    Sweden = 2,
    Denmark = 3,
    England = 4,
    Germany = 5,
    France = 6,
    #[default]
    Usa = 7,
}

impl Country {
    /// All eight, by number.
    pub const ALL: [Self; 8] = [
        Self::Spain,
        Self::Italy,
        Self::Sweden,
        Self::Denmark,
        Self::England,
        Self::Germany,
        Self::France,
        Self::Usa,
    ];

    /// The country that the low three bits of `number` select.
    pub fn from_number(number: u8) -> Self {
        Self::ALL[usize::from(number & 7)]
    }

    /// Its number on the HX-20.
    pub fn number(self) -> u8 {
        self as u8
    }

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["spain", "italy", "sweden", "denmark", "england", "germany", "france", "usa"][self as usize]
    }

    /// Each national code with its shape in this country.
    fn shapes(self) -> impl Iterator<Item = (u8, char)> {
        let shapes = match self {
            Self::Spain => "₧$@¡Ñ¿^`¨ñ}~",
            Self::Italy => "#$@°\\é^ùàòèì",
            Self::Sweden => "#¤ÉÄÖÅÜéäöåü",
            Self::Denmark => "#$@ÆØÅ^`æøå~",
            Self::England => "£$@[\\]^`{|}~",
            Self::Germany => "#$§ÄÖÜ^`äöüß",
            Self::France => "#$à°ç§^`éùè¨",
            Self::Usa => "#$@[\\]^`{|}~",
        };
        NATIONAL_CODES.into_iter().zip(shapes.chars())
    }
}

impl fmt::Display for Country {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// A name that is none of the eight countries'.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("the countries are {}", Country::ALL.map(Country::name).join(", "))]
pub struct UnknownCountry;

impl FromStr for Country {
    type Err = UnknownCountry;

    fn from_str(name: &str) -> Result<Self, UnknownCountry> {
        Self::ALL.into_iter().find(|country| country.name().eq_ignore_ascii_case(name)).ok_or(UnknownCountry)
    }
}

/// What a machine's codes look like.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Charset {
    /// The HX-20: ASCII with national shapes, and graphic characters from 128 to 159.
    Hx20(Country),
    /// The QX-10: ASCII with national shapes. Those from 128 up are not known.
    Qx10(Country),
    /// The PT68K: code page 437.
    Cp437,
}

impl Charset {
    /// The character for `code`, or `None` for a control code.
    ///
    /// A blank, user-defined or unknown shape is U+E000 plus the code, so that nothing is lost.
    pub fn decode(self, code: u8) -> Option<char> {
        (code >= b' ').then(|| self.decode_losslessly(code))
    }

    /// As [`Self::decode`], with control codes in the private-use area too.
    pub fn decode_losslessly(self, code: u8) -> char {
        self.shape(code).unwrap_or(private_use(code))
    }

    /// What a screen cell that holds `code` shows: a space where Unicode has no such shape.
    pub fn glyph(self, code: u8) -> char {
        self.shape(code).unwrap_or(match (self, CP437_LOW.get(usize::from(code))) {
            (Self::Cp437, Some(&glyph)) => glyph,
            _ => ' ',
        })
    }

    /// The code for a character. ASCII, control characters included, is always itself whatever the country
    /// makes of its shape, since `PRINT#1` has to mean the same everywhere.
    pub fn encode(self, character: char) -> Option<u8> {
        if character.is_ascii() {
            return Some(character as u8);
        }
        let private = u32::from(character).checked_sub(PRIVATE_USE).and_then(|code| u8::try_from(code).ok());
        private.or_else(|| {
            (1..=u8::MAX).find(|&code| match self {
                Self::Cp437 => self.glyph(code) == character,
                _ => self.shape(code) == Some(character),
            })
        })
    }

    /// The text of some codes, losslessly.
    pub fn text(self, codes: &[u8]) -> String {
        codes.iter().map(|&code| self.decode_losslessly(code)).collect()
    }

    /// Its country, if it has national shapes.
    pub fn country(self) -> Option<Country> {
        match self {
            Self::Hx20(country) | Self::Qx10(country) => Some(country),
            Self::Cp437 => None,
        }
    }

    /// The same machine's set for another country.
    pub fn in_country(self, country: Country) -> Self {
        match self {
            Self::Hx20(_) => Self::Hx20(country),
            Self::Qx10(_) => Self::Qx10(country),
            Self::Cp437 => Self::Cp437,
        }
    }

    fn shape(self, code: u8) -> Option<char> {
        match (self, code) {
            (Self::Hx20(country) | Self::Qx10(country), _) if NATIONAL_CODES.contains(&code) => {
                country.shapes().find(|&(national, _)| national == code).map(|(_, shape)| shape)
            }
            (_, b' '..=b'~') => Some(char::from(code)),
            (Self::Hx20(_), 128..=159) => Some(HX20_GRAPHICS[usize::from(code - 128)]),
            (Self::Cp437, 127) => Some('⌂'),
            (Self::Cp437, 128..=254) => Some(CP437_HIGH[usize::from(code - 128)]),
            _ => None,
        }
    }
}

/// The character that stands for `code` whatever its shape.
pub(crate) fn private_use(code: u8) -> char {
    char::from_u32(PRIVATE_USE + u32::from(code)).unwrap_or_default()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_code_of_every_set_comes_back() {
        let national =
            Country::ALL.into_iter().flat_map(|country| [Charset::Hx20(country), Charset::Qx10(country)]);
        for charset in national.chain([Charset::Cp437]) {
            for code in 0..=u8::MAX {
                assert_eq!(charset.encode(charset.decode_losslessly(code)), Some(code), "{charset:?} {code}");
            }
        }
    }

    #[test]
    fn countries_change_shapes_and_not_codes() {
        assert_eq!(Charset::Hx20(Country::Germany).text(b"[\\]{|}~@"), "ÄÖÜäöüß§");
        assert_eq!(Charset::Qx10(Country::England).encode('£'), Some(b'#'));
        assert_eq!(Charset::Qx10(Country::England).encode('#'), Some(b'#'));
        assert_eq!(Charset::Hx20(Country::Usa).encode('Ä'), None);
        assert!(Country::ALL.iter().all(|country| country.shapes().count() == NATIONAL_CODES.len()));
    }

    #[test]
    fn blank_and_control_codes_have_no_glyph_on_the_hx20() {
        let charset = Charset::Hx20(Country::Usa);
        assert_eq!([145, 224, 7].map(|code| charset.decode(code)), [Some('♠'), Some('\u{E0E0}'), None]);
        assert_eq!([145, 224, 7].map(|code| charset.glyph(code)), ['♠', ' ', ' ']);
        assert_eq!(Charset::Cp437.glyph(3), '♥');
    }
}
