//! Random files on disk.

use std::ops::Range;

use super::disk::{DiskFile, RECORD};
use super::{Contents, Mode, pop_number, push_number};
use crate::engine::{Address, ArgType, Compiled, Compiler, Error, Expr, Parse, Ty, Vm};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_FILE_MODE, BAD_RECORD, NOT_OPEN};
use crate::statements::fields;

fn disk_file(hx20: &Hx20, number: u8) -> Result<(&DiskFile, Mode), Error> {
    let file = hx20.files.open[usize::from(number)].as_ref().ok_or(NOT_OPEN)?;
    if let Contents::Disk(disk) = &file.contents { Ok((disk, file.mode)) } else { Err(Error::IllegalCall) }
}

/// A random file, and where its record lies in RAM.
fn random_file(hx20: &Hx20, number: u8) -> Result<(&DiskFile, Range<Address>), Error> {
    let (file, mode) = disk_file(hx20, number)?;
    let start = file.record_address(hx20);
    if mode == Mode::Random { Ok((file, start..start + RECORD)) } else { Err(BAD_FILE_MODE) }
}

pub fn field(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_number(c)?;
    fields::field(c, |vm| pop_number(vm).and_then(|number| Ok(random_file(&vm.dialect, number)?.1)))
}

/// `GET` or `PUT`. `transfer` has the file's bytes, where the record lies in them, and the buffer.
fn transfer(
    c: &mut Compiler<Hx20>,
    transfer: fn(&mut super::disk::Stored, Range<usize>, &mut [u8]),
) -> Compiled<Hx20> {
    push_number(c)?;
    c.push_after_comma(ArgType::COUNT)?;
    c.act(move |vm: &mut Vm<Hx20>| {
        let (given, number) = (vm.pop_optional(), pop_number(vm)?);
        let (file, buffer) = random_file(&vm.dialect, number)?;
        let record = given.map_or(file.position + 1, |record| record as usize);
        if !(1..=i16::MAX as usize).contains(&record) {
            return Err(BAD_RECORD.into());
        }
        let stored = file.stored.clone();
        transfer(
            &mut stored.borrow_mut(),
            (record - 1) * RECORD..record * RECORD,
            &mut vm.dialect.board.ram[buffer],
        );
        if let Contents::Disk(file) = &mut vm.dialect.files.get(number)?.contents {
            file.position = record;
        }
        Ok(())
    })
}

pub fn get(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    transfer(c, |stored, record, buffer| {
        buffer.copy_from_slice(stored.bytes.get(record).unwrap_or(&[0; RECORD]))
    })
}

pub fn put(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    transfer(c, |stored, record, buffer| {
        stored.bytes.resize(stored.bytes.len().max(record.end), 0);
        stored.bytes[record].copy_from_slice(buffer);
        stored.changed = true;
    })
}

pub fn loc(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::BYTE], |vm| {
        let number = pop_number(vm)?;
        let records = match disk_file(&vm.dialect, number)? {
            (file, Mode::Input) => (file.position / RECORD + 1).min(file.records()),
            (file, Mode::Output) => file.records(),
            (file, Mode::Random) => file.position,
        };
        vm.return_integer((records as i16).into())
    })
}
