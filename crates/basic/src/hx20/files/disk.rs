//! Open disk files. Disk BASIC reads and writes only whole records.

use hardware::hx20::disk::end_text;

use super::{Contents, Mode, TRANSFER};
use crate::engine::Error;
use crate::files::cached::{self, CachedFile, Framing, SharedFile};
use crate::files::items::Unread;
use crate::files::records::RandomFile;
use crate::files::{END_OF_TEXT, FileName, FileTable, RECORD, exact_name, with_crlf};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{NO_SUCH_FILE, TOO_MANY_FILES};
use crate::hx20::memory::{self, DISK_BUFFER};
use crate::statements::host_text::data_in_own_codes;

/// An open disk file.
pub struct DiskFile {
    pub cached: SharedFile<Hx20>,
    /// Which of Disk BASIC's buffers it has.
    buffer: usize,
    /// The next byte to read in sequence.
    pub position: usize,
    /// Its record, if it is a random file.
    pub random: Option<RandomFile<Hx20>>,
}

/// The contents of a file, if it is open.
pub fn find_open(hx20: &Hx20, drive: u8, name: FileName) -> Option<SharedFile<Hx20>> {
    let is_it = |file: &CachedFile<Hx20>| file.disk == drive && file.name == name && !file.deleted;
    hx20.files.open.cached().find(|file| is_it(&file.borrow())).cloned()
}

/// The highest buffer that no file has.
pub fn free_buffer(hx20: &Hx20) -> Result<usize, Error> {
    let is_used = |buffer: usize| {
        hx20.files
            .open
            .iter()
            .any(|file| matches!(&file.contents, Contents::Disk(file) if file.buffer == buffer))
    };
    (0..hx20.files.disk_buffers).rfind(|&buffer| !is_used(buffer)).ok_or(TOO_MANY_FILES)
}

/// A host file as records. One that is not whole records was not written by the machine: it is taken to end as a
/// text file does, and if it is text with bare line feeds, these become newlines.
pub fn as_records(mut bytes: Vec<u8>, mode: Mode) -> Vec<u8> {
    if !bytes.len().is_multiple_of(RECORD) {
        if mode == Mode::Input && !bytes.iter().any(|byte| b"\r\0".contains(byte)) {
            bytes = with_crlf(&bytes);
        }
        end_text(&mut bytes);
    }
    bytes
}

/// Reads a file that is not open. One that is missing is created, unless it is for input.
fn read_or_create(
    hx20: &mut Hx20,
    drive: u8,
    name: FileName,
    mode: Mode,
    number: u8,
) -> Result<CachedFile<Hx20>, Error> {
    match cached::read(hx20, drive, name) {
        Err(NO_SUCH_FILE) if mode != Mode::Input => {
            let mut file = CachedFile::unchanged(drive, name, Vec::new(), Framing::Records);
            // A `SAVE` that fails leaves no empty file.
            file.changed = number != TRANSFER;
            file.write_back(hx20)?;
            hx20.files.created.push((drive, name));
            Ok(file)
        }
        read => {
            let (bytes, board) = (read?, &mut hx20.board);
            // A program's text is converted as a listing, once it has been read.
            let is_data = mode == Mode::Input && number != TRANSFER;
            let text = is_data.then(|| {
                data_in_own_codes(&name.joined(), &bytes, board.code_table(), b"\r\n", &mut board.io)
            });
            let bytes = match text.flatten() {
                Some(mut text) => {
                    end_text(&mut text);
                    text
                }
                None => as_records(bytes, mode),
            };
            FileTable::require_room(hx20, bytes.len())?;
            Ok(CachedFile::unchanged(drive, name, bytes, Framing::Records))
        }
    }
}

impl DiskFile {
    /// A file that is being replaced stays as it is on the host until there is something to put in its place.
    pub fn open(hx20: &mut Hx20, drive: u8, name: FileName, mode: Mode, number: u8) -> Result<Self, Error> {
        let buffer = free_buffer(hx20)?;
        exact_name::<Hx20>(name)?;
        let cached = match find_open(hx20, drive, name) {
            Some(cached) => cached,
            None => read_or_create(hx20, drive, name, mode, number)?.into_shared(),
        };
        if mode == Mode::Output {
            cached.borrow_mut().bytes = Vec::new();
        }
        let start = (memory::top(hx20, hx20.files.disk_buffers) + buffer * DISK_BUFFER)
            .min(hx20.board.ram.len() - RECORD);
        hx20.board.ram[start..start + RECORD].fill(0);
        let random = (mode == Mode::Random).then(|| RandomFile::new(cached.clone(), start..start + RECORD));
        Ok(Self { cached, buffer, position: 0, random })
    }

    pub fn close(self, hx20: &mut Hx20, mode: Mode) -> Result<(), Error> {
        let mut cached = self.cached.borrow_mut();
        if mode == Mode::Output {
            end_text(&mut cached.bytes);
            cached.changed = true;
        }
        cached.write_back(hx20)
    }

    /// How many whole records it has.
    pub fn records(&self) -> usize {
        self.cached.borrow().records()
    }
}

impl Unread for DiskFile {
    /// A code 26 that only zeros follow in the last record is the end.
    fn peek(&self) -> Option<u8> {
        let cached = self.cached.borrow();
        let (&byte, rest) = cached.contents().get(self.position..)?.split_first()?;
        let is_end = byte == END_OF_TEXT && rest.len() < RECORD && rest.iter().all(|&byte| byte == 0);
        if is_end { None } else { Some(byte) }
    }

    fn read(&mut self) -> Option<u8> {
        let byte = self.peek()?;
        self.position += 1;
        Some(byte)
    }
}
