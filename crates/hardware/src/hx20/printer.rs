//! The microprinter: 24 characters or 144 pixels a line.

use super::screen::{CELL_HEIGHT, CELL_WIDTH, FIRST_USER_CHARACTER, LCD_HEIGHT, LCD_WIDTH};
use super::{Board, CYCLES_PER_SECOND, address};
use crate::{Caption, Cycles};

pub(super) const COLUMNS: usize = 24;
/// Pixels across the paper.
pub const PAPER_WIDTH: usize = COLUMNS * CELL_WIDTH;
const ROWS_BETWEEN_LINES: usize = 2;
/// An estimate from the mechanism's rating of 42 lines a minute.
const CYCLES_PER_PIXEL_ROW: Cycles = CYCLES_PER_SECOND / 7;

#[derive(Debug)]
pub(super) struct Printer {
    line: [u8; COLUMNS],
}

impl Default for Printer {
    fn default() -> Self {
        Self { line: [b' '; COLUMNS] }
    }
}

impl Board {
    /// Sends a byte to the printer's line buffer and to the host.
    pub fn print(&mut self, byte: u8) {
        if !self.printer_answers() {
            // Or BASIC would try to end the line at every prompt.
            return self.set_byte(address::PRINTER_COLUMN, 0);
        }
        self.io.output.printer.push(byte);
        match byte {
            b'\n' => self.print_buffer(),
            b'\r' => self.set_byte(address::PRINTER_COLUMN, 0),
            0..b' ' => {}
            _ => {
                if usize::from(self.printer_column()) >= COLUMNS {
                    self.print_buffer();
                }
                let column = self.printer_column();
                self.printer.line[usize::from(column)] = byte;
                self.set_byte(address::PRINTER_COLUMN, column + 1);
            }
        }
    }

    /// The position in the line buffer, 0 to 24.
    pub fn printer_column(&self) -> u8 {
        self.byte(address::PRINTER_COLUMN)
    }

    /// `COPY`: prints the LCD's pixels at the left edge of the paper.
    pub fn copy_screen(&mut self) {
        self.print_rows(LCD_HEIGHT, |board, x, y| x < LCD_WIDTH && board.screens.lcd.pixel(x, y));
    }

    /// Advances the paper by so many pixel rows.
    pub fn feed_paper(&mut self, rows: u8) {
        self.print_rows(rows.into(), |_, _, _| false);
    }

    /// Prints a line of text without the line buffer.
    pub(super) fn print_line(&mut self, codes: [u8; COLUMNS]) {
        if codes.iter().any(|&code| code >= FIRST_USER_CHARACTER) {
            self.hint_if_no_user_characters();
        }
        if self.io.draw_paper && self.printer_answers() {
            self.caption(codes);
        }
        let patterns = self.io.draw_paper.then(|| codes.map(|code| self.pattern(code)));
        self.print_rows(CELL_HEIGHT + ROWS_BETWEEN_LINES, |_, x, y| {
            patterns
                .as_ref()
                .is_some_and(|cells| u16::from(cells[x / CELL_WIDTH][x % CELL_WIDTH]) >> y & 1 == 1)
        });
    }

    /// Prints one row, of six pixels to a byte with bit 0 leftmost.
    pub(super) fn print_pixel_row(&mut self, bytes: [u8; COLUMNS]) {
        self.print_rows(1, |_, x, _| bytes[x / CELL_WIDTH] >> (x % CELL_WIDTH) & 1 == 1);
    }

    /// Says what the next line reads, unless it has user characters, which only their pixels can show.
    fn caption(&mut self, codes: [u8; COLUMNS]) {
        if codes.iter().all(|&code| code < FIRST_USER_CHARACTER) {
            let first = self.io.output.paper.len();
            let text = self.glyphs(&codes);
            self.io
                .output
                .captions
                .push(Caption { rows: first..first + CELL_HEIGHT + ROWS_BETWEEN_LINES, text });
        }
    }

    /// Prints the line buffer and empties it.
    fn print_buffer(&mut self) {
        let line = std::mem::take(&mut self.printer).line;
        self.print_line(line);
        self.set_byte(address::PRINTER_COLUMN, 0);
    }

    /// Charges the time of so many rows and, if the paper is drawn, inks each x and y for which `pixel` holds.
    fn print_rows(&mut self, rows: usize, pixel: impl Fn(&Self, usize, usize) -> bool) {
        if !self.printer_answers() {
            return;
        }
        self.occupy_printer(rows as Cycles * CYCLES_PER_PIXEL_ROW);
        if self.io.draw_paper {
            for y in 0..rows {
                let row = (0..PAPER_WIDTH).map(|x| pixel(self, x, y)).collect();
                self.io.output.paper.push(row);
            }
        }
    }
}
