//! Open disk files. Each is held whole in the host's memory, and written back whole, so that none is ever left half done.

use std::cell::RefCell;
use std::rc::Rc;

use hardware::host::{DeviceError, Drive};

use super::descriptor::FileName;
use super::{Contents, END_OF_TEXT, Mode, TRANSFER, next_column};
use crate::engine::{Address, Error};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{
    BAD_DESCRIPTOR, DEVICE_ABSENT, DISK_FULL, FILE_EXISTS, NO_SUCH_FILE, READ_FAILED, TOO_MANY_FILES,
    WRITE_FAILED, WRITE_PROTECTED,
};
use crate::hx20::memory::{self, DISK_BUFFER};
use crate::statements::file_items::Unread;

pub const RECORD: usize = 128;
/// As many records as can be numbered.
const LONGEST_FILE: usize = i16::MAX as usize * RECORD;

/// A file's bytes, shared by all who have it open.
pub struct Stored {
    drive: u8,
    name: FileName,
    pub bytes: Vec<u8>,
    /// Whether the host's copy is out of date.
    pub changed: bool,
    /// Whether it has been deleted while open, so that it is never written back.
    pub killed: bool,
}

pub struct DiskFile {
    pub stored: Rc<RefCell<Stored>>,
    /// Which of Disk BASIC's buffers it has.
    buffer: usize,
    /// The next byte to read, or the last record used.
    pub position: usize,
    pub column: u8,
}

/// Does something with a drive. `failure` is the error for a cause that BASIC has no name for.
pub fn with_drive<T>(
    hx20: &mut Hx20,
    drive: u8,
    failure: Error,
    work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
) -> Result<T, Error> {
    let io = &mut hx20.board.io;
    let drive =
        io.peripherals.drives.get_mut(&drive).filter(|_| hx20.syntax.disk_basic).ok_or(DEVICE_ABSENT)?;
    work(drive.as_mut()).map_err(|error| {
        if let DeviceError::Unavailable(cause) | DeviceError::Failed(cause) = &error {
            io.output.notices.push(cause.clone());
        }
        match error {
            DeviceError::NotFound => NO_SUCH_FILE,
            DeviceError::AlreadyExists => FILE_EXISTS,
            DeviceError::BadName => BAD_DESCRIPTOR,
            DeviceError::ReadOnly => WRITE_PROTECTED,
            DeviceError::Full => DISK_FULL,
            DeviceError::Unavailable(_) => DEVICE_ABSENT,
            DeviceError::Failed(_) => failure,
        }
    })
}

/// The name of one file, as the drive takes it.
pub fn exact(name: FileName) -> Result<Vec<u8>, Error> {
    Some(name.joined()).filter(|joined| !name.is_blank() && !joined.contains(&b'?')).ok_or(BAD_DESCRIPTOR)
}

fn open_files(hx20: &Hx20) -> impl Iterator<Item = &DiskFile> {
    hx20.files
        .all()
        .filter_map(|file| if let Contents::Disk(file) = &file.contents { Some(file) } else { None })
}

/// The bytes of a file, if it is open.
pub fn find_open(hx20: &Hx20, drive: u8, name: FileName) -> Option<Rc<RefCell<Stored>>> {
    let is_it = |stored: &Stored| stored.drive == drive && stored.name == name && !stored.killed;
    open_files(hx20).find(|file| is_it(&file.stored.borrow())).map(|file| file.stored.clone())
}

/// The highest buffer that no file has.
pub fn free_buffer(hx20: &Hx20) -> Result<usize, Error> {
    (0..hx20.files.disk_buffers)
        .rfind(|&buffer| open_files(hx20).all(|file| file.buffer != buffer))
        .ok_or(TOO_MANY_FILES)
}

/// Writes the whole records of all changed files to the host.
pub fn write_back(hx20: &mut Hx20) -> Result<(), Error> {
    let files: Vec<_> = open_files(hx20).map(|file| file.stored.clone()).collect();
    files.iter().map(|stored| stored.borrow_mut().write_back(hx20)).fold(Ok(()), Result::and)
}

