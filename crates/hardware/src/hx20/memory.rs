//! The 64 KB as the processor sees them.

use std::ops::{Range, RangeInclusive};

use super::{Board, address};

/// The whole address space.
pub type Memory = [u8; 0x10000];

/// The socket for an option ROM such as Forth.
pub(super) const OPTION_ROM: u16 = 0x6000;

const TIMER_HIGH: u16 = 0x09;
const TIMER_LOW: u16 = 0x0A;
pub(super) const KEY_ROWS: u16 = 0x20;
const KEY_COLUMNS: u16 = 0x22;
pub(super) const LCD_SELECT: u16 = 0x26;
const STATUS: u16 = 0x28;
pub(super) const LCD_DATA: u16 = 0x2A;
const CLOCK_FIRST: u16 = 0x40;
const CLOCK_LAST: u16 = 0x4D;

/// The words of ROM that Epson published, by which programs find variables and BASIC's start.
const ROM_WORDS: [(u16, u16); 7] = [
    (0x8004, super::code::BASIC_START),
    (0xFFD0, address::KEY_SCAN),
    (0xFFD2, address::PRINTER_COLUMN),
    (0xFFD8, address::SERIAL_COUNT),
    (0xFFDA, address::LCD_CODES),
    (0xFFDC, address::BUFFER),
    (0xFFDE, address::SCROLL_SPEED),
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
        if address > address::SERIAL_COUNT + 1 { self.byte(address) } else { self.peek_low(address) }
    }

    /// Reads an address among which the registers and live counters lie.
    fn peek_low(&mut self, address: u16) -> u8 {
        match address {
            TIMER_HIGH => (self.io.cycles >> 8) as u8,
            TIMER_LOW => self.io.cycles as u8,
            KEY_COLUMNS => self.key_columns(),
            STATUS => self.key_status(),
            CLOCK_FIRST..=CLOCK_LAST => self.clock_register(address),
            address::KEY_COUNT => self.waiting_keys(),
            _ if address & !1 == address::SERIAL_COUNT => {
                self.fill_machine_code_buffer();
                self.byte(address)
            }
            _ => self.byte(address),
        }
    }

    /// Writes a byte as the processor does, registers included. Above the RAM nothing happens.
    #[inline]
    pub fn poke(&mut self, address: u16, byte: u8) {
        if address >= self.writable_top {
            return;
        }
        self.watch.note(address);
        self.set_byte(address, byte);
        match address {
            LCD_DATA => self.write_lcd_chip(byte),
            CLOCK_FIRST..=CLOCK_LAST => self.set_clock_register(address, byte),
            address::KEY_COUNT if byte == 0 => self.discard_type_ahead(),
            _ => {}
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

    /// The address after the last byte of RAM.
    pub fn ram_top(&self) -> u16 {
        self.options.ram.top()
    }

    /// Says whether a ROM lies at `$6000` to `$7FFF`, where [`Self::poke`] then has no effect.
    /// Its owner puts the image in `ram`.
    pub fn fit_option_rom(&mut self, fitted: bool) {
        self.writable_top = if fitted { self.ram_top().min(OPTION_ROM) } else { self.ram_top() };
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
