//! The serial port, to which `OPEN #0` turns channel 0.
//!
//! On a PT68K that loads a driver which sets REX's `INCH` and `OUTCH` vectors. Here the host's line is the driver.

use hardware::host::{Parity, Received, SerialSettings};
use hardware::pt68k::RexError;
use hardware::{Io, SerialPort};

use super::channels::Reader;
use super::errors;
use crate::engine::{Error, RunResult, Wait};

/// Decided: the usual settings of a terminal.
const SETTINGS: SerialSettings = SerialSettings {
    bits_per_second: 9600,
    data_bits: 8,
    parity: Parity::None,
    stop_bits: 1,
    raise_rts: true,
    heed_cd: false,
    heed_dsr: false,
    heed_cts: false,
};
/// A line that never ends is cut here.
const LONGEST_LINE: usize = 1024;

pub struct Port {
    serial: SerialPort,
    /// The last line received, ended by LF, and how much of it has been used.
    pub reader: Reader,
    /// The line that is arriving.
    partial: Vec<u8>,
    /// Whether the last byte was a CR, so that an LF which comes next belongs to it.
    after_return: bool,
}

impl Default for Port {
    fn default() -> Self {
        Self {
            serial: SerialPort::new(SETTINGS),
            reader: Reader::default(),
            partial: Vec::new(),
            after_return: false,
        }
    }
}

impl Port {
    pub fn open(&mut self, io: &mut Io) -> Result<(), Error> {
        self.serial.open(SETTINGS, io).map_err(|_| errors::of_rex(RexError::NotFound))
    }

    /// After a wait, the same byte must be offered again.
    pub fn send(&mut self, byte: u8, io: &mut Io) -> RunResult {
        let sent = self.serial.send(byte, io).map_err(|_| errors::CANNOT_WRITE)?;
        if sent { Ok(()) } else { Err(Wait::Serial.into()) }
    }

    /// Waits until the reader has a byte that is not one of `skipped`, or no more will come.
    pub fn fill(&mut self, skipped: &[u8], io: &mut Io) -> RunResult {
        while self.reader.text[self.reader.at..].iter().all(|byte| skipped.contains(byte)) {
            let has_ended = self.receive_line(io)?;
            self.reader = Reader { text: std::mem::take(&mut self.partial), at: 0 };
            if has_ended {
                break;
            } else if io.out_of_time() {
                return Err(Wait::Budget.into());
            }
        }
        Ok(())
    }

    /// Completes the line that is arriving, and says whether it is the last.
    fn receive_line(&mut self, io: &mut Io) -> RunResult<bool> {
        while self.partial.last() != Some(&b'\n') && self.partial.len() < LONGEST_LINE {
            let byte = match self.serial.receive(io).map_err(|_| errors::END_OF_FILE)? {
                Received::Byte(byte) => byte,
                Received::Nothing => return Err(Wait::Serial.into()),
                Received::Ended => return Ok(true),
            };
            io.cycles += super::timing::OUTPUT_BYTE;
            match (byte, std::mem::replace(&mut self.after_return, byte == b'\r')) {
                (b'\n', true) => {}
                (b'\r', _) => self.partial.push(b'\n'),
                _ => self.partial.push(byte),
            }
        }
        Ok(false)
    }
}
