//! Files: the table of those that are open, and opening, writing and closing on any device.

pub mod chain;
mod descriptor;
pub mod directory;
mod disk;
pub mod programs;
pub mod records;
pub mod sequential;
mod serial;

use std::cell::RefCell;
use std::collections::VecDeque;
use std::rc::Rc;

use super::console::{self, Carriage, UNLIMITED_WIDTH};
use super::dialect::Qx10;
use super::errors::{ALREADY_OPEN, BAD_FILE_MODE, BAD_FILE_NUMBER, NOT_FOUND};
use super::{memory, timing};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, RunResult, Vm};
use crate::statements::file_name::FileName;
use descriptor::{Descriptor, Disk};
use disk::Contents;
use records::RandomFile;
use serial::SerialInput;

/// CP/M's unit of reading and writing, and the longest record of a random file.
pub const RECORD: usize = 128;
const LAST_FILE: u8 = 15;
/// The code that ends a text file.
const END_OF_TEXT: u8 = 0x1A;

type Shared = Rc<RefCell<Contents>>;

/// An open file.
enum File {
    /// What is left of a disk's file, which is called so there and was so long.
    Input {
        unread: VecDeque<u8>,
        length: usize,
        origin: (Disk, FileName),
    },
    Output(Shared),
    Random(RandomFile),
    Keyboard,
    Screen,
    Printer,
    SerialInput(SerialInput),
    SerialOutput,
}

/// The open files, by number.
#[derive(Default)]
pub struct Files {
    open: [Option<File>; LAST_FILE as usize + 1],
    columns: [u8; LAST_FILE as usize + 1],
}

impl File {
    fn contents(&self) -> Option<&Shared> {
        match self {
            Self::Output(contents) | Self::Random(RandomFile { contents, .. }) => Some(contents),
            _ => None,
        }
    }
}

impl Files {
    fn get(&mut self, number: u8) -> Result<&mut File, Error> {
        self.open[usize::from(number)].as_mut().ok_or(BAD_FILE_NUMBER)
    }

    /// The bytes of a file that is open for writing.
    fn find(&self, disk: Disk, name: FileName) -> Option<&Shared> {
        self.open
            .iter()
            .flatten()
            .filter_map(File::contents)
            .find(|contents| contents.borrow().is(disk, name))
    }

    fn is_open(&self, disk: Disk, name: FileName) -> bool {
        let is_read = |file: &File| matches!(file, File::Input { origin, .. } if *origin == (disk, name));
        self.find(disk, name).is_some() || self.open.iter().flatten().any(is_read)
    }
}

/// Compiles a file number, with or without its `#`.
fn push_number(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.accept(b'#');
    c.push(ArgType::BYTE)
}

fn pop_number(vm: &mut Vm<Qx10>) -> Result<u8, Error> {
    Some(vm.pop_integer() as u8).filter(|number| (1..=LAST_FILE).contains(number)).ok_or(BAD_FILE_NUMBER)
}

/// A file's bytes as they are now, also if it is being written.
fn read_file(qx10: &mut Qx10, disk: Disk, name: FileName) -> Result<Vec<u8>, Error> {
    write_back(qx10)?;
    Ok(Contents::read(&mut qx10.board, disk, name)?.bytes)
}

pub fn open(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.expect(b',')?;
    push_number(c)?;
    c.expect(b',')?;
    c.push(ArgType::Text)?;
    c.push_after_comma(ArgType::Within(1, RECORD as i32))?;
    c.finish(|vm| {
        let (length, text) = (vm.pop_optional().map_or(RECORD, |length| length as usize), vm.pop_bytes());
        let mode = vm.pop_bytes().first().map(u8::to_ascii_uppercase).filter(|mode| b"IOR".contains(mode));
        let (mode, number) = (mode.ok_or(BAD_FILE_MODE)?, pop_number(vm)?);
        let (descriptor, qx10) = (Descriptor::parse(&text)?, &mut vm.dialect);
        if qx10.files.get(number).is_ok() {
            return Err(ALREADY_OPEN.into());
        }
        let file = open_file(qx10, descriptor, mode, length)?;
        qx10.board.ram[memory::buffer(number)..][..RECORD].fill(0);
        (qx10.files.open[usize::from(number)], qx10.files.columns[usize::from(number)]) = (Some(file), 0);
        Ok(())
    })
}

