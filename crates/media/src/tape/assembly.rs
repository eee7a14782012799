//! Putting the blocks that were read together into files.

use std::time::Duration;

use super::block::{Block, BlockKind, DATA_SIZE};
use super::contents;
use super::file::TapeFile;
use super::partial::Gap;
use super::pass::Pass;
use super::raw_copy::RawCopy;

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
    gaps: Vec<Gap>,
    /// Whether the contents stop before their end mark.
    pub(super) is_cut_short: bool,
    /// Whether its blocks, though each passes its CRC, are not all of one file.
    pub(super) is_inconsistent: bool,
    pass: Pass,
}

impl Rescued {
    /// The contents as they were given to be saved: text that [`super::blocks`] gave CRs has its LFs again.
    pub fn as_saved(&self) -> Vec<u8> {
        let line_end = if self.pass.header().is_some_and(contents::had_line_feeds) { b'\n' } else { b'\r' };
        self.file.contents.iter().map(|&byte| if byte == b'\r' { line_end } else { byte }).collect()
    }

    /// The numbers of the blocks that are in a condition.
    pub fn numbers(&self, condition: Condition) -> Vec<usize> {
        (0..self.blocks.len()).filter(|&number| self.blocks[number] == condition).collect()
    }

    /// Whether no block is lost. The contents can be complete without the header or the end block.
    pub fn is_whole(&self) -> bool {
        !self.blocks.contains(&Condition::Lost) && !self.file.damaged
    }

    /// Where its contents are zeros or guesses.
    pub fn gaps(&self) -> &[Gap] {
        &self.gaps
    }

    /// How many passes over the tape its blocks come from.
    pub fn passes(&self) -> usize {
        1 + self.pass.joined
    }
}

/// One attempt at one block.
#[derive(Debug, Clone)]
pub(super) struct Reading {
    pub block: Block,
    pub condition: Condition,
    /// In seconds from the start of the recording.
    pub time: f64,
    /// The bits of one that is lost.
    pub raw: Option<RawCopy>,
}

/// More blocks than fit on a tape. A higher number is not believed, since the hole before it would be filled.
const MOST_BLOCKS: u16 = 2048;

/// After a pause of so many seconds, and so many for each block, the numbers alone do not show that a file goes on.
const LONGEST_PAUSE: f64 = 20.0;
const SLOWEST_BLOCK: f64 = 20.0;

/// The files, in the order of the tape.
pub(super) fn files(mut readings: Vec<Reading>) -> Vec<Rescued> {
    readings.retain(|it| {
        it.block.number < MOST_BLOCKS && (it.block.kind == BlockKind::Header) == (it.block.number == 0)
    });
    readings.sort_by(|a, b| a.time.total_cmp(&b.time));
    let (mut passes, mut last_time) = (Vec::<Pass>::new(), 0.0);
    for reading in readings {
        if reading.condition == Condition::Lost {
            if let Some(pass) = passes.last_mut() {
                pass.guess(reading);
            }
            continue;
        }
        let pause = reading.time - std::mem::replace(&mut last_time, reading.time);
        if let Some(pass) = passes.last_mut() {
            let blocks = reading.block.number.saturating_sub(pass.last_number());
            let is_in_time = pause < LONGEST_PAUSE + SLOWEST_BLOCK * f64::from(blocks);
            if is_in_time && pass.continues_with(&reading) {
                pass.add(&reading.block, reading.condition);
                continue;
            }
            pass.is_mixed =
                is_in_time && blocks == 1 && pass.end().is_none() && pass.is_foreign_end(&reading.block);
        }
        let pass = passes.push_mut(Pass::default());
        pass.start = Duration::try_from_secs_f64(reading.time).unwrap_or_default();
        pass.add(&reading.block, reading.condition);
    }
    joined(&passes.iter().collect::<Vec<_>>(), &[])
}

/// Completes the files of several recordings of one tape with each other's blocks.
///
/// Blocks are taken only from a file with the same name and time of saving, or with blocks in common where a header
/// is lost, and only if nothing shows it to be another version. Passes within one recording are joined already.
pub fn join_passes(recordings: &mut [&mut Vec<Rescued>]) {
    for index in 0..recordings.len() {
        let passes_of = |index: usize| recordings[index].iter().map(|rescued| &rescued.pass);
        let others: Vec<&Pass> =
            (0..recordings.len()).filter(|&other| other != index).flat_map(passes_of).collect();
        let files = joined(&passes_of(index).collect::<Vec<_>>(), &others);
        *recordings[index] = files;
    }
}

/// The files of a recording's passes. One that was read whole twice may have been saved twice, and stays two files.
fn joined(passes: &[&Pass], elsewhere: &[&Pass]) -> Vec<Rescued> {
    let mut kept: Vec<(Pass, bool)> = Vec::new();
    for &pass in passes {
        let was_whole = pass.is_whole();
        if kept
            .iter()
            .any(|(earlier, earlier_was_whole)| !(was_whole && *earlier_was_whole) && earlier.covers(pass))
        {
            continue;
        }
        let others =
            passes.iter().chain(elsewhere).copied().filter(|&other| !was_whole && !std::ptr::eq(other, pass));
        kept.push((pass.completed(others), was_whole));
    }
    kept.into_iter().map(|(pass, _)| rescue(pass)).collect()
}

/// Joins the blocks, with guesses or zeros for those that are lost.
fn rescue(pass: Pass) -> Rescued {
    let last_data = match pass.end() {
        Some(end) => end.number - 1,
        None => pass.sound.keys().chain(pass.guesses.keys()).copied().max().unwrap_or(0),
    };
    let condition = |number| pass.sound.get(&number).map_or(Condition::Lost, |&(_, condition)| condition);
    let blocks: Vec<Condition> = (0..=last_data + 1).map(condition).collect();
    let data = |number| pass.sound.get(&number).map(|(block, _)| &block.data).or(pass.guesses.get(&number));
    let stream: Vec<u8> =
        (1..=last_data).flat_map(|it| data(it).cloned().unwrap_or(vec![0; DATA_SIZE])).collect();
    let lost: Vec<usize> =
        (1..=usize::from(last_data)).filter(|&number| blocks[number] == Condition::Lost).collect();
    let sound_from = lost.last().map_or(0, |&lost| lost.min(usize::from(last_data) - 1) * DATA_SIZE);
    let (mut file, ends) = contents::file(pass.header(), &stream, sound_from);
    let offset = |block: usize| contents::offset(&file, &stream[..(block - 1) * DATA_SIZE]);
    let gap = |run: &[usize]| {
        let blocks = run[0]..run[0] + run.len();
        Gap { bytes: offset(blocks.start)..offset(blocks.end), blocks }
    };
    let gaps: Vec<Gap> = lost.chunk_by(|before, after| before + 1 == *after).map(gap).collect();
    let is_cut_short = !ends && pass.end().is_none();
    // A repair can pass its CRC by chance, and blocks can be another file's, so then the contents must bear them out.
    let is_as_written = pass.joined == 0 && blocks.iter().all(|&block| block == Condition::Good);
    let is_borne_out = is_as_written || ends && contents::is_consistent(&file);
    let is_inconsistent = pass.is_mixed || gaps.is_empty() && !is_cut_short && !is_borne_out;
    file.damaged = !gaps.is_empty() || is_cut_short || is_inconsistent;
    Rescued { file, start: pass.start, blocks, gaps, is_cut_short, is_inconsistent, pass }
}
