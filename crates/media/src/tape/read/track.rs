//! Following the slots through a segment of sound.
//!
//! This is a Viterbi search over the shapes, in which every surviving path has its own idea of the time, the
//! speed and the level, kept by a small Kalman filter. A wrong decision thus cannot throw the clock.
//!
//! Most of a recording's reading time is spent here, so the paths lie side by side in vectors, one to a shape.

use wide::f32x8;

use super::segment::{Model, Segment, Slot};
use super::shapes::{POINTS, SHAPES, STATES, TRANSITIONS, Wave};

/// The largest variances of the time and of the period. More would take steps that a slope cannot judge.
const MAX_TIME_VARIANCE: f32 = 0.02;
const MAX_PERIOD_VARIANCE: f32 = 0.002;
const LARGEST_STEP: f32 = 0.25;
/// How far the period may stray from that at the start. A motor that has just started takes all of it.
const PERIODS: (f32, f32) = (0.55, 1.8);
const LEAST_GAIN: f32 = 0.02;
/// The weight of one slot in the gain, and in the steady period.
const GAIN_WEIGHT: f32 = 0.12;
const STEADY_WEIGHT: f32 = 0.01;
/// How much of its way back to the steady period the period goes in a slot.
const LEAK: f32 = 0.02;
/// The variance of a slot's length, flutter aside.
const JITTER: f32 = 1e-4;
/// Even a clean recording fits its shapes no better than this, where the speed or level changes.
const LEAST_NOISE: f32 = 0.015;

/// The two shapes that lead to each state; two states have only one.
const WAYS_IN: [(usize, usize); STATES] = [(0, 2), (1, 3), (6, 6), (7, 7), (4, 5)];

/// For each shape, the best path that ends with it.
struct Paths {
    cost: f32x8,
    time: f32x8,
    period: f32x8,
    /// The period with the flutter averaged out, to which it returns where there is nothing to follow.
    steady_period: f32x8,
    /// The filter's covariance, in slots squared: of the time, of time with period, and of the period.
    covariance: [f32x8; 3],
    /// Running means whose ratio is the gain.
    matched: f32x8,
    expected: f32x8,
}

/// A model, laid out as the paths are.
struct VectorModel {
    points: [f32x8; POINTS],
    slopes: [f32x8; POINTS],
    energy: f32x8,
    steepness: f32x8,
    /// The noise's variance at one point.
    variance: f32,
    flutter: f32,
    period: f32,
}

/// The likeliest path through the first `count` slots, or as many as there are.
pub fn track(segment: &Segment, model: &Model, count: usize) -> Vec<Slot> {
    let vectors = VectorModel::new(model, segment.period);
    let mut paths = Paths::new(segment.period);
    // For each slot: the shape that survived into each state, and the time, period and gain of all.
    let mut history: Vec<([u8; STATES], [f32x8; 3])> = Vec::with_capacity(count);
    let mut survivors = WAYS_IN.map(|(shape, _)| shape);
    while history.len() < count && paths.time.as_array()[0] < segment.length() {
        let (times, periods) = (paths.time.to_array(), paths.period.to_array());
        let observed = survivors.map(|shape| segment.points(times[shape], periods[shape]));
        let observed = std::array::from_fn(|point| {
            f32x8::from_array(TRANSITIONS.map(|(from, _)| observed[from][point]))
        });
        paths.branch(survivors);
        let placed = paths.update(&observed, &vectors);
        paths.predict(&vectors);
        let costs = paths.cost.to_array();
        survivors = WAYS_IN.map(|(a, b)| if costs[b] < costs[a] { b } else { a });
        history.push((survivors.map(|shape| shape as u8), placed));
    }
    let costs = paths.cost.to_array();
    let mut state =
        (0..SHAPES).min_by(|&a, &b| costs[a].total_cmp(&costs[b])).map_or(0, |shape| TRANSITIONS[shape].1);
    let mut path = vec![Slot::default(); history.len()];
    for (slot, (survivors, placed)) in path.iter_mut().zip(&history).rev() {
        let shape = survivors[state];
        let [time, period, gain] = placed.map(|all| all.as_array()[usize::from(shape)]);
        *slot = Slot { time, period, gain, shape };
        state = TRANSITIONS[usize::from(shape)].0;
    }
    path
}

