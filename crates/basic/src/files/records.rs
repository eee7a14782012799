//! Random files: `FIELD`, `GET` and `PUT`.

use std::ops::Range;

use super::cached::SharedFile;
use super::statements::{check_number, pop_number, push_number};
use super::{FileSystem, RECORD};
use crate::engine::{Address, ArgType, Compiled, Compiler, Error, Vm};
use crate::statements::fields;

/// Records are numbered from 1 to this.
pub const LAST_RECORD: usize = i16::MAX as usize;

/// A disk file that is read and written by records.
pub struct RandomFile<D: FileSystem> {
    pub cached: SharedFile<D>,
    /// Where its record is in RAM.
    pub buffer: Range<Address>,
    /// The last record read or written, or 0.
    pub record: usize,
    /// How much of the buffer `PRINT#` and `INPUT#` have used.
    pub used: usize,
    /// BASIC-80's `EOF`, which is false only if the last thing done to the disk was to read a record that is there.
    pub past_end: bool,
    /// Which of CP/M's records was used last. A `GET` within it does not go to the disk.
    held: Option<usize>,
}

impl<D: FileSystem> RandomFile<D> {
    pub fn new(cached: SharedFile<D>, buffer: Range<Address>) -> Self {
        Self { cached, buffer, record: 0, used: 0, past_end: true, held: None }
    }

    /// The rest of the buffer.
    pub fn unused(&self) -> Range<Address> {
        self.buffer.start + self.used..self.buffer.end
    }

    /// Where the last record is in the file.
    pub fn span(&self) -> Range<usize> {
        self.record.saturating_sub(1) * self.buffer.len()..self.record * self.buffer.len()
    }

    /// Notes that the last record is being read or written, and says whether `held` had all of it.
    fn hold(&mut self) -> bool {
        let span = self.span();
        let (first, last) = (span.start / RECORD, (span.end - 1) / RECORD);
        self.held.replace(last) == Some(first) && first == last
    }
}

fn random_file<D: FileSystem>(vm: &mut Vm<D>, number: u8) -> Result<&mut RandomFile<D>, Error> {
    D::as_random(vm.dialect.files().get(number)?)
}

pub fn field<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    push_number(c)?;
    let buffer = |vm: &mut Vm<D>| {
        let number = pop_number(vm)?;
        Ok(random_file(vm, number)?.buffer.clone())
    };
    fields::field(c, buffer, D::FILES.checks_width_first)
}

/// `GET` or `PUT`. `transfer` is given the number of a file that has been set to its record.
fn compile_transfer<D: FileSystem>(
    c: &mut Compiler<D>,
    transfer: fn(&mut Vm<D>, u8) -> Result<(), Error>,
) -> Compiled<D> {
    push_number(c)?;
    check_number(c, |dialect, number| {
        D::as_random(dialect.files().get(number).map_err(|_| D::FILES.no_records)?).map(drop)
    })?;
    c.push_after_comma(ArgType::COUNT)?;
    if D::FILES.checks_end_first {
        c.expect_end()?;
    }
    c.act(move |vm| {
        let (given, number) = (vm.pop_optional(), pop_number(vm)?);
        let file = random_file(vm, number)?;
        let record = given.map_or(file.record + 1, |record| record as usize);
        if !(1..=LAST_RECORD).contains(&record) {
            return Err(D::FILES.bad_record.into());
        }
        (file.record, file.used) = (record, 0);
        vm.dialect.files().reset_column(number);
        Ok(transfer(vm, number)?)
    })
}

/// What the file does not have reads as zeros. It ends with the last of CP/M's records, not with the last of its own.
pub fn get<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    compile_transfer(c, |vm, number| {
        let file = random_file(vm, number)?;
        let (cached, span, buffer) = (file.cached.clone(), file.span(), file.buffer.clone());
        let cached = cached.borrow();
        if !file.hold() {
            file.past_end = span.end > cached.records() * RECORD;
        }
        let contents = cached.contents();
        let stored = &contents[span.start.min(contents.len())..span.end.min(contents.len())];
        let (filled, rest) = vm.dialect.ram_mut()[buffer].split_at_mut(stored.len());
        filled.copy_from_slice(stored);
        rest.fill(0);
        Ok(())
    })
}

pub fn put<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    compile_transfer(c, |vm, number| {
        let file = random_file(vm, number)?;
        let (cached, start, buffer) = (file.cached.clone(), file.span().start, file.buffer.clone());
        file.hold();
        file.past_end = true;
        cached.borrow_mut().write_at(start, &vm.dialect.ram()[buffer])
    })
}
