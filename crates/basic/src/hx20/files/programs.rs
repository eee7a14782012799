//! Programs and machine code in files: `LIST`, `SAVE`, `LOAD` and their kin.

use hardware::hx20::Recorder;
use media::records;
use media::tape::FileKind;
use media::tokenized::{self, Format};

use super::descriptor::{Descriptor, Device};
use super::{
    Contents, Mode, TRANSFER, label_transfer, open_file, parse_descriptor, pop_descriptor, push_descriptor,
    read_until, serial, tape,
};
use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Dialect, Error, Interrupt, Position, PrintItem, RunResult, Token,
    Vm,
};
use crate::files::statements::peek_bytes;
use crate::files::{END_OF_TEXT, LONGEST_PROGRAM, close_file, require_program_size};
use crate::hx20::areas::{self, Protection};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DATA, BAD_FILE_MODE, DEVICE_FAILED, DIRECT_IN_FILE, PROTECTED};
use crate::hx20::{code, memory, tokens};
use crate::saved::mark_saved;
use crate::statements::editing::{LineRange, list_lines};
use crate::statements::flow::{end_command, go};
use crate::statements::host_text::in_own_codes;

const FILE: Channel = Channel::File(TRANSFER);

/// How much of the user's work a file that is written holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Saving {
    Program,
    /// Some lines, or machine code.
    Part,
}

/// What is done with a program that is read.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Loading {
    Replace,
    Run,
    Merge,
}

/// The lines of a tokenized file, and whether it is protected.
pub fn unpack(file: &[u8]) -> Option<(Vec<u8>, bool)> {
    let image = Format::Hx20.unpack(file)?;
    let lines = Vm::<Hx20>::lines_of_image(&image.bytes)?;
    let ends_with_the_zero_link = lines.len() + 2 == image.bytes.len();
    ends_with_the_zero_link.then(|| (lines.to_vec(), image.protected))
}

pub fn list(c: &mut Compiler<Hx20>, channel: Channel) -> Compiled<Hx20> {
    let to_file = channel == Channel::Console && c.sees(Token::Text);
    if to_file {
        push_descriptor(c)?;
        if !c.at_end() {
            c.expect(b',')?;
        }
    }
    let range = LineRange::parse(c)?;
    if to_file { write_listing(c, range, Saving::Part, false) } else { list_range(c, channel, range) }?;
    end_command(c)
}

fn list_range(c: &mut Compiler<Hx20>, channel: Channel, range: LineRange) -> Compiled<Hx20> {
    c.act(move |vm| {
        let indexes = range.indexes(vm)?;
        areas::require_unprotected(vm)?;
        vm.queue_print_item(channel, PrintItem::Newline);
        list_lines(vm, channel, indexes)
    })
}

/// Compiles a listing to the file whose descriptor is an argument.
fn write_listing(c: &mut Compiler<Hx20>, range: LineRange, saving: Saving, verifies: bool) -> Compiled<Hx20> {
    c.act(|vm| {
        areas::require_unprotected(vm)?;
        begin_writing(vm, FileKind::Program, true)
    })?;
    list_range(c, FILE, range)?;
    c.act(|vm| {
        if vm.dialect.files.open.get(TRANSFER)?.device == Device::Serial {
            vm.perform(|vm| serial::end_listing(&mut vm.dialect))?;
        }
        Ok(())
    })?;
    end_writing(c, saving, verifies)
}

/// Opens the file whose descriptor is the topmost string, which stays there for [`end_writing`].
fn begin_writing(vm: &mut Vm<Hx20>, kind: FileKind, ascii: bool) -> RunResult {
    let text = peek_bytes(vm);
    let descriptor = parse_descriptor(vm, &text, Device::default(&vm.dialect))?;
    if kind == FileKind::MachineCode {
        require_code_device(&vm.dialect, descriptor.device, Mode::Output)?;
    }
    open_file(vm, TRANSFER, &descriptor, Mode::Output)?;
    label_transfer(&mut vm.dialect, kind, ascii);
    Ok(())
}

/// Closes the file that [`begin_writing`] opened.
fn end_writing(c: &mut Compiler<Hx20>, saving: Saving, verifies: bool) -> Compiled<Hx20> {
    c.act(move |vm| {
        let descriptor = pop_descriptor(vm)?;
        close_file(vm, TRANSFER)?;
        if saving == Saving::Program && descriptor.device.is_kept(&vm.dialect) {
            mark_saved(vm);
        }
        if verifies && descriptor.device == Device::Tape(Recorder::Cas0) {
            vm.dialect.board.wind_to_last_recording(Recorder::Cas0);
            read_through(vm, &descriptor)?;
        }
        Ok(())
    })
}

