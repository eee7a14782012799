//! What the two flavours share of the conversions between numbers and decimal text.

use super::Flavour;
use super::float::Float;
use super::number::{Number, Value};
use crate::scanner::{Scanner, push_digits, push_exponent};
use crate::{Arithmetic, Fault, Kind, Parsed};

/// A million. A single that has reached it becomes double before it takes another digit.
const FULL_SINGLE: u32 = 0x9474_2400;

/// The digits of a number, before any exponent is applied.
pub struct Mantissa<F> {
    /// All the digits as a whole number.
    pub value: Result<Number<F>, Fault>,
    /// How many of them stood after the point.
    pub decimals: i32,
    /// The last product by ten that was not zero.
    pub last_tenfold: Float<F>,
}

impl<F: Flavour> Mantissa<F> {
    /// Reads digits and a point. The value starts as a zero of type `start` and widens as it must.
    pub fn read(scanner: &mut Scanner, start: Kind) -> Self {
        let value = Number::from_integer(0).convert(start);
        let mut mantissa = Self { value, decimals: 0, last_tenfold: Float::zero(Kind::Double) };
        while let Some(digit) = scanner.digit(10) {
            mantissa.value = mantissa.with_digit(digit);
        }
        if scanner.take(b".").is_some() {
            mantissa.value = mantissa.value.map(|value| value.widened(Kind::Single).into());
            while let Some(digit) = scanner.digit(10) {
                mantissa.value = mantissa.with_digit(digit);
                mantissa.decimals += 1;
            }
        }
        mantissa
    }

    /// The value with one more digit, widened if it would not fit.
    fn with_digit(&mut self, digit: u8) -> Result<Number<F>, Fault> {
        let value = self.value?;
        if let Value::Integer(whole) = value.0
            && let Ok(longer) = i16::try_from(i32::from(whole) * 10 + i32::from(digit))
        {
            return Ok(Number::from_integer(longer));
        }
        let value = value.widened(Kind::Single);
        let value = if value.compare(Float::single(FULL_SINGLE)).is_ge() { value.widened() } else { value };
        self.last_tenfold = value.tenfold()?;
        self.last_tenfold.plus(Float::from_integer(digit.into(), value.kind)).map(Number::from)
    }
}

/// Reads a sign and a number whose magnitude `unsigned` reads.
pub fn signed<F: Flavour>(
    mut scanner: Scanner,
    unsigned: impl FnOnce(&mut Scanner) -> Result<Number<F>, Fault>,
) -> Parsed<Number<F>> {
    let negative = scanner.minus();
    let value =
        unsigned(&mut scanner).map(|magnitude| if negative { magnitude.negated() } else { magnitude });
    Parsed { value: value.map_err(|_| Fault::Overflow { negative }), length: scanner.length() }
}

/// Multiplies by a power of ten, one rounded step at a time.
pub fn times_power_of_ten<F: Flavour>(value: Number<F>, power: i32) -> Result<Number<F>, Fault> {
    let step = |value: Float<F>, _| if power > 0 { value.tenfold() } else { Ok(F::tenth(value)) };
    match power {
        0 => Ok(value),
        _ => (0..power.abs()).try_fold(value.widened(Kind::Single), step).map(Number::from),
    }
}

/// Reads the digits of an `&` form as a 16-bit pattern. `digit` takes one of the radix it is given.
pub fn pattern<F: Flavour>(radix: u32, mut digit: impl FnMut(u32) -> Option<u8>) -> Result<Number<F>, Fault> {
    let mut pattern = 0u16;
    while let Some(digit) = digit(radix.max(10)) {
        if u32::from(digit) >= radix {
            return Err(Fault::Malformed);
        }
        pattern = pattern.checked_mul(radix as u16).ok_or(Fault::IntegerOverflow)? + u16::from(digit);
    }
    Ok(Number::from_integer(pattern as i16))
}

/// How many digits a type prints.
pub fn printed_digits(kind: Kind) -> usize {
    if kind == Kind::Double { 16 } else { 6 }
}

pub fn exponent_letter(kind: Kind) -> u8 {
    if kind == Kind::Double { b'D' } else { b'E' }
}

/// Brings `x * 10^power` into the range from `low` up to but not including `high`.
pub fn scale_between<F: Flavour>(
    mut x: Float<F>,
    mut power: i32,
    low: Float<F>,
    high: Float<F>,
) -> (Float<F>, i32) {
    while x.compare(high).is_ge() {
        (x, power) = (F::tenth(x), power + 1);
    }
    while x.compare(low).is_lt() {
        (x, power) = (x.tenfold().unwrap_or(low), power - 1);
    }
    (x, power)
}

/// The nearest whole number to a scaled value.
pub fn rounded<F: Flavour>(scaled: Float<F>) -> u64 {
    scaled.plus_half().unwrap_or(scaled).whole_magnitude()
}

/// See [`Arithmetic::format`].
pub fn format<F: Flavour>(number: Number<F>, text: &mut Vec<u8>) {
    let value = number.widened(Kind::Single);
    if value.negative {
        text.push(b'-');
    }
    // Scaling a whole number below a million is exact, so it can be skipped.
    let magnitude = value.with_sign(false);
    if magnitude.compare(Float::single(FULL_SINGLE)).is_lt()
        && magnitude.truncated().mantissa == magnitude.mantissa
    {
        push_digits(text, magnitude.whole_magnitude(), 1);
    } else {
        format_magnitude(magnitude, text);
    }
}

/// Appends a positive value, plainly or with an exponent.
fn format_magnitude<F: Flavour>(magnitude: Float<F>, text: &mut Vec<u8>) {
    let count = printed_digits(magnitude.kind);
    let (scaled, power) = F::scale_for_print(magnitude);
    let mut rest = rounded(scaled);
    let mut buffer = [b'0'; 16];
    for digit in buffer[1..count].iter_mut().rev() {
        *digit += (rest % 10) as u8;
        rest /= 10;
    }
    // Recorded from the HX-20: a few doubles round up to 10^16, and their first digit is then a colon.
    buffer[0] += rest as u8;
    let significant = buffer.iter().rposition(|&digit| digit != b'0').map_or(1, |last| last + 1);
    let point = power + count as i32;
    let zeros = point.unsigned_abs() as usize;
    let mut lay_out = |whole: usize, zeros: usize| {
        text.extend(&buffer[..whole]);
        if significant > whole {
            text.push(b'.');
            text.extend(std::iter::repeat_n(b'0', zeros).chain(buffer[whole..significant].iter().copied()));
        }
    };
    if (0..=count as i32).contains(&point) {
        lay_out(point as usize, 0);
    } else if point < 0 && F::prints_plainly(magnitude.kind, zeros, significant) {
        lay_out(0, zeros);
    } else {
        lay_out(1, 0);
        push_exponent(text, exponent_letter(magnitude.kind), point - 1);
    }
}
