//! Text to number in BASIC-80.

use super::{Basic80, Number};
use crate::microsoft::text::{self, Mantissa};
use crate::scanner::Scanner;
use crate::{Arithmetic, Fault, Kind, Parsed};

/// An exponent beyond this overflows or vanishes whatever digits come before it.
const LARGEST_EXPONENT: i32 = 999;

pub fn parse(text: &[u8], start: Kind) -> Parsed<Number> {
    // Recorded: `VAL("")` is an integer, although any other text without a number gives a double.
    let start = if text.is_empty() { Kind::Integer } else { start };
    let mut scanner = Scanner::new(text);
    (scanner.blanks, scanner.folds_case) = (b" \t\n", true);
    if scanner.take(b"&").is_some() {
        let hexadecimal = scanner.take(b"HO") == Some(b'H');
        if hexadecimal {
            // Otherwise `&HF AND 1` would lose its A.
            scanner.blanks = b"";
        }
        let value = text::pattern(if hexadecimal { 16 } else { 8 }, |radix| scanner.digit(radix));
        return Parsed { value, length: scanner.length() };
    }
    text::signed(scanner, |scanner| unsigned(scanner, start))
}

/// Reads the digits, type mark and exponent that follow any sign.
fn unsigned(scanner: &mut Scanner, start: Kind) -> Result<Number, Fault> {
    let mantissa = Mantissa::<Basic80>::read(scanner, start);
    let mark = if begins_keyword(*scanner) { None } else { scanner.take(b"%!#ED") };
    let exponent = match mark {
        Some(b'E' | b'D') => {
            scanner.exponent(|magnitude, digit| (magnitude * 10 + digit).min(LARGEST_EXPONENT))
        }
        _ => 0,
    };
    let value = mantissa.value?;
    let kind = match mark {
        Some(b'#' | b'D') => Kind::Double,
        Some(b'!') => Kind::Single,
        Some(b'E') => value.kind().max(Kind::Single),
        _ => value.kind(),
    };
    text::times_power_of_ten(value.convert(kind)?, exponent - mantissa.decimals)
}

/// Whether an `E` that comes next begins `ELSE` or `EQV`, and so is no exponent.
fn begins_keyword(mut ahead: Scanner) -> bool {
    ahead.take(b"E").is_some() && ahead.take(b"LQ").is_some()
}
