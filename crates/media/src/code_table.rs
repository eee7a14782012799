//! The character sets of [`Charset`], and that of the Japanese HC-20.
//!
//! The HC-20's set is inferred: JIS X 0201 over the HX-20's own graphic characters.

use std::fmt;
use std::ops::RangeInclusive;

use crate::charset::{Charset, Country, private_use};

/// The codes of JIS X 0201's katakana, which Unicode has in the same order as half-width forms.
pub(crate) const KATAKANA: RangeInclusive<u8> = 0xA1..=0xDF;
const FIRST_HALF_WIDTH: u32 = '｡' as u32;
/// The code that is a backslash elsewhere.
const YEN: u8 = 0x5C;

/// A national character set: one that the DIP switches choose, or Japan's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Region {
    /// One of Epson's eight.
    Country(Country),
    /// The HC-20's, with katakana and a yen sign. The other machines do not have it.
    Japan,
}

impl Region {
    /// All nine.
    pub const ALL: &'static [Self] = &[
        Self::Country(Country::Spain),
        Self::Country(Country::Italy),
        Self::Country(Country::Sweden),
        Self::Country(Country::Denmark),
        Self::Country(Country::England),
        Self::Country(Country::Germany),
        Self::Country(Country::France),
        Self::Country(Country::Usa),
        Self::Japan,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Country(country) => country.name(),
            Self::Japan => "japan",
        }
    }

    /// What the DIP switches are set to.
    pub fn country(self) -> Country {
        match self {
            Self::Country(country) => country,
            Self::Japan => Country::Usa,
        }
    }
}

impl Default for Region {
    fn default() -> Self {
        Country::default().into()
    }
}

impl From<Country> for Region {
    fn from(country: Country) -> Self {
        Self::Country(country)
    }
}

impl fmt::Display for Region {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(self.name())
    }
}

/// What a machine's codes look like in any [`Region`]. Its methods are those of [`Charset`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CodeTable {
    charset: Charset,
    is_japanese: bool,
}

impl From<Charset> for CodeTable {
    fn from(charset: Charset) -> Self {
        Self { charset, is_japanese: false }
    }
}

impl CodeTable {
    /// The HC-20's.
    pub const JAPAN: Self = Self { charset: Charset::Hx20(Country::Usa), is_japanese: true };

    /// The HX-20's in a region.
    pub fn hx20(region: Region) -> Self {
        Self::JAPAN.in_region(region)
    }

    /// The nearest of the eight countries' sets.
    pub fn charset(self) -> Charset {
        self.charset
    }

    /// Its region, if it has national shapes.
    pub fn region(self) -> Option<Region> {
        if self.is_japanese { Some(Region::Japan) } else { self.charset.country().map(Region::Country) }
    }

    /// The same machine's table for another region.
    pub fn in_region(self, region: Region) -> Self {
        let is_japanese = region == Region::Japan && matches!(self.charset, Charset::Hx20(_));
        Self { charset: self.charset.in_country(region.country()), is_japanese }
    }

    /// The character for `code`, or `None` for a control code.
    pub fn decode(self, code: u8) -> Option<char> {
        self.japanese_shape(code).or_else(|| self.charset.decode(code))
    }

    /// As [`Self::decode`], with control codes in the private-use area.
    pub fn decode_losslessly(self, code: u8) -> char {
        self.decode(code).unwrap_or_else(|| private_use(code))
    }

    /// What a screen cell that holds `code` shows.
    pub fn glyph(self, code: u8) -> char {
        self.japanese_shape(code).unwrap_or_else(|| self.charset.glyph(code))
    }

    /// The code for a character.
    pub fn encode(self, character: char) -> Option<u8> {
        match character {
            '¥' if self.is_japanese => Some(YEN),
            '‾' if self.is_japanese => Some(b'~'),
            '｡'..='ﾟ' if self.is_japanese => {
                Some(KATAKANA.start() + (u32::from(character) - FIRST_HALF_WIDTH) as u8)
            }
            _ => self.charset.encode(character),
        }
    }

    /// The text of some codes, losslessly.
    pub fn text(self, codes: &[u8]) -> String {
        codes.iter().map(|&code| self.decode_losslessly(code)).collect()
    }

    fn japanese_shape(self, code: u8) -> Option<char> {
        match code {
            _ if !self.is_japanese => None,
            YEN => Some('¥'),
            _ if KATAKANA.contains(&code) => {
                char::from_u32(FIRST_HALF_WIDTH + u32::from(code - KATAKANA.start()))
            }
            _ => None,
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn every_japanese_code_comes_back() {
        let table = CodeTable::JAPAN;
        for code in 0..=u8::MAX {
            assert_eq!(table.encode(table.decode_losslessly(code)), Some(code));
        }
        assert_eq!(table.text(b"\\\xA1\xB1\xDF\x92"), "¥｡ｱﾟ♥");
    }

    #[test]
    fn only_the_hx20_has_katakana() {
        assert_eq!(CodeTable::from(Charset::Qx10(Country::Usa)).in_region(Region::Japan).encode('ｱ'), None);
        assert_eq!(CodeTable::hx20(Region::default()).encode('ｱ'), None);
    }
}
