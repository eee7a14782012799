//! One copy of a block as it was recorded: for each slot, how badly each shape fits.

use std::sync::LazyLock;

use super::segment::{Slot, median};
use super::shapes::{Outline, Points, SHAPES, Shapes, Symbol, Wave, dot, symbol, symbols};
use crate::tape::block::PREAMBLE;
use crate::tape::raw_copy::starts_with_label;
use crate::tape::signal::announced;

/// Negative log-likelihoods, the least being 0. All are near 0 where there is no signal.
pub type Costs = [f32; SHAPES];

/// No slot is surer than this, since the noise on a tape is not only hiss.
pub const MOST_COST: f32 = 24.0;
/// A capture's sync is sought in so many slots: a dropout in the gap sets a capture off early.
pub const SYNC_REACH: usize = 760;

/// The end of a gap, the sync and the preamble.
pub static OPENING: LazyLock<Vec<Symbol>> =
    LazyLock::new(|| symbols([true; 8].into_iter().chain(announced(&PREAMBLE))));

#[derive(Debug, Clone)]
pub struct Capture {
    pub costs: Vec<Costs>,
    /// The ratio of signal to noise around each slot.
    pub snr: Vec<f32>,
    /// What each slot was taken for, without regard to ninth bits. A merged capture has none.
    pub symbols: Vec<Symbol>,
}

impl Capture {
    /// Weighs the slots of a path, with the level and the noise as they are around each.
    pub fn new(path: &[Slot], outlines: &[Outline], shapes: &Shapes) -> Self {
        let observed: Vec<Points> =
            outlines.iter().map(|outline| std::array::from_fn(|point| outline[point + 1])).collect();
        let slots = || {
            observed.iter().zip(path).map(|(observed, slot)| (observed, &shapes.0[usize::from(slot.shape)]))
        };
        let matched = smooth(slots().map(|(observed, wave)| dot(observed, &wave.points)).collect());
        let expected = smooth(slots().map(|(_, wave)| wave.energy + 1e-4).collect());
        let gains: Vec<f32> =
            matched.iter().zip(expected).map(|(matched, expected)| (matched / expected).max(0.0)).collect();
        let error = |((observed, wave), gain): ((&Points, &Wave), &f32)| {
            let residue = std::array::from_fn(|point| observed[point] - gain * wave.points[point]);
            dot(&residue, &residue)
        };
        let mut noises = smooth(slots().zip(&gains).map(error).collect());
        let floor = median(noises.iter().copied()).max(1e-3);
        noises.iter_mut().for_each(|noise| *noise = noise.max(floor));
        let costs = |((observed, gain), noise): ((&Points, &f32), &f32)| {
            let errors = shapes
                .0
                .each_ref()
                .map(|wave| gain * (gain * wave.energy - 2.0 * dot(observed, &wave.points)));
            let least = errors.into_iter().fold(f32::INFINITY, f32::min);
            errors.map(|error| ((error - least) / noise).min(MOST_COST))
        };
        Self {
            costs: observed.iter().zip(&gains).zip(&noises).map(costs).collect(),
            snr: gains.iter().zip(&noises).map(|(gain, noise)| gain * gain / noise).collect(),
            symbols: path.iter().map(|slot| symbol(usize::from(slot.shape))).collect(),
        }
    }

    /// The slot at which the block's label starts, if there is anything like a sync before it.
    pub fn find_label(&self) -> Option<usize> {
        let votes: Vec<[f32; 3]> = self.costs.iter().take(SYNC_REACH + OPENING.len()).map(votes).collect();
        let score = |slots: &[[f32; 3]]| {
            slots.iter().zip(&*OPENING).map(|(votes, &it)| votes[it as usize]).sum::<f32>()
        };
        let best = votes.windows(OPENING.len()).map(score).enumerate().max_by(|a, b| a.1.total_cmp(&b.1));
        best.filter(|&(_, score)| score > 0.25 * OPENING.len() as f32).map(|(at, _)| at + OPENING.len())
    }

    /// The slot at which something like a label starts, for a block that has lost its sync.
    pub fn find_bare_label(&self) -> Option<usize> {
        let (slots, bits): (Vec<usize>, Vec<bool>) = self.bits(0).take(SYNC_REACH).unzip();
        (0..bits.len()).find(|&at| starts_with_label(&bits[at..])).map(|at| slots[at])
    }

    /// Each bit from a slot on, with its first slot.
    pub fn bits(&self, from: usize) -> impl Iterator<Item = (usize, bool)> {
        let symbols =
            self.symbols.iter().enumerate().skip(from).filter(|&(_, &symbol)| symbol != Symbol::Low);
        symbols.map(|(slot, &symbol)| (slot, symbol == Symbol::High))
    }

    /// How many slots stand well above the noise.
    pub fn clear_slots(&self) -> usize {
        self.snr.iter().filter(|&&snr| snr > 4.0).count()
    }

    /// Whether more of some slots is without signal than a CRC could vouch for.
    pub fn is_blank_within(&self, slots: std::ops::Range<usize>) -> bool {
        const MOST_BLANK: usize = 32;
        let mut runs = self.snr.get(slots).unwrap_or_default().split(|&snr| snr > 0.2);
        runs.any(|run| run.len() > MOST_BLANK)
    }
}

/// For each symbol, from -1 to 1, how much a slot speaks for it.
pub fn votes(costs: &Costs) -> [f32; 3] {
    let mut least = [MOST_COST; 3];
    for (shape, &cost) in costs.iter().enumerate() {
        least[symbol(shape) as usize] = cost.min(least[symbol(shape) as usize]);
    }
    std::array::from_fn(|it| (least[(it + 1) % 3].min(least[(it + 2) % 3]) - least[it]).clamp(-1.0, 1.0))
}

/// A moving average with the weights of a triangle.
fn smooth(values: Vec<f32>) -> Vec<f32> {
    /// In slots, either way: about the shortest dropout.
    const REACH: usize = 5;
    let pass = |values: Vec<f32>| -> Vec<f32> {
        let running = values.iter().scan(0.0, |sum, &value| {
            *sum += f64::from(value);
            Some(*sum)
        });
        let sums: Vec<f64> = [0.0].into_iter().chain(running).collect();
        let mean = |(from, to): (usize, usize)| (sums[to] - sums[from]) as f32 / (to - from) as f32;
        (0..values.len())
            .map(|at| mean((at.saturating_sub(REACH), values.len().min(at + REACH + 1))))
            .collect()
    };
    pass(pass(values))
}
