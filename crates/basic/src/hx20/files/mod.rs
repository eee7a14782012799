//! Files: opening, writing and reading on any device.

mod descriptor;
pub mod directory;
mod disk;
mod driver;
pub mod input;
pub mod programs;
pub mod sectors;
pub mod sequential;
mod serial;
mod system;
mod tape;

use hardware::Hint;
use hardware::hx20::Recorder;
use media::tape::{FileKind, TapeFile};

pub use driver::install_devices;

use super::console::{self, Carriage};
use super::dialect::Hx20;
use super::errors::{
    ALREADY_OPEN, BAD_DESCRIPTOR, BAD_FILE_MODE, DEVICE_ABSENT, DEVICE_FAILED, DEVICE_IN_USE,
};
use super::memory;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Devices, Error, RunResult, Vm, Wait};
use crate::files::items::Unread;
use crate::files::statements::{check_number, peek_bytes, pop_number, push_number};
use crate::files::{FileName, FileTable, cached};
use descriptor::{Descriptor, Device};
use disk::DiskFile;
use driver::Routine;
use serial::SerialState;

/// The file that `LOAD`, `SAVE` and their kin use while they run.
const TRANSFER: u8 = 0;
/// Far more than a cassette holds. It keeps a program that writes for ever from filling the host's memory.
const LONGEST_RECORDING: usize = 1 << 20;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Input,
    Output,
    Random,
}

/// What a device holds of an open file.
enum Contents {
    /// Nothing: bytes pass one at a time.
    Stream,
    /// A whole file of a tape or cartridge, and how much of it has been read.
    Tape(TapeFile, usize),
    Disk(DiskFile),
}

/// An open file.
pub struct File {
    device: Device,
    mode: Mode,
    contents: Contents,
    /// What a read had got when it had to wait.
    partial: Vec<u8>,
}

/// The open files, and the settings of the devices.
pub struct Files {
    open: FileTable<Hx20>,
    pub printer_width: u8,
    pub disk_buffers: usize,
    serial: SerialState,
    /// Whether a file has been opened since BASIC started. Recorded: `INPUT$` then no longer shows the cursor.
    ever_opened: bool,
    /// The disk files created since BASIC started, which are the only ones that `FRMAT` will erase.
    created: Vec<(u8, FileName)>,
    /// What the running `INPUT#` has read and not yet used.
    unused_input: Option<Vec<u8>>,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            open: Default::default(),
            printer_width: 24,
            disk_buffers: memory::DEFAULT_DISK_BUFFERS,
            serial: SerialState::default(),
            ever_opened: false,
            created: Vec::new(),
            unused_input: None,
        }
    }
}

impl Files {
    /// An open file that must have this mode.
    fn in_mode(&mut self, number: u8, mode: Mode) -> Result<&mut File, Error> {
        let file = self.open.get(number)?;
        if file.mode == mode { Ok(file) } else { Err(BAD_FILE_MODE) }
    }

    /// Whether BREAK has come in the midst of serial or printer work. The files of those two are then forgotten;
    /// the original forgets all, and with them what had been written.
    pub fn abort_if_waiting(&mut self, printer_waits: bool) -> bool {
        let aborts = std::mem::take(&mut self.serial.waits) || printer_waits;
        if aborts {
            self.open.remove_if(|file| matches!(file.device, Device::Serial | Device::Printer));
        }
        aborts
    }
}

/// Takes a descriptor as an argument.
fn pop_descriptor(vm: &mut Vm<Hx20>) -> Result<Descriptor, Error> {
    let text = vm.pop_bytes();
    parse_descriptor(vm, &text, Device::default(&vm.dialect))
}

/// Without Disk BASIC, every statement that is given a drive goes on to fail.
fn parse_descriptor(vm: &mut Vm<Hx20>, text: &[u8], default: Device) -> Result<Descriptor, Error> {
    let descriptor = Descriptor::parse(&vm.dialect, text, default)?;
    if matches!(descriptor.device, Device::Disk(_)) && !vm.dialect.syntax.disk_basic {
        vm.hint_on_error(Some(Hint::NeedsDiskBasic));
    }
    Ok(descriptor)
}

/// Compiles a descriptor, which is empty if the statement ends here.
fn push_descriptor(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        return c.act(|vm| Ok(vm.push_bytes(b"")?));
    }
    c.push(ArgType::Text)?;
    c.act(|vm| Ok(peek_descriptor(vm).map(drop)?))
}

/// The descriptor that is the last string argument so far, which stays on its stack.
fn peek_descriptor(vm: &Vm<Hx20>) -> Result<Descriptor, Error> {
    Descriptor::parse(&vm.dialect, &peek_bytes(vm), Device::default(&vm.dialect))
}

