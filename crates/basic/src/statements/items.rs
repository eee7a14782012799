//! The items of `DATA` and of replies, and the lists of variables that take them.
//!
//! A list is served in two passes. The first checks all items and queues them, so that a bad one changes nothing.
//! The second stores from left to right, so that `READ I,A(I)` works.

use std::ops::Range;
use std::rc::Rc;

use numbers::{Arithmetic, Fault, Kind};

use crate::engine::{Compiled, Compiler, Dialect, Error, Name, Step, Target, Text, Type, Vm, Work};

/// Where items come from.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Source {
    Data,
    Reply,
}

/// An item as it stands in its text.
#[derive(Debug, Clone, PartialEq)]
pub enum Field<N> {
    /// Or why the text gives none, which the dialect may recover from.
    Number(Result<N, Fault>),
    Text(Range<usize>),
}

/// A value that waits to be stored.
#[derive(Debug, Clone, PartialEq)]
pub enum Item<N> {
    Number(N),
    /// Part of the program's text.
    Literal(Text),
    Text(Vec<u8>),
}

/// What a list of variables wants.
pub struct Wanted {
    pub names: Vec<Name>,
    /// A mistake after the last good variable, which shows once their items have been checked.
    pub mistake: Option<Error>,
}

/// Reads an item as Microsoft's BASICs do; see [`Dialect::read_item`].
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

impl<D: Dialect> Vm<D> {
    /// Checks the item that `text` begins with, queues it for the variable `name`, and gives its length.
    /// `address` is where the text lies in the program, if it does.
    pub fn queue_field(&mut self, text: &[u8], address: Option<usize>, name: &Name) -> Result<usize, Error> {
        if D::RULES.checking_makes_variables {
            self.ensure_variable(name)?;
        }
        let source = if address.is_some() { Source::Data } else { Source::Reply };
        let (field, length) = D::read_item(text, name.ty, source)?;
        let item = match (field, name.ty, address) {
            (Field::Number(number), Type::Number(kind), _) => {
                (0..2).for_each(|_pass| self.charge(Work::Constant(&text[..length], Kind::Integer)));
                Item::Number(
                    self.recover(number.and_then(|number| number.convert(kind)), kind.max(Kind::Single))?,
                )
            }
            (Field::Text(range), Type::Text, Some(address)) => {
                let length = u8::try_from(range.len()).map_err(|_| Error::StringTooLong)?;
                Item::Literal(Text { address: (address + range.start) as u32, length, temporary: true })
            }
            (Field::Text(range), Type::Text, None) => Item::Text(text[range].to_vec()),
            _ => return Err(Error::TypeMismatch),
        };
        self.items.push_back(item);
        Ok(length)
    }
}

/// Compiles a list of variables. `fill` queues an item for each.
pub fn item_list<D: Dialect>(
    c: &mut Compiler<D>,
    fill: impl Fn(&mut Vm<D>, Rc<Wanted>) -> Step + 'static,
) -> Compiled<D> {
    let mut targets = Vec::new();
    let parsed = c.list(|c| c.target().map(|target| targets.push(target))).and_then(|()| c.expect_end());
    let names = targets.iter().map(|target| target.name.clone()).collect();
    let wanted = Rc::new(Wanted { names, mistake: parsed.as_ref().err().map(|failure| failure.error) });
    c.act(move |vm| fill(vm, wanted.clone()))?;
    parsed?;
    targets.into_iter().try_for_each(|target| store_item(c, target))
}

/// Compiles a list of variables of which each is stored before the next one's item is looked at.
pub fn one_by_one<D: Dialect>(c: &mut Compiler<D>, fill: fn(&mut Vm<D>, Rc<Wanted>) -> Step) -> Compiled<D> {
    c.list(|c| {
        let target = c.target()?;
        let wanted = Rc::new(Wanted { names: vec![target.name.clone()], mistake: None });
        c.act(move |vm| fill(vm, wanted.clone()))?;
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
        match (vm.items.pop_front(), ty) {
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
