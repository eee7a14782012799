//! Text to number on the HX-20. The result is often not the nearest number.

use super::{Hx20, Number};
use crate::microsoft::float::Float;
use crate::microsoft::text::{self, Mantissa};
use crate::scanner::Scanner;
use crate::{Arithmetic, Fault, Kind, Parsed};

/// The part of a double's mantissa that a single has too.
const SINGLE_PART: u64 = !0 << 40;

pub fn parse(text: &[u8], start: Kind) -> Parsed<Number> {
    let mut scanner = Scanner::new(text);
    if scanner.take(b"&").is_some() {
        let radix = if scanner.take(b"HO") == Some(b'H') { 16 } else { 8 };
        let value = text::pattern(radix, |radix| scanner.digit(radix));
        return Parsed { value, length: scanner.length() };
    }
    let start = if text.is_empty() { Kind::Integer } else { start };
    text::signed(scanner, |scanner| unsigned(scanner, start))
}

/// Reads the digits, type mark and exponent that follow any sign.
fn unsigned(scanner: &mut Scanner, start: Kind) -> Result<Number, Fault> {
    let mantissa = Mantissa::<Hx20>::read(scanner, start);
    let mark = scanner.take(b"%!#ED");
    let exponent = match mark {
        // Recorded: a third digit makes the exponent 50, so `1E-100` is read as 1E-50.
        Some(b'E' | b'D') => {
            scanner.exponent(|magnitude, digit| if magnitude < 10 { magnitude * 10 + digit } else { 50 })
        }
        _ => 0,
    };
    let power = i32::from((exponent - mantissa.decimals) as i8);
    let value = mantissa.value?;
    let value = match mark {
        Some(b'!' | b'E') if value.kind() == Kind::Double => {
            return scale_on_leftovers(value.widened(Kind::Double), mantissa.last_tenfold, power)
                .map(Number::from);
        }
        Some(b'!' | b'E') => value.convert(Kind::Single)?,
        Some(b'#' | b'D') => value.convert(Kind::Double)?,
        _ => value,
    };
    text::times_power_of_ten(value, power)
}

/// Makes a double single and scales it. Recorded: the original goes on at double width, with the low bytes that
/// its two registers happen to hold, and cuts where it should round. So `VAL("12E-1")` is just under 1.2.
fn scale_on_leftovers(
    double: Float<Hx20>,
    last_tenfold: Float<Hx20>,
    power: i32,
) -> Result<Float<Hx20>, Fault> {
    let extended = |single: Float<Hx20>, low: u64| {
        single.with_mantissa(single.mantissa | low & !SINGLE_PART, Kind::Double)
    };
    let mut value = double.narrowed()?;
    let (mut left_low, mut right_low) = (last_tenfold.mantissa, double.mantissa);
    for _ in 0..power.abs() {
        if value.is_zero() {
            break;
        }
        let left = extended(value, left_low);
        let result = if power > 0 {
            left.shifted(2)?.plus(extended(value, right_low))?.shifted(1)?
        } else {
            let ten = extended(Float::from_integer(10, Kind::Single), right_low);
            let remainder = (u128::from(left.mantissa >> 8) << 56) % u128::from(ten.mantissa >> 8);
            left_low = (remainder as u64) << 9;
            left.over(ten)?
        };
        right_low = result.mantissa;
        value = result.with_mantissa(result.mantissa & SINGLE_PART, Kind::Single);
    }
    Ok(value)
}
