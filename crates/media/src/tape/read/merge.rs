//! Laying two captures of one block side by side.
//!
//! Both copies have the same slots, but for the copy's number and the CRC. In a dropout, though, a capture loses
//! count of them, so they are matched by dynamic time warping.

use wide::f32x8;

use super::capture::{Capture, Costs, OPENING, SYNC_REACH, votes};
use super::shapes::{SHAPES, Symbol};

/// How many slots two captures may slip against each other, either way.
const SLACK: usize = 48;
const WIDTH: usize = 2 * SLACK + 1;
/// One slot on which the captures disagree must not outweigh a slip.
const MOST_CLASH: f32 = 6.0;

/// Two captures as one.
pub struct Merged {
    pub capture: Capture,
    /// For each slot, the next slot of each of the two.
    pub sources: Vec<[usize; 2]>,
}

#[derive(Debug, Clone, Copy)]
enum WarpMove {
    Both,
    First,
    Second,
}

/// Merges the two from just before the sync of `first`. Each comes with the slot of its label.
pub fn merge(first: &Capture, label: usize, second: &Capture, second_label: Option<usize>) -> Option<Merged> {
    let start = label.saturating_sub(OPENING.len() + 8);
    let lag = match second_label {
        Some(other) => other as isize - label as isize,
        None => lag(first, start, second)?,
    };
    let mut merged = Merged {
        capture: Capture { costs: Vec::new(), snr: Vec::new(), symbols: Vec::new() },
        sources: Vec::new(),
    };
    for (step, a, b) in warp(first, start, second, lag) {
        let ((costs_a, snr_a), (costs_b, snr_b)) = (slot(first, a), slot(second, b));
        let costs = match step {
            WarpMove::Both => std::array::from_fn(|shape| costs_a[shape] + costs_b[shape]),
            // A slot that only one capture has is real if that capture is the clearer.
            WarpMove::First if snr_a >= snr_b => *costs_a,
            WarpMove::Second if snr_b > snr_a => *costs_b,
            _ => continue,
        };
        merged.capture.costs.push(costs);
        merged.capture.snr.push(snr_a + snr_b);
        merged.sources.push([a, b].map(|next| (next + 1).max(0) as usize));
    }
    Some(merged)
}

/// Beyond its ends a capture has no signal.
fn slot(capture: &Capture, at: isize) -> (&Costs, f32) {
    capture.costs.get(at as usize).map_or((&[0.0; SHAPES], 0.0), |costs| (costs, capture.snr[at as usize]))
}

/// How much later `second` has what `first` has from `start` on, if it has that at all.
fn lag(first: &Capture, start: usize, second: &Capture) -> Option<isize> {
    /// As long as the shortest block.
    const COMPARED: usize = 1200;
    // High against low tells most, and is 0 on average.
    let level = |costs| votes(costs)[Symbol::High as usize] - votes(costs)[Symbol::Low as usize];
    let ours: Vec<f32> = first.costs[start..].iter().take(COMPARED).map(level).collect();
    let mut theirs = vec![0.0; OPENING.len()];
    theirs.extend(second.costs.iter().take(SYNC_REACH + COMPARED).map(level));
    let agreement = |theirs: &[f32]| {
        let pairs = theirs.as_chunks().0.iter().zip(ours.as_chunks().0);
        pairs
            .fold(f32x8::ZERO, |sum, (&a, &b)| sum + f32x8::from_array(a) * f32x8::from_array(b))
            .reduce_add()
    };
    let (at, best) =
        theirs.windows(ours.len().max(1)).map(agreement).enumerate().max_by(|a, b| a.1.total_cmp(&b.1))?;
    (best > 0.15 * agreement(&ours)).then_some(at as isize - (OPENING.len() + start) as isize)
}

/// The steps of the best match, each with the slots of the two captures at which it stands.
///
/// A row is a slot of `first`, and its columns are the slots of `second` within the slack.
fn warp(first: &Capture, start: usize, second: &Capture, lag: isize) -> Vec<(WarpMove, isize, isize)> {
    let rows = first.costs.len() - start;
    let origin = start as isize + lag - SLACK as isize;
    // Slots are miscounted where the signal is weak.
    let slip = |snr: f32| 5.0 + 3.0 * snr.min(5.0);
    let along = |value: &dyn Fn((&Costs, f32)) -> f32| -> Vec<f32> {
        (origin..).take(rows + WIDTH).map(|at| value(slot(second, at))).collect()
    };
    let their_costs: [Vec<f32>; SHAPES] = std::array::from_fn(|shape| along(&|(costs, _)| costs[shape]));
    let their_slips = along(&|(_, snr)| slip(snr));
    let lesser = |a: f32, b: f32| if b < a { b } else { a };
    // One column more on either side, which is never taken.
    let mut totals = [f32::INFINITY; WIDTH + 2];
    totals[1..=WIDTH]
        .iter_mut()
        .enumerate()
        .for_each(|(column, total)| *total = 0.1 * column.abs_diff(SLACK) as f32);
    let mut steps = vec![[WarpMove::Both; WIDTH]; rows];
    for (row, steps) in steps.iter_mut().enumerate() {
        let mut clashes = [MOST_CLASH; WIDTH];
        for (ours, theirs) in first.costs[start + row].iter().zip(&their_costs) {
            clashes
                .iter_mut()
                .zip(&theirs[row..][..WIDTH])
                .for_each(|(clash, theirs)| *clash = lesser(*clash, ours + theirs));
        }
        let (above, our_slip, their_slips) =
            (totals, slip(first.snr[start + row]), &their_slips[row..][..WIDTH]);
        for column in 0..WIDTH {
            let slip = lesser(our_slip, their_slips[column]);
            let (both, first) = (above[column + 1] + clashes[column], above[column + 2] + slip);
            let second = above[column] + slip + clashes[column];
            let step = if first < both { WarpMove::First } else { WarpMove::Both };
            steps[column] = if second < lesser(both, first) { WarpMove::Second } else { step };
            totals[column + 1] = lesser(lesser(both, first), second);
        }
    }
    let mut column = (0..WIDTH).min_by(|&a, &b| totals[a + 1].total_cmp(&totals[b + 1])).unwrap_or(SLACK);
    let mut path = Vec::with_capacity(rows);
    for (row, steps) in steps.iter().enumerate().rev() {
        let (a, b) = ((start + row) as isize, origin + (row + column) as isize);
        match steps[column] {
            WarpMove::Both => path.push((WarpMove::Both, a, b)),
            WarpMove::First => {
                path.push((WarpMove::First, a, b));
                column += 1;
            }
            WarpMove::Second => {
                path.extend([(WarpMove::Both, a, b), (WarpMove::Second, a - 1, b - 1)]);
                column -= 1;
            }
        }
    }
    path.reverse();
    path
}
