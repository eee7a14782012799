//! The screen functions of system call `$FF5E`. A packet's first byte chooses, and results overwrite its arguments.

use media::link::function::screen::{self as function, FIRST_COMMAND};

use crate::hx20::{Board, GraphicsScreen, Point, TextScreen, address};

/// As many bytes as any function takes.
type Arguments = [u8; 9];

const LCD: u8 = 0x22;
const DISPLAY: u8 = 0x30;
const FAILED: u8 = 0xFF;

fn bytes((column, row): (usize, usize)) -> Vec<u8> {
    vec![column as u8, row as u8]
}

fn point([x_high, x_low, y_high, y_low]: [u8; 4]) -> Point {
    (i16::from_be_bytes([x_high, x_low]), i16::from_be_bytes([y_high, y_low]))
}

impl Board {
    /// Returns 0, or `$FF` for an unknown function.
    pub(super) fn screen_function(&mut self, packet: u16) -> u8 {
        let (function, arguments) = (self.byte(packet), packet.wrapping_add(1));
        if function >= FIRST_COMMAND {
            return if self.screen_command(function, self.bytes(arguments)).is_some() { 0 } else { FAILED };
        }
        let Some(results) = self.screen_query(function, self.bytes(arguments)) else { return FAILED };
        self.poke_all(arguments, &results);
        0
    }

    /// The results of a function that has some; `None` if it is unknown.
    pub(in crate::hx20) fn screen_query(&mut self, function: u8, arguments: Arguments) -> Option<Vec<u8>> {
        let [first, second, third, fourth, ..] = arguments;
        let less_one = |(columns, rows): (usize, usize)| bytes((columns - 1, rows - 1));
        Some(match function {
            function::SELECT_DEVICE => vec![self.select_device(first)],
            function::SET_UP => {
                vec![self.set_up_from_packet(first, second, u16::from_be_bytes([third, fourth]))]
            }
            function::GET_SIZE => less_one(self.screen_size()),
            function::GET_WINDOW_SIZE => less_one(self.window_size()),
            function::GET_WINDOW => bytes(self.window()),
            function::GET_CURSOR => bytes(self.cursor()),
            function::GET_MARGIN => vec![self.screen_variable(address::MARGIN)],
            function::GET_STEPS => {
                vec![self.screen_variable(address::STEP_COLUMNS), self.screen_variable(address::STEP_ROWS)]
            }
            function::GET_PIXEL => vec![self.point(point([first, second, third, fourth])).unwrap_or(FAILED)],
            function::GET_LINE_EXTENT => {
                let [top, bottom] = self.rows_of_cursor_line();
                vec![0, top, (self.screen_size().0 - 1) as u8, bottom]
            }
            function::SHOW => {
                self.show(first);
                bytes(self.cursor())
            }
            function::SHOW_AND_GET_LINE => {
                self.show(first);
                let rows = self.rows_of_cursor_line();
                [bytes(self.cursor()), rows.into()].concat()
            }
            function::READ_CELLS => {
                let (width, height) = self.screen_size();
                let start = usize::from(second) * width + usize::from(first);
                self.edit_screen(|screen| {
                    screen.rows(0..=height - 1).iter().skip(start).take(third.into()).copied().collect()
                })
            }
            _ => return None,
        })
    }

    /// Carries out a function that has no results; `None` if it is unknown.
    pub(in crate::hx20) fn screen_command(&mut self, function: u8, arguments: Arguments) -> Option<()> {
        let [first, second, third, fourth, to @ .., line_colour] = arguments;
        let (from, pixel_colour) = (point([first, second, third, fourth]), to[0]);
        match function {
            function::SET_WINDOW => {
                self.edit_screen(|screen| screen.move_window(first.into(), second.into()));
                self.refresh();
            }
            function::SET_CURSOR => {
                self.edit_screen(|screen| screen.locate(first.into(), second.into()));
                self.refresh();
            }
            function::SET_MARGIN => self.set_margin(first),
            function::SET_STEPS => self.set_scroll_steps(first, second),
            function::LOCK => self.set_lock(true),
            function::UNLOCK => self.set_lock(false),
            function::SET_PIXEL => self.plot(from, pixel_colour),
            function::DRAW_LINE => self.line(from, point(to), line_colour),
            function::START_LINE => self.edit_screen(|screen| screen.set_joined(first.into(), false)),
            function::CLEAR_GRAPHICS => self.clear_graphics(),
            function::SET_SPEED => self.set_scroll_speed(first),
            _ => return None,
        }
        Some(())
    }

    /// Sends text to the LCD or the display, and returns the status.
    fn select_device(&mut self, device: u8) -> u8 {
        let selected = match device {
            LCD => self.select_screens(TextScreen::Lcd, GraphicsScreen::Lcd).is_ok(),
            DISPLAY => self.select_screens(TextScreen::Display, GraphicsScreen::Lcd).is_ok(),
            _ => false,
        };
        if selected { 0 } else { FAILED }
    }

    /// Lays out a virtual screen if it fits, and returns the status.
    fn set_up_from_packet(&mut self, last_column: u8, last_row: u8, first_cell: u16) -> u8 {
        let (width, height) = (last_column.wrapping_add(1), last_row.wrapping_add(1));
        if self.selected_screens().0 == TextScreen::Display {
            return if self.set_up_display(width, height).is_ok() { 0 } else { FAILED };
        }
        let (columns, rows) = self.window_size();
        let end = usize::from(first_cell) + (usize::from(width) + 1) * usize::from(height);
        if usize::from(width) < columns || usize::from(height) < rows || end > usize::from(self.writable_top)
        {
            return FAILED;
        }
        self.set_up_screen(width, height, first_cell);
        0
    }

    /// The first and last row of the cursor's logical line.
    fn rows_of_cursor_line(&mut self) -> [u8; 2] {
        let rows = self.edit_screen(|screen| screen.logical_line(screen.cursor().1));
        [*rows.start() as u8, *rows.end() as u8]
    }
}
