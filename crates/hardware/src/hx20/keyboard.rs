//! Keys as codes: pressing, reading, function keys, BREAK, PAUSE and MENU.

use std::collections::VecDeque;

use super::matrix::Matrix;
use super::screen::control;
use super::{Board, Request, address};
use crate::{Key, KeyPoll};

const ESCAPE: u8 = 27;
pub(super) const FUNCTION_PREFIX: u8 = 0xFE;
const FIRST_FUNCTION: u8 = 0xF1;
const LAST_FUNCTION: u8 = 0xFA;
const MENU: u8 = 0xFC;
const BREAK_PRESSED: u8 = 0x80;
const PAUSE_PRESSED: u8 = 0x40;
const BUFFER_SIZE: usize = 8;
const FUNCTION_TEXT_SIZE: usize = 16;
const MOST_POWER_ON_KEYS: usize = 18;
const ROWS_PER_FEED: u8 = 10;

const DEFAULT_FUNCTION_TEXTS: [&[u8]; 10] = [
    b"AUTO ",
    b"LIST\r",
    b"LLIST\r",
    b"STAT ",
    b"RUN\r",
    b"?DATE$:?TIME$\r",
    b"LOAD ",
    b"SAVE ",
    b"TITLE ",
    b"LOGIN ",
];

const GRAPH_LETTERS: [u8; 26] = [
    132, 154, 138, 131, 136, 140, 141, 142, 145, 139, 149, 159, 152, 153, 146, 147, 135, 134, 128, 133, 144,
    150, 130, 129, 143, 137,
];
const GRAPH_SIGNS: [(char, u8); 10] = [
    (':', 157),
    (';', 155),
    (',', 151),
    ('-', 160),
    ('.', 156),
    ('/', 158),
    ('@', 148),
    ('[', 96),
    (']', 127),
    ('\\', 126),
];

/// The code that a key gives with GRPH.
fn graph_code(character: char) -> Option<u8> {
    match character.to_ascii_uppercase() {
        digit @ '0'..='9' => Some(224 + (digit as u8 - b'0')),
        letter @ 'A'..='Z' => Some(GRAPH_LETTERS[usize::from(letter as u8 - b'A')]),
        sign => GRAPH_SIGNS.iter().find(|(key, _)| *key == sign).map(|&(_, code)| code),
    }
}

/// A key before function keys are expanded.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Keystroke {
    /// An ordinary key.
    Code(u8),
    /// PF1 to PF10, as `$F1` to `$FA`.
    Function(u8),
}

impl Keystroke {
    /// The one or two bytes by which it waits in the buffer.
    pub(super) fn codes(self) -> Vec<u8> {
        match self {
            Self::Code(code) => vec![code],
            Self::Function(key) => vec![FUNCTION_PREFIX, key],
        }
    }
}

#[derive(Debug, Default)]
pub(super) struct Keyboard {
    pub matrix: Matrix,
    /// What is typed at every power-on.
    pub power_on_keys: Vec<u8>,
    /// The rest of a function key's text.
    function_text: VecDeque<u8>,
    /// How many of the last codes in the queue were pressed, rather than piped.
    pressed: usize,
    last_pressed: Option<Key>,
    paused: bool,
    broken: bool,
    broke_printing: bool,
    count_in_doubt: bool,
}

impl Keyboard {
    pub fn end_function_key(&mut self) {
        self.function_text.clear();
    }

    pub fn break_pending(&self) -> bool {
        self.broken
    }

    /// Whether a program was told that no key waits while the host may have had more.
    pub fn take_count_in_doubt(&mut self) -> bool {
        std::mem::take(&mut self.count_in_doubt)
    }
}

impl Board {
    /// Presses and releases a key.
    pub fn press(&mut self, key: Key) {
        self.keyboard.last_pressed = Some(key);
        let Some(key) = self.in_keyboard_mode(key) else { return };
        match key {
            Key::Menu => self.press_menu(),
            _ if self.winder.is_some() => self.steer_winder(key),
            Key::Break => self.press_break(),
            _ if self.keyboard.paused => self.resume(self.code_of(key)),
            Key::Pause => self.set_paused(true),
            Key::WindTape => self.begin_winding(),
            Key::Copy => self.print_from_keyboard(Self::copy_screen),
            Key::PaperFeed => self.print_from_keyboard(|board| board.feed_paper(ROWS_PER_FEED)),
            Key::Function(number @ 1..=10) => self.queue(&[FUNCTION_PREFIX, FIRST_FUNCTION + number - 1]),
            _ => self.queue(self.code_of(key).as_slice()),
        }
    }

