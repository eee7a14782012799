//! Keys as a front end sees them, and the codes that wait to be read.

use std::collections::VecDeque;

/// A key by its meaning. Each machine turns it into its own codes, or ignores it.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Key {
    /// A printable character.
    Char(char),
    /// CTRL with a capital letter or one of `@[\]^_`.
    Control(char),
    /// The HX-20's GRPH with a key.
    Graph(char),
    /// A function key, from 1.
    Function(u8),
    /// RETURN.
    Return,
    /// TAB.
    Tab,
    /// ESC.
    Escape,
    /// Rubs out to the left.
    Backspace,
    /// Rubs out under the cursor.
    Delete,
    /// Switches insertion on or off.
    Insert,
    /// Cursor up.
    Up,
    /// Cursor down.
    Down,
    /// Cursor left.
    Left,
    /// Cursor right.
    Right,
    /// Cursor to the top left.
    Home,
    /// Clears the screen.
    Clear,
    /// Moves the HX-20's window up.
    PageUp,
    /// Moves the HX-20's window down.
    PageDown,
    /// Stops the running program.
    Break,
    /// Holds the running program until the next key.
    Pause,
    /// Leaves for the HX-20's menu.
    Menu,
    /// Prints the screen.
    Copy,
    /// Feeds the printer's paper.
    PaperFeed,
    /// Begins winding the HX-20's microcassette by hand.
    WindTape,
}

/// The answer to looking for a key without waiting.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum KeyPoll {
    /// This code was waiting, and has been taken.
    Code(u8),
    /// No key is pressed.
    Empty,
    /// The host must be asked first: stop with [`crate::Stop::PollsKey`] and look again afterwards.
    AskHost,
}

/// Codes that wait to be read. It has no limit, so a paste loses nothing.
#[derive(Debug, Default)]
pub struct KeyQueue {
    codes: VecDeque<u8>,
    more_expected: bool,
    /// The start of the line that is being read, and of the one before it.
    line: Vec<u8>,
    last_line: Vec<u8>,
}

impl KeyQueue {
    /// Adds codes behind those that wait. RETURN is 13.
    pub fn push(&mut self, codes: &[u8]) {
        self.codes.extend(codes);
    }

    /// Adds codes in front of those that wait.
    pub fn push_front(&mut self, codes: &[u8]) {
        codes.iter().rev().for_each(|&code| self.codes.push_front(code));
    }

    /// Says whether an empty queue may only mean that the host has not yet read on in a file or pipe.
    /// This is what makes `INKEY$` see piped keys however fast the machine runs.
    pub fn expect_more(&mut self, expected: bool) {
        self.more_expected = expected;
    }

    /// Takes the next code.
    pub fn take(&mut self) -> Option<u8> {
        const KEPT: usize = 255;
        let code = self.codes.pop_front()?;
        match code {
            b'\r' => self.last_line = std::mem::take(&mut self.line),
            0x08 | 0x7F => _ = self.line.pop(),
            b' '.. if self.line.len() < KEPT => self.line.push(code),
            _ => {}
        }
        Some(code)
    }

    /// The characters that were taken before the latest RETURN, for a hint about what the user meant.
    pub fn last_line(&self) -> &[u8] {
        &self.last_line
    }

    /// Takes the next code, for a reader that will not wait for one.
    pub fn poll(&mut self) -> KeyPoll {
        match self.take() {
            Some(code) => KeyPoll::Code(code),
            None if self.more_expected => KeyPoll::AskHost,
            None => KeyPoll::Empty,
        }
    }

    /// How many codes wait.
    pub fn len(&self) -> usize {
        self.codes.len()
    }

    /// Whether none waits.
    pub fn is_empty(&self) -> bool {
        self.codes.is_empty()
    }

    /// Discards all that wait.
    pub fn clear(&mut self) {
        self.codes.clear();
    }
}
