//! The numbers of Microsoft BASIC-80, as revision 5.22 computes them.

mod parse;
mod random;

pub use random::Random;

use super::chain::{HALF, LN_2, LOG2_E, ONE, Operand, Polynomial, QUARTER};
use super::float::Float;
use super::{Flavour, native, text};
use crate::{Fault, Kind, Parsed};

/// An integer, a single or a double.
pub type Number = super::number::Number<Basic80>;
/// A single, in the form that is quickest to compute with.
pub type Single = super::single::Single<Basic80>;

/// Marks numbers as BASIC-80's.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
pub struct Basic80;

const TURNS_PER_RADIAN: u32 = 0x7E22_F983;
const LOGARITHM_NUMERATOR: [u32; 4] = [0x8319_F79A, 0x8343_6324, 0x848D_CD75, 0x8283_7FA9];
const LOGARITHM_DENOMINATOR: Polynomial<4> =
    Polynomial::positive([ONE, 0x834D_B0E2, 0x8311_720A, 0x7F35_04F4]);
const EXPONENTIAL: Polynomial<7> =
    Polynomial::positive([0x7459_887C, 0x7726_97E0, 0x7A1E_1DC4, 0x7C63_505E, 0x7E75_FE1A, LN_2, ONE]);
const SINE: Polynomial<5> =
    Polynomial::alternating([0x861E_D7FB, 0x8799_2665, 0x8723_3458, 0x86A5_5DE1, 0x8349_0FDB]);

impl Flavour for Basic80 {
    const BIG_ENDIAN: bool = false;
    const HAS_RESIDUE: bool = false;
    const HASTY_ADDITION: bool = true;
    const MINUS_HALF_ROUNDED: i32 = -1;
    const PADS_TRAILING_SIGN: bool = false;
    const SHORTENS_WIDE_EXPONENT_FIELD: bool = false;

    /// Recorded: underflow comes early, and for doubles the exponent wraps round at its very ends.
    fn faulty_quotient(dividend: Float<Self>, divisor: Float<Self>) -> Option<Result<Float<Self>, Fault>> {
        let double = dividend.kind == Kind::Double;
        match dividend.quotient_exponent(divisor) {
            257 if double => Some(dividend.quotient(divisor, 1)),
            exponent if exponent < 3 || double && divisor.exponent == 255 => {
                Some(Ok(Float::zero(dividend.kind)))
            }
            _ => None,
        }
    }

    fn scale(value: Float<Self>, power: i32) -> Result<Float<Self>, Fault> {
        value.times(Float::single(ONE).shifted(power)?)
    }

    fn tenth(value: Float<Self>) -> Float<Self> {
        match value.kind {
            Kind::Double => tenth_of_double(value).unwrap_or(value),
            _ => value.over_ten(),
        }
    }

    #[inline(always)]
    fn log<T: Operand>(x: T) -> Result<T, Fault> {
        let (fraction, order) = x.split();
        let ratio =
            fraction.horner(&LOGARITHM_NUMERATOR)?.divide(fraction.polynomial(&LOGARITHM_DENOMINATOR)?)?;
        ratio.add(T::integer(order))?.multiply(T::constant(LN_2))
    }

    #[inline(always)]
    fn exp<T: Operand>(x: T) -> Result<T, Fault> {
        let binary = x.multiply(T::constant(LOG2_E));
        let binary = match binary {
            Ok(binary) if binary.value() <= -128.0 => return Ok(T::constant(0)),
            Ok(binary) if binary.value().abs() < native::power_of_two(-25) => return Ok(T::constant(ONE)),
            Ok(binary) if binary.value() < 127.0 => binary,
            _ => return Err(Fault::Overflow { negative: false }),
        };
        let whole = binary.whole();
        binary.subtract(whole)?.polynomial(&EXPONENTIAL)?.scale(whole.value() as i32)
    }

    #[inline(always)]
    fn sin<T: Operand>(x: T) -> Result<T, Fault> {
        let quarter = T::constant(QUARTER);
        let turns = x.magnitude().multiply(T::constant(TURNS_PER_RADIAN))?;
        let mut folded = turns.subtract(turns.whole())?;
        if folded.value() >= 0.25 {
            folded = folded.subtract(quarter)?.subtract(T::constant(HALF))?.magnitude().subtract(quarter)?;
        }
        // The series is odd in every rounded step, so the signs need not be taken off first.
        folded.negate_if(x.value() < 0.0).odd_polynomial(&SINE)
    }

    fn reciprocal_of_zero<T: Operand>() -> Result<T, Fault> {
        Err(Fault::DivisionByZero { negative: false })
    }

    fn is_odd(exponent: f64) -> Result<bool, Fault> {
        if exponent.abs() < f64::from(1 << 24) {
            Ok(exponent as i32 & 1 == 1)
        } else {
            Err(Fault::IllegalArgument)
        }
    }

    fn parse(text: &[u8], start: Kind) -> Parsed<Number> {
        parse::parse(text, start)
    }

    fn scale_for_print(mut x: Float<Self>) -> (Float<Self>, i32) {
        if x.kind == Kind::Single {
            return text::scale_between(x, 0, Float::single(0x9143_4FF9), Float::single(0x9474_23F8));
        }
        let (low, high) = (Float::double(0xB263_5FA9_319F_FFE1), Float::double(0xB60E_1BC9_BF03_FFFE));
        let mut power = 0;
        while x.exponent < 0x91 {
            (x, power) = (x.times(Float::double(0xA215_02F9_0000_0000)).unwrap_or(low), power - 10);
        }
        text::scale_between(x, power, low, high)
    }

    fn prints_plainly(kind: Kind, zeros: usize, digits: usize) -> bool {
        zeros == 1 || zeros < 15 && zeros + digits < if kind == Kind::Double { 17 } else { 8 }
    }
}

/// Sums the binary expansion of a tenth, which is quicker on an 8080 than dividing.
fn tenth_of_double(value: Float<Basic80>) -> Result<Float<Basic80>, Fault> {
    if value.exponent < 0x41 {
        return value.times(Float::double(0x7D4C_CCCC_CCCC_CCCD));
    }
    let first = value.shifted(-1)?.plus(value.shifted(-2)?)?;
    (1..=15).try_fold(first, |sum, term| sum.plus(first.shifted(-4 * term)?))?.shifted(-3)
}
