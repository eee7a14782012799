//! The RS-232 port.

use std::collections::VecDeque;

use super::{Board, CYCLES_PER_SECOND, address};
use crate::Cycles;
use crate::host::{DeviceError, Parity, Received, SerialSettings};

pub(super) const RATES: [u32; 7] = [110, 150, 300, 600, 1200, 2400, 4800];

/// The original overflows at 260 unread bytes. Here the host keeps what does not fit, so nothing is lost.
const MOST_WAITING: usize = 259;

/// `68N2B`, which is in force at first.
pub const DEFAULT_SERIAL_SETTINGS: SerialSettings = settings(4800, 8, Parity::None, 2, 0xB);

/// `lines` is the last digit of `BLPSC`.
pub(super) const fn settings(
    rate: u32,
    data_bits: u8,
    parity: Parity,
    stop_bits: u8,
    lines: u8,
) -> SerialSettings {
    SerialSettings {
        bits_per_second: rate,
        data_bits,
        parity,
        stop_bits,
        heed_cd: lines & 1 == 0,
        raise_rts: lines & 2 != 0,
        heed_dsr: lines & 4 == 0,
        heed_cts: lines & 8 == 0,
    }
}

/// The settings that the five characters `BLPSC` of `COM0:(BLPSC)` stand for.
pub fn parse_serial_settings(text: &[u8]) -> Option<SerialSettings> {
    let &[rate @ b'0'..=b'6', length @ (b'7' | b'8'), parity, stop @ (b'1' | b'2'), lines] = text else {
        return None;
    };
    let parity = match parity {
        b'N' => Parity::None,
        b'E' => Parity::Even,
        b'O' => Parity::Odd,
        _ => return None,
    };
    let lines = char::from(lines).to_digit(16)? as u8;
    Some(settings(RATES[usize::from(rate - b'0')], length - b'0', parity, stop - b'0', lines))
}

#[derive(Debug)]
pub(super) struct SerialPort {
    pub settings: SerialSettings,
    /// Whether machine code has asked for bytes to be received.
    pub receiving: bool,
    waiting: VecDeque<u8>,
}

impl Default for SerialPort {
    fn default() -> Self {
        Self { settings: DEFAULT_SERIAL_SETTINGS, receiving: false, waiting: VecDeque::new() }
    }
}

impl SerialPort {
    fn data_mask(&self) -> u8 {
        u8::MAX >> (8 - self.settings.data_bits.clamp(1, 8))
    }

    fn cycles_per_byte(&self) -> Cycles {
        let SerialSettings { bits_per_second, data_bits, parity, stop_bits, .. } = self.settings;
        let bits =
            1 + Cycles::from(data_bits) + Cycles::from(parity != Parity::None) + Cycles::from(stop_bits);
        bits * CYCLES_PER_SECOND / Cycles::from(bits_per_second.max(1))
    }
}

/// Every failure is also explained in a notice, which names the port.
impl Board {
    /// The settings of the last opening.
    pub fn serial_settings(&self) -> SerialSettings {
        self.serial.settings
    }

    /// Switches the port on with these settings.
    pub fn open_serial(&mut self, settings: SerialSettings) -> Result<(), DeviceError> {
        self.serial.settings = settings;
        let opened = self.io.peripherals.serial.as_mut().map_or(Ok(()), |line| line.open(settings));
        self.explained(opened)
    }

    /// Sends a byte and charges its time on the line; `false` if the line cannot take it yet.
    pub fn serial_send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        let byte = byte & self.serial.data_mask();
        let sent = self.io.peripherals.serial.as_mut().map_or(Ok(true), |line| line.send(byte));
        if sent == Ok(true) {
            self.io.cycles += self.serial.cycles_per_byte();
        }
        self.explained(sent)
    }

    /// Takes the next received byte. With nothing plugged in, nothing will ever come: [`Received::Ended`].
    pub fn serial_receive(&mut self) -> Result<Received, DeviceError> {
        let received = match self.serial.waiting.pop_front() {
            Some(byte) => Ok(Received::Byte(byte)),
            None => self.receive_from_line(),
        };
        self.explained(received)
    }

    /// How many received bytes wait.
    pub fn serial_waiting(&mut self) -> Result<u16, DeviceError> {
        while self.serial.waiting.len() < MOST_WAITING {
            match self.receive_from_line() {
                Ok(Received::Byte(byte)) => self.serial.waiting.push_back(byte),
                Err(error) if self.serial.waiting.is_empty() => return self.explained(Err(error)),
                // What came before a port vanished can still be read.
                Ok(_) | Err(_) => break,
            }
        }
        Ok(self.serial.waiting.len() as u16)
    }

    /// Brings up to date the count that machine code reads in memory.
    pub(super) fn fill_machine_code_buffer(&mut self) {
        if self.serial.receiving {
            let count = self.serial_waiting().unwrap_or(0);
            self.set_word(address::SERIAL_COUNT, count);
        }
    }

    fn receive_from_line(&mut self) -> Result<Received, DeviceError> {
        match self.io.peripherals.serial.as_mut().map_or(Ok(Received::Ended), |line| line.receive())? {
            Received::Byte(byte) => Ok(Received::Byte(byte & self.serial.data_mask())),
            other => Ok(other),
        }
    }

    /// Passes a device's answer on, telling the user the cause of a failure.
    pub(super) fn explained<T>(&mut self, answer: Result<T, DeviceError>) -> Result<T, DeviceError> {
        answer.inspect_err(|error| self.notify(error.to_string()))
    }
}
