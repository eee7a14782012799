//! The screen functions of system call `$FF5E`. A packet's first byte chooses, and results overwrite its arguments.

use crate::hx20::{Board, GraphicsScreen, Point, TextScreen, address};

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
        let results = match function {
            ..0xC0 => self.screen_query(function, arguments),
            _ => self.screen_command(function, arguments).map(|()| Vec::new()),
        };
        results.map_or(FAILED, |results| {
            self.poke_all(arguments, &results);
            0
        })
    }

    fn screen_query(&mut self, function: u8, arguments: u16) -> Option<Vec<u8>> {
        let [first, second, third] = self.bytes(arguments);
        let less_one = |(columns, rows): (usize, usize)| bytes((columns - 1, rows - 1));
        Some(match function {
            0x84 => vec![self.select_device(first)],
            0x87 => vec![self.set_up_from_packet(first, second, self.word(arguments.wrapping_add(2)))],
            0x88 => less_one(self.screen_size()),
            0x89 => less_one(self.window_size()),
            0x8A => bytes(self.window()),
            0x8C => bytes(self.cursor()),
            0x8D => vec![self.screen_variable(address::MARGIN)],
            0x8E => {
                vec![self.screen_variable(address::STEP_COLUMNS), self.screen_variable(address::STEP_ROWS)]
            }
            0x8F => vec![self.point(point(self.bytes(arguments))).unwrap_or(FAILED)],
            0x91 => {
                let [top, bottom] = self.rows_of_cursor_line();
                vec![0, top, (self.screen_size().0 - 1) as u8, bottom]
            }
            0x92 | 0x98 => {
                self.show(first);
                let rows = self.rows_of_cursor_line().into_iter().filter(|_| function == 0x98);
                bytes(self.cursor()).into_iter().chain(rows).collect()
            }
            0x97 => {
                let (width, height) = self.screen_size();
                let start = usize::from(second) * width + usize::from(first);
                self.edit_screen(|screen| {
                    screen.rows(0..=height - 1).iter().skip(start).take(third.into()).copied().collect()
                })
            }
            _ => return None,
        })
    }

    fn screen_command(&mut self, function: u8, arguments: u16) -> Option<()> {
        let [first, second, _, _, dot_colour, _, _, _, line_colour] = self.bytes(arguments);
        let from = point(self.bytes(arguments));
        match function {
            0xC0 | 0xC2 => {
                self.edit_screen(|screen| match function {
                    0xC0 => screen.move_window(first.into(), second.into()),
                    _ => screen.locate(first.into(), second.into()),
                });
                self.refresh();
            }
            0xC3 => self.set_margin(first),
            0xC4 => self.set_scroll_steps(first, second),
            0xC5 | 0xC6 => self.set_lock(function == 0xC5),
            0xC7 => self.plot(from, dot_colour),
            0xC8 => self.line(from, point(self.bytes(arguments.wrapping_add(4))), line_colour),
            0xC9 => self.edit_screen(|screen| screen.set_joined(first.into(), false)),
            0xCA => self.clear_graphics(),
            0xCB => self.set_scroll_speed(first),
            _ => return None,
        }
        Some(())
    }

    fn select_device(&mut self, device: u8) -> u8 {
        let selected = match device {
            LCD => self.select_screens(TextScreen::Lcd, GraphicsScreen::Lcd).is_ok(),
            DISPLAY => self.select_screens(TextScreen::Display, GraphicsScreen::Lcd).is_ok(),
            _ => false,
        };
        if selected { 0 } else { FAILED }
    }

    fn set_up_from_packet(&mut self, last_column: u8, last_row: u8, first_cell: u16) -> u8 {
        let (width, height) = (last_column.wrapping_add(1), last_row.wrapping_add(1));
        if self.selected_screens().0 == TextScreen::Display {
            return self.set_up_display(width, height).map_or(FAILED, |()| 0);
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

    fn rows_of_cursor_line(&mut self) -> [u8; 2] {
        let rows = self.edit_screen(|screen| screen.logical_line(screen.cursor().1));
        [*rows.start() as u8, *rows.end() as u8]
    }
}
