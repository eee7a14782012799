//! The Epson HX-20 below its languages: memory, screens, editor, keyboard, clock, speaker, printer, tapes,
//! serial port, machine code with the system calls, and the monitor.

pub mod address;
mod board;
mod clock;
mod code;
pub mod disk;
mod editor;
mod keyboard;
mod link;
mod matrix;
mod memory;
mod printer;
mod receive_buffer;
mod registers;
mod screen;
mod serial;
mod slave;
mod sound;
mod switches;
mod tape;
mod timing;
mod winder;

pub use crate::{ClockReading, ClockSetting};
pub use board::{Board, CYCLES_PER_SECOND, Options, RamSize, Request};
pub use code::{CodeStop, unserved_rom_message};
pub use editor::{Edited, LineKind};
pub use keyboard::Keystroke;
pub use link::{DisplayView, LinkDevices};
pub use memory::{Memory, OPTION_ROM, OptionRom};
pub use printer::PAPER_WIDTH;
pub use screen::{DisplayError, GraphicsScreen, LCD_COLUMNS, LCD_ROWS, Point, TextScreen};
pub use serial::{DEFAULT_SERIAL_SETTINGS, parse_serial_settings};
pub use switches::{KeyboardMode, Switch, Switches};
pub use tape::{Recorder, name_matches};
