//! Files: the table of those that are open, and opening, writing, reading and closing on any device.

mod descriptor;
pub mod directory;
mod disk;
mod driver;
pub mod programs;
pub mod records;
pub mod sectors;
pub mod sequential;
mod tape;

use hardware::Hint;
use hardware::host::Received;
use hardware::hx20::{Recorder, parse_serial_settings};
use media::tape::{FileKind, TapeFile};

pub use driver::install_devices;

use super::console::{self, Carriage, NEWLINE};
use super::dialect::Hx20;
use super::errors::{
    self, ALREADY_OPEN, BAD_FILE_MODE, BAD_FILE_NUMBER, DEVICE_ABSENT, DEVICE_FAILED, DEVICE_IN_USE, NOT_OPEN,
};
use super::memory;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Devices, Dialect, Error, RunResult, Vm, Wait};
use crate::statements::file_items::Unread;
use descriptor::{Descriptor, Device, FileName};
use disk::DiskFile;
use driver::Routine;

/// The file that `LOAD`, `SAVE` and their kin use while they run. Programs have 1 to [`LAST_FILE`].
const TRANSFER: u8 = 0;
const LAST_FILE: u8 = 16;
/// Far more than a cassette holds. It keeps a program that writes for ever from filling the host's memory.
const LONGEST_RECORDING: usize = 1 << 20;
/// The code that ends a text file.
const END_OF_TEXT: u8 = 26;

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

struct File {
    device: Device,
    mode: Mode,
    contents: Contents,
    /// What a read had got when it had to wait.
    partial: Vec<u8>,
}

/// The open files, and the settings of the devices.
pub struct Files {
    open: [Option<File>; LAST_FILE as usize + 1],
    pub printer_width: u8,
    pub disk_buffers: usize,
    serial_width: u8,
    serial_column: u8,
    /// Whether a file has been opened since BASIC started. Recorded: `INPUT$` then no longer shows the cursor.
    ever_opened: bool,
    /// Whether the CR of a line that the serial port broke has gone, and its LF has not.
    serial_owes_feed: bool,
    /// Whether the last transfer on the serial line had to wait.
    serial_waits: bool,
    /// The disk files made since BASIC started, which are the only ones that `FRMAT` will erase.
    made: Vec<(u8, FileName)>,
}

impl Default for Files {
    fn default() -> Self {
        Self {
            open: Default::default(),
            printer_width: 24,
            disk_buffers: memory::DEFAULT_DISK_BUFFERS,
            serial_width: 80,
            serial_column: 0,
            ever_opened: false,
            serial_owes_feed: false,
            serial_waits: false,
            made: Vec::new(),
        }
    }
}

impl Files {
    fn get(&mut self, number: u8) -> Result<&mut File, Error> {
        self.open[usize::from(number)].as_mut().ok_or(NOT_OPEN)
    }

    /// An open file that must have this mode.
    fn in_mode(&mut self, number: u8, mode: Mode) -> Result<&mut File, Error> {
        Some(self.get(number)?).filter(|file| file.mode == mode).ok_or(BAD_FILE_MODE)
    }

    fn all(&self) -> impl Iterator<Item = &File> {
        self.open.iter().flatten()
    }

    /// Whether BREAK has come in the midst of serial or printer work. The files of those two are then forgotten;
    /// the original forgets all, and with them what had been written.
    pub fn abort_if_waiting(&mut self, printer_waits: bool) -> bool {
        let aborts = std::mem::take(&mut self.serial_waits) || printer_waits;
        let is_forgotten =
            |file: &mut File| aborts && matches!(file.device, Device::Serial | Device::Printer);
        self.open.iter_mut().for_each(|slot| _ = slot.take_if(is_forgotten));
        aborts
    }
}

/// Compiles a file number, with or without its `#`.
fn push_number(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.accept(b'#');
    c.push(ArgType::BYTE)
}

fn pop_number(vm: &mut Vm<Hx20>) -> Result<u8, Error> {
    Some(vm.pop_integer() as u8).filter(|number| (1..=LAST_FILE).contains(number)).ok_or(BAD_FILE_NUMBER)
}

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

/// Compiles a descriptor that may be left out, and is then empty.
fn push_descriptor(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() || c.sees(b',') { c.act(|vm| Ok(vm.push_bytes(b"")?)) } else { c.push(ArgType::Text) }
}

