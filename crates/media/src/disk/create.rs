//! Writing a new disk.

use std::collections::HashSet;

use super::directory::{ENTRY_SIZE, EXTENT_SIZE};
use super::layout::{CYLINDERS, Layout, Parameters, QX10, TF20};
use super::{BLOCK_SIZE, FREE, RECORD_SIZE, d88, imd};
use crate::text::encoding::END_OF_TEXT;

const BLOCKS_IN_ENTRY: usize = 16;
/// CP/M's command line gives these a meaning, so no name can have them.
const RESERVED: &[u8] = b"<>.,;:=?*[]";

/// Why a file cannot go on a disk.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum WriteError {
    /// It is not `NAME` or `NAME.EXT`, of up to 8 and 3 of the characters that CP/M allows.
    #[error("its name is not one that CP/M allows")]
    BadName,
    /// Another file has its name.
    #[error("another file has the same name on the disk")]
    NameTaken,
    /// There is too little room.
    #[error("it takes {} KB, and the disk has {} KB left", .needed / 1024, .free / 1024)]
    #[allow(missing_docs)]
    DiskFull { needed: usize, free: usize },
    /// The directory, of so many entries, is full.
    #[error("the disk's directory of {0} entries is full")]
    DirectoryFull(usize),
}

/// A freshly formatted disk, with no system on it, that takes files for user 0.
#[derive(Debug, Clone)]
pub struct NewDisk {
    parameters: Parameters,
    raw: Vec<u8>,
    names: HashSet<Vec<u8>>,
    used_entries: usize,
    used_blocks: usize,
}

/// What a host file is called on a disk: as on a tape, with `_` for each character that CP/M does not allow.
pub fn name_of_host_file(host_name: &str) -> Vec<u8> {
    let name = crate::tape::name_of_host_file(host_name, crate::charset::Charset::Hx20(crate::Country::Usa));
    name.into_iter().map(|code| if code == b'.' || is_allowed(code) { code } else { b'_' }).collect()
}

fn is_allowed(code: u8) -> bool {
    code.is_ascii_graphic() && !RESERVED.contains(&code)
}

impl NewDisk {
    /// A QX-10's disk, with 10 sectors of 512 bytes on every track.
    pub fn qx10() -> Self {
        Self::new(QX10)
    }

    /// A disk for the HX-20's TF-20 drive.
    pub fn tf20() -> Self {
        Self::new(TF20)
    }

    fn new(parameters: Parameters) -> Self {
        let raw = vec![FREE; 2 * CYLINDERS * parameters.geometry.track_size()];
        let used_blocks = parameters.entries * ENTRY_SIZE / BLOCK_SIZE;
        Self { parameters, raw, names: HashSet::new(), used_entries: 0, used_blocks }
    }

    /// How it is formatted.
    pub fn layout(&self) -> Layout {
        self.parameters.layout
    }

    /// The bytes that no file takes.
    pub fn free(&self) -> usize {
        (self.parameters.blocks - self.used_blocks) * BLOCK_SIZE
    }

    /// Adds a file. Its last record is filled up with an end mark and zeros, as the machines do.
    pub fn add(&mut self, name: &[u8], contents: &[u8]) -> Result<(), WriteError> {
        let padded_name = padded(name).ok_or(WriteError::BadName)?;
        let needed = contents.len().next_multiple_of(BLOCK_SIZE);
        let entries = needed.div_ceil(BLOCKS_IN_ENTRY * BLOCK_SIZE).max(1);
        if needed > self.free() {
            return Err(WriteError::DiskFull { needed, free: self.free() });
        }
        if self.used_entries + entries > self.parameters.entries {
            return Err(WriteError::DirectoryFull(self.parameters.entries));
        }
        if !self.names.insert(padded_name.clone()) {
            return Err(WriteError::NameTaken);
        }
        let mut records = [contents, &[END_OF_TEXT]].concat();
        records.resize(contents.len().next_multiple_of(RECORD_SIZE), 0);
        let area = &mut self.raw[self.parameters.system_size()..];
        area[self.used_blocks * BLOCK_SIZE..][..records.len()].copy_from_slice(&records);
        for index in 0..entries {
            let start = index * BLOCKS_IN_ENTRY * BLOCK_SIZE;
            let end = records.len().min(start + BLOCKS_IN_ENTRY * BLOCK_SIZE);
            let extent = end.saturating_sub(1) / EXTENT_SIZE;
            // CP/M Plus and cpmtools take the exact length from this; CP/M 2.2 passes over it.
            let last_bytes = if index + 1 == entries { contents.len() % RECORD_SIZE } else { 0 };
            let counts =
                [extent, last_bytes, 0, (end - extent * EXTENT_SIZE) / RECORD_SIZE].map(|count| count as u8);
            let mut entry = [&[0], &padded_name[..], &counts].concat();
            let blocks = (end - start).div_ceil(BLOCK_SIZE);
            entry.extend((self.used_blocks..).take(blocks).map(|block| block as u8));
            entry.resize(ENTRY_SIZE, 0);
            area[self.used_entries * ENTRY_SIZE..][..ENTRY_SIZE].copy_from_slice(&entry);
            self.used_entries += 1;
            self.used_blocks += blocks;
        }
        Ok(())
    }

    /// Its sectors in order, and nothing else.
    pub fn raw(&self) -> Vec<u8> {
        self.raw.clone()
    }

    /// As an ImageDisk file.
    pub fn imd(&self) -> Vec<u8> {
        imd::write(&self.raw, self.parameters.geometry)
    }

    /// As a D88 file.
    pub fn d88(&self) -> Vec<u8> {
        d88::write(&self.raw, self.parameters.geometry)
    }
}

/// A name as the directory has it.
fn padded(name: &[u8]) -> Option<Vec<u8>> {
    let mut parts = name.splitn(2, |&byte| byte == b'.');
    let (stem, extension) = (parts.next().filter(|stem| !stem.is_empty())?, parts.next().unwrap_or_default());
    let field = |text: &[u8], size: usize| {
        let padding = vec![b' '; size.checked_sub(text.len())?];
        text.iter().all(|&code| is_allowed(code)).then(|| [text, &padding].concat())
    };
    Some([field(stem, 8)?, field(extension, 3)?].concat())
}
