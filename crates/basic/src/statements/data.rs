//! `DATA`, `READ` and `RESTORE`.

use std::rc::Rc;

use super::items::{VariableList, item_list, separates};
use crate::engine::{
    Compiled, Compiler, DataCursor, Dialect, Error, Keyword, Position, RunResult, Token, Vm, Work,
    end_of_data,
};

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
        vm.set_data_cursor(DataCursor::before_line(line));
        Ok(())
    })
}

pub fn read<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    item_list(c, read_items)
}

/// Queues an item of `DATA` for each variable. The cursor moves only if all are good.
pub fn read_items<D: Dialect>(vm: &mut Vm<D>, list: Rc<VariableList>) -> RunResult {
    let mut cursor = vm.data_cursor();
    for name in &list.names {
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
    if let Some(error) = list.mistake {
        return Err(error.into());
    }
    vm.set_data_cursor(cursor);
    Ok(())
}

/// Where the next item starts. A `DATA` directly after `THEN` or `ELSE` is not found.
fn next_item<D: Dialect>(vm: &Vm<D>, DataCursor { position, after_item }: DataCursor) -> Option<Position> {
    let offset = usize::from(position.offset);
    if after_item && separates::<D>(vm.line_text(position.line)?.get(offset)) {
        return Some(Position::within(position.line, offset + 1));
    }
    let found = vm
        .walk(position)
        .find(|scanned| scanned.token == Token::Keyword(Keyword::Data) && scanned.previous.ends_statement());
    found.map(|scanned| scanned.end)
}
