//! What all channels have read, and what can be made of the captures that failed their CRC.
//!
//! Each reading that is tried against a CRC passes by chance once in 65,536 times, so only a few dozen are.

use std::collections::VecDeque;
use std::ops::Range;

use super::capture::{Capture, Costs};
use super::frame::{MOST_SLOTS_IN_BYTE, Path, Trellis};
use super::lane::Tuning;
use super::merge::merge;
use crate::tape::assembly::{Condition, Reading};
use crate::tape::block::{Block, BlockKind, CRC, CRC_SIZE, DATA_SIZE, LABEL_SIZE};
use crate::tape::raw_copy::{RawCopy, is_label};

/// The slots of the longest block, from its label.
pub const MOST_SLOTS: usize = (LABEL_SIZE + DATA_SIZE + CRC_SIZE + 2) * MOST_SLOTS_IN_BYTE;
/// How many runners-up are tried.
const TRIES: usize = 16;
/// The two copies of a block start within so many seconds.
const COPIES_APART: f64 = 4.0;
/// So many failed captures are kept to be merged with later ones.
const KEPT: usize = 8;
/// The bits of so many are kept for later passes: about 6 MB.
const MOST_RAW_COPIES: usize = 2000;
/// While a file is being read, a block comes within so many seconds of the last. Most of that is a lane's delay.
const FLOW_SECONDS: f64 = 10.0;

/// A capture with the bytes that it most likely holds.
pub struct Attempt {
    pub capture: Capture,
    /// The slot at which its label starts, if its sync was found.
    pub label: Option<usize>,
    path: Option<Path>,
    /// From the label on.
    bytes: Vec<u8>,
    /// The cost of the cheapest path through its block: 0 if every slot was read as its likeliest shape.
    pub path_cost: f32,
}

impl Attempt {
    pub fn new(capture: Capture) -> Self {
        Self::with_fallback(capture, Capture::find_bare_label)
    }

    /// `fallback` says where the label is if no block follows a sync.
    fn with_fallback(capture: Capture, fallback: impl FnOnce(&Capture) -> Option<usize>) -> Self {
        let label = capture.find_label();
        let attempt = Self::at(capture, label);
        if attempt.slots().is_none()
            && let Some(label) = fallback(&attempt.capture)
        {
            return Self::at(attempt.capture, Some(label));
        }
        attempt
    }

    fn at(capture: Capture, label: Option<usize>) -> Self {
        let Some(start) = label else {
            return Self { capture, label, path: None, bytes: Vec::new(), path_cost: f32::INFINITY };
        };
        let trellis = Trellis::new(block_costs(&capture, start));
        let path = trellis.best();
        let bytes = path.bytes();
        let end = Block::from_body(&bytes).and_then(|block| path.slot_after(block.kind.body_size()));
        let path_cost = end.map_or(f32::INFINITY, |end| trellis.least_cost(end));
        Self { capture, label, path: Some(path), bytes, path_cost }
    }

    /// The slots of its label and data, if it has a block.
    pub fn slots(&self) -> Option<Range<usize>> {
        let length = self.path.as_ref()?.slot_after(Block::from_body(&self.bytes)?.kind.body_size())?;
        self.label.map(|label| label..label + length)
    }

    /// Its block, and the slot after that, if it passes the CRC.
    pub fn good(&self) -> Option<(Block, usize)> {
        Some((checked(&self.bytes)?, self.slots().map(|slots| slots.end).or(self.label)?))
    }

    pub fn is_first_copy(&self) -> bool {
        self.bytes.get(LABEL_SIZE - 1) == Some(&0)
    }

    /// Whether too much of its block is missing for any reading of it to be more than chance.
    fn is_blank(&self) -> bool {
        self.slots().is_some_and(|slots| self.capture.is_blank_within(slots))
    }

    fn raw(&self) -> RawCopy {
        let label = self.slots().map(|slots| slots.start);
        RawCopy::new(self.capture.bits(label.unwrap_or(0)).map(|(_, bit)| bit).collect(), label.is_some())
    }

    /// The bytes of the next likeliest paths through `extra` bytes more than the label and data.
    fn runners_up(&self, extra: usize) -> Vec<Path> {
        let (Some(label), Some(path), Some(block)) = (self.label, &self.path, Block::from_body(&self.bytes))
        else {
            return Vec::new();
        };
        if self.is_blank() {
            return Vec::new();
        }
        let trellis = Trellis::new(block_costs(&self.capture, label));
        trellis.runners_up(path, block.kind.body_size() + extra).take(TRIES).collect()
    }

