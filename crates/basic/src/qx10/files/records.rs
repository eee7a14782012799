//! Random files, and the functions that count records.

use std::ops::Range;

use super::{File, RECORD, Shared, pop_number, push_number};
use crate::engine::{Address, ArgType, Compiled, Compiler, Error, Expr, Parse, Ty, Vm};
use crate::functions::system;
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::{BAD_FILE_MODE, BAD_RECORD};
use crate::qx10::memory;
use crate::statements::fields;

/// The records that one entry of CP/M's directory counts.
const EXTENT: usize = 128;

pub struct RandomFile {
    pub contents: Shared,
    record_length: usize,
    /// The last record read or written, from 1.
    record: usize,
    /// How much of the buffer `PRINT#` and `INPUT#` have used.
    pub used: usize,
    /// Whether the last `GET` went beyond the end.
    pub past_end: bool,
}

impl RandomFile {
    pub fn new(contents: Shared, record_length: usize) -> Self {
        let past_end = contents.borrow().bytes.is_empty();
        Self { contents, record_length, record: 0, used: 0, past_end }
    }

    fn buffer(&self, number: u8) -> Range<Address> {
        memory::buffer(number)..memory::buffer(number) + self.record_length
    }

    /// The rest of the buffer of the file with this number.
    pub fn unused(&self, number: u8) -> Range<Address> {
        memory::buffer(number) + self.used..self.buffer(number).end
    }

    /// Where the last record lies in the file.
    fn place(&self) -> Range<usize> {
        self.record.saturating_sub(1) * self.record_length..self.record * self.record_length
    }
}

fn random_file(file: &mut File) -> Result<&mut RandomFile, Error> {
    if let File::Random(file) = file { Ok(file) } else { Err(BAD_FILE_MODE) }
}

pub fn field(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_number(c)?;
    fields::field(c, |vm| {
        let number = pop_number(vm)?;
        Ok(random_file(vm.dialect.files.get(number)?)?.buffer(number))
    })
}

/// `GET` or `PUT`. `transfer` has the file, set to its record, and the buffer.
fn transfer(
    c: &mut Compiler<Qx10>,
    transfer: fn(&mut RandomFile, &mut [u8]) -> Result<(), Error>,
) -> Compiled<Qx10> {
    push_number(c)?;
    c.push_after_comma(ArgType::COUNT)?;
    c.finish(move |vm: &mut Vm<Qx10>| {
        let (given, number) = (vm.pop_optional(), pop_number(vm)?);
        let Qx10 { files, board, .. } = &mut vm.dialect;
        let file = random_file(files.get(number)?)?;
        let record = given.map_or(file.record + 1, |record| record as usize);
        if !(1..=i16::MAX as usize).contains(&record) {
            return Err(BAD_RECORD.into());
        }
        (file.record, file.used, files.columns[usize::from(number)]) = (record, 0, 0);
        let file = random_file(files.get(number)?)?;
        Ok(transfer(file, &mut board.ram[file.buffer(number)])?)
    })
}

/// A file ends with the last of CP/M's records, not with the last of its own.
pub fn get(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    transfer(c, |file, buffer| {
        let contents = file.contents.borrow();
        buffer
            .iter_mut()
            .zip(file.place())
            .for_each(|(byte, at)| *byte = contents.bytes.get(at).copied().unwrap_or(0));
        file.past_end = file.place().end > contents.records() * RECORD;
        Ok(())
    })
}

pub fn put(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    transfer(c, |file, buffer| {
        let mut contents = file.contents.borrow_mut();
        contents.extend_to(file.place().end.next_multiple_of(RECORD))?;
        contents.bytes[file.place()].copy_from_slice(buffer);
        file.past_end = false;
        Ok(())
    })
}

/// `LOC` or `LOF`. `count` has the number that `LOC` gives, the byte that the file is at, and its records.
fn counting(c: &mut Compiler<Qx10>, count: fn(usize, usize, usize) -> usize) -> Parse<Qx10, Expr<Qx10>> {
    c.call(Ty::Integer, &[ArgType::BYTE], move |vm| {
        let number = pop_number(vm)?;
        let value = match vm.dialect.files.get(number)? {
            // The first record is read as the file is opened.
            File::Input { unread, length, .. } => {
                let read = *length - unread.len();
                count(read.div_ceil(RECORD).max(1), read, (*length + 1).div_ceil(RECORD))
            }
            // A record is written when the byte after it comes.
            File::Output(contents) => {
                let written = contents.borrow().records().saturating_sub(1);
                count(written, written * RECORD, written)
            }
            File::Random(file) => count(file.record, file.place().end, file.contents.borrow().records()),
            File::SerialInput(input) => input.waiting(&mut vm.dialect.board)?,
            _ => 0,
        };
        vm.return_integer((value as i16).into())
    })
}

pub fn loc(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    counting(c, |location, _, _| location)
}

/// Only the records of the extent that was last used count.
pub fn lof(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    counting(c, |_, at, records| {
        records.saturating_sub(at.saturating_sub(1) / RECORD / EXTENT * EXTENT).min(EXTENT)
    })
}

/// `VARPTR(#n)` is the address of a file's buffer.
pub fn varptr(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    let start = c.next_start();
    if !(c.accept(b'(') && c.accept(b'#')) {
        c.seek(start);
        return system::varptr(c);
    }
    let file = c.argument(ArgType::BYTE)?;
    c.expect(b')')?;
    Ok(Expr::call(Ty::Integer, vec![file], |vm| {
        let number = pop_number(vm)?;
        vm.return_integer(memory::buffer(number) as i32)
    }))
}
