//! Putting the blocks that were read together into files.

use std::collections::BTreeMap;
use std::time::Duration;

use super::block::{Block, BlockKind, DATA_SIZE};
use super::contents;
use super::file::TapeFile;

/// How a block came off the tape, from worst to best.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Condition {
    /// Nothing that was read of it passes the CRC.
    Lost,
    /// No copy was good, but together or with a doubtful place changed they pass the CRC.
    Repaired,
    /// A copy was read as it stands, and passes the CRC.
    Good,
}

/// A file from a recording.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Rescued {
    /// The file. In the place of a lost block stands the best reading of it, or zeros.
    pub file: TapeFile,
    /// Where the first block that was found of it begins.
    pub start: Duration,
    /// Each block's condition, by number, from the header to the end block.
    pub blocks: Vec<Condition>,
    had_line_feeds: bool,
}

impl Rescued {
    /// The contents as they were given to be saved: text that [`super::blocks`] gave CRs has its LFs again.
    pub fn as_saved(&self) -> Vec<u8> {
        let line_end = if self.had_line_feeds { b'\n' } else { b'\r' };
        self.file.contents.iter().map(|&byte| if byte == b'\r' { line_end } else { byte }).collect()
    }

    /// The numbers of the blocks that are in a condition.
    pub fn numbers(&self, condition: Condition) -> Vec<usize> {
        (0..self.blocks.len()).filter(|&number| self.blocks[number] == condition).collect()
    }

    /// Whether no block is lost. The contents can be complete without the header or the end block.
    pub fn is_whole(&self) -> bool {
        !self.blocks.contains(&Condition::Lost)
    }
}

/// One attempt at one block.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub block: Block,
    pub condition: Condition,
    /// In seconds from the start of the recording.
    pub time: f64,
}

/// More blocks than fit on a tape. A higher number is not believed, since the hole before it would be filled.
const MOST_BLOCKS: u16 = 2048;

/// The readings that belong to one file, by number.
#[derive(Default)]
struct FileReadings {
    sound: BTreeMap<u16, Reading>,
    guesses: BTreeMap<u16, Vec<u8>>,
}

/// The files, in the order of the tape.
pub(super) fn files(mut readings: Vec<Reading>) -> Vec<Rescued> {
    readings.retain(|it| {
        it.block.number < MOST_BLOCKS && (it.block.kind == BlockKind::Header) == (it.block.number == 0)
    });
    readings.sort_by(|a, b| a.time.total_cmp(&b.time));
    let mut files: Vec<FileReadings> = Vec::new();
    for reading in readings {
        match files.last_mut() {
            Some(file) if reading.condition == Condition::Lost => file.guess(reading.block),
            Some(file) if file.continues_with(&reading) => file.add(reading),
            None if reading.condition == Condition::Lost => {}
            _ => files.push_mut(FileReadings::default()).add(reading),
        }
    }
    files.iter().map(FileReadings::rescue).collect()
}

impl FileReadings {
    /// Whether the next reading on the tape belongs to this file.
    fn continues_with(&self, next: &Reading) -> bool {
        let Some((&number, last)) = self.sound.last_key_value() else { return true };
        if next.block.number == number {
            // A repair can be wrong, so only two good readings that differ prove two files.
            return next.block == last.block || next.condition.min(last.condition) == Condition::Repaired;
        }
        let header = self.sound.get(&0).filter(|_| next.block.kind == BlockKind::End);
        next.block.number > number
            && last.block.kind != BlockKind::End
            && header.is_none_or(|header| contents::describe_the_same(&header.block.data, &next.block.data))
    }

    fn add(&mut self, reading: Reading) {
        if self.sound.get(&reading.block.number).is_none_or(|known| known.condition < reading.condition) {
            self.sound.insert(reading.block.number, reading);
        }
    }

    /// Keeps a reading that failed its CRC, if its number is next in line. A later one has had more to go on.
    fn guess(&mut self, block: Block) {
        let Some((&last, reading)) = self.sound.last_key_value() else { return };
        let reached = self.guesses.last_key_value().map_or(last, |(&guessed, _)| guessed.max(last));
        let is_open = reading.block.kind != BlockKind::End;
        if is_open && block.kind == BlockKind::Data && (last + 1..=reached + 2).contains(&block.number) {
            self.guesses.insert(block.number, block.data);
        }
    }

    /// Joins the blocks, with guesses or zeros for those that are lost.
    fn rescue(&self) -> Rescued {
        let end = self.sound.values().find(|reading| reading.block.kind == BlockKind::End);
        let last_data = match end {
            Some(end) => end.block.number - 1,
            None => self.sound.keys().chain(self.guesses.keys()).copied().max().unwrap_or(0),
        };
        let condition = |number| self.sound.get(&number).map_or(Condition::Lost, |reading| reading.condition);
        let data = |number| self.sound.get(&number).map(|it| &it.block.data).or(self.guesses.get(&number));
        let stream: Vec<u8> =
            (1..=last_data).flat_map(|it| data(it).cloned().unwrap_or(vec![0; DATA_SIZE])).collect();
        let last_lost = (1..=last_data).rfind(|&number| condition(number) == Condition::Lost);
        let sound_from = last_lost.map_or(0, |lost| usize::from(lost.min(last_data - 1)) * DATA_SIZE);
        let header = self.sound.get(&0).or(end).map(|reading| reading.block.data.as_slice());
        let (mut file, ends) = contents::file(header, &stream, sound_from);
        file.damaged = last_lost.is_some() || !ends && end.is_none();
        let start = self.sound.values().next().map_or(0.0, |reading| reading.time);
        Rescued {
            file,
            start: Duration::try_from_secs_f64(start).unwrap_or_default(),
            blocks: (0..=last_data + 1).map(condition).collect(),
            had_line_feeds: header.is_some_and(contents::had_line_feeds),
        }
    }
}
