//! The items of `DATA` and of replies, and the lists of variables that take them.
//!
//! A list is read in two passes. The first checks all items and queues them, so that a bad one changes nothing.
//! The second stores from left to right, so that `READ I,A(I)` works.

use std::rc::Rc;

use numbers::{Arithmetic, Kind};

use crate::engine::{
    Compiled, Compiler, Dialect, Error, Field, Item, Name, Parse, RunResult, Target, Type, Vm, Work,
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
    whole_item(text, leading_item(text, ty, separators, b" "), separators)
}

/// Refuses an item of `text` that something other than a separator follows. A number's own fault comes first.
pub fn whole_item<N>(
    text: &[u8],
    (field, end): (Field<N>, usize),
    separators: &[u8],
) -> Result<(Field<N>, usize), Error> {
    if matches!(field, Field::Number(Err(_))) || text.get(end).is_none_or(|byte| separators.contains(byte)) {
        Ok((field, end))
    } else {
        Err(Error::Syntax)
    }
}

/// As much of `text` as makes an item, and its length with the `blanks` round it.
pub fn leading_item<N: Arithmetic>(
    text: &[u8],
    ty: Type,
    separators: &[u8],
    blanks: &[u8],
) -> (Field<N>, usize) {
    let after_spaces = |at: usize| at + text[at..].iter().take_while(|byte| blanks.contains(byte)).count();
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
    (field, after_spaces(end))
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
    item_list_then(c, fill, |_| {})
}

/// The same, where `finish` is called once the last item has been stored.
pub fn item_list_then<D: Dialect>(
    c: &mut Compiler<D>,
    fill: impl Fn(&mut Vm<D>, Rc<VariableList>) -> RunResult + 'static,
    finish: fn(&mut Vm<D>),
) -> Compiled<D> {
    let (start, mut names) = (c.next_start(), Vec::new());
    let scanned = c.list(|c| skip_variable(c).map(|name| names.push(name))).and_then(|()| c.expect_end());
    let list = Rc::new(VariableList { names, mistake: scanned.as_ref().err().map(|failure| failure.error) });
    c.act(move |vm| fill(vm, list.clone()))?;
    scanned?;
    c.seek(start);
    c.list(|c| {
        let target = c.target()?;
        let (ty, is_last) = (push_item_place(c, target), c.at_end());
        c.act(move |vm| {
            store_queued(vm, ty)?;
            if is_last {
                finish(vm);
            }
            Ok(())
        })
    })
}

/// Reads a variable as the first pass does, which only pairs the brackets of its subscripts.
fn skip_variable<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Name> {
    let name = c.name()?;
    let mut depth = i32::from(c.accept(b'('));
    while depth > 0 {
        if c.at_end() {
            return c.fail(Error::Syntax);
        }
        let token = c.advance().token;
        depth += i32::from(token == b'('.into()) - i32::from(token == b')'.into());
    }
    Ok(name)
}

/// What the first pass does with a variable before it looks for its item.
pub fn check_variable<D: Dialect>(vm: &mut Vm<D>, name: &Name) -> Result<(), Error> {
    if D::RULES.checking_makes_variables {
        vm.ensure_variable(name)?;
    }
    Ok(())
}

/// Compiles a list of variables of which each is found, given its item and stored before the next is looked at.
/// `fill` finds the variable's address on top of the integer arguments, and must make no variable.
pub fn one_by_one<D: Dialect>(
    c: &mut Compiler<D>,
    fill: fn(&mut Vm<D>, Rc<VariableList>) -> RunResult,
) -> Compiled<D> {
    c.list(|c| {
        let target = c.target()?;
        let list = Rc::new(VariableList { names: vec![target.name.clone()], mistake: None });
        let ty = push_item_place(c, target);
        c.act(move |vm| fill(vm, list.clone()))?;
        store_in_place(c, ty)
    })
}

/// Compiles the storing of the first queued item.
pub fn store_item<D: Dialect>(c: &mut Compiler<D>, target: Target<D>) -> Compiled<D> {
    let ty = push_item_place(c, target);
    store_in_place(c, ty)
}

/// The same, into the variable whose place is the last argument.
pub fn store_in_place<D: Dialect>(c: &mut Compiler<D>, ty: Type) -> Compiled<D> {
    c.act(move |vm| store_queued(vm, ty))
}

/// Leaves the address of the variable that is to take an item as an argument, and gives its type.
pub fn push_item_place<D: Dialect>(c: &mut Compiler<D>, target: Target<D>) -> Type {
    let ty = target.name.ty;
    c.charge(Work::Item { into_array: !target.subscripts.is_empty() });
    c.push_place(target);
    ty
}

/// Moves the first queued item to the variable whose address is the argument.
pub fn store_queued<D: Dialect>(vm: &mut Vm<D>, ty: Type) -> RunResult {
    let place = vm.pop_integer() as usize;
    match (vm.take_item(), ty) {
        (Some(Item::Number(number)), Type::Number(kind)) => return Ok(vm.store_number(place, kind, number)?),
        (Some(Item::Literal(text)), Type::Text) => vm.push_text(text)?,
        (Some(Item::Text(bytes)), Type::Text) => vm.push_bytes(&bytes)?,
        _ => return Err(Error::TypeMismatch.into()),
    }
    Ok(D::store_text(vm, place)?)
}