fn open_file(qx10: &mut Qx10, descriptor: Descriptor, mode: u8, record_length: usize) -> Result<File, Error> {
    Ok(match (descriptor, mode) {
        (Descriptor::File(disk, name), b'I') => {
            let unread = VecDeque::from(disk::text_of(&read_file(qx10, disk, name)?));
            File::Input { length: unread.len(), unread, origin: (disk, name) }
        }
        (Descriptor::File(disk, name), b'O') => {
            // A file that is being replaced stays on the disk until there is something to put in its place.
            find_or_make(qx10, disk, name)?;
            File::Output(Rc::new(RefCell::new(Contents::empty(disk, name, true))))
        }
        (Descriptor::File(disk @ Disk::Drive(_), name), b'R') => {
            File::Random(RandomFile::new(find_or_make(qx10, disk, name)?, record_length))
        }
        (Descriptor::Keyboard, b'I') => File::Keyboard,
        (Descriptor::Screen, b'O') => File::Screen,
        (Descriptor::Printer, b'O') => File::Printer,
        (Descriptor::Serial(settings), b'I' | b'O') => {
            serial::open(&mut qx10.board, settings)?;
            if mode == b'O' { File::SerialOutput } else { File::SerialInput(SerialInput::default()) }
        }
        _ => return Err(BAD_FILE_MODE),
    })
}

fn find_or_make(qx10: &mut Qx10, disk: Disk, name: FileName) -> Result<Shared, Error> {
    if let Some(contents) = qx10.files.find(disk, name) {
        return Ok(contents.clone());
    }
    let mut contents = match Contents::read(&mut qx10.board, disk, name) {
        Err(NOT_FOUND) => Contents::empty(disk, name, false),
        found => found?,
    };
    contents.write_back(&mut qx10.board)?;
    Ok(Rc::new(RefCell::new(contents)))
}

pub fn close(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() {
        return c.act(|vm| Ok(close_all(&mut vm.dialect)?));
    }
    c.list(|c| {
        push_number(c)?;
        c.act(|vm| Ok(pop_number(vm).and_then(|number| close_file(&mut vm.dialect, number))?))
    })
}

/// Closes every file, also after one has failed.
pub fn close_all(qx10: &mut Qx10) -> Result<(), Error> {
    (1..=LAST_FILE).map(|number| close_file(qx10, number)).fold(Ok(()), Result::and)
}

fn close_file(qx10: &mut Qx10, number: u8) -> Result<(), Error> {
    let file = qx10.files.open[usize::from(number)].take();
    file.as_ref()
        .and_then(File::contents)
        .map_or(Ok(()), |contents| contents.borrow_mut().write_back(&mut qx10.board))
}

/// Brings the disks up to date with the files that are open.
pub fn write_back(qx10: &mut Qx10) -> Result<(), Error> {
    let all = qx10.files.open.iter().flatten().filter_map(File::contents);
    all.map(|contents| contents.borrow_mut().write_back(&mut qx10.board)).fold(Ok(()), Result::and)
}

/// The console or the printer for a file that is one of those.
pub fn resolve(qx10: &Qx10, channel: Channel) -> Channel {
    let Channel::File(number) = channel else { return channel };
    match qx10.files.open[usize::from(number)] {
        Some(File::Screen) => Channel::Console,
        Some(File::Printer) => Channel::Printer,
        _ => channel,
    }
}

pub fn carriage(qx10: &Qx10, number: u8) -> Carriage {
    Carriage { column: qx10.files.columns[usize::from(number)], width: UNLIMITED_WIDTH }
}

pub fn write(qx10: &mut Qx10, number: u8, byte: u8) -> RunResult {
    match qx10.files.get(number)? {
        File::Output(contents) => {
            let mut contents = contents.borrow_mut();
            let end = contents.bytes.len();
            contents.extend_to(end + 1)?;
            contents.bytes[end] = byte;
            qx10.board.io.cycles += timing::DEVICE_BYTE;
        }
        File::Random(file) => {
            qx10.board.ram[file.unused(number).next().ok_or(Error::FieldOverflow)?] = byte;
            file.used += 1;
        }
        File::SerialOutput => serial::send(&mut qx10.board, byte)?,
        File::Screen => console::show(qx10, byte),
        File::Printer => console::print(qx10, byte),
        _ => return Err(BAD_FILE_MODE.into()),
    }
    let column = &mut qx10.files.columns[usize::from(number)];
    *column = if byte == b'\r' { 0 } else { column.wrapping_add((byte >= b' ').into()) };
    Ok(())
}
