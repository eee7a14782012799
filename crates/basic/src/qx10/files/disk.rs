//! Files on disks. An open one is held whole in the host's memory and written back whole, so none is left half done.

use hardware::host::{DeviceError, Drive};
use hardware::qx10::{Board, Cmos, RamDisk};

use super::descriptor::Disk;
use super::{END_OF_TEXT, RECORD};
use crate::engine::Error;
use crate::qx10::errors::{self, BAD_NAME, DISK_FAILED, DISK_FULL, UNAVAILABLE};
use crate::statements::file_name::FileName;

/// `E:`.
const RAM_DISK: Disk = Disk::Drive(4);

impl Disk {
    /// Whether its files are the host's, and so are sure to outlast the machine.
    pub fn is_kept(self) -> bool {
        !matches!(self, Self::Cmos | RAM_DISK)
    }
}

/// Does something with a disk. A cause that BASIC has no message for is explained in a notice.
pub fn with_disk<T>(
    board: &mut Board,
    disk: Disk,
    work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
) -> Result<T, Error> {
    let drive: &mut dyn Drive = match disk {
        Disk::Cmos => &mut board.cmos,
        RAM_DISK => &mut board.ram_disk,
        Disk::Drive(number) => board.io.peripherals.drives.get_mut(&number).ok_or(UNAVAILABLE)?.as_mut(),
    };
    work(drive).map_err(|error| {
        if let DeviceError::Unavailable(cause) | DeviceError::Failed(cause) = &error {
            board.io.notify(cause.clone());
        }
        errors::of_device(&error, DISK_FAILED)
    })
}

/// The name of one file, as a drive takes it.
pub fn exact(name: FileName) -> Result<Vec<u8>, Error> {
    Some(name.joined())
        .filter(|joined| !name.is_blank() && !joined.iter().any(|byte| b"?*".contains(byte)))
        .ok_or(BAD_NAME)
}

/// A file's bytes, shared by all who have it open.
#[derive(Debug)]
pub struct Contents {
    pub disk: Disk,
    pub name: FileName,
    pub bytes: Vec<u8>,
    /// Whether it is being written in sequence, and so is stored with a mark after its bytes.
    pub is_text: bool,
    /// Whether the disk's copy is out of date.
    pub changed: bool,
}

impl Contents {
    /// A file that is not on the disk yet.
    pub fn empty(disk: Disk, name: FileName, is_text: bool) -> Self {
        Self { disk, name, bytes: Vec::new(), is_text, changed: true }
    }

    pub fn read(board: &mut Board, disk: Disk, name: FileName) -> Result<Self, Error> {
        let exact = exact(name)?;
        let bytes = with_disk(board, disk, |drive| drive.read(&exact))?;
        Ok(Self { disk, name, bytes, is_text: false, changed: false })
    }

    pub fn is(&self, disk: Disk, name: FileName) -> bool {
        self.disk == disk && (disk == Disk::Cmos || self.name.joined().eq_ignore_ascii_case(&name.joined()))
    }

    pub fn records(&self) -> usize {
        self.bytes.len().div_ceil(RECORD)
    }

    /// Makes it at least so long, with zeros.
    pub fn extend_to(&mut self, length: usize) -> Result<(), Error> {
        let room = match self.disk {
            Disk::Cmos => Cmos::SIZE,
            RAM_DISK => RamDisk::KILOBYTES * 1024,
            Disk::Drive(_) => i16::MAX as usize * RECORD,
        };
        if length + usize::from(self.is_text) > room {
            return Err(DISK_FULL);
        }
        self.bytes.resize(self.bytes.len().max(length), 0);
        self.changed = true;
        Ok(())
    }

    pub fn write_back(&mut self, board: &mut Board) -> Result<(), Error> {
        if self.changed {
            let (exact, mark) = (exact(self.name)?, self.is_text.then_some(END_OF_TEXT));
            with_disk(board, self.disk, |drive| {
                drive.write(&exact, &[&self.bytes, mark.as_slice()].concat())
            })?;
            self.changed = false;
        }
        Ok(())
    }
}

/// What can be read in sequence of a file. A host's text with bare line feeds is given CP/M's line ends.
pub fn text_of(bytes: &[u8]) -> Vec<u8> {
    if bytes.iter().any(|byte| [b'\r', 0, END_OF_TEXT].contains(byte)) {
        bytes.split(|&byte| byte == END_OF_TEXT).next().unwrap_or_default().to_vec()
    } else {
        bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..])
    }
}
