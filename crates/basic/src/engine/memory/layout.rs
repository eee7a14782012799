//! The regions of BASIC's memory, and the free space between them.

use std::ops::Range;

use numbers::{Arithmetic, Kind};

use crate::engine::{Dialect, Error, Type, Vm};

/// An index into the machine's RAM.
pub type Address = usize;

/// A word in RAM that bounds a region. The first four ascend, and move together when something below them grows.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pointer {
    /// The first line.
    Program,
    Variables,
    Arrays,
    ArraysEnd,
    /// The highest byte of the stack.
    StackTop,
    /// The highest free byte of string space, which is filled downward.
    NextString,
    /// The highest byte of string space.
    LastString,
}

/// How a dialect arranges its memory.
#[derive(Debug, Clone, Copy)]
pub struct Layout {
    /// Where each [`Pointer`] is kept.
    pub pointers: [Address; 7],
    /// Bytes in an address, and in an array's length and counts.
    pub word: usize,
    pub big_endian: bool,
    /// Bytes in an array's number of dimensions.
    pub rank_size: usize,
    /// Whether an array's length includes the word that holds it.
    pub length_counts_itself: bool,
    /// Bytes in a string variable.
    pub text_size: usize,
    /// What the arrays and the stack must stay below.
    pub free_limit: Pointer,
    /// What strings must stay above.
    pub string_floor: Pointer,
}

impl Layout {
    /// Reads an unsigned number of `bytes.len()` bytes.
    #[inline(always)]
    pub fn read(&self, bytes: &[u8]) -> usize {
        if let &[first, second] = bytes {
            // Spelt out, since the compiler does not see that the loop is one load.
            let word = u16::from_le_bytes([first, second]);
            return if self.big_endian { word.swap_bytes() } else { word }.into();
        }
        let append = |value: usize, &byte: &u8| value << 8 | usize::from(byte);
        if self.big_endian { bytes.iter().fold(0, append) } else { bytes.iter().rev().fold(0, append) }
    }

    /// Writes an unsigned number of `bytes.len()` bytes.
    #[inline(always)]
    pub fn write(&self, bytes: &mut [u8], value: usize) {
        let length = bytes.len();
        for (index, byte) in bytes.iter_mut().enumerate() {
            *byte = (value >> (8 * if self.big_endian { length - 1 - index } else { index })) as u8;
        }
    }

    /// A pointer, kept within the RAM.
    #[inline(always)]
    pub fn pointer(&self, ram: &[u8], pointer: Pointer) -> Address {
        self.read(&ram[self.pointers[pointer as usize]..][..self.word]).min(ram.len() - 1)
    }

    /// Appends an unsigned number of `size` bytes.
    pub fn append(&self, bytes: &mut Vec<u8>, value: usize, size: usize) {
        let start = bytes.len();
        bytes.resize(start + size, 0);
        self.write(&mut bytes[start..], value);
    }
}

/// With fewer free bytes than this, expressions are compiled to check for free memory as the original does.
pub const LOW_MEMORY: usize = 1024;

impl<D: Dialect> Vm<D> {
    /// Bytes in a value.
    #[inline]
    pub fn size_of(ty: Type) -> usize {
        match ty {
            Type::Number(kind) => D::Number::size(kind),
            Type::Text => D::LAYOUT.text_size,
        }
    }

    /// The word at `at`, or 0 beyond the RAM.
    #[inline(always)]
    pub fn word(&self, at: Address) -> usize {
        self.dialect.ram().get(at..at + D::LAYOUT.word).map_or(0, |bytes| D::LAYOUT.read(bytes))
    }

    #[inline(always)]
    pub fn set_word(&mut self, at: Address, value: usize) {
        if let Some(bytes) = self.dialect.ram_mut().get_mut(at..at + D::LAYOUT.word) {
            D::LAYOUT.write(bytes, value);
        }
    }

    #[inline(always)]
    pub fn pointer(&self, pointer: Pointer) -> Address {
        D::LAYOUT.pointer(self.dialect.ram(), pointer)
    }

