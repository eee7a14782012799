//! A file as the sound that the machine makes of it.

use std::iter::repeat_n;

use super::block::{Block, BlockKind, SYNC_BITS};

const TICKS_PER_SECOND: u64 = 614_400;
/// Half a cycle of a 0 and of a 1.
const HALF_CYCLE_TICKS: [u64; 2] = [156, 313];

/// Runs of 1 bits.
const LEADER: usize = 5000;
const LONG_GAP: usize = 1000;
const SHORT_GAP: usize = 120;

/// The bits of a file's blocks: each block twice, with the gaps around it.
pub fn bits(blocks: &[Block], long_gaps: bool) -> Vec<bool> {
    let mut bits = Vec::new();
    for block in blocks {
        let (before, after) = match block.kind {
            BlockKind::Header => (LEADER, LONG_GAP),
            BlockKind::Data if long_gaps => (LONG_GAP, LONG_GAP),
            BlockKind::Data => (SHORT_GAP, SHORT_GAP),
            BlockKind::End => (LONG_GAP, LEADER),
        };
        for (copy, before, after) in [(0, before, SHORT_GAP), (1, SHORT_GAP, after)] {
            bits.extend(repeat_n(true, before));
            bits.extend(announced(&block.framed(copy)));
            bits.extend(repeat_n(true, after));
        }
    }
    bits
}

/// The sync, and then each byte from its lowest bit with a 1 after it.
pub(super) fn announced(bytes: &[u8]) -> impl Iterator<Item = bool> {
    let bits =
        bytes.iter().flat_map(|&byte| (0..9).map(move |bit| (0x100 | u16::from(byte)) >> bit & 1 == 1));
    repeat_n(false, SYNC_BITS).chain([true]).chain(bits)
}

/// Samples at half of full scale, `rate` to the second. A bit is one whole cycle, and no error adds up.
pub fn square_wave(bits: impl IntoIterator<Item = bool>, rate: u32) -> impl Iterator<Item = i16> {
    const LEVEL: i16 = i16::MAX / 2;
    let sample_at = move |ticks: u64| (ticks * u64::from(rate) + TICKS_PER_SECOND / 2) / TICKS_PER_SECOND;
    let halves = bits
        .into_iter()
        .flat_map(|bit| [LEVEL, -LEVEL].map(|level| (level, HALF_CYCLE_TICKS[usize::from(bit)])));
    let mut ticks = 0;
    halves.flat_map(move |(level, length)| {
        ticks += length;
        repeat_n(level, (sample_at(ticks) - sample_at(ticks - length)) as usize)
    })
}
