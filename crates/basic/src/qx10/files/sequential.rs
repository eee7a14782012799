//! Reading and writing files in sequence.

use std::collections::VecDeque;
use std::rc::Rc;

use numbers::basic80::Number;
use numbers::{Arithmetic, Kind};

use super::File;
use crate::engine::{Channel, Compiled, Compiler, Error, Expr, Item, Parse, RunResult, Type, Vm};
use crate::files::END_OF_TEXT;
use crate::files::items::{LONGEST_ITEM, Unread, next_item};
use crate::files::statements::{file_function, pop_number, push_number};
use crate::qx10::console::NEWLINE;
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::{BAD_FILE_MODE, PAST_END};
use crate::qx10::timing;
use crate::statements::input::{ask_for_items, ask_for_line};
use crate::statements::items::{VariableList, one_by_one};

impl Unread for VecDeque<u8> {
    fn peek(&self) -> Option<u8> {
        self.front().copied()
    }

    fn read(&mut self) -> Option<u8> {
        self.pop_front()
    }
}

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
    push_number(c)?;
    c.act(|vm| Ok(choose(vm, is_writable)?))?;
    c.expect(b',')
}

/// The file number of an `INPUT#` or `LINE INPUT#`, and the comma after it.
pub fn choose_input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_number(c)?;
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

/// Lets `take` read from a file; it gives nothing if the file has too little. The serial line is first waited for
/// until what has come is `enough`.
pub(super) fn read<T>(
    qx10: &mut Qx10,
    number: u8,
    enough: impl Fn(&VecDeque<u8>) -> bool,
    take: impl FnOnce(&mut VecDeque<u8>) -> Option<T>,
) -> RunResult<T> {
    let board = &mut qx10.board;
    match qx10.files.get(number)? {
        File::Input { unread, .. } => {
            let (before, taken) = (unread.len(), take(unread));
            board.io.cycles += (before - unread.len()) as u64 * timing::DEVICE_BYTE;
            Ok(taken.ok_or(PAST_END)?)
        }
        File::Random(file) => {
            let mut unread: VecDeque<u8> = board.ram[file.unused()].iter().copied().collect();
            let (before, taken) = (unread.len(), take(&mut unread));
            file.used += before - unread.len();
            Ok(taken.ok_or(Error::FieldOverflow)?)
        }
        File::SerialInput(input) => {
            input.fill(board, enough)?;
            Ok(take(&mut input.unread).ok_or(PAST_END)?)
        }
        _ => Err(BAD_FILE_MODE.into()),
    }
}

/// As [`read`], for text, which the serial line gives a line at a time.
fn read_text<T>(
    qx10: &mut Qx10,
    number: u8,
    take: impl FnOnce(&mut VecDeque<u8>) -> Option<T>,
) -> RunResult<T> {
    let has_line = |unread: &VecDeque<u8>| {
        unread.len() > LONGEST_ITEM || unread.iter().any(|&byte| byte == b'\r' || byte == END_OF_TEXT)
    };
    let File::SerialInput(input) = qx10.files.get(number)? else { return read(qx10, number, has_line, take) };
    input.fill(&mut qx10.board, has_line)?;
    input.unread.retain(|&byte| byte != END_OF_TEXT);
    let taken = take(&mut input.unread);
    input.after_line = input.unread.is_empty();
    Ok(taken.ok_or(PAST_END)?)
}

/// The next line without its end, and of at most `longest` bytes. A line feed with a CR after it continues a line.
pub fn next_line(unread: &mut VecDeque<u8>, longest: usize) -> Option<Vec<u8>> {
    unread.peek()?;
    let mut line = Vec::new();
    while line.len() < longest
        && let Some(byte) = unread.read()
    {
        match byte {
            b'\r' => {
                unread.accept(b'\n');
                break;
            }
            b'\n' => _ = unread.accept(b'\r'),
            _ => {}
        }
        line.push(byte);
    }
    Some(line)
}

/// Queues a line of the chosen file for `LINE INPUT#`.
pub fn queue_line(vm: &mut Vm<Qx10>) -> RunResult {
    let Some(number) = chosen_file(vm) else { return ask_for_line(vm, Rc::default()) };
    vm.perform(move |vm| {
        let line = read_text(&mut vm.dialect, number, |unread| next_line(unread, LONGEST_ITEM))?;
        vm.push_item(Item::Text(line));
        Ok(())
    })
}

pub fn input(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    choose_input(c)?;
    one_by_one(c, |vm, wanted| match chosen_file(vm) {
        Some(number) => vm.perform(move |vm| queue_items(vm, number, &wanted)),
        None => ask_for_items(vm, Rc::default(), wanted),
    })
}

/// Recorded: what is no number reads as `VAL` would read it.
fn queue_items(vm: &mut Vm<Qx10>, number: u8, wanted: &VariableList) -> RunResult {
    while let Some(name) = wanted.names.get(vm.item_count()) {
        let (text, quoted) = read_text(&mut vm.dialect, number, |unread| next_item(unread, name.ty))?;
        let item = match name.ty {
            Type::Text if quoted => Item::Text(text),
            Type::Text => Item::Text(
                text[..text.iter().rposition(|&byte| byte != b' ').map_or(0, |at| at + 1)].to_vec(),
            ),
            Type::Number(kind) => {
                let parsed = Number::parse(&text, if kind == Kind::Double { kind } else { Kind::Integer });
                Item::Number(vm.recover(parsed.value, kind.max(Kind::Single))?)
            }
        };
        vm.push_item(item);
    }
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
