//! What the arithmetic words compute.

/// A function of two cells. A flag is 1 or 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Operation {
    Add,
    Subtract,
    Multiply,
    /// The high cell of the unsigned product.
    MultiplyHigh,
    Divide,
    Remainder,
    And,
    Or,
    Xor,
    Shift,
    Minimum,
    Maximum,
    /// Negates the left cell if the right one is negative.
    ApplySign,
    Equal,
    Less,
    UnsignedLess,
}

impl Operation {
    #[inline]
    pub fn apply(self, left: u16, right: u16) -> u16 {
        let (signed_left, signed_right) = (left.cast_signed(), right.cast_signed());
        let magnitudes = || divide(signed_left.unsigned_abs(), 0, signed_right.unsigned_abs());
        match self {
            Self::Add => left.wrapping_add(right),
            Self::Subtract => left.wrapping_sub(right),
            Self::Multiply => left.wrapping_mul(right),
            Self::MultiplyHigh => ((u32::from(left) * u32::from(right)) >> 16) as u16,
            Self::Divide => apply_sign(magnitudes().quotient, left ^ right),
            Self::Remainder => apply_sign(magnitudes().remainder, left),
            Self::And => left & right,
            Self::Or => left | right,
            Self::Xor => left ^ right,
            Self::Shift => shift(left, right as i8),
            Self::Minimum => signed_left.min(signed_right).cast_unsigned(),
            Self::Maximum => signed_left.max(signed_right).cast_unsigned(),
            Self::ApplySign => apply_sign(left, right),
            Self::Equal => (left == right).into(),
            Self::Less => (signed_left < signed_right).into(),
            Self::UnsignedLess => (left < right).into(),
        }
    }

    pub fn is_commutative(self) -> bool {
        matches!(self, Self::Add | Self::Multiply | Self::And | Self::Or | Self::Xor)
    }
}

fn apply_sign(cell: u16, sign: u16) -> u16 {
    if sign.cast_signed() < 0 { cell.wrapping_neg() } else { cell }
}

fn shift(cell: u16, places_right: i8) -> u16 {
    let places = places_right.unsigned_abs().into();
    if places_right < 0 { cell.unbounded_shl(places) } else { cell.unbounded_shr(places) }
}

/// What `U/` leaves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Division<T> {
    pub remainder: T,
    pub quotient: T,
}

/// `U/`, which never fails.
#[inline]
pub fn divide(low: u16, high: u16, divisor: u16) -> Division<u16> {
    if high >= divisor {
        return divide_bit_by_bit(low, high, divisor);
    }
    let (dividend, divisor) = (u32::from(high) << 16 | u32::from(low), u32::from(divisor));
    Division { remainder: (dividend % divisor) as u16, quotient: (dividend / divisor) as u16 }
}

/// Long division in 16-bit registers, whose leftovers are the recorded answers to overflow and to a divisor of 0.
#[cold]
fn divide_bit_by_bit(low: u16, high: u16, divisor: u16) -> Division<u16> {
    let (mut remainder, mut quotient, mut shifted_out) = (high, 0, false);
    for bits_left in (0..=16).rev() {
        let fits = shifted_out || remainder >= divisor;
        quotient = quotient << 1 | u16::from(fits);
        if fits {
            remainder = remainder.wrapping_sub(divisor);
        }
        if bits_left > 0 {
            shifted_out = remainder & 0x8000 != 0;
            remainder = remainder << 1 | low >> (bits_left - 1) & 1;
        }
    }
    Division { remainder, quotient }
}

/// Whether a `DO` loop goes round again, now that `step` has been added to its index.
#[inline]
pub fn loop_repeats(index: u16, limit: u16, step: u16) -> bool {
    let beyond = index.wrapping_sub(limit).cast_signed();
    if step.cast_signed() < 0 { beyond.wrapping_sub(1) >= 0 } else { beyond < 0 }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_hosts_division_agrees_with_long_division() {
        let cells = || (0..=u16::MAX).step_by(1499).chain([1, 2, 0x7FFF, 0x8000, 0xFFFE, 0xFFFF]);
        for (low, high) in cells().flat_map(|low| cells().map(move |high| (low, high))) {
            for divisor in cells() {
                assert_eq!(divide(low, high, divisor), divide_bit_by_bit(low, high, divisor));
            }
        }
    }

    #[test]
    fn dividing_by_zero_gives_all_ones_and_the_low_cell() {
        assert_eq!(divide(9, 5, 0), Division { remainder: 9, quotient: 0xFFFF });
    }
}
