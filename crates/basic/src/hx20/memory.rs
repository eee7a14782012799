//! How RAM is allocated, and the statements that change that.
//!
//! From the top down: Disk BASIC and its buffers, the RAM file, the virtual screen, string space, the stack.
//! From the bottom up: the system's variables, machine code, five program areas, variables and arrays.

use std::ops::Range;

use hardware::hx20::{Memory, address};

use super::dialect::Hx20;
use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Dialect, Error, Expr, Parse, Pointer, RunResult, Storage,
    Ty, Vm,
};

/// The lowest address that is the user's.
pub const USER_START: Address = 0x0A40;
pub const AREAS: usize = 5;
/// An area's length, title, protection byte and a zero.
pub const AREA_HEADER: usize = 12;
pub const EMPTY_AREA: [u8; 14] = *b"\0\x0E        \0\0\0\0";
/// A disk file's buffer, of which a record is the first part.
pub const DISK_BUFFER: usize = 143;

/// Words, but for the first.
const AREA_NUMBER: Address = 0x04B4;
const AREA_ADDRESS: Address = 0x04B5;
pub const RAM_FILE_SIZE: Address = 0x04FE;
pub const MEMSET: Address = 0x0500;
const MEMSET_OF_SYSTEM: Address = 0x0136;
pub const RAM_FILE: Address = 0x05A2;
const SCREEN_SIZE: Address = 0x05A4;

/// What Disk BASIC takes without its buffers.
const DISK_BASIC: usize = 0x1100 - DEFAULT_DISK_BUFFERS * DISK_BUFFER;
pub const DEFAULT_DISK_BUFFERS: usize = 3;
pub const DEFAULT_STRING_SPACE: usize = 200;
/// Columns and rows of the virtual screen.
pub const DEFAULT_SCREEN: (u8, u8) = (40, 8);
/// Bytes that must be free after memory has been allocated anew.
pub const RESERVE: usize = 96;

/// The sizes of what lies above the stack.
#[derive(Debug, Clone, Copy)]
pub struct Allocation {
    pub string_space: usize,
    pub screen: (u8, u8),
    pub ram_file: usize,
    pub disk_buffers: usize,
}

impl Allocation {
    pub fn current(vm: &Vm<Hx20>) -> Self {
        let size = |last: u16| vm.dialect.ram()[usize::from(last)].saturating_add(1);
        Self {
            string_space: vm.pointer(Pointer::LastString).saturating_sub(vm.pointer(Pointer::StackTop)),
            screen: (size(address::LAST_COLUMN).max(20), size(address::LAST_ROW).max(4)),
            ram_file: ram_file(vm).len(),
            disk_buffers: vm.dialect.files.disk_buffers,
        }
    }
}

fn word(ram: &Memory, at: Address) -> usize {
    Hx20::LAYOUT.read(&ram[at..at + 2])
}

/// Where the program areas start.
pub fn memset_address(ram: &Memory) -> Address {
    word(ram, MEMSET)
}

/// Where the RAM file lies.
pub fn ram_file(vm: &Vm<Hx20>) -> Range<Address> {
    let start = vm.word(RAM_FILE);
    start..(start + vm.word(RAM_FILE_SIZE)).min(vm.dialect.ram().len())
}

/// The program areas, as far as they are whole.
pub fn areas(ram: &Memory) -> Vec<Range<Address>> {
    let top = word(ram, address::RAM_TOP.into()).min(0x8000);
    let area_at = |start: Address| {
        if !(USER_START..top).contains(&start) {
            return None;
        }
        let end = start + word(ram, start);
        (end >= start + EMPTY_AREA.len() && end <= top).then_some(start..end)
    };
    std::iter::successors(area_at(memset_address(ram)), |area| area_at(area.end)).take(AREAS).collect()
}

/// The area with this number, from 1.
pub fn area(vm: &Vm<Hx20>, number: usize) -> Result<Range<Address>, Error> {
    areas(&vm.dialect.board.ram).get(number.wrapping_sub(1)).cloned().ok_or(Error::IllegalCall)
}

/// The address of the current area's header.
pub fn current_area(vm: &Vm<Hx20>) -> Address {
    vm.pointer(Pointer::Program).saturating_sub(AREA_HEADER)
}

pub fn current_area_number(vm: &Vm<Hx20>) -> usize {
    vm.dialect.ram()[AREA_NUMBER].into()
}

/// Makes an area the current one.
pub fn select_area(vm: &mut Vm<Hx20>, number: usize) -> Result<(), Error> {
    let start = area(vm, number)?.start;
    vm.dialect.ram_mut()[AREA_NUMBER] = number as u8;
    vm.set_word(AREA_ADDRESS, start);
    vm.set_word(MEMSET_OF_SYSTEM, vm.word(MEMSET));
    vm.set_pointer(Pointer::Program, start + AREA_HEADER);
    vm.relink_from(0);
    Ok(())
}

