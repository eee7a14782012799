//! The functions and powers: each is worked out to about 17 digits and rounded to 13.

use super::Decimal;
use super::digits::{self, LIMIT, POWERS, WIDE_POWERS, high_product};
use super::series::{self, HALF_PI_Q96, LOWEST_ANGLE_EXPONENT, times_q63};
use crate::{Fault, Function, Real};

const ROUNDED_DIGITS: u32 = 13;
const ONE_Q64: u128 = 1 << 64;
const QUARTER_TURN: u128 = 1 << 126;
const TENTHS_Q128: [u128; 39] = table!(|n| u128::MAX / WIDE_POWERS[n]);

/// `magnitude * 10^exponent`, where the magnitude is zero or has more digits than a [`Decimal`].
#[derive(Clone, Copy)]
struct Long {
    negative: bool,
    magnitude: u64,
    exponent: i32,
}

impl Long {
    const ZERO: Self = Self { negative: false, magnitude: 0, exponent: 0 };

    /// The value must not be zero.
    #[inline]
    fn of(value: Decimal) -> Self {
        let (magnitude, exponent) = value.normalised();
        Self { negative: value.is_negative(), magnitude: magnitude * 100_000, exponent: exponent - 5 }
    }

    /// For a magnitude from 1/100 up to 1000.
    #[inline]
    fn of_fixed(value_q64: i128) -> Self {
        let magnitude_q64 = value_q64.unsigned_abs();
        let decimals =
            19 - usize::from(magnitude_q64 >= ONE_Q64) - 2 * usize::from(magnitude_q64 >= 16 * ONE_Q64);
        let magnitude = ((magnitude_q64 * WIDE_POWERS[decimals]) >> 64) as u64;
        Self { negative: value_q64 < 0, magnitude, exponent: -(decimals as i32) }
    }

    /// The magnitude in fixed point. It stops at about 2^64.
    #[inline]
    fn magnitude_q64(self) -> u128 {
        let Ok(decimals) = usize::try_from(-self.exponent) else { return u128::MAX };
        let tenths = TENTHS_Q128.get(decimals).copied().unwrap_or(0);
        (tenths >> 64) * u128::from(self.magnitude) + u128::from(high_product(tenths as u64, self.magnitude))
    }

    #[inline]
    fn times_q63(self, factor_q63: u64) -> Self {
        Self { magnitude: times_q63(self.magnitude, factor_q63), ..self }
    }

    /// The value rounded to 13 digits.
    #[inline]
    fn rounded(self) -> Result<Decimal, Fault> {
        let excess = digits::count(self.magnitude).max(ROUNDED_DIGITS + 2) - ROUNDED_DIGITS;
        let magnitude = (digits::drop_last(self.magnitude / 10, excess - 2) + 5) / 10;
        let (negative, exponent) = (self.negative, self.exponent + excess as i32);
        Decimal::checked(negative, magnitude, exponent).ok_or(Fault::Overflow { negative })
    }
}

pub fn apply(function: Function, x: Decimal) -> Result<Decimal, Fault> {
    if x.is_zero() {
        return match function {
            Function::Log => Err(Fault::IllegalArgument),
            Function::Exp | Function::Cos => Ok(Decimal::ONE),
            Function::Sqr | Function::Sin | Function::Tan | Function::Atn => Ok(Decimal::ZERO),
        };
    }
    let result = match function {
        Function::Sqr | Function::Log if x.is_negative() => return Err(Fault::IllegalArgument),
        Function::Sqr => square_root(x),
        Function::Log => logarithm(x),
        Function::Exp => exponential(Long::of(x)),
        Function::Sin => turns(x).map_or(Long::of(x), sine),
        Function::Cos => turns(x).map_or(Long::of(Decimal::ONE), cosine),
        Function::Tan => turns(x).map_or(Long::of(x), tangent),
        Function::Atn => arctangent(x),
    };
    result.rounded()
}

pub fn power(base: Decimal, exponent: Decimal) -> Result<Decimal, Fault> {
    if exponent.is_zero() {
        return Ok(Decimal::ONE);
    }
    if base.is_zero() {
        return if exponent.is_negative() {
            Err(Fault::DivisionByZero { negative: false })
        } else {
            Ok(base)
        };
    }
    let has_fraction = exponent.split_whole().1;
    if has_fraction && base.is_negative() {
        return Err(Fault::IllegalArgument);
    }
    let whole = if has_fraction { None } else { exponent.to_whole() };
    let negative = base.is_negative() && whole.is_some_and(|whole| whole & 1 == 1);
    if let Some((magnitude, exponent)) = whole.and_then(|whole| exact_power(base.abs(), whole)) {
        return Decimal::checked(negative, magnitude, exponent).ok_or(Fault::Overflow { negative });
    }
    Long { negative, ..exponential(product(logarithm(base.abs()), exponent)) }.rounded()
}

