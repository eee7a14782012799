//! The colours in which all front ends show the machines.

use machines::Rgb;

/// Behind the status line, the help and the virtual screen.
pub const PANEL: Rgb = [0x26, 0x27, 0x29];
/// Text on a panel.
pub const LABEL: Rgb = [0xd8, 0xd4, 0xc8];
/// The part of the virtual screen that is on the LCD.
pub const LIT_PANEL: Rgb = [0x3c, 0x48, 0x38];
/// Text in that part.
pub const LIT_TEXT: Rgb = [0xe4, 0xf2, 0xc8];
/// Frames and captions, readable on dark and light terminals alike.
pub const FAINT: Rgb = [0x8c, 0x8a, 0x84];
/// The names of keys, and notices.
pub const ACCENT: Rgb = [0xf0, 0xb0, 0x5c];

/// The HX-20's case.
pub const CASE: Rgb = [0xd6, 0xd0, 0xbc];
/// The plate around its LCD.
pub const PLATE: Rgb = [0x3c, 0x38, 0x35];
/// A dark pixel on the LCD.
pub const CRYSTAL: Rgb = [0x1c, 0x28, 0x24];
/// The printer's paper.
pub const PAPER: Rgb = [0xf6, 0xf3, 0xea];
/// Its purple ink.
pub const RIBBON: Rgb = [0x48, 0x34, 0x80];
