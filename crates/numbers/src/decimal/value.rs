//! The representation, and the four exact operations.

use std::cmp::Ordering;
use std::fmt;

use super::digits::{self, LIMIT, POWERS, PRECISION, WIDE_POWERS};

/// Magnitudes run from `10^-LARGEST_ORDER` up to but not including `10^(LARGEST_ORDER + 1)`.
const LARGEST_ORDER: i32 = 99;
/// The decimals that a division tries first. So many more digits always fit a machine integer.
const SHORT_QUOTIENT: u32 = 4;

/// A number of up to 14 digits.
///
/// It is `coefficient * 10^exponent`, with the coefficient above the exponent's byte. Coefficients are not
/// normalised and whole numbers keep the exponent 0, so counters and subscripts need no scaling.
#[derive(Clone, Copy)]
pub struct Decimal(pub(super) i64);

impl Decimal {
    /// One.
    pub const ONE: Self = Self::pack(1, 0);
    /// The constant `PII`.
    pub const PII: Self = Self::pack(314_159_265_359, -11);
    pub(super) const LARGEST: Self = Self::pack(LIMIT as i64 - 1, LARGEST_ORDER + 1 - PRECISION as i32);

    /// The value must be in range.
    #[inline(always)]
    pub(super) const fn pack(coefficient: i64, exponent: i32) -> Self {
        Self(coefficient << 8 | exponent as u8 as i64)
    }

    #[inline(always)]
    pub(super) fn coefficient(self) -> i64 {
        self.0 >> 8
    }

    #[inline(always)]
    pub(super) fn exponent(self) -> i32 {
        (self.0 as i8).into()
    }

    #[inline(always)]
    pub(super) fn magnitude(self) -> u64 {
        self.coefficient().unsigned_abs()
    }

    #[inline(always)]
    pub(super) fn is_negative(self) -> bool {
        self.0 < 0
    }

    #[inline(always)]
    pub(super) fn is_zero(self) -> bool {
        self.coefficient() == 0
    }

    /// `coefficient * 10^exponent`, cut to 14 digits; `None` if that is too large.
    pub fn new(coefficient: i64, exponent: i32) -> Option<Self> {
        Self::cut_wide(coefficient < 0, coefficient.unsigned_abs().into(), exponent.clamp(-999, 999))
    }

    /// As [`Self::new`] for up to 14 digits, in the form that later operations are quickest on.
    pub(super) fn simplified(coefficient: i64, exponent: i32) -> Option<Self> {
        let (magnitude, zeros) = digits::without_zeros(coefficient.unsigned_abs());
        let value =
            Self::checked(coefficient < 0, magnitude, if magnitude == 0 { 0 } else { exponent + zeros })?;
        match value.to_whole() {
            Some(whole) if value.exponent() > 0 && whole.unsigned_abs() < LIMIT => Some(Self::pack(whole, 0)),
            _ => Some(value),
        }
    }

    /// As [`Self::new`] for a magnitude that has no more than 14 digits.
    #[inline(always)]
    pub(super) fn checked(negative: bool, magnitude: u64, exponent: i32) -> Option<Self> {
        let coefficient = if negative { -(magnitude as i64) } else { magnitude as i64 };
        if (-LARGEST_ORDER..=LARGEST_ORDER + 1 - PRECISION as i32).contains(&exponent) {
            return Some(Self::pack(coefficient, exponent));
        }
        std::hint::cold_path();
        match exponent + digits::count(magnitude) as i32 - 1 {
            order if magnitude == 0 || order < -LARGEST_ORDER => Some(Self(0)),
            order => (order <= LARGEST_ORDER).then(|| Self::pack(coefficient, exponent)),
        }
    }

    /// The same for a magnitude below 2^63.
    #[inline(always)]
    fn cut(negative: bool, magnitude: u64, exponent: i32) -> Option<Self> {
        let excess = digits::count(magnitude).saturating_sub(PRECISION);
        Self::checked(negative, digits::drop_last(magnitude, excess), exponent + excess as i32)
    }

    /// The same for any magnitude.
    #[inline(always)]
    fn cut_wide(negative: bool, magnitude: u128, exponent: i32) -> Option<Self> {
        if magnitude < 1 << 63 {
            return Self::cut(negative, magnitude as u64, exponent);
        }
        let excess = digits::count_wide(magnitude) - PRECISION;
        let kept = match excess {
            ..=18 => digits::drop_last_wide(magnitude, excess),
            _ => (magnitude / WIDE_POWERS[excess as usize]) as u64,
        };
        Self::checked(negative, kept, exponent + excess as i32)
    }

    /// The magnitude with exactly 14 digits, and its exponent. The value must not be zero.
    #[inline(always)]
    pub(super) fn normalised(self) -> (u64, i32) {
        let missing = PRECISION - digits::count(self.magnitude());
        (self.magnitude() * POWERS[missing as usize], self.exponent() - missing as i32)
    }

    /// Whether both are whole numbers in their usual form.
    #[inline(always)]
    fn both_whole(self, right: Self) -> bool {
        (self.0 | right.0) as u8 == 0
    }

    /// Whether packed bits hold no more than 14 digits.
    #[inline(always)]
    fn fits(bits: i64) -> bool {
        const LARGEST_BITS: u64 = (LIMIT - 1) << 8;
        (bits as u64).wrapping_add(LARGEST_BITS) <= 2 * LARGEST_BITS
    }

    #[inline(always)]
    pub(super) fn sum(self, right: Self) -> Option<Self> {
        let bits = self.0 + right.0;
        if self.both_whole(right) && Self::fits(bits) { Some(Self(bits)) } else { self.aligned_sum(right) }
    }

