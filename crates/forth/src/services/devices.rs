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

impl Forth {
    fn pop_point(&mut self) -> Point {
        self.pop_all().map(u16::cast_signed).into()
    }

    /// `PSET` and `PLOT`.
    pub(crate) fn plot(&mut self) -> Flow {
        let (point, colour) = (self.pop_point(), self.pop());
        self.board.plot(point, colour as u8);
        Flow::Next
    }

    /// `PGET`.
    pub(crate) fn pixel(&mut self) -> Flow {
        let point = self.pop_point();
        self.push(self.board.point(point).unwrap_or(OUTSIDE).into());
        Flow::Next
    }

    /// `DRAW`.
    pub(crate) fn draw(&mut self) -> Flow {
        let (to, from, colour) = (self.pop_point(), self.pop_point(), self.pop());
        self.board.line(from, to, colour as u8);
        Flow::Next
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
