//! Spectra of sound, and sound from spectra.

use std::f32::consts::{PI, TAU};
use std::ops::{Add, Mul, Sub};

#[derive(Debug, Clone, Copy, Default)]
pub struct Complex {
    pub re: f32,
    pub im: f32,
}

impl Complex {
    pub fn power(self) -> f32 {
        self.re * self.re + self.im * self.im
    }

    pub fn conjugate(self) -> Self {
        Self { re: self.re, im: -self.im }
    }

    pub fn scaled(self, factor: f32) -> Self {
        Self { re: self.re * factor, im: self.im * factor }
    }
}

impl Add for Complex {
    type Output = Self;
    fn add(self, other: Self) -> Self {
        Self { re: self.re + other.re, im: self.im + other.im }
    }
}

impl Sub for Complex {
    type Output = Self;
    fn sub(self, other: Self) -> Self {
        Self { re: self.re - other.re, im: self.im - other.im }
    }
}

impl Mul for Complex {
    type Output = Self;
    fn mul(self, other: Self) -> Self {
        Self { re: self.re * other.re - self.im * other.im, im: self.re * other.im + self.im * other.re }
    }
}

/// A radix-2 fast Fourier transform of one size.
#[derive(Debug, Clone)]
pub struct Fft {
    /// Those of the stage that joins runs of `n` values start at `n - 1`.
    twiddles: Vec<Complex>,
    hann: Vec<f32>,
}

impl Fft {
    /// For the smallest power of two that holds `samples`.
    pub fn new(samples: usize) -> Self {
        let size = samples.max(2).next_power_of_two();
        let twiddle = |index: usize| {
            let run = 1 << index.ilog2();
            let (im, re) = (-PI * (index - run) as f32 / run as f32).sin_cos();
            Complex { re, im }
        };
        let hann = (0..size).map(|index| 0.5 - 0.5 * (TAU * index as f32 / size as f32).cos()).collect();
        Self { twiddles: (1..size).map(twiddle).collect(), hann }
    }

    pub fn size(&self) -> usize {
        self.hann.len()
    }

    /// The spectrum of some samples, padded with zeros.
    pub fn spectrum(&self, samples: &[f32]) -> Vec<Complex> {
        self.transform(samples.iter().map(|&re| Complex { re, im: 0.0 }))
    }

    /// The same under a Hann window. Windows that overlap by half add up to 1.
    pub fn windowed_spectrum(&self, samples: &[f32]) -> Vec<Complex> {
        self.transform(
            samples.iter().zip(&self.hann).map(|(sample, hann)| Complex { re: sample * hann, im: 0.0 }),
        )
    }

    /// The samples that have a spectrum.
    pub fn samples(&self, spectrum: impl Iterator<Item = Complex>) -> Vec<f32> {
        let scale = (self.size() as f32).recip();
        self.transform(spectrum.map(Complex::conjugate)).iter().map(|value| value.re * scale).collect()
    }

    fn transform(&self, input: impl Iterator<Item = Complex>) -> Vec<Complex> {
        let (size, stages) = (self.size(), self.size().ilog2());
        let mut values = vec![Complex::default(); size];
        for (index, value) in (0..size).zip(input) {
            values[index.reverse_bits() >> (usize::BITS - stages)] = value;
        }
        for run in (0..stages).map(|stage| 1 << stage) {
            let twiddles = &self.twiddles[run - 1..][..run];
            for pair in values.chunks_exact_mut(2 * run) {
                let (low, high) = pair.split_at_mut(run);
                for ((low, high), &twiddle) in low.iter_mut().zip(high).zip(twiddles) {
                    let turned = *high * twiddle;
                    (*low, *high) = (*low + turned, *low - turned);
                }
            }
        }
        values
    }
}
