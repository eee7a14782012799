//! The 64 KB as the processor sees them.

use std::ops::{Range, RangeInclusive};

use super::{Board, address};
use crate::Hint;

/// The whole address space.
pub type Memory = [u8; 0x10000];

/// The socket for an option ROM such as Forth.
pub const OPTION_ROM: Range<u16> = 0x6000..0x8000;
/// What fits that socket.
pub type OptionRom = [u8; 0x2000];

/// What is read where there is neither RAM nor ROM.
const OPEN_BUS: u8 = 0xFF;
/// Up to here lie registers and live counters.
const LAST_LIVE: u16 = address::SERIAL_COUNT + 1;

pub(super) const KEY_ROWS: u16 = 0x20;
pub(super) const LCD_SELECT: u16 = 0x26;
pub(super) const LCD_DATA: u16 = 0x2A;

/// The words of ROM that Epson published, by which programs find variables and BASIC's start, and `SWI`'s vector.
const ROM_WORDS: [(u16, u16); 13] = [
    (0x8004, super::code::BASIC_START),
    (0xFFD0, address::KEY_SCAN),
    (0xFFD2, address::PRINTER_COLUMN),
    (0xFFD4, 0x01E8),
    (0xFFD6, 0x01FF),
    (0xFFD8, address::SERIAL_COUNT),
    (0xFFDA, address::LCD_CODES),
    (0xFFDC, address::BUFFER),
    (0xFFDE, address::SCROLL_SPEED),
    (0xFFE0, 0x02D0),
    (0xFFE2, 0x0324),
    (0xFFE4, 0x0169),
    (0xFFFA, address::SWI_JUMP),
];

/// Zeros, and the published words of ROM.
pub(super) fn blank() -> Box<Memory> {
    let mut memory: Box<Memory> = vec![0; 0x10000].try_into().expect("the length is that of Memory");
    ROM_WORDS.iter().for_each(|&(address, word)| set_word(&mut memory, address, word));
    memory
}

#[inline]
pub(super) fn word(memory: &Memory, address: u16) -> u16 {
    u16::from_be_bytes([memory[usize::from(address)], memory[usize::from(address.wrapping_add(1))]])
}

#[inline]
pub(super) fn set_word(memory: &mut Memory, address: u16, word: u16) {
    [memory[usize::from(address)], memory[usize::from(address.wrapping_add(1))]] = word.to_be_bytes();
}

/// What lies at [`OPTION_ROM`], unless RAM does.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) enum Socket {
    Empty,
    Language,
    User,
}

/// Notes the writes to memory of which a language keeps a compiled copy.
#[derive(Debug, Default)]
pub(super) struct Watch {
    range: Range<u16>,
    written: Option<RangeInclusive<u16>>,
}

impl Watch {
    fn note(&mut self, address: u16) {
        if self.range.contains(&address) {
            let (low, high) = self.written.take().map_or((address, address), RangeInclusive::into_inner);
            self.written = Some(low.min(address)..=high.max(address));
        }
    }
}

impl Board {
    /// Reads a byte as the processor does, registers included. Where we have no ROM it is 0.
    #[inline]
    pub fn peek(&mut self, address: u16) -> u8 {
        if address > LAST_LIVE && address < self.writable_top {
            self.byte(address)
        } else if address <= LAST_LIVE {
            self.read_low(address)
        } else {
            self.read_beyond_ram(address)
        }
    }

    fn read_beyond_ram(&mut self, address: u16) -> u8 {
        if address < OPTION_ROM.end {
            let is_rom = self.socket != Socket::Empty && OPTION_ROM.contains(&address);
            return if is_rom { self.byte(address) } else { OPEN_BUS };
        }
        if ROM_WORDS.iter().all(|&(word, _)| word != address & !1) {
            self.hint_once(Hint::RomRead(address));
        }
        self.byte(address)
    }

    /// Writes a byte as the processor does, registers included. Above the RAM nothing happens.
    #[inline]
    pub fn poke(&mut self, address: u16, byte: u8) {
        if address >= self.writable_top {
            return;
        }
        self.watch.note(address);
        self.set_byte(address, byte);
        if address <= LAST_LIVE {
            self.write_low(address, byte);
        }
    }

    /// A word of `ram`.
    #[inline]
    pub fn word(&self, address: u16) -> u16 {
        word(&self.ram, address)
    }

    /// Sets a word of `ram`.
    #[inline]
    pub fn set_word(&mut self, address: u16, word: u16) {
        set_word(&mut self.ram, address, word);
    }

    /// The address after the last byte of RAM. The user's option ROM takes the place of the last 8 KB of 32.
    pub fn ram_top(&self) -> u16 {
        let top = self.options.ram.top();
        if self.option_rom.is_some() { top.min(OPTION_ROM.start) } else { top }
    }

    /// Says whether a language's ROM lies at `$6000` to `$7FFF`, where [`Self::poke`] then has no effect.
    /// Its owner puts the image in `ram`, and serves code that goes there. Otherwise the user's ROM does, if any.
    pub fn fit_option_rom(&mut self, fitted: bool) {
        self.writable_top = if fitted { self.ram_top().min(OPTION_ROM.start) } else { self.ram_top() };
        self.socket = match &self.option_rom {
            _ if fitted => Socket::Language,
            Some(image) => {
                self.ram[OPTION_ROM.start.into()..][..image.len()].copy_from_slice(&image[..]);
                Socket::User
            }
            None => Socket::Empty,
        };
    }

    /// Plugs in the user's own ROM, whose code the processor runs, and [resets](Self::reset) the board.
    pub fn plug_in_option_rom(&mut self, image: Box<OptionRom>) {
        self.option_rom = Some(image);
        self.reset();
    }

    /// Whether the processor finds instructions at an address.
    #[inline]
    pub(super) fn holds_code(&self, address: u16) -> bool {
        address < self.writable_top || self.socket == Socket::User && OPTION_ROM.contains(&address)
    }

    /// From now on notes what [`Self::poke`], machine code and the monitor write inside `range`.
    pub fn watch(&mut self, range: Range<u16>) {
        self.watch = Watch { range, written: None };
    }

    /// The lowest and highest watched address written since the last call.
    pub fn take_written(&mut self) -> Option<RangeInclusive<u16>> {
        self.watch.written.take()
    }

    #[inline]
    pub(super) fn byte(&self, address: u16) -> u8 {
        self.ram[usize::from(address)]
    }

    #[inline]
    pub(super) fn set_byte(&mut self, address: u16, byte: u8) {
        self.ram[usize::from(address)] = byte;
    }

    /// `N` bytes of plain memory, wrapping round its end.
    #[inline]
    pub(super) fn bytes<const N: usize>(&self, address: u16) -> [u8; N] {
        let wrapping = || std::array::from_fn(|offset| self.byte(address.wrapping_add(offset as u16)));
        self.ram[address.into()..].first_chunk().copied().unwrap_or_else(wrapping)
    }

    pub(super) fn poke_all(&mut self, address: u16, bytes: &[u8]) {
        for (offset, &byte) in bytes.iter().enumerate() {
            self.poke(address.wrapping_add(offset as u16), byte);
        }
    }
}

impl cpu::hd6301::Bus for Board {
    #[inline]
    fn read(&mut self, address: u16) -> u8 {
        self.peek(address)
    }

    #[inline]
    fn write(&mut self, address: u16, byte: u8) {
        self.poke(address, byte);
    }
}
