//! Simple variables and functions: a header and a value each, in order of creation.

use std::ops::RangeInclusive;
use std::rc::Rc;

use super::{Address, Pointer};
use crate::engine::{Dialect, Error, Type, Vm, Work};

/// What identifies a variable, array or function.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Name {
    /// Name and type as they stand in RAM.
    pub header: Rc<[u8]>,
    pub ty: Type,
    /// How many characters it has, without its mark.
    pub length: usize,
}

/// A variable or array in RAM.
#[derive(Debug, Clone, Copy)]
pub struct Entry {
    pub start: Address,
    /// The address after its header.
    pub body: Address,
    pub end: Address,
    pub ty: Type,
}

impl<D: Dialect> Vm<D> {
    /// The name that `spelling` stands for under the present default types.
    pub fn name(&self, spelling: &[u8], is_function: bool) -> Name {
        let mark = spelling.last().copied().and_then(Type::of_mark);
        let length = spelling.len() - usize::from(mark.is_some());
        let letters = spelling[..length.min(D::RULES.name_length)].to_ascii_uppercase();
        let initial = letters.first().map_or(0, |letter| usize::from(letter.wrapping_sub(b'A')));
        let ty = mark.or(self.default_types.get(initial).copied()).unwrap_or(Type::SINGLE);
        Name { header: D::entry_header(&letters, ty, is_function).into(), ty, length }
    }

    /// The entries between two pointers, as far as they are whole. `size` gives the bytes after a header.
    #[inline]
    pub(super) fn entries(
        &self,
        from: Pointer,
        to: Pointer,
        size: impl Fn(Address, Type) -> usize,
    ) -> impl Iterator<Item = Entry> {
        let (mut start, limit) = (self.pointer(from), self.pointer(to));
        std::iter::from_fn(move || {
            let (ty, header) = D::read_header(self.dialect.ram().get(start..limit)?)?;
            let body = start + header;
            let entry = Entry { start, body, end: body + size(body, ty), ty };
            start = entry.end;
            (entry.end <= limit).then_some(entry)
        })
    }

    /// The simple variables and functions, in order of creation.
    #[inline]
    pub fn variables(&self) -> impl Iterator<Item = Entry> {
        self.entries(Pointer::Variables, Pointer::Arrays, |_, ty| Self::size_of(ty))
    }

    /// The entry with this name, and how many come before it, which is all of them if there is none.
    pub(super) fn search(&self, entries: impl Iterator<Item = Entry>, name: &Name) -> (Option<Entry>, usize) {
        let mut before = 0;
        for entry in entries {
            if self.dialect.ram()[entry.start..entry.body] == *name.header {
                return (Some(entry), before);
            }
            before += 1;
        }
        (None, before)
    }

    /// The address of a simple variable's value, and how many variables come before it.
    pub fn find_variable(&self, name: &Name) -> (Option<Address>, usize) {
        let (entry, before) = self.search(self.variables(), name);
        (entry.map(|entry| entry.body), before)
    }

    /// The address of a simple variable's value. The variable is made if need be, and stays there until a reset.
    pub fn ensure_variable(&mut self, name: &Name) -> Result<Address, Error> {
        if let (Some(address), _) = self.find_variable(name) {
            return Ok(address);
        }
        D::check_new_variable(self, name, 0)?;
        let at = self.pointer(Pointer::Arrays);
        let mut entry = name.header.to_vec();
        entry.resize(entry.len() + Self::size_of(name.ty), 0);
        self.charge(Work::CreateVariable { moved: self.pointer(Pointer::ArraysEnd).saturating_sub(at) });
        self.splice(at..at, &entry, Pointer::Arrays, D::RULES.reserves.allocation)?;
        Ok(at + name.header.len())
    }

    /// Sets the type of names without a mark that begin with these letters, counted from 0.
    pub fn set_default_type(&mut self, letters: RangeInclusive<usize>, ty: Type) {
        let types = &mut self.default_types[letters];
        self.code.outdated |= types.iter().any(|&old| old != ty);
        types.fill(ty);
    }

    /// Sets the default type for every letter.
    pub fn set_default_types(&mut self, types: [Type; 26]) {
        self.code.outdated |= self.default_types != types;
        self.default_types = types;
    }
}
