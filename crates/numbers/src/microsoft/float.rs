//! The model: singles and doubles worked out on integers, step by step as the originals do.

use std::cmp::Ordering;
use std::marker::PhantomData;

use super::Flavour;
use crate::{Fault, Kind};

const TOP_BIT: u64 = 1 << 63;
/// The exponent byte of values from one half up to one.
pub const BIAS: i32 = 128;

/// A single or a double. Its magnitude is `mantissa * 2^(exponent - BIAS - 64)`.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Float<F> {
    /// The top bit is set, unless the value is zero.
    pub mantissa: u64,
    /// 0 for zero.
    pub exponent: u8,
    /// Never set for zero.
    pub negative: bool,
    /// The guard byte that an HX-20 sum left behind.
    pub residue: u8,
    /// Never `Integer`.
    pub kind: Kind,
    flavour: PhantomData<F>,
}

/// Bits in the mantissa.
const fn precision(kind: Kind) -> u32 {
    if matches!(kind, Kind::Double) { 56 } else { 24 }
}

/// The mantissa's last place.
const fn unit(kind: Kind) -> u64 {
    1 << (64 - precision(kind))
}

impl<F: Flavour> Float<F> {
    pub const fn zero(kind: Kind) -> Self {
        Self { mantissa: 0, exponent: 0, negative: false, residue: 0, kind, flavour: PhantomData }
    }

    /// The double with these stored bytes, exponent first.
    pub const fn double(bits: u64) -> Self {
        let exponent = (bits >> 56) as u8;
        let zero = Self::zero(Kind::Double);
        if exponent == 0 {
            return zero;
        }
        Self { mantissa: bits << 8 | TOP_BIT, exponent, negative: bits << 8 & TOP_BIT != 0, ..zero }
    }

    /// The single with these stored bytes, exponent first.
    pub const fn single(bits: u32) -> Self {
        Self { kind: Kind::Single, ..Self::double((bits as u64) << 32) }
    }

    /// The stored bytes, exponent first. A single has the upper four.
    pub fn bits(self) -> u64 {
        u64::from(self.exponent) << 56 | u64::from(self.negative) << 55 | (self.mantissa & !TOP_BIT) >> 8
    }

    pub fn from_integer(value: i32, kind: Kind) -> Self {
        Self::finish(value < 0, BIAS + 64, value.unsigned_abs().into(), kind).unwrap_or(Self::zero(kind))
    }

    /// Ends every operation: normalises, rounds halves away from zero and checks the range.
    pub fn finish(negative: bool, exponent: i32, mantissa: u64, kind: Kind) -> Result<Self, Fault> {
        let shift = mantissa.leading_zeros();
        let exponent = exponent - shift as i32;
        if mantissa == 0 || exponent < 1 {
            return Ok(Self::zero(kind));
        }
        let (rounded, carry) = (mantissa << shift).overflowing_add(unit(kind) / 2);
        let exponent = u8::try_from(exponent + i32::from(carry)).map_err(|_| Fault::Overflow { negative })?;
        let mantissa = rounded & !(unit(kind) - 1) | TOP_BIT;
        Ok(Self { mantissa, exponent, negative, ..Self::zero(kind) })
    }

    pub fn is_zero(self) -> bool {
        self.exponent == 0
    }

    pub fn without_residue(self) -> Self {
        Self { residue: 0, ..self }
    }

    pub fn with_sign(self, negative: bool) -> Self {
        Self { negative: negative && !self.is_zero(), ..self }
    }

    pub fn negated(self) -> Self {
        self.with_sign(!self.negative)
    }

    /// The same value as a double.
    pub fn widened(self) -> Self {
        Self { kind: Kind::Double, ..self }
    }

    /// The value rounded to a single.
    pub fn narrowed(self) -> Result<Self, Fault> {
        match self.kind {
            Kind::Double => Self::finish(self.negative, self.exponent.into(), self.mantissa, Kind::Single),
            _ => Ok(self),
        }
    }

    /// The same sign, exponent and residue with another mantissa and type.
    pub fn with_mantissa(self, mantissa: u64, kind: Kind) -> Self {
        Self { mantissa, kind, ..self }
    }

    /// `self * 2^power`, exactly. The residue stays.
    pub fn shifted(self, power: i32) -> Result<Self, Fault> {
        let shifted =
            Self::finish(self.negative, i32::from(self.exponent) + power, self.mantissa, self.kind)?;
        Ok(if shifted.is_zero() { shifted } else { Self { residue: self.residue, ..shifted } })
    }

    /// What sorts as the absolute value does.
    fn order_key(self) -> (u8, u64) {
        (self.exponent, self.mantissa)
    }

    pub fn compare(self, right: Self) -> Ordering {
        let by_magnitude = self.order_key().cmp(&right.order_key());
        right.negative.cmp(&self.negative).then(if self.negative {
            by_magnitude.reverse()
        } else {
            by_magnitude
        })
    }

