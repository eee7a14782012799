//! A drive of whole files, seen as a floppy of records and sectors. Disk BASIC and the link's disk units share this.
//!
//! Inferred: a disk is laid out as in CP/M 2.2, after four tracks of system. The drive's files are taken to lie one
//! after the other in name order. Sectors outside them are kept in a hidden file.

use crate::host::{DeviceError, Drive};

/// The bytes in a record or a sector.
pub const RECORD: usize = 128;
/// They count from 0.
pub const TRACKS: u8 = 40;
/// They count from 1.
pub const SECTORS_PER_TRACK: u8 = 64;
/// The unit in which room is given to files.
pub const BLOCK: usize = 2048;

/// The first holds the directory.
const BLOCKS: usize = 140;
const FIRST_BLOCK: usize = 4 * SECTORS_PER_TRACK as usize * RECORD;
const BLOCKS_PER_ENTRY: usize = 16;
const RECORDS_PER_EXTENT: usize = 128;
const UNUSED: u8 = 0xE5;
const END_OF_TEXT: u8 = 26;
/// All sectors up to the highest that has been written outside a file.
const LOOSE_SECTORS: &[u8] = b"$SECTORS.SYS";

/// A name of 8 bytes and a type of 3, padded with spaces.
pub(super) type PaddedName = [u8; 11];

/// A file that the machine can name.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct File {
    /// As the drive has it: `NAME` or `NAME.TYPE`.
    pub name: Vec<u8>,
    /// In bytes.
    pub size: usize,
    pub(super) padded: PaddedName,
}

impl File {
    /// Its directory entries, if it lies in the blocks from `first` on. There is always one.
    pub(super) fn entries(&self, first: usize) -> impl Iterator<Item = u8> {
        let (records, blocks) = (self.size.div_ceil(RECORD), self.size.div_ceil(BLOCK));
        (0..blocks.div_ceil(BLOCKS_PER_ENTRY).max(1)).flat_map(move |index| {
            let own = index * BLOCKS_PER_ENTRY..blocks.min((index + 1) * BLOCKS_PER_ENTRY);
            let covered = records.min(own.end * BLOCK / RECORD);
            let extent = covered.saturating_sub(1) / RECORDS_PER_EXTENT;
            let in_extent = covered - extent * RECORDS_PER_EXTENT;
            let mut entry = [&[0][..], &self.padded, &[extent as u8, 0, 0, in_extent as u8]].concat();
            entry.extend(own.map(|block| (first + block) as u8));
            entry.resize(32, 0);
            entry
        })
    }
}

/// `None` if a part is too long or has a character that no name may have.
pub(super) fn padded(name: &[u8]) -> Option<PaddedName> {
    let mut padded = [b' '; 11];
    let (first, second) = padded.split_at_mut(8);
    for (field, part) in [first, second].into_iter().zip(name.splitn(2, |&byte| byte == b'.')) {
        if part.iter().any(|byte| b".():\0\xFF".contains(byte)) {
            return None;
        }
        field.get_mut(..part.len())?.copy_from_slice(part);
    }
    (padded[..8] != [b' '; 8]).then_some(padded)
}

/// The name that a drive knows a file by.
pub(super) fn joined(padded: &PaddedName) -> Vec<u8> {
    match (padded[..8].trim_ascii_end(), padded[8..].trim_ascii_end()) {
        (name, []) => name.to_vec(),
        (name, kind) => [name, b".", kind].concat(),
    }
}

/// The files of a drive, in the directory's order.
pub fn directory(drive: &mut dyn Drive) -> Result<Vec<File>, DeviceError> {
    let visible = drive.list()?.into_iter().filter(|entry| entry.name != LOOSE_SECTORS);
    let mut files: Vec<_> = visible
        .filter_map(|entry| {
            Some(File { padded: padded(&entry.name)?, size: entry.size as usize, name: entry.name })
        })
        .collect();
    files.sort_by_key(|file| file.padded);
    Ok(files)
}

/// The blocks that a real disk with the same files would have left.
pub fn free_blocks(drive: &mut dyn Drive) -> Result<u8, DeviceError> {
    let used: usize = directory(drive)?.iter().map(|file| file.size.div_ceil(BLOCK)).sum();
    Ok((BLOCKS - 1).saturating_sub(used) as u8)
}

/// Marks the end of a text, and fills its last record.
pub fn end_text(bytes: &mut Vec<u8>) {
    bytes.reserve_exact(RECORD);
    bytes.push(END_OF_TEXT);
    bytes.resize(bytes.len().next_multiple_of(RECORD), 0);
}

/// A host file as records. One that is not whole records was not written by the machine, and is taken to end as a
/// text file does.
pub fn whole_records(mut bytes: Vec<u8>) -> Vec<u8> {
    if !bytes.len().is_multiple_of(RECORD) {
        end_text(&mut bytes);
    }
    bytes
}

/// A sector of a disk.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Sector {
    offset: usize,
}

/// Where the bytes of a sector are kept.
enum Location {
    Directory(Vec<u8>),
    /// A file, and an offset in it.
    File(Vec<u8>, usize),
}

impl Sector {
    /// `None` if a disk has no such sector.
    pub fn new(track: u8, number: u8) -> Option<Self> {
        let index = usize::from(track) * usize::from(SECTORS_PER_TRACK) + usize::from(number.checked_sub(1)?);
        (track < TRACKS && number <= SECTORS_PER_TRACK).then_some(Self { offset: index * RECORD })
    }

    /// Its 128 bytes.
    pub fn read(self, drive: &mut dyn Drive) -> Result<Vec<u8>, DeviceError> {
        Ok(match self.locate(drive)? {
            Location::Directory(sector) => sector,
            Location::File(name, offset) => records_to(drive, &name, offset)?[offset..][..RECORD].to_vec(),
        })
    }

    /// Writes it and says so, unless it is part of the directory, which is not stored anywhere.
    pub fn write(self, drive: &mut dyn Drive, sector: &[u8; RECORD]) -> Result<bool, DeviceError> {
        let Location::File(name, offset) = self.locate(drive)? else { return Ok(false) };
        let mut bytes = records_to(drive, &name, offset)?;
        bytes[offset..][..RECORD].copy_from_slice(sector);
        drive.write(&name, &bytes).map(|()| true)
    }

    fn locate(self, drive: &mut dyn Drive) -> Result<Location, DeviceError> {
        let (mut entries, mut block) = (Vec::new(), 1);
        for file in directory(drive)? {
            let (start, blocks) = (FIRST_BLOCK + block * BLOCK, file.size.div_ceil(BLOCK));
            if block + blocks > BLOCKS {
                continue;
            } else if (start..start + file.size).contains(&self.offset) {
                return Ok(Location::File(file.name, self.offset - start));
            }
            entries.extend(file.entries(block));
            block += blocks;
        }
        entries.resize(BLOCK, UNUSED);
        Ok(match self.offset.checked_sub(FIRST_BLOCK).and_then(|at| entries.get(at..at + RECORD)) {
            Some(sector) => Location::Directory(sector.to_vec()),
            None => Location::File(LOOSE_SECTORS.to_vec(), self.offset),
        })
    }
}

/// A file's records, with at least the one at `offset`.
fn records_to(drive: &mut dyn Drive, name: &[u8], offset: usize) -> Result<Vec<u8>, DeviceError> {
    let mut bytes = match drive.read(name) {
        Err(DeviceError::NotFound) => Vec::new(),
        read => whole_records(read?),
    };
    bytes.resize(bytes.len().max(offset + RECORD), UNUSED);
    Ok(bytes)
}
