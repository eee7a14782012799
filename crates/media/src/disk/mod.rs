//! Images of the CP/M disks of the QX-10, and of the HX-20's TF-20 and PF-10 drives.

mod create;
mod d88;
mod directory;
mod expand;
mod imd;
mod layout;
mod sectors;
mod teledisk;

use std::collections::BTreeMap;

use crate::kind::{self, DiskFormat, Kind};
pub use create::{NewDisk, WriteError, name_of_host_file};
pub use directory::Damage;
pub use layout::Layout;
use sectors::DataArea;

const BLOCK_SIZE: usize = 2048;
const RECORD_SIZE: usize = 128;
/// What marks an entry as free, and what a freshly formatted disk is filled with.
const FREE: u8 = 0xE5;

/// Why [`Disk::read`] finds no disk. [`ImageError`] says more.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum DiskError {
    /// No known layout has a directory in it.
    #[error("{}", ImageError::NoDirectory)]
    NoDirectory,
    /// It starts as an ImageDisk file does.
    #[error("a damaged IMD file: {0}")]
    BadImd(&'static str),
}

/// Why bytes are not a disk.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ImageError {
    /// Nothing in it is like a directory.
    #[error("not a QX-10, TF-20 or PF-10 disk image: no CP/M directory was found in it")]
    NoDirectory,
    /// It is another kind of file.
    #[error("it is {}, {}", .0, what_next(*.0))]
    OtherKind(Kind),
    /// It starts as such an image does.
    #[error("it is {}, but damaged: its first track cannot be read", Kind::Disk(*.0))]
    NoTracks(DiskFormat),
    /// It has this layout's sectors, but not those of the directory.
    #[error("a {0} disk whose directory is missing or misread; image the disk again")]
    DirectoryLost(Layout),
    /// Nothing was ever written to it, and it has no known layout's size.
    #[error(
        "a blank disk image, and not of the size of any known disk; it may be cut short before its directory"
    )]
    Blank,
    /// It has a FAT.
    #[error("an MS-DOS disk, not a CP/M one; copy its files off with mtools or 7-Zip")]
    MsDos,
}

fn what_next(kind: Kind) -> String {
    match (kind.advice(), kind) {
        (Some(advice), _) => format!("which is not read; {advice}"),
        (None, Kind::Archive(_)) => "not a disk image; unpack it first".to_owned(),
        _ => "not a QX-10, TF-20 or PF-10 disk image".to_owned(),
    }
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
    /// Whether part of it is missing or cannot be trusted.
    pub damaged: bool,
    damage: Option<Damage>,
    /// The disk's block for each of the file's. A random file can have holes.
    blocks: BTreeMap<usize, usize>,
}

impl DiskFile {
    /// What is wrong with it, if it is damaged.
    pub fn damage(&self) -> Option<Damage> {
        self.damage
    }
}

/// A disk that has been read.
#[derive(Debug)]
pub struct Disk {
    layout: Layout,
    area: DataArea,
    files: Vec<DiskFile>,
    unreadable_entries: usize,
    free: usize,
    is_first_of_several: bool,
}

impl Disk {
    /// Reads a raw image, or an ImageDisk, D88 or Teledisk file.
    pub fn open(image: &[u8]) -> Result<Self, ImageError> {
        let format = match kind::of_start(image) {
            Some(Kind::Disk(format)) => format,
            _ => DiskFormat::Raw,
        };
        let sectors = match format {
            DiskFormat::Raw => None,
            DiskFormat::Imd => Some(imd::read(image)),
            DiskFormat::D88 => Some(d88::read(image)),
            DiskFormat::Teledisk => Some(teledisk::read(image)),
        };
        let found = match sectors {
            Some(sectors) if sectors.all().is_empty() => return Err(ImageError::NoTracks(format)),
            Some(sectors) => layout::of_sectors(&sectors)?,
            None => of_raw(image)?,
        };
        let files = found.directory.files(&found.area);
        let used: usize = files.iter().map(|file| file.blocks.len()).sum();
        Ok(Self {
            layout: found.layout,
            unreadable_entries: found.directory.senseless + found.directory.missing,
            free: found.blocks.saturating_sub(found.directory.blocks + used) * BLOCK_SIZE,
            is_first_of_several: format == DiskFormat::D88
                && kind::of_start(d88::rest(image)) == Some(Kind::Disk(format)),
            area: found.area,
            files,
        })
    }

    /// As [`Self::open`], with less said of a failure.
    pub fn read(image: &[u8]) -> Result<Self, DiskError> {
        Self::open(image).map_err(|error| match error {
            ImageError::NoTracks(DiskFormat::Imd) => DiskError::BadImd("its first track cannot be read"),
            _ => DiskError::NoDirectory,
        })
    }

    /// How it is formatted.
    pub fn layout(&self) -> Layout {
        self.layout
    }

    /// The files, by user number and name.
    pub fn files(&self) -> &[DiskFile] {
        &self.files
    }

    /// A file's records. What is missing of a damaged one is zeros.
    pub fn contents(&self, file: &DiskFile) -> Vec<u8> {
        let mut contents = vec![0; file.size];
        for (index, part) in contents.chunks_mut(BLOCK_SIZE).enumerate() {
            let start = file.blocks.get(&index).map(|block| block * BLOCK_SIZE);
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
        self.free
    }

    /// What its reader should be told of the disk as a whole, each as a sentence.
    pub fn warnings(&self) -> Vec<String> {
        let mut warnings = Vec::new();
        if let Layout::Guessed(start) = self.layout {
            warnings.push(format!(
                "its layout is not a known one, and is guessed from a directory {start} bytes in; look its files over"
            ));
        }
        if self.is_first_of_several {
            warnings.push("it holds several disks, and only the first is read".to_owned());
        }
        if self.unreadable_entries > 0 {
            warnings.push(format!("{} directory entries cannot be read", self.unreadable_entries));
        }
        warnings
    }
}

/// A raw image has no signature, and its system tracks may start as anything does. An archive, though, can hold one.
fn of_raw(image: &[u8]) -> Result<layout::Candidate, ImageError> {
    let found = layout::of_raw(image);
    match kind::of(image) {
        Kind::Disk(_) | Kind::Binary => found,
        _ if found.as_ref().is_ok_and(|found| found.fits) => found,
        Kind::Text | Kind::Unsupported(kind::Unsupported::Rom) if found.is_ok() => found,
        other => Err(ImageError::OtherKind(other)),
    }
}