/// The magnitude and exponent of a whole power, if they are exact in 14 digits.
fn exact_power(base: Decimal, power: i64) -> Option<(u64, i32)> {
    // Two to any higher power has too many digits.
    let count = u32::try_from(power.unsigned_abs()).ok().filter(|&count| count <= 46)?;
    if let Some(magnitude) =
        base.magnitude().checked_pow(count).filter(|&magnitude| magnitude < LIMIT && power > 0)
    {
        return Some((magnitude, base.exponent() * count as i32));
    }
    let (mut magnitude, zeros) = digits::without_zeros(base.magnitude());
    let mut exponent = base.exponent() + zeros;
    if power < 0 {
        // Only a divisor of a power of ten has an exact reciprocal.
        let decimals =
            magnitude.trailing_zeros().max(if magnitude.is_multiple_of(5) { magnitude.ilog(5) } else { 0 });
        let dividend = WIDE_POWERS
            .get(decimals as usize)
            .filter(|dividend| dividend.is_multiple_of(magnitude.into()))?;
        (magnitude, exponent) =
            (u64::try_from(dividend / u128::from(magnitude)).ok()?, -exponent - decimals as i32);
    }
    Some((magnitude.checked_pow(count).filter(|&magnitude| magnitude < LIMIT)?, exponent * count as i32))
}

/// `long * factor`, cut to 19 digits.
#[inline]
fn product(long: Long, factor: Decimal) -> Long {
    let (magnitude, exponent) = factor.normalised();
    let exact = u128::from(long.magnitude) * u128::from(magnitude);
    let excess = digits::count_wide(exact).saturating_sub(19);
    let magnitude = (exact / WIDE_POWERS[excess as usize]) as u64;
    let exponent = if magnitude == 0 { 0 } else { long.exponent + exponent + excess as i32 };
    Long { negative: long.negative != factor.is_negative(), magnitude, exponent }
}

/// The whole root gives nine digits, and one step of Newton's method eight more.
fn square_root(x: Decimal) -> Long {
    let (magnitude, exponent) = x.normalised();
    let shift = 4 + (exponent & 1);
    let square = magnitude * POWERS[shift as usize];
    let root = square.isqrt();
    let magnitude = root * POWERS[8] + (square - root * root) * POWERS[8] / (2 * root);
    Long { negative: false, magnitude, exponent: (exponent - shift) / 2 - 8 }
}

fn logarithm(x: Decimal) -> Long {
    let logarithm_q64 = series::logarithm_q64(x.magnitude(), x.exponent());
    if logarithm_q64.unsigned_abs() > ONE_Q64 / 70 {
        return Long::of_fixed(logarithm_q64);
    }
    // Near 1 fixed point would lose digits, but the distance from 1 is exact.
    match x.minus(Decimal::ONE) {
        Ok(distance) if !distance.is_zero() => {
            let distance = Long::of(distance);
            distance
                .times_q63(series::logarithm_ratio_q63(distance.magnitude_q64() as u64, distance.negative))
        }
        _ => Long::ZERO,
    }
}

fn exponential(x: Long) -> Long {
    // Anything larger is as far out of range.
    let magnitude_q64 = x.magnitude_q64().min(300 * ONE_Q64) as i128;
    let (value_q60, power) = series::exponential_q60(if x.negative { -magnitude_q64 } else { magnitude_q64 });
    Long { negative: false, magnitude: high_product(value_q60, 16 * POWERS[18]), exponent: power - 18 }
}

/// The angle as a fraction of a turn, unless it is too small for any function to differ from its first term.
#[inline]
fn turns(x: Decimal) -> Option<u128> {
    let (magnitude, exponent) = x.normalised();
    if exponent < LOWEST_ANGLE_EXPONENT {
        return None;
    }
    let turns = series::turns_q128(magnitude, exponent);
    Some(if x.is_negative() { turns.wrapping_neg() } else { turns })
}

/// The sine of a fraction of a turn.
#[inline]
fn sine(turns: u128) -> Long {
    let into_quarter = turns << 2;
    let mut from_zero = if turns & QUARTER_TURN == 0 { into_quarter } else { !into_quarter };
    let ratio_q63 = series::sine_ratio_q63((from_zero >> 64) as u64);
    let mut exponent = -19;
    while from_zero != 0 && from_zero < u128::MAX / 100 {
        (from_zero, exponent) = (from_zero * 100, exponent - 2);
    }
    let magnitude = high_product((from_zero >> 64) as u64, POWERS[19]);
    Long { negative: turns >= 2 * QUARTER_TURN, magnitude, exponent }.times_q63(ratio_q63)
}

#[inline]
fn cosine(turns: u128) -> Long {
    sine(turns.wrapping_add(QUARTER_TURN))
}

fn tangent(turns: u128) -> Long {
    let (sine, cosine) = (sine(turns), cosine(turns));
    let magnitude = u128::from(sine.magnitude) * WIDE_POWERS[17] / u128::from(cosine.magnitude.max(1));
    Long {
        negative: sine.negative != cosine.negative,
        magnitude: magnitude as u64,
        exponent: sine.exponent - cosine.exponent - 17,
    }
}

fn arctangent(x: Decimal) -> Long {
    let long = Long::of(x);
    let magnitude_q64 = long.magnitude_q64();
    if magnitude_q64 < ONE_Q64 / 32 {
        return long.times_q63(series::arctangent_ratio_q63(magnitude_q64 as u64));
    }
    let angle_q64 = if magnitude_q64 < ONE_Q64 {
        series::arctangent_q64(magnitude_q64 as u64).into()
    } else {
        let magnitude = (WIDE_POWERS[37] / u128::from(long.magnitude)) as u64;
        let reciprocal_q64 =
            Long { magnitude, exponent: -37 - long.exponent, ..long }.magnitude_q64().min(ONE_Q64 - 1);
        (HALF_PI_Q96 >> 32) - u128::from(series::arctangent_q64(reciprocal_q64 as u64))
    };
    Long { negative: long.negative, ..Long::of_fixed(angle_q64 as i128) }
}
