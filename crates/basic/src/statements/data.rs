//! `DATA`, `READ` and `RESTORE`.

use std::rc::Rc;

use super::items::{Wanted, item_list, separates};
use crate::engine::{Compiled, Compiler, Dialect, Error, Position, Step, Token, Vm, Work, end_of_data};

/// How far `READ` has got.
#[derive(Debug, Clone, Copy)]
pub struct DataCursor {
    position: Position,
    /// Whether an item ended there, rather than a search being due from there.
    after_item: bool,
}

impl DataCursor {
    fn before_line(line: u32) -> Self {
        Self { position: Position::start_of(line), after_item: false }
    }
}

impl Default for DataCursor {
    fn default() -> Self {
        Self::before_line(0)
    }
}

pub fn data<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let start = c.position().offset.into();
    let end = end_of_data(c.text(), start);
    c.charge(Work::Skip(end - start));
    c.seek(end);
    Ok(())
}

pub fn restore<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let line = if c.at_end() { 0 } else { c.line_reference()? };
    c.act(move |vm| {
        vm.data = DataCursor::before_line(line);
        Ok(())
    })
}

pub fn read<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    item_list(c, read_items)
}

/// Queues an item of `DATA` for each variable. The cursor moves only if all are good.
pub fn read_items<D: Dialect>(vm: &mut Vm<D>, wanted: Rc<Wanted>) -> Step {
    let mut cursor = vm.data;
    for name in &wanted.names {
        let start = next_item(vm, cursor).ok_or(Error::OutOfData)?;
        if start.line != cursor.position.line {
            vm.charge(Work::Skip(vm.distance(cursor.position, start)));
        }
        let offset = usize::from(start.offset);
        let text = vm.line_text(start.line).unwrap_or_default()[offset..].to_vec();
        let address = vm.text_address(start.line).map(|line| line + offset);
        let length = vm.queue_field(&text, address, name).map_err(|error| match error {
            Error::Syntax => vm.blame(start, error),
            _ => error,
        })?;
        cursor = DataCursor { position: Position::within(start.line, offset + length), after_item: true };
    }
    wanted.mistake.map_or(Ok(()), Err)?;
    vm.data = cursor;
    Ok(())
}

/// Where the next item starts. A `DATA` directly after `THEN` or `ELSE` is not found.
fn next_item<D: Dialect>(vm: &Vm<D>, DataCursor { position, after_item }: DataCursor) -> Option<Position> {
    let offset = usize::from(position.offset);
    if after_item && separates::<D>(vm.line_text(position.line)?.get(offset)) {
        return Some(Position::within(position.line, offset + 1));
    }
    let found =
        vm.walk(position).find(|seen| seen.token == Token::Word("DATA") && seen.previous.ends_statement());
    found.map(|seen| seen.end)
}
