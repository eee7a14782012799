//! The fast route: singles worked out in an `f64`, with the model's answers.
//!
//! With the four operations on the model instead, the benchmarks take 1.8 times the instructions.

use std::marker::PhantomData;

use super::Flavour;
use super::chain::{self, Unchecked};
use super::float::Float;
use super::native;
use crate::{Fault, Function, Real};

/// Results from 2^-126 up to 2^126 in magnitude meet none of the rules for overflow and underflow.
const SAFE_ORDER: u32 = 126;

/// A single-precision number. The host's zero may have either sign.
#[derive(Debug, Clone, Copy, PartialEq, PartialOrd)]
#[repr(transparent)]
pub struct Single<F>(f64, PhantomData<F>);

type ModelOperation<F> = fn(Float<F>, Float<F>) -> Result<Float<F>, Fault>;

impl<F: Flavour> Single<F> {
    /// `value` must be exactly a single.
    #[inline(always)]
    pub(super) const fn new(value: f64) -> Self {
        Self(value, PhantomData)
    }

    #[inline]
    pub(super) fn from_model(value: Float<F>) -> Self {
        Self::new(native::from_bits((value.bits() >> 32) as u32))
    }

    #[inline]
    pub(super) fn to_model(self) -> Float<F> {
        Float::single(native::to_bits(self.0))
    }

    /// The call gives bits, not `Self`, so that the caller's fast result need not pass through memory with them.
    #[inline(always)]
    pub(super) fn by_model(self, operation: ModelOperation<F>, right: Self) -> Result<Self, Fault> {
        self.bits_by_model(operation, right).map(|bits| Self::new(f64::from_bits(bits)))
    }

    #[cold]
    #[inline(never)]
    fn bits_by_model(self, operation: ModelOperation<F>, right: Self) -> Result<u64, Fault> {
        operation(self.to_model(), right.to_model()).map(|result| Self::from_model(result).0.to_bits())
    }

    /// Rounds `exact`, the host's result of `operation`, unless it is near the ends of the range.
    #[inline(always)]
    fn round_or_use_model(
        self,
        operation: ModelOperation<F>,
        right: Self,
        exact: f64,
    ) -> Result<Self, Fault> {
        if native::has_order_within(exact, SAFE_ORDER) {
            return Ok(Self::new(native::round(exact)));
        }
        std::hint::cold_path();
        if exact == 0.0 { Ok(Self::ZERO) } else { self.by_model(operation, right) }
    }

    #[cold]
    #[inline(never)]
    fn rounded_to_integer(self) -> Result<i32, Fault> {
        let raised = self.plus(Self::new(0.5)).map_err(|_| Fault::IntegerOverflow)?.0;
        match raised {
            _ if raised.abs() >= 32768.0 => Err(Fault::IntegerOverflow),
            0.0 => Ok(F::MINUS_HALF_ROUNDED),
            _ => Ok(raised as i32 - i32::from(raised < 0.0)),
        }
    }
}

impl<F: Flavour> Real for Single<F> {
    const ZERO: Self = Self::new(0.0);
    const SIZE: usize = 4;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        let bytes = bytes.first_chunk().copied().unwrap_or_default();
        let stored = if F::BIG_ENDIAN { u32::from_be_bytes(bytes) } else { u32::from_le_bytes(bytes) };
        Self::new(native::from_bits(stored))
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        let stored = native::to_bits(self.0);
        if let Some(bytes) = bytes.first_chunk_mut() {
            *bytes = if F::BIG_ENDIAN { stored.to_be_bytes() } else { stored.to_le_bytes() };
        }
    }

    #[inline(always)]
    fn from_integer(value: i32) -> Self {
        Self::new(native::round(value.into()))
    }

    #[inline(always)]
    fn to_integer(self) -> Result<i32, Fault> {
        // Nearly every subscript is whole already.
        let whole = native::nearest_integer(self.0) as i16;
        if f64::from(whole) == self.0 { Ok(whole.into()) } else { self.rounded_to_integer() }
    }

    #[inline(always)]
    fn to_f64(self) -> f64 {
        self.0
    }

    #[inline(always)]
    fn plus(self, right: Self) -> Result<Self, Fault> {
        let sum = self.0 + right.0;
        if native::is_doubtful_sum(sum, F::HASTY_ADDITION) {
            return self.by_model(Float::plus, right);
        }
        self.round_or_use_model(Float::plus, right, sum)
    }

    #[inline(always)]
    fn minus(self, right: Self) -> Result<Self, Fault> {
        self.plus(right.negated())
    }

    #[inline(always)]
    fn times(self, right: Self) -> Result<Self, Fault> {
        self.round_or_use_model(Float::times, right, self.0 * right.0)
    }

    #[inline(always)]
    fn over(self, right: Self) -> Result<Self, Fault> {
        self.round_or_use_model(Float::over, right, self.0 / right.0)
    }

    #[inline(never)]
    fn power(self, exponent: Self) -> Result<Self, Fault> {
        match (Unchecked::if_in_range(self), Unchecked::if_in_range(exponent)) {
            (Some(base), Some(exponent)) => chain::power::<F, _>(base, exponent).map(Unchecked::into_single),
            _ => self.by_model(chain::power::<F, _>, exponent),
        }
    }

    #[inline(never)]
    fn apply(self, function: Function) -> Result<Self, Fault> {
        match Unchecked::if_in_range(self) {
            Some(x) => chain::apply::<F, _>(function, x).map(Unchecked::into_single),
            None => self.to_model().apply(function).map(Self::from_model),
        }
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self::new(-self.0)
    }

    #[inline(always)]
    fn abs(self) -> Self {
        Self::new(self.0.abs())
    }

    #[inline(always)]
    fn floor(self) -> Self {
        if self.0.abs() < native::power_of_two(24) { Self::new(native::small_floor(self.0)) } else { self }
    }

    #[inline(always)]
    fn truncated(self) -> Self {
        Self::new(self.abs().floor().0.copysign(self.0))
    }
}
