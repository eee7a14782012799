//! The functions. Each is a fixed chain of rounded single operations, written once over [`Operand`] and run either
//! on the model or, for ordinary arguments, on [`Unchecked`].

use std::cmp::Ordering;

use super::float::{BIAS, Float};
use super::single::Single;
use super::{Flavour, native, uses_residue};
use crate::{Fault, Function, Kind, Real};

pub const QUARTER: u32 = 0x7F00_0000;
pub const HALF: u32 = 0x8000_0000;
pub const ONE: u32 = 0x8100_0000;
pub const LN_2: u32 = 0x8031_7218;
pub const LOG2_E: u32 = 0x8138_AA3B;
const HALF_PI: u32 = 0x8149_0FDB;

const ARCTANGENT: Polynomial<9> = Polynomial::alternating([
    0x783B_D74A,
    0x7B84_6E02,
    0x7C2F_C1FE,
    0x7D9A_3174,
    0x7D5A_3D84,
    0x7E91_7FC8,
    0x7E4C_BBE4,
    0x7FAA_AA6C,
    ONE,
]);

/// A single within a function.
pub trait Operand: Copy {
    /// The single with these stored bytes, exponent first.
    fn constant(bits: u32) -> Self;
    fn integer(value: i32) -> Self;
    fn value(self) -> f64;
    fn add(self, right: Self) -> Result<Self, Fault>;
    fn multiply(self, right: Self) -> Result<Self, Fault>;
    fn divide(self, right: Self) -> Result<Self, Fault>;
    fn negate(self) -> Self;
    /// The absolute value.
    fn magnitude(self) -> Self;
    /// The floor.
    fn whole(self) -> Self;
    /// A positive value as `f` and `k` in `f * 2^k`, with `f` from one half up to one.
    fn split(self) -> (Self, i32);
    /// See [`Flavour::scale`].
    fn scale(self, power: i32) -> Result<Self, Fault>;

    #[inline(always)]
    fn subtract(self, right: Self) -> Result<Self, Fault> {
        self.add(right.negate())
    }

    /// One more than a small whole number.
    #[inline(always)]
    fn successor(self) -> Self {
        self.add(Self::constant(ONE)).unwrap_or(self)
    }

    #[inline(always)]
    fn negate_if(self, condition: bool) -> Self {
        if condition { self.negate() } else { self }
    }

    /// Horner's rule, from the highest coefficient.
    #[inline(always)]
    fn horner(self, coefficients: &[u32]) -> Result<Self, Fault> {
        let mut result = Self::constant(coefficients[0]);
        for &coefficient in &coefficients[1..] {
            result = result.multiply(self)?.add(Self::constant(coefficient))?;
        }
        Ok(result)
    }

    #[inline(always)]
    fn polynomial<const N: usize>(self, polynomial: &Polynomial<N>) -> Result<Self, Fault> {
        self.horner(&polynomial.stored)
    }

    /// A series in the odd powers.
    #[inline(always)]
    fn odd_polynomial<const N: usize>(self, polynomial: &Polynomial<N>) -> Result<Self, Fault> {
        self.multiply(self)?.polynomial(polynomial)?.multiply(self)
    }
}

/// Coefficients, highest first, of a polynomial in which every sum has a known shape for a positive argument.
pub struct Polynomial<const N: usize> {
    stored: [u32; N],
    /// What [`Unchecked`] adds, so that plain rounding gives the model's sum.
    addends: [f64; N],
}

impl<const N: usize> Polynomial<N> {
    /// Sums of like signs round as if they were exact.
    pub const fn positive(stored: [u32; N]) -> Self {
        let mut addends = [0.0; N];
        let mut index = 0;
        while index < N {
            addends[index] = native::from_bits(stored[index]);
            index += 1;
        }
        Self { stored, addends }
    }

