//! The five program areas: their titles and protection, and going from one to another.

use std::ops::Range;

use hardware::hx20::Memory;

use super::console::end_screen_line;
use super::dialect::Hx20;
use super::errors::PROTECTED;
use super::memory::{self, AREA_HEADER, AREAS, EMPTY_AREA};
use super::syntax::Hx20Syntax;
use crate::engine::{
    Address, ArgType, Channel, Compiled, Compiler, Dialect, Error, Keyword, Position, RunResult, Storage,
    Syntax, Vm,
};
use crate::statements::editing::erase_program;
use crate::statements::epson::print_rows;
use crate::statements::flow::{end_command, go};

const AREA: ArgType = ArgType::Within(1, AREAS as i32);
/// Offsets in an area's header.
pub const TITLE: Range<usize> = 2..PROTECTION;
const PROTECTION: usize = 10;

/// Why a program is protected: a bit of its area's protection byte. The values are our choice.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Protection {
    /// `TITLE a$,P`.
    Title = 0x80,
    /// It was loaded from a file saved with `,P`.
    File = 0x40,
}

fn title_at(ram: &Memory, area: Address) -> &[u8] {
    &ram[area..][TITLE]
}

pub fn is_protected(vm: &Vm<Hx20>, by: Protection) -> bool {
    vm.dialect.ram()[memory::current_area(vm) + PROTECTION] & by as u8 != 0
}

/// Whether the bytes of an area say that it is protected, for either reason.
pub fn has_protection(area: &[u8]) -> bool {
    area[PROTECTION] & (Protection::Title as u8 | Protection::File as u8) != 0
}

pub fn set_protection(vm: &mut Vm<Hx20>, by: Protection, on: bool) {
    let at = memory::current_area(vm) + PROTECTION;
    let byte = &mut vm.dialect.ram_mut()[at];
    *byte = if on { *byte | by as u8 } else { *byte & !(by as u8) };
}

pub fn require_unprotected(vm: &Vm<Hx20>) -> Result<(), Error> {
    if is_protected(vm, Protection::Title) || is_protected(vm, Protection::File) {
        Err(PROTECTED)
    } else {
        Ok(())
    }
}

/// A title keeps a program from being erased.
pub fn require_untitled(vm: &Vm<Hx20>) -> Result<(), Error> {
    if title_at(&vm.dialect.board.ram, memory::current_area(vm))[0] == b' ' { Ok(()) } else { Err(PROTECTED) }
}

/// What `STAT` shows for an area.
pub fn stat_line(vm: &Vm<Hx20>, number: usize) -> Result<Vec<u8>, Error> {
    let area = memory::area(vm, number)?;
    let (start, end) = (format!("P{number}:"), format!(" {} Bytes", area.len() - EMPTY_AREA.len()));
    Ok([start.as_bytes(), title_at(&vm.dialect.board.ram, area.start), end.as_bytes()].concat())
}

pub fn stat(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.accept(Keyword::All) {
        return c.act(stat_all);
    }
    c.push_if(!c.at_end(), AREA)?;
    c.act(|vm| {
        let number = vm.pop_optional().map_or(memory::current_area_number(vm), |number| number as usize);
        print_rows(vm, Channel::Console, vec![stat_line(vm, number)?])
    })
}

fn stat_all(vm: &mut Vm<Hx20>) -> RunResult {
    const STACK_USE: isize = 5;
    let mut rows = vec![Vec::new()];
    for number in 1..=AREAS {
        rows.push(stat_line(vm, number)?);
    }
    let summary = [
        format!("RAM FILE {} Bytes", memory::ram_file(vm).len()),
        format!("MEMSET   {} ", memory::memset_address(&vm.dialect.board.ram)),
        format!("   {} Bytes Free", vm.free_bytes() - STACK_USE),
    ];
    rows.extend(summary.map(String::into_bytes));
    print_rows(vm, Channel::Console, rows)
}

pub fn login(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(AREA)?;
    let runs = c.accept_option("R");
    c.finish(move |vm| {
        let number = vm.pop_integer() as usize;
        if !runs {
            Hx20::close_files(vm)?;
        }
        end_screen_line(vm);
        memory::select_area(vm, number)?;
        vm.reset();
        vm.say(stat_line(vm, number)?);
        end_screen_line(vm);
        if runs { go(vm, Position::start_of(0)) } else { Ok(()) }
    })?;
    end_command(c)
}

pub fn title(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Text)?;
    let protects = c.accept_option("P");
    c.act(move |vm| {
        let mut title = vm.pop_bytes();
        title.resize(TITLE.len(), b' ');
        let area = memory::current_area(vm);
        vm.dialect.ram_mut()[area..][TITLE].copy_from_slice(&title);
        set_protection(vm, Protection::Title, protects);
        Ok(())
    })
}

pub fn new(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        require_untitled(vm)?;
        set_protection(vm, Protection::File, false);
        erase_program(vm)
    })?;
    end_command(c)
}

pub fn pcopy(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.act(|vm| Ok(require_unprotected(vm)?))?;
    c.push(AREA)?;
    c.finish(|vm| {
        let (from, to) = (memory::current_area_number(vm), vm.pop_integer() as usize);
        let lines = vm.dialect.ram()[vm.program_range()].to_vec();
        if lines.is_empty() || memory::area(vm, to)?.len() != EMPTY_AREA.len() {
            return Err(Error::IllegalCall.into());
        }
        vm.full_reset()?;
        memory::select_area(vm, to)?;
        let copied = vm.replace_program(&lines);
        memory::select_area(vm, from)?;
        Ok(copied?)
    })?;
    end_command(c)
}

/// Goes to the area for a program from the host: one that holds it already, or else the first that is unused.
/// A stored program is never replaced, so there may be no such area, and the result is then false.
pub fn select_for(vm: &mut Vm<Hx20>, lines: &[u8]) -> bool {
    let ram = &vm.dialect.board.ram;
    let areas = memory::areas(ram);
    let same = areas.iter().position(|area| lines_of(&ram[area.clone()]).eq(split_lines(lines)));
    let unused = || areas.iter().position(|area| ram[area.clone()] == EMPTY_AREA);
    same.or_else(unused).is_some_and(|index| memory::select_area(vm, index + 1).is_ok())
}

/// The number and stored text of each line in the bytes of an area.
pub fn lines_of(area: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    split_lines(&area[AREA_HEADER..])
}

/// The same for encoded lines, which end at a zero link.
fn split_lines(mut lines: &[u8]) -> impl Iterator<Item = (u16, &[u8])> {
    std::iter::from_fn(move || {
        let (&[link @ .., high, low], rest) = lines.split_first_chunk::<4>()?;
        let (text, after) = rest.split_at(Hx20Syntax::text_length(rest));
        lines = after.get(1..)?;
        (link != [0, 0]).then_some((u16::from_be_bytes([high, low]), text))
    })
}
