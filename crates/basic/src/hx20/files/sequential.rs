//! Reading and writing files in sequence, and the functions that say how far a file is.

use std::rc::Rc;

use super::descriptor::Device;
use super::disk::DiskFile;
use super::driver::Routine;
use super::{Contents, Mode, carriage, read_until};
use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Error, Expr, Item, Parse, RunResult, Ty, Type, Vm,
};
use crate::files::items::{LONGEST_ITEM, Unread, next_item};
use crate::files::statements::{file_function, pop_input_file, pop_number, push_number};
use crate::files::{END_OF_TEXT, RECORD};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{self, BAD_DATA, BAD_FILE_MODE, PAST_END};
use crate::statements::input::{ask_for_items, ask_for_line, store_line};
use crate::statements::items::{VariableList, item_list, separates};

/// The file number of a `PRINT#`, and the comma before its items.
pub fn choose_output(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_number(c)?;
    c.act(|vm| {
        let number = pop_number(vm)?;
        vm.dialect.files.in_mode(number, Mode::Output)?;
        vm.set_channel(Channel::File(number));
        Ok(())
    })?;
    if !c.at_end() {
        c.expect(b',')?;
        if c.at_end() {
            return c.fail(Error::MissingOperand);
        }
    }
    Ok(())
}

pub fn input(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_number(c)?;
    c.expect(b',')?;
    item_list(c, |vm, wanted| match pop_input_file(vm)? {
        None => ask_for_items(vm, Rc::default(), wanted),
        Some(number) => queue_items(vm, number, wanted),
    })
}

/// Reads an item from a file for each of the variables.
fn queue_items(vm: &mut Vm<Hx20>, number: u8, wanted: Rc<VariableList>) -> RunResult {
    let mut rest: Option<Vec<u8>> = None;
    vm.perform(move |vm| {
        while let Some(name) = wanted.names.get(vm.item_count()) {
            let text = match (rest.take(), &mut vm.dialect.files.open.get(number)?.contents) {
                (Some(text), _) => text,
                (None, Contents::Disk(file)) => disk_item(file, name.ty)?,
                (None, _) => read_line(vm, number)?,
            };
            if name.ty == Type::Text && carriage(&vm.dialect, number).tape_rules {
                vm.push_item(Item::Text(text));
                continue;
            }
            let length = vm
                .queue_field(&text, None, name)
                .map_err(|error| if error == Error::Syntax { BAD_DATA } else { error })?;
            rest = separates::<Hx20>(text.get(length)).then(|| text[length + 1..].to_vec());
        }
        match wanted.mistake {
            Some(error) => Err(error.into()),
            None => Ok(()),
        }
    })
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
    push_number(c)?;
    c.expect(b',')?;
    c.act(|vm| match pop_input_file(vm)? {
        None => ask_for_line(vm, Rc::default()),
        Some(number) => {
            vm.perform(move |vm| read_line(vm, number).map(|line| vm.push_item(Item::Text(line))))
        }
    })?;
    store_line(c)
}

pub fn eof(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    file_function(c, |vm, number| {
        let file = vm.dialect.files.in_mode(number, Mode::Input)?;
        let ended = match (file.device, &file.contents) {
            (_, Contents::Disk(file)) => file.peek().is_none(),
            (_, Contents::Tape(file, at)) => *at >= file.contents.len() && !file.damaged,
            (Device::Driver(driver), _) => driver.call(vm, Routine::Eof, 0)?.b != 0,
            (Device::Serial, _) => vm.dialect.board.serial_waiting().map_err(errors::of_device)? == 0,
            _ => false,
        };
        Ok(-i16::from(ended))
    })
}

pub fn lof(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    file_function(c, |vm, number| {
        let file = vm.dialect.files.open.get(number)?;
        let length = match (file.device, &file.contents) {
            (_, Contents::Disk(file)) => file.records(),
            _ if file.mode != Mode::Input => return Err(BAD_FILE_MODE.into()),
            (Device::Cartridge, Contents::Tape(file, at)) => file.contents.len() - at,
            (Device::Driver(driver), _) => driver.call(vm, Routine::Lof, 0)?.d().into(),
            (Device::Serial, _) => vm.dialect.board.serial_waiting().map_err(errors::of_device)?.into(),
            _ => 0,
        };
        Ok(length as i16)
    })
}

pub fn loc(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    file_function(c, |vm, number| {
        let file = vm.dialect.files.open.get(number)?;
        let Contents::Disk(disk) = &file.contents else { return Err(Error::IllegalCall.into()) };
        let records = match &disk.random {
            Some(random) => random.record,
            None if file.mode == Mode::Input => (disk.position / RECORD + 1).min(disk.records()),
            None => disk.records(),
        };
        Ok(records as i16)
    })
}

pub fn pos(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::BYTE], |vm| {
        let channel = if vm.pop_integer_if(0) { Channel::Console } else { Channel::File(pop_number(vm)?) };
        vm.return_integer(crate::hx20::console::carriage(&vm.dialect, channel).column as i32)
    })
}