pub fn save(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    let ascii = c.accept_option("A");
    let protected = !ascii && c.vm.dialect.syntax.disk_basic && c.accept_option("P");
    let verifies = !protected && c.accept_option("V");
    c.expect_end()?;
    if ascii {
        write_listing(c, LineRange::ALL, Saving::Program, verifies)?;
        return end_command(c);
    }
    c.act(move |vm| {
        if areas::is_protected(vm, Protection::Title)
            || !protected && areas::is_protected(vm, Protection::File)
        {
            return Err(PROTECTED.into());
        }
        begin_writing(vm, FileKind::Program, false)?;
        vm.queue(FILE, &Format::Hx20.pack(vm.program_image(), protected));
        vm.flush()
    })?;
    end_writing(c, Saving::Program, verifies)
}

/// Refuses a device that cannot hold machine code.
fn require_code_device(hx20: &Hx20, device: Device, mode: Mode) -> Result<(), Error> {
    match device {
        Device::Tape(_) => Ok(()),
        Device::Cartridge if mode == Mode::Input => Ok(()),
        Device::Disk(_) if hx20.syntax.disk_basic => Ok(()),
        _ => Err(Error::IllegalCall),
    }
}

pub fn savem(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    c.expect(b',')?;
    c.push_all(&[ArgType::Address; 2])?;
    c.act(|vm| {
        let [first, last] = vm.pop_integers();
        vm.push_integers([first, last]);
        if last < first { Err(Error::IllegalCall.into()) } else { Ok(()) }
    })?;
    c.expect(b',')?;
    c.push(ArgType::Address)?;
    let verifies = c.accept_option("V");
    c.finish(|vm| {
        let [first, last, entry] = vm.pop_integers().map(|address| address as u16);
        begin_writing(vm, FileKind::MachineCode, false)?;
        let bytes: Vec<u8> = (first..=last).map(|address| vm.dialect.board.peek(address)).collect();
        let on_disk = matches!(vm.dialect.files.open.get(TRANSFER)?.device, Device::Disk(_));
        if on_disk {
            vm.queue(FILE, &[records::DISK_MARK]);
        }
        vm.queue(
            FILE,
            &records::encode(
                first,
                &bytes,
                entry,
                if on_disk { records::DISK_RECORD } else { records::TAPE_RECORD },
            ),
        );
        vm.flush()
    })?;
    end_writing(c, Saving::Part, verifies)
}

/// `LOAD?`. Recorded: under Disk BASIC too its default is the cassette.
pub fn verify(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    c.act(|vm| {
        let text = vm.pop_bytes();
        let descriptor = parse_descriptor(vm, &text, Device::default_recorder(&vm.dialect))?;
        if matches!(descriptor.device, Device::Tape(_)) {
            read_through(vm, &descriptor)
        } else {
            Err(Error::IllegalCall.into())
        }
    })
}

/// Reads a file only to see that it is whole.
fn read_through(vm: &mut Vm<Hx20>, descriptor: &Descriptor) -> RunResult {
    open_file(vm, TRANSFER, descriptor, Mode::Input)?;
    read_transfer(vm).map(drop)
}

/// A file that has been read whole.
struct WholeFile {
    bytes: Vec<u8>,
    /// Its kind and whether it is text, unless it is from a disk, which does not say.
    header: Option<(FileKind, bool)>,
}

/// Reads the open transfer to its end and closes it. After a wait, calling this again goes on.
fn read_transfer(vm: &mut Vm<Hx20>) -> RunResult<WholeFile> {
    let (header, is_stream) = match &vm.dialect.files.open.get(TRANSFER)?.contents {
        Contents::Tape(file, _) => (Some((file.kind, file.ascii)), false),
        Contents::Disk(_) => (None, false),
        Contents::Stream => (Some((FileKind::Program, true)), true),
    };
    let read = read_until(vm, TRANSFER, |bytes, byte| {
        bytes.push(byte);
        is_stream && (byte == END_OF_TEXT || bytes.len() >= LONGEST_PROGRAM)
    });
    if !matches!(read, Err(Interrupt::Wait(_))) {
        close_file(vm, TRANSFER)?;
    }
    match read? {
        (bytes, _) if bytes.is_empty() && is_stream => Err(DEVICE_FAILED.into()),
        (bytes, _) => Ok(WholeFile { bytes, header }),
    }
}

/// `LOAD`, `RUN` with a file, and `MERGE`.
pub fn load(c: &mut Compiler<Hx20>, loading: Loading) -> Compiled<Hx20> {
    if loading != Loading::Merge {
        c.act(|vm| Ok(areas::require_untitled(vm)?))?;
    }
    push_descriptor(c)?;
    let keeps_files = c.accept_option("R");
    c.finish(move |vm| {
        let descriptor = pop_descriptor(vm)?;
        if matches!(descriptor.device, Device::Keyboard | Device::Screen | Device::Printer) {
            return Err(Error::IllegalCall.into());
        }
        if loading == Loading::Merge {
            areas::require_unprotected(vm)?;
        }
        open_file(vm, TRANSFER, &descriptor, Mode::Input)?;
        vm.perform(move |vm| {
            let file = read_transfer(vm)?;
            take_program(vm, file, loading, keeps_files)?;
            if loading != Loading::Merge && descriptor.device.is_kept(&vm.dialect) {
                mark_saved(vm);
            }
            if keeps_files || loading == Loading::Run {
                go(vm, Position::start_of(0))
            } else {
                Err(Interrupt::End)
            }
        })
    })
}

