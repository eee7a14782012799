//! The codes of the keys, and the typing of a line.

use media::charset::Charset;

use super::screen::{BACKSPACE, RETURN, Screen};
use crate::Key;

/// The most characters that a typed line holds.
pub const LONGEST_LINE: usize = 128;

pub(super) const CONTROL_C: u8 = 3;
const CONTROL_X: u8 = 24;
const ESCAPE: u8 = 27;
// What the original gave for the cursor keys is not known. These are the codes that the Epsons use.
const RIGHT: u8 = 28;
const LEFT: u8 = 29;
const UP: u8 = 30;
const DOWN: u8 = 31;

pub(super) fn code_of(key: Key) -> Option<u8> {
    match key {
        Key::Char(character) => Charset::Cp437.encode(character),
        Key::Control(letter) => Some(letter as u8 & 0x1F),
        Key::Break => Some(CONTROL_C),
        Key::Return => Some(RETURN),
        Key::Tab => Some(b'\t'),
        Key::Escape => Some(ESCAPE),
        Key::Backspace | Key::Delete => Some(BACKSPACE),
        Key::Right => Some(RIGHT),
        Key::Left => Some(LEFT),
        Key::Up => Some(UP),
        Key::Down => Some(DOWN),
        _ => None,
    }
}

/// How the typing of a line ended.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Typed {
    /// By RETURN. The text may be longer than [`LONGEST_LINE`], and is then to be refused.
    Line(Vec<u8>),
    /// By Ctrl-C.
    Break,
}

/// The line being typed, and the one before it.
#[derive(Debug, Default)]
pub(super) struct LineInput {
    text: Vec<u8>,
    previous: Vec<u8>,
}

impl LineInput {
    /// Takes one key and shows its effect.
    pub fn key(&mut self, code: u8, screen: &mut Screen) -> Option<Typed> {
        match code {
            RETURN => {
                if !self.text.is_empty() {
                    self.previous.clone_from(&self.text);
                }
                return Some(Typed::Line(std::mem::take(&mut self.text)));
            }
            CONTROL_C => {
                self.forget();
                return Some(Typed::Break);
            }
            BACKSPACE | LEFT => {
                if self.text.pop().is_some() {
                    screen.erase_previous();
                }
            }
            CONTROL_X | DOWN => self.text.drain(..).for_each(|_| screen.erase_previous()),
            UP => {
                self.key(CONTROL_X, screen);
                self.text.clone_from(&self.previous);
                self.text.iter().for_each(|&code| screen.show(code));
            }
            RIGHT => {
                let code = *self.previous.get(self.text.len())?;
                return self.key(code, screen);
            }
            0 => {}
            _ => {
                self.text.push(code);
                screen.show(code);
            }
        }
        None
    }

    pub fn forget(&mut self) {
        self.text.clear();
    }
}
