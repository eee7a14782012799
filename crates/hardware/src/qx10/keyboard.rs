//! The keyboard and the light pen.

use media::charset::Charset;

use crate::Key;

/// The codes of the keys that are not characters. Those of the cursor keys are Epson's usual ones.
pub mod code {
    #![allow(missing_docs)]
    pub const CONTROL_A: u8 = 0x01;
    pub const BREAK: u8 = 0x03;
    pub const BELL: u8 = 0x07;
    pub const BACKSPACE: u8 = 0x08;
    pub const HOME: u8 = 0x0B;
    pub const CLEAR: u8 = 0x0C;
    pub const RETURN: u8 = 0x0D;
    pub const INSERT: u8 = 0x12;
    pub const CONTROL_U: u8 = 0x15;
    pub const CONTROL_X: u8 = 0x18;
    pub const ESCAPE: u8 = 0x1B;
    pub const RIGHT: u8 = 0x1C;
    pub const LEFT: u8 = 0x1D;
    pub const UP: u8 = 0x1E;
    pub const DOWN: u8 = 0x1F;
    pub const DELETE: u8 = 0x7F;
}

/// What the ten function keys type at first. MFBASIC's own texts are not known.
pub(super) const FUNCTION_KEYS: [&str; 10] =
    ["AUTO ", "LIST ", "EDIT ", "FILES\r", "RUN\r", "LOAD \"", "SAVE \"", "CONT\r", "KEY ", "CLS\r"];

/// The one code that a key sends, if it sends one.
pub(super) fn code_of(key: Key, charset: Charset) -> Option<u8> {
    Some(match key {
        Key::Char(character) => return charset.encode(character),
        Key::Control(letter) => letter as u8 & 0x1F,
        Key::Return => code::RETURN,
        Key::Tab => b'\t',
        Key::Escape => code::ESCAPE,
        Key::Backspace => code::BACKSPACE,
        Key::Delete => code::DELETE,
        Key::Insert => code::INSERT,
        Key::Up => code::UP,
        Key::Down => code::DOWN,
        Key::Left => code::LEFT,
        Key::Right => code::RIGHT,
        Key::Home => code::HOME,
        Key::Clear => code::CLEAR,
        _ => return None,
    })
}

/// The light pen.
#[derive(Debug, Default)]
pub struct LightPen {
    on: bool,
    held: bool,
    touched: bool,
    pixel: (usize, usize),
}

impl LightPen {
    /// While it is off it sees nothing.
    pub fn switch(&mut self, on: bool) {
        *self = Self { on, ..Self::default() };
    }

    /// Holds it to a pixel, or takes it away.
    pub fn point(&mut self, pixel: Option<(usize, usize)>) {
        self.held = self.on && pixel.is_some();
        if self.on
            && let Some(pixel) = pixel
        {
            (self.pixel, self.touched) = (pixel, true);
        }
    }

    /// Whether it has been on the screen at any time since the last asking.
    pub fn take_touch(&mut self) -> bool {
        std::mem::replace(&mut self.touched, false) || self.held
    }

    /// Where it last was.
    pub fn dot(&self) -> (usize, usize) {
        self.pixel
    }
}
