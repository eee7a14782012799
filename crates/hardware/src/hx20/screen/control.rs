//! The codes below 32 that the screen obeys.

pub const WINDOW_TO_LEFT_EDGE: u8 = 1;
pub const WINDOW_RIGHT: u8 = 4;
pub const ERASE_LINE: u8 = 5;
pub const WINDOW_TO_RIGHT_EDGE: u8 = 6;
pub const DELETE: u8 = 8;
pub const TAB: u8 = 9;
pub const LINE_FEED: u8 = 10;
pub const HOME: u8 = 11;
pub const CLEAR: u8 = 12;
pub const RETURN: u8 = 13;
pub const WINDOW_UP: u8 = 16;
pub const WINDOW_DOWN: u8 = 17;
pub const INSERT: u8 = 18;
pub const WINDOW_LEFT: u8 = 19;
pub const SHOW_CURSOR: u8 = 22;
pub const HIDE_CURSOR: u8 = 23;
pub const ERASE_SCREEN: u8 = 26;
pub const RIGHT: u8 = 28;
pub const LEFT: u8 = 29;
pub const UP: u8 = 30;
pub const DOWN: u8 = 31;
