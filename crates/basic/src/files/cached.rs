//! Open disk files. Each is held whole in the host's memory and written back whole, so none is left half done.

use std::cell::RefCell;
use std::rc::Rc;

use super::{Access, END_OF_TEXT, FileName, FileSystem, RECORD, exact_name};
use crate::engine::Error;

/// A file's contents, shared by all who have it open.
pub type SharedFile<D> = Rc<RefCell<CachedFile<D>>>;

/// What the disk is given of a file's bytes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Framing {
    /// All of them.
    Bytes,
    /// All of them, and [`END_OF_TEXT`].
    Text,
    /// Only the whole records.
    Records,
}

/// A disk file in the host's memory.
pub struct CachedFile<D: FileSystem> {
    pub disk: D::Disk,
    pub name: FileName,
    pub bytes: Vec<u8>,
    pub framing: Framing,
    /// Whether the disk's copy is out of date.
    pub changed: bool,
    /// Whether it has been deleted while open, so that it is never written back.
    pub deleted: bool,
}

impl<D: FileSystem> CachedFile<D> {
    /// A file that the disk has, with these bytes.
    pub fn unchanged(disk: D::Disk, name: FileName, bytes: Vec<u8>, framing: Framing) -> Self {
        Self { disk, name, bytes, framing, changed: false, deleted: false }
    }

    /// A file that the disk is yet to be given.
    pub fn changed(disk: D::Disk, name: FileName, bytes: Vec<u8>, framing: Framing) -> Self {
        Self { changed: true, ..Self::unchanged(disk, name, bytes, framing) }
    }

    pub fn into_shared(self) -> SharedFile<D> {
        Rc::new(RefCell::new(self))
    }

    /// The bytes that can be read, and that the disk is given.
    pub fn contents(&self) -> &[u8] {
        match self.framing {
            Framing::Bytes | Framing::Text => &self.bytes,
            Framing::Records => &self.bytes[..self.bytes.len() / RECORD * RECORD],
        }
    }

    /// How many records those take.
    pub fn records(&self) -> usize {
        self.contents().len().div_ceil(RECORD)
    }

    /// Writes a byte in sequence, leaving room for the code that ends the text.
    pub fn append(&mut self, byte: u8) -> Result<(), Error> {
        if self.bytes.len() + 1 >= D::capacity(self.disk) {
            return Err(D::FILES.disk_full);
        }
        self.bytes.push(byte);
        self.changed |= self.contents().len() == self.bytes.len();
        Ok(())
    }

    /// Writes bytes at `start`. The file grows, with zeros, to the end of the record in which they end.
    pub fn write_at(&mut self, start: usize, bytes: &[u8]) -> Result<(), Error> {
        let length = (start + bytes.len()).next_multiple_of(RECORD);
        if length + usize::from(self.framing == Framing::Text) > D::capacity(self.disk) {
            return Err(D::FILES.disk_full);
        }
        self.bytes.resize(self.bytes.len().max(length), 0);
        self.bytes[start..][..bytes.len()].copy_from_slice(bytes);
        self.changed = true;
        Ok(())
    }

    /// Brings the disk's copy up to date.
    pub fn write_back(&mut self, dialect: &mut D) -> Result<(), Error> {
        if !self.changed || self.deleted {
            return Ok(());
        }
        let name = exact_name::<D>(self.name)?;
        dialect.with_disk(self.disk, Access::Write, |drive| match self.framing {
            Framing::Text => drive.write(&name, &[self.contents(), &[END_OF_TEXT]].concat()),
            Framing::Bytes | Framing::Records => drive.write(&name, self.contents()),
        })?;
        self.changed = false;
        Ok(())
    }
}

/// A file's bytes as the disk has them.
pub fn read<D: FileSystem>(dialect: &mut D, disk: D::Disk, name: FileName) -> Result<Vec<u8>, Error> {
    let name = exact_name::<D>(name)?;
    dialect.with_disk(disk, Access::Read, |drive| drive.read(&name))
}

/// Brings the disks up to date with all open files, also after one has failed, and gives the first failure.
pub fn write_back_all<D: FileSystem>(dialect: &mut D) -> Result<(), Error> {
    let files: Vec<SharedFile<D>> = dialect.files().cached().cloned().collect();
    files.iter().map(|file| file.borrow_mut().write_back(dialect)).fold(Ok(()), Result::and)
}
