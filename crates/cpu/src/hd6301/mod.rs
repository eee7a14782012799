//! The Hitachi HD6301: a Motorola 6801 with `AIM`, `OIM`, `EIM`, `TIM`, `XGDX` and `SLP`, and fewer cycles.
//!
//! Only the instruction set is here. The chip's ports and timer belong to whoever supplies the [`Bus`].

mod alu;
mod execute;

/// The processor's 64 KB. Words are high byte first.
pub trait Bus {
    /// Reads a byte.
    fn read(&mut self, address: u16) -> u8;

    /// Writes a byte.
    fn write(&mut self, address: u16, byte: u8);

    /// Reads a word.
    fn read_word(&mut self, address: u16) -> u16 {
        u16::from_be_bytes([self.read(address), self.read(address.wrapping_add(1))])
    }

    /// Writes a word.
    fn write_word(&mut self, address: u16, word: u16) {
        let [high, low] = word.to_be_bytes();
        self.write(address, high);
        self.write(address.wrapping_add(1), low);
    }
}

/// Nothing but RAM.
impl Bus for [u8; 0x10000] {
    fn read(&mut self, address: u16) -> u8 {
        self[usize::from(address)]
    }

    fn write(&mut self, address: u16, byte: u8) {
        self[usize::from(address)] = byte;
    }
}

/// The bits of [`Cpu::ccr`].
pub mod flag {
    /// C.
    pub const CARRY: u8 = 0x01;
    /// V.
    pub const OVERFLOW: u8 = 0x02;
    /// Z.
    pub const ZERO: u8 = 0x04;
    /// N.
    pub const NEGATIVE: u8 = 0x08;
    /// I.
    pub const INTERRUPT_MASK: u8 = 0x10;
    /// H.
    pub const HALF_CARRY: u8 = 0x20;
    /// The two bits that always read as 1.
    pub const UNUSED: u8 = 0xC0;
}

/// What one instruction came to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// It ran, and took so many cycles.
    Ran(u8),
    /// `SLP` or `WAI` ran, took so many cycles, and waits for an interrupt.
    /// The next step goes on as if one had been served, so `WAI` leaves nothing on the stack.
    Sleep(u8),
    /// The opcode is undefined. Nothing has changed, and `pc` still points at it.
    Trap,
}

/// The registers.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Cpu {
    /// Accumulator A, the high byte of D.
    pub a: u8,
    /// Accumulator B, the low byte of D.
    pub b: u8,
    /// The index register.
    pub x: u16,
    /// The stack pointer, one below the last byte pushed.
    pub sp: u16,
    /// The address of the next instruction.
    pub pc: u16,
    /// The condition codes; see [`flag`].
    pub ccr: u8,
}

impl Default for Cpu {
    fn default() -> Self {
        Self { a: 0, b: 0, x: 0, sp: 0, pc: 0, ccr: flag::UNUSED }
    }
}

impl Cpu {
    /// A and B as one word.
    pub fn d(&self) -> u16 {
        u16::from_be_bytes([self.a, self.b])
    }

    /// Sets A and B.
    pub fn set_d(&mut self, word: u16) {
        [self.a, self.b] = word.to_be_bytes();
    }

    /// Whether a [`flag`] is set.
    pub fn flag(&self, flag: u8) -> bool {
        self.ccr & flag != 0
    }

    /// Sets or clears a [`flag`].
    pub fn set_flag(&mut self, flag: u8, set: bool) {
        self.ccr = if set { self.ccr | flag } else { self.ccr & !flag };
    }

    /// Pushes a byte.
    pub fn push(&mut self, bus: &mut impl Bus, byte: u8) {
        bus.write(self.sp, byte);
        self.sp = self.sp.wrapping_sub(1);
    }

    /// Pulls a byte.
    pub fn pull(&mut self, bus: &mut impl Bus) -> u8 {
        self.sp = self.sp.wrapping_add(1);
        bus.read(self.sp)
    }

    /// Pushes a word, as `JSR` does its return address.
    pub fn push_word(&mut self, bus: &mut impl Bus, word: u16) {
        let [high, low] = word.to_be_bytes();
        self.push(bus, low);
        self.push(bus, high);
    }

    /// Pulls a word, as `RTS` does.
    pub fn pull_word(&mut self, bus: &mut impl Bus) -> u16 {
        u16::from_be_bytes([self.pull(bus), self.pull(bus)])
    }
}
