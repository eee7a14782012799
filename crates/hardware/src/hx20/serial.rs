//! The RS-232 port.

use super::Board;
use crate::host::{DeviceError, Parity, Received, SerialSettings};

pub(super) const RATES: [u32; 7] = [110, 150, 300, 600, 1200, 2400, 4800];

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

/// Every failure is also explained in a notice, which names the port.
impl Board {
    /// The settings of the last opening.
    pub fn serial_settings(&self) -> SerialSettings {
        self.serial.settings
    }

    /// Switches the port on with these settings.
    pub fn open_serial(&mut self, settings: SerialSettings) -> Result<(), DeviceError> {
        self.serial.open(settings, &mut self.io)
    }

    /// See [`crate::SerialPort::send`].
    pub fn serial_send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        self.serial.send(byte, &mut self.io)
    }

    /// See [`crate::SerialPort::receive`].
    pub fn serial_receive(&mut self) -> Result<Received, DeviceError> {
        self.serial.receive(&mut self.io)
    }

    /// How many received bytes wait.
    pub fn serial_waiting(&mut self) -> Result<u16, DeviceError> {
        self.serial.waiting(&mut self.io)
    }
}
