//! `LOC`, `LOF` and `VARPTR` of a file.

use super::File;
use crate::engine::{ArgType, Compiler, Expr, Parse, Ty};
use crate::files::RECORD;
use crate::files::statements::{file_function, pop_number};
use crate::functions::system;
use crate::qx10::dialect::Qx10;
use crate::qx10::memory;

/// The records that one entry of CP/M's directory counts.
const EXTENT: usize = 128;

/// How far a disk file has been read or written.
struct Progress {
    /// What `LOC` gives.
    record: usize,
    /// The offset of the next byte.
    offset: usize,
    /// How many of CP/M's records the file has.
    records: usize,
}

/// `LOC` or `LOF`, which for a disk file is `count`.
fn count_records(c: &mut Compiler<Qx10>, count: fn(Progress) -> usize) -> Parse<Qx10, Expr<Qx10>> {
    file_function(c, move |vm, number| {
        let value = match vm.dialect.files.get(number)? {
            // The first record is read as the file is opened.
            File::Input { unread, length, .. } => {
                let offset = *length - unread.len();
                let records = (*length + 1).div_ceil(RECORD);
                count(Progress { record: offset.div_ceil(RECORD).max(1), offset, records })
            }
            // A record is written when the byte after it comes.
            File::Output(cached) => {
                let written = cached.borrow().records().saturating_sub(1);
                count(Progress { record: written, offset: written * RECORD, records: written })
            }
            File::Random(file) => {
                let records = file.cached.borrow().records();
                count(Progress { record: file.record, offset: file.span().end, records })
            }
            File::SerialInput(input) => input.waiting(&mut vm.dialect.board)?,
            _ => 0,
        };
        Ok(value as i16)
    })
}

pub fn loc(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    count_records(c, |progress| progress.record)
}

/// Only the records of the extent that was last used count.
pub fn lof(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    count_records(c, |Progress { offset, records, .. }| {
        records.saturating_sub(offset.saturating_sub(1) / RECORD / EXTENT * EXTENT).min(EXTENT)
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
