//! The switches and mode keys, which set a state and type nothing.

use super::Board;
use crate::{Hint, Key};

/// The letter keys that have the digits 0 to 6 in their corners.
const NUMBER_PAD: &str = "MJKLUIO";

/// A switch or a mode key of the HX-20.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Switch {
    /// The NUM key: into the numeric mode, or from there back to capitals.
    Num,
    /// The CAPS LOCK key: the same for small letters.
    CapsLock,
    /// The PRINTER ON/OFF switch, to its other position.
    Printer,
    /// The RESET switch: ends whatever runs, and goes on as at power-on. Memory stays.
    Reset,
}

/// What the letter keys give.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub enum KeyboardMode {
    /// Capitals, as whenever a language or the menu starts.
    #[default]
    Capitals,
    /// Small letters. A front end chooses the case, since a [`Key`] already has one.
    SmallLetters,
    /// Seven of them give digits, and the others nothing.
    Numeric,
}

/// How the switches stand.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
#[non_exhaustive]
pub struct Switches {
    /// The mode that NUM and CAPS LOCK have chosen.
    pub keyboard_mode: KeyboardMode,
    /// Whether the PRINTER ON/OFF switch is off.
    pub printer_is_off: bool,
}

impl Board {
    /// Works a switch.
    pub fn operate(&mut self, switch: Switch) {
        let mode = &mut self.switches.keyboard_mode;
        let mut choose = |wanted| *mode = if *mode == wanted { KeyboardMode::Capitals } else { wanted };
        match switch {
            Switch::Num => choose(KeyboardMode::Numeric),
            Switch::CapsLock => choose(KeyboardMode::SmallLetters),
            Switch::Printer => {
                self.switches.printer_is_off ^= true;
                self.scan_keyboard();
            }
            Switch::Reset => {
                self.press(Key::Menu);
                self.io.keys.push(&self.keyboard.power_on_keys);
            }
        }
    }

    /// How the switches stand.
    pub fn switches(&self) -> Switches {
        self.switches
    }

    /// What a key is in the keyboard's mode; `None` if it is dead.
    pub(super) fn in_keyboard_mode(&self, key: Key) -> Option<Key> {
        if self.switches.keyboard_mode != KeyboardMode::Numeric {
            return Some(key);
        }
        match key {
            Key::Char('0'..='9' | '+' | '-' | '*' | '/' | '.' | ',' | '?') => Some(key),
            // These are the keys that bear + and *.
            Key::Char(';') => Some(Key::Char('+')),
            Key::Char(':') => Some(Key::Char('*')),
            Key::Char(letter) => NUMBER_PAD
                .find(letter.to_ascii_uppercase())
                .map(|digit| Key::Char((b'0' + digit as u8).into())),
            Key::Graph(_) => None,
            _ => Some(key),
        }
    }

    /// Whether the printer is on. If not, the user is told why nothing comes of using it.
    pub(super) fn printer_answers(&mut self) -> bool {
        if self.switches.printer_is_off {
            self.io.hint(Hint::PrinterIsOff);
        }
        !self.switches.printer_is_off
    }
}
