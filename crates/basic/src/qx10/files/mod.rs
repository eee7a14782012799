//! Files: opening and writing on any device.

pub mod chain;
mod descriptor;
pub mod directory;
mod disk;
pub mod positions;
pub mod programs;
pub mod sequential;
mod serial;
mod system;

use std::collections::VecDeque;

use super::console::{self, Carriage, UNLIMITED_WIDTH};
use super::dialect::Qx10;
use super::errors::{ALREADY_OPEN, BAD_FILE_MODE};
use super::{memory, timing};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, RunResult};
use crate::files::cached::{CachedFile, Framing, SharedFile};
use crate::files::records::RandomFile;
use crate::files::statements::{pop_number, push_open_arguments};
use crate::files::{FileName, FileTable, RECORD};
use descriptor::{Descriptor, Disk};
use serial::SerialInput;

/// An open file.
pub enum File {
    /// A disk file that is being read, from a copy.
    Input {
        unread: VecDeque<u8>,
        /// How long the copy was.
        length: usize,
        origin: (Disk, FileName),
    },
    Output(SharedFile<Qx10>),
    Random(RandomFile<Qx10>),
    Keyboard,
    Screen,
    Printer,
    SerialInput(SerialInput),
    SerialOutput,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Input,
    Output,
    Random { record_length: usize },
}

pub fn open(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_open_arguments(c)?;
    c.push_after_comma(ArgType::Within(1, RECORD as i32))?;
    c.finish(|vm| {
        let record_length = vm.pop_optional().map_or(RECORD, |length| length as usize);
        let text = vm.pop_bytes();
        let mode = match vm.pop_bytes().first().map(u8::to_ascii_uppercase) {
            Some(b'I') => Mode::Input,
            Some(b'O') => Mode::Output,
            Some(b'R') => Mode::Random { record_length },
            _ => return Err(BAD_FILE_MODE.into()),
        };
        let number = pop_number(vm)?;
        let (descriptor, qx10) = (Descriptor::parse(&text)?, &mut vm.dialect);
        if qx10.files.find(number).is_some() {
            return Err(ALREADY_OPEN.into());
        }
        let file = open_file(qx10, number, descriptor, mode)?;
        qx10.board.ram[memory::buffer(number)..][..RECORD].fill(0);
        qx10.files.insert(number, file);
        Ok(())
    })
}

fn open_file(qx10: &mut Qx10, number: u8, descriptor: Descriptor, mode: Mode) -> Result<File, Error> {
    Ok(match (descriptor, mode) {
        (Descriptor::File(disk, name), Mode::Input) => {
            let text = disk::text_of(&disk::read_current(qx10, disk, name)?);
            FileTable::require_room(qx10, text.len())?;
            File::Input { length: text.len(), unread: text.into(), origin: (disk, name) }
        }
        (Descriptor::File(disk, name), Mode::Output) => {
            // A file that is being replaced stays on the disk until there is something to put in its place.
            disk::find_or_create(qx10, disk, name)?;
            File::Output(CachedFile::changed(disk, name, Vec::new(), Framing::Text).into_shared())
        }
        (Descriptor::File(disk @ Disk::Drive(_), name), Mode::Random { record_length }) => {
            let start = memory::buffer(number);
            File::Random(RandomFile::new(
                disk::find_or_create(qx10, disk, name)?,
                start..start + record_length,
            ))
        }
        (Descriptor::Keyboard, Mode::Input) => File::Keyboard,
        (Descriptor::Screen, Mode::Output) => File::Screen,
        (Descriptor::Printer, Mode::Output) => File::Printer,
        (Descriptor::Serial(settings), Mode::Input | Mode::Output) => {
            serial::open(&mut qx10.board, settings)?;
            if mode == Mode::Output { File::SerialOutput } else { File::SerialInput(SerialInput::default()) }
        }
        _ => return Err(BAD_FILE_MODE),
    })
}

/// The console or the printer for a file that is one of those.
pub fn resolve(qx10: &Qx10, channel: Channel) -> Channel {
    let Channel::File(number) = channel else { return channel };
    match qx10.files.find(number) {
        Some(File::Screen) => Channel::Console,
        Some(File::Printer) => Channel::Printer,
        _ => channel,
    }
}

/// Where a file is in its line.
pub fn carriage(qx10: &Qx10, number: u8) -> Carriage {
    Carriage { column: qx10.files.column(number), width: UNLIMITED_WIDTH }
}

/// Writes a byte to a file. After a wait, the same byte must be offered again.
pub fn write(qx10: &mut Qx10, number: u8, byte: u8) -> RunResult {
    match qx10.files.get(number)? {
        File::Output(cached) => {
            cached.borrow_mut().append(byte)?;
            qx10.board.io.cycles += timing::DEVICE_BYTE;
        }
        File::Random(file) => {
            qx10.board.ram[file.unused().next().ok_or(Error::FieldOverflow)?] = byte;
            file.used += 1;
        }
        File::SerialOutput => serial::send(&mut qx10.board, byte)?,
        File::Screen => console::show(qx10, byte),
        File::Printer => console::print(qx10, byte),
        _ => return Err(BAD_FILE_MODE.into()),
    }
    qx10.files.advance_column(number, byte);
    Ok(())
}
