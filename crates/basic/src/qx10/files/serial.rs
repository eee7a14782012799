//! The serial line as a file.

use std::collections::VecDeque;

use hardware::host::{DeviceError, Received, SerialSettings};
use hardware::qx10::Board;

use crate::engine::{Error, Interrupt, RunResult, Wait};
use crate::qx10::errors::{self, DEVICE_FAULT};

fn fault(error: DeviceError) -> Error {
    errors::of_device(&error, DEVICE_FAULT)
}

/// Without settings, the last ones stay in force.
pub fn open(board: &mut Board, settings: Option<SerialSettings>) -> Result<(), Error> {
    board.serial.open(settings.unwrap_or(board.serial.settings), &mut board.io).map_err(fault)
}

pub fn send(board: &mut Board, byte: u8) -> RunResult {
    if board.serial.send(byte, &mut board.io).map_err(fault)? { Ok(()) } else { Err(Wait::Serial.into()) }
}

/// The next byte, or nothing if no more will come.
pub fn receive(board: &mut Board) -> RunResult<Option<u8>> {
    match board.serial.receive(&mut board.io).map_err(fault)? {
        Received::Byte(byte) => Ok(Some(byte)),
        Received::Nothing => Err(Wait::Serial.into()),
        Received::Ended => Ok(None),
    }
}

/// What has been received for a file.
#[derive(Debug, Default)]
pub struct SerialInput {
    pub unread: VecDeque<u8>,
    /// Whether a line has been read up to its CR, so that a line feed which comes next belongs to it.
    pub after_line: bool,
}

impl SerialInput {
    /// Waits until what is unread is `enough`, or no more will come.
    pub fn fill(&mut self, board: &mut Board, enough: impl Fn(&VecDeque<u8>) -> bool) -> RunResult {
        while !enough(&self.unread)
            && let Some(byte) = receive(board)?
        {
            if !(std::mem::take(&mut self.after_line) && byte == b'\n') {
                self.unread.push_back(byte);
            }
        }
        Ok(())
    }

    /// How many bytes can be read without waiting.
    pub fn waiting(&mut self, board: &mut Board) -> Result<usize, Error> {
        if let Err(Interrupt::Error(error)) = self.fill(board, |unread| !unread.is_empty()) {
            return Err(error);
        }
        // A line that has failed says so once what came before has been read.
        Ok(self.unread.len() + board.serial.waiting(&mut board.io).map_or(0, usize::from))
    }
}
