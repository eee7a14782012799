//! The speaker.

use super::{Board, CYCLES_PER_SECOND};
use crate::{Cycles, Tone};

const CYCLES_PER_UNIT: Cycles = 65_536;

/// Tones 1 to 28 are four octaves of C major; tone n + 28 is a semitone above tone n.
const HERTZ: [u16; 56] = [
    261, 294, 330, 349, 392, 440, 494, 523, 587, 659, 698, 784, 880, 988, 1045, 1173, 1318, 1396, 1567, 1755,
    1969, 2090, 2345, 2648, 2793, 3135, 3531, 3938, 277, 311, 349, 370, 415, 466, 523, 554, 622, 698, 740,
    830, 931, 1045, 1105, 1244, 1396, 1477, 1661, 1862, 2090, 2210, 2477, 2793, 2954, 3303, 3746, 4208,
];

/// Each half of the wave is a whole number of cycles. Any other tone is a rest.
fn pitch(tone: u8) -> f64 {
    let halves_per_second = CYCLES_PER_SECOND as f64 / 2.0;
    let exact = |&hertz: &u16| halves_per_second / (halves_per_second / f64::from(hertz)).round();
    HERTZ.get(usize::from(tone).wrapping_sub(1)).map_or(0.0, exact)
}

impl Board {
    /// `SOUND`: waits for the note before, and returns as soon as this one has begun.
    pub fn sound(&mut self, tone: u8, length: u8) {
        self.play_tone(tone, Cycles::from(length) * CYCLES_PER_UNIT);
    }

    pub(super) fn play_tone(&mut self, tone: u8, cycles: Cycles) {
        self.play(pitch(tone), cycles);
    }

    pub(super) fn play(&mut self, hertz: f64, cycles: Cycles) {
        self.occupy_second_processor(cycles);
        if cycles > 0 {
            let (start, length) = (self.io.uptime(), self.io.duration_of(cycles));
            self.io.output.tones.push(Tone { start, length, hertz });
        }
    }
}
