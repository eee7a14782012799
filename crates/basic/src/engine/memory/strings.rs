//! String space, the strings that are pending in an expression, and the collector.
//!
//! A pending string stays on [`Vm::texts`] while a result is allocated, because a collection may move it.

use std::cmp::Reverse;
use std::ops::Range;

use super::{Address, Pointer};
use crate::engine::{Dialect, Error, Type, Vm, Work};

const BALANCED: &str = "compiled code pushes the strings it pops";

/// A string somewhere in RAM.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Text {
    pub address: u32,
    pub length: u8,
    /// Whether no variable owns it.
    pub temporary: bool,
}

impl Text {
    pub const EMPTY: Self = Self { address: 0, length: 0, temporary: false };

    #[inline]
    pub fn range(self) -> Range<Address> {
        self.address as usize..self.address as usize + usize::from(self.length)
    }
}

/// What refers to a string, and so must be told when it moves.
#[derive(Debug, Clone, Copy)]
enum Holder {
    Variable(Address),
    Pending(usize),
}

/// A live string and what refers to it.
#[derive(Debug, Clone, Copy)]
pub struct Root {
    text: Text,
    holder: Holder,
}

/// Programs take strings apart a character at a time, and a call for one byte costs `strings` 2% more instructions.
#[inline(always)]
fn copy(ram: &mut [u8], source: Range<Address>, target: Address) {
    if source.len() == 1 { ram[target] = ram[source.start] } else { ram.copy_within(source, target) }
}

impl<D: Dialect> Vm<D> {
    #[inline]
    pub fn bytes_of(&self, text: Text) -> &[u8] {
        &self.dialect.ram()[text.range()]
    }

    /// The pending string that `depth` others lie on.
    #[inline]
    pub fn pending_text(&self, depth: usize) -> Text {
        self.texts[self.texts.len() - 1 - depth]
    }

    #[inline(always)]
    pub fn push_text(&mut self, text: Text) -> Result<(), Error> {
        let limit = D::RULES.temporaries;
        if self.texts.len() >= limit
            && text.temporary
            && self.texts.iter().filter(|text| text.temporary).count() >= limit
        {
            return Err(Error::TooComplex);
        }
        self.texts.push(text);
        Ok(())
    }

    /// Takes the topmost pending string. Its bytes stay good until the next allocation.
    #[inline(always)]
    pub fn pop_text(&mut self) -> Text {
        let text = self.texts.pop().expect(BALANCED);
        let next = self.pointer(Pointer::NextString);
        if text.temporary && text.address as usize == next + 1 {
            self.set_pointer(Pointer::NextString, next + usize::from(text.length));
        }
        text
    }

    /// Takes the topmost pending string as a copy.
    pub fn pop_bytes(&mut self) -> Vec<u8> {
        let text = self.pop_text();
        self.bytes_of(text).to_vec()
    }

    /// Free bytes of string space, before any collection.
    #[inline]
    pub fn free_string_space(&self) -> usize {
        self.pointer(Pointer::NextString).saturating_sub(self.pointer(D::LAYOUT.string_floor))
    }

    /// Room for a new temporary string.
    #[inline(always)]
    pub fn allocate(&mut self, length: usize) -> Result<Text, Error> {
        let short = u8::try_from(length).map_err(|_| Error::StringTooLong)?;
        if self.free_string_space() < length {
            self.collect_strings();
            if self.free_string_space() < length {
                return Err(Error::OutOfStringSpace);
            }
        }
        let next = self.pointer(Pointer::NextString) - length;
        self.set_pointer(Pointer::NextString, next);
        Ok(Text { address: next as u32 + 1, length: short, temporary: true })
    }

    /// Leaves a copy of `bytes` as a pending string.
    #[inline]
    pub fn push_bytes(&mut self, bytes: &[u8]) -> Result<(), Error> {
        let text = self.allocate(bytes.len())?;
        self.dialect.ram_mut()[text.range()].copy_from_slice(bytes);
        self.push_text(text)
    }

    /// Replaces the topmost pending string by a copy of `length` of its bytes from `offset` on.
    #[inline(always)]
    pub fn slice_text(&mut self, offset: usize, length: usize) -> Result<(), Error> {
        let result = self.allocate(length)?;
        let start = self.pop_text().address as usize + offset;
        copy(self.dialect.ram_mut(), start..start + length, result.address as usize);
        self.charge(Work::Copy(length));
        self.push_text(result)
    }

    /// Replaces the two topmost pending strings by their concatenation.
    #[inline(always)]
    pub fn join_texts(&mut self) -> Result<(), Error> {
        let [left, right] = *self.texts.last_chunk().expect(BALANCED);
        let result = self.allocate(usize::from(left.length) + usize::from(right.length))?;
        // They are read again, since a collection may have moved them. Neither can be the lowest string now.
        let [left, right] = *self.texts.last_chunk().expect(BALANCED);
        self.texts.truncate(self.texts.len() - 2);
        let ram = self.dialect.ram_mut();
        copy(ram, left.range(), result.address as usize);
        copy(ram, right.range(), result.address as usize + usize::from(left.length));
        self.charge(Work::Copy(result.length.into()));
        self.push_text(result)
    }

