//! Microsoft's binary floating point, in the flavours of the HX-20 and of BASIC-80.
//!
//! [`float::Float`] is the model: it does on integers what the originals do. [`single::Single`] gets the same
//! bits from the host's floating point, and hands the rare hard case to the model. What the two flavours do
//! differently is behind [`Flavour`].

pub mod basic80;
mod chain;
mod field;
mod float;
pub mod hx20;
mod native;
mod number;
mod single;
#[cfg(test)]
mod tests;
mod text;
pub mod using;

use std::fmt::Debug;

use crate::{Fault, Function, Kind, Parsed};
use chain::Operand;
use float::Float;
use number::Number;

/// The rules in which Microsoft's 6800 and 8080 interpreters differ.
pub trait Flavour: Copy + Debug + PartialEq + PartialOrd + 'static {
    /// Whether values are stored high byte first.
    const BIG_ENDIAN: bool;
    /// Whether a sum that carries leaves its guard byte behind.
    const HAS_RESIDUE: bool;
    /// Whether addition ignores an operand that lies wholly below the other's mantissa, and a difference of
    /// doubles has no guard byte.
    const HASTY_ADDITION: bool;
    /// `CINT(-.5)`.
    const MINUS_HALF_ROUNDED: i32;
    /// Whether `PRINT USING` fills the place of an absent trailing minus as it fills the left of the field.
    const PADS_TRAILING_SIGN: bool;
    /// Whether an exponent field without decimals loses a character if it has more places than the type has digits.
    const SHORTENS_WIDE_EXPONENT_FIELD: bool;

    /// The quotient of two values that are not zero, where the flavour's test of the exponents spoils it.
    fn faulty_quotient(dividend: Float<Self>, divisor: Float<Self>) -> Option<Result<Float<Self>, Fault>>;
    /// `value * 2^power`, as `EXP` forms it.
    fn scale(value: Float<Self>, power: i32) -> Result<Float<Self>, Fault>;
    /// A tenth of `value`, as the text conversions form it.
    fn tenth(value: Float<Self>) -> Float<Self>;
    /// `LOG` of a positive value.
    fn log<T: Operand>(x: T) -> Result<T, Fault>;
    /// `EXP`.
    fn exp<T: Operand>(x: T) -> Result<T, Fault>;
    /// `SIN` of a value that is not tiny.
    fn sin<T: Operand>(x: T) -> Result<T, Fault>;
    /// Zero to a negative power.
    fn reciprocal_of_zero<T: Operand>() -> Result<T, Fault>;
    /// Whether a whole exponent of a negative base counts as odd.
    fn is_odd(exponent: f64) -> Result<bool, Fault>;
    /// See [`crate::Arithmetic::parse`].
    fn parse(text: &[u8], start: Kind) -> Parsed<Number<Self>>;
    /// A positive value as `x` and `k` in `x * 10^k`, where `x` has as many whole digits as the type prints.
    fn scale_for_print(magnitude: Float<Self>) -> (Float<Self>, i32);
    /// Whether a value below 1 prints without an exponent, given its zeros after the point and its other digits.
    fn prints_plainly(kind: Kind, zeros: usize, digits: usize) -> bool;
}

/// Whether a function's result can depend on, or hand on, its argument's residue.
fn uses_residue(function: Function) -> bool {
    matches!(function, Function::Sin | Function::Cos)
}
