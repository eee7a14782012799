//! A machine's end of an RS-232 line.

use std::collections::VecDeque;
use std::time::Duration;

use crate::Io;
use crate::host::{DeviceError, Parity, Received, SerialSettings};

/// The HX-20 overflows at 260 unread bytes. Here the host keeps what does not fit, so nothing is lost.
const MOST_WAITING: usize = 259;

/// The port that [`crate::host::Peripherals::serial`] is plugged into. Every failure is also explained in a notice.
#[derive(Debug)]
pub struct SerialPort {
    /// Those of the last opening.
    pub settings: SerialSettings,
    waiting: VecDeque<u8>,
}

impl SerialPort {
    /// A port that has not been opened.
    pub fn new(settings: SerialSettings) -> Self {
        Self { settings, waiting: VecDeque::new() }
    }

    /// Switches it on with these settings.
    pub fn open(&mut self, settings: SerialSettings, io: &mut Io) -> Result<(), DeviceError> {
        self.settings = settings;
        if io.peripherals.serial.as_mut().is_some_and(|line| line.put_back(self.waiting.len())) {
            self.waiting.clear();
        }
        let opened = io.peripherals.serial.as_mut().map_or(Ok(()), |line| line.open(settings));
        io.explained(opened)
    }

    /// Sends a byte and charges its time on the line; `false` if the line cannot take it yet.
    pub fn send(&mut self, byte: u8, io: &mut Io) -> Result<bool, DeviceError> {
        let sent = io.peripherals.serial.as_mut().map_or(Ok(true), |line| line.send(byte & self.data_mask()));
        if sent == Ok(true) {
            io.cycles += io.cycles_in(self.byte_time());
        }
        io.explained(sent)
    }

    /// Takes the next received byte. With nothing plugged in, nothing will ever come: [`Received::Ended`].
    pub fn receive(&mut self, io: &mut Io) -> Result<Received, DeviceError> {
        let received = match self.waiting.pop_front() {
            Some(byte) => Ok(Received::Byte(byte)),
            None => self.receive_from_line(io),
        };
        io.explained(received)
    }

    /// Makes bytes that were taken, but not used, the next to be received.
    pub(crate) fn put_back(&mut self, bytes: &[u8]) {
        bytes.iter().rev().for_each(|&byte| self.waiting.push_front(byte));
    }

    /// How many received bytes wait.
    pub fn waiting(&mut self, io: &mut Io) -> Result<u16, DeviceError> {
        while self.waiting.len() < MOST_WAITING {
            match self.receive_from_line(io) {
                Ok(Received::Byte(byte)) => self.waiting.push_back(byte),
                Err(error) if self.waiting.is_empty() => return io.explained(Err(error)),
                // What came before a port vanished can still be read.
                Ok(_) | Err(_) => break,
            }
        }
        Ok(self.waiting.len() as u16)
    }

    fn receive_from_line(&self, io: &mut Io) -> Result<Received, DeviceError> {
        match io.peripherals.serial.as_mut().map_or(Ok(Received::Ended), |line| line.receive())? {
            Received::Byte(byte) => Ok(Received::Byte(byte & self.data_mask())),
            other => Ok(other),
        }
    }

    /// The bits of a byte that the line carries.
    fn data_mask(&self) -> u8 {
        u8::MAX >> (8 - self.settings.data_bits.clamp(1, 8))
    }

    /// How long one byte takes on the line, with its start, parity and stop bits.
    fn byte_time(&self) -> Duration {
        let SerialSettings { bits_per_second, data_bits, parity, stop_bits, .. } = self.settings;
        let bits = 1 + u64::from(data_bits) + u64::from(parity != Parity::None) + u64::from(stop_bits);
        Duration::from_secs(bits) / bits_per_second.max(1)
    }
}