/// What Disk BASIC takes with so many buffers.
pub fn disk_basic_bytes(disk_buffers: usize) -> usize {
    DISK_BASIC + disk_buffers * DISK_BUFFER
}

/// What a virtual screen takes.
pub fn screen_bytes((columns, rows): (u8, u8)) -> usize {
    usize::from(columns) * usize::from(rows) + usize::from(rows) + 3
}

/// The address of the first of Disk BASIC's buffers, which is the top of everything else.
pub fn top(hx20: &Hx20, disk_buffers: usize) -> Address {
    let taken = if hx20.syntax.disk_basic { disk_basic_bytes(disk_buffers) } else { 0 };
    usize::from(hx20.board.ram_top()).saturating_sub(taken)
}

/// Allocates memory anew and resets. The RAM file keeps its contents; the screen is emptied if it is `new_screen`.
pub fn allocate_memory(vm: &mut Vm<Hx20>, allocation: Allocation, new_screen: bool) -> Result<(), Error> {
    let (columns, rows) = allocation.screen;
    let screen_size = screen_bytes((columns, rows));
    let top = top(&vm.dialect, allocation.disk_buffers);
    if vm.pointer(Pointer::Variables) + RESERVE + allocation.string_space + screen_size + allocation.ram_file
        > top
    {
        return Err(Error::OutOfMemory);
    }
    let start = top - allocation.ram_file;
    let mut contents = vm.dialect.ram()[ram_file(vm)].to_vec();
    contents.resize(allocation.ram_file, 0);
    vm.dialect.ram_mut()[start..top].copy_from_slice(&contents);
    vm.dialect.files.disk_buffers = allocation.disk_buffers;
    for (at, value) in [(RAM_FILE, start), (RAM_FILE_SIZE, allocation.ram_file), (SCREEN_SIZE, screen_size)] {
        vm.set_word(at, value);
    }
    let last_string = start - screen_size;
    vm.set_pointer(Pointer::LastString, last_string);
    vm.set_pointer(Pointer::StackTop, last_string - allocation.string_space);
    if new_screen {
        vm.dialect.board.set_up_screen(columns, rows, last_string as u16 + 2);
    }
    vm.reset();
    Ok(())
}

/// Closes all files and allocates memory as `change` says.
pub fn reallocate(vm: &mut Vm<Hx20>, new_screen: bool, change: impl FnOnce(&mut Allocation)) -> RunResult {
    let mut allocation = Allocation::current(vm);
    change(&mut allocation);
    Hx20::close_files(vm)?;
    Ok(allocate_memory(vm, allocation, new_screen)?)
}

pub fn clear(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_if(!c.at_end(), ArgType::COUNT)?;
    c.push_last(ArgType::COUNT)?;
    c.act(|vm| {
        let [string_space, ram_file] = vm.pop_optionals().map(|size| size.map(|size| size as usize));
        reallocate(vm, ram_file.is_some(), |allocation| {
            allocation.string_space = string_space.unwrap_or(allocation.string_space);
            allocation.ram_file = ram_file.unwrap_or(allocation.ram_file);
        })
    })
}

pub fn filnum(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Within(1, 15))?;
    c.finish(|vm| {
        let count = vm.pop_integer() as usize;
        reallocate(vm, true, |allocation| allocation.disk_buffers = count)
    })
}

pub fn memset(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_if(!c.at_end(), ArgType::Within(USER_START as i32, i16::MAX.into()))?;
    c.act(|vm| {
        let start = vm.pop_optional().map_or(USER_START, |address| address as usize);
        let programs = memset_address(&vm.dialect.board.ram)..vm.pointer(Pointer::Variables);
        if programs.is_empty() || start + programs.len() + RESERVE > vm.pointer(Pointer::StackTop) {
            return Err(Error::OutOfMemory.into());
        }
        vm.set_pointer(Pointer::Variables, start + programs.len());
        vm.dialect.ram_mut().copy_within(programs, start);
        vm.set_word(MEMSET, start);
        vm.reset();
        Ok(select_area(vm, current_area_number(vm))?)
    })
}

/// Recorded: free memory is less by what the interpreter has on its stack at that place in the statement.
pub fn fre(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    let stack_use = c.stack_use() as isize;
    let dummy = c.bracketed(Hx20::RULES.stack.function_argument, Compiler::expression)?;
    let of_strings = dummy.ty == Ty::Text;
    Ok(Expr::call(Ty::Integer, vec![Argument::as_is(dummy)], move |vm| {
        let free = if of_strings {
            vm.pop_text();
            vm.collect_strings();
            vm.free_string_space() as isize
        } else {
            vm.pop_number();
            vm.free_bytes() - stack_use
        };
        vm.return_integer((free as i16).into())
    }))
}
