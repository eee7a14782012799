//! Counting and dropping decimal digits without dividing.

/// The digits of a number.
pub const PRECISION: u32 = 14;
/// Every coefficient is smaller than this.
pub const LIMIT: u64 = POWERS[PRECISION as usize];

/// Every power of ten that fits.
pub const WIDE_POWERS: [u128; 39] = table!(|n| 10u128.pow(n as u32));
/// Every power of ten that fits.
pub const POWERS: [u64; 20] = table!(|n| WIDE_POWERS[n] as u64);

/// For each power of ten, the bits it takes and a multiplier that divides any 63-bit number by it exactly.
const RECIPROCALS: [(u32, u64); 19] = table!(|n| {
    let bits = 64 - (POWERS[n] - 1).leading_zeros();
    (bits, (1u128 << (63 + bits)).div_ceil(WIDE_POWERS[n]) as u64)
});

/// The high half of a product.
#[inline(always)]
pub const fn high_product(a: u64, b: u64) -> u64 {
    ((a as u128 * b as u128) >> 64) as u64
}

/// How many digits `value` has; none for zero.
#[inline(always)]
pub fn count(value: u64) -> u32 {
    let guess = at_least(64 - value.leading_zeros());
    guess + u32::from(value >= POWERS[guess as usize])
}

/// As [`count`].
#[inline(always)]
pub fn count_wide(value: u128) -> u32 {
    let guess = at_least(128 - value.leading_zeros());
    guess + u32::from(value >= WIDE_POWERS[guess as usize])
}

/// A number of so many bits has this many digits, or one more.
#[inline(always)]
fn at_least(bits: u32) -> u32 {
    (bits * 1233) >> 12
}

/// `value / 10^dropped`, for a value below 2^63.
#[inline(always)]
pub fn drop_last(value: u64, dropped: u32) -> u64 {
    RECIPROCALS
        .get(dropped as usize)
        .map_or(0, |&(bits, multiplier)| high_product(value << 1, multiplier) >> bits)
}

/// `value / 10^dropped`, where 5 to 18 digits are dropped and no more than [`PRECISION`] stay.
#[inline(always)]
pub fn drop_last_wide(value: u128, dropped: u32) -> u64 {
    const KEPT_BITS: u32 = 15;
    let (bits, multiplier) = RECIPROCALS[dropped as usize];
    // The bits shifted away can leave the estimate one short.
    let estimate =
        high_product((value >> ((bits - KEPT_BITS) & 63)) as u64, multiplier - 1) >> (KEPT_BITS - 1);
    let divisor = POWERS[dropped as usize];
    estimate + u64::from((value as u64).wrapping_sub(estimate.wrapping_mul(divisor)) >= divisor)
}

/// The value without its trailing zeros, and how many there were.
pub fn without_zeros(mut value: u64) -> (u64, i32) {
    let mut zeros = 0;
    while value != 0 && value.is_multiple_of(10) {
        (value, zeros) = (value / 10, zeros + 1);
    }
    (value, zeros)
}
