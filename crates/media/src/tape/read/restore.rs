//! Undoing what was done to the sound of one capture: changes of level, and echoes.

use std::f32::consts::PI;

use super::fourier::{Complex, Fft};
use super::segment::Slot;
use super::shapes::{Symbol, ZERO_LEVEL, symbol};

/// The sound at one level throughout, or `None` if it is that already. `period` is the samples to a slot.
pub fn levelled(samples: &[f32], period: f32) -> Option<Vec<f32>> {
    /// In slots: enough for 0s and 1s to even out, and the least that shows a level at all.
    const LONG: f32 = 16.0;
    const SHORT: f32 = 2.0;
    /// As parts of the mean power: what counts as a fade, and as silence.
    const FADE: f32 = 0.1;
    const SILENCE: f32 = 1e-7;
    let squares = samples.iter().scan(0.0, |sum, &sample| {
        *sum += f64::from(sample * sample);
        Some(*sum)
    });
    let sums: Vec<f64> = [0.0].into_iter().chain(squares).collect();
    let power = |from: usize, to: usize| {
        let to = to.min(samples.len());
        (sums[to] - sums[from]) as f32 / (to - from).max(1) as f32
    };
    let (long, short, mean) =
        ((LONG * period) as usize, (SHORT * period / 2.0) as usize, power(0, samples.len()));
    if !(0..samples.len()).step_by(long.max(1)).any(|at| power(at, at + long) < FADE * mean) {
        return None;
    }
    let level = |(at, sample): (usize, &f32)| {
        // Beside a sudden change, the few nearest samples tell which side this one is on.
        let (before, after) = (power(at.saturating_sub(long), at + 1), power(at, at + long));
        let here =
            power(at.saturating_sub(short), at + short + 1).max(before.min(after)).min(before.max(after));
        sample / (here + SILENCE * mean).sqrt()
    };
    Some(samples.iter().enumerate().map(level).collect())
}

/// A Wiener filter that brings a recording's sound as near as it can to plain sine cycles.
///
/// It is learned from a reading of the sound. Even a poor reading gives a filter under which the next is better.
#[derive(Debug, Clone)]
pub struct Equaliser {
    /// The middle one is at no delay.
    taps: Vec<f32>,
}

impl Equaliser {
    /// From some sound, and the path that was found through it.
    pub fn learn(samples: &[f32], path: &[Slot], period: f32) -> Self {
        /// Several times the longest echo that is undone.
        const FRAME_SLOTS: f32 = 300.0;
        /// Frequencies with less than this part of the mean power hold nothing worth raising.
        const FLOOR: f32 = 1e-3;
        let fft = Fft::new((FRAME_SLOTS * period) as usize);
        let (size, wanted) = (fft.size(), sine_cycles(path, samples.len()));
        let (mut cross, mut powers) = (vec![Complex::default(); size], vec![0.0; size]);
        for (heard, wanted) in samples.windows(size).zip(wanted.windows(size)).step_by(size / 2) {
            let spectra = fft.windowed_spectrum(heard).into_iter().zip(fft.windowed_spectrum(wanted));
            for ((cross, power), (heard, wanted)) in cross.iter_mut().zip(&mut powers).zip(spectra) {
                (*cross, *power) = (*cross + wanted * heard.conjugate(), *power + heard.power());
            }
        }
        let floor = (FLOOR * powers.iter().sum::<f32>() / size as f32).max(f32::MIN_POSITIVE);
        let mut taps =
            fft.samples(cross.iter().zip(powers).map(|(cross, power)| cross.scaled((power + floor).recip())));
        taps.rotate_right(size / 2);
        // An echo comes after its sound, so taps far ahead are only chance.
        const AHEAD_SLOTS: f32 = 12.0;
        taps[..(size / 2).saturating_sub((AHEAD_SLOTS * period) as usize)].fill(0.0);
        Self { taps }
    }

    pub fn apply(&self, samples: &[f32]) -> Vec<f32> {
        let fft = Fft::new(4 * self.taps.len());
        let (response, step) = (fft.spectrum(&self.taps), fft.size() - self.taps.len());
        let mut output = vec![0.0; samples.len() + fft.size()];
        for (index, piece) in samples.chunks(step).enumerate() {
            let filtered = fft.samples(fft.spectrum(piece).into_iter().zip(&response).map(|(a, &b)| a * b));
            output[index * step..].iter_mut().zip(filtered).for_each(|(sum, sample)| *sum += sample);
        }
        output[self.taps.len() / 2..][..samples.len()].to_vec()
    }
}

/// The sound that a path stands for, up to its last slot.
fn sine_cycles(path: &[Slot], most: usize) -> Vec<f32> {
    let mut samples = Vec::with_capacity(most);
    for [slot, next] in path.array_windows() {
        let (start, end) = (slot.position(), next.position());
        while (samples.len() as f32) < end && samples.len() < most {
            let angle = PI * (samples.len() as f32 - start) / (end - start).max(1.0);
            samples.push(match symbol(usize::from(slot.shape)) {
                Symbol::Zero => ZERO_LEVEL * (2.0 * angle).sin(),
                Symbol::High => angle.sin(),
                Symbol::Low => -angle.sin(),
            });
        }
    }
    samples
}
