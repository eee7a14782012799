//! Decoding. An opcode's high digit gives its addressing mode, and its low digit the operation.

use super::flag::{CARRY, INTERRUPT_MASK, OVERFLOW, UNUSED, ZERO};
use super::{Bus, Cpu, Step};

const SLP: u8 = 0x1A;
const WAI: u8 = 0x3E;
const BSR: u8 = 0x8D;
const SWI_VECTOR: u16 = 0xFFFA;

/// The cycles of each opcode; 0 where there is no instruction.
#[rustfmt::skip]
const CYCLES: [u8; 256] = [
    0, 1, 0, 0, 1, 1, 1, 1, 1, 1, 1, 1,  1, 1, 1, 1,
    1, 1, 0, 0, 0, 0, 1, 1, 2, 2, 4, 1,  0, 0, 0, 0,
    3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3, 3,  3, 3, 3, 3,
    1, 1, 3, 3, 1, 1, 4, 4, 4, 5, 1, 10, 5, 7, 9, 12,
    1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0,  1, 1, 0, 1,
    1, 0, 0, 1, 1, 0, 1, 1, 1, 1, 1, 0,  1, 1, 0, 1,
    6, 7, 7, 6, 6, 7, 6, 6, 6, 6, 6, 5,  6, 4, 3, 5,
    6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 6, 4,  6, 4, 3, 5,
    2, 2, 2, 3, 2, 2, 2, 0, 2, 2, 2, 2,  3, 5, 3, 0,
    3, 3, 3, 4, 3, 3, 3, 3, 3, 3, 3, 3,  4, 5, 4, 4,
    4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4,  5, 5, 5, 5,
    4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4,  5, 6, 5, 5,
    2, 2, 2, 3, 2, 2, 2, 0, 2, 2, 2, 2,  3, 0, 3, 0,
    3, 3, 3, 4, 3, 3, 3, 3, 3, 3, 3, 3,  4, 4, 4, 4,
    4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4,  5, 5, 5, 5,
    4, 4, 4, 5, 4, 4, 4, 4, 4, 4, 4, 4,  5, 5, 5, 5,
];

impl Cpu {
    /// Runs the instruction at `pc`.
    pub fn step(&mut self, bus: &mut impl Bus) -> Step {
        let opcode = bus.read(self.pc);
        let cycles = CYCLES[usize::from(opcode)];
        if cycles == 0 {
            return Step::Trap;
        }
        self.pc = self.pc.wrapping_add(1);
        match opcode {
            SLP | WAI => return Step::Sleep(cycles),
            0x00..=0x1F => self.on_registers(opcode),
            0x20..=0x2F | BSR => self.branch(bus, opcode),
            0x30..=0x3F => self.on_stack(bus, opcode),
            0x40..=0x4F => self.a = self.modify(opcode & 0x0F, self.a),
            0x50..=0x5F => self.b = self.modify(opcode & 0x0F, self.b),
            0x61 | 0x62 | 0x65 | 0x6B | 0x71 | 0x72 | 0x75 | 0x7B => self.on_bits(bus, opcode),
            0x60..=0x7F => self.on_memory(bus, opcode),
            _ if matches!(opcode & 0x0F, 0x3 | 0xC..) => self.on_words(bus, opcode),
            _ => self.on_accumulator(bus, opcode),
        }
        Step::Ran(cycles)
    }

    /// Steps over an operand, and gives its address.
    fn skip(&mut self, length: u16) -> u16 {
        let address = self.pc;
        self.pc = address.wrapping_add(length);
        address
    }

    /// Reads the one-byte address or offset that follows an opcode.
    fn direct(&mut self, bus: &mut impl Bus) -> u16 {
        bus.read(self.skip(1)).into()
    }

    /// Where the operand is; an immediate one is `length` bytes of the instruction itself.
    fn operand_address(&mut self, bus: &mut impl Bus, opcode: u8, length: u16) -> u16 {
        match opcode & 0x30 {
            0x00 => self.skip(length),
            0x10 => self.direct(bus),
            0x20 => self.direct(bus).wrapping_add(self.x),
            _ => bus.read_word(self.skip(2)),
        }
    }

    /// Rows `$00` and `$10`, which touch only registers.
    fn on_registers(&mut self, opcode: u8) {
        let d = self.d();
        match opcode {
            0x04 => self.shift_d(d >> 1, d & 1 != 0),                     // LSRD
            0x05 => self.shift_d(d << 1, d & 0x8000 != 0),                // ASLD
            0x06 => self.ccr = self.a | UNUSED,                           // TAP
            0x07 => self.a = self.ccr | UNUSED,                           // TPA
            0x08 => self.step_x(1),                                       // INX
            0x09 => self.step_x(-1),                                      // DEX
            0x0A | 0x0B => self.set_flag(OVERFLOW, opcode == 0x0B),       // CLV, SEV
            0x0C | 0x0D => self.set_flag(CARRY, opcode == 0x0D),          // CLC, SEC
            0x0E | 0x0F => self.set_flag(INTERRUPT_MASK, opcode == 0x0F), // CLI, SEI
            0x10 => self.a = self.subtract(self.a, self.b, false),        // SBA
            0x11 => _ = self.subtract(self.a, self.b, false),             // CBA
            0x16 => self.b = self.load_flags(self.a),                     // TAB
            0x17 => self.a = self.load_flags(self.b),                     // TBA
            0x18 => [self.a, self.b] = std::mem::replace(&mut self.x, d).to_be_bytes(), // XGDX
            0x19 => self.adjust_decimal(),                                // DAA
            0x1B => self.a = self.add(self.a, self.b, false),             // ABA
            _ => {}                                                       // NOP
        }
    }

