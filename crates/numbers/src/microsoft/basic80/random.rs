//! BASIC-80's `RND`.

use super::Single;
use crate::Real;
use crate::microsoft::native;

const MULTIPLIERS: [u32; 8] =
    [0x99CA_4A35, 0x9876_1C39, 0x98B3_9522, 0x9847_DD0A, 0x9999_D153, 0x989F_1A0A, 0x98CD_BC65, 0x983E_77D6];
const ADDENDS: [u32; 3] = [0x6846_B168, 0x6992_E999, 0x6875_D110];
/// Once in this many draws the bytes are nudged, to break short cycles.
const NUDGE_PERIOD: u8 = 171;

/// The generator behind `RND`. The default is the state after `RUN`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Random {
    /// The stored bytes of the last number, exponent first.
    last: u32,
    next_multiplier: usize,
    next_addend: usize,
    draws: u8,
}

impl Default for Random {
    fn default() -> Self {
        Self { last: 0x804F_C752, next_multiplier: 1, next_addend: 0, draws: 0 }
    }
}

impl Random {
    /// `RND` or `RND(argument)`.
    #[inline]
    pub fn next(&mut self, argument: Option<Single>) -> Single {
        match argument {
            Some(repeat) if repeat == Single::ZERO => {}
            Some(seed) if seed < Single::ZERO => {
                *self = Self { last: self.last, next_multiplier: 0, next_addend: 0, draws: 0 };
                self.scramble(seed, 0);
            }
            _ => self.draw(),
        }
        single(self.last)
    }

    /// `RANDOMIZE seed`. Only the two high bytes of the mantissa are replaced.
    pub fn randomize(&mut self, seed: i16) {
        self.last = self.last & 0xFF00_00FF | u32::from(seed as u16) << 8;
        self.draw();
    }

    /// Steps the generator to its next number.
    fn draw(&mut self) {
        let product = single(self.last).times(single(MULTIPLIERS[self.next_multiplier]));
        let sum = product.and_then(|product| product.plus(single(ADDENDS[self.next_addend])));
        self.next_multiplier = (self.next_multiplier + 1) % MULTIPLIERS.len();
        self.next_addend = (self.next_addend + 1) % ADDENDS.len();
        self.draws = (self.draws + 1) % NUDGE_PERIOD;
        self.scramble(sum.unwrap_or(Single::ZERO), u8::from(self.draws == 0));
    }

    /// Makes a fraction of the bytes of `value`, with the mantissa's ends exchanged.
    fn scramble(&mut self, value: Single, nudge: u8) {
        let [exponent, high, middle, low] = native::to_bits(value.to_f64()).to_be_bytes();
        let bytes = [
            (low ^ 0x4F).wrapping_add(nudge),
            middle.wrapping_sub(nudge),
            high.wrapping_add(nudge),
            exponent,
        ];
        self.last =
            native::to_bits(native::round(f64::from(u32::from_be_bytes(bytes)) * native::power_of_two(-32)));
    }
}

fn single(stored: u32) -> Single {
    Single::new(native::from_bits(stored))
}