pub fn open(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Text)?;
    c.act(|vm| {
        let letter = *vm.pop_bytes().first().ok_or(Error::IllegalCall)?;
        vm.return_integer(letter.into())
    })?;
    c.expect(b',')?;
    push_number(c)?;
    check_number(
        c,
        |hx20, number| if hx20.files.open.find(number).is_some() { Err(ALREADY_OPEN) } else { Ok(()) },
    )?;
    c.expect(b',')?;
    push_descriptor(c)?;
    c.finish(|vm| {
        let (number, descriptor) = (pop_number(vm)?, pop_descriptor(vm)?);
        let letter = vm.pop_integer() as u8;
        if matches!(descriptor.device, Device::Disk(_)) {
            require_present(&vm.dialect, descriptor.device)?;
            disk::free_buffer(&vm.dialect)?;
        }
        let mode = match letter {
            b'I' => Mode::Input,
            b'O' => Mode::Output,
            b'R' => Mode::Random,
            _ => return Err(BAD_FILE_MODE.into()),
        };
        open_file(vm, number, &descriptor, mode)?;
        if matches!(&vm.dialect.files.open.get(number)?.contents, Contents::Tape(tape, _) if !tape.ascii) {
            vm.dialect.files.open.remove(number);
            return Err(BAD_FILE_MODE.into());
        }
        Ok(())
    })
}

/// Opens a file. One for writing to tape is marked as data.
fn open_file(vm: &mut Vm<Hx20>, number: u8, descriptor: &Descriptor, mode: Mode) -> Result<(), Error> {
    let device = descriptor.device;
    vm.dialect.files.open.remove(number);
    if !device.allows(&vm.dialect, mode) {
        return Err(BAD_FILE_MODE);
    }
    require_present(&vm.dialect, device)?;
    let is_tape = matches!(device, Device::Tape(_));
    if is_tape && mode == Mode::Output && !descriptor.is_named {
        return Err(BAD_DESCRIPTOR);
    }
    require_free(&vm.dialect, device, mode).inspect_err(|&error| {
        if is_tape && mode == Mode::Input && error == DEVICE_IN_USE {
            tape::report_searching(vm);
        }
    })?;
    let mut contents = match device {
        Device::Tape(_) if mode == Mode::Output => {
            Contents::Tape(tape::blank_file(&vm.dialect, descriptor.file), 0)
        }
        Device::Tape(recorder) => Contents::Tape(tape::search(vm, recorder, descriptor)?, 0),
        Device::Cartridge => Contents::Tape(tape::search_cartridge(vm, descriptor)?, 0),
        Device::Disk(drive) => {
            Contents::Disk(DiskFile::open(&mut vm.dialect, drive, descriptor.file, mode, number)?)
        }
        Device::Serial => serial::open(&mut vm.dialect, &descriptor.options).map(|()| Contents::Stream)?,
        Device::Driver(driver) => driver.call_briefly(vm, Routine::Open, mode).map(|()| Contents::Stream)?,
        Device::Keyboard | Device::Screen | Device::Printer => Contents::Stream,
    };
    if let Contents::Tape(file, _) = &mut contents
        && number != TRANSFER
    {
        tape::convert_host_text(&mut vm.dialect, file);
    }
    vm.dialect.files.ever_opened = true;
    vm.dialect.files.open.insert(number, File { device, mode, contents, partial: Vec::new() });
    Ok(())
}

/// Refuses a device that is not fitted.
fn require_present(hx20: &Hx20, device: Device) -> Result<(), Error> {
    let present = match device {
        Device::Tape(Recorder::Cas0) => hx20.board.has_microcassette(),
        Device::Cartridge => hx20.board.cartridge().is_some(),
        Device::Disk(drive) => {
            hx20.syntax.disk_basic && hx20.board.io.peripherals.drives.contains_key(&drive)
        }
        _ => true,
    };
    if present { Ok(()) } else { Err(DEVICE_ABSENT) }
}

/// A recorder serves one file at a time and the serial port one each way, and they have two buffers between them.
fn require_free(hx20: &Hx20, device: Device, mode: Mode) -> Result<(), Error> {
    let is_buffered = |device: Device, mode: Mode| {
        matches!((device, mode), (Device::Tape(_), _) | (Device::Serial, Mode::Input))
    };
    let clashes = |file: &File| {
        file.device == device
            && (matches!(device, Device::Tape(_)) || device == Device::Serial && file.mode == mode)
    };
    if hx20.files.open.iter().any(clashes) {
        return Err(DEVICE_IN_USE);
    }
    let buffers = hx20.files.open.iter().filter(|file| is_buffered(file.device, file.mode)).count();
    if is_buffered(device, mode) && buffers >= 2 { Err(DEVICE_ABSENT) } else { Ok(()) }
}

