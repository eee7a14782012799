//! Fetching and storing at any address, in step with the board and the cache.

use std::ops::Range;

use crate::layout::{IP, ROM, RP, UP, USER_AREA, W};
use crate::rom::IMAGE;
use crate::system::Forth;

/// Where the original keeps the registers that we keep in [`Forth`].
const REGISTERS: Range<u16> = W..RP + 2;

impl Forth {
    #[inline]
    pub(crate) fn fetch_byte(&mut self, address: u16) -> u8 {
        if REGISTERS.contains(&address) {
            self.store_registers();
        } else if ROM.contains(&address) {
            return IMAGE.shown_byte(address);
        }
        self.board.peek(address)
    }

    #[inline]
    pub(crate) fn fetch(&mut self, address: u16) -> u16 {
        u16::from_be_bytes([self.fetch_byte(address), self.fetch_byte(address.wrapping_add(1))])
    }

    #[inline]
    pub(crate) fn store_byte(&mut self, address: u16, byte: u8) {
        self.store_bytes(address, &[byte]);
    }

    #[inline]
    pub(crate) fn store(&mut self, address: u16, cell: u16) {
        self.store_bytes(address, &cell.to_be_bytes());
    }

    #[inline]
    pub(crate) fn store_bytes(&mut self, address: u16, bytes: &[u8]) {
        match self.plain_memory(address, bytes.len()) {
            Some(memory) => memory.copy_from_slice(bytes),
            None => self.store_slowly(address, bytes),
        }
    }

    /// Where the user variable now lies whose usual place is `variable`. A multitasker moves them all.
    #[inline]
    pub(crate) fn user_address(&self, variable: u16) -> u16 {
        self.board.word(UP).wrapping_add(variable.wrapping_sub(USER_AREA))
    }

    /// The value of a user variable.
    #[inline]
    pub(crate) fn user(&self, variable: u16) -> u16 {
        self.board.word(self.user_address(variable))
    }

    #[inline]
    pub(crate) fn set_user(&mut self, variable: u16, value: u16) {
        self.store(self.user_address(variable), value);
    }

    /// These bytes, if they can be written directly.
    #[inline]
    pub(crate) fn plain_memory(&mut self, address: u16, length: usize) -> Option<&mut [u8]> {
        let start = usize::from(address);
        let memory = self.board.ram.get_mut(start..start + length)?;
        if self.cache.marks.table.are_plain(address, length) { Some(memory) } else { None }
    }

    /// Stores byte by byte through the board, for devices, registers and what the cache watches.
    #[cold]
    fn store_slowly(&mut self, start: u16, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            let address = start.wrapping_add(offset as u16);
            if REGISTERS.contains(&address) {
                self.store_registers();
                self.board.poke(address, byte);
                self.load_registers();
            } else {
                self.board.poke(address, byte);
            }
        }
        self.invalidate_written();
    }

    /// Keeps the cache true after writes that went through the board.
    pub(crate) fn invalidate_written(&mut self) {
        if let Some(written) = self.board.take_written() {
            self.cache.invalidate(written, &self.board.ram);
        }
    }

    /// Puts W, IP and RP where programs look for them.
    pub(crate) fn store_registers(&mut self) {
        self.board.set_word(W, self.word);
        self.board.set_word(IP, self.pointers.ip);
        self.board.set_word(RP, self.pointers.returns.wrapping_sub(2));
    }

    /// Takes W, IP and RP back from memory, where a program may have changed them.
    pub(crate) fn load_registers(&mut self) {
        self.word = self.board.word(W);
        self.pointers.ip = self.board.word(IP);
        self.pointers.returns = self.board.word(RP).wrapping_add(2);
    }

    /// The bytes from an address on, once round the memory.
    pub(crate) fn bytes_from(&self, address: u16) -> impl Iterator<Item = u8> + Clone {
        (0..=u16::MAX).map(move |offset| self.board.ram[usize::from(address.wrapping_add(offset))])
    }
}
