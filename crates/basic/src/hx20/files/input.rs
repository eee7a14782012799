//! `INPUT#` and `LINE INPUT#`.
//!
//! Unlike a typed reply, a file is read in one pass: each item is stored as soon as it has been read.

use std::rc::Rc;

use numbers::hx20::Number;
use numbers::{Arithmetic, Kind};

use super::descriptor::Device;
use super::disk::DiskFile;
use super::{Contents, carriage, read_until};
use crate::engine::{Channel, Compiled, Compiler, Error, Field, Item, RunResult, Type, Vm, Work};
use crate::files::END_OF_TEXT;
use crate::files::items::{LONGEST_ITEM, Unread, next_item};
use crate::files::statements::{pop_input_file, push_bare_number};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DATA, PAST_END};
use crate::statements::input::{ask_for_items, ask_for_line, prompt, store_line};
use crate::statements::items::{VariableList, leading_item, push_item_place, separates, store_queued};

/// Compiles the file number and its comma, and makes the file the statement's channel. The keyboard is the console.
fn choose_input(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_bare_number(c)?;
    c.expect(b',')?;
    c.act(|vm| {
        let file = pop_input_file(vm)?;
        vm.set_channel(file.map_or(Channel::Console, Channel::File));
        vm.dialect.files.unused_input = None;
        if file.is_none() {
            vm.dialect.board.begin_prompt();
        }
        Ok(())
    })
}

/// Recorded: a prompt may follow the number. Only the keyboard shows it.
pub fn input(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    choose_input(c)?;
    let prompt = prompt(c, b"? ")?;
    let mut targets = Vec::new();
    let parsed = c.list(|c| c.target().map(|target| targets.push(target))).and_then(|()| c.expect_end());
    let names = targets.iter().map(|target| target.name.clone()).collect();
    let list = Rc::new(VariableList { names, mistake: parsed.as_ref().err().map(|failure| failure.error) });
    c.act(move |vm| match vm.channel() {
        Channel::File(number) => read_first_line(vm, number),
        _ => ask_for_items(vm, prompt.clone(), list.clone()),
    })?;
    for target in targets {
        let ty = push_item_place(c, target);
        c.act(move |vm| match vm.channel() {
            Channel::File(number) => vm.perform(move |vm| queue_item(vm, number, ty)),
            _ => Ok(()),
        })?;
        c.act(move |vm| {
            store_queued(vm, ty)?;
            Ok(pass_separator(&mut vm.dialect)?)
        })?;
    }
    parsed
}

/// Recorded: any device but a disk gives a line before the first variable is looked at.
fn read_first_line(vm: &mut Vm<Hx20>, number: u8) -> RunResult {
    if matches!(vm.dialect.files.open.get(number)?.device, Device::Disk(_)) {
        return Ok(());
    }
    vm.perform(move |vm| {
        vm.dialect.files.unused_input = Some(read_line(vm, number)?);
        Ok(())
    })
}

/// Queues the next item for a variable of type `ty`, and keeps what follows it.
fn queue_item(vm: &mut Vm<Hx20>, number: u8, ty: Type) -> RunResult {
    let files = &mut vm.dialect.files;
    let mut text = match (files.unused_input.take(), &mut files.open.get(number)?.contents) {
        (Some(text), _) => text,
        (None, Contents::Disk(file)) => disk_item(file, ty)?,
        (None, _) => read_line(vm, number)?,
    };
    if ty == Type::Text && carriage(&vm.dialect, number).tape_rules {
        vm.push_item(Item::Text(text));
        return Ok(());
    }
    // Recorded: the 4 of `4X` is stored before the X is found to be bad.
    let (field, length) = leading_item::<Number>(&text, ty, b",:", b" ");
    if ty != Type::Text && text[..length].trim_ascii().is_empty() {
        return Err(BAD_DATA.into());
    }
    let item = match (field, ty) {
        (Field::Number(number), Type::Number(kind)) => {
            vm.charge(Work::Constant(&text[..length], Kind::Integer));
            Item::Number(number.and_then(|number| number.convert(kind)).map_err(Error::from)?)
        }
        (Field::Text(range), _) => Item::Text(text[range].to_vec()),
        _ => return Err(Error::TypeMismatch.into()),
    };
    vm.push_item(item);
    vm.dialect.files.unused_input = Some(text.split_off(length));
    Ok(())
}

/// An item must end with its line or at a separator.
fn pass_separator(hx20: &mut Hx20) -> Result<(), Error> {
    hx20.files.unused_input = match hx20.files.unused_input.as_deref() {
        None | Some([]) => None,
        Some([first, rest @ ..]) if separates::<Hx20>(Some(first)) => Some(rest.to_vec()),
        Some(_) => return Err(BAD_DATA),
    };
    Ok(())
}

/// The next item of a disk file, as it would be typed in reply to `INPUT`.
fn disk_item(file: &mut DiskFile, ty: Type) -> Result<Vec<u8>, Error> {
    let (item, quoted) = next_item(file, ty).ok_or(PAST_END)?;
    Ok(if quoted { [b"\"", &item[..]].concat() } else { item })
}

/// Up to CR or 255 characters, without other control codes.
fn read_line(vm: &mut Vm<Hx20>, number: u8) -> RunResult<Vec<u8>> {
    let (mut line, ended) = read_until(vm, number, |line, byte| {
        if byte >= b' ' || byte == END_OF_TEXT {
            line.push(byte);
        }
        byte == b'\r' || byte == END_OF_TEXT || line.len() == LONGEST_ITEM
    })?;
    if ended || line.pop_if(|last| *last == END_OF_TEXT).is_some() {
        return Err(PAST_END.into());
    }
    if let Contents::Disk(file) = &mut vm.dialect.files.open.get(number)?.contents {
        file.accept(b'\n');
    }
    Ok(line)
}

pub fn line_input(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    choose_input(c)?;
    let prompt = prompt(c, b"")?;
    c.act(move |vm| match vm.channel() {
        Channel::File(number) => {
            vm.perform(move |vm| read_line(vm, number).map(|line| vm.push_item(Item::Text(line))))
        }
        _ => ask_for_line(vm, prompt.clone()),
    })?;
    store_line(c)
}
