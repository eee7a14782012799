//! The decimal as the engine sees it. There is one numeric type, so the model and the fast route are the same.

use std::cmp::Ordering;

use super::{Decimal, Places, functions, stored, text};
use crate::{Arithmetic, Fault, Function, Kind, Operator, Parsed, Real};

impl Real for Decimal {
    const ZERO: Self = Self::pack(0, 0);
    const SIZE: usize = stored::SIZE;

    #[inline(always)]
    fn load(bytes: &[u8]) -> Self {
        bytes.first_chunk().map_or(Self::ZERO, stored::load)
    }

    #[inline(always)]
    fn store(self, bytes: &mut [u8]) {
        if let Some(cell) = bytes.first_chunk_mut() {
            stored::store(self, cell);
        }
    }

    #[inline(always)]
    fn from_integer(value: i32) -> Self {
        Self::pack(value.into(), 0)
    }

    #[inline(always)]
    fn to_integer(self) -> Result<i32, Fault> {
        let whole = if self.exponent() == 0 { Some(self.coefficient()) } else { self.to_whole() };
        let largest = i64::from(i32::MAX);
        Ok(whole.unwrap_or(self.coefficient().signum() * largest).clamp(-largest, largest) as i32)
    }

    fn to_f64(self) -> f64 {
        format!("{self:?}").parse().unwrap_or_default()
    }

    #[inline(always)]
    fn plus(self, right: Self) -> Result<Self, Fault> {
        self.sum(right).ok_or(Fault::Overflow { negative: self.is_negative() })
    }

    #[inline(always)]
    fn minus(self, right: Self) -> Result<Self, Fault> {
        self.plus(Real::negated(right))
    }

    #[inline(always)]
    fn times(self, right: Self) -> Result<Self, Fault> {
        self.product(right).ok_or(Fault::Overflow { negative: self.is_negative() != right.is_negative() })
    }

    #[inline(always)]
    fn over(self, right: Self) -> Result<Self, Fault> {
        if right.is_zero() {
            return Err(Fault::DivisionByZero { negative: self.is_negative() });
        }
        self.quotient(right).ok_or(Fault::Overflow { negative: self.is_negative() != right.is_negative() })
    }

    fn power(self, exponent: Self) -> Result<Self, Fault> {
        functions::power(self, exponent)
    }

    fn apply(self, function: Function) -> Result<Self, Fault> {
        functions::apply(function, self)
    }

    #[inline(always)]
    fn negated(self) -> Self {
        Self::pack(-self.coefficient(), self.exponent())
    }

    #[inline(always)]
    fn abs(self) -> Self {
        self.with_sign(false)
    }

    #[inline]
    fn floor(self) -> Self {
        let (whole, has_fraction) = self.split_whole();
        Self::pack(whole.coefficient() - i64::from(has_fraction && self.is_negative()), whole.exponent())
    }

    #[inline]
    fn truncated(self) -> Self {
        self.split_whole().0
    }
}

impl Arithmetic for Decimal {
    type Real = Self;

    const HAS_RESIDUE: bool = false;

    fn size(_: Kind) -> usize {
        stored::SIZE
    }

    fn load(_: Kind, bytes: &[u8]) -> Self {
        Real::load(bytes)
    }

    fn store(self, bytes: &mut [u8]) {
        Real::store(self, bytes);
    }

    fn kind(self) -> Kind {
        Kind::Single
    }

    fn from_integer(value: i16) -> Self {
        Real::from_integer(value.into())
    }

    fn from_real(value: Self) -> Self {
        value
    }

    fn largest(_: Kind, negative: bool) -> Self {
        Self::LARGEST.with_sign(negative)
    }

    fn to_integer(self) -> Result<i32, Fault> {
        Real::to_integer(self)
    }

    fn to_real(self) -> Result<Self, Fault> {
        Ok(self)
    }

    fn convert(self, kind: Kind) -> Result<Self, Fault> {
        if kind == Kind::Integer { Real::to_integer(self).map(Real::from_integer) } else { Ok(self) }
    }

    fn has_residue(self) -> bool {
        false
    }

    fn operate(self, operator: Operator, right: Self) -> Result<Self, Fault> {
        match operator {
            Operator::Add => self.plus(right),
            Operator::Subtract => self.minus(right),
            Operator::Multiply => self.times(right),
            Operator::Divide => self.over(right),
            Operator::Power => self.power(right),
        }
    }

    fn compare(self, right: Self) -> Ordering {
        self.cmp(&right)
    }

    fn apply(self, function: Function) -> Result<Self, Fault> {
        Real::apply(self, function)
    }

    fn negated(self) -> Self {
        Real::negated(self)
    }

    fn abs(self) -> Self {
        Real::abs(self)
    }

    fn floor(self) -> Self {
        Real::floor(self)
    }

    fn truncated(self) -> Self {
        Real::truncated(self)
    }

    fn parse(text: &[u8], _: Kind) -> Parsed<Self> {
        text::parse(text)
    }

    fn format(self, text: &mut Vec<u8>) {
        self.format_with(Places::default(), text);
    }
}
