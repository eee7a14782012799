//! Programs in files: `SAVE`, `LOAD`, `RUN` and `MERGE`.

use std::collections::VecDeque;

use media::tokenized::{self, Format};

use super::descriptor::Descriptor;
use super::disk;
use super::reader::Reader;
use super::serial;
use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Dialect, Error, Interrupt, Position, RunResult, Vm, Wait,
};
use crate::files::cached::{CachedFile, Framing};
use crate::files::statements::peek_bytes;
use crate::files::{END_OF_TEXT, LONGEST_PROGRAM, require_program_size};
use crate::qx10::console::NEWLINE;
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::{BAD_FILE_MODE, DIRECT_IN_FILE, DISK_FAILED, PAST_END};
use crate::qx10::{timing, tokens};
use crate::saved::mark_saved;
use crate::statements::flow::{end_command, go};
use crate::statements::host_text::in_own_codes;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Form {
    Tokenized,
    Protected,
    Text,
}

/// The program as a file, without the mark that ends it.
fn pack(vm: &Vm<Qx10>, form: Form) -> Vec<u8> {
    if form != Form::Text {
        return Format::Basic80.pack(vm.program_image(), form == Form::Protected);
    }
    let lines = (0..vm.lines().len()).filter_map(|index| vm.listed_line(index));
    lines.flat_map(|line| [&line, NEWLINE].concat()).collect()
}

/// The lines of a tokenized file, and whether it is protected.
pub fn unpack(file: &[u8]) -> Option<(Vec<u8>, bool)> {
    let image = Format::Basic80.unpack(file)?;
    Some((Vm::<Qx10>::lines_of_image(&image.bytes)?.to_vec(), image.protected))
}

pub fn save(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    let forms = [("A", Form::Text), ("P", Form::Protected)];
    let form = forms
        .into_iter()
        .find(|(letter, _)| c.accept_option(letter))
        .map_or(Form::Tokenized, |(_, form)| form);
    // Recorded: a mistake after a bare name shows once the file has been written.
    if form != Form::Tokenized || c.sees(b',') {
        c.expect_end()?;
    }
    c.act(move |vm| {
        let descriptor = Descriptor::of_program(&vm.pop_bytes())?;
        if form != Form::Protected || !matches!(descriptor, Descriptor::File(..)) {
            vm.dialect.require_unprotected()?;
        }
        write_program(vm, descriptor, form)
    })?;
    // A text is written by LIST, which ends a running program.
    if form == Form::Text { end_command(c) } else { Ok(()) }
}

/// What is not a disk always gets text.
fn write_program(vm: &mut Vm<Qx10>, descriptor: Descriptor, form: Form) -> RunResult {
    let channel = match descriptor {
        Descriptor::File(disk, name) => {
            let mut contents = CachedFile::changed(disk, name, pack(vm, form), Framing::Text);
            contents.write_back(&mut vm.dialect)?;
            vm.dialect.board.io.cycles += contents.bytes.len() as u64 * timing::DEVICE_BYTE;
            if disk.is_kept() {
                mark_saved(vm);
            }
            return Ok(());
        }
        Descriptor::Serial(settings) => {
            serial::open(&mut vm.dialect.board, settings)?;
            return send_all(vm, pack(vm, Form::Text).into_iter().chain([END_OF_TEXT]).collect());
        }
        Descriptor::Screen => Channel::Console,
        Descriptor::Printer => Channel::Printer,
        Descriptor::Keyboard => return Err(BAD_FILE_MODE.into()),
    };
    vm.queue(channel, &pack(vm, Form::Text));
    vm.flush()
}

/// Sends bytes on the serial line, waiting for it as need be.
fn send_all(vm: &mut Vm<Qx10>, mut unsent: VecDeque<u8>) -> RunResult {
    vm.perform(move |vm| {
        while let Some(&byte) = unsent.front() {
            if vm.dialect.board.io.out_of_time() {
                return Err(Wait::Budget.into());
            }
            serial::send(&mut vm.dialect.board, byte)?;
            unsent.pop_front();
        }
        Ok(())
    })
}

/// Compiles the descriptor of a program that is to be read. Recorded: a missing file shows before any later mistake.
pub fn push_program(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.act(|vm| match Descriptor::of_program(&peek_bytes(vm))? {
        Descriptor::File(disk, name) => Ok(disk::read_current(&mut vm.dialect, disk, name).map(drop)?),
        _ => Ok(()),
    })
}

