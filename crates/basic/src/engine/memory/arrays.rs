//! Arrays: a header, the length of the rest, the number of dimensions, their counts from last to first, the elements.

use std::ops::Range;

use super::variables::Entry;
use super::{Address, Name, Pointer};
use crate::engine::{Dialect, Error, Vm, Work};

/// The upper bound of an array that is used without `DIM`.
const IMPLICIT_BOUND: i32 = 10;

/// What compiled code remembers of an array of one or two dimensions. While `counts` are zero every subscript
/// misses, and the array is looked for in RAM; so forgetting costs the fast path no test of its own.
#[derive(Debug, Clone)]
pub struct ArraySlot {
    pub name: Name,
    pub rank: usize,
    pub first: u32,
    pub size: u32,
    pub base: i32,
    pub counts: [u32; 2],
}

impl ArraySlot {
    /// The address of an element, if the array is known and has it.
    #[inline(always)]
    pub fn element(&self, subscript: i32) -> Option<i32> {
        let offset = subscript.wrapping_sub(self.base) as u32;
        (offset < self.counts[0]).then(|| (self.first + offset * self.size) as i32)
    }

    #[inline(always)]
    pub fn matrix_element(&self, row: i32, column: i32) -> Option<i32> {
        let (in_first_column, offset) = (self.element(row)?, column.wrapping_sub(self.base) as u32);
        (offset < self.counts[1]).then(|| in_first_column + (offset * self.counts[0] * self.size) as i32)
    }
}

impl<D: Dialect> Vm<D> {
    /// What an array's length holds besides the bytes that follow it.
    const OWN_LENGTH: usize = if D::LAYOUT.length_counts_itself { D::LAYOUT.word } else { 0 };

    /// The arrays, in order of creation.
    pub fn arrays(&self) -> impl Iterator<Item = Entry> {
        self.entries(Pointer::Arrays, Pointer::ArraysEnd, |body, _| {
            D::LAYOUT.word - Self::OWN_LENGTH + self.word(body)
        })
    }

    /// Whether the array exists, and how many come before it.
    pub fn find_array(&self, name: &Name) -> (bool, usize) {
        let (entry, before) = self.search(self.arrays(), name);
        (entry.is_some(), before)
    }

    /// An array's number of dimensions.
    fn rank_of(&self, entry: Entry) -> usize {
        let at = entry.body + D::LAYOUT.word;
        self.dialect.ram().get(at..at + D::LAYOUT.rank_size).map_or(0, |bytes| D::LAYOUT.read(bytes))
    }

    /// Where an array's elements lie.
    pub fn elements_of(&self, entry: Entry) -> Range<Address> {
        let first = entry.body + D::LAYOUT.word * (1 + self.rank_of(entry)) + D::LAYOUT.rank_size;
        first.min(entry.end)..entry.end
    }

    /// Where the elements of an array lie, if it exists.
    pub fn array_elements(&self, name: &Name) -> Option<Range<Address>> {
        self.search(self.arrays(), name).0.map(|entry| self.elements_of(entry))
    }

    fn lowest_subscript(&self) -> i32 {
        self.option_base.map_or(0, i32::from)
    }

    /// The check that subscripts and bounds get as they are read, before the array is looked for.
    fn require_not_below_base(&self, subscripts: &[i32], if_negative: Error) -> Result<(), Error> {
        match subscripts.iter().find(|&&subscript| subscript < self.lowest_subscript()) {
            None => Ok(()),
            Some(..0) => Err(if_negative),
            Some(_) => Err(Error::BadSubscript),
        }
    }

    /// Makes an array with these upper bounds.
    pub fn create_array(&mut self, name: &Name, bounds: &[i32]) -> Result<(), Error> {
        self.require_not_below_base(bounds, Error::NegativeBound)?;
        if self.find_array(name).0 {
            return Err(Error::Duplicate);
        }
        D::check_new_variable(self, name, bounds.len())?;
        let base = self.lowest_subscript();
        let counts = || bounds.iter().map(|&bound| (i64::from(bound) + 1 - i64::from(base)) as usize);
        let bytes = counts().fold(Self::size_of(name.ty), usize::saturating_mul);
        if bytes == 0 || bytes > D::RULES.largest_array {
            return Err(Error::BadSubscript);
        }
        if bytes > self.dialect.ram().len() {
            return Err(Error::OutOfMemory);
        }
        let (layout, mut entry) = (D::LAYOUT, name.header.to_vec());
        let length = Self::OWN_LENGTH + layout.rank_size + layout.word * bounds.len() + bytes;
        layout.append(&mut entry, length, layout.word);
        layout.append(&mut entry, bounds.len(), layout.rank_size);
        counts().rev().for_each(|count| layout.append(&mut entry, count, layout.word));
        entry.resize(entry.len() + bytes, 0);
        let at = self.pointer(Pointer::ArraysEnd);
        self.splice(at..at, &entry, Pointer::ArraysEnd, D::RULES.reserves.allocation)?;
        self.charge(Work::CreateArray { bytes });
        Ok(())
    }

