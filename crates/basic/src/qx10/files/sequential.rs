//! Reading and writing files in sequence.

use std::collections::VecDeque;
use std::rc::Rc;

use numbers::basic80::Number;
use numbers::{Arithmetic, Kind};

use super::File;
use super::reader::Reader;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, Expr, Item, Parse, RunResult, Type, Vm};
use crate::files::END_OF_TEXT;
use crate::files::items::LONGEST_ITEM;
use crate::files::statements::{file_function, pop_number};
use crate::qx10::console::NEWLINE;
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::BAD_FILE_MODE;
use crate::qx10::timing;
use crate::statements::input::{ask_for_items, ask_for_line};
use crate::statements::items::one_by_one;

/// Takes a file's number as an argument, and makes it the statement's channel.
/// Recorded: a closed file is of the wrong mode here.
fn choose(vm: &mut Vm<Qx10>, fits: fn(&File) -> bool) -> Result<(), Error> {
    let number = pop_number(vm)?;
    vm.set_channel(Channel::File(number));
    if vm.dialect.files.find(number).is_some_and(fits) { Ok(()) } else { Err(BAD_FILE_MODE) }
}

fn is_readable(file: &File) -> bool {
    matches!(file, File::Input { .. } | File::Random(_) | File::Keyboard | File::SerialInput(_))
}

fn is_writable(file: &File) -> bool {
    matches!(file, File::Random(_)) || !is_readable(file)
}

/// The file number of a `PRINT#` or `WRITE#`, and the comma before its items.
pub fn choose_output(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::BYTE)?;
    c.act(|vm| Ok(choose(vm, is_writable)?))?;
    c.expect(b',')
}

/// The file number of an `INPUT#` or `LINE INPUT#`, and the comma after it.
pub fn choose_input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::BYTE)?;
    c.act(|vm| Ok(choose(vm, is_readable)?))?;
    c.expect(b',')
}

/// The spaces with which `WRITE#` makes its line end where a random file's record does.
pub fn padding(qx10: &Qx10, channel: Channel) -> Vec<u8> {
    let Channel::File(number) = channel else { return Vec::new() };
    match qx10.files.find(number) {
        Some(File::Random(file)) => vec![b' '; file.unused().len().saturating_sub(NEWLINE.len())],
        _ => Vec::new(),
    }
}

/// The file that the statement has chosen, unless that is the keyboard.
fn chosen_file(vm: &mut Vm<Qx10>) -> Option<u8> {
    let Channel::File(number) = vm.channel() else { return None };
    vm.dialect.console.reply_keeps_line = false;
    if matches!(vm.dialect.files.find(number), Some(File::Keyboard)) { None } else { Some(number) }
}

/// Lets `take` read from a file. The serial line is first waited for until what has come is `enough`.
pub(super) fn read<T>(
    qx10: &mut Qx10,
    number: u8,
    enough: impl Fn(&VecDeque<u8>) -> bool,
    take: impl FnOnce(&mut Reader) -> Result<T, Error>,
) -> RunResult<T> {
    let board = &mut qx10.board;
    match qx10.files.get(number)? {
        File::Input { unread, .. } => {
            let (before, taken) = (unread.len(), take(&mut Reader::of_file(unread)));
            board.io.cycles += (before - unread.len()) as u64 * timing::DEVICE_BYTE;
            Ok(taken?)
        }
        File::Random(file) => {
            let mut unread: VecDeque<u8> = board.ram[file.unused()].iter().copied().collect();
            let (before, taken) = (unread.len(), take(&mut Reader::of_record(&mut unread)));
            file.used += before - unread.len();
            Ok(taken?)
        }
        File::SerialInput(input) => {
            input.fill(board, enough)?;
            Ok(take(&mut Reader::of_file(&mut input.unread))?)
        }
        _ => Err(BAD_FILE_MODE.into()),
    }
}

/// As [`read`], for text, which the serial line gives a line at a time.
fn read_text(
    qx10: &mut Qx10,
    number: u8,
    take: impl FnOnce(&mut Reader) -> Result<Vec<u8>, Error>,
) -> RunResult<Vec<u8>> {
    let has_line = |unread: &VecDeque<u8>| {
        unread.len() > LONGEST_ITEM || unread.iter().any(|&byte| byte == b'\r' || byte == END_OF_TEXT)
    };
    let File::SerialInput(input) = qx10.files.get(number)? else { return read(qx10, number, has_line, take) };
    input.fill(&mut qx10.board, has_line)?;
    let taken = take(&mut Reader::of_file(&mut input.unread));
    input.after_line = input.unread.is_empty();
    Ok(taken?)
}

/// Queues a line of the chosen file for `LINE INPUT#`.
pub fn queue_line(vm: &mut Vm<Qx10>) -> RunResult {
    let Some(number) = chosen_file(vm) else { return ask_for_line(vm, Rc::default()) };
    vm.perform(move |vm| {
        let line = read_text(&mut vm.dialect, number, |reader| reader.line(LONGEST_ITEM))?;
        vm.push_item(Item::Text(line));
        Ok(())
    })
}

pub fn input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    choose_input(c)?;
    one_by_one(c, |vm, wanted| match chosen_file(vm) {
        Some(number) => vm.perform(move |vm| queue_item(vm, number, wanted.names[0].ty)),
        None => ask_for_items(vm, Rc::default(), wanted),
    })
}

/// Recorded: what is no number reads as `VAL` would read it.
fn queue_item(vm: &mut Vm<Qx10>, number: u8, ty: Type) -> RunResult {
    let text = read_text(&mut vm.dialect, number, |reader| reader.item(ty))?;
    let item = match ty {
        Type::Text => Item::Text(text),
        Type::Number(kind) => {
            let parsed = Number::parse(&text, if kind == Kind::Double { kind } else { Kind::Integer });
            Item::Number(vm.recover(parsed.value, kind.max(Kind::Single))?)
        }
    };
    vm.push_item(item);
    Ok(())
}

/// On the serial line it is true while nothing waits to be read.
pub fn eof(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    file_function(c, |vm, number| {
        let ended = match vm.dialect.files.get(number)? {
            File::Input { unread, .. } => unread.is_empty(),
            File::Random(file) => file.past_end,
            File::Keyboard => false,
            File::SerialInput(input) => input.waiting(&mut vm.dialect.board)? == 0,
            _ => return Err(BAD_FILE_MODE.into()),
        };
        Ok(-i16::from(ended))
    })
}
