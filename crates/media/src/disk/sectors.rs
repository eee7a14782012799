//! The part of a disk that holds the directory and the files.

use std::ops::Range;

use super::{BLOCK_SIZE, ENTRY_SIZE, RECORD_SIZE};

/// How a disk is formatted behind its system tracks.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Layout {
    pub system_cylinders: usize,
    pub sector_size: usize,
    /// On each side of a cylinder.
    pub sectors: usize,
    blocks: usize,
    entries: usize,
}

impl Layout {
    /// Epson's CP/M 2.2 release B, 380 KB.
    pub const RELEASE_B: Self =
        Self { system_cylinders: 2, sector_size: 512, sectors: 10, blocks: 190, entries: 128 };
    /// The 320 KB disks. Inferred: it is taken to be the layout of the HX-20's TF-20 drive.
    pub const SMALL_SECTORS: Self =
        Self { system_cylinders: 4, sector_size: 256, sectors: 16, blocks: 144, entries: 64 };
}

#[derive(Debug)]
pub struct DataArea {
    pub layout: Layout,
    pub bytes: Vec<u8>,
    /// For each record, whether the image has it and does not mark it as misread.
    sound: Vec<bool>,
}

impl DataArea {
    /// With nothing read yet.
    pub fn new(layout: Layout) -> Self {
        let size = layout.blocks * BLOCK_SIZE;
        Self { layout, bytes: vec![0; size], sound: vec![false; size / RECORD_SIZE] }
    }

    /// A raw image's layout is detected by its size. One of no known size is taken for the usual kind, cut short or padded.
    pub fn of_raw(image: &[u8]) -> Self {
        let (layout, start) = match image.len() {
            327_680 => (Layout::SMALL_SECTORS, 32_768),
            408_576 => (Layout::RELEASE_B, 19_456),
            409_600 => (Layout::RELEASE_B, 20_480),
            _ => (Layout::RELEASE_B, 16_384),
        };
        let mut area = Self::new(layout);
        area.fill(0, image.get(start..).unwrap_or_default(), true);
        area
    }

    /// Stores as many whole records as fit from `start` on, where no sound ones are yet.
    pub fn fill(&mut self, start: usize, bytes: &[u8], is_sound: bool) {
        let records = self.bytes.chunks_exact_mut(RECORD_SIZE).zip(&mut self.sound).skip(start / RECORD_SIZE);
        for ((record, sound), bytes) in
            records.zip(bytes.chunks_exact(RECORD_SIZE)).filter(|((_, sound), _)| !**sound)
        {
            record.copy_from_slice(bytes);
            *sound = is_sound;
        }
    }

    pub fn is_sound(&self, bytes: Range<usize>) -> bool {
        let records = self.sound.get(bytes.start / RECORD_SIZE..bytes.end.div_ceil(RECORD_SIZE));
        records.is_some_and(|records| !records.contains(&false))
    }

    pub fn directory(&self) -> &[u8] {
        &self.bytes[..self.layout.entries * ENTRY_SIZE]
    }
}
