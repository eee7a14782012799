//! Takes steady tones out of the sound.
//!
//! A tone is taken out only where it goes on for a good while yet, so a gap's tone is left as it nears its end.

use std::collections::VecDeque;

use super::fourier::{Complex, Fft};

const FRAME_SECONDS: f32 = 0.13;
/// A whine lasts at least this long.
const STEADY_SECONDS: f32 = 1.6;
/// It stands so many times above the usual power of so many bins around it.
const PROMINENCE: f32 = 3.0;
const NEIGHBOURS: usize = 64;

pub struct WhineFilter {
    fft: Fft,
    waiting: Vec<f32>,
    /// The spectra of the frames that have not been given out yet. They overlap by half.
    frames: VecDeque<Vec<Complex>>,
    frames_ahead: usize,
    /// For each bin up to half the rate, whether it is taken out.
    is_whine: Vec<bool>,
    /// The second half of the last frame given out.
    overlap: Vec<f32>,
}

impl WhineFilter {
    pub fn new(rate: f32) -> Self {
        let fft = Fft::new((FRAME_SECONDS * rate) as usize);
        let half = fft.size() / 2;
        Self {
            fft,
            waiting: Vec::new(),
            frames: VecDeque::new(),
            frames_ahead: (STEADY_SECONDS * rate) as usize / half,
            is_whine: vec![false; half + 1],
            overlap: vec![0.0; half],
        }
    }

    pub fn push(&mut self, samples: &[f32], output: &mut Vec<f32>) {
        self.waiting.extend(samples);
        while self.waiting.len() >= self.fft.size() {
            self.take_frame();
            if self.frames.len() > self.frames_ahead {
                self.find_whine();
                self.give_frame(output);
            }
        }
    }

    /// Gives out the rest, without the tones that were last found.
    pub fn finish(&mut self, output: &mut Vec<f32>) {
        while !self.waiting.is_empty() {
            self.take_frame();
        }
        while !self.frames.is_empty() {
            self.give_frame(output);
        }
    }

    fn take_frame(&mut self) {
        self.frames.push_back(self.fft.windowed_spectrum(&self.waiting));
        self.waiting.drain(..self.overlap.len().min(self.waiting.len()));
    }

    fn find_whine(&mut self) {
        let bins = self.is_whine.len();
        let (mut least, mut sums) = (vec![f32::INFINITY; bins], vec![0.0; bins]);
        for frame in &self.frames {
            for ((least, sum), value) in least.iter_mut().zip(&mut sums).zip(frame) {
                (*least, *sum) = (least.min(value.power()), *sum + value.power());
            }
        }
        self.is_whine.fill(false);
        for (group, sums) in sums.chunks_mut(NEIGHBOURS).enumerate() {
            let usual =
                *sums.select_nth_unstable_by(sums.len() / 2, f32::total_cmp).1 / self.frames.len() as f32;
            for bin in (group * NEIGHBOURS..).take(sums.len()).filter(|&bin| least[bin] > PROMINENCE * usual)
            {
                self.is_whine[bin.saturating_sub(1)..bins.min(bin + 2)].fill(true);
            }
        }
    }

    fn give_frame(&mut self, output: &mut Vec<f32>) {
        let Some(frame) = self.frames.pop_front() else { return };
        let kept = |(bin, &value): (usize, &Complex)| {
            if self.is_whine[bin.min(frame.len() - bin)] { Complex::default() } else { value }
        };
        let mut samples = self.fft.samples(frame.iter().enumerate().map(kept));
        output.extend(self.overlap.iter().zip(&samples).map(|(earlier, sample)| earlier + sample));
        self.overlap = samples.split_off(self.overlap.len());
    }
}
