//! The registers and live counters at the bottom of memory, and the hints about hardware that is not emulated.

use super::memory::{KEY_ROWS, LCD_DATA, LCD_SELECT};
use super::{Board, CYCLES_PER_SECOND, address};
use crate::{Cycles, Hint};

/// Its bit [`SERIAL_TO_SLAVE`] connects the processor's serial interface to the slave, and not to the fast link.
const PORT_2: u16 = 0x03;
const TIMER_STATUS: u16 = 0x08;
const TIMER_HIGH: u16 = 0x09;
const TIMER_LOW: u16 = 0x0A;
const COMPARE_HIGH: u16 = 0x0B;
const COMPARE_LOW: u16 = 0x0C;
const SERIAL_STATUS: u16 = 0x11;
const SERIAL_RECEIVED: u16 = 0x12;
const SERIAL_SEND: u16 = 0x13;
const KEY_COLUMNS: u16 = 0x22;
const STATUS: u16 = 0x28;
const CLOCK_FIRST: u16 = 0x40;
const CLOCK_LAST: u16 = 0x49;
const CLOCK_CONTROL: u16 = 0x4A;
const CLOCK_FLAGS: u16 = 0x4C;
const FIRST_VARIABLE: u16 = 0x4E;

const SERIAL_TO_SLAVE: u8 = 0x04;
/// In both status registers, the bits that keep what is written.
const CONTROL_BITS: u8 = 0x1F;
const OVERFLOWED: u8 = 0x20;
const COMPARED: u8 = 0x40;
const CAN_SEND: u8 = 0x20;
const HAS_RECEIVED: u8 = 0x80;
const UPDATING: u8 = 0x80;
const UPDATED: u8 = 0x10;

const TIMER_PERIOD: Cycles = 0x10000;
/// So many reads of a register that nothing changes are taken for polling.
const READS_BEFORE_HINT: u32 = 100;
/// Machine code that has done nothing else for so long waits in vain.
const LONGEST_POLL: Cycles = 10 * CYCLES_PER_SECOND;

#[derive(Debug, Default)]
pub(super) struct Registers {
    /// What the timer is ahead of the cycle count.
    timer_offset: u16,
    /// When the timer's two flags were last cleared.
    overflow_cleared: Cycles,
    compare_cleared: Cycles,
    /// The second at which the clock's flags were last read.
    clock_read: i64,
    /// Whether machine code has switched interrupts off, so that no key is counted.
    pub interrupts_masked: bool,
    /// Whether a program has stored in the count of keys since the last key was read.
    pub key_count_stored: bool,
    poll: Option<Poll>,
    /// The register that was last read in vain, and how often running.
    vain_reads: (u16, u32),
    /// The hints that have been given since the last reset. A program that earns one earns it again and again.
    hinted: Vec<Hint>,
}

/// Reads of hardware that is not emulated, with no use of any other in between.
#[derive(Debug)]
struct Poll {
    address: u16,
    first: Cycles,
    last: Cycles,
}

impl Board {
    pub(super) fn reset_registers(&mut self) {
        self.registers = Registers::default();
        self.set_byte(PORT_2, SERIAL_TO_SLAVE);
        self.set_byte(address::KEY_COUNT, 0);
    }

    pub(super) fn read_low(&mut self, address: u16) -> u8 {
        let stored = self.byte(address);
        let byte = match address {
            TIMER_STATUS => stored & CONTROL_BITS | self.timer_flags(),
            TIMER_HIGH => {
                self.registers.overflow_cleared = self.io.cycles;
                (self.timer_at(self.io.cycles) >> 8) as u8
            }
            TIMER_LOW => self.timer_at(self.io.cycles) as u8,
            SERIAL_STATUS if self.slave.has_answer() => stored & CONTROL_BITS | CAN_SEND | HAS_RECEIVED,
            SERIAL_STATUS => return self.read_unchanging(address, stored & CONTROL_BITS | CAN_SEND),
            SERIAL_RECEIVED => self.slave.take_answer(),
            KEY_COLUMNS => self.key_columns(),
            STATUS => self.key_status(),
            CLOCK_FIRST..=CLOCK_LAST => self.clock_register(address),
            CLOCK_CONTROL => return self.read_unchanging(address, stored & !UPDATING),
            CLOCK_FLAGS => {
                let now = self.io.now();
                u8::from(std::mem::replace(&mut self.registers.clock_read, now) != now) * UPDATED
            }
            COMPARE_HIGH | COMPARE_LOW | KEY_ROWS | LCD_SELECT | LCD_DATA => return stored,
            ..FIRST_VARIABLE => return self.read_unchanging(address, stored),
            // On the original the count is plain memory, which the keyboard's interrupt adds to.
            address::KEY_COUNT
                if stored != 0 || self.registers.interrupts_masked && self.registers.key_count_stored =>
            {
                stored
            }
            address::KEY_COUNT => self.waiting_keys(),
            address::SERIAL_BUFFER.. => {
                self.fill_machine_code_buffer();
                self.byte(address)
            }
            _ => return stored,
        };
        self.end_poll();
        byte
    }

