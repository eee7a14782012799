//! The HX-20's board, driven without a language.

mod code;
mod devices;
mod keys;
mod link;
mod registers;
mod screen;
mod switches;

use std::time::Duration;

use hardware::host::Peripherals;
use hardware::hx20::{Board, Options};

const FIRST_CELL: u16 = 0x3DB7;

/// A board with BASIC's first screen, and time to spare.
fn board_with(peripherals: Peripherals, options: Options) -> Board {
    let mut board = Board::new(peripherals, options);
    board.set_up_screen(40, 8, FIRST_CELL);
    board.io.grant(Duration::from_secs(3600));
    board
}

fn board() -> Board {
    board_with(Peripherals::default(), Options::default())
}

fn lcd(board: &Board) -> Vec<String> {
    board.lcd_text().lines()
}

/// A small seeded generator, so that every run makes the same choices.
struct Rng(u64);

impl Rng {
    fn byte(&mut self) -> u8 {
        self.0 = self.0.wrapping_mul(6_364_136_223_846_793_005).wrapping_add(1_442_695_040_888_963_407);
        (self.0 >> 56) as u8
    }

    fn word(&mut self) -> u16 {
        u16::from_be_bytes([self.byte(), self.byte()])
    }
}