    /// The string that the variable at `place` holds.
    #[inline(always)]
    pub fn load_text(&self, place: Address) -> Text {
        D::load_text(self.dialect.ram(), place)
    }

    /// Makes the variable at `place` hold the length and address of `text`.
    #[inline(always)]
    pub fn write_descriptor(&mut self, place: Address, text: Text) {
        self.dialect.ram_mut()[place] = text.length;
        self.set_word(place + 1, text.address as usize);
    }

    /// Whether a string is part of the program's text.
    pub fn is_literal(&self, text: Text) -> bool {
        (self.pointer(Pointer::Program)..self.pointer(Pointer::Variables)).contains(&(text.address as usize))
    }

    /// Moves the topmost pending string into a variable. Only literals are shared between variables.
    #[inline(always)]
    pub fn store_descriptor(&mut self, place: Address) -> Result<(), Error> {
        let text = self.pending_text(0);
        if !text.temporary && !self.is_literal(text) {
            self.slice_text(0, text.length.into())?;
        }
        let text = self.texts.pop().expect(BALANCED);
        self.write_descriptor(place, text);
        Ok(())
    }

    /// The string of the variable at `place`, first copied out of the program so that it can be written to.
    pub fn writable_text(&mut self, place: Address) -> Result<Text, Error> {
        let text = self.load_text(place);
        if self.is_literal(text) {
            self.texts.push(text);
            self.slice_text(0, text.length.into())?;
            D::store_text(self, place)?;
        }
        Ok(self.load_text(place))
    }

    /// Slides the live strings to the top of string space, keeping their order.
    #[inline(never)]
    pub fn collect_strings(&mut self) {
        let mut roots = std::mem::take(&mut self.roots);
        let (variables, elements) = self.find_roots(&mut roots);
        roots.sort_unstable_by_key(|root| Reverse((root.text.address, root.text.length)));
        let top = self.pointer(Pointer::LastString) + 1;
        let (mut lowest, mut last_moved) = (top, None);
        for &Root { text, holder } in &roots {
            if last_moved != Some(text.address) {
                // Strings that a POKE has made to overlap stay where they are.
                lowest = lowest.saturating_sub(text.length.into()).max(text.address as usize);
                self.dialect.ram_mut().copy_within(text.range(), lowest);
                last_moved = Some(text.address);
            }
            let moved = Text { address: lowest as u32, ..text };
            match holder {
                Holder::Variable(place) => self.write_descriptor(place, moved),
                Holder::Pending(index) => self.texts[index] = moved,
            }
        }
        self.set_pointer(Pointer::NextString, lowest - 1);
        self.charge(Work::Collect { strings: roots.len(), variables, elements, bytes: top - lowest });
        self.roots = roots;
    }

    /// Lists the strings that lie in string space, and counts the variables and elements looked at.
    fn find_roots(&self, roots: &mut Vec<Root>) -> (usize, usize) {
        roots.clear();
        let (floor, top) = (self.pointer(D::LAYOUT.string_floor), self.pointer(Pointer::LastString) + 1);
        let mut note = |text: Text, holder: Holder| {
            if text.length > 0 && text.range().start > floor && text.range().end <= top {
                roots.push(Root { text, holder });
            }
        };
        let (mut variables, mut elements) = (0, 0);
        for entry in self.variables() {
            variables += 1;
            if entry.ty == Type::Text && !D::is_function(&self.dialect.ram()[entry.start..]) {
                note(self.load_text(entry.body), Holder::Variable(entry.body));
            }
        }
        for entry in self.arrays() {
            variables += 1;
            let (range, size) = (self.elements_of(entry), D::LAYOUT.text_size);
            let count = if entry.ty == Type::Text { range.len() / size } else { 0 };
            elements += count;
            range
                .step_by(size)
                .take(count)
                .for_each(|place| note(self.load_text(place), Holder::Variable(place)));
        }
        self.texts.iter().enumerate().for_each(|(index, &text)| note(text, Holder::Pending(index)));
        (variables, elements)
    }

    /// The topmost pending string, if there is one.
    #[inline]
    pub fn last_text_mut(&mut self) -> Option<&mut Text> {
        self.texts.last_mut()
    }

    #[inline]
    pub fn has_pending_text(&self) -> bool {
        !self.texts.is_empty()
    }

    /// Lends a buffer for building a string, which spares an allocation if it is given back.
    #[inline]
    pub fn take_text_buffer(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.text_buffer)
    }

    #[inline]
    pub fn return_text_buffer(&mut self, buffer: Vec<u8>) {
        self.text_buffer = buffer;
    }
}
