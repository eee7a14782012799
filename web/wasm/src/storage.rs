//! A drive and a tape in memory, whose contents the page stores.

use std::cell::RefCell;
use std::collections::BTreeMap;
use std::rc::Rc;

use machines::host::{DeviceError, DirectoryEntry, Drive, Tape};
use machines::{FileKind, TapeFile};
use serde::{Deserialize, Serialize};
use serde_bytes::ByteBuf;

/// What a drive or a tape holds in all, so that a runaway program cannot fill the browser's storage.
const CAPACITY: usize = 16 << 20;
const MOST_FILES: usize = 1_000;

/// Contents that a machine and the page share, with a mark for the page when they have changed.
#[derive(Default)]
pub struct Shared<T>(Rc<RefCell<(T, bool)>>);

impl<T> Clone for Shared<T> {
    fn clone(&self) -> Self {
        Self(Rc::clone(&self.0))
    }
}

impl<T> Shared<T> {
    fn view<R>(&self, look: impl FnOnce(&T) -> R) -> R {
        look(&self.0.borrow().0)
    }

    fn change<R>(&self, change: impl FnOnce(&mut T) -> R) -> R {
        let (contents, has_changed) = &mut *self.0.borrow_mut();
        *has_changed = true;
        change(contents)
    }

    /// What `store` makes of the contents, if they have changed since the last call.
    fn take_change<R>(&self, store: impl FnOnce(&T) -> R) -> Option<R> {
        let (contents, has_changed) = &mut *self.0.borrow_mut();
        std::mem::take(has_changed).then(|| store(contents))
    }
}

/// A file on the drive, as the page keeps it. Each character of the name is a byte.
#[derive(Serialize, Deserialize)]
pub struct StoredFile {
    pub name: String,
    pub contents: ByteBuf,
}

pub type MemoryDrive = Shared<BTreeMap<Vec<u8>, Vec<u8>>>;

pub fn as_text(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| char::from(byte)).collect()
}

fn as_bytes(text: &str) -> Vec<u8> {
    text.chars().map(|character| u8::try_from(character).unwrap_or(b'_')).collect()
}

impl MemoryDrive {
    pub fn set_files(&self, files: Vec<StoredFile>) {
        let files = files.into_iter().map(|file| (as_bytes(&file.name), file.contents.into_vec()));
        *self.0.borrow_mut() = (files.collect(), false);
    }

    pub fn changed_files(&self) -> Option<Vec<StoredFile>> {
        let stored = |(name, contents): (&Vec<u8>, &Vec<u8>)| StoredFile {
            name: as_text(name),
            contents: contents.clone().into(),
        };
        self.take_change(|files| files.iter().map(stored).collect())
    }

    /// The name of the file that `name` matches.
    pub fn find(&self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        let best = |files: &BTreeMap<Vec<u8>, Vec<u8>>| {
            files
                .keys()
                .filter(|found| found.eq_ignore_ascii_case(name))
                .min_by_key(|found| *found != name)
                .cloned()
        };
        self.view(best).ok_or(DeviceError::NotFound)
    }
}

impl Drive for MemoryDrive {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        let entry = |(name, contents): (&Vec<u8>, &Vec<u8>)| DirectoryEntry {
            name: name.clone(),
            size: contents.len() as u64,
        };
        Ok(self.view(|files| files.iter().map(entry).collect()))
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        let name = self.find(name)?;
        Ok(self.view(|files| files[&name].clone()))
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        let name = self.find(name).unwrap_or_else(|_| name.to_vec());
        let others: Vec<usize> = self.view(|files| {
            files.iter().filter(|(other, _)| **other != name).map(|(_, file)| file.len()).collect()
        });
        if others.len() >= MOST_FILES || others.iter().sum::<usize>() + contents.len() > CAPACITY {
            return Err(DeviceError::Full);
        }
        self.change(|files| files.insert(name, contents.to_vec()));
        Ok(())
    }

    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError> {
        let name = self.find(name)?;
        self.change(|files| files.remove(&name));
        Ok(())
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let old = self.find(old)?;
        if self.find(new).is_ok() {
            return Err(DeviceError::AlreadyExists);
        }
        self.change(|files| files.remove(&old).map(|contents| files.insert(new.to_vec(), contents)));
        Ok(())
    }
}

/// A file on a tape, as the page keeps it.
#[derive(Serialize, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct StoredTapeFile {
    /// For showing only.
    label: String,
    name: [u8; 8],
    extension: [u8; 3],
    kind: u8,
    ascii: bool,
    long_gaps: bool,
    written: [u8; 12],
    contents: ByteBuf,
    damaged: bool,
}

impl From<&TapeFile> for StoredTapeFile {
    fn from(file: &TapeFile) -> Self {
        let TapeFile { name, extension, kind, ascii, long_gaps, written, contents, damaged } = file.clone();
        let label = frontend::loading::tape_name(file);
        Self {
            label,
            name,
            extension,
            kind: kind as u8,
            ascii,
            long_gaps,
            written,
            contents: contents.into(),
            damaged,
        }
    }
}

impl From<StoredTapeFile> for TapeFile {
    fn from(file: StoredTapeFile) -> Self {
        let StoredTapeFile { name, extension, kind, ascii, long_gaps, written, contents, damaged, .. } = file;
        let kind = FileKind::from_code(kind).unwrap_or(FileKind::Data);
        Self { name, extension, kind, ascii, long_gaps, written, contents: contents.into_vec(), damaged }
    }
}

pub type MemoryTape = Shared<Vec<TapeFile>>;

impl MemoryTape {
    pub fn set_files(&self, files: Vec<StoredTapeFile>) {
        *self.0.borrow_mut() = (files.into_iter().map(TapeFile::from).collect(), false);
    }

    pub fn changed_files(&self) -> Option<Vec<StoredTapeFile>> {
        self.take_change(|files| files.iter().map(StoredTapeFile::from).collect())
    }
}

impl Tape for MemoryTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.view(|files| files.get(index).cloned()))
    }

    /// A save goes after the last file, so that nothing is recorded over.
    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        let (count, used) =
            self.view(|files| (files.len(), files.iter().map(|file| file.contents.len()).sum::<usize>()));
        if count >= MOST_FILES || used + file.contents.len() > CAPACITY {
            return Err(DeviceError::Full);
        }
        self.change(|files| files.push(file));
        Ok(count)
    }
}