    /// The CRC that starts at a slot.
    fn crc_at(&self, slot: usize) -> Option<u16> {
        let costs = self.capture.costs.get(slot..)?;
        let bytes = Trellis::new(&costs[..costs.len().min(2 * CRC_SIZE * MOST_SLOTS_IN_BYTE)]).best().bytes();
        bytes.first_chunk().map(|&crc| u16::from_le_bytes(crc))
    }

    /// Its block and CRC as they stand.
    fn unchecked(&self) -> Option<(Block, u16)> {
        let block = Block::from_body(&self.bytes)?;
        let crc = *self.bytes[block.kind.body_size()..].first_chunk()?;
        Some((block, u16::from_le_bytes(crc)))
    }
}

/// The costs of the slots that a block with its label at `label` can take up.
fn block_costs(capture: &Capture, label: usize) -> &[Costs] {
    &capture.costs[label..capture.costs.len().min(label + MOST_SLOTS)]
}

/// The block in some bytes, if it passes its CRC.
fn checked(bytes: &[u8]) -> Option<Block> {
    let size = BlockKind::from_code(*bytes.first()?)?.body_size();
    Block::from_body(bytes)
        .filter(|_| bytes.get(..size + CRC_SIZE).is_some_and(|copy| CRC.checksum(copy) == 0))
}

/// Whether the CRC of either copy of a block is among `crcs`.
fn has_one_of(block: &Block, crcs: &[u16]) -> bool {
    crcs.iter().any(|&crc| block.has_crc(crc))
}

/// How a capture was made. Merging two that were made in different ways may only add one to itself.
#[derive(Clone, Copy, PartialEq)]
pub struct Method {
    pub tuning: Tuning,
    pub is_equalised: bool,
}

struct Failure {
    time: f64,
    method: Method,
    attempt: Attempt,
    raw: RawCopy,
}

/// The readings so far.
#[derive(Default)]
pub struct Readings {
    readings: Vec<Reading>,
    /// Spans of the recording, in seconds, that hold a good copy.
    done: VecDeque<Range<f64>>,
    failed: VecDeque<Failure>,
    raw_copies: usize,
    /// Whether a failed capture has had a sync and then a label.
    has_label: bool,
    /// The tuning that read the last block, and until when the next is to be expected.
    flow: Option<(Tuning, f64)>,
}

impl Readings {
    /// Whether some channel has read the block that may start at `time`.
    pub fn has_read(&self, time: f64) -> bool {
        self.done.iter().any(|span| span.contains(&time))
    }

    /// The tuning with which a file is being read, if one is.
    pub fn flowing(&self, now: f64) -> Option<Tuning> {
        self.flow.filter(|&(_, until)| now < until).map(|(tuning, _)| tuning)
    }

    pub fn has_good(&self) -> bool {
        !self.done.is_empty()
    }

    /// Whether anything with a block's label was heard.
    pub fn has_blocks(&self) -> bool {
        self.has_label || self.has_good()
    }

    pub fn add_good(&mut self, block: Block, span: Range<f64>, tuning: Tuning) {
        let until = span.end + FLOW_SECONDS / f64::from(tuning.speed);
        self.flow = (block.kind != BlockKind::End).then_some((tuning, until));
        self.readings.push(Reading { block, condition: Condition::Good, time: span.start, raw: None });
        self.done.push_front(span);
        self.done.truncate(KEPT);
    }

    /// Tries to repair an attempt with each of the latest failures, and then by itself.
    pub fn add_failed(&mut self, attempt: Attempt, time: f64, method: Method) {
        let apart = COPIES_APART / f64::from(method.tuning.speed.min(1.0));
        self.has_label |= is_label(&attempt.bytes) && attempt.capture.find_label().is_some();
        let mut guess = Block::from_body(&attempt.bytes);
        let is_known = |it: &Reading| {
            it.condition > Condition::Lost && guess.as_ref().is_some_and(|guess| is_same(guess, &it.block))
        };
        if self.readings.iter().rev().take_while(|it| time - it.time < apart).any(is_known) {
            return;
        }
        let raw = attempt.raw();
        let others =
            || self.failed.iter().filter(|other| other.method == method && (time - other.time).abs() < apart);
        let last = self.readings.iter().rfind(|it| it.condition > Condition::Lost && it.time < time);
        let repaired = (raw.without_label(last.map_or(0, |it| it.block.number)))
            .or_else(|| others().find_map(|other| merged_block(&attempt, &other.attempt, &mut guess)))
            .or_else(|| others().find_map(|other| raw.splice(&other.raw)))
            .or_else(|| attempt.runners_up(CRC_SIZE).iter().find_map(|path| checked(&path.bytes())));
        if let Some(block) = repaired {
            return self.readings.push(Reading { block, condition: Condition::Repaired, time, raw: None });
        }
        if let Some(block) = guess {
            self.raw_copies += 1;
            let raw = (self.raw_copies <= MOST_RAW_COPIES).then(|| raw.clone());
            self.readings.push(Reading { block, condition: Condition::Lost, time, raw });
        }
        self.failed.push_front(Failure { time, method, attempt, raw });
        self.failed.truncate(2 * KEPT);
    }