/// Nothing is closed or forgotten until the file has proved to be a program.
fn take_program(
    vm: &mut Vm<Hx20>,
    WholeFile { bytes, header }: WholeFile,
    loading: Loading,
    keeps_files: bool,
) -> RunResult {
    let board = &mut vm.dialect.board;
    require_program_size(&bytes, &mut board.io)?;
    let bytes = match header {
        Some((_, false)) => bytes.into(),
        _ => in_own_codes(&bytes, board.code_table(), &mut board.io),
    };
    let is_text = header.map_or(!tokenized::has_mark(&bytes), |(_, ascii)| ascii);
    if !is_text && (loading == Loading::Merge || header.is_some_and(|(kind, _)| kind != FileKind::Program)) {
        return Err(BAD_FILE_MODE.into());
    }
    let (lines, protected) = if is_text { (Vec::new(), false) } else { unpack(&bytes).ok_or(BAD_DATA)? };
    if !keeps_files {
        Hx20::close_files(vm)?;
    }
    vm.reset();
    if loading != Loading::Merge {
        vm.replace_program(&lines)?;
        areas::set_protection(vm, Protection::File, protected);
    }
    if is_text { Ok(merge_text(vm, &bytes)?) } else { Ok(()) }
}

/// Stores the lines of a text as if they were typed. A text without any CR is taken to have the host's line ends.
fn merge_text(vm: &mut Vm<Hx20>, bytes: &[u8]) -> Result<(), Error> {
    let text = bytes.split(|&byte| byte == END_OF_TEXT).next().unwrap_or_default();
    let is_binary = text.first().is_some_and(|byte| !byte.is_ascii());
    let line_end = if is_binary || text.contains(&b'\r') { b'\r' } else { b'\n' };
    for line in text.split_inclusive(|&byte| byte == line_end) {
        let is_ended = line.ends_with(&[line_end]);
        let line: Vec<u8> = line.iter().copied().filter(|&byte| byte >= b' ').collect();
        match tokens::split_line(&line)? {
            (Some(number), text) => {
                let stored = vm.dialect.syntax.tokenize_lossy(text).0;
                vm.store_line(number, &stored[..stored.len().min(tokens::LONGEST_LINE)])?;
            }
            (None, []) => {}
            // Recorded: what follows the last line end raises no error, which is all there is of a machine-code file.
            (None, _) if !is_ended => {
                vm.dialect.notify("the file ends in bytes that are no program line; machine code needs LOADM")
            }
            (None, _) => return Err(DIRECT_IN_FILE),
        }
    }
    Ok(())
}

pub fn loadm(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    let has_offset = c.accept(b',') && !c.sees(b',');
    c.push_if(has_offset, ArgType::Address)?;
    let calls = c.accept_option("R");
    c.finish(move |vm| {
        let (offset, descriptor) = (vm.pop_optional().unwrap_or(0) as u16, pop_descriptor(vm)?);
        require_code_device(&vm.dialect, descriptor.device, Mode::Input)?;
        // Recorded: only LOADM says this of the cartridge.
        if descriptor.device == Device::Cartridge {
            tape::report_searching(vm);
        }
        open_file(vm, TRANSFER, &descriptor, Mode::Input)?;
        let WholeFile { bytes, header } = read_transfer(vm)?;
        let records = match header {
            Some((kind, _)) => (kind == FileKind::MachineCode).then_some(&bytes[..]),
            None => bytes.strip_prefix(&[records::DISK_MARK]),
        };
        vm.dialect.exec_address = Some(store_records(&mut vm.dialect, records.ok_or(BAD_DATA)?, offset)?);
        if calls { code::exec_last(vm) } else { Ok(()) }
    })
}

/// Stores machine code below `MEMSET`, and gives its entry.
fn store_records(hx20: &mut Hx20, mut file: &[u8], offset: u16) -> Result<u16, Error> {
    let room = memory::USER_START..memory::memset_address(&hx20.board.ram);
    loop {
        let record = records::next_record(&mut file).map_err(|_| BAD_DATA)?;
        let start = record.address.wrapping_add(offset);
        if record.bytes.is_empty() {
            return Ok(start);
        }
        for (address, &byte) in (usize::from(start)..).zip(record.bytes) {
            if !room.contains(&address) {
                return Err(BAD_DATA);
            }
            hx20.board.poke(address as u16, byte);
        }
    }
}