    /// Puts the result of a shift in D, and sets the flags.
    fn shift_d(&mut self, result: u16, fell_out: bool) {
        self.set_d(result);
        self.load_flags_word(result);
        self.shifted_out(fell_out);
    }

    fn step_x(&mut self, step: i16) {
        self.x = self.x.wrapping_add_signed(step);
        self.set_flag(ZERO, self.x == 0);
    }

    fn branch(&mut self, bus: &mut impl Bus, opcode: u8) {
        let offset = bus.read(self.skip(1)).cast_signed();
        if opcode == BSR {
            self.push_word(bus, self.pc);
        }
        if opcode == BSR || self.condition(opcode) {
            self.pc = self.pc.wrapping_add_signed(offset.into());
        }
    }

    /// Row `$30`.
    fn on_stack(&mut self, bus: &mut impl Bus, opcode: u8) {
        match opcode {
            0x30 => self.x = self.sp.wrapping_add(1),            // TSX
            0x31 => self.sp = self.sp.wrapping_add(1),           // INS
            0x32 => self.a = self.pull(bus),                     // PULA
            0x33 => self.b = self.pull(bus),                     // PULB
            0x34 => self.sp = self.sp.wrapping_sub(1),           // DES
            0x35 => self.sp = self.x.wrapping_sub(1),            // TXS
            0x36 => self.push(bus, self.a),                      // PSHA
            0x37 => self.push(bus, self.b),                      // PSHB
            0x38 => self.x = self.pull_word(bus),                // PULX
            0x39 => self.pc = self.pull_word(bus),               // RTS
            0x3A => self.x = self.x.wrapping_add(self.b.into()), // ABX
            0x3B => self.return_from_interrupt(bus),             // RTI
            0x3C => self.push_word(bus, self.x),                 // PSHX
            0x3D => self.multiply(),                             // MUL
            _ => self.software_interrupt(bus),                   // SWI
        }
    }

    fn multiply(&mut self) {
        self.set_d(u16::from(self.a) * u16::from(self.b));
        self.set_flag(CARRY, self.b & 0x80 != 0);
    }

    fn software_interrupt(&mut self, bus: &mut impl Bus) {
        self.push_word(bus, self.pc);
        self.push_word(bus, self.x);
        for byte in [self.a, self.b, self.ccr | UNUSED] {
            self.push(bus, byte);
        }
        self.set_flag(INTERRUPT_MASK, true);
        self.pc = bus.read_word(SWI_VECTOR);
    }

    fn return_from_interrupt(&mut self, bus: &mut impl Bus) {
        self.ccr = self.pull(bus) | UNUSED;
        self.b = self.pull(bus);
        self.a = self.pull(bus);
        self.x = self.pull_word(bus);
        self.pc = self.pull_word(bus);
    }

    /// Hitachi's additions, which are direct where their neighbours are extended.
    fn on_bits(&mut self, bus: &mut impl Bus, opcode: u8) {
        let mask = bus.read(self.skip(1));
        let address = self.direct(bus).wrapping_add(if opcode < 0x70 { self.x } else { 0 });
        let byte = bus.read(address);
        match opcode & 0x0F {
            0x1 => bus.write(address, self.load_flags(byte & mask)), // AIM
            0x2 => bus.write(address, self.load_flags(byte | mask)), // OIM
            0x5 => bus.write(address, self.load_flags(byte ^ mask)), // EIM
            _ => _ = self.load_flags(byte & mask),                   // TIM
        }
    }

    /// Rows `$60` and `$70`: one operand, in memory.
    fn on_memory(&mut self, bus: &mut impl Bus, opcode: u8) {
        let address = self.operand_address(bus, opcode, 1);
        match opcode & 0x0F {
            0xD => _ = self.modify(0xD, bus.read(address)), // TST
            0xE => self.pc = address,                       // JMP
            column => {
                let result = self.modify(column, bus.read(address));
                bus.write(address, result);
            }
        }
    }

    /// Rows `$80` to `$F0` with a byte operand.
    fn on_accumulator(&mut self, bus: &mut impl Bus, opcode: u8) {
        let address = self.operand_address(bus, opcode, 1);
        match (opcode & 0x0F, opcode >= 0xC0) {
            (0x7, false) => bus.write(address, self.load_flags(self.a)), // STAA
            (0x7, true) => bus.write(address, self.load_flags(self.b)),  // STAB
            (column, false) => self.a = self.combine(column, self.a, bus.read(address)),
            (column, true) => self.b = self.combine(column, self.b, bus.read(address)),
        }
    }

    /// Rows `$80` to `$F0` with a word operand, and `JSR`.
    fn on_words(&mut self, bus: &mut impl Bus, opcode: u8) {
        let address = self.operand_address(bus, opcode, 2);
        let mut d = self.d();
        match opcode & 0xCF {
            0x83 => d = self.subtract_words(d, bus.read_word(address)), // SUBD
            0xC3 => d = self.add_words(d, bus.read_word(address)),      // ADDD
            0x8C => _ = self.subtract_words(self.x, bus.read_word(address)), // CPX
            0xCC => d = self.load_flags_word(bus.read_word(address)),   // LDD
            0x8E => self.sp = self.load_flags_word(bus.read_word(address)), // LDS
            0xCE => self.x = self.load_flags_word(bus.read_word(address)), // LDX
            0xCD => bus.write_word(address, self.load_flags_word(d)),   // STD
            0x8F => bus.write_word(address, self.load_flags_word(self.sp)), // STS
            0xCF => bus.write_word(address, self.load_flags_word(self.x)), // STX
            _ => {
                // JSR
                self.push_word(bus, self.pc);
                self.pc = address;
            }
        }
        self.set_d(d);
    }
}
