//! Where BASIC keeps its program and data, and how they look to `PEEK`, `POKE` and machine code.
//!
//! The original's layout is unknown, and only the values of variables have addresses that a program can learn. These
//! must stay good while variables are added and lines are edited. So the engine has a store of its own, and the
//! values are mapped into the 68000's RAM: arrays upward from its bottom, simple variables downward from its top.

use std::ops::Range;

use cpu::m68000::Bus;
use numbers::Real;
use numbers::decimal::Decimal;

use super::dialect::Pt;
use super::errors;
use crate::engine::{Address, Error, Layout, Name, Pointer, Text, Type, Vm};

/// BASIC's part of the 68000's RAM.
const WINDOW: Range<usize> = 0x1_0000..0xF_0000;

const WORD: usize = 4;
const PROGRAM_START: Address = 8 * WORD;
const DATA_END: Address = PROGRAM_START + WINDOW.end - WINDOW.start;
/// Above the data is room for the strings of an expression.
pub const STORE_SIZE: usize = 1 << 20;

/// A length byte and the characters.
const TEXT_SIZE: usize = 128;
/// Two letters, whether it is a string, and whether it is a function.
const HEADER_SIZE: usize = 4;

pub const LAYOUT: Layout = Layout {
    pointers: [0, WORD, 2 * WORD, 3 * WORD, 4 * WORD, 5 * WORD, 6 * WORD],
    word: WORD,
    big_endian: false,
    length_counts_itself: false,
    rank_size: 2,
    text_size: TEXT_SIZE,
    free_limit: Pointer::StackTop,
    string_floor: Pointer::StackTop,
};

/// Zeroed pages cost the host nothing until they are written.
pub fn empty_store() -> Box<[u8; STORE_SIZE]> {
    vec![0; STORE_SIZE].try_into().expect("it has that length")
}

/// Sets the pointers for an empty program.
pub fn lay_out(vm: &mut Vm<Pt>) {
    vm.set_pointer(Pointer::Program, PROGRAM_START);
    vm.set_pointer(Pointer::Variables, PROGRAM_START + WORD);
    vm.set_pointer(Pointer::StackTop, DATA_END);
    vm.set_pointer(Pointer::LastString, STORE_SIZE - 1);
    vm.reindex();
    vm.reset();
}

pub fn header(letters: &[u8], ty: Type, is_function: bool) -> Vec<u8> {
    let letter = |index: usize| letters.get(index).copied().unwrap_or(0);
    vec![letter(0), letter(1), (ty == Type::Text).into(), is_function.into()]
}

#[inline]
pub fn read_header(bytes: &[u8]) -> Option<(Type, usize)> {
    let [_, _, is_text, _] = bytes.first_chunk::<HEADER_SIZE>()?;
    Some((if *is_text == 0 { Type::SINGLE } else { Type::Text }, HEADER_SIZE))
}

pub fn is_function(header: &[u8]) -> bool {
    header[HEADER_SIZE - 1] != 0
}

/// Refuses a variable and an array of one name, and more than two dimensions.
pub fn check_new_variable(vm: &Vm<Pt>, name: &Name, rank: usize) -> Result<(), Error> {
    match rank {
        0 if vm.find_array(name).0 => Err(errors::SHARED_NAME),
        1 | 2 if vm.find_variable(name).0.is_some() => Err(errors::SHARED_NAME),
        0..=2 => Ok(()),
        _ => Err(errors::BAD_DIMENSION),
    }
}

/// Makes every function address no text.
pub fn forget_functions(vm: &mut Vm<Pt>) {
    let functions: Vec<_> =
        vm.variables().filter(|entry| is_function(&vm.dialect.store[entry.start..])).collect();
    for entry in functions {
        vm.set_word(entry.body, 0);
    }
}

#[inline]
pub fn load_text(ram: &[u8], place: Address) -> Text {
    Text { address: place as u32 + 1, length: ram[place].min(TEXT_SIZE as u8 - 1), temporary: false }
}

#[inline]
pub fn store_text(vm: &mut Vm<Pt>, place: Address) -> Result<(), Error> {
    let text = vm.pop_text();
    if text.length > vm.dialect.longest_string {
        return Err(Error::StringTooLong);
    }
    vm.dialect.store.copy_within(text.range(), place + 1);
    vm.dialect.store[place] = text.length;
    // No variable holds on to string space, so it need never be collected.
    if !vm.has_pending_text() {
        vm.set_pointer(Pointer::NextString, STORE_SIZE - 1);
    }
    Ok(())
}

/// The address that the 68000 knows a variable or element by.
pub fn address_of(vm: &Vm<Pt>, place: Address, ty: Type) -> usize {
    match place.checked_sub(vm.pointer(Pointer::Arrays)) {
        Some(offset) => WINDOW.start + offset,
        None => WINDOW.end - (place + Vm::<Pt>::size_of(ty) - vm.pointer(Pointer::Variables)),
    }
}

/// The 16 MB that the 68000 sees.
pub struct AddressSpace<'a>(pub &'a mut Vm<Pt>);

/// Where in the store a byte of a value is.
struct ValueByte {
    /// The address of the value.
    place: Address,
    offset: usize,
    ty: Type,
}

/// A byte of a value.
enum Byte<'a> {
    Number(&'a mut [u8; Decimal::SIZE], usize),
    Text(&'a mut u8),
}

impl AddressSpace<'_> {
    #[inline]
    fn byte_of_value(&mut self, address: u32) -> Option<Byte<'_>> {
        let address = address as usize;
        if !WINDOW.contains(&address) {
            return None;
        }
        let ValueByte { place, offset, ty } =
            self.element_at(address).or_else(|| self.variable_at(address))?;
        let value = &mut self.0.dialect.store[place..];
        Some(if ty == Type::Text {
            Byte::Text(&mut value[offset])
        } else {
            Byte::Number(value.first_chunk_mut()?, offset)
        })
    }

    /// The byte of an array's element that the 68000 sees at `address`.
    fn element_at(&self, address: usize) -> Option<ValueByte> {
        let at = self.0.pointer(Pointer::Arrays) + (address - WINDOW.start);
        let array = self.0.arrays().find(|array| at < array.end)?;
        let offset = at.checked_sub(self.0.elements_of(array).start)? % Vm::<Pt>::size_of(array.ty);
        Some(ValueByte { place: at - offset, offset, ty: array.ty })
    }

    /// The same for a simple variable.
    fn variable_at(&self, address: usize) -> Option<ValueByte> {
        let mirrored = self.0.pointer(Pointer::Variables) + (WINDOW.end - address);
        let variable = self.0.variables().find(|variable| mirrored <= variable.end)?;
        let is_value = mirrored > variable.body && !is_function(&self.0.dialect.store[variable.start..]);
        is_value.then_some(ValueByte {
            place: variable.body,
            offset: variable.end - mirrored,
            ty: variable.ty,
        })
    }
}

impl Bus for AddressSpace<'_> {
    fn read(&mut self, address: u32) -> u8 {
        match self.byte_of_value(address) {
            Some(Byte::Number(cell, offset)) => Decimal::peek(cell, offset),
            Some(Byte::Text(byte)) => *byte,
            None => self.0.dialect.board.read(address),
        }
    }

    fn write(&mut self, address: u32, value: u8) {
        match self.byte_of_value(address) {
            Some(Byte::Number(cell, offset)) => Decimal::poke(cell, offset, value),
            Some(Byte::Text(byte)) => *byte = value,
            None => self.0.dialect.board.write(address, value),
        }
    }
}
