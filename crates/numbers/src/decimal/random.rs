//! PTBASIC's `RND`. The original's generator is unknown; this one is SplitMix64.

use super::Decimal;
use super::digits::{LIMIT, PRECISION, high_product};

/// The generator behind `RND`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Random(u64);

impl Random {
    /// A generator that starts from any number, such as the time.
    pub fn new(seed: u64) -> Self {
        Self(seed)
    }

    /// `RND` or `RND(argument)`. An argument that is not zero starts the sequence that belongs to its magnitude.
    #[inline]
    pub fn next(&mut self, argument: Option<Decimal>) -> Decimal {
        if let Some(seed) = argument.filter(|seed| !seed.is_zero()) {
            let (magnitude, exponent) = seed.normalised();
            self.0 = Decimal::pack(magnitude as i64, exponent).0 as u64;
        }
        self.0 = self.0.wrapping_add(0x9E37_79B9_7F4A_7C15);
        let mixed = (self.0 ^ self.0 >> 30).wrapping_mul(0xBF58_476D_1CE4_E5B9);
        let mixed = (mixed ^ mixed >> 27).wrapping_mul(0x94D0_49BB_1331_11EB);
        Decimal::pack(high_product(mixed ^ mixed >> 31, LIMIT) as i64, -(PRECISION as i32))
    }
}
