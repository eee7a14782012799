//! Peripheral Technology's PT68K: a 68000 with a PC's colour text card, keyboard and speaker.

mod board;
mod keyboard;
mod monk;
mod rex;
mod screen;

pub use board::{Board, Column, TICKS_PER_SECOND};
pub use keyboard::{LONGEST_LINE, Typed};
pub use monk::{MONK_PROMPT, MONK_REGISTERS, MonkReply, monk};
pub use rex::{FileName, RexError, rex_command, with_line_feeds};
pub use screen::{COLUMNS, FONT_LICENSE, ROWS, Screen};
