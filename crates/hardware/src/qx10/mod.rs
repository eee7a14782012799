//! The Epson QX-10 below MFBASIC: memory, screen, keyboard, light pen, clock, speaker, printer, drives, serial port,
//! and machine code with CP/M's console calls.

mod board;
mod cpm;
mod draw;
mod font;
mod keyboard;
mod line_editor;
mod line_input;
mod memory_drive;
mod ports;
mod printer;
mod screen;
mod terminal;

pub use board::{Attention, Board, CYCLES_PER_SECOND, Options};
pub use cpm::{BDOS, Exit};
pub use draw::{Arc, Blend, Point, Stroke};
pub use font::{FONT_LICENSE, Style};
pub use keyboard::{LightPen, code};
pub use line_input::Typed;
pub use memory_drive::{Cmos, RamDisk};
pub use screen::{Colour, HEIGHT, ROWS, Screen, WIDTH};
pub use terminal::Terminal;
