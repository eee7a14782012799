//! The numbers of HX-20 BASIC, as ROM version 1.1 computes them.

mod parse;
mod random;

pub use random::Random;

use super::chain::{HALF, LN_2, LOG2_E, ONE, Operand, Polynomial, QUARTER};
use super::float::Float;
use super::{Flavour, text};
use crate::{Fault, Kind, Parsed};

/// An integer, a single or a double, with the residue that a sum can leave.
pub type Number = super::number::Number<Hx20>;
/// A single, in the form that is quickest to compute with.
pub type Single = super::single::Single<Hx20>;

/// Marks numbers as the HX-20's.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Hx20;

const ROOT_2: u32 = 0x8135_04F3;
const ROOT_HALF: u32 = 0x8035_04F3;
const TWO_PI: u32 = 0x8349_0FDB;
const LOGARITHM: Polynomial<3> = Polynomial::positive([0x8019_56AA, 0x8076_22F1, 0x8238_AA45]);
const EXPONENTIAL: Polynomial<8> = Polynomial::alternating([
    0x7494_2E40,
    0x772E_4F70,
    0x7A88_026E,
    0x7C2A_A0E6,
    0x7EAA_AA50,
    0x7F7F_FFFF,
    0x8180_0000,
    ONE,
]);
const SINE: Polynomial<5> =
    Polynomial::alternating([0x861E_D7BA, 0x8799_2664, 0x8723_3458, 0x86A5_5DE0, 0x8349_0FDA]);

/// How a value is brought to as many whole digits as its type prints.
struct PrintRange {
    /// Below this it is first multiplied by `boost`, which is `10^boost_power`.
    small: Float<Hx20>,
    boost: Float<Hx20>,
    boost_power: i32,
    /// It ends from `low` up to but not including `high`.
    low: Float<Hx20>,
    high: Float<Hx20>,
}

const SINGLE_RANGE: PrintRange = PrintRange {
    small: Float::single(ONE),
    boost: Float::single(0x9474_2400),
    boost_power: 6,
    low: Float::single(0x9143_4FF9),
    high: Float::single(0x9474_23F8),
};
const DOUBLE_RANGE: PrintRange = PrintRange {
    small: Float::single(0x9200_0000),
    boost: Float::double(0xA215_02F9_0000_0000),
    boost_power: 10,
    low: Float::double(0xB263_5FA9_319F_FFFD),
    high: Float::double(0xB60E_1BC9_BF03_FFFE),
};

impl Flavour for Hx20 {
    const BIG_ENDIAN: bool = true;
    const HAS_RESIDUE: bool = true;
    const HASTY_ADDITION: bool = false;
    const MINUS_HALF_ROUNDED: i32 = 0;
    const PADS_TRAILING_SIGN: bool = true;
    const SHORTENS_WIDE_EXPONENT_FIELD: bool = true;

    /// Recorded: the very smallest quotients lose their sign, so `-1E-38/2` is positive.
    fn faulty_quotient(dividend: Float<Self>, divisor: Float<Self>) -> Option<Result<Float<Self>, Fault>> {
        let smallest = dividend.quotient_exponent(divisor) == 1;
        smallest.then(|| Ok(dividend.quotient(divisor, 1)?.with_sign(false)))
    }

    fn scale(value: Float<Self>, power: i32) -> Result<Float<Self>, Fault> {
        value.shifted(power)
    }

    fn tenth(value: Float<Self>) -> Float<Self> {
        value.over_ten()
    }

    #[inline(always)]
    fn log<T: Operand>(x: T) -> Result<T, Fault> {
        let (fraction, order) = x.split();
        let ratio = T::constant(ROOT_2).divide(fraction.add(T::constant(ROOT_HALF))?)?;
        let series = T::constant(ONE).subtract(ratio)?.odd_polynomial(&LOGARITHM)?;
        series.subtract(T::constant(HALF))?.add(T::integer(order))?.multiply(T::constant(LN_2))
    }

    #[inline(always)]
    fn exp<T: Operand>(x: T) -> Result<T, Fault> {
        let binary = x.multiply(T::constant(LOG2_E))?;
        if binary.value() <= -128.0 {
            return Ok(T::constant(0));
        }
        if binary.value() >= 127.0 {
            return Err(Fault::Overflow { negative: false });
        }
        let above = binary.whole().successor();
        let shortfall = above.multiply(T::constant(LN_2))?.subtract(x)?;
        shortfall.polynomial(&EXPONENTIAL)?.scale(above.value() as i32)
    }

    #[inline(always)]
    fn sin<T: Operand>(x: T) -> Result<T, Fault> {
        let quarter = T::constant(QUARTER);
        let turns = x.divide(T::constant(TWO_PI))?;
        let to_peak = quarter.subtract(turns.subtract(turns.whole())?)?;
        let folded = if to_peak.value() >= 0.0 {
            quarter.subtract(to_peak)?
        } else {
            to_peak.add(T::constant(HALF))?.magnitude().subtract(quarter)?
        };
        folded.odd_polynomial(&SINE)
    }

    fn reciprocal_of_zero<T: Operand>() -> Result<T, Fault> {
        Ok(T::constant(0))
    }

    /// From 2^23 up the original looks at leftover memory; such an exponent is taken as even.
    fn is_odd(exponent: f64) -> Result<bool, Fault> {
        Ok(exponent.abs() < f64::from(1 << 23) && exponent as i32 & 1 == 1)
    }

    fn parse(text: &[u8], start: Kind) -> Parsed<Number> {
        parse::parse(text, start)
    }

    fn scale_for_print(mut x: Float<Self>) -> (Float<Self>, i32) {
        let PrintRange { small, boost, boost_power, low, high } =
            if x.kind == Kind::Double { DOUBLE_RANGE } else { SINGLE_RANGE };
        let mut power = 0;
        while x.compare(small).is_lt() {
            (x, power) = (x.times(boost).unwrap_or(small), power - boost_power);
        }
        text::scale_between(x, power, low, high)
    }

    fn prints_plainly(kind: Kind, zeros: usize, digits: usize) -> bool {
        zeros + digits <= text::printed_digits(kind)
    }
}
