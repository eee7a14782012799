//! Commands that show or change the program, or leave BASIC.

use std::ops::Range;

use super::console;
use super::dialect::Qx10;
use crate::engine::{Channel, Compiled, Compiler, Dialect, Error, Interrupt, RunResult, Vm};
use crate::statements::editing::{LineName, LineRange, erase_program, list_lines};
use crate::statements::flow::end_command;
use crate::statements::renumber;

pub fn list(c: &mut Compiler<Qx10>, channel: Channel) -> Compiled<Qx10> {
    let range = LineRange::parse(c)?;
    c.act(move |vm| {
        vm.dialect.require_unprotected()?;
        list_lines(vm, channel, vm.lines_between(range.numbers(vm)))
    })?;
    end_command(c)
}

/// The indexes of lines that are to be deleted, of which the last must exist.
pub fn lines_to_delete(vm: &Vm<Qx10>, range: LineRange) -> Result<Range<usize>, Error> {
    vm.find_line(*range.numbers(vm).end()).map_err(|_| Error::IllegalCall)?;
    range.indexes(vm)
}

pub fn delete(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let range = LineRange::parse(c)?;
    c.act(move |vm| {
        let indexes = lines_to_delete(vm, range)?;
        // Recorded: even a protected program can lose lines.
        vm.full_reset()?;
        Ok(vm.replace_lines(indexes, &[])?)
    })?;
    end_command(c)
}

/// Recorded: nothing is reset. Line numbers are stored in binary, so nothing moves.
pub fn renum(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    renumber::renum(c, LineName::parse, 0)
}

pub fn new(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.finish(|vm| {
        erase_program(vm)?;
        vm.dialect.protected = false;
        Ok(())
    })?;
    end_command(c)
}

/// The editor opens in place of the next prompt.
pub fn edit(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let line = LineName::parse(c)?.unwrap_or(LineName::Number(0));
    c.finish(move |vm| {
        vm.dialect.require_unprotected()?;
        let number = line.number(vm);
        let listed = vm.listed_line(vm.find_line(number)? as usize).unwrap_or_default();
        let text = listed.into_iter().skip_while(u8::is_ascii_digit).skip(1).filter(|&byte| byte != b'\r');
        vm.dialect.console.to_edit = Some((number, text.collect()));
        vm.set_current_line(number);
        Ok(())
    })?;
    end_command(c)
}

/// Leaves for CP/M.
pub fn leave(vm: &mut Vm<Qx10>) -> RunResult {
    Qx10::close_files(vm)?;
    console::fresh_line(&mut vm.dialect);
    Err(Interrupt::Leave)
}
