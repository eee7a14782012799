//! What the BASIC engine needs of a number system.
//!
//! There are two routes to the same answers. [`Arithmetic`] works on numbers that carry their type, and is
//! the model. [`Real`] is the default floating type alone, for code whose types are known beforehand.

use std::cmp::Ordering;
use std::fmt::Debug;

/// Why an operation has no result.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum Fault {
    /// A floating result is too large.
    #[error("overflow")]
    Overflow {
        /// The sign of the true result, which BASIC-80 carries on with.
        negative: bool,
    },
    /// A floating division by zero, or zero to a negative power.
    #[error("division by zero")]
    DivisionByZero {
        /// The sign of the dividend, which BASIC-80 carries on with.
        negative: bool,
    },
    /// A value does not fit an integer.
    #[error("integer overflow")]
    IntegerOverflow,
    /// `\` or `MOD` by zero.
    #[error("integer division by zero")]
    IntegerDivisionByZero,
    /// An argument outside the function's domain.
    #[error("illegal argument")]
    IllegalArgument,
    /// Text that is no number, such as an 8 among octal digits.
    #[error("malformed number")]
    Malformed,
}

/// A numeric type, narrowest first.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub enum Kind {
    /// 16 bits, two's complement.
    Integer,
    /// The default floating type, [`Arithmetic::Real`].
    Single,
    /// The wide floating type. A system with one floating type treats it as `Single`.
    Double,
}

/// A binary arithmetic operator.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Operator {
    Add,
    Subtract,
    Multiply,
    Divide,
    Power,
}

/// A function that works in the default floating type.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Function {
    Sqr,
    Log,
    Exp,
    Sin,
    Cos,
    Tan,
    Atn,
}

/// The outcome of reading a number from text.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Parsed<N> {
    /// The number, or why the text gives none.
    pub value: Result<N, Fault>,
    /// How many bytes the number took; 0 if the text does not begin with one, and the value is then zero.
    pub length: usize,
}

/// The default floating type, in the form that is quickest to compute with. It has no residue.
pub trait Real: Copy + Debug + PartialEq + PartialOrd + 'static {
    /// Zero.
    const ZERO: Self;
    /// Bytes in memory.
    const SIZE: usize;

    /// Reads the first [`Self::SIZE`] bytes. Any bit pattern gives some legal value.
    fn load(bytes: &[u8]) -> Self;
    /// Writes the first [`Self::SIZE`] bytes.
    fn store(self, bytes: &mut [u8]);
    /// Exact up to 2^24 in magnitude, and rounded beyond.
    fn from_integer(value: i32) -> Self;
    /// The conversion that integer arguments undergo: `CINT`, or in PTBASIC the whole part,
    /// which stops at the ends of the range so that whatever wants it can name the error.
    fn to_integer(self) -> Result<i32, Fault>;
    /// The nearest host float, for work that need not be exact, such as drawing.
    fn to_f64(self) -> f64;
    /// `self + right`.
    fn plus(self, right: Self) -> Result<Self, Fault>;
    /// `self - right`.
    fn minus(self, right: Self) -> Result<Self, Fault>;
    /// `self * right`.
    fn times(self, right: Self) -> Result<Self, Fault>;
    /// `self / right`.
    fn over(self, right: Self) -> Result<Self, Fault>;
    /// `self ^ exponent`.
    fn power(self, exponent: Self) -> Result<Self, Fault>;
    /// A function of `self`.
    fn apply(self, function: Function) -> Result<Self, Fault>;
    /// `-self`.
    fn negated(self) -> Self;
    /// `ABS`.
    fn abs(self) -> Self;
    /// `INT`.
    fn floor(self) -> Self;
    /// `FIX`.
    fn truncated(self) -> Self;
}

/// A number of any of a system's types, with the HX-20's residue where there is one.
pub trait Arithmetic: Copy + Debug + PartialEq + 'static {
    /// The type of [`Kind::Single`].
    type Real: Real;

    /// Whether a sum can leave a residue that changes a later sum.
    const HAS_RESIDUE: bool;

    /// Bytes in memory.
    fn size(kind: Kind) -> usize;
    /// Reads a value as a variable holds it. Any bit pattern gives some legal value.
    fn load(kind: Kind, bytes: &[u8]) -> Self;
    /// Writes the value, in its own type, as a variable holds it.
    fn store(self, bytes: &mut [u8]);
    /// The value's type.
    fn kind(self) -> Kind;
    /// An integer.
    fn from_integer(value: i16) -> Self;
    /// A single without residue.
    fn from_real(value: Self::Real) -> Self;
    /// The value of `kind` with the greatest magnitude.
    fn largest(kind: Kind, negative: bool) -> Self;
    /// As [`Real::to_integer`], but worked out in the value's own type.
    fn to_integer(self) -> Result<i32, Fault>;
    /// `CSNG`, dropping any residue.
    fn to_real(self) -> Result<Self::Real, Fault>;
    /// `CINT`, `CSNG` or `CDBL`.
    fn convert(self, kind: Kind) -> Result<Self, Fault>;
    /// Whether the value carries a residue.
    fn has_residue(self) -> bool;
    /// `self operator right`, after widening. Integers that overflow become single.
    fn operate(self, operator: Operator, right: Self) -> Result<Self, Fault>;
    /// Compares after widening.
    fn compare(self, right: Self) -> Ordering;
    /// A function of `self`, made single first.
    fn apply(self, function: Function) -> Result<Self, Fault>;
    /// `-self`.
    fn negated(self) -> Self;
    /// `ABS`.
    fn abs(self) -> Self;
    /// `INT`.
    fn floor(self) -> Self;
    /// `FIX`.
    fn truncated(self) -> Self;
    /// Reads a number, with an optional sign, or an `&` form where the system has those, from the start of
    /// `text`. `start` is `Double` for `VAL` and for input to a double, and `Integer` otherwise.
    fn parse(text: &[u8], start: Kind) -> Parsed<Self>;
    /// Appends the number's text: `-` if it is negative, and no space before or after.
    fn format(self, text: &mut Vec<u8>);
}
