//! The Z80, by way of the `iz80` crate. No interrupt is ever raised.

use iz80::{Cpu, Reg16};

/// What a Z80 is wired to.
pub trait Bus {
    /// Reads memory.
    fn read(&mut self, address: u16) -> u8;
    /// Writes memory.
    fn write(&mut self, address: u16, value: u8);
    /// Reads a port.
    fn input(&mut self, port: u8) -> u8;
    /// Writes a port.
    fn output(&mut self, port: u8, value: u8);
}

/// The registers through which routines take arguments and give results.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct Registers {
    pub a: u8,
    pub bc: u16,
    pub de: u16,
    pub hl: u16,
    pub sp: u16,
    pub pc: u16,
}

/// A Z80 processor.
#[derive(Default)]
pub struct Z80(Cpu);

const HALT: u8 = 0x76;
const SHORTEST_INSTRUCTION: u64 = 4;

impl Z80 {
    /// The registers as they stand.
    pub fn registers(&self) -> Registers {
        let all = self.0.immutable_registers();
        let [bc, de, hl, sp] = [Reg16::BC, Reg16::DE, Reg16::HL, Reg16::SP].map(|pair| all.get16(pair));
        Registers { a: all.a(), bc, de, hl, sp, pc: all.pc() }
    }

    /// Sets those registers, and leaves the others.
    pub fn set_registers(&mut self, registers: Registers) {
        let all = self.0.registers();
        all.set_a(registers.a);
        all.set16(Reg16::BC, registers.bc);
        all.set16(Reg16::DE, registers.de);
        all.set16(Reg16::HL, registers.hl);
        all.set16(Reg16::SP, registers.sp);
        all.set_pc(registers.pc);
    }

    /// The address of the next instruction.
    pub fn pc(&self) -> u16 {
        self.0.immutable_registers().pc()
    }

    /// Executes one instruction, and says how many cycles it took. `HALT` is woken at once.
    pub fn step(&mut self, bus: &mut impl Bus) -> u64 {
        let is_prefix = |code: u8| matches!(code, 0xDD | 0xFD);
        let (first, next) = (bus.read(self.pc()), self.pc().wrapping_add(1));
        // `iz80` takes a whole run of prefixes as one instruction, which in a memory full of them never ends.
        let idle_prefix = is_prefix(first) && (is_prefix(bus.read(next)) || bus.read(next) == HALT);
        if first == HALT || idle_prefix {
            self.0.registers().set_pc(next);
            return SHORTEST_INSTRUCTION;
        }
        let before = self.0.cycle_count();
        self.0.execute_instruction(&mut SystemBus(bus));
        self.0.cycle_count().wrapping_sub(before).max(SHORTEST_INSTRUCTION)
    }
}

/// Adapts a [`Bus`] to the `iz80` crate.
struct SystemBus<'a, B>(&'a mut B);

impl<B: Bus> iz80::Machine for SystemBus<'_, B> {
    fn peek(&mut self, address: u16) -> u8 {
        self.0.read(address)
    }

    fn poke(&mut self, address: u16, value: u8) {
        self.0.write(address, value);
    }

    fn port_in(&mut self, address: u16) -> u8 {
        self.0.input(address as u8)
    }

    fn port_out(&mut self, address: u16, value: u8) {
        self.0.output(address as u8, value);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    impl Bus for Vec<u8> {
        fn read(&mut self, address: u16) -> u8 {
            self[usize::from(address)]
        }

        fn write(&mut self, address: u16, value: u8) {
            self[usize::from(address)] = value;
        }

        fn input(&mut self, port: u8) -> u8 {
            !port
        }

        fn output(&mut self, _port: u8, _value: u8) {}
    }

    fn run(code: &[u8], filler: u8, steps: usize) -> (Registers, u64) {
        let mut memory = code.to_vec();
        memory.resize(0x10000, filler);
        let mut z80 = Z80::default();
        z80.set_registers(Registers::default());
        let cycles = (0..steps).map(|_| z80.step(&mut memory)).sum();
        (z80.registers(), cycles)
    }

    #[test]
    fn instructions_take_their_documented_cycles() {
        // LD HL,1234H; ADD HL,HL; IN A,(0FH)
        let (registers, cycles) = run(&[0x21, 0x34, 0x12, 0x29, 0xDB, 0x0F], 0, 3);
        assert_eq!((registers.hl, registers.a, registers.pc, cycles), (0x2468, 0xF0, 6, 32));
    }

    #[test]
    fn neither_halt_nor_endless_prefixes_hold_the_processor() {
        assert_eq!(run(&[HALT, 0xDD, HALT, 0x3C], 0, 4).0.a, 1);
        assert_eq!(run(&[], 0xDD, 9).0.pc, 9);
    }
}
