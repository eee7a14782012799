//! What one pass over a tape has read of one file, and joining several.

use std::collections::BTreeMap;
use std::time::Duration;

use super::assembly::{Condition, Reading};
use super::block::{Block, BlockKind};
use super::contents::describe_the_same;
use super::raw_copy::RawCopy;

/// So many failed copies of a block are kept.
const MOST_COPIES: usize = 8;

/// The readings that belong to one file, by number.
#[derive(Debug, Clone, Default, PartialEq, Eq)]
pub struct Pass {
    /// What passed a CRC.
    pub sound: BTreeMap<u16, (Block, Condition)>,
    /// The best readings of what did not.
    pub guesses: BTreeMap<u16, Vec<u8>>,
    failed: BTreeMap<u16, Vec<RawCopy>>,
    pub start: Duration,
    /// Whether it ran on into the end of another file, so that some of its blocks are that file's.
    pub is_mixed: bool,
    /// How many other passes have added to it.
    pub joined: usize,
}

impl Pass {
    /// Its header, or the end block that repeats that.
    pub fn header(&self) -> Option<&[u8]> {
        self.sound.get(&0).map(|(block, _)| block).or(self.end()).map(|block| block.data.as_slice())
    }

    pub fn end(&self) -> Option<&Block> {
        self.sound.values().next_back().map(|(block, _)| block).filter(|block| block.kind == BlockKind::End)
    }

    pub fn last_number(&self) -> u16 {
        self.sound.keys().next_back().copied().unwrap_or(0)
    }

    pub fn is_whole(&self) -> bool {
        self.end().is_some_and(|end| self.sound.len() == usize::from(end.number) + 1)
    }

    /// Whether the next block on the tape belongs to this file.
    pub fn continues_with(&self, next: &Reading) -> bool {
        let Some((last, condition)) = self.sound.values().next_back() else { return true };
        if next.block.number == last.number {
            // A repair can be wrong, so only two good readings that differ prove two files.
            return next.block == *last || next.condition.min(*condition) == Condition::Repaired;
        }
        next.block.number > last.number && last.kind != BlockKind::End && !self.is_foreign_end(&next.block)
    }

    /// Whether a block is the end of a file with another header.
    pub fn is_foreign_end(&self, block: &Block) -> bool {
        block.kind == BlockKind::End
            && self.header().is_some_and(|header| !describe_the_same(header, &block.data))
    }

    /// Says whether the block was new, or better than what was known.
    pub fn add(&mut self, block: &Block, condition: Condition) -> bool {
        let is_better = self.sound.get(&block.number).is_none_or(|(_, known)| *known < condition);
        if is_better {
            self.sound.insert(block.number, (block.clone(), condition));
            self.failed.remove(&block.number);
        }
        is_better
    }

    /// Keeps a reading that failed its CRC, if its number is next in line. A later one has had more to go on.
    pub fn guess(&mut self, Reading { block, raw, .. }: Reading) {
        let last = self.last_number();
        let reached = self.guesses.last_key_value().map_or(last, |(&guessed, _)| guessed.max(last));
        if self.end().is_none()
            && block.kind == BlockKind::Data
            && (last + 1..=reached + 2).contains(&block.number)
        {
            let copies = self.failed.entry(block.number).or_default();
            copies.extend(raw.filter(|_| copies.len() < MOST_COPIES));
            self.guesses.insert(block.number, block.data);
        }
    }

    /// Whether anything shows that the two are of different files.
    fn contradicts(&self, other: &Self) -> bool {
        let headers = self.header().zip(other.header());
        // Where the headers agree, a repaired block that differs is only a wrong repair.
        let proof = if headers.is_some() { Condition::Good } else { Condition::Repaired };
        let differs = |(block, condition): &(Block, Condition)| {
            other.sound.get(&block.number).is_some_and(|(theirs, their_condition)| {
                block != theirs && (block.kind != theirs.kind || *condition.min(their_condition) >= proof)
            })
        };
        headers.is_some_and(|(ours, theirs)| !describe_the_same(ours, theirs))
            || self.sound.values().any(differs)
            || self.rules_out(other)
            || other.rules_out(self)
    }

    /// Whether the other goes on past this one's end, or has a block that this one's CRCs were not written for.
    fn rules_out(&self, other: &Self) -> bool {
        let has_other_crcs = |(number, copies): (&u16, &Vec<RawCopy>)| {
            let Some((block, _)) = other.sound.get(number) else { return false };
            let crcs: Vec<u16> = copies.iter().filter_map(RawCopy::crc).collect();
            // The CRCs of any block's two copies differ in the same bits, which shows that both were heard rightly.
            let between_copies = block.crc(0) ^ block.crc(1);
            crcs.iter().any(|&crc| !block.has_crc(crc) && crcs.contains(&(crc ^ between_copies)))
        };
        self.end().is_some_and(|end| other.last_number() > end.number)
            || self.failed.iter().any(has_other_crcs)
    }

    /// Whether the two are of one file: they have one name and time of saving, or else a block in common.
    pub fn is_same_file(&self, other: &Self) -> bool {
        /// A block with fewer different bytes is padding, which any file may have.
        const VARIETY: usize = 8;
        let is_shared = |(block, _): &(Block, Condition)| {
            other.sound.get(&block.number).is_some_and(|(theirs, _)| theirs == block)
                && (0..=u8::MAX).filter(|byte| block.data.contains(byte)).nth(VARIETY).is_some()
        };
        let have_headers = self.header().is_some() && other.header().is_some();
        !self.is_mixed
            && !other.is_mixed
            && !self.contradicts(other)
            && (have_headers || self.sound.values().any(is_shared))
    }

    /// Whether it has every block that the other has.
    pub fn covers(&self, other: &Self) -> bool {
        other.sound.keys().all(|number| self.sound.contains_key(number)) && self.is_same_file(other)
    }

    /// This pass with what it lacks taken from others of the same file.
    ///
    /// If they contradict each other, there are two versions that it may be, and it is left as it is.
    pub fn completed<'a>(&self, others: impl Iterator<Item = &'a Self>) -> Self {
        let (mut joined, mut rest): (Self, Vec<&Self>) = (self.clone(), others.collect());
        loop {
            let partners: Vec<&Self> = rest.extract_if(.., |other| joined.is_same_file(other)).collect();
            if partners.is_empty() {
                return joined;
            }
            for partner in partners {
                if joined.contradicts(partner) {
                    return self.clone();
                }
                joined.absorb(partner);
            }
        }
    }

    fn absorb(&mut self, other: &Self) {
        let mut has_gained = false;
        for (block, condition) in other.sound.values() {
            has_gained |= self.add(block, *condition);
        }
        for (&number, theirs) in &other.failed {
            if self.sound.contains_key(&number) {
                continue;
            }
            let ours = self.failed.entry(number).or_default();
            let new: Vec<&RawCopy> = theirs.iter().filter(|copy| !ours.contains(copy)).collect();
            let mut spliced = new.iter().flat_map(|a| ours.iter().filter_map(|b| a.splice(b)));
            match spliced.find(|block| (block.kind, block.number) == (BlockKind::Data, number)) {
                Some(block) => has_gained |= self.add(&block, Condition::Repaired),
                None => ours.extend(new.into_iter().take(MOST_COPIES.saturating_sub(ours.len())).cloned()),
            }
        }
        for (&number, guess) in &other.guesses {
            self.guesses.entry(number).or_insert_with(|| guess.clone());
        }
        self.joined += usize::from(has_gained);
    }
}
