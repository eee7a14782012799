//! From slots to bytes.
//!
//! The likeliest mistake is to hear a 1 for two 0s, or the reverse. That shifts all later bits, and their ninth
//! bits are no longer 1. A search that counts bits therefore mends most single mistakes by itself.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use super::capture::{Costs, MOST_COST};
use super::shapes::{SHAPES, STATES, Symbol, TRANSITIONS, symbol};

const BYTE_BITS: usize = 9;
/// A byte of all 1s.
pub const MOST_SLOTS_IN_BYTE: usize = 2 * BYTE_BITS;
const WRONG_NINTH_BIT: f32 = 4.0 * MOST_COST;

/// A point between two slots.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Node {
    slot: usize,
    state: usize,
    /// The place in its byte of the next bit to begin.
    place: usize,
}

/// The least cost of reaching every node.
pub struct Trellis<'a> {
    costs: &'a [Costs],
    reached: Vec<[[f32; BYTE_BITS]; STATES]>,
}

/// A way through the slots, as the shape of each.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub struct Path(Vec<u8>);

impl<'a> Trellis<'a> {
    /// For slots of which the first begins a byte.
    pub fn new(costs: &'a [Costs]) -> Self {
        let unreached = [[f32::INFINITY; BYTE_BITS]; STATES];
        let mut now = unreached;
        for (from, _) in
            (0..SHAPES).filter(|&shape| symbol(shape) != Symbol::Low).map(|shape| TRANSITIONS[shape])
        {
            now[from][0] = 0.0;
        }
        let mut reached = Vec::with_capacity(costs.len() + 1);
        for slot in costs {
            let mut next = unreached;
            for (shape, &(from, to)) in TRANSITIONS.iter().enumerate() {
                for (place, least) in next[to].iter_mut().enumerate() {
                    let (before, penalty) = step_back(shape, place);
                    let cost = now[from][before] + slot[shape] + penalty;
                    *least = if cost < *least { cost } else { *least };
                }
            }
            reached.push(std::mem::replace(&mut now, next));
        }
        reached.push(now);
        Self { costs, reached }
    }

    /// The cheapest path through all the slots.
    pub fn best(&self) -> Path {
        let slot = self.costs.len();
        let ends = (0..STATES).flat_map(|state| (0..BYTE_BITS).map(move |place| Node { slot, state, place }));
        let end =
            ends.min_by(|&a, &b| self.cost_to(a).total_cmp(&self.cost_to(b))).expect("there are states");
        let mut path = Path(vec![0; slot]);
        self.trace(end, &mut path, |_, _, _| {});
        path
    }

    /// What the cheapest path to a slot costs. It is 0 if no shape had to give way to the ninth bits.
    pub fn least_cost(&self, slot: usize) -> f32 {
        self.reached[slot].as_flattened().iter().copied().fold(f32::INFINITY, f32::min)
    }

    /// The next cheapest paths to the end of `bytes` bytes of `best`, while they are nearly as likely.
    pub fn runners_up(&self, best: &Path, bytes: usize) -> impl Iterator<Item = Path> {
        /// Costs are rounded to this part of 1 to be sorted.
        const GRAIN: f32 = 256.0;
        let mut paths: Vec<Path> = Vec::new();
        let mut detours = BinaryHeap::new();
        if let Some(slot) = best.slot_after(bytes) {
            let last = best.0[slot - 1];
            paths.push(Path(best.0[..slot].to_vec()));
            detours.push(Reverse((
                0,
                0,
                last,
                Node { slot: slot - 1, state: TRANSITIONS[usize::from(last)].0, place: 0 },
            )));
        }
        let next = move || {
            let Reverse((extra, parent, shape, node)): Reverse<(u32, usize, u8, Node)> = detours.pop()?;
            let mut path = paths[parent].clone();
            path.0[node.slot] = shape;
            self.trace(node, &mut path, |more, shape, node| {
                let extra = extra as f32 + more * GRAIN;
                if extra < MOST_COST * GRAIN {
                    detours.push(Reverse((extra as u32, paths.len(), shape, node)));
                }
            });
            paths.push(path.clone());
            Some(path)
        };
        std::iter::from_fn(next).skip(1)
    }

    fn cost_to(&self, node: Node) -> f32 {
        self.reached[node.slot][node.state][node.place]
    }

    /// Fills in the cheapest way to `node`, and reports each branch not taken: its extra cost, its shape, and
    /// the node before it.
    fn trace(&self, mut node: Node, path: &mut Path, mut not_taken: impl FnMut(f32, u8, Node)) {
        while let Some(slot) = node.slot.checked_sub(1) {
            let mut ways = (0..SHAPES).filter(|&shape| TRANSITIONS[shape].1 == node.state).map(|shape| {
                let (place, penalty) = step_back(shape, node.place);
                let before = Node { slot, state: TRANSITIONS[shape].0, place };
                (self.cost_to(before) + self.costs[slot][shape] + penalty, shape as u8, before)
            });
            let mut taken = ways.next().expect("every state is reached by a shape");
            if let Some(mut other) = ways.next() {
                if other.0 < taken.0 {
                    std::mem::swap(&mut taken, &mut other);
                }
                not_taken(other.0 - taken.0, other.1, other.2);
            }
            (_, path.0[slot], node) = taken;
        }
    }
}

/// The place before a shape that leads to `place`, and what it costs to have that shape there.
fn step_back(shape: usize, place: usize) -> (usize, f32) {
    match (symbol(shape), place) {
        (Symbol::Low, _) => (place, 0.0),
        (Symbol::Zero, 0) => (BYTE_BITS - 1, WRONG_NINTH_BIT),
        (Symbol::High, 0) => (BYTE_BITS - 1, 0.0),
        _ => (place - 1, 0.0),
    }
}

impl Path {
    /// Its whole bytes.
    pub fn bytes(&self) -> Vec<u8> {
        let bits: Vec<bool> = self.bits().map(|(_, bit)| bit).collect();
        let byte =
            |bits: &[bool; BYTE_BITS]| bits[..8].iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit));
        bits.as_chunks().0.iter().map(byte).collect()
    }

    /// The slot that follows so many bytes, unless the path ends first or the last has no proper ninth bit.
    pub fn slot_after(&self, bytes: usize) -> Option<usize> {
        let (slot, bit) = self.bits().nth((bytes * BYTE_BITS).checked_sub(1)?)?;
        (bit && slot + 2 <= self.0.len()).then_some(slot + 2)
    }

    /// Each bit with its first slot.
    fn bits(&self) -> impl Iterator<Item = (usize, bool)> {
        let symbols = self.0.iter().map(|&shape| symbol(usize::from(shape))).enumerate();
        symbols
            .filter(|&(_, symbol)| symbol != Symbol::Low)
            .map(|(slot, symbol)| (slot, symbol == Symbol::High))
    }
}