    pub fn into_vec(self) -> Vec<Reading> {
        self.readings
    }
}

/// Whether two readings are of one block, whatever their data.
fn is_same(a: &Block, b: &Block) -> bool {
    (a.kind, a.number) == (b.kind, b.number)
}

/// The block that two attempts make together. Failing that, `guess` may be improved.
fn merged_block(a: &Attempt, b: &Attempt, guess: &mut Option<Block>) -> Option<Block> {
    if Block::from_body(&a.bytes)
        .zip(Block::from_body(&b.bytes))
        .is_some_and(|(a, b)| a.number == b.number.wrapping_add(1))
    {
        return None;
    }
    let (a, b) = if a.label.is_some() { (a, b) } else { (b, a) };
    let merged = merge(&a.capture, a.label?, &b.capture, b.label)?;
    let label = merged.sources.iter().position(|&[next, _]| Some(next) > a.label);
    let both = Attempt::with_fallback(merged.capture, |_| label);
    // The copies' CRCs differ, so each is read from its own capture, where the merged data ends.
    let crcs_after = |path: &Path, block: &Block| -> Option<Vec<u16>> {
        let sources = merged.sources.get(both.label? + path.slot_after(block.kind.body_size())? - 1)?;
        Some([a, b].iter().zip(sources).filter_map(|(attempt, &slot)| attempt.crc_at(slot)).collect())
    };
    let best = both.path.as_ref().zip(Block::from_body(&both.bytes));
    if let Some((path, block)) = best {
        let crcs = crcs_after(path, &block).unwrap_or_default();
        if !both.is_blank() && has_one_of(&block, &crcs) {
            return Some(block);
        }
        let mut runners_up =
            both.runners_up(0).into_iter().filter_map(|path| Block::from_body(&path.bytes()));
        if let Some(block) = runners_up.find(|block| has_one_of(block, &crcs)) {
            return Some(block);
        }
        if [a, b].iter().all(|it| Block::from_body(&it.bytes).is_none_or(|it| is_same(&it, &block))) {
            *guess = Some(block);
        }
    }
    spliced(a.unchecked()?, b.unchecked()?)
}

/// For mistakes that were read clearly, because they were written so or made by a fault in copying.
fn spliced((a, crc_a): (Block, u16), (b, crc_b): (Block, u16)) -> Option<Block> {
    const MOST_PLACES: usize = 6;
    let differing: Vec<usize> =
        (0..a.data.len()).filter(|&at| is_same(&a, &b) && a.data[at] != b.data[at]).collect();
    if a == b {
        return with_a_bit_changed(a, [crc_a, crc_b]);
    }
    // Neighbouring bytes are spoilt together, but are taken one by one while there are few.
    let reach = if differing.len() > MOST_PLACES { 4 } else { 0 };
    let places: Vec<&[usize]> = differing.chunk_by(|before, after| after - before <= reach).collect();
    let choice = |choice: usize| {
        let mut block = a.clone();
        let chosen = places.iter().enumerate().filter(|(place, _)| choice >> place & 1 == 1);
        chosen.flat_map(|(_, &place)| place).for_each(|&at| block.data[at] = b.data[at]);
        block
    };
    let choices = if places.len() <= MOST_PLACES { 1 << places.len() } else { 0 };
    (0..choices).map(choice).find(|block| has_one_of(block, &[crc_a, crc_b]))
}

/// Where both copies agree and both CRCs point to the same bit.
fn with_a_bit_changed(block: Block, mut crcs: [u16; 2]) -> Option<Block> {
    crcs.sort_unstable();
    let changed = |bit: usize| {
        let mut block = block.clone();
        block.data[bit / 8] ^= 1 << (bit % 8);
        block
    };
    (0..block.data.len() * 8).map(changed).find(|block| {
        let (first, second) = (block.crc(0), block.crc(1));
        [first.min(second), first.max(second)] == crcs
    })
}
