//! Files on disks.

use super::File;
use super::descriptor::Disk;
use crate::engine::Error;
use crate::files::cached::{self, CachedFile, Framing, SharedFile};
use crate::files::{END_OF_TEXT, FileName, FileTable, with_crlf};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::NOT_FOUND;

/// `E:`.
pub const RAM_DISK: Disk = Disk::Drive(4);

impl Disk {
    /// Whether its files are the host's, and so are sure to outlast the machine.
    pub fn is_kept(self) -> bool {
        !matches!(self, Self::Cmos | RAM_DISK)
    }
}

/// The contents of a file, if it is open for writing. `CMOS:` has one file, whatever it is called.
pub fn find_writable(qx10: &Qx10, disk: Disk, name: FileName) -> Option<SharedFile<Qx10>> {
    let is_it = |file: &CachedFile<Qx10>| {
        file.disk == disk && (disk == Disk::Cmos || file.name.joined().eq_ignore_ascii_case(&name.joined()))
    };
    qx10.files.cached().find(|file| is_it(&file.borrow())).cloned()
}

pub fn is_open(qx10: &Qx10, disk: Disk, name: FileName) -> bool {
    let is_read = |file: &File| matches!(file, File::Input { origin, .. } if *origin == (disk, name));
    find_writable(qx10, disk, name).is_some() || qx10.files.iter().any(is_read)
}

/// A file's bytes as they are now, also if it is being written.
pub fn read_current(qx10: &mut Qx10, disk: Disk, name: FileName) -> Result<Vec<u8>, Error> {
    cached::write_back_all(qx10)?;
    cached::read(qx10, disk, name)
}

/// The contents of a file, which is created if it is missing.
pub fn find_or_create(qx10: &mut Qx10, disk: Disk, name: FileName) -> Result<SharedFile<Qx10>, Error> {
    if let Some(open) = find_writable(qx10, disk, name) {
        return Ok(open);
    }
    let mut file = match cached::read(qx10, disk, name) {
        Err(NOT_FOUND) => CachedFile::changed(disk, name, Vec::new(), Framing::Bytes),
        read => CachedFile::unchanged(disk, name, read?, Framing::Bytes),
    };
    FileTable::require_room(qx10, file.bytes.len())?;
    file.write_back(qx10)?;
    Ok(file.into_shared())
}

/// What can be read in sequence of a file. A host's text with bare line feeds is given CP/M's line ends.
pub fn text_of(bytes: &[u8]) -> Vec<u8> {
    if bytes.iter().any(|byte| [b'\r', 0, END_OF_TEXT].contains(byte)) {
        bytes.split(|&byte| byte == END_OF_TEXT).next().unwrap_or_default().to_vec()
    } else {
        with_crlf(bytes)
    }
}