pub fn open(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Text)?;
    c.expect(b',')?;
    push_number(c)?;
    c.expect(b',')?;
    c.push(ArgType::Text)?;
    c.finish(|vm| {
        let (number, descriptor) = (pop_number(vm)?, pop_descriptor(vm)?);
        let letter = vm.pop_bytes().first().copied();
        if vm.dialect.files.get(number).is_ok() {
            return Err(ALREADY_OPEN.into());
        }
        if matches!(descriptor.device, Device::Disk(_)) {
            disk::free_buffer(&vm.dialect)?;
        }
        let mode = match letter {
            Some(b'I') => Mode::Input,
            Some(b'O') => Mode::Output,
            Some(b'R') => Mode::Random,
            _ => return Err(BAD_FILE_MODE.into()),
        };
        open_file(vm, number, &descriptor, mode)?;
        let slot = &mut vm.dialect.files.open[usize::from(number)];
        let tokenized = slot.take_if(|file| matches!(&file.contents, Contents::Tape(tape, _) if !tape.ascii));
        Ok(tokenized.map_or(Ok(()), |_| Err(BAD_FILE_MODE))?)
    })
}

/// Opens a file. One for writing to tape is marked as data.
fn open_file(vm: &mut Vm<Hx20>, number: u8, descriptor: &Descriptor, mode: Mode) -> Result<(), Error> {
    let device = descriptor.device;
    vm.dialect.files.open[usize::from(number)] = None;
    require_present(&vm.dialect, device)?;
    if !device.allows(&vm.dialect, mode) {
        return Err(BAD_FILE_MODE);
    }
    require_free(&vm.dialect, device, mode)?;
    let contents = match device {
        Device::Tape(_) if mode == Mode::Output => {
            Contents::Tape(tape::blank_file(&vm.dialect, descriptor.file)?, 0)
        }
        Device::Tape(recorder) => Contents::Tape(tape::search(vm, recorder, descriptor.file)?, 0),
        Device::Cartridge => Contents::Tape(tape::search_cartridge(vm, descriptor.file)?, 0),
        Device::Disk(drive) => {
            Contents::Disk(DiskFile::open(&mut vm.dialect, drive, descriptor.file, mode, number)?)
        }
        Device::Serial => open_serial(&mut vm.dialect, &descriptor.options).map(|()| Contents::Stream)?,
        Device::Driver(driver) => driver.call_briefly(vm, Routine::Open, mode).map(|()| Contents::Stream)?,
        Device::Keyboard | Device::Screen | Device::Printer => Contents::Stream,
    };
    vm.dialect.files.ever_opened = true;
    vm.dialect.files.open[usize::from(number)] = Some(File { device, mode, contents, partial: Vec::new() });
    Ok(())
}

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
    if hx20.files.all().any(clashes) {
        return Err(DEVICE_IN_USE);
    }
    let buffers = hx20.files.all().filter(|file| is_buffered(file.device, file.mode)).count();
    if is_buffered(device, mode) && buffers >= 2 { Err(DEVICE_ABSENT) } else { Ok(()) }
}

/// The second of the port's two files ignores its options.
fn open_serial(hx20: &mut Hx20, options: &[u8]) -> Result<(), Error> {
    if hx20.files.all().any(|file| file.device == Device::Serial) {
        return Ok(());
    }
    let settings =
        if options.is_empty() { Some(hx20.board.serial_settings()) } else { parse_serial_settings(options) };
    hx20.board.open_serial(settings.ok_or(Error::IllegalCall)?).map_err(errors::of_device)
}

pub fn close(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        return c.act(Hx20::close_files);
    }
    c.list(|c| {
        push_number(c)?;
        c.act(|vm| Ok(pop_number(vm).and_then(|number| close_file(vm, number))?))
    })
}

/// Closes every file, also after one has failed.
pub fn close_all(vm: &mut Vm<Hx20>) -> Result<(), Error> {
    (1..=LAST_FILE).map(|number| close_file(vm, number)).fold(Ok(()), Result::and)
}

fn close_file(vm: &mut Vm<Hx20>, number: u8) -> Result<(), Error> {
    let hx20 = &mut vm.dialect;
    let Some(File { device, mode, contents, .. }) = hx20.files.open[usize::from(number)].take() else {
        return Ok(());
    };
    match (device, mode, contents) {
        (Device::Driver(driver), ..) => return driver.call_briefly(vm, Routine::Close, mode),
        (_, _, Contents::Disk(file)) => return file.close(hx20, mode),
        (Device::Tape(recorder), Mode::Output, Contents::Tape(file, _)) => {
            return hx20.board.record_tape(recorder, file).map_err(errors::of_device);
        }
        (Device::Printer, ..) => console::end_printer_line(hx20),
        (Device::Serial, Mode::Output, _) => {
            let unfinished = std::mem::take(&mut hx20.files.serial_column) != 0;
            if unfinished && Carriage::limit(hx20.files.serial_width).is_some() {
                NEWLINE
                    .iter()
                    .try_for_each(|&byte| hx20.board.serial_send(byte).map(drop))
                    .map_err(errors::of_device)?;
            }
        }
        _ => {}
    }
    Ok(())
}

