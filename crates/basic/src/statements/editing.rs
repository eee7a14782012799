//! Commands that show or change the program: `LIST`, `DELETE`, `NEW` and `AUTO`.

use std::ops::{Range, RangeInclusive};

use super::flow::end_command;
use crate::engine::{Channel, Compiled, Compiler, Dialect, Error, Parse, PrintItem, RunResult, Token, Vm};

/// A line as a command names it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LineName {
    Number(u16),
    /// `.`, the line last stored, listed or failed in.
    Current,
}

impl LineName {
    pub fn parse<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Option<Self>> {
        if c.accept_byte(|&byte| byte == b'.').is_some() {
            return Ok(Some(Self::Current));
        }
        if !c.sees(Token::Number) {
            return Ok(None);
        }
        Ok(Some(Self::Number(c.line_number()?)))
    }

    pub fn number<D: Dialect>(self, vm: &Vm<D>) -> u16 {
        if let Self::Number(number) = self { number } else { vm.current_line() }
    }
}

/// `n`, `n-`, `-m`, `n-m`, `-` or nothing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct LineRange {
    pub first: Option<LineName>,
    pub last: Option<LineName>,
}

impl LineRange {
    pub const ALL: Self = Self { first: None, last: None };

    /// Reads a range that ends its statement.
    pub fn parse<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Self> {
        let first = LineName::parse(c)?;
        let last = if c.accept(b'-') { LineName::parse(c)? } else { first };
        c.expect_end()?;
        Ok(Self { first, last })
    }

    pub fn numbers<D: Dialect>(self, vm: &Vm<D>) -> RangeInclusive<u16> {
        self.first.map_or(0, |line| line.number(vm))..=self.last.map_or(u16::MAX, |line| line.number(vm))
    }

    /// The indexes of its lines. A backward range is an illegal call.
    pub fn indexes<D: Dialect>(self, vm: &Vm<D>) -> Result<Range<usize>, Error> {
        let numbers = self.numbers(vm);
        if numbers.is_empty() { Err(Error::IllegalCall) } else { Ok(vm.lines_between(numbers)) }
    }
}

/// Lists the lines at `indexes`, one at a time so that BREAK can stop it.
pub fn list_lines<D: Dialect>(vm: &mut Vm<D>, channel: Channel, mut indexes: Range<usize>) -> RunResult {
    vm.perform(move |vm| {
        vm.flush()?;
        for index in indexes.by_ref() {
            let Some(line) = vm.listed_line(index) else { break };
            vm.set_current_line(vm.lines()[index].number);
            vm.queue(channel, &line);
            vm.print(channel, PrintItem::Newline)?;
        }
        Ok(())
    })
}

/// `DELETE` of lines that need not exist. A protected program is refused before the range is read.
pub fn delete<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    if c.at_end() {
        return c.fail(Error::IllegalCall);
    }
    c.act(|vm| Ok(D::require_editable(vm)?))?;
    let range = LineRange::parse(c)?;
    c.act(move |vm| {
        let indexes = range.indexes(vm)?;
        D::before_edit(vm)?;
        Ok(vm.replace_lines(indexes, &[])?)
    })?;
    end_command(c)
}

/// What `NEW` does, but for going back to the prompt.
pub fn erase_program<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    vm.full_reset()?;
    vm.set_tracing(false);
    Ok(vm.replace_program(&[])?)
}

pub fn auto<D: Dialect>(c: &mut Compiler<D>) -> Compiled<D> {
    let first = LineName::parse(c)?.unwrap_or(LineName::Number(10));
    let step = if c.accept(b',') { LineName::parse(c)? } else { Some(LineName::Number(10)) };
    c.finish(move |vm| {
        let step = step.map(|step| step.number(vm));
        if step == Some(0) {
            return Err(Error::IllegalCall.into());
        }
        vm.start_auto(first.number(vm), step);
        Ok(())
    })?;
    end_command(c)
}
