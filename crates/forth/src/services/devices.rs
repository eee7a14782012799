//! Pixels, speaker, printer, clock and serial port.

use hardware::Stop;
use hardware::host::{Received, SerialSettings};
use hardware::hx20::{DEFAULT_SERIAL_SETTINGS, Point};

use crate::inner::Flow;
use crate::layout::CLOCK_COPY;
use crate::stack_words::{Stack, Stacks};
use crate::system::Forth;

/// What `PGET` gives for a pixel that is not on the LCD.
const OUTSIDE: u8 = 255;
const CELL: Point = (6, 8);
/// The cursor underlines so many pixels of its cell's lowest row.
const CURSOR_WIDTH: i16 = 5;

impl Forth {
    fn pop_point(&mut self) -> Point {
        self.pop_all().map(u16::cast_signed).into()
    }

    /// `PSET` and `PLOT`.
    pub(crate) fn plot(&mut self) -> Flow {
        let (point, colour) = (self.pop_point(), self.pop() as u8);
        if colour == 0 {
            self.cursor_erased |= self.cursor_bit(point);
        }
        self.board.plot(point, colour);
        Flow::Next
    }

    /// `PGET`. On the original the cursor is drawn among the other pixels, and so is read with them.
    pub(crate) fn pixel(&mut self) -> Flow {
        let point = self.pop_point();
        let is_cursor = self.cursor_bit(point) & !self.cursor_erased != 0;
        self.push((self.board.point(point).unwrap_or(OUTSIDE) | u8::from(is_cursor)).into());
        Flow::Next
    }

    /// `DRAW`. To see which of the cursor's pixels a line clears, they are lit meanwhile.
    pub(crate) fn draw(&mut self) -> Flow {
        let (to, from, colour) = (self.pop_point(), self.pop_point(), self.pop() as u8);
        let cursor = if colour == 0 { self.cursor_pixels() } else { Vec::new() };
        let before: Vec<_> = cursor.iter().map(|&point| self.board.point(point).unwrap_or(0)).collect();
        cursor.iter().for_each(|&point| self.board.plot(point, 1));
        self.board.line(from, to, colour);
        for (bit, (&point, before)) in cursor.iter().zip(before).enumerate() {
            if self.board.point(point) == Some(0) {
                self.cursor_erased |= 1 << bit;
            } else {
                self.board.plot(point, before);
            }
        }
        Flow::Next
    }

    /// The pixels of the cursor from the left, while it is shown.
    fn cursor_pixels(&self) -> Vec<Point> {
        let Some((column, row)) = self.board.lcd_text().cursor else { return Vec::new() };
        (0..CURSOR_WIDTH).map(|x| (column as i16 * CELL.0 + x, (row as i16 + 1) * CELL.1 - 1)).collect()
    }

    /// The bit of [`Self::cursor_erased`] for a pixel, or 0 if it is not the cursor's.
    fn cursor_bit(&self, point: Point) -> u8 {
        let (column, row) = self.board.cursor();
        let (left, top) = self.board.window();
        let is_in_cell = (point.0 / CELL.0, point.1 / CELL.1) == ((column - left) as i16, (row - top) as i16);
        if !is_in_cell {
            return 0;
        }
        self.cursor_pixels().iter().position(|&pixel| pixel == point).map_or(0, |bit| 1 << bit)
    }

    /// `BEEP`.
    pub(crate) fn beep(&mut self) -> Flow {
        let [tone, length] = self.pop_all();
        self.board.sound(tone as u8, length as u8);
        Flow::Next
    }

    /// `COPY`.
    pub(crate) fn copy_screen(&mut self) -> Flow {
        self.board.copy_screen();
        Flow::Next
    }

    /// `(CLK)`.
    pub(crate) fn copy_clock(&mut self) -> Flow {
        let now = self.board.clock();
        self.store_bytes(CLOCK_COPY, [now.date, now.time].as_flattened());
        Flow::Next
    }

    /// `RSPWR`. Forth has no error for the port; the board tells the user of one.
    pub(crate) fn power_serial(&mut self) -> Flow {
        if self.pop() != 0 {
            _ = self.board.open_serial(SerialSettings { stop_bits: 1, ..DEFAULT_SERIAL_SETTINGS });
        }
        Flow::Next
    }

    /// `RSPUT`.
    pub(crate) fn put_serial(&mut self) -> Flow {
        let byte = self.peek(Stack::Data, 0) as u8;
        if self.board.serial_send(byte) == Ok(false) {
            return Flow::Retry(Stop::WantsSerial);
        }
        self.pop();
        Flow::Next
    }

    /// `RSGET`.
    pub(crate) fn get_serial(&mut self) -> Flow {
        match self.board.serial_receive() {
            Ok(Received::Byte(byte)) => self.push_all([byte.into(), 1]),
            _ => self.push(0),
        }
        Flow::Next
    }
}