    /// Whether BREAK has been pressed since the last call.
    #[inline]
    pub fn take_break(&mut self) -> bool {
        let broken = std::mem::take(&mut self.keyboard.broken);
        if broken {
            self.ram[usize::from(address::INTERRUPTS)] &= !BREAK_PRESSED;
        }
        broken
    }

    /// Whether the last BREAK came while the machine waited for its printer.
    pub fn broke_printing(&self) -> bool {
        self.keyboard.broke_printing
    }

    /// The key last pressed, whether or not it has been read.
    pub fn last_pressed(&self) -> Option<Key> {
        self.keyboard.last_pressed
    }

    /// The next code, a function key giving its text. With `None`, stop with [`crate::Stop::WantsKey`].
    pub fn read_key(&mut self) -> Option<u8> {
        loop {
            if let Some(code) = self.keyboard.function_text.pop_front() {
                return Some(code);
            }
            match self.read_keystroke()? {
                Keystroke::Code(code) => return Some(code),
                Keystroke::Function(key) => {
                    self.keyboard.function_text = self.function_text(key - FIRST_FUNCTION).to_vec().into();
                }
            }
        }
    }

    /// As [`Self::read_key`], for a reader that does not wait.
    pub fn poll_key(&mut self) -> KeyPoll {
        self.io.uses_screen = true;
        match self.read_key() {
            Some(code) => KeyPoll::Code(code),
            None if self.request.is_some() || self.host_has_more_keys() => KeyPoll::AskHost,
            None => KeyPoll::Empty,
        }
    }

    /// The next key, function keys left as they are. With `None`, stop with [`crate::Stop::WantsKey`].
    pub fn read_keystroke(&mut self) -> Option<Keystroke> {
        if self.request.is_some() {
            return None;
        }
        let code = self.io.keys.take()?;
        self.registers.key_count_stored = false;
        self.set_byte(address::KEY_COUNT, 0);
        self.scan_keyboard();
        let keystroke = match code {
            MENU => {
                self.raise_request(Request::Menu);
                None
            }
            FUNCTION_PREFIX => self.read_after_prefix(),
            code => Some(Keystroke::Code(code)),
        };
        self.keyboard.pressed = self.keyboard.pressed.min(self.io.keys.len());
        keystroke
    }

    /// The text of a function key, counted from 0.
    pub fn function_text(&self, index: u8) -> &[u8] {
        let slot = &self.ram[function_slot(index)..][..FUNCTION_TEXT_SIZE];
        slot.split(|&byte| byte == 0).next().unwrap_or_default()
    }

    /// Gives a function key, counted from 0, the first 15 characters of `text`.
    pub fn set_function_text(&mut self, index: u8, text: &[u8]) {
        let text = &text[..text.len().min(FUNCTION_TEXT_SIZE - 1)];
        let slot = &mut self.ram[function_slot(index)..];
        slot[..text.len()].copy_from_slice(text);
        slot[text.len()] = 0;
    }

    /// The keys that are typed at every power-on.
    pub fn power_on_keys(&self) -> &[u8] {
        &self.keyboard.power_on_keys
    }

    /// Sets them; the first 18 are kept.
    pub fn set_power_on_keys(&mut self, keys: &[u8]) {
        self.keyboard.power_on_keys = keys.iter().copied().take(MOST_POWER_ON_KEYS).collect();
    }

    pub(super) fn set_default_function_keys(&mut self) {
        (0..).zip(DEFAULT_FUNCTION_TEXTS).for_each(|(index, text)| self.set_function_text(index, text));
    }

    /// How many keys wait, up to the size of the original's buffer.
    pub(super) fn waiting_keys(&mut self) -> u8 {
        self.keyboard.count_in_doubt |= self.io.keys.is_empty() && self.host_has_more_keys();
        self.io.uses_screen = true;
        self.io.keys.len().min(BUFFER_SIZE) as u8
    }

    /// Empties the original's buffer. What is piped or pasted has not been typed yet, and stays.
    pub(super) fn discard_type_ahead(&mut self) {
        if self.io.keys.len() <= self.keyboard.pressed.min(BUFFER_SIZE) {
            self.io.keys.clear();
            self.keyboard.pressed = 0;
        }
    }