    /// The sum of values whose exponents differ, or that has too many digits.
    #[inline(never)]
    fn aligned_sum(self, right: Self) -> Option<Self> {
        let (high, low) = if self.exponent() >= right.exponent() { (self, right) } else { (right, self) };
        let distance = (high.exponent() - low.exponent()) as usize;
        let raised =
            POWERS[..19].get(distance).and_then(|&power| high.coefficient().checked_mul(power as i64));
        match raised.and_then(|raised| raised.checked_add(low.coefficient())) {
            Some(sum) if sum != i64::MIN => Self::cut(sum < 0, sum.unsigned_abs(), low.exponent()),
            _ => high.distant_sum(low),
        }
    }

    /// The sum with a value of a much lower exponent.
    #[inline(never)]
    fn distant_sum(self, low: Self) -> Option<Self> {
        const WIDEST: u32 = 24;
        if self.is_zero() {
            return Some(low);
        }
        let distance = (self.exponent() - low.exponent()) as u32;
        let (kept, lost) = (distance.min(WIDEST), distance.saturating_sub(WIDEST).min(PRECISION));
        let raised = u128::from(self.magnitude()) * WIDE_POWERS[kept as usize];
        // Digits that are lost still borrow from a difference.
        let magnitude = if self.is_negative() == low.is_negative() {
            raised + u128::from(digits::drop_last(low.magnitude(), lost))
        } else {
            raised - u128::from(low.magnitude().div_ceil(POWERS[lost as usize]))
        };
        Self::cut_wide(self.is_negative(), magnitude, self.exponent() - kept as i32)
    }

    #[inline(always)]
    pub(super) fn product(self, right: Self) -> Option<Self> {
        match self.0.checked_mul(right.coefficient()) {
            Some(bits) if self.both_whole(right) && Self::fits(bits) => Some(Self(bits)),
            _ => self.long_product(right),
        }
    }

    /// The product of any two values, cut to 14 digits.
    #[inline(never)]
    fn long_product(self, right: Self) -> Option<Self> {
        let magnitude = u128::from(self.magnitude()) * u128::from(right.magnitude());
        Self::cut_wide(self.0 ^ right.0 < 0, magnitude, self.exponent() + right.exponent())
    }

    /// The divisor must not be zero.
    #[inline(never)]
    pub(super) fn quotient(self, right: Self) -> Option<Self> {
        let (negative, exponent) = (self.0 ^ right.0 < 0, self.exponent() - right.exponent());
        let scale = POWERS[SHORT_QUOTIENT as usize];
        let (short, remainder) =
            (self.magnitude() * scale / right.magnitude(), self.magnitude() * scale % right.magnitude());
        if remainder == 0 && short < LIMIT {
            // A short quotient stays short, which keeps later sums quick.
            let whole = short.is_multiple_of(scale);
            let (magnitude, decimals) = if whole { (short / scale, 0) } else { (short, SHORT_QUOTIENT) };
            return Self::checked(negative, magnitude, exponent - decimals as i32);
        }
        let shift = PRECISION + digits::count(right.magnitude()) - digits::count(self.magnitude());
        let long = u128::from(self.magnitude()) * WIDE_POWERS[shift as usize] / u128::from(right.magnitude());
        Self::cut(negative, long as u64, exponent - shift as i32)
    }

    #[inline(always)]
    pub(super) fn with_sign(self, negative: bool) -> Self {
        Self::pack(
            if negative { -self.coefficient().abs() } else { self.coefficient().abs() },
            self.exponent(),
        )
    }

    /// The whole part, and whether a fraction was cut off.
    #[inline]
    pub(super) fn split_whole(self) -> (Self, bool) {
        let Ok(decimals) = u32::try_from(-self.exponent()) else { return (self, false) };
        let whole = digits::drop_last(self.magnitude(), decimals);
        let has_fraction = whole * POWERS[decimals.min(PRECISION) as usize] != self.magnitude();
        (Self::pack(whole as i64, 0).with_sign(self.is_negative()), has_fraction)
    }

    /// The whole part, if it fits.
    #[inline]
    pub fn to_whole(self) -> Option<i64> {
        let whole = self.split_whole().0;
        let power = POWERS[..19].get(whole.exponent() as usize).map_or(i64::MAX, |&power| power as i64);
        whole.coefficient().checked_mul(power).filter(|value| value.unsigned_abs() < i64::MAX as u64)
    }

    /// Compares by value, whatever the exponents.
    #[inline(always)]
    fn order(self, right: Self) -> Ordering {
        if self.0 as u8 == right.0 as u8 {
            return self.0.cmp(&right.0);
        }
        // Any further scaling could not change the order.
        let raised = |value: Self, other: Self| {
            let distance = (value.exponent() - other.exponent()).clamp(0, PRECISION as i32);
            i128::from(value.coefficient()) * i128::from(POWERS[distance as usize] as i64)
        };
        raised(self, right).cmp(&raised(right, self))
    }
}

impl PartialEq for Decimal {
    #[inline(always)]
    fn eq(&self, right: &Self) -> bool {
        self.order(*right).is_eq()
    }
}

impl Eq for Decimal {}

impl Ord for Decimal {
    #[inline(always)]
    fn cmp(&self, right: &Self) -> Ordering {
        self.order(*right)
    }
}

impl PartialOrd for Decimal {
    #[inline(always)]
    fn partial_cmp(&self, right: &Self) -> Option<Ordering> {
        Some(self.cmp(right))
    }
}

impl fmt::Debug for Decimal {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        write!(formatter, "{}E{}", self.coefficient(), self.exponent())
    }
}
