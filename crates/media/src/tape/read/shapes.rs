//! What a slot can hold, and how each case looks on a given recording.

use std::f32::consts::PI;

/// The samples taken of each slot.
pub const POINTS: usize = 4;
pub type Points = [f32; POINTS];

/// Short cycles come off a tape weaker than long ones.
pub const ZERO_LEVEL: f32 = 0.6;

/// What lies in a slot.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Symbol {
    /// A whole 0.
    Zero,
    /// The first half of a 1.
    High,
    /// Its second half.
    Low,
}
use Symbol::{High, Low, Zero};

/// Between two slots, the state is the pair of symbols on either side. Five pairs can occur.
pub const STATES: usize = 5;
const PAIRS: [(Symbol, Symbol); STATES] = [(Zero, Zero), (Zero, High), (Low, Zero), (Low, High), (High, Low)];

/// A tape smears each symbol into its neighbours, so a shape is a symbol between two states.
pub const SHAPES: usize = 8;
/// The states before and after each shape.
pub const TRANSITIONS: [(usize, usize); SHAPES] =
    [(0, 0), (0, 1), (2, 0), (2, 1), (1, 4), (3, 4), (4, 2), (4, 3)];

pub const fn symbol(shape: usize) -> Symbol {
    PAIRS[TRANSITIONS[shape].0].1
}

/// The slots of some bits.
pub fn symbols(bits: impl Iterator<Item = bool>) -> Vec<Symbol> {
    bits.flat_map(|bit| if bit { [High, Low].as_slice() } else { &[Zero] }).copied().collect()
}

pub fn dot(a: &Points, b: &Points) -> f32 {
    a.iter().zip(b).map(|(a, b)| a * b).sum()
}

/// The wave of one shape.
#[derive(Debug, Clone, Copy)]
pub struct Wave {
    pub points: Points,
    /// Its change per slot at each point, which tells early from late.
    pub slopes: Points,
    pub energy: f32,
    pub steepness: f32,
}

/// A wave's points with one more on either side.
pub type Outline = [f32; POINTS + 2];

/// The waves of all shapes.
#[derive(Debug, Clone)]
pub struct Shapes(pub [Wave; SHAPES]);

impl Shapes {
    /// Sine cycles that start at `phase`: a first guess to learn from.
    pub fn sines(phase: f32) -> Self {
        Self::from_outlines(std::array::from_fn(|shape| {
            std::array::from_fn(|point| {
                let angle = PI * (point as f32 - 0.5) / POINTS as f32;
                match symbol(shape) {
                    Zero => ZERO_LEVEL * (2.0 * angle + phase).sin(),
                    High => (angle + phase).sin(),
                    Low => -(angle + phase).sin(),
                }
            })
        }))
    }

    /// Scales the outlines to a mean energy of 1.
    pub fn from_outlines(outlines: [Outline; SHAPES]) -> Self {
        /// A difference across two points falls this far short of the slope, between the two tones.
        const SHORTFALL: f32 = 0.8;
        let energy: f32 = outlines.iter().flat_map(|outline| &outline[1..=POINTS]).map(|it| it * it).sum();
        let scale = (SHAPES as f32 / energy.max(f32::MIN_POSITIVE * 16.0)).sqrt();
        Self(outlines.map(|outline| {
            let points = std::array::from_fn(|point| outline[point + 1] * scale);
            let slopes = std::array::from_fn(|point| {
                (outline[point + 2] - outline[point]) * scale * POINTS as f32 / 2.0 / SHORTFALL
            });
            Wave { points, slopes, energy: dot(&points, &points), steepness: dot(&slopes, &slopes) }
        }))
    }
}