/// Before waiting for the user: brings disk files up to date on the host, and after a command drops a transfer
/// that an error or BREAK has cut short.
pub fn flush(vm: &mut Vm<Hx20>, command_ended: bool) {
    if command_ended {
        vm.dialect.files.open.remove(TRANSFER);
    }
    // A failure has been explained in a notice, and comes back as an error when the file is closed.
    _ = cached::write_back_all(&mut vm.dialect);
}

/// Where a file is in its line, and how its lines are laid out.
pub fn carriage(hx20: &Hx20, number: u8) -> Carriage {
    let Some(file) = hx20.files.open.find(number) else { return Carriage::default() };
    match (file.device, &file.contents) {
        (Device::Screen, _) => console::carriage(hx20, Channel::Console),
        (Device::Printer, _) => console::carriage(hx20, Channel::Printer),
        (Device::Serial, _) => hx20.files.serial.carriage(),
        (Device::Driver(driver), _) => driver.carriage(hx20),
        (_, Contents::Disk(_)) => {
            Carriage { column: hx20.files.open.column(number).into(), ..Carriage::default() }
        }
        (device, _) => Carriage { tape_rules: matches!(device, Device::Tape(_)), ..Carriage::default() },
    }
}

/// The rest of `WIDTH d$,w`, whose descriptor has been compiled.
pub fn width(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.act(|vm| match peek_descriptor(vm)?.device {
        Device::Printer | Device::Serial | Device::Driver(_) => Ok(()),
        _ => Err(Error::IllegalCall.into()),
    })?;
    c.expect(b',')?;
    c.push(ArgType::Within(1, 255))?;
    c.act(|vm| {
        let width = vm.pop_integer() as u8;
        match pop_descriptor(vm)?.device {
            Device::Printer => vm.dialect.files.printer_width = width,
            Device::Driver(driver) => driver.set_width(&mut vm.dialect, width)?,
            _ => vm.dialect.files.serial.width = width,
        }
        Ok(())
    })
}

/// Writes a byte to a file. After a wait, the same byte must be offered again.
pub fn write(vm: &mut Vm<Hx20>, number: u8, byte: u8) -> RunResult {
    let hx20 = &mut vm.dialect;
    let file = hx20.files.open.get(number)?;
    match (file.device, &mut file.contents) {
        (_, Contents::Disk(file)) => {
            file.cached.borrow_mut().append(byte)?;
            hx20.files.open.advance_column(number, byte);
        }
        (_, Contents::Tape(file, _)) if file.contents.len() >= LONGEST_RECORDING => {
            return Err(DEVICE_FAILED.into());
        }
        (_, Contents::Tape(file, _)) => file.contents.push(byte),
        (Device::Driver(driver), _) => _ = driver.call(vm, Routine::Write, byte)?,
        (Device::Serial, _) => serial::write(hx20, byte)?,
        (Device::Printer, _) => console::print(hx20, byte),
        _ => console::show(hx20, byte),
    }
    Ok(())
}

/// The next byte of a file that is open for input, or nothing at its end.
fn read(vm: &mut Vm<Hx20>, number: u8) -> RunResult<Option<u8>> {
    let hx20 = &mut vm.dialect;
    let file = hx20.files.in_mode(number, Mode::Input)?;
    Ok(match (file.device, &mut file.contents) {
        (_, Contents::Disk(file)) => file.read(),
        (_, Contents::Tape(file, at)) => match file.contents.get(*at) {
            None if file.damaged => return Err(DEVICE_FAILED.into()),
            None => None,
            Some(&byte) => {
                *at += 1;
                Some(byte)
            }
        },
        (Device::Driver(driver), _) => driver.read(vm)?,
        (Device::Serial, _) => serial::read(hx20)?,
        _ => Some(hx20.read_key()?),
    })
}

/// Reads until `done` says so of what has been kept and the next byte, which it may keep. After a wait, calling
/// this again goes on. Gives what was kept, and whether the file ended first.
fn read_until(
    vm: &mut Vm<Hx20>,
    number: u8,
    done: impl Fn(&mut Vec<u8>, u8) -> bool,
) -> RunResult<(Vec<u8>, bool)> {
    loop {
        let byte = read(vm, number)?;
        let out_of_time = vm.dialect.io().out_of_time();
        let file = vm.dialect.files.open.get(number)?;
        if byte.is_none_or(|byte| done(&mut file.partial, byte)) {
            return Ok((std::mem::take(&mut file.partial), byte.is_none()));
        } else if out_of_time && matches!(file.contents, Contents::Stream) {
            return Err(Wait::Budget.into());
        }
    }
}

/// Marks the tape file that a transfer is writing.
fn label_transfer(hx20: &mut Hx20, kind: FileKind, ascii: bool) {
    if let Ok(File { contents: Contents::Tape(file, _), .. }) = hx20.files.open.get(TRANSFER) {
        (file.kind, file.ascii, file.long_gaps) = (kind, ascii, ascii);
    }
}
