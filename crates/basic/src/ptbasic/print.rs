//! `PRINT` and `PRINT USING`.

use std::iter::repeat_n;

use numbers::decimal::Mask;

use super::channels::{self, Direction};
use super::dialect::Pt;
use crate::engine::{
    ArgType, Argument, Channel, Compiled, Compiler, Error, Keyword, PrintItem, RunResult, Ty, Vm, Work,
};
use crate::statements::print::{Destination, items_and_ending};

const ZONE_WIDTH: usize = 16;
const LAST_ZONE: usize = 4 * ZONE_WIDTH;

pub fn lay_out(pt: &Pt, channel: Channel, item: PrintItem, bytes: &mut Vec<u8>) {
    let (column, line_end): (_, &[u8]) = match channel {
        Channel::File(number) if channels::is_file(number) => (pt.channels.column(number), b"\n"),
        Channel::File(number) => (pt.channels.column(number), b"\r\n"),
        Channel::Console | Channel::Printer => (pt.board.column(), b"\r\n"),
    };
    let blanks = |count: usize| repeat_n(b' ', count);
    match item {
        PrintItem::Text(text) => bytes.extend(text),
        PrintItem::Number(text) => {
            // The simplest rule that gives both `24` at the margin and `There are 3 cats`, as the manual shows.
            bytes.extend(blanks((column.follows_text && !text.starts_with(b"-")).into()));
            bytes.extend(text);
            bytes.push(b' ');
        }
        PrintItem::Comma if column.index < LAST_ZONE => {
            bytes.extend(blanks(ZONE_WIDTH - column.index % ZONE_WIDTH))
        }
        PrintItem::Tab(place) => bytes.extend(blanks((place as usize).saturating_sub(column.index + 1))),
        PrintItem::Spaces(count) => bytes.extend(blanks(count as usize)),
        _ => bytes.extend(line_end),
    }
}

pub fn print(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let mut to = Destination::Fixed(Channel::Console);
    if c.sees(b'#') {
        channels::choose(c, Direction::Output)?;
        to = Destination::Chosen;
    }
    if c.accept(Keyword::Using) {
        print_using(c, to)
    } else {
        items_and_ending(c, to, Some(PrintItem::Newline))
    }
}

fn print_using(c: &mut Compiler<Pt>, to: Destination) -> Compiled<Pt> {
    c.push(ArgType::Text)?;
    c.act(|vm| {
        vm.dialect.mask = vm.pop_bytes();
        if Mask::new(&vm.dialect.mask).is_none() {
            return Err(Error::IllegalCall.into());
        }
        Ok(())
    })?;
    let (mut values, mut held) = (Vec::new(), false);
    while !c.at_end() {
        held = c.accept(b',') || c.accept(b';');
        if !held {
            values.push(c.expression()?);
        }
    }
    let all_numbers = values.iter().all(|value| value.ty != Ty::Text).then_some(values.len());
    for (index, value) in values.into_iter().enumerate() {
        let is_text = value.ty == Ty::Text;
        c.charge(Work::PrintItem { using: true });
        c.push_argument(Argument::as_is(value));
        c.act(move |vm| {
            let text = if is_text { vm.pop_bytes() } else { format_number(vm, index, all_numbers)? };
            vm.print(to.channel(vm), PrintItem::Text(&text))
        })?;
    }
    if held { Ok(()) } else { c.act(move |vm| vm.print(to.channel(vm), PrintItem::Newline)) }
}

/// The number on the stack as the mask shows it. Where all the items are numbers, as many as the mask has groups,
/// the one at `index` gets its own group, which is what programs for other BASICs mean.
fn format_number(vm: &mut Vm<Pt>, index: usize, all_numbers: Option<usize>) -> RunResult<Vec<u8>> {
    let (number, mut text) = (vm.pop_number(), Vec::new());
    let whole = Mask::new(&vm.dialect.mask).ok_or(Error::IllegalCall)?;
    let pieces = whole.pieces();
    let mask = if all_numbers == Some(pieces.len()) { pieces[index] } else { whole };
    mask.format(number, &mut text);
    vm.charge(Work::Format(&text, numbers::Kind::Single));
    Ok(text)
}
