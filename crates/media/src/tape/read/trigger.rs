//! Notices where a block may begin, and the tape's speed there.

use std::collections::VecDeque;
use std::f32::consts::TAU;

/// The sound is looked at in windows this long: short enough for two to fit in a sync.
pub const WINDOW_SECONDS: f32 = 0.012;
/// So many windows make a steady tone.
const BEFORE: usize = 5;
/// So many windows must show that it has changed.
pub const AFTER: usize = 2;

const LOWEST_HERTZ: f32 = 680.0;
const BIN_HERTZ: f32 = 32.0;
const BINS: usize = 64;
/// The bins below this can hold a gap's tone, and the others a sync's.
const GAP_BINS: usize = 23;

struct Spectrum {
    powers: [f32; BINS],
    total: f32,
}

/// A place where a block may begin.
pub struct Onset {
    /// Slots to the second. It is not known where the sound is back after a dropout, which took the gap and the sync.
    pub slot_rate: Option<f32>,
    pub evidence: Evidence,
}

/// What speaks for a block. A dropout can hide a gap or a sync, but music has many onsets without both.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Evidence {
    /// A tone has ended or begun.
    Change,
    /// A gap's tone gave way to a sync's.
    Sync,
    /// The same, and the gap's tone was steady.
    Clear,
}

/// Watches for the end of a gap's tone, or failing that the start of a sync's.
pub struct Trigger {
    /// Twice the cosine of each bin's angle, for Goertzel's recurrence.
    coefficients: [f32; BINS],
    recent: VecDeque<Spectrum>,
}

impl Trigger {
    pub fn new(rate: f32) -> Self {
        let coefficients = std::array::from_fn(|bin| 2.0 * (TAU * hertz(bin as f32) / rate).cos());
        Self { coefficients, recent: VecDeque::new() }
    }

    /// Takes the next window. An onset is for [`AFTER`] windows ago.
    pub fn push(&mut self, window: &[f32]) -> Option<Onset> {
        self.recent.push_front(self.spectrum(window));
        self.recent.truncate(AFTER + BEFORE);
        let (after, before) = (self.mean(0..AFTER), self.mean(AFTER..self.recent.len()));
        let gap = before.peak(0..GAP_BINS);
        let near = gap.saturating_sub(1)..gap + 2;
        if before.powers[gap] > 0.3 * before.total
            && after.powers[after.peak(near)] < 0.3 * before.powers[gap]
        {
            let slot_rate = 2.0 * before.hertz_of_peak(gap);
            let octave = (((slot_rate - LOWEST_HERTZ) / BIN_HERTZ) as usize).clamp(1, BINS - 3);
            let sync = after.peak(octave - 1..octave + 3);
            let is_steady = |earlier: &Spectrum| earlier.powers[gap] > 0.5 * before.powers[gap];
            let evidence = if after.powers[sync] <= (3.0 * before.powers[sync]).max(0.15 * after.total) {
                Evidence::Change
            } else if self.recent.iter().skip(AFTER + 1).all(is_steady) {
                Evidence::Clear
            } else {
                Evidence::Sync
            };
            return Some(Onset { slot_rate: Some(slot_rate), evidence });
        }
        let sync = after.peak(GAP_BINS..BINS);
        let is_new = before.powers[sync] < 0.3 * after.powers[sync];
        let slot_rate = (after.powers[sync] > 0.7 * after.total && is_new).then(|| after.hertz_of_peak(sync));
        (slot_rate.is_some() || after.total > 20.0 * before.total)
            .then_some(Onset { slot_rate, evidence: Evidence::Change })
    }

    /// Scaled so that a pure tone's power equals the total.
    fn spectrum(&self, window: &[f32]) -> Spectrum {
        let (mut last, mut earlier) = ([0.0f32; BINS], [0.0f32; BINS]);
        let total = window.iter().map(|sample| sample * sample).sum();
        for &sample in window.iter().take_while(|_| total > 0.0) {
            (last, earlier) =
                (std::array::from_fn(|bin| sample + self.coefficients[bin] * last[bin] - earlier[bin]), last);
        }
        let power = |bin: usize| {
            let (a, b) = (last[bin], earlier[bin]);
            (a * a + b * b - self.coefficients[bin] * a * b) * 2.0 / window.len() as f32
        };
        Spectrum { powers: std::array::from_fn(power), total }
    }

    fn mean(&self, windows: std::ops::Range<usize>) -> Spectrum {
        let mut mean = Spectrum { powers: [0.0; BINS], total: 0.0 };
        let share = 1.0 / windows.len() as f32;
        for spectrum in windows.filter_map(|index| self.recent.get(index)) {
            mean.powers.iter_mut().zip(spectrum.powers).for_each(|(sum, power)| *sum += power * share);
            mean.total += spectrum.total * share;
        }
        mean
    }
}

impl Spectrum {
    fn peak(&self, bins: std::ops::Range<usize>) -> usize {
        bins.max_by(|&a, &b| self.powers[a].total_cmp(&self.powers[b])).unwrap_or(0)
    }

    /// Between bins, by the weight of its neighbours.
    fn hertz_of_peak(&self, peak: usize) -> f32 {
        let (below, above) = (self.powers[peak.saturating_sub(1)], self.powers[(peak + 1).min(BINS - 1)]);
        hertz(peak as f32 + (above - below) / (below + self.powers[peak] + above))
    }
}

fn hertz(bin: f32) -> f32 {
    LOWEST_HERTZ + bin * BIN_HERTZ
}