    pub fn erase_array(&mut self, name: &Name) -> Result<(), Error> {
        let entry = self.search(self.arrays(), name).0.ok_or(Error::IllegalCall)?;
        self.splice(entry.start..entry.end, &[], Pointer::ArraysEnd, 0)
    }

    /// The address of an array's first element and its counts, first dimension first. It is made if need be.
    fn shape(&mut self, name: &Name, rank: usize) -> Result<(Address, Vec<usize>), Error> {
        if !self.find_array(name).0 {
            self.create_array(name, &vec![IMPLICIT_BOUND; rank])?;
        }
        let entry = self.search(self.arrays(), name).0.filter(|&entry| self.rank_of(entry) == rank);
        let elements = self.elements_of(entry.ok_or(Error::BadSubscript)?);
        let count = |dimension: usize| self.word(elements.start.saturating_sub(D::LAYOUT.word * dimension));
        let counts: Vec<_> = (1..=rank).map(count).collect();
        let bytes = counts.iter().copied().fold(Self::size_of(name.ty), usize::saturating_mul);
        if bytes > elements.len() { Err(Error::BadSubscript) } else { Ok((elements.start, counts)) }
    }

    /// The address of an element.
    pub fn element(&mut self, name: &Name, subscripts: &[i32]) -> Result<Address, Error> {
        self.require_not_below_base(subscripts, Error::NegativeSubscript)?;
        let (first, counts) = self.shape(name, subscripts.len())?;
        let mut index = 0;
        for (&subscript, &count) in subscripts.iter().zip(&counts).rev() {
            let offset =
                usize::try_from(subscript - self.lowest_subscript()).ok().filter(|&offset| offset < count);
            index = index * count + offset.ok_or(Error::BadSubscript)?;
        }
        Ok(first + index * Self::size_of(name.ty))
    }

    /// The address of an element that its slot could not give. The slot is filled for the next time.
    #[cold]
    pub fn element_by_slot(&mut self, slot: u32, subscripts: &[i32]) -> Result<i32, Error> {
        let name = self.code.arrays[slot as usize].name.clone();
        let address = self.element(&name, subscripts)?;
        let (first, counts) = self.shape(&name, subscripts.len())?;
        let base = self.lowest_subscript();
        let slot = &mut self.code.arrays[slot as usize];
        (slot.first, slot.base) = (first as u32, base);
        slot.counts.iter_mut().zip(counts).for_each(|(kept, count)| *kept = count as u32);
        Ok(address as i32)
    }

    /// The slot for uses of an array with `rank` subscripts.
    pub fn array_slot(&mut self, name: &Name, rank: usize) -> u32 {
        let slots = &mut self.code.arrays;
        let known = slots.iter().position(|slot| slot.name == *name && slot.rank == rank);
        known.unwrap_or_else(|| {
            let size = Self::size_of(name.ty) as u32;
            slots.push(ArraySlot { name: name.clone(), rank, first: 0, size, base: 0, counts: [0; 2] });
            slots.len() - 1
        }) as u32
    }

    /// Makes every slot look for its array again, since the arrays have moved.
    pub(super) fn forget_array_shapes(&mut self) {
        self.code.arrays.iter_mut().for_each(|slot| slot.counts = [0; 2]);
    }

    /// The lowest subscript, once `OPTION BASE` has been run.
    pub fn option_base(&self) -> Option<u8> {
        self.option_base
    }

    /// `OPTION BASE`, which must come once and before any array.
    pub fn set_option_base(&mut self, base: u8) -> Result<(), Error> {
        if self.option_base.is_some() || self.arrays().next().is_some() {
            return Err(Error::Duplicate);
        }
        self.option_base = Some(base);
        Ok(())
    }
}
