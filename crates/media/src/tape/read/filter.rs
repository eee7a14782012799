//! Keeps the band that the signal lies in, at a rate just high enough for it.

use std::f32::consts::{PI, TAU};

/// The lowest rate that is worked at, unless the recording's own is lower.
const WORKING_RATE: f32 = 11_025.0;
/// Between hum and hiss, in hertz. The tones are at 1000 and 2000, give or take a quarter.
const BAND: (f32, f32) = (380.0, 3200.0);
const LENGTH_SECONDS: f32 = 0.006;
/// Sums are kept in so many lanes, so that the compiler can use vector instructions.
const LANES: usize = 16;

/// A band-pass that delays all frequencies alike, of whose output only every few samples are worked out.
pub struct Filter {
    taps: Vec<[f32; LANES]>,
    step: usize,
    waiting: Vec<f32>,
    /// Output samples to the second.
    pub rate: f32,
}

impl Filter {
    pub fn new(rate: f32) -> Self {
        let step = ((rate / WORKING_RATE) as usize).max(1);
        let length = ((LENGTH_SECONDS * rate) as usize).next_multiple_of(LANES);
        let low_pass = |hertz: f32| {
            let tap = move |index: usize| {
                let offset = index as f32 - (length - 1) as f32 / 2.0;
                (TAU * hertz / rate * offset).sin() / offset * (PI * offset / length as f32).cos().powi(2)
            };
            // Both halves pass a constant alike, so an offset cancels exactly.
            let sum: f32 = (0..length).map(tap).sum();
            (0..length).map(move |index| tap(index) / sum)
        };
        let taps: Vec<f32> =
            low_pass(BAND.1.min(rate / 2.0)).zip(low_pass(BAND.0)).map(|(a, b)| a - b).collect();
        Self { taps: taps.as_chunks().0.to_vec(), step, waiting: Vec::new(), rate: rate / step as f32 }
    }

    pub fn push(&mut self, samples: &[f32], output: &mut Vec<f32>) {
        self.waiting.extend(samples);
        let before = output.len();
        output.extend(self.waiting.windows(self.taps.len() * LANES).step_by(self.step).map(|window| {
            let mut sums = [0.0; LANES];
            for (taps, samples) in self.taps.iter().zip(window.as_chunks::<LANES>().0) {
                sums = std::array::from_fn(|lane| sums[lane] + taps[lane] * samples[lane]);
            }
            sums.iter().sum::<f32>()
        }));
        self.waiting.drain(..(output.len() - before) * self.step);
    }
}
