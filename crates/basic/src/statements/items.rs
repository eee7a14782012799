//! The items of `DATA` and of replies, and the lists of variables that take them.
//!
//! A list is read in two passes. The first checks all items and queues them, so that a bad one changes nothing.
//! The second stores from left to right, so that `READ I,A(I)` works.

use std::rc::Rc;

use numbers::{Arithmetic, Kind};

use crate::engine::{
    Compiled, Compiler, Dialect, Error, Field, Item, Name, RunResult, Target, Type, Vm, Work,
};

/// The variables of a `READ` or `INPUT`.
pub struct VariableList {
    pub names: Vec<Name>,
    /// A mistake after the last good variable, which shows once their items have been checked.
    pub mistake: Option<Error>,
}

/// Reads an item as Microsoft's BASICs do; see [`Numbers::read_item`](crate::engine::Numbers::read_item).
pub fn microsoft_item<N: Arithmetic>(
    text: &[u8],
    ty: Type,
    separators: &[u8],
) -> Result<(Field<N>, usize), Error> {
    let after_spaces = |at: usize| at + text[at..].iter().take_while(|&&byte| byte == b' ').count();
    let until =
        |at: usize, stops: &[u8]| at + text[at..].iter().take_while(|byte| !stops.contains(byte)).count();
    let start = after_spaces(0);
    let (field, end) = match ty {
        Type::Text if text.get(start) == Some(&b'"') => {
            let end = until(start + 1, b"\"");
            (Field::Text(start + 1..end), text.len().min(end + 1))
        }
        Type::Text => {
            let end = until(start, separators);
            let spaces = text[start..end].iter().rev().take_while(|&&byte| byte == b' ').count();
            (Field::Text(start..end - spaces), end)
        }
        Type::Number(kind) => {
            let parsed = N::parse(&text[start..], if kind == Kind::Double { kind } else { Kind::Integer });
            (Field::Number(parsed.value), start + parsed.length)
        }
    };
    let end = after_spaces(end);
    if matches!(field, Field::Number(Err(_))) || text.get(end).is_none_or(|byte| separators.contains(byte)) {
        Ok((field, end))
    } else {
        Err(Error::Syntax)
    }
}

/// Whether another item follows the one that ended before `byte`.
pub fn separates<D: Dialect>(byte: Option<&u8>) -> bool {
    byte == Some(&b',') || D::RULES.colon_separates_items && byte == Some(&b':')
}

/// Compiles a list of variables. `fill` queues an item for each.
pub fn item_list<D: Dialect>(
    c: &mut Compiler<D>,
    fill: impl Fn(&mut Vm<D>, Rc<VariableList>) -> RunResult + 'static,
) -> Compiled<D> {
    let mut targets = Vec::new();
    let parsed = c.list(|c| c.target().map(|target| targets.push(target))).and_then(|()| c.expect_end());
    let names = targets.iter().map(|target| target.name.clone()).collect();
    let list = Rc::new(VariableList { names, mistake: parsed.as_ref().err().map(|failure| failure.error) });
    c.act(move |vm| fill(vm, list.clone()))?;
    parsed?;
    targets.into_iter().try_for_each(|target| store_item(c, target))
}

/// Compiles a list of variables of which each is stored before the next one's item is looked at.
pub fn one_by_one<D: Dialect>(
    c: &mut Compiler<D>,
    fill: fn(&mut Vm<D>, Rc<VariableList>) -> RunResult,
) -> Compiled<D> {
    c.list(|c| {
        let target = c.target()?;
        let list = Rc::new(VariableList { names: vec![target.name.clone()], mistake: None });
        c.act(move |vm| fill(vm, list.clone()))?;
        store_item(c, target)
    })
}

/// Compiles the storing of the first queued item.
pub fn store_item<D: Dialect>(c: &mut Compiler<D>, target: Target<D>) -> Compiled<D> {
    let ty = target.name.ty;
    c.charge(Work::Item { into_array: !target.subscripts.is_empty() });
    c.push_place(target);
    c.act(move |vm| {
        let place = vm.pop_integer() as usize;
        match (vm.take_item(), ty) {
            (Some(Item::Number(number)), Type::Number(kind)) => {
                return Ok(vm.store_number(place, kind, number)?);
            }
            (Some(Item::Literal(text)), Type::Text) => vm.push_text(text)?,
            (Some(Item::Text(bytes)), Type::Text) => vm.push_bytes(&bytes)?,
            _ => return Err(Error::TypeMismatch.into()),
        }
        Ok(D::store_text(vm, place)?)
    })
}
