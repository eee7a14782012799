//! Text and graphics, on the LCD and on the external display.

pub(super) mod control;
mod display;
mod font;
mod graphics;
mod layout;
mod lcd;
mod packets;
mod text;
mod views;
mod virtual_screen;

pub use display::{DisplayError, GraphicsScreen, TextScreen};
pub(super) use font::{CELL_HEIGHT, CELL_WIDTH};
pub use graphics::Point;
pub(super) use lcd::{FIRST_USER_CHARACTER, LCD_HEIGHT, LCD_WIDTH};
pub use lcd::{LCD_COLUMNS, LCD_ROWS};

use std::collections::VecDeque;

use super::{Board, address};

/// What the screens hold besides their variables in memory.
#[derive(Debug, Default)]
pub(super) struct Screens {
    pub lcd: lcd::Lcd,
    display: Option<display::Display>,
    text_screen: TextScreen,
    graphics_screen: GraphicsScreen,
    packet_mode: Option<packets::PacketMode>,
    /// The cursor and the lock as they are now.
    now: text::Modes,
    /// As the program has set them, to return to after input from the keyboard.
    chosen: text::Modes,
    left_window: Option<text::LeftWindow>,
    /// The cursor of whoever draws straight on the LCD.
    direct_cursor: Option<layout::Pair>,
    /// The last rows to scroll off the LCD's virtual screen since it was cleared. The original forgets them.
    scrolled_off: VecDeque<Vec<u8>>,
}

const SCROLLED_ROWS_KEPT: usize = 40;

impl Screens {
    fn keep_scrolled_off(&mut self, row: Vec<u8>) {
        if self.text_screen == TextScreen::Lcd {
            if self.scrolled_off.len() == SCROLLED_ROWS_KEPT {
                self.scrolled_off.pop_front();
            }
            self.scrolled_off.push_back(row);
        }
    }

    pub fn new(with_display: bool) -> Self {
        Self { display: with_display.then(display::Display::new), ..Self::default() }
    }
}

impl Board {
    pub(super) fn reset_screens(&mut self) {
        self.screens = Screens { display: self.screens.display.take(), ..Screens::default() };
        self.reset_display();
        self.set_scroll_steps(10, 4);
        self.set_margin(3);
        self.set_scroll_speed(9);
        self.set_up_screen(LCD_COLUMNS as u8, LCD_ROWS as u8, address::SYSTEM_SCREEN);
    }
}
