//! The HX-20's `RND`.

use super::Single;
use crate::Real;
use crate::microsoft::native;

/// The generator behind `RND`. The default is the state after `RUN`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Random {
    /// 24 bits.
    seed: u32,
    /// Extends the value below the seed, and has no part in the next step.
    guard: u8,
}

impl Default for Random {
    fn default() -> Self {
        Self::from_state(0x804F_C752)
    }
}

impl Random {
    /// The generator whose [`Self::state`] this is.
    pub fn from_state(state: u32) -> Self {
        Self { seed: state & 0xFF_FFFF, guard: (state >> 24) as u8 }
    }

    /// The guard byte, then the three bytes of the seed.
    pub fn state(self) -> u32 {
        u32::from(self.guard) << 24 | self.seed
    }

    /// `RND` or `RND(argument)`.
    #[inline]
    pub fn next(&mut self, argument: Option<Single>) -> Single {
        match argument {
            Some(repeat) if repeat == Single::ZERO => {}
            Some(seed) if seed < Single::ZERO => self.step((seed.to_model().mantissa >> 40) as u32),
            _ => self.step(self.seed),
        }
        Single::new(native::round(
            f64::from(self.seed << 8 | u32::from(self.guard)) * native::power_of_two(-32),
        ))
    }

    /// `RANDOMIZE seed`. The low byte of the old seed stays.
    pub fn randomize(&mut self, seed: i16) {
        self.step(u32::from(seed as u16) << 8 | self.seed & 0xFF);
    }

    /// No carry passes from the low 16 bits to the high 8, so this is not a plain congruential generator.
    fn step(&mut self, from: u32) {
        let product = u64::from(from) * 0x40_E64D;
        let low = (product as u16).wrapping_add(0xB065);
        let high = ((product >> 16) as u8).wrapping_add(5);
        *self = Self { seed: u32::from(high) << 16 | u32::from(low), guard: (product >> 32) as u8 };
    }
}
