//! Files: opening and writing on any device.

pub mod chain;
mod descriptor;
pub mod directory;
mod disk;
pub mod positions;
pub mod programs;
mod reader;
pub mod sequential;
mod serial;
mod system;

use std::collections::VecDeque;

use super::console::{self, Carriage, UNLIMITED_WIDTH};
use super::dialect::Qx10;
use super::errors::{ALREADY_OPEN, BAD_FILE_MODE, BAD_FILE_NUMBER};
use super::{memory, timing};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, RunResult};
use crate::files::cached::{CachedFile, Framing, SharedFile};
use crate::files::records::RandomFile;
use crate::files::statements::{check_number, pop_number, push_number};
use crate::files::{FileName, FileSystem, FileTable, RECORD};
use crate::statements::host_text::data_in_own_codes;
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

/// Recorded: each argument is checked as it is read, and a mistake after the last leaves the file open.
pub fn open(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.act(|vm| match vm.pop_bytes().first().map(u8::to_ascii_uppercase) {
        Some(letter @ (b'I' | b'O' | b'R')) => vm.return_integer(letter.into()),
        _ => Err(BAD_FILE_MODE.into()),
    })?;
    c.expect(b',')?;
    push_number(c)?;
    check_number(c, |qx10, number| match qx10.files.find(number) {
        _ if number == 0 => Err(BAD_FILE_NUMBER),
        Some(_) => Err(ALREADY_OPEN),
        None => Ok(()),
    })?;
    c.expect(b',')?;
    Qx10::push_descriptor(c)?;
    c.push_after_comma(ArgType::Within(1, RECORD as i32))?;
    c.act(|vm| {
        let record_length = vm.pop_optional().map_or(RECORD, |length| length as usize);
        let (descriptor, number) = (Descriptor::parse(&vm.pop_bytes())?, pop_number(vm)?);
        let mode = match vm.pop_integer() as u8 {
            b'I' => Mode::Input,
            b'O' => Mode::Output,
            _ => Mode::Random { record_length },
        };
        let qx10 = &mut vm.dialect;
        let file = open_file(qx10, number, descriptor, mode)?;
        qx10.board.ram[memory::buffer(number)..][..RECORD].fill(0);
        qx10.files.insert(number, file);
        Ok(())
    })
}

fn open_file(qx10: &mut Qx10, number: u8, descriptor: Descriptor, mode: Mode) -> Result<File, Error> {
    Ok(match (descriptor, mode) {
        (Descriptor::File(disk, name), Mode::Input) => {
            let (file, board) = (disk::read_current(qx10, disk, name)?, &mut qx10.board);
            let text =
                data_in_own_codes(&name.joined(), &file, board.terminal.charset(), b"\r\n", &mut board.io)
                    .unwrap_or_else(|| disk::text_of(&file));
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
