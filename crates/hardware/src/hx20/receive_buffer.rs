//! The ring in which machine code has the RS-232 port's bytes collected. Its pointers are in memory, as programs
//! read them. What does not fit waits on the host.

use super::Board;
use super::address::{SERIAL_BUFFER, SERIAL_COUNT};
use crate::host::{DeviceError, Received};

const START: u16 = SERIAL_BUFFER;
const END: u16 = SERIAL_BUFFER + 2;
const SIZE: u16 = SERIAL_BUFFER + 4;
const NEXT_IN: u16 = SERIAL_BUFFER + 6;
const NEXT_OUT: u16 = SERIAL_BUFFER + 8;

impl Board {
    pub(super) fn start_receiving(&mut self, start: u16, size: u16) {
        self.stop_receiving();
        let end = start.wrapping_add(size);
        for (variable, value) in
            [(START, start), (END, end), (SIZE, size), (NEXT_IN, start), (NEXT_OUT, start), (SERIAL_COUNT, 0)]
        {
            self.set_word(variable, value);
        }
        self.receiving = true;
    }

    /// Bytes come sooner than on a real line, so those that are unread go back to the port.
    pub(super) fn stop_receiving(&mut self) {
        let unread: Vec<u8> = std::iter::from_fn(|| self.take_from_ring()).collect();
        self.serial.put_back(&unread);
        self.receiving = false;
    }

    /// Brings the ring and its count up to date.
    pub(super) fn fill_machine_code_buffer(&mut self) {
        if !self.receiving {
            return;
        }
        let waiting = self.serial_waiting().unwrap_or(0);
        if !self.has_ring() {
            return self.set_word(SERIAL_COUNT, waiting);
        }
        for _ in 0..waiting.min(self.word(SIZE).saturating_sub(self.word(SERIAL_COUNT))) {
            if let Ok(Received::Byte(byte)) = self.serial_receive() {
                let place = self.advance(NEXT_IN);
                self.poke(place, byte);
                self.set_word(SERIAL_COUNT, self.word(SERIAL_COUNT).wrapping_add(1));
            }
        }
    }

    /// The oldest byte, for the system call.
    pub(super) fn receive_for_machine_code(&mut self) -> Result<Received, DeviceError> {
        self.fill_machine_code_buffer();
        match self.take_from_ring() {
            Some(byte) => Ok(Received::Byte(byte)),
            None => self.serial_receive(),
        }
    }

    /// Whether the buffer that was given is RAM of a program's own.
    fn has_ring(&self) -> bool {
        let (start, end) = (self.word(START), self.word(END));
        self.receiving && SERIAL_COUNT + 1 < start && start < end && end <= self.writable_top
    }

    fn take_from_ring(&mut self) -> Option<u8> {
        if !self.has_ring() {
            return None;
        }
        self.set_word(SERIAL_COUNT, self.word(SERIAL_COUNT).checked_sub(1)?);
        let place = self.advance(NEXT_OUT);
        Some(self.byte(place))
    }

    /// Steps a pointer round the ring, and gives where it pointed.
    fn advance(&mut self, pointer: u16) -> u16 {
        let (start, end) = (self.word(START), self.word(END));
        let place = self.word(pointer).clamp(start, end - 1);
        self.set_word(pointer, if place + 1 == end { start } else { place + 1 });
        place
    }
}