    #[inline(always)]
    pub fn set_pointer(&mut self, pointer: Pointer, address: Address) {
        self.set_word(D::LAYOUT.pointers[pointer as usize], address);
    }

    /// The number in the variable at `place`.
    #[inline]
    pub fn load_number(&self, place: Address, kind: Kind) -> D::Number {
        D::Number::load(kind, &self.dialect.ram()[place..])
    }

    /// Converts a number and stores it in the variable at `place`.
    pub fn store_number(&mut self, place: Address, kind: Kind, number: D::Number) -> Result<(), Error> {
        let converted = self.convert(number, kind)?;
        converted.store(&mut self.dialect.ram_mut()[place..]);
        Ok(())
    }

    /// Free bytes between the arrays and what the stack holds.
    #[inline]
    pub fn free_bytes(&self) -> isize {
        let stack = self.frames.last().map_or(0, |frame| frame.depth)
            + self.calls.last().map_or(0, |call| call.depth);
        self.pointer(D::LAYOUT.free_limit) as isize - (self.pointer(Pointer::ArraysEnd) + stack) as isize
    }

    /// Whether expressions must check for free memory.
    pub fn is_low_on_memory(&self) -> bool {
        D::RULES.reserves.expression > 0 && self.free_bytes() < LOW_MEMORY as isize
    }

    /// Makes sure of so many free bytes.
    #[inline]
    pub fn require_free(&mut self, bytes: usize) -> Result<(), Error> {
        if self.free_bytes() < (bytes + LOW_MEMORY) as isize {
            self.require_free_when_low(bytes)
        } else {
            Ok(())
        }
    }

    #[cold]
    fn require_free_when_low(&mut self, bytes: usize) -> Result<(), Error> {
        if self.free_bytes() < bytes as isize {
            self.collect_strings();
        }
        if self.free_bytes() < bytes as isize {
            return Err(Error::OutOfMemory);
        }
        if D::RULES.reserves.expression > 0 {
            self.code.outdated |= !self.code.checks_free_memory;
            self.code.checks_free_memory = true;
        }
        Ok(())
    }

    /// Replaces `old` by `new`, moving what lies above it up to the end of the arrays. `first_moved` is the lowest
    /// pointer that moves with that. `reserve` bytes must stay free.
    pub fn splice(
        &mut self,
        old: Range<Address>,
        new: &[u8],
        first_moved: Pointer,
        reserve: usize,
    ) -> Result<(), Error> {
        if new.len() > old.len() {
            self.require_free(new.len() - old.len() + reserve)?;
        }
        let end = self.pointer(Pointer::ArraysEnd);
        if old.start > old.end || old.end > end {
            return Err(Error::OutOfMemory);
        }
        let ram = self.dialect.ram_mut();
        ram.copy_within(old.end..end, old.start + new.len());
        ram[old.start..][..new.len()].copy_from_slice(new);
        for pointer in [Pointer::Program, Pointer::Variables, Pointer::Arrays, Pointer::ArraysEnd] {
            if pointer as u8 >= first_moved as u8 {
                self.set_pointer(pointer, (self.pointer(pointer) + new.len()).saturating_sub(old.len()));
            }
        }
        self.forget_array_shapes();
        Ok(())
    }

    /// Drops what a `POKE` or machine code has outdated by writing to `range`.
    pub fn memory_written(&mut self, range: Range<Address>) {
        let touches = |start: Address, end: Address| range.start < end && start < range.end;
        let pointers = &D::LAYOUT.pointers[..=Pointer::ArraysEnd as usize];
        let moved = pointers.iter().any(|&at| touches(at, at + D::LAYOUT.word));
        let variables = self.pointer(Pointer::Variables);
        if moved || touches(self.pointer(Pointer::Program), variables) {
            self.reindex();
        }
        if moved || touches(variables, self.pointer(Pointer::ArraysEnd)) {
            self.code.outdated = true;
        }
    }
}
