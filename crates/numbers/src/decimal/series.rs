//! The functions on small ranges, in fixed point, good to about 18 digits.
//!
//! A name ending in `_q63` is an integer that counts steps of 2^-63, and so on. Tables are worked out at compile
//! time from their series.

use super::digits::high_product;

pub const HALF_PI_Q96: u128 = 0x1_921F_B544_42D1_8469_898C_C517;
const LN_2_Q96: u128 = 0xB172_17F7_D1CF_79AB_C9E3_B398;
const LN_10_Q96: u128 = 0x2_4D76_3776_AAA2_B05B_A95B_58AE;
/// The fraction `1 / (2 * pi)`, high word first.
const TURNS_PER_RADIAN: [u64; 9] = [
    0x28BE_60DB_9391_054A,
    0x7F09_D5F4_7D4D_3770,
    0x36D8_A566_4F10_E410,
    0x7F94_58EA_F7AE_F158,
    0x6DC9_1B8E_9093_74B8,
    0x0192_4BBA_8274_6487,
    0x3F87_7AC7_2C4A_69CF,
    0xBA20_8D7D_4BAE_D121,
    0x3A67_1C09_AD17_DF90,
];

const ONE_Q63: u64 = 1 << 63;
const ONE_Q96: u128 = 1 << 96;

/// The lowest exponent that [`turns_q128`] takes.
pub const LOWEST_ANGLE_EXPONENT: i32 = -22;
/// The fraction of a turn that `10^exponent` radians leave, for every exponent of a normalised number.
static TURNS: [[u64; 3]; 109] = table!(|n| turns_of_power(n as i32 + LOWEST_ANGLE_EXPONENT));

const SINE_Q63: [u64; 12] = table!(|n| sine_term(n));
const EXPONENTIAL_Q63: [u64; 10] = table!(|n| ONE_Q63 / factorial(n));
const LOGARITHM_Q63: [u64; 10] = table!(|n| ONE_Q63 / (n as u64 + 1));
const ARCTANGENT_Q63: [u64; 6] = table!(|n| ONE_Q63 / (2 * n as u64 + 1));

/// `e^(n / 16)`, as far as ten.
static EXPONENTIALS_Q60: [u64; 37] = table!(|n| exponential_of_sixteenths(n as u128));
/// The logarithm and the reciprocal of `1 + n / 64`.
static LOGARITHMS: [(u64, u64); 64] =
    table!(|n| (logarithm_above_one(n as u128), ((1 << 69) / (64 + n as u128)) as u64));
/// The arctangent of `n / 32`.
static ARCTANGENTS_Q64: [u64; 32] = table!(|n| arctangent_of_thirty_seconds(n as u128));

/// `terms[0] - terms[1] * x + terms[2] * x^2 - ...`, in which no partial result may be negative.
#[inline(always)]
fn alternating(terms: &[u64], x_q64: u64) -> u64 {
    in_pairs(terms, x_q64, u64::wrapping_sub)
}

/// What is left of a turn by an angle of `magnitude * 10^exponent` radians, however large.
#[inline]
pub fn turns_q128(magnitude: u64, exponent: i32) -> u128 {
    let [high, middle, low] = TURNS[(exponent - LOWEST_ANGLE_EXPONENT) as usize];
    let upper = u128::from(high) << 64 | u128::from(middle);
    upper.wrapping_mul(magnitude.into()).wrapping_add(high_product(low, magnitude).into())
}

/// `sin(x * pi / 2) / x`.
#[inline]
pub fn sine_ratio_q63(x_q64: u64) -> u64 {
    alternating(&SINE_Q63, high_product(x_q64, x_q64))
}

/// `atan(x) / x`, for `x` up to 1/32.
#[inline]
pub fn arctangent_ratio_q63(x_q64: u64) -> u64 {
    alternating(&ARCTANGENT_Q63, high_product(x_q64, x_q64))
}

/// `atan(x)`.
#[inline]
pub fn arctangent_q64(x_q64: u64) -> u64 {
    let near_q64 = x_q64 & (!0 << 59);
    let rest_q64 =
        (u128::from(x_q64 - near_q64) << 63) / u128::from(ONE_Q63 + high_product(x_q64, near_q64) / 2);
    ARCTANGENTS_Q64[(x_q64 >> 59) as usize]
        + times_q63(rest_q64 as u64, arctangent_ratio_q63(rest_q64 as u64))
}

/// `|ln(1 + x)| / x`, or `|ln(1 - x)| / x` if `below`, for `x` up to 1/64.
#[inline]
pub fn logarithm_ratio_q63(x_q64: u64, below: bool) -> u64 {
    if below { rising(&LOGARITHM_Q63, x_q64) } else { alternating(&LOGARITHM_Q63, x_q64) }
}

