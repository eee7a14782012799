//! Recordings, disk images and ROM images as devices. The caller adds the path to an error.

use std::fs::File;
use std::io::{self, ErrorKind};
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::Result;
use hardware::host::{DeviceError, DirectoryEntry, Drive, Tape};
use media::disk::{Disk, DiskFile};
use media::tape::TapeFile;

use super::folder::write_error;
use crate::host::files::{self, Existing};
use crate::host::message::tell;
use crate::host::{disk_image, recording};

/// A sound file as a cassette. A `.wav` that does not exist is a blank one.
pub fn open_recording(path: &Path) -> Result<Box<dyn Tape>> {
    if !path.exists() && files::has_extension(path, "wav") && files::folder_of(path).is_dir() {
        tell(format_args!("{}: a blank tape; the first save makes the recording", path.display()));
        return Ok(Box::new(RecordedTape { path: files::resolve(path), files: Vec::new() }));
    }
    let recording = recording::read(path)?;
    let files: Vec<_> = recording.files.into_iter().map(|rescued| rescued.file).collect();
    if files.is_empty() {
        tell(format_args!("{}: no HX-20 file was found on it: {}", path.display(), recording.heard));
    } else if files.iter().any(|file| file.damaged) {
        tell(format_args!("{}: some of its files are damaged", path.display()));
    }
    Ok(Box::new(RecordedTape { path: files::resolve(path), files }))
}

/// A CP/M disk image as a read-only drive.
pub fn open_disk(path: &Path) -> Result<Box<dyn Drive>> {
    Ok(drive(path, Arc::new(disk_image::open(path)?)))
}

/// The same for an image that has been read.
pub fn drive(path: &Path, disk: Arc<Disk>) -> Box<dyn Drive> {
    Box::new(ImageDrive { path: path.to_owned(), disk })
}

/// The files of a ROM cartridge's image.
pub fn open_cartridge(path: &Path) -> Result<Vec<TapeFile>> {
    Ok(media::cartridge::files(&files::read(path)?)?)
}

/// A recording only ever grows: a save goes after all that it holds.
struct RecordedTape {
    path: PathBuf,
    files: Vec<TapeFile>,
}

impl RecordedTape {
    fn write(&self, file: &TapeFile) -> io::Result<()> {
        if !self.path.exists() {
            let files = std::slice::from_ref(file);
            match files::write_with(&self.path, Existing::Keep, |new| recording::create(new, files)) {
                // Another machine was quicker.
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                created => return created.map(drop),
            }
        }
        files::check_output(&self.path)?;
        recording::append(&File::options().read(true).write(true).open(&self.path)?, file)
    }
}

impl Tape for RecordedTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.files.get(index).cloned())
    }

    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        self.write(&file).map_err(|error| match error.kind() {
            ErrorKind::Unsupported => DeviceError::Failed(format!(
                "{}: only a plain, whole WAV file can be saved to",
                self.path.display()
            )),
            _ => write_error(&self.path, &error),
        })?;
        self.files.push(file);
        Ok(self.files.len() - 1)
    }
}

/// The files of every user number are seen; of two with one name, that of the lower number.
struct ImageDrive {
    path: PathBuf,
    disk: Arc<Disk>,
}

impl Drive for ImageDrive {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        let entry = |file: &DiskFile| DirectoryEntry { name: file.name.clone(), size: file.size as u64 };
        let mut entries: Vec<_> = self.disk.files().iter().map(entry).collect();
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        entries.dedup_by(|a, b| a.name == b.name);
        Ok(entries)
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        let matches = self.disk.files().iter().filter(|file| file.name.eq_ignore_ascii_case(name));
        let file = matches.min_by_key(|file| file.name != name).ok_or(DeviceError::NotFound)?;
        if let Some(damage) = file.damage() {
            let (path, name) = (self.path.display(), disk_image::name(file));
            return Err(DeviceError::Failed(format!("{path}: {name} is damaged: {damage}")));
        }
        Ok(self.disk.contents(file))
    }

    fn write(&mut self, _name: &[u8], _contents: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }

    fn remove(&mut self, _name: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }

    fn rename(&mut self, _old: &[u8], _new: &[u8]) -> Result<(), DeviceError> {
        Err(DeviceError::ReadOnly)
    }
}