fn end_text(bytes: &mut Vec<u8>) {
    bytes.push(END_OF_TEXT);
    bytes.resize(bytes.len().next_multiple_of(RECORD), 0);
}

/// A host file as records. One that is not whole records was not written by the machine: it is taken to end as a
/// text file does, and if it is text with bare line feeds, these become newlines.
pub fn as_records(mut bytes: Vec<u8>, mode: Mode) -> Vec<u8> {
    if !bytes.len().is_multiple_of(RECORD) {
        if mode == Mode::Input && !bytes.iter().any(|byte| b"\r\0".contains(byte)) {
            bytes = bytes.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
        }
        end_text(&mut bytes);
    }
    bytes
}

impl Stored {
    fn write_back(&mut self, hx20: &mut Hx20) -> Result<(), Error> {
        if self.changed && !self.killed {
            let records = &self.bytes[..self.bytes.len() / RECORD * RECORD];
            with_drive(hx20, self.drive, WRITE_FAILED, |drive| drive.write(&self.name.joined(), records))?;
            self.changed = false;
        }
        Ok(())
    }
}

impl DiskFile {
    /// A file that is being replaced stays as it is on the host until there is something to put in its place.
    pub fn open(hx20: &mut Hx20, drive: u8, name: FileName, mode: Mode, number: u8) -> Result<Self, Error> {
        let (buffer, host_name) = (free_buffer(hx20)?, exact(name)?);
        let stored = match find_open(hx20, drive, name) {
            Some(stored) => stored,
            None => {
                let (bytes, is_new) =
                    match with_drive(hx20, drive, READ_FAILED, |drive| drive.read(&host_name)) {
                        Err(NO_SUCH_FILE) if mode != Mode::Input => (Vec::new(), true),
                        bytes => (as_records(bytes?, mode), false),
                    };
                let mut stored =
                    Stored { drive, name, bytes, changed: is_new && number != TRANSFER, killed: false };
                stored.write_back(hx20)?;
                hx20.files.made.extend(is_new.then_some((drive, name)));
                Rc::new(RefCell::new(stored))
            }
        };
        let file = Self { stored, buffer, position: 0, column: 0 };
        if mode == Mode::Output {
            file.stored.borrow_mut().bytes.clear();
        }
        let record = file.record_address(hx20);
        hx20.board.ram[record..record + RECORD].fill(0);
        Ok(file)
    }

    /// Where its record lies in RAM.
    pub fn record_address(&self, hx20: &Hx20) -> Address {
        (memory::top(hx20, hx20.files.disk_buffers) + self.buffer * DISK_BUFFER)
            .min(hx20.board.ram.len() - RECORD)
    }

    pub fn close(self, hx20: &mut Hx20, mode: Mode) -> Result<(), Error> {
        let mut stored = self.stored.borrow_mut();
        if mode == Mode::Output {
            end_text(&mut stored.bytes);
            stored.changed = true;
        }
        stored.write_back(hx20)
    }

    pub fn records(&self) -> usize {
        self.stored.borrow().bytes.len() / RECORD
    }

    pub fn write(&mut self, byte: u8) -> Result<(), Error> {
        let mut stored = self.stored.borrow_mut();
        if stored.bytes.len() + 1 >= LONGEST_FILE {
            return Err(DISK_FULL);
        }
        stored.bytes.push(byte);
        stored.changed |= stored.bytes.len().is_multiple_of(RECORD);
        self.column = next_column(self.column, byte);
        Ok(())
    }
}

impl Unread for DiskFile {
    /// The next byte. A code 26 that only zeros follow in the last record is the end.
    fn peek(&self) -> Option<u8> {
        let stored = self.stored.borrow();
        let (&byte, rest) = stored.bytes.get(self.position..self.records() * RECORD)?.split_first()?;
        (byte != END_OF_TEXT || rest.len() >= RECORD || rest.iter().any(|&byte| byte != 0)).then_some(byte)
    }

    fn read(&mut self) -> Option<u8> {
        self.peek().inspect(|_| self.position += 1)
    }
}
