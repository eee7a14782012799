//! A copy of a block as the bits that were heard, and what can be made of those when its CRC fails.
//!
//! Unlike adding up captures, this needs no count of time, so it stands sound that was dropped or repeated. The
//! bits are also few enough to keep until another pass over the tape.

use std::collections::HashMap;

use super::block::{Block, BlockKind, CRC_SIZE, LABEL_SIZE};

const BYTE_BITS: usize = 9;
/// The first byte after a CRC.
const POSTAMBLE: u8 = 0xAA;
/// So many equal bits show that two copies are at the same place.
const ANCHOR_BITS: usize = 24;

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct RawCopy {
    bits: Vec<bool>,
    /// Whether the first bit is the label's.
    has_label: bool,
}

/// A run of bits that two copies share.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct Anchor {
    starts: [usize; 2],
    length: usize,
}

/// The whole bytes of some bits, unless a ninth bit is wrong.
pub fn bytes_of(bits: &[bool]) -> Option<Vec<u8>> {
    let byte = |bits: &[bool; BYTE_BITS]| {
        bits[8].then(|| bits[..8].iter().rfold(0, |byte, &bit| byte << 1 | u8::from(bit)))
    };
    bits.as_chunks().0.iter().map(byte).collect()
}

/// Whether some bits start as a block's label does.
pub fn starts_with_label(bits: &[bool]) -> bool {
    bits.get(..LABEL_SIZE * BYTE_BITS).and_then(bytes_of).is_some_and(|bytes| is_label(&bytes))
}

/// The same for bytes.
pub fn is_label(bytes: &[u8]) -> bool {
    matches!(bytes, [b'H', 0, 0, 0 | 1, ..] | [b'D' | b'E', 0..8, _, 0 | 1, ..])
}

impl RawCopy {
    /// Keeps what comes before the next copy's sync.
    pub fn new(mut bits: Vec<bool>, has_label: bool) -> Self {
        const SHORTEST_COPY: usize = 500;
        const GAP: usize = 60;
        const SYNC: usize = 40;
        let is_opening =
            |bits: &[bool]| bits[GAP - 1] && !bits[GAP..].contains(&true) && !bits[..GAP].contains(&false);
        let next = bits.windows(GAP + SYNC).skip(SHORTEST_COPY).position(is_opening);
        bits.truncate(next.map_or(bits.len(), |at| SHORTEST_COPY + at + GAP));
        bits.shrink_to_fit();
        Self { bits, has_label }
    }

    /// Each place where a CRC may end, since a postamble and a gap follow.
    fn ends(&self) -> impl Iterator<Item = usize> {
        let is_end = |bits: &[bool]| {
            !bits[0] && bits[1] && bytes_of(bits).is_some_and(|it| it == [POSTAMBLE, 0, 0xFF])
        };
        self.bits.windows(3 * BYTE_BITS).enumerate().filter(move |(_, bits)| is_end(bits)).map(|(at, _)| at)
    }

    /// So many bytes that stand before a place, and the CRC between.
    fn before(&self, end: usize, size: usize) -> Option<(Vec<u8>, u16)> {
        let mut bytes = bytes_of(&self.bits[end.checked_sub((size + CRC_SIZE) * BYTE_BITS)?..end])?;
        let crc = u16::from_le_bytes(*bytes.last_chunk()?);
        bytes.truncate(size);
        Some((bytes, crc))
    }

    /// The CRC that it was written with, if its end was heard.
    pub fn crc(&self) -> Option<u16> {
        Some(self.before(self.ends().last()?, 0)?.1)
    }

    /// Its block, read back from its end, where the label is lost. It is a header, or else follows block `last`.
    pub fn without_label(&self, last: u16) -> Option<Block> {
        let kinds = [BlockKind::Data, BlockKind::End, BlockKind::Header];
        self.ends().flat_map(|end| kinds.map(|kind| (end, kind))).find_map(|(end, kind)| {
            let (data, crc) = self.before(end, kind.body_size() - LABEL_SIZE)?;
            let numbers = match kind {
                BlockKind::Header if data.starts_with(b"HDR1") => 0..=0,
                BlockKind::End if data.starts_with(b"EOF ") => last.max(1)..=last.saturating_add(2),
                BlockKind::Data => last.max(1)..=last.saturating_add(2),
                _ => return None,
            };
            numbers.map(|number| Block { kind, number, data: data.clone() }).find(|block| block.has_crc(crc))
        })
    }

