//! `DATA`, `READ` and `RESTORE`.

use std::rc::Rc;

use super::items::{VariableList, check_variable, item_list_then, push_item_place, separates, store_queued};
use crate::engine::{
    Compiled, Compiler, DataCursor, Dialect, Error, Keyword, Name, Position, RunResult, Token, Vm, Work,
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

/// A `READ` that checks all its items before it stores any. They are used up only if all of it succeeds.
pub fn read<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    item_list_then(c, queue_items, Vm::end_reading)
}

/// A `READ` that stores each item as it comes to it, and only then looks at what follows the item.
pub fn read_in_turn<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let mut first = true;
    c.list(|c| {
        let target = c.target()?;
        let name = target.name.clone();
        push_item_place(c, target);
        let (is_first, is_last) = (std::mem::take(&mut first), c.at_end());
        c.act(move |vm| {
            if is_first {
                vm.begin_reading();
            }
            queue_item(vm, &name)?;
            store_queued(vm, name.ty)?;
            let end = vm.reading().position;
            let follower = vm.line_text(end.line).and_then(|text| text.get(usize::from(end.offset)));
            if !matches!(follower, None | Some(b',' | b':')) {
                return Err(vm.blame(end, Error::Syntax).into());
            }
            if is_last {
                vm.end_reading();
            }
            Ok(())
        })
    })
}

/// Queues an item of `DATA` for each variable, and uses them up if all are good.
pub fn read_items<D: Dialect>(vm: &mut Vm<D>, list: Rc<VariableList>) -> RunResult {
    queue_items(vm, list)?;
    vm.end_reading();
    Ok(())
}

/// Begins a `READ`, and queues an item for each variable.
fn queue_items<D: Dialect>(vm: &mut Vm<D>, list: Rc<VariableList>) -> RunResult {
    vm.begin_reading();
    for name in &list.names {
        check_variable(vm, name)?;
        queue_item(vm, name)?;
    }
    match list.mistake {
        Some(error) => Err(error.into()),
        None => Ok(()),
    }
}

/// Queues the next item of the running `READ`.
fn queue_item<D: Dialect>(vm: &mut Vm<D>, name: &Name) -> RunResult {
    let cursor = *vm.reading();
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
    *vm.reading() = DataCursor { position: Position::within(start.line, offset + length), after_item: true };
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