/// `ln(magnitude * 10^exponent)`, for a magnitude that is not zero.
#[inline]
pub fn logarithm_q64(magnitude: u64, exponent: i32) -> i128 {
    let order = magnitude.ilog2();
    let above_one_q64 = magnitude << (63 - order) << 1;
    let (near_q64, reciprocal_q63) = LOGARITHMS[(above_one_q64 >> 58) as usize];
    let rest_q64 = times_q63(above_one_q64 & (!0 >> 6), reciprocal_q63);
    let scale_q96 = i128::from(order) * LN_2_Q96 as i128 + i128::from(exponent) * LN_10_Q96 as i128;
    (scale_q96 >> 32) + i128::from(near_q64 + times_q63(rest_q64, logarithm_ratio_q63(rest_q64, false)))
}

/// `e^x` as a value from 1 to 10 and a power of ten, for `x` below 1000 in magnitude.
#[inline]
pub fn exponential_q60(x_q64: i128) -> (u64, i32) {
    // Keeps the division positive. Its divisor is rounded up, so the rest is never negative.
    const BIAS: i32 = 500;
    let raised_q96 = ((x_q64 << 32) + i128::from(BIAS) * LN_10_Q96 as i128) as u128;
    let power = (raised_q96 >> 48) as u64 / ((LN_10_Q96 >> 48) as u64 + 1);
    let rest_q96 = raised_q96 - u128::from(power) * LN_10_Q96;
    let near_q60 = EXPONENTIALS_Q60[(rest_q96 >> 92) as usize];
    (times_q63(near_q60, rising(&EXPONENTIAL_Q63, (rest_q96 >> 32) as u64 & (!0 >> 4))), power as i32 - BIAS)
}

/// `terms[0] + terms[1] * x + terms[2] * x^2 + ...`
#[inline(always)]
fn rising(terms: &[u64], x_q64: u64) -> u64 {
    in_pairs(terms, x_q64, u64::wrapping_add)
}

/// Sums an even number of terms two at a time, which halves the chain of products that wait for one another.
#[inline(always)]
fn in_pairs(terms: &[u64], x_q64: u64, join: impl Fn(u64, u64) -> u64) -> u64 {
    let square_q64 = high_product(x_q64, x_q64);
    let pairs = terms.as_chunks().0.iter().map(|&[even, odd]| join(even, high_product(odd, x_q64)));
    pairs.rev().fold(0, |sum, pair| pair + high_product(sum, square_q64))
}

#[inline(always)]
pub fn times_q63(value: u64, factor_q63: u64) -> u64 {
    ((u128::from(value) * u128::from(factor_q63)) >> 63) as u64
}

const fn factorial(n: usize) -> u64 {
    if n == 0 { 1 } else { n as u64 * factorial(n - 1) }
}

/// `(pi / 2)^(2n + 1) / (2n + 1)!`
const fn sine_term(n: usize) -> u64 {
    let half_pi_q63 = (HALF_PI_Q96 >> 33) as u64;
    let (mut term_q63, mut factor) = (half_pi_q63 as u128, 2);
    while factor <= 2 * n as u128 + 1 {
        term_q63 = (term_q63 * half_pi_q63 as u128 / factor) >> 63;
        factor += 1;
    }
    term_q63 as u64
}

const fn exponential_of_sixteenths(n: u128) -> u64 {
    let (mut sum, mut term, mut index) = (0, ONE_Q96, 1);
    while term > 0 {
        (sum, term, index) = (sum + term, term * n / (16 * index), index + 1);
    }
    (sum >> 36) as u64
}

/// By the series of `-ln(1 - n / (64 + n))`.
const fn logarithm_above_one(n: u128) -> u64 {
    let (mut sum, mut power, mut index) = (0, ONE_Q96, 1);
    while power > 0 {
        power = power * n / (64 + n);
        (sum, index) = (sum + power / index, index + 1);
    }
    (sum >> 32) as u64
}

/// By Euler's series.
const fn arctangent_of_thirty_seconds(n: u128) -> u64 {
    let hypotenuse = 32 * 32 + n * n;
    let (mut sum, mut term, mut index) = (0, ONE_Q96 * 32 * n / hypotenuse, 2);
    while term > 0 {
        (sum, term, index) = (sum + term, term * index * n * n / ((index + 1) * hypotenuse), index + 2);
    }
    (sum >> 32) as u64
}

const fn turns_of_power(exponent: i32) -> [u64; 3] {
    let (mut words, mut steps) = (TURNS_PER_RADIAN, exponent.unsigned_abs());
    while steps > 0 {
        let (mut carry, mut index) = (0u128, 0);
        while index < words.len() {
            if exponent < 0 {
                let dividend = carry << 64 | words[index] as u128;
                (words[index], carry) = ((dividend / 10) as u64, dividend % 10);
            } else {
                let product = words[words.len() - 1 - index] as u128 * 10 + carry;
                (words[words.len() - 1 - index], carry) = (product as u64, product >> 64);
            }
            index += 1;
        }
        steps -= 1;
    }
    [words[0], words[1], words[2]]
}
