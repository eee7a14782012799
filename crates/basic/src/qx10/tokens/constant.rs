//! Numbers in a stored line: a byte that says what follows, and then the value, low byte first.

use numbers::basic80::Number;
use numbers::{Arithmetic, Kind, Parsed, Real};

use super::{LAST_LINE, is_blank};

const OCTAL: u8 = 0x0B;
const HEX: u8 = 0x0C;
const LINE: u8 = 0x0E;
const BYTE: u8 = 0x0F;
/// 0 to 9 are these bytes alone.
const ZERO: u8 = 0x11;
const NINE: u8 = 0x1A;
const INTEGER: u8 = 0x1C;
const SINGLE: u8 = 0x1D;
const DOUBLE: u8 = 0x1F;

/// The length of the constant that begins with `first`, if one does.
pub fn length(first: u8) -> Option<usize> {
    Some(match first {
        ZERO..=NINE => 1,
        BYTE => 2,
        OCTAL | HEX | LINE | INTEGER => 3,
        SINGLE => 5,
        DOUBLE => 9,
        _ => return None,
    })
}

/// Appends the constant that was typed as `typed`.
pub fn push(stored: &mut Vec<u8>, number: Number, typed: &[u8]) {
    let mut value = [0; 8];
    number.store(&mut value);
    let first = match (number.kind(), typed, value) {
        (_, [b'&', b'H' | b'h', ..], _) => HEX,
        (_, [b'&', ..], _) => OCTAL,
        (Kind::Integer, _, [digit @ ..10, 0, ..]) => ZERO + digit,
        (Kind::Integer, _, [_, 0, ..]) => BYTE,
        (Kind::Integer, ..) => INTEGER,
        (Kind::Single, ..) => SINGLE,
        (Kind::Double, ..) => DOUBLE,
    };
    stored.push(first);
    stored.extend(&value[..length(first).map_or(0, |length| length - 1)]);
}

/// The constant that `stored` begins with, in binary or, after a name, in digits.
pub fn constant(stored: &[u8]) -> Parsed<Number> {
    let first = stored.first().copied().unwrap_or_default();
    let Some(length) = length(first) else { return Number::parse(stored, Kind::Integer) };
    let value: [u8; 8] = std::array::from_fn(|index| stored.get(index + 1).copied().unwrap_or(0));
    let number = match first {
        ZERO..=NINE => Number::from_integer((first - ZERO).into()),
        BYTE => Number::from_integer(value[0].into()),
        LINE => Number::from_real(Real::from_integer(u16::from_le_bytes([value[0], value[1]]).into())),
        SINGLE => Number::load(Kind::Single, &value),
        DOUBLE => Number::load(Kind::Double, &value),
        _ => Number::load(Kind::Integer, &value),
    };
    Parsed { value: Ok(number), length }
}

/// A binary constant as `LIST` shows it.
pub fn spell(stored: &[u8]) -> Vec<u8> {
    let word = |low: u8, high: u8| u16::from_le_bytes([low, high]);
    let number = match (stored, constant(stored).value) {
        (&[OCTAL, low, high], _) => return format!("&O{:o}", word(low, high)).into(),
        (&[HEX, low, high], _) => return format!("&H{:X}", word(low, high)).into(),
        (&[LINE, low, high], _) => return word(low, high).to_string().into(),
        (_, Ok(number)) => number,
        (_, Err(_)) => return Vec::new(),
    };
    let mut text = Vec::new();
    number.format(&mut text);
    match number.kind() {
        Kind::Single if !text.contains(&b'.') && !text.contains(&b'E') => text.push(b'!'),
        Kind::Double if !text.contains(&b'D') => text.push(b'#'),
        _ => {}
    }
    text
}

pub fn encode_line_number(number: u16) -> Vec<u8> {
    [&[LINE][..], &number.to_le_bytes()].concat()
}

/// The line number in binary that `stored` begins with.
pub fn line_reference(stored: &[u8]) -> Option<u16> {
    if let [LINE, low, high, ..] = *stored { Some(u16::from_le_bytes([low, high])) } else { None }
}

/// The line number that `text` begins with, and its length. No digits mean 0.
/// Recorded: a digit that would make it too high is left to what follows.
pub fn line_number(text: &[u8]) -> (u16, usize) {
    if let Some(number) = line_reference(text) {
        return (number, 3);
    }
    let (mut number, mut length) = (0, 0);
    for (index, byte) in text.iter().enumerate().filter(|(_, byte)| !is_blank(byte)) {
        if !byte.is_ascii_digit() || number > LAST_LINE / 10 {
            break;
        }
        (number, length) = (number * 10 + u16::from(byte - b'0'), index + 1);
    }
    (number, length)
}
