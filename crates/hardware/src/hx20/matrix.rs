//! The keyboard as switches, which games read to see what is held down.

use super::memory::KEY_ROWS;
use super::{Board, address};
use crate::Key;

/// The keys of rows 0 to 5, from bit 0.
const CHARACTERS: &str = "0123456789:;,-./@ABCDEFGHIJKLMNOPQRSTUVWXYZ[]\\";
/// What SHIFT makes of the keys from `0` to `/`.
const SHIFTED: &str = "_!\"#$%&'()*+<=>?";

/// A switch is numbered 8 × byte + bit of the ten bytes that a scan gives.
type Switch = usize;
const RIGHT: Switch = 46;
const LEFT: Switch = 47;
const RETURN: Switch = 48;
const SPACE: Switch = 49;
const TAB: Switch = 50;
const GRAPH: Switch = 54;
const CLEAR: Switch = 56;
const SCREEN: Switch = 57;
const BREAK: Switch = 58;
const PAUSE: Switch = 59;
const DELETE: Switch = 60;
const MENU: Switch = 61;
const PF1: Switch = 64;
const PAPER_FEED: Switch = 69;
const SHIFT: Switch = 77;
const CONTROL: Switch = 78;

const DIP_SWITCH_4: u8 = 0x08;
const PRINTER_ON: u8 = 0x80;
const OVERRIDE_ON: u8 = 0x10;

/// The switches that a key closes.
#[derive(Debug, Clone, Copy)]
struct Chord {
    own: Switch,
    /// SHIFT, CTRL or GRPH.
    modifier: Option<Switch>,
}

fn switches(key: Key) -> Option<Chord> {
    let plain = |character: char| CHARACTERS.find(character.to_ascii_uppercase());
    let (own, modifier) = match key {
        Key::Char(' ') => (SPACE, None),
        Key::Char(character) => match plain(character) {
            Some(switch) => (switch, None),
            None => (SHIFTED.find(character)?, Some(SHIFT)),
        },
        Key::Control(character) => (plain(character)?, Some(CONTROL)),
        Key::Graph(character) => (plain(character)?, Some(GRAPH)),
        Key::Function(number @ 1..=10) => (PF1 + usize::from(number - 1) % 5, (number > 5).then_some(SHIFT)),
        Key::Function(_) => return None,
        Key::Return => (RETURN, None),
        Key::Tab => (TAB, None),
        Key::Escape => (PAUSE, Some(SHIFT)),
        Key::Backspace | Key::Delete => (DELETE, None),
        Key::Insert => (DELETE, Some(SHIFT)),
        Key::Right => (RIGHT, None),
        Key::Left => (LEFT, None),
        Key::Down => (RIGHT, Some(SHIFT)),
        Key::Up => (LEFT, Some(SHIFT)),
        Key::Clear => (CLEAR, None),
        Key::Home => (CLEAR, Some(SHIFT)),
        Key::PageUp => (SCREEN, None),
        Key::PageDown => (SCREEN, Some(SHIFT)),
        Key::Break => (BREAK, None),
        Key::Pause => (PAUSE, None),
        Key::Menu => (MENU, None),
        Key::WindTape => (PF1, Some(CONTROL)),
        Key::Copy => (PF1 + 1, Some(CONTROL)),
        Key::PaperFeed => (PAPER_FEED, None),
    };
    Some(Chord { own, modifier })
}

#[derive(Debug, Default)]
pub(super) struct Matrix {
    held: Vec<Chord>,
}

impl Board {
    /// Says that a key is held down or let go.
    pub fn hold(&mut self, key: Key, down: bool) {
        if let Some(closed) = switches(key) {
            let held = &mut self.keyboard.matrix.held;
            held.retain(|chord| chord.own != closed.own);
            if down {
                held.push(closed);
            }
            self.scan_keyboard();
        }
    }

    /// Notes the switches in memory, and with them the country in force.
    pub(super) fn scan_keyboard(&mut self) {
        let mut scan = self.closed_switches();
        let wanted = self.byte(address::COUNTRY_OVERRIDE);
        if wanted & OVERRIDE_ON != 0 {
            scan[9] = scan[9] & !7 | wanted & 7;
        }
        self.ram[usize::from(address::KEY_SCAN)..][..scan.len()].copy_from_slice(&scan);
    }

    /// Register `$22`: a 0 for each pressed key of the selected rows.
    pub(super) fn key_columns(&mut self) -> u8 {
        self.io.uses_screen = true;
        let selected = !self.byte(KEY_ROWS);
        let scan = self.closed_switches();
        !(0..8).filter(|row| selected >> row & 1 == 1).fold(0, |columns, row| columns | scan[row])
    }

    /// Register `$28`: two more columns of keys. The LCD is always ready.
    pub(super) fn key_status(&self) -> u8 {
        let selected = !self.byte(KEY_ROWS);
        let [.., function_keys, switches] = self.closed_switches();
        !(u8::from(function_keys & selected != 0) | u8::from(switches & selected != 0) << 1)
    }

    /// The ten bytes of a scan, with a 1 for each closed switch.
    fn closed_switches(&self) -> [u8; 10] {
        let mut scan = [0; 10];
        scan[9] = self.options.country as u8
            | (u8::from(self.options.dip_switch_4) * DIP_SWITCH_4)
            | (u8::from(!self.switches.printer_is_off) * PRINTER_ON);
        for switch in self
            .keyboard
            .matrix
            .held
            .iter()
            .flat_map(|&Chord { own, modifier }| [own, modifier.unwrap_or(own)])
        {
            scan[switch / 8] |= 1 << (switch % 8);
        }
        scan
    }
}