impl VectorModel {
    fn new(model: &Model, period: f32) -> Self {
        let each = |value: &dyn Fn(&Wave) -> f32| f32x8::from_array(model.shapes.0.each_ref().map(value));
        Self {
            points: std::array::from_fn(|point| each(&|wave| wave.points[point])),
            slopes: std::array::from_fn(|point| each(&|wave| wave.slopes[point])),
            energy: each(&|wave| wave.energy),
            steepness: each(&|wave| wave.steepness),
            variance: (model.noise + LEAST_NOISE) / 3.0,
            flutter: model.flutter,
            period,
        }
    }
}

#[inline(always)]
fn dot(a: &[f32x8; POINTS], b: &[f32x8; POINTS]) -> f32x8 {
    (a[0] * b[0] + a[1] * b[1]) + (a[2] * b[2] + a[3] * b[3])
}

#[inline(always)]
fn within(value: f32x8, least: f32, most: f32) -> f32x8 {
    value.fast_max(least.into()).fast_min(most.into())
}

impl Paths {
    fn new(period: f32) -> Self {
        Self {
            cost: f32x8::ZERO,
            time: f32x8::ZERO,
            period: period.into(),
            steady_period: period.into(),
            covariance: [MAX_TIME_VARIANCE, 0.0, MAX_PERIOD_VARIANCE / 4.0].map(f32x8::splat),
            matched: f32x8::ONE,
            expected: f32x8::ONE,
        }
    }

    /// Gives each shape the path that survived into the state before it.
    #[inline(always)]
    fn branch(&mut self, survivors: [usize; STATES]) {
        let [a, b, c] = &mut self.covariance;
        let fields = [
            &mut self.cost,
            &mut self.time,
            &mut self.period,
            &mut self.steady_period,
            a,
            b,
            c,
            &mut self.matched,
            &mut self.expected,
        ];
        for field in fields {
            let old = field.as_array();
            *field =
                f32x8::from_array(std::array::from_fn(|shape| old[survivors[TRANSITIONS[shape].0] % SHAPES]));
        }
    }

    /// The Kalman update for a slot. It gives its time, period and gain.
    #[inline(always)]
    fn update(&mut self, observed: &[f32x8; POINTS], vectors: &VectorModel) -> [f32x8; 3] {
        let gain = (self.matched / self.expected).fast_max(LEAST_GAIN.into());
        let residue = std::array::from_fn(|point| observed[point] - gain * vectors.points[point]);
        let pull = gain * dot(&residue, &vectors.slopes);
        let [time, both, period] = self.covariance;
        let information = gain * gain * vectors.steepness;
        let trust = f32x8::ONE / (information * time + vectors.variance);
        // As much of the residue as a slip of the clock explains is not held against the shape.
        self.cost += dot(&residue, &residue) - pull * pull * trust * time;
        self.time -= within(pull * trust * time, -LARGEST_STEP, LARGEST_STEP) * self.period;
        self.period -= within(pull * trust * both, -LARGEST_STEP / 4.0, LARGEST_STEP / 4.0) * self.period;
        let kept = trust * vectors.variance;
        self.covariance = [time * kept, both * kept, period - both * both * information * trust];
        self.matched += (dot(observed, &vectors.points) - self.matched) * GAIN_WEIGHT;
        self.expected += (vectors.energy + 1e-4 - self.expected) * GAIN_WEIGHT;
        // In digital silence this would shrink into the numbers that processors are slow at.
        self.matched = self.matched.fast_max(self.expected * LEAST_GAIN);
        [self.time, self.period, gain]
    }

    /// The Kalman prediction for the next slot.
    #[inline(always)]
    fn predict(&mut self, vectors: &VectorModel) {
        self.period = within(self.period, PERIODS.0 * vectors.period, PERIODS.1 * vectors.period);
        self.time += self.period;
        self.steady_period += (self.period - self.steady_period) * STEADY_WEIGHT;
        self.period += (self.steady_period - self.period) * LEAK;
        let [time, both, period] = self.covariance;
        let time = within(time + both + both + period + JITTER, 0.0, MAX_TIME_VARIANCE);
        let period = within(period + vectors.flutter * vectors.flutter, 0.0, MAX_PERIOD_VARIANCE);
        self.covariance = [time, (both + period).fast_min((time * period).sqrt() * 0.9), period];
    }
}
