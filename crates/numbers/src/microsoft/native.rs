//! Singles in the host's `f64`, where each is exact, and the rounding that brings a result back to 24 bits.

/// The bits of an `f64` mantissa that a single lacks.
const SPARE_BITS: u32 = 29;
const HALF_UNIT: u64 = 1 << (SPARE_BITS - 1);
const KEPT: u64 = !0 << SPARE_BITS;
const FRACTION: u32 = 0x7F_FFFF;
/// An `f64`'s exponent field less a single's exponent byte.
const REBIAS: u64 = 1023 - 129;
/// Adding this to a value below 2^51 in magnitude leaves the nearest whole number in the low bits.
const ROUNDING_BIAS: f64 = (3u64 << 51) as f64;

/// By a single's exponent byte and sign: what turns its bits, shifted into place, into those of an `f64`.
/// With this table and the next, loading and storing take half the instructions.
static UNPACK: [u64; 512] = {
    let (mut table, mut top) = ([0; 512], 0);
    while top < 512 {
        table[top as usize] = ((top & 1) << 63 | ((top >> 1) + REBIAS) << 52) ^ top << 52;
        top += 1;
    }
    table
};

/// By an `f64`'s sign and exponent: what turns its bits, shifted into place, into those of a single.
static PACK: [u32; 4096] = {
    let (mut table, mut top) = ([0; 4096], 0u32);
    while top < 4096 {
        let wanted =
            if top & 0x7FF == 0 { 0 } else { top.wrapping_sub(REBIAS as u32) << 24 | (top >> 11) << 23 };
        table[top as usize] = wanted ^ top << 23;
        top += 1;
    }
    table
};

/// The value of a single's stored bytes, exponent first.
#[inline(always)]
pub const fn from_bits(stored: u32) -> f64 {
    if stored >> 24 == 0 {
        std::hint::cold_path();
        return 0.0;
    }
    f64::from_bits((stored as u64) << SPARE_BITS ^ UNPACK[(stored >> 23) as usize])
}

/// The stored bytes, exponent first, of a value that is a single.
#[inline(always)]
pub fn to_bits(value: f64) -> u32 {
    let bits = value.to_bits();
    (bits >> SPARE_BITS) as u32 ^ PACK[(bits >> 52) as usize]
}

/// `2^power`, for a power that an `f64` can hold.
#[inline(always)]
pub const fn power_of_two(power: i32) -> f64 {
    f64::from_bits(((1023 + power) as u64) << 52)
}

/// The power of two just above a magnitude that is not zero.
#[inline(always)]
pub const fn binary_order(value: f64) -> i32 {
    (value.to_bits() >> 52 & 0x7FF) as i32 - 1022
}

/// Whether `value` is from `2^-limit` up to but not including `2^limit` in magnitude.
#[inline(always)]
pub fn has_order_within(value: f64, limit: u32) -> bool {
    ((value.to_bits() >> 52) as u32 & 0x7FF).wrapping_sub(1023 - limit) < 2 * limit
}

/// The same, or zero.
#[inline(always)]
pub fn is_within(value: f64, limit: u32) -> bool {
    has_order_within(value, limit) || value == 0.0
}

/// Rounds to 24 bits, halves away from zero.
#[cfg(not(target_arch = "x86_64"))]
#[inline(always)]
pub fn round(value: f64) -> f64 {
    f64::from_bits(value.to_bits().wrapping_add(HALF_UNIT) & KEPT)
}

/// Rounds to 24 bits, halves away from zero.
///
/// The compiler would move the value to an integer register and back, which makes the functions twice as slow.
#[cfg(target_arch = "x86_64")]
#[inline(always)]
#[allow(unsafe_code)]
pub fn round(mut value: f64) -> f64 {
    // SAFETY: every x86-64 has these two instructions, and they touch nothing but the register of `value`.
    unsafe {
        std::arch::asm!(
            "paddq {value}, {half}",
            "pand {value}, {kept}",
            value = inout(xmm_reg) value,
            half = in(xmm_reg) f64::from_bits(HALF_UNIT),
            kept = in(xmm_reg) f64::from_bits(KEPT),
            options(pure, nomem, nostack, preserves_flags),
        );
    }
    value
}

/// Whether the originals might round this sum otherwise than [`round`] does.
///
/// They cut the smaller operand to eight guard bits, which can lift a difference that lies just short of a half
/// unit up to it. A hasty addition also ignores a small operand that would take a power of two down by one unit.
#[inline(always)]
pub fn is_doubtful_sum(sum: f64, hasty: bool) -> bool {
    let bits = sum.to_bits();
    (bits >> (SPARE_BITS - 7)) & 0x7F == 0x3F || hasty && (bits >> SPARE_BITS) as u32 & FRACTION == FRACTION
}

/// The nearest whole number to a value below 2^31 in magnitude. Any other value gives some number.
#[inline(always)]
pub fn nearest_integer(value: f64) -> i32 {
    (value + ROUNDING_BIAS).to_bits() as i32
}

/// The floor of a value below 2^51 in magnitude, without the library call that plain x86-64 needs for `f64::floor`.
#[inline(always)]
pub fn small_floor(value: f64) -> f64 {
    let nearest = (value + ROUNDING_BIAS) - ROUNDING_BIAS;
    nearest - if nearest > value { 1.0 } else { 0.0 }
}

/// A positive value scaled by a power of two to lie from one half up to one.
#[inline(always)]
pub fn fraction(value: f64) -> f64 {
    f64::from_bits(value.to_bits() & ((1 << 52) - 1) | 0.5f64.to_bits())
}
