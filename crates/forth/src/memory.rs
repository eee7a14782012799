//! Fetching and storing at any address, in step with the board and the cache.

use std::ops::Range;

use crate::layout::{IP, RP, W};
use crate::system::Forth;

/// Where the original keeps the registers that we keep in [`Forth`].
const REGISTERS: Range<u16> = W..RP + 2;

impl Forth {
    #[inline]
    pub(crate) fn fetch_byte(&mut self, address: u16) -> u8 {
        if REGISTERS.contains(&address) {
            self.publish_registers();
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
            None => self.store_with_care(address, bytes),
        }
    }

    /// These bytes, if they can be written with no more ado.
    #[inline]
    pub(crate) fn plain_memory(&mut self, address: u16, length: usize) -> Option<&mut [u8]> {
        let start = usize::from(address);
        self.board
            .ram
            .get_mut(start..start + length)
            .filter(|_| self.cache.marks.table.are_plain(address, length))
    }

    #[cold]
    fn store_with_care(&mut self, start: u16, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            let address = start.wrapping_add(offset as u16);
            if REGISTERS.contains(&address) {
                self.publish_registers();
                self.board.poke(address, byte);
                self.adopt_registers();
            } else {
                self.board.poke(address, byte);
            }
        }
        self.heed_writes();
    }

    /// Keeps the cache true after writes that went through the board.
    pub(crate) fn heed_writes(&mut self) {
        if let Some(written) = self.board.take_written() {
            self.cache.heed(written, &self.board.ram);
        }
    }

    /// Puts W, IP and RP where programs look for them.
    pub(crate) fn publish_registers(&mut self) {
        self.board.set_word(W, self.word);
        self.board.set_word(IP, self.pointers.ip);
        self.board.set_word(RP, self.pointers.returns.wrapping_sub(2));
    }

    pub(crate) fn adopt_registers(&mut self) {
        self.word = self.board.word(W);
        self.pointers.ip = self.board.word(IP);
        self.pointers.returns = self.board.word(RP).wrapping_add(2);
    }

    /// The bytes from an address on, once round the memory.
    pub(crate) fn bytes_from(&self, address: u16) -> impl Iterator<Item = u8> + Clone {
        (0..=u16::MAX).map(move |offset| self.board.ram[usize::from(address.wrapping_add(offset))])
    }
}
