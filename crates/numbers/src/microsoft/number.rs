//! Numbers that carry their type.

use std::cmp::Ordering;

use super::float::Float;
use super::single::Single;
use super::{Flavour, text, uses_residue};
use crate::{Arithmetic, Fault, Function, Kind, Operator, Parsed, Real};

/// An integer, a single or a double.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Number<F>(pub(super) Value<F>);

#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Value<F> {
    Integer(i16),
    Float(Float<F>),
}

impl<F: Flavour> From<Float<F>> for Number<F> {
    fn from(value: Float<F>) -> Self {
        Self(Value::Float(value))
    }
}

impl<F: Flavour> Number<F> {
    /// The value as a float that is at least as wide as `kind`.
    #[inline]
    pub(super) fn widened(self, kind: Kind) -> Float<F> {
        match self.0 {
            Value::Integer(value) => Float::from_integer(value.into(), kind.max(Kind::Single)),
            Value::Float(value) if kind == Kind::Double => value.widened(),
            Value::Float(value) => value,
        }
    }

    /// An integer if `value` fits one, and otherwise a single.
    fn from_wide_integer(value: i32) -> Self {
        i16::try_from(value)
            .map_or_else(|_| Float::from_integer(value, Kind::Single).into(), Self::from_integer)
    }

    /// Applies whichever of the two functions suits the type.
    fn map(self, integer: fn(i32) -> i32, float: fn(Float<F>) -> Float<F>) -> Self {
        match self.0 {
            Value::Integer(value) => Self::from_wide_integer(integer(value.into())),
            Value::Float(value) => float(value).into(),
        }
    }
}

impl<F: Flavour> Arithmetic for Number<F> {
    type Real = Single<F>;

    const HAS_RESIDUE: bool = F::HAS_RESIDUE;

    #[inline]
    fn size(kind: Kind) -> usize {
        match kind {
            Kind::Integer => 2,
            Kind::Single => 4,
            Kind::Double => 8,
        }
    }

    #[inline]
    fn load(kind: Kind, bytes: &[u8]) -> Self {
        let size = Self::size(kind);
        let mut stored = [0; 8];
        stored.iter_mut().zip(bytes).take(size).for_each(|(to, from)| *to = *from);
        let bits = if F::BIG_ENDIAN {
            u64::from_be_bytes(stored)
        } else {
            u64::from_le_bytes(stored) << (64 - 8 * size)
        };
        match kind {
            Kind::Integer => Self::from_integer((bits >> 48) as i16),
            Kind::Single => Float::single((bits >> 32) as u32).into(),
            Kind::Double => Float::double(bits).into(),
        }
    }

    #[inline]
    fn store(self, bytes: &mut [u8]) {
        let size = Self::size(self.kind());
        let bits = match self.0 {
            Value::Integer(value) => u64::from(value as u16) << 48,
            Value::Float(value) => value.bits(),
        };
        let stored = if F::BIG_ENDIAN { bits.to_be_bytes() } else { (bits >> (64 - 8 * size)).to_le_bytes() };
        bytes.iter_mut().zip(stored).take(size).for_each(|(to, from)| *to = from);
    }

    #[inline]
    fn kind(self) -> Kind {
        match self.0 {
            Value::Integer(_) => Kind::Integer,
            Value::Float(value) => value.kind,
        }
    }

    #[inline]
    fn from_integer(value: i16) -> Self {
        Self(Value::Integer(value))
    }

    #[inline]
    fn from_real(value: Single<F>) -> Self {
        value.to_model().into()
    }

    fn largest(kind: Kind, negative: bool) -> Self {
        match kind {
            Kind::Integer => Self::from_integer(if negative { i16::MIN } else { i16::MAX }),
            Kind::Single => Float::single(u32::MAX).with_sign(negative).into(),
            Kind::Double => Float::double(u64::MAX).with_sign(negative).into(),
        }
    }

    #[inline]
    fn to_integer(self) -> Result<i32, Fault> {
        match self.0 {
            Value::Integer(value) => Ok(value.into()),
            Value::Float(value) => value.to_integer(),
        }
    }

    #[inline]
    fn to_real(self) -> Result<Single<F>, Fault> {
        match self.0 {
            Value::Integer(value) => Ok(Single::new(value.into())),
            Value::Float(value) => value.narrowed().map(Single::from_model),
        }
    }

    fn convert(self, kind: Kind) -> Result<Self, Fault> {
        match kind {
            Kind::Integer => Ok(Self::from_integer(self.to_integer()? as i16)),
            Kind::Single => self.widened(kind).narrowed().map(Self::from),
            Kind::Double => Ok(self.widened(kind).into()),
        }
    }

    #[inline]
    fn has_residue(self) -> bool {
        matches!(self.0, Value::Float(value) if value.residue != 0)
    }

    fn operate(self, operator: Operator, right: Self) -> Result<Self, Fault> {
        if let (Value::Integer(left), Value::Integer(right)) = (self.0, right.0) {
            let exact = match operator {
                Operator::Add => left.checked_add(right),
                Operator::Subtract => left.checked_sub(right),
                Operator::Multiply => left.checked_mul(right),
                Operator::Divide | Operator::Power => None,
            };
            if let Some(exact) = exact {
                return Ok(Self::from_integer(exact));
            }
        }
        let (a, b) = (self.widened(right.kind()), right.widened(self.kind()));
        // Recorded from the HX-20: converting an integer on the left clears the residue on the right.
        let b = if self.kind() == Kind::Integer { b.without_residue() } else { b };
        let result = match operator {
            Operator::Add => a.plus(b),
            Operator::Subtract => a.minus(b),
            Operator::Multiply => a.times(b),
            Operator::Divide => a.over(b),
            Operator::Power => self.to_real()?.power(right.to_real()?).map(Single::to_model),
        };
        result.map(Self::from)
    }

    fn compare(self, right: Self) -> Ordering {
        match (self.0, right.0) {
            (Value::Integer(left), Value::Integer(right)) => left.cmp(&right),
            _ => self.widened(Kind::Single).compare(right.widened(Kind::Single)),
        }
    }

    fn apply(self, function: Function) -> Result<Self, Fault> {
        let x = self.widened(Kind::Single).narrowed()?;
        if x.residue != 0 && uses_residue(function) {
            return x.apply(function).map(Self::from);
        }
        Single::from_model(x).apply(function).map(Self::from_real)
    }

    fn negated(self) -> Self {
        self.map(|value| -value, Float::negated)
    }

    fn abs(self) -> Self {
        self.map(i32::abs, |value| value.with_sign(false))
    }

    fn floor(self) -> Self {
        self.map(|value| value, Float::floor)
    }

    fn truncated(self) -> Self {
        self.map(|value| value, Float::truncated)
    }

    fn parse(text: &[u8], start: Kind) -> Parsed<Self> {
        F::parse(text, start)
    }

    fn format(self, text: &mut Vec<u8>) {
        text::format(self, text);
    }
}
