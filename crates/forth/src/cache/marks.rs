//! What the cache knows about each byte of memory.

use std::ops::Range;

use crate::layout::{DATA_STACK, RETURN_STACK, ROM, USER_AREA};

/// It does not simply keep what is stored: ROM, devices, the system's variables, or no memory at all.
const SPECIAL: u8 = 1;
/// Its value may be in a register of the cache.
const STACK: u8 = 2;
/// A translation has taken its value for granted.
const WATCHED: u8 = 4;
/// No translation relies on it: it is a user variable or typed text, or was changed while watched.
const VOLATILE: u8 = 8;

/// The marks of each address, and one more, so that the two of any cell lie side by side.
pub struct MarkTable([u8; 0x10001]);

impl MarkTable {
    fn set(&mut self, addresses: Range<u16>, mark: u8) {
        self.0[addresses.start.into()..addresses.end.into()].fill(mark);
    }

    /// Whether any of the bytes has one of these marks, or lies past the end of memory.
    #[inline]
    fn any(&self, address: u16, length: usize, mark: u8) -> bool {
        let marks = self.0.get(address.into()..usize::from(address) + length);
        marks.is_none_or(|marks| marks.iter().fold(0, |all, one| all | one) & mark != 0)
    }

    /// Whether the inner interpreter can write these bytes directly.
    #[inline]
    pub fn are_plain(&self, address: u16, length: usize) -> bool {
        !self.any(address, length, SPECIAL | WATCHED)
    }

    /// Whether translated code can.
    #[inline]
    pub fn are_plain_and_off_the_stacks(&self, address: u16, length: usize) -> bool {
        !self.any(address, length, SPECIAL | WATCHED | STACK)
    }
}

pub struct Marks {
    pub table: Box<MarkTable>,
    /// Each watched byte, and the value it must keep.
    watched: Vec<(u16, u8)>,
}

impl Marks {
    /// For a machine whose RAM ends at `ram_end`.
    pub fn new(ram_end: u16) -> Self {
        let mut table = Box::new(MarkTable([SPECIAL; _]));
        table.set(USER_AREA..RETURN_STACK.start, VOLATILE);
        table.set(RETURN_STACK.start..DATA_STACK.end, STACK);
        table.set(DATA_STACK.end..ram_end.min(ROM.start), 0);
        Self { table, watched: Vec::new() }
    }

    /// Reads a cell that a translation may take for granted, and watches it.
    pub fn rely_on(&mut self, ram: &[u8; 0x10000], address: u16) -> Option<u16> {
        let bytes = [address, address.checked_add(1)?];
        if !bytes.iter().all(|byte| ROM.contains(byte)) {
            if self.table.any(address, 2, SPECIAL | STACK | VOLATILE) {
                return None;
            }
            for byte in bytes {
                if !self.table.any(byte, 1, WATCHED) {
                    self.table.0[usize::from(byte)] |= WATCHED;
                    self.watched.push((byte, ram[usize::from(byte)]));
                }
            }
        }
        Some(u16::from_be_bytes(bytes.map(|byte| ram[usize::from(byte)])))
    }

    pub fn is_watched(&self, address: u16) -> bool {
        self.table.any(address, 1, WATCHED)
    }

    /// Says whether any watched byte has changed. Those that have are never relied on again, so that a program
    /// which keeps patching itself does not keep emptying the cache.
    pub fn note_changes(&mut self, ram: &[u8; 0x10000]) -> bool {
        let mut any = false;
        for &(address, _) in self.watched.iter().filter(|&&(address, byte)| ram[usize::from(address)] != byte)
        {
            self.table.0[usize::from(address)] |= VOLATILE;
            any = true;
        }
        any
    }

    pub fn stop_watching(&mut self) {
        self.watched.drain(..).for_each(|(address, _)| self.table.0[usize::from(address)] &= !WATCHED);
    }
}
