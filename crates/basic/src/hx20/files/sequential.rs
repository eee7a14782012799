//! `PRINT#`, and the functions that say how far a file is.

use super::descriptor::Device;
use super::driver::Routine;
use super::{Contents, Mode};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, Expr, Parse, Ty};
use crate::files::RECORD;
use crate::files::items::Unread;
use crate::files::statements::{file_function, pop_number};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{self, BAD_FILE_MODE};

/// The file number of a `PRINT#`, and the comma before its items.
pub fn choose_output(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::BYTE)?;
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