    /// Acts on a byte that has just been stored.
    pub(super) fn write_low(&mut self, address: u16, byte: u8) {
        // Code that changes a bit of a port reads it first, and waits for nothing.
        if address == self.registers.vain_reads.0 || address == SERIAL_SEND {
            self.registers.vain_reads.1 = 0;
        }
        match address {
            TIMER_HIGH | TIMER_LOW => {
                // The high byte alone presets the timer; a word sets it.
                let value = if address == TIMER_HIGH { 0xFFF8 } else { self.word(TIMER_HIGH) };
                self.registers.timer_offset = value.wrapping_sub(self.io.cycles as u16);
                self.registers.overflow_cleared = self.io.cycles;
            }
            COMPARE_HIGH | COMPARE_LOW => self.registers.compare_cleared = self.io.cycles,
            SERIAL_SEND if self.byte(PORT_2) & SERIAL_TO_SLAVE != 0 => self.send_to_slave(byte),
            SERIAL_SEND => return self.hint_once(Hint::HardwarePolled(SERIAL_STATUS)),
            LCD_DATA => self.write_lcd_chip(byte),
            CLOCK_FIRST..=CLOCK_LAST => self.set_clock_register(address, byte),
            address::INTERRUPT_JUMPS..address::USER_CHARACTERS => {
                let jump = address - (address - address::INTERRUPT_JUMPS) % 3;
                if jump != address::SWI_JUMP {
                    self.hint_once(Hint::InterruptHooked(jump));
                }
            }
            address::KEY_COUNT => {
                self.registers.key_count_stored = true;
                if byte == 0 {
                    self.discard_type_ahead();
                }
            }
            FIRST_VARIABLE.. => return,
            _ => {}
        }
        self.end_poll();
    }

    /// Gives a hint, unless one of its kind has been given since the last reset.
    pub(super) fn hint_once(&mut self, hint: Hint) {
        let kind = std::mem::discriminant(&hint);
        if self.registers.hinted.iter().all(|given| std::mem::discriminant(given) != kind) {
            self.registers.hinted.push(hint.clone());
            self.io.hint(hint);
        }
    }

    /// Notes that a program has used hardware that answers.
    pub(super) fn end_poll(&mut self) {
        self.registers.poll = None;
    }

    /// The register that machine code has been polling for so long that it would never stop, if there is one.
    pub(super) fn take_endless_poll(&mut self) -> Option<u16> {
        let is_endless = |poll: &mut Poll| poll.last.saturating_sub(poll.first) >= LONGEST_POLL;
        self.registers.poll.take_if(is_endless).map(|poll| poll.address)
    }

    /// Gives `byte` for a register that only the program itself changes.
    fn read_unchanging(&mut self, address: u16, byte: u8) -> u8 {
        let now = self.io.cycles;
        let goes_on = |poll: &Poll| now.saturating_sub(poll.last) < CYCLES_PER_SECOND;
        let first = self.registers.poll.take().filter(goes_on).map_or(now, |poll| poll.first);
        self.registers.poll = Some(Poll { address, first, last: now });
        let (last_address, reads) = self.registers.vain_reads;
        let reads = if last_address == address { reads.saturating_add(1) } else { 1 };
        self.registers.vain_reads = (address, reads);
        if reads == READS_BEFORE_HINT {
            self.hint_once(Hint::HardwarePolled(address));
        }
        byte
    }

    fn timer_at(&self, time: Cycles) -> u16 {
        (time as u16).wrapping_add(self.registers.timer_offset)
    }

    /// Whether the timer has passed 0, and the compare register, since each flag was cleared.
    fn timer_flags(&self) -> u8 {
        let has_reached = |value: u16, since: Cycles| {
            let wait = Cycles::from(value.wrapping_sub(self.timer_at(since)));
            self.io.cycles >= since + if wait == 0 { TIMER_PERIOD } else { wait }
        };
        let overflowed = has_reached(0, self.registers.overflow_cleared);
        let compared = has_reached(self.word(COMPARE_HIGH), self.registers.compare_cleared);
        (u8::from(overflowed) * OVERFLOWED) | (u8::from(compared) * COMPARED)
    }
}
