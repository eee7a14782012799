//! How RAM is allocated.
//!
//! From the bottom up: CP/M's page zero, the room that the interpreter would take, the places below, the program,
//! variables and arrays. From the top down: CP/M, the stack of machine code, and strings.
//! The program starts where BASIC-80 5.22 has it; the other addresses are our choice.

use std::ops::Range;

use hardware::qx10::BDOS;
use numbers::Real;

use super::dialect::Qx10;
use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Error, Expr, Parse, Pointer, Storage, Ty, Vm,
};
use crate::files::RECORD;

/// A record for each file number.
const BUFFERS: Address = 0x5400;
/// The addresses of the arguments of a `CALL`, from the third on.
pub const CALL_ARGUMENTS: Range<Address> = 0x5C00..0x5D00;
/// The floating accumulator, in which `USR` has its argument and its result, and the size of the value there.
pub const ACCUMULATOR: Range<Address> = 0x5D00..0x5D08;
pub const VALUE_SIZE: Address = 0x5D08;
/// The length and address of a string argument.
pub const DESCRIPTOR: Address = 0x5D09;
pub const POINTERS: [Address; 7] = [0x5DE0, 0x5DE2, 0x5DE4, 0x5DE6, 0x5DE8, 0x5DEA, 0x5DEC];
const PROGRAM: Address = 0x5DF3;
const DEFAULT_STACK: usize = 512;

/// Where the record of a file lies.
pub fn buffer(number: u8) -> Address {
    BUFFERS + usize::from(number) * RECORD
}

/// Whether an address lies in a file's record.
pub fn is_in_buffer(address: Address) -> bool {
    (BUFFERS..CALL_ARGUMENTS.start).contains(&address)
}

/// Lays out an empty program and the usual stack.
pub fn start(vm: &mut Vm<Qx10>) {
    vm.set_pointer(Pointer::Program, PROGRAM);
    vm.set_pointer(Pointer::Variables, PROGRAM + Qx10::LAYOUT.word);
    set_top(vm, usize::from(BDOS) - 1, DEFAULT_STACK);
    vm.reindex();
    vm.reset();
}

/// Puts the stack at `top`, and string space below it.
fn set_top(vm: &mut Vm<Qx10>, top: Address, stack: usize) {
    vm.set_pointer(Pointer::StackTop, top);
    vm.set_pointer(Pointer::LastString, top - stack);
}

/// `CLEAR [n][,[top][,stack]]`. The first number, string space in earlier BASICs, is ignored.
pub fn clear(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() {
        return c.act(Vm::full_reset);
    }
    for (index, arg_type) in [ArgType::COUNT, ArgType::Address, ArgType::COUNT].into_iter().enumerate() {
        let offered = index == 0 || c.accept(b',');
        c.push_if(offered && !c.sees(b',') && !c.at_end(), arg_type)?;
    }
    c.finish(|vm| {
        let [_, top, stack] = vm.pop_optionals().map(|value| value.map(|value| value as usize));
        let (old_top, last_string) = (vm.pointer(Pointer::StackTop), vm.pointer(Pointer::LastString));
        let (top, stack) = (top.unwrap_or(old_top), stack.unwrap_or(old_top.saturating_sub(last_string)));
        if top < vm.pointer(Pointer::Variables) + stack {
            return Err(Error::OutOfMemory.into());
        }
        set_top(vm, top, stack);
        vm.full_reset()
    })
}

/// Strings and variables share the same free bytes. With a string argument, dead strings are cleared away first.
pub fn fre(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    let dummy = c.bracketed(0, Compiler::expression)?;
    let collects = dummy.ty == Ty::Text;
    Ok(Expr::call(Ty::Single, vec![Argument::as_is(dummy)], move |vm| {
        if collects {
            vm.pop_text();
            vm.collect_strings();
        } else {
            vm.pop_number();
        }
        vm.push_real(Real::from_integer(vm.free_string_space() as i32));
        Ok(())
    }))
}
