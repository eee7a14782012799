//! The serial line as a file.

use hardware::host::Received;
use hardware::hx20::parse_serial_settings;

use super::descriptor::Device;
use crate::engine::{Error, RunResult, Wait};
use crate::files::END_OF_TEXT;
use crate::hx20::console::{Carriage, NEWLINE};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors;

/// What BASIC keeps of the serial port.
pub struct SerialState {
    pub width: u8,
    column: u8,
    /// Whether the CR of a line that was too long has been sent, and its LF has not.
    line_feed_pending: bool,
    /// Whether the last transfer had to wait.
    pub waits: bool,
}

impl Default for SerialState {
    fn default() -> Self {
        Self { width: 80, column: 0, line_feed_pending: false, waits: false }
    }
}

impl SerialState {
    pub fn carriage(&self) -> Carriage {
        Carriage { column: self.column.into(), width: Carriage::limit(self.width), tape_rules: false }
    }
}

/// The second of the port's two files ignores its options.
pub fn open(hx20: &mut Hx20, options: &[u8]) -> Result<(), Error> {
    if hx20.files.open.iter().any(|file| file.device == Device::Serial) {
        return Ok(());
    }
    let settings =
        if options.is_empty() { Some(hx20.board.serial_settings()) } else { parse_serial_settings(options) };
    hx20.board.open_serial(settings.ok_or(Error::IllegalCall)?).map_err(errors::of_device)
}

/// Ends an unfinished line, unless the port has no width.
pub fn close_output(hx20: &mut Hx20) -> Result<(), Error> {
    let unfinished = std::mem::take(&mut hx20.files.serial.column) != 0;
    if unfinished && Carriage::limit(hx20.files.serial.width).is_some() {
        for &byte in NEWLINE {
            hx20.board.serial_send(byte).map_err(errors::of_device)?;
        }
    }
    Ok(())
}

/// Sends the code that ends a listing. Recorded: it takes no column, so no line end follows it.
pub fn end_listing(hx20: &mut Hx20) -> RunResult {
    send(hx20, END_OF_TEXT)?;
    hx20.files.serial.column = 0;
    Ok(())
}

/// Sends a byte, after a newline if the line is full. After a wait, the same byte must be offered again.
pub fn write(hx20: &mut Hx20, byte: u8) -> RunResult {
    if hx20.files.serial.carriage().wraps_before(byte) {
        send(hx20, b'\r')?;
        hx20.files.serial.line_feed_pending = true;
    }
    if hx20.files.serial.line_feed_pending {
        send(hx20, b'\n')?;
        hx20.files.serial.line_feed_pending = false;
    }
    send(hx20, byte)
}

fn send(hx20: &mut Hx20, byte: u8) -> RunResult {
    let (sent, state) = (hx20.board.serial_send(byte), &mut hx20.files.serial);
    state.waits = sent == Ok(false);
    if !sent.map_err(errors::of_device)? {
        return Err(Wait::Serial.into());
    }
    // Recorded: control codes take a column here, and LF ends a line as CR does.
    state.column = if NEWLINE.contains(&byte) { 0 } else { state.column.wrapping_add(1) };
    Ok(())
}

/// The next byte, or nothing if no more will come.
pub fn read(hx20: &mut Hx20) -> RunResult<Option<u8>> {
    let received = hx20.board.serial_receive();
    hx20.files.serial.waits = received == Ok(Received::Nothing);
    match received.map_err(errors::of_device)? {
        Received::Byte(byte) => Ok(Some(byte)),
        Received::Nothing => Err(Wait::Serial.into()),
        Received::Ended => Ok(None),
    }
}
