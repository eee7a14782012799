//! Arithmetic and what it does to the condition codes.

use super::Cpu;
use super::flag::{CARRY, HALF_CARRY, NEGATIVE, OVERFLOW, ZERO};

impl Cpu {
    /// Sets N and Z from a byte that was moved or combined bitwise, and clears V.
    pub(super) fn load_flags(&mut self, byte: u8) -> u8 {
        self.load_flags_word(u16::from(byte) << 8);
        byte
    }

    /// The same for a word.
    pub(super) fn load_flags_word(&mut self, word: u16) -> u16 {
        self.set_flag(NEGATIVE, word & 0x8000 != 0);
        self.set_flag(ZERO, word == 0);
        self.set_flag(OVERFLOW, false);
        word
    }

    pub(super) fn add(&mut self, left: u8, right: u8, carry: bool) -> u8 {
        let (sum, carry_out) = left.carrying_add(right, carry);
        self.load_flags(sum);
        self.set_flag(HALF_CARRY, (left ^ right ^ sum) & 0x10 != 0);
        self.set_flag(OVERFLOW, (left ^ sum) & (right ^ sum) & 0x80 != 0);
        self.set_flag(CARRY, carry_out);
        sum
    }

    pub(super) fn subtract(&mut self, left: u8, right: u8, borrow: bool) -> u8 {
        let (difference, borrow_out) = left.borrowing_sub(right, borrow);
        self.load_flags(difference);
        self.set_flag(OVERFLOW, (left ^ right) & (left ^ difference) & 0x80 != 0);
        self.set_flag(CARRY, borrow_out);
        difference
    }

    pub(super) fn add_words(&mut self, left: u16, right: u16) -> u16 {
        let sum = self.load_flags_word(left.wrapping_add(right));
        self.set_flag(OVERFLOW, left.cast_signed().checked_add(right.cast_signed()).is_none());
        self.set_flag(CARRY, sum < left);
        sum
    }

    pub(super) fn subtract_words(&mut self, left: u16, right: u16) -> u16 {
        let difference = self.load_flags_word(left.wrapping_sub(right));
        self.set_flag(OVERFLOW, left.cast_signed().checked_sub(right.cast_signed()).is_none());
        self.set_flag(CARRY, left < right);
        difference
    }

    /// Completes the flags of a shift, whose N and Z are set: C is the bit that fell out, and V is N xor C.
    pub(super) fn shifted_out(&mut self, bit: bool) {
        self.set_flag(CARRY, bit);
        self.set_flag(OVERFLOW, self.flag(NEGATIVE) != bit);
    }

    /// The one-operand instructions of rows `$40` to `$70`, chosen by the opcode's low digit.
    pub(super) fn modify(&mut self, column: u8, byte: u8) -> u8 {
        let carry = u8::from(self.flag(CARRY));
        let result = self.load_flags(match column {
            0x0 => return self.subtract(0, byte, false), // NEG
            0x3 => !byte,                                // COM
            0x4 => byte >> 1,                            // LSR
            0x6 => byte >> 1 | carry << 7,               // ROR
            0x7 => byte >> 1 | byte & 0x80,              // ASR
            0x8 => byte << 1,                            // ASL
            0x9 => byte << 1 | carry,                    // ROL
            0xA => byte.wrapping_sub(1),                 // DEC
            0xC => byte.wrapping_add(1),                 // INC
            0xD => byte,                                 // TST
            _ => 0,                                      // CLR
        });
        match column {
            0x4..=0x7 => self.shifted_out(byte & 1 != 0),
            0x8 | 0x9 => self.shifted_out(byte & 0x80 != 0),
            0xA => self.set_flag(OVERFLOW, byte == 0x80),
            0xC => self.set_flag(OVERFLOW, byte == 0x7F),
            _ => self.set_flag(CARRY, column == 0x3),
        }
        result
    }

    /// The two-operand byte instructions of rows `$80` to `$F0`; gives the accumulator's new value.
    pub(super) fn combine(&mut self, column: u8, accumulator: u8, operand: u8) -> u8 {
        let carry = self.flag(CARRY);
        let result = match column {
            0x0 | 0x1 => self.subtract(accumulator, operand, false), // SUB, CMP
            0x2 => self.subtract(accumulator, operand, carry),       // SBC
            0x4 | 0x5 => self.load_flags(accumulator & operand),     // AND, BIT
            0x6 => self.load_flags(operand),                         // LDA
            0x8 => self.load_flags(accumulator ^ operand),           // EOR
            0x9 => self.add(accumulator, operand, carry),            // ADC
            0xA => self.load_flags(accumulator | operand),           // ORA
            _ => self.add(accumulator, operand, false),              // ADD
        };
        let only_tests = matches!(column, 0x1 | 0x5);
        if only_tests { accumulator } else { result }
    }

    /// `DAA`. The data sheet leaves V undefined; here it is kept.
    pub(super) fn adjust_decimal(&mut self) {
        let low = if self.flag(HALF_CARRY) || self.a & 0x0F > 9 { 0x06 } else { 0 };
        let high = if self.flag(CARRY) || self.a > 0x99 { 0x60 } else { 0 };
        self.a = self.a.wrapping_add(high | low);
        self.set_flag(NEGATIVE, self.a & 0x80 != 0);
        self.set_flag(ZERO, self.a == 0);
        self.set_flag(CARRY, high != 0);
    }

    /// Whether the branch with this opcode is taken. Odd opcodes are the opposites of the even ones.
    pub(super) fn condition(&self, opcode: u8) -> bool {
        let less = self.flag(NEGATIVE) != self.flag(OVERFLOW);
        let odd_one_holds = match opcode & 0x0E {
            0x0 => false,                   // BRN
            0x2 => self.flag(CARRY | ZERO), // BLS
            0x4 => self.flag(CARRY),        // BCS
            0x6 => self.flag(ZERO),         // BEQ
            0x8 => self.flag(OVERFLOW),     // BVS
            0xA => self.flag(NEGATIVE),     // BMI
            0xC => less,                    // BLT
            _ => less || self.flag(ZERO),   // BLE
        };
        odd_one_holds == (opcode & 1 != 0)
    }
}