    /// Whether PAUSE holds the machine. A key that the host queued itself ends that too.
    pub(super) fn still_paused(&mut self) -> bool {
        if self.keyboard.paused && self.io.keys.len() > self.keyboard.pressed {
            self.set_paused(false);
        }
        self.keyboard.paused
    }

    /// Whether a key waits, or the host may yet supply one.
    pub(super) fn host_has_more_keys(&mut self) -> bool {
        match self.io.keys.poll() {
            KeyPoll::Code(code) => {
                self.io.keys.push_front(&[code]);
                true
            }
            answer => answer == KeyPoll::AskHost,
        }
    }

    /// Reads the second byte of a function key. `None` if the host must be asked for it.
    fn read_after_prefix(&mut self) -> Option<Keystroke> {
        match self.io.keys.poll() {
            KeyPoll::Code(key @ FIRST_FUNCTION..=LAST_FUNCTION) => return Some(Keystroke::Function(key)),
            KeyPoll::Code(other) => self.io.keys.push_front(&[other]),
            KeyPoll::AskHost => {
                self.io.keys.push_front(&[FUNCTION_PREFIX]);
                return None;
            }
            KeyPoll::Empty => {}
        }
        Some(Keystroke::Code(FUNCTION_PREFIX))
    }

    fn code_of(&self, key: Key) -> Option<u8> {
        match key {
            Key::Char(character) => self.encode(character),
            Key::Control(character) => u8::try_from(character).ok().map(|code| code & 0x1F),
            Key::Graph(character) => graph_code(character),
            Key::Return => Some(control::RETURN),
            Key::Tab => Some(control::TAB),
            Key::Escape => Some(ESCAPE),
            Key::Backspace | Key::Delete => Some(control::DELETE),
            Key::Insert => Some(control::INSERT),
            Key::Right => Some(control::RIGHT),
            Key::Left => Some(control::LEFT),
            Key::Up => Some(control::UP),
            Key::Down => Some(control::DOWN),
            Key::Home => Some(control::HOME),
            Key::Clear => Some(control::CLEAR),
            Key::PageUp => Some(control::WINDOW_UP),
            Key::PageDown => Some(control::WINDOW_DOWN),
            _ => None,
        }
    }

    /// Adds codes that were pressed, not piped.
    fn queue(&mut self, codes: &[u8]) {
        self.io.keys.push(codes);
        self.keyboard.pressed += codes.len();
    }

    fn press_break(&mut self) {
        self.keyboard.broke_printing = self.waits_for_printer();
        self.interrupt();
        self.keyboard.broken = true;
        self.ram[usize::from(address::INTERRUPTS)] |= BREAK_PRESSED;
    }

    fn press_menu(&mut self) {
        self.interrupt();
        self.winder = None;
        self.raise_request(Request::Menu);
    }

    /// What BREAK and MENU share: drops waiting keys, and ends a pause or a wait for a device.
    fn interrupt(&mut self) {
        self.io.keys.clear();
        self.keyboard.pressed = 0;
        self.keyboard.end_function_key();
        self.set_paused(false);
        self.stop_waiting();
    }

    fn set_paused(&mut self, paused: bool) {
        self.keyboard.paused = paused;
        self.keyboard.pressed = self.io.keys.len();
        let others = self.byte(address::INTERRUPTS) & !PAUSE_PRESSED;
        self.set_byte(address::INTERRUPTS, if paused { others | PAUSE_PRESSED } else { others });
    }

    /// The key that ends a pause is used up; a digit sets the scroll speed.
    fn resume(&mut self, code: Option<u8>) {
        if let Some(digit @ b'0'..=b'9') = code {
            self.set_scroll_speed(digit - b'0');
        }
        self.set_paused(false);
    }

    /// Between slices no time may pass, so the printer's work is queued without waiting for it.
    fn print_from_keyboard(&mut self, print: impl FnOnce(&mut Self)) {
        let now = self.io.cycles;
        print(self);
        self.io.cycles = now;
    }
}

/// The address of a function key's text.
fn function_slot(index: u8) -> usize {
    usize::from(address::FUNCTION_KEYS) + usize::from(index) * FUNCTION_TEXT_SIZE
}