    /// Each product must oppose the next coefficient and cancel no more than a few bits of it. Cutting the
    /// product to the coefficient's guard bits then rounds as does a coefficient that is larger by just under one
    /// guard step.
    pub const fn alternating(stored: [u32; N]) -> Self {
        let mut addends = Self::positive(stored).addends;
        let mut index = 1;
        while index < N {
            addends[index] = f64::from_bits(addends[index].to_bits() + (1 << 21) - 1);
            index += 1;
        }
        Self { stored, addends }
    }
}

#[inline(always)]
pub fn apply<F: Flavour, T: Operand>(function: Function, x: T) -> Result<T, Fault> {
    match function {
        Function::Sqr => power::<F, T>(x, T::constant(HALF)),
        Function::Log if x.value() > 0.0 => F::log(x),
        Function::Log => Err(Fault::IllegalArgument),
        Function::Exp => F::exp(x),
        Function::Sin => sin::<F, T>(x),
        Function::Cos => cos::<F, T>(x),
        Function::Tan => sin::<F, T>(x)?.divide(cos::<F, T>(x)?),
        Function::Atn => atn(x),
    }
}

/// Whole powers get no special treatment, so `7^2` is not 49.
#[inline(always)]
pub fn power<F: Flavour, T: Operand>(base: T, exponent: T) -> Result<T, Fault> {
    if exponent.value() == 0.0 {
        return Ok(T::constant(ONE));
    }
    if base.value() == 0.0 {
        return if exponent.value() < 0.0 { F::reciprocal_of_zero() } else { Ok(T::constant(0)) };
    }
    if base.value() < 0.0 && exponent.whole().value() != exponent.value() {
        return Err(Fault::IllegalArgument);
    }
    let negative = base.value() < 0.0 && F::is_odd(exponent.value())?;
    match F::log(base.magnitude())?.multiply(exponent) {
        Ok(logarithm) => F::exp(logarithm).map(|magnitude| magnitude.negate_if(negative)),
        Err(fault) => Err(fault),
    }
    .map_err(|_| Fault::Overflow { negative })
}

#[inline(always)]
fn sin<F: Flavour, T: Operand>(x: T) -> Result<T, Fault> {
    if x.value().abs() < native::power_of_two(-10) { Ok(x) } else { F::sin(x) }
}

#[inline(always)]
fn cos<F: Flavour, T: Operand>(x: T) -> Result<T, Fault> {
    sin::<F, T>(T::constant(HALF_PI).add(x)?)
}

#[inline(always)]
fn atn<T: Operand>(x: T) -> Result<T, Fault> {
    let magnitude = x.magnitude();
    let angle = if magnitude.value() < 1.0 {
        magnitude.odd_polynomial(&ARCTANGENT)?
    } else {
        T::constant(HALF_PI).subtract(T::constant(ONE).divide(magnitude)?.odd_polynomial(&ARCTANGENT)?)?
    };
    Ok(angle.negate_if(x.value() < 0.0))
}

impl<F: Flavour> Float<F> {
    /// A function of a single.
    #[cold]
    pub fn apply(self, function: Function) -> Result<Self, Fault> {
        apply::<F, _>(function, if uses_residue(function) { self } else { self.without_residue() })
    }
}

impl<F: Flavour> Operand for Float<F> {
    fn constant(bits: u32) -> Self {
        Self::single(bits)
    }

    fn integer(value: i32) -> Self {
        Self::from_integer(value, Kind::Single)
    }

    fn value(self) -> f64 {
        Single::from_model(self).to_f64()
    }

    fn add(self, right: Self) -> Result<Self, Fault> {
        self.plus(right).map(Self::without_residue)
    }

    fn multiply(self, right: Self) -> Result<Self, Fault> {
        self.times(right)
    }

    fn divide(self, right: Self) -> Result<Self, Fault> {
        self.over(right)
    }

    fn negate(self) -> Self {
        self.negated()
    }

    fn magnitude(self) -> Self {
        self.with_sign(false)
    }

    fn whole(self) -> Self {
        self.floor()
    }

    fn split(mut self) -> (Self, i32) {
        let order = i32::from(self.exponent) - BIAS;
        self.exponent = BIAS as u8;
        (self, order)
    }

    fn scale(self, power: i32) -> Result<Self, Fault> {
        F::scale(self, power)
    }
}

