//! Images of the QX-10's CP/M 2.2 disks.

mod imd;
mod sectors;

use std::collections::BTreeMap;

use sectors::DataArea;

const BLOCK_SIZE: usize = 2048;
const RECORD_SIZE: usize = 128;
const EXTENT_SIZE: usize = 16 * 1024;
const ENTRY_SIZE: usize = 32;
const BLOCKS_IN_ENTRY: usize = 16;
const LAST_USER: u8 = 15;
/// What marks an entry as free, and what a freshly formatted disk is filled with.
const FREE: u8 = 0xE5;

/// Why bytes are not a disk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DiskError {
    /// No known layout has a directory in it.
    #[error("not a QX-10 CP/M disk image, raw or IMD: there is no directory where such a disk has it")]
    NoDirectory,
    /// It starts as an ImageDisk file does.
    #[error("a damaged IMD file: {0}")]
    BadImd(&'static str),
}

/// A file in the directory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DiskFile {
    /// CP/M's user number.
    pub user: u8,
    /// `NAME` or `NAME.EXT`.
    pub name: Vec<u8>,
    /// CP/M's R/O attribute.
    pub read_only: bool,
    /// CP/M's SYS attribute, which hides it from `DIR`.
    pub system: bool,
    /// In bytes: whole records of 128.
    pub size: usize,
    /// Whether the image lacks some of its sectors, or marks them as misread.
    pub damaged: bool,
    /// The disk's block for each of the file's. A random file can have holes.
    blocks: BTreeMap<usize, u8>,
}

/// A disk that has been read.
#[derive(Debug)]
pub struct Disk {
    area: DataArea,
    files: Vec<DiskFile>,
    unreadable_entries: usize,
}

impl Disk {
    /// Reads a raw image or an ImageDisk file.
    pub fn read(image: &[u8]) -> Result<Self, DiskError> {
        let area =
            if image.starts_with(imd::SIGNATURE) { imd::data_area(image)? } else { DataArea::of_raw(image) };
        let mut files = BTreeMap::new();
        let (mut unreadable_entries, mut sound_entries) = (0, 0);
        for (index, entry) in area.directory().as_chunks::<ENTRY_SIZE>().0.iter().enumerate() {
            let is_sound = area.is_sound(index * ENTRY_SIZE..(index + 1) * ENTRY_SIZE);
            let is_read = entry[0] == FREE || add_entry(entry, &area, &mut files).is_some();
            if is_sound && is_read {
                sound_entries += 1;
            } else {
                unreadable_entries += 1;
            }
        }
        if unreadable_entries > 3 * sound_entries {
            return Err(DiskError::NoDirectory);
        }
        Ok(Self { files: files.into_values().collect(), area, unreadable_entries })
    }

    /// The files, by user number and name.
    pub fn files(&self) -> &[DiskFile] {
        &self.files
    }

    /// A file's records. What is missing of a damaged one is zeros.
    pub fn contents(&self, file: &DiskFile) -> Vec<u8> {
        let mut contents = vec![0; file.size];
        for (index, part) in contents.chunks_mut(BLOCK_SIZE).enumerate() {
            let start = file.blocks.get(&index).map(|&block| usize::from(block) * BLOCK_SIZE);
            if let Some(bytes) = start.and_then(|start| self.area.bytes.get(start..start + part.len())) {
                part.copy_from_slice(bytes);
            }
        }
        contents
    }

    /// How many directory entries are lost or make no sense, so that files may be missing or short.
    pub fn unreadable_entries(&self) -> usize {
        self.unreadable_entries
    }

    /// The bytes that no file takes.
    pub fn free(&self) -> usize {
        let used: usize = self.files.iter().map(|file| file.blocks.len()).sum();
        self.area.bytes.len().saturating_sub(self.area.directory().len() + used * BLOCK_SIZE)
    }
}

/// Adds an entry to its file, unless it makes no sense.
fn add_entry(
    entry: &[u8; ENTRY_SIZE],
    area: &DataArea,
    files: &mut BTreeMap<(u8, Vec<u8>), DiskFile>,
) -> Option<()> {
    const ATTRIBUTE: u8 = 0x80;
    let (user, [low, _, high, records]) = (entry[0], [12, 13, 14, 15].map(|at| usize::from(entry[at])));
    let letters: Vec<u8> = entry[1..12].iter().map(|byte| byte & !ATTRIBUTE).collect();
    let high = high & !usize::from(ATTRIBUTE);
    let is_plausible = user <= LAST_USER && low < 32 && high < 16 && records * RECORD_SIZE <= EXTENT_SIZE;
    if !is_plausible || letters.iter().any(|&letter| letter < b' ') {
        return None;
    }
    let name = crate::tape::dotted(&letters[..8], &letters[8..]);
    let file = files.entry((user, name.clone())).or_insert(DiskFile {
        user,
        name,
        read_only: entry[9] & ATTRIBUTE != 0,
        system: entry[10] & ATTRIBUTE != 0,
        size: 0,
        damaged: false,
        blocks: BTreeMap::new(),
    });
    // An entry covers two extents, and bears the number of the last that is in use.
    let extent = low + 32 * high;
    let end = extent * EXTENT_SIZE + records * RECORD_SIZE;
    file.size = file.size.max(end);
    for (index, &block) in
        (extent / 2 * BLOCKS_IN_ENTRY..).zip(&entry[16..]).filter(|&(_, &block)| block != 0)
    {
        let start = usize::from(block) * BLOCK_SIZE;
        let used = end.saturating_sub(index * BLOCK_SIZE).min(BLOCK_SIZE);
        file.damaged |= !area.is_sound(start..start + used);
        file.blocks.insert(index, block);
    }
    Some(())
}