    /// The sum of two values of one type. The smaller is cut to eight guard bits, with no sticky bit.
    pub fn plus(self, right: Self) -> Result<Self, Fault> {
        if self.is_zero() {
            return Ok(right);
        }
        let (large, small) = if right.order_key() > self.order_key() { (right, self) } else { (self, right) };
        let distance = u32::from(large.exponent - small.exponent);
        if small.is_zero() || F::HASTY_ADDITION && distance > precision(self.kind) {
            return Ok(large.without_residue());
        }
        let guard_step = unit(self.kind) >> 8;
        let aligned = small.mantissa.checked_shr(distance).unwrap_or(0) & !(guard_step - 1);
        if large.negative == small.negative {
            let residue = if distance == 0 { right.residue } else { (aligned / guard_step) as u8 };
            return large.grown(aligned, residue);
        }
        let unguarded = F::HASTY_ADDITION && self.kind == Kind::Double;
        let mut difference = large.mantissa - if unguarded { aligned & !0xFF } else { aligned };
        if distance == 0 && right.residue != 0 {
            // Recorded from the HX-20, which takes the stale byte for the guard byte of the right operand.
            difference += if right.order_key() > self.order_key() { 0 } else { 2 * unit(self.kind) };
            difference -= u64::from(right.residue) * guard_step;
        }
        Self::finish(large.negative, large.exponent.into(), difference, self.kind)
    }

    /// Adds to the mantissa. On the HX-20 a carry leaves `residue` behind.
    fn grown(self, aligned: u64, residue: u8) -> Result<Self, Fault> {
        let (sum, carry) = self.mantissa.overflowing_add(aligned);
        if !carry {
            return Self::finish(self.negative, self.exponent.into(), sum, self.kind);
        }
        let sum = Self::finish(self.negative, i32::from(self.exponent) + 1, sum >> 1 | TOP_BIT, self.kind)?;
        Ok(Self { residue: if F::HAS_RESIDUE { residue } else { 0 }, ..sum })
    }

    pub fn minus(self, right: Self) -> Result<Self, Fault> {
        self.plus(right.negated())
    }

    /// Overflow is decided from the exponents alone, so `1E38*1` overflows.
    pub fn times(self, right: Self) -> Result<Self, Fault> {
        let negative = self.negative != right.negative;
        let exponent = i32::from(self.exponent) + i32::from(right.exponent) - BIAS;
        if exponent > 255 {
            return Err(Fault::Overflow { negative });
        }
        let product = (u128::from(self.mantissa) * u128::from(right.mantissa)) >> 64;
        Self::finish(negative, exponent, product as u64, self.kind)
    }

    pub fn over(self, right: Self) -> Result<Self, Fault> {
        if right.is_zero() {
            return Err(Fault::DivisionByZero { negative: self.negative });
        }
        if self.is_zero() {
            return Ok(self);
        }
        let exponent = self.quotient_exponent(right);
        F::faulty_quotient(self, right).unwrap_or_else(|| match exponent {
            256.. => Err(Fault::Overflow { negative: self.negative != right.negative }),
            _ => self.quotient(right, exponent),
        })
    }

    /// The exponent of `self / right` before it is normalised.
    pub fn quotient_exponent(self, right: Self) -> i32 {
        i32::from(self.exponent) - i32::from(right.exponent) + BIAS + 1
    }

    /// Divides the mantissas of two values that are not zero.
    pub fn quotient(self, right: Self, exponent: i32) -> Result<Self, Fault> {
        let quotient = (u128::from(self.mantissa) << 63) / u128::from(right.mantissa);
        Self::finish(self.negative != right.negative, exponent, quotient as u64, self.kind)
    }

    /// `FIX`.
    pub fn truncated(self) -> Self {
        match i32::from(self.exponent) - BIAS {
            ..=0 => Self::zero(self.kind),
            whole if whole >= precision(self.kind) as i32 => self,
            whole => Self { mantissa: self.mantissa & !(u64::MAX >> whole), residue: 0, ..self },
        }
    }

    /// `INT`.
    pub fn floor(self) -> Self {
        let whole = self.truncated();
        if !self.negative || whole.order_key() == self.order_key() {
            return whole;
        }
        whole.plus(Self::from_integer(-1, self.kind)).map_or(whole, Self::without_residue)
    }

    /// The whole part of a magnitude below 2^64.
    pub fn whole_magnitude(self) -> u64 {
        self.mantissa.checked_shr((BIAS + 64 - i32::from(self.exponent)) as u32).unwrap_or(0)
    }

    pub fn plus_half(self) -> Result<Self, Fault> {
        self.plus(Self { kind: self.kind, ..Self::single(0x8000_0000) })
    }

    /// `CINT`. The roundings inside it can carry a value just short of a half over it.
    pub fn to_integer(self) -> Result<i32, Fault> {
        let raised = self.plus_half().and_then(Self::narrowed).map_err(|_| Fault::IntegerOverflow)?;
        if i32::from(raised.exponent) > BIAS + 15 {
            return Err(Fault::IntegerOverflow);
        }
        Ok(match raised.whole_magnitude() as i32 {
            _ if raised.is_zero() => F::MINUS_HALF_ROUNDED,
            whole if raised.negative => -whole - 1,
            whole => whole,
        })
    }

    /// Ten times the value, as the text conversions form it: with one rounded addition.
    pub fn tenfold(self) -> Result<Self, Fault> {
        self.shifted(2)?.plus(self)?.shifted(1)
    }

    pub fn over_ten(self) -> Self {
        self.over(Self::from_integer(10, self.kind)).unwrap_or(self)
    }
}
