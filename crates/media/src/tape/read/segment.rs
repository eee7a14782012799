//! A few seconds of sound that can be sampled anywhere, and what is learned from a path through it.

use super::shapes::{Outline, POINTS, Points, SHAPES, Shapes};

/// So many samples are made of each, after which the nearest is near enough.
const FINER: usize = 4;

/// Sound scaled so that a slot has an energy of about 1. Times are in its own, finer samples.
pub struct Segment {
    samples: Vec<f32>,
    /// The length of a slot, at its start.
    pub period: f32,
}

/// One slot of a path.
#[derive(Debug, Clone, Copy, Default)]
pub struct Slot {
    pub time: f32,
    pub period: f32,
    pub gain: f32,
    pub shape: u8,
}

impl Slot {
    /// Where it starts, in the samples that its segment was made of.
    pub fn sample(&self) -> usize {
        self.time as usize / FINER
    }

    /// The same with the fraction of a sample. A segment starts at the second of them.
    pub fn position(&self) -> f32 {
        self.time / FINER as f32 + 1.0
    }
}

/// What the search assumes about a recording.
#[derive(Debug, Clone)]
pub struct Model {
    pub shapes: Shapes,
    /// What the shapes leave unexplained of a typical slot's energy.
    pub noise: f32,
    /// How much the period may change from slot to slot, as a part of itself.
    pub flutter: f32,
}

impl Segment {
    /// `period` is the number of `samples` to a slot.
    pub fn new(samples: &[f32], period: f32) -> Self {
        /// Even the shortest block lasts so many slots.
        const SURELY_SIGNAL: f32 = 1000.0;
        /// Clicks are cut down to this, several times the signal's peak.
        const LOUDEST: f32 = 4.0;
        /// Catmull-Rom's weights of four neighbouring samples, at each quarter of the way between the middle two.
        const WEIGHTS: [[f32; FINER]; 4] = [
            [0.0, -0.0703125, -0.0625, -0.0234375],
            [1.0, 0.8671875, 0.5625, 0.2265625],
            [0.0, 0.2265625, 0.5625, 0.8671875],
            [0.0, -0.0234375, -0.0625, -0.0703125],
        ];
        let start = &samples[..samples.len().min((SURELY_SIGNAL * period) as usize)];
        let power = start.iter().map(|sample| sample * sample).sum::<f32>() / start.len().max(1) as f32;
        let scale = (POINTS as f32 * power).max(f32::MIN_POSITIVE).sqrt().recip();
        let scaled: Vec<f32> =
            samples.iter().map(|sample| (sample * scale).clamp(-LOUDEST, LOUDEST)).collect();
        let between = |&[a, b, c, d]: &[f32; 4]| -> [f32; FINER] {
            std::array::from_fn(|at| {
                a * WEIGHTS[0][at] + b * WEIGHTS[1][at] + c * WEIGHTS[2][at] + d * WEIGHTS[3][at]
            })
        };
        let samples = scaled.array_windows().map(between).collect::<Vec<_>>().into_flattened();
        Self { samples, period: period * FINER as f32 }
    }

    pub fn length(&self) -> f32 {
        self.samples.len() as f32
    }

    #[inline]
    pub fn points(&self, time: f32, period: f32) -> Points {
        std::array::from_fn(|point| self.at(time + period * ((point as f32 + 0.5) / POINTS as f32)))
    }

    /// What each slot of a path holds. These are weighed finely, so they are taken between the samples.
    pub fn outlines(&self, path: &[Slot]) -> Vec<Outline> {
        let between = |time: f32| {
            let (before, after) = (self.at(time - 0.5), self.at(time + 0.5));
            before + (after - before) * (time - 0.5 - (time - 0.5) as i32 as f32)
        };
        let outline = |slot: &Slot| {
            std::array::from_fn(|point| {
                between(slot.time + slot.period * ((point as f32 - 0.5) / POINTS as f32))
            })
        };
        path.iter().map(outline).collect()
    }

    #[inline]
    fn at(&self, time: f32) -> f32 {
        self.samples.get(time as i32 as usize).copied().unwrap_or(0.0)
    }
}

impl Model {
    /// The shapes as they are along a path, and the noise that they leave.
    pub fn learned(&self, path: &[Slot], outlines: &[Outline]) -> Self {
        /// The old waves count as much as this many slots, for shapes that hardly occur.
        const INERTIA: f32 = 0.5;
        let mut sums = [[0.0; POINTS + 2]; SHAPES];
        let mut weights = [INERTIA; SHAPES];
        for (sum, wave) in sums.iter_mut().zip(&self.shapes.0) {
            sum[1..=POINTS].copy_from_slice(&wave.points.map(|point| point * INERTIA));
        }
        for (slot, outline) in path.iter().zip(outlines) {
            let shape = usize::from(slot.shape);
            sums[shape].iter_mut().zip(outline).for_each(|(sum, point)| *sum += slot.gain * point);
            weights[shape] += slot.gain * slot.gain;
        }
        let means: [Outline; SHAPES] =
            std::array::from_fn(|shape| sums[shape].map(|sum| sum / weights[shape]));
        let error = |(slot, outline): (&Slot, &Outline)| -> f32 {
            let mean = &means[usize::from(slot.shape)];
            (1..POINTS + 1).map(|point| (outline[point] - slot.gain * mean[point]).powi(2)).sum()
        };
        let noise = median(path.iter().zip(outlines).map(error));
        Self { shapes: Shapes::from_outlines(means), noise, flutter: self.flutter }
    }
}

/// Of a sample of the values, which is quicker and as good.
pub fn median(values: impl Iterator<Item = f32>) -> f32 {
    let mut values: Vec<f32> = values.step_by(7).collect();
    let middle = values.len() / 2;
    if values.is_empty() { 0.0 } else { *values.select_nth_unstable_by(middle, f32::total_cmp).1 }
}