    /// The block that passes its CRC when, wherever the two copies differ, one or the other is believed.
    pub fn splice(&self, other: &Self) -> Option<Block> {
        let (first, second) = if self.has_label { (self, other) } else { (other, self) };
        let anchors = anchors([&first.bits, &second.bits]);
        if !first.has_label || anchors.is_empty() {
            return None;
        }
        let (mut choices, mut from) = (Vec::new(), [0, 0]);
        for Anchor { starts, length } in anchors {
            choices.push([&first.bits[from[0]..starts[0]], &second.bits[from[1]..starts[1]]]);
            choices.push([&first.bits[starts[0]..][..length]; 2]);
            from = starts.map(|start| start + length);
        }
        choices.push([&first.bits[from[0]..], &second.bits[from[1]..]]);
        if !second.has_label {
            choices[0][1] = choices[0][0];
        }
        Search { bits: Vec::new(), steps_left: 2000, checks_left: 16 }.through(&choices)
    }
}

/// The shared runs in their order. The longest are believed first.
fn anchors(copies: [&[bool]; 2]) -> Vec<Anchor> {
    /// A pattern that comes more often than this says nothing of the place.
    const MOST_REPEATS: usize = 32;
    let [a, b] = copies;
    let key = |bits: &[bool]| bits.iter().fold(0u32, |key, &bit| key << 1 | u32::from(bit));
    let mut places: HashMap<u32, Vec<usize>> = HashMap::new();
    b.windows(ANCHOR_BITS).enumerate().for_each(|(at, bits)| places.entry(key(bits)).or_default().push(at));
    let mut runs = Vec::new();
    for (at, bits) in a.windows(ANCHOR_BITS).enumerate() {
        let Some(places) = places.get(&key(bits)).filter(|places| places.len() <= MOST_REPEATS) else {
            continue;
        };
        for &other in places.iter().filter(|&&other| at == 0 || other == 0 || a[at - 1] != b[other - 1]) {
            let length = a[at..].iter().zip(&b[other..]).take_while(|(a, b)| a == b).count();
            runs.push(Anchor { starts: [at, other], length });
        }
    }
    runs.sort_by_key(|run| (std::cmp::Reverse(run.length), run.starts[0].abs_diff(run.starts[1])));
    let mut chain: Vec<Anchor> = Vec::new();
    for Anchor { starts, length } in runs {
        // It is cut to the room that its neighbours leave in both copies.
        let index =
            chain.partition_point(|known| known.starts[0] + known.length / 2 < starts[0] + length / 2);
        let overlap =
            |known: &Anchor| [0, 1].map(|it| (known.starts[it] + known.length).saturating_sub(starts[it]));
        let room = |known: &Anchor| [0, 1].map(|it| known.starts[it].saturating_sub(starts[it]));
        let from = chain[..index].last().map_or([0; 2], overlap).into_iter().fold(0, usize::max);
        let to = chain.get(index).map_or([length; 2], room).into_iter().fold(length, usize::min);
        if to >= from + ANCHOR_BITS {
            chain.insert(index, Anchor { starts: starts.map(|start| start + from), length: to - from });
        }
    }
    chain
}

/// A depth-first search through the choices, which gives up a way at its first wrong ninth bit.
struct Search {
    bits: Vec<bool>,
    steps_left: usize,
    /// Each check of a CRC can pass by chance.
    checks_left: usize,
}

impl Search {
    fn through(&mut self, choices: &[[&[bool]; 2]]) -> Option<Block> {
        let (choice, rest) = choices.split_first()?;
        let length = self.bits.len();
        for bits in &choice[..if choice[0] == choice[1] { 1 } else { 2 }] {
            self.steps_left = self.steps_left.checked_sub(1)?;
            self.bits.truncate(length);
            self.bits.extend(*bits);
            if let Some(block) = self.go_on(length, rest) {
                return Some(block);
            }
        }
        None
    }

    /// The bits before `known` have their ninth bits.
    fn go_on(&mut self, known: usize, rest: &[[&[bool]; 2]]) -> Option<Block> {
        let Some(first) = self.bits.get(..BYTE_BITS) else { return self.through(rest) };
        let size = BlockKind::from_code(bytes_of(first)?[0])?.body_size();
        let Some(whole) = self.bits.get(..(size + CRC_SIZE + 1) * BYTE_BITS) else {
            bytes_of(&self.bits[known - known % BYTE_BITS..])?;
            return self.through(rest);
        };
        let bytes = bytes_of(whole)?;
        let &[low, high, POSTAMBLE] = &bytes[size..] else { return None };
        self.checks_left = self.checks_left.checked_sub(1)?;
        Block::from_body(&bytes).filter(|block| block.has_crc(u16::from_le_bytes([low, high])))
    }
}