/// Takes a descriptor as an argument, reads that program's file, and hands it to `take`, which `merges` it with
/// the program or else replaces that.
pub fn read_program(
    vm: &mut Vm<Qx10>,
    merges: bool,
    take: impl Fn(&mut Vm<Qx10>, &[u8]) -> RunResult + 'static,
) -> RunResult {
    let take = move |vm: &mut Vm<Qx10>, file: &[u8]| {
        let board = &mut vm.dialect.board;
        let file = in_own_codes(file, board.terminal.charset(), &mut board.io);
        take(vm, &file)
    };
    match Descriptor::of_program(&vm.pop_bytes())? {
        Descriptor::File(disk, name) => {
            let file = disk::read_current(&mut vm.dialect, disk, name)?;
            require_program_size(&file, &mut vm.dialect.board.io)?;
            vm.dialect.board.io.cycles += file.len() as u64 * timing::DEVICE_BYTE;
            let taken = take(vm, &file);
            if !merges && disk.is_kept() && !matches!(taken, Err(Interrupt::Error(_))) {
                mark_saved(vm);
            }
            return taken;
        }
        Descriptor::Serial(settings) => serial::open(&mut vm.dialect.board, settings)?,
        _ => return Err(BAD_FILE_MODE.into()),
    }
    let mut text = Vec::new();
    vm.perform(move |vm| {
        while text.len() < LONGEST_PROGRAM
            && let Some(byte) = serial::receive(&mut vm.dialect.board)?.filter(|&byte| byte != END_OF_TEXT)
        {
            text.push(byte);
        }
        if text.is_empty() { Err(PAST_END.into()) } else { take(vm, &text) }
    })
}

/// Makes encoded lines the program.
pub fn install(vm: &mut Vm<Qx10>, lines: &[u8], protected: bool) -> Result<(), Error> {
    vm.reset();
    vm.replace_program(lines)?;
    vm.dialect.protected = protected;
    let is_foreign = |index: &u32| vm.line_text(*index).is_some_and(tokens::has_unknown_token);
    if let Some(line) =
        (0..vm.lines().len() as u32).find(is_foreign).map(|index| vm.lines()[index as usize].number)
    {
        vm.dialect.board.io.notify(format!(
            "line {line} has a token that is not BASIC-80's. Those of MFBASIC's own keywords are not known: \
             on the QX-10, save the program with ,A"
        ));
    }
    Ok(())
}

pub fn is_text(file: &[u8]) -> bool {
    !tokenized::has_mark(file)
}

/// Replaces the program by that of a file. A damaged tokenized file changes nothing.
pub fn replace(vm: &mut Vm<Qx10>, file: &[u8]) -> Result<(), Error> {
    if is_text(file) {
        return install(vm, &[], false).and_then(|()| store_lines(vm, file));
    }
    let Some((lines, protected)) = unpack(file) else {
        vm.dialect.board.io.notify("the file is not a whole tokenized BASIC-80 program".to_owned());
        return Err(DISK_FAILED);
    };
    install(vm, &lines, protected)
}

/// Checks that a file can be merged with the program.
pub fn require_mergeable(vm: &Vm<Qx10>, file: &[u8]) -> Result<(), Error> {
    vm.dialect.require_unprotected()?;
    if is_text(file) { Ok(()) } else { Err(BAD_FILE_MODE) }
}

/// Stores the lines of a text as if they were typed, and so its errors name no line.
pub fn store_lines(vm: &mut Vm<Qx10>, file: &[u8]) -> Result<(), Error> {
    let mut unread = VecDeque::from(disk::text_of(file));
    while let Ok(mut line) = Reader::of_file(&mut unread).line(usize::MAX) {
        // A CR is left only after an LF, which alone continues the line.
        line.retain(|&byte| byte != b'\r');
        let stored = match tokens::split_line(&line) {
            (None, []) => Ok(()),
            (None, _) => Err(DIRECT_IN_FILE),
            (Some(number), text) => {
                Qx10::tokenize_typed(vm, text).and_then(|stored| vm.store_line(number, &stored))
            }
        };
        stored.map_err(|error| vm.blame_line(None, error))?;
    }
    Ok(())
}

/// `LOAD`, and `RUN` with a file.
pub fn load(c: &mut Compiler<Qx10>, always_runs: bool) -> Compiled<Qx10> {
    push_program(c)?;
    let keeps_files = c.accept_option("R");
    c.finish(move |vm| {
        read_program(vm, false, move |vm, file| {
            if !keeps_files {
                Qx10::close_files(vm)?;
            }
            replace(vm, file)?;
            if keeps_files || always_runs { go(vm, Position::start_of(0)) } else { Err(Interrupt::End) }
        })
    })
}

pub fn merge(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_program(c)?;
    c.finish(|vm| {
        read_program(vm, true, |vm, file| {
            require_mergeable(vm, file)?;
            vm.full_reset()?;
            store_lines(vm, file)?;
            Err(Interrupt::End)
        })
    })
}