/// A single in a chain that began with ordinary arguments. No step but the last of `EXP` can then come near
/// the ends of the range, so the others go unchecked. On the model, `maths` takes nine times the instructions.
#[derive(Clone, Copy)]
pub struct Unchecked<F>(Single<F>);

impl<F: Flavour> Unchecked<F> {
    /// `None` for an argument so large or small that the model must take it.
    #[inline(always)]
    pub fn if_in_range(argument: Single<F>) -> Option<Self> {
        native::is_within(argument.to_f64(), 30).then_some(Self(argument))
    }

    #[inline(always)]
    pub fn into_single(self) -> Single<F> {
        self.0
    }

    #[inline(always)]
    fn exact(value: f64) -> Self {
        Self(Single::new(value))
    }

    /// A sum that the host might round differently, worked out on the model.
    #[cold]
    #[inline(never)]
    fn doubtful_sum(self, right: Self) -> Self {
        self.0.by_model(Float::plus, right.0).map_or(self, Self)
    }

    /// Horner's rule with every sum checked for its rounding.
    #[cold]
    #[inline(never)]
    fn stepwise_horner(self, coefficients: &[u32]) -> Self {
        self.horner(coefficients).unwrap_or(self)
    }
}

impl<F: Flavour> Operand for Unchecked<F> {
    #[inline(always)]
    fn constant(bits: u32) -> Self {
        Self::exact(native::from_bits(bits))
    }

    #[inline(always)]
    fn integer(value: i32) -> Self {
        Self::exact(value.into())
    }

    #[inline(always)]
    fn value(self) -> f64 {
        self.0.to_f64()
    }

    #[inline(always)]
    fn add(self, right: Self) -> Result<Self, Fault> {
        let sum = self.value() + right.value();
        let doubtful = native::is_doubtful_sum(sum, F::HASTY_ADDITION);
        Ok(if doubtful { self.doubtful_sum(right) } else { Self::exact(native::round(sum)) })
    }

    #[inline(always)]
    fn multiply(self, right: Self) -> Result<Self, Fault> {
        Ok(Self::exact(native::round(self.value() * right.value())))
    }

    #[inline(always)]
    fn divide(self, right: Self) -> Result<Self, Fault> {
        match right.value().partial_cmp(&0.0) {
            Some(Ordering::Equal) => Err(Fault::DivisionByZero { negative: self.value() < 0.0 }),
            _ => Ok(Self::exact(native::round(self.value() / right.value()))),
        }
    }

    #[inline(always)]
    fn negate(self) -> Self {
        Self(self.0.negated())
    }

    #[inline(always)]
    fn magnitude(self) -> Self {
        Self(self.0.abs())
    }

    #[inline(always)]
    fn whole(self) -> Self {
        Self::exact(native::small_floor(self.value()))
    }

    #[inline(always)]
    fn successor(self) -> Self {
        Self::exact(self.value() + 1.0)
    }

    #[inline(always)]
    fn split(self) -> (Self, i32) {
        (Self::exact(native::fraction(self.value())), native::binary_order(self.value()))
    }

    #[inline(always)]
    fn scale(self, power: i32) -> Result<Self, Fault> {
        if power.abs() < 120 {
            return Ok(Self::exact(self.value() * native::power_of_two(power)));
        }
        F::scale(self.0.to_model(), power).map(|scaled| Self(Single::from_model(scaled)))
    }

    #[inline(always)]
    fn polynomial<const N: usize>(self, polynomial: &Polynomial<N>) -> Result<Self, Fault> {
        // A negative argument changes the shape of the sums, and a hasty addition may ignore a tiny one.
        if self.value() < if F::HASTY_ADDITION { native::power_of_two(-20) } else { 0.0 } {
            return Ok(self.stepwise_horner(&polynomial.stored));
        }
        let step = |result: f64, addend: &f64| native::round(native::round(result * self.value()) + addend);
        Ok(Self::exact(polynomial.addends[1..].iter().fold(polynomial.addends[0], step)))
    }
}