/// Before waiting for the user: brings disk files up to date on the host, and after a command drops a transfer
/// that an error or BREAK has cut short.
pub fn settle(vm: &mut Vm<Hx20>, command_ended: bool) {
    if command_ended {
        vm.dialect.files.open[usize::from(TRANSFER)] = None;
    }
    // A failure has been explained in a notice, and comes back as an error when the file is closed.
    _ = disk::write_back(&mut vm.dialect);
}

pub fn carriage(hx20: &Hx20, number: u8) -> Carriage {
    let Some(file) = &hx20.files.open[usize::from(number)] else { return Carriage::default() };
    match (file.device, &file.contents) {
        (Device::Screen, _) => console::carriage(hx20, Channel::Console),
        (Device::Printer, _) => console::carriage(hx20, Channel::Printer),
        (Device::Serial, _) => serial_carriage(&hx20.files),
        (Device::Driver(driver), _) => driver.carriage(hx20),
        (_, Contents::Disk(file)) => Carriage { column: file.column.into(), ..Carriage::default() },
        (device, _) => Carriage { tape_rules: matches!(device, Device::Tape(_)), ..Carriage::default() },
    }
}

fn serial_carriage(files: &Files) -> Carriage {
    Carriage {
        column: files.serial_column.into(),
        width: Carriage::limit(files.serial_width),
        tape_rules: false,
    }
}

/// The column after `byte`, on a device that only counts.
fn next_column(column: u8, byte: u8) -> u8 {
    if byte == b'\r' { 0 } else { column.wrapping_add((byte >= b' ').into()) }
}

/// `WIDTH d$,w`.
pub fn set_width(vm: &mut Vm<Hx20>) -> RunResult {
    let width = vm.pop_integer() as u8;
    match pop_descriptor(vm)?.device {
        Device::Printer => vm.dialect.files.printer_width = width,
        Device::Serial => vm.dialect.files.serial_width = width,
        Device::Driver(driver) => driver.set_width(&mut vm.dialect, width)?,
        _ => return Err(Error::IllegalCall.into()),
    }
    Ok(())
}

pub fn write(vm: &mut Vm<Hx20>, number: u8, byte: u8) -> RunResult {
    let hx20 = &mut vm.dialect;
    let file = hx20.files.get(number)?;
    match (file.device, &mut file.contents) {
        (_, Contents::Disk(file)) => file.write(byte)?,
        (_, Contents::Tape(file, _)) if file.contents.len() >= LONGEST_RECORDING => {
            return Err(DEVICE_FAILED.into());
        }
        (_, Contents::Tape(file, _)) => file.contents.push(byte),
        (Device::Driver(driver), _) => _ = driver.call(vm, Routine::Write, byte)?,
        (Device::Serial, _) => write_serial(hx20, byte)?,
        (Device::Printer, _) => console::print(hx20, byte),
        _ => console::show(&mut hx20.board, byte),
    }
    Ok(())
}

fn write_serial(hx20: &mut Hx20, byte: u8) -> RunResult {
    if serial_carriage(&hx20.files).wraps_before(byte) {
        send(hx20, b'\r')?;
        hx20.files.serial_owes_feed = true;
    }
    if hx20.files.serial_owes_feed {
        send(hx20, b'\n')?;
        hx20.files.serial_owes_feed = false;
    }
    send(hx20, byte)
}

fn send(hx20: &mut Hx20, byte: u8) -> RunResult {
    let sent = hx20.board.serial_send(byte);
    hx20.files.serial_waits = sent == Ok(false);
    if !sent.map_err(errors::of_device)? {
        return Err(Wait::Serial.into());
    }
    hx20.files.serial_column = next_column(hx20.files.serial_column, byte);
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
            byte => byte.copied().inspect(|_| *at += 1),
        },
        (Device::Driver(driver), _) => driver.read(vm)?,
        (Device::Serial, _) => {
            let received = hx20.board.serial_receive();
            hx20.files.serial_waits = received == Ok(Received::Nothing);
            match received.map_err(errors::of_device)? {
                Received::Byte(byte) => Some(byte),
                Received::Nothing => return Err(Wait::Serial.into()),
                Received::Ended => None,
            }
        }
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
        let file = vm.dialect.files.get(number)?;
        if byte.is_none_or(|byte| done(&mut file.partial, byte)) {
            return Ok((std::mem::take(&mut file.partial), byte.is_none()));
        } else if out_of_time && matches!(file.contents, Contents::Stream) {
            return Err(Wait::Budget.into());
        }
    }
}

/// Marks the tape file that a transfer is writing.
fn label_transfer(hx20: &mut Hx20, kind: FileKind, ascii: bool) {
    if let Ok(File { contents: Contents::Tape(file, _), .. }) = hx20.files.get(TRANSFER) {
        (file.kind, file.ascii, file.long_gaps) = (kind, ascii, ascii);
    }
}
