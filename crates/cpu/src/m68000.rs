//! A 68000 that runs one subroutine in user mode, on the `m68k` crate.

use m68k::{AddressBus, CpuCore, CpuType, StepResult};

const ADDRESS_MASK: u32 = 0xFF_FFFF;
/// Where the subroutine returns to. The 68000 has no address lines for its high byte, so no program is there.
const CALLER: u32 = 0xFFFF_FFF0;

/// The 16 MB that the processor sees.
pub trait Bus {
    /// The byte at an address below 2^24.
    fn read(&mut self, address: u32) -> u8;
    /// Stores a byte at an address below 2^24.
    fn write(&mut self, address: u32, value: u8);
}

/// What an instruction led to.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Step {
    /// The subroutine goes on, after so many cycles.
    Ran(u32),
    /// It has returned with this in D0.
    Returned(u32),
    /// It has met a trap, an illegal instruction or another exception.
    Exception,
}

/// A subroutine that has been called and has not yet returned.
pub struct Subroutine(Box<CpuCore>);

impl Subroutine {
    /// Calls `address` with `d0`, a stack below `stack_top`, and zero in the other registers.
    pub fn call(address: u32, d0: u32, stack_top: u32, bus: &mut impl Bus) -> Self {
        let mut core = Box::new(CpuCore::new());
        core.set_cpu_type(CpuType::M68000);
        core.set_sr(0);
        core.set_d(0, d0);
        core.set_sp(stack_top - 4);
        core.pc = address;
        UserBus(bus).write_long(stack_top - 4, CALLER);
        Self(core)
    }

    /// Runs one instruction.
    pub fn step(&mut self, bus: &mut impl Bus) -> Step {
        // An exception's frame goes below the supervisor's stack pointer of 0, where there is no RAM to spoil.
        match self.0.step(&mut UserBus(bus)) {
            StepResult::Ok { .. } if self.0.is_supervisor() => Step::Exception,
            StepResult::Ok { .. } if self.0.pc == CALLER => Step::Returned(self.0.d(0)),
            StepResult::Ok { cycles } => Step::Ran(cycles.max(4) as u32),
            _ => Step::Exception,
        }
    }
}

/// Adapts a [`Bus`] of bytes to the `m68k` crate.
struct UserBus<'a, B>(&'a mut B);

impl<B: Bus> AddressBus for UserBus<'_, B> {
    fn read_byte(&mut self, address: u32) -> u8 {
        self.0.read(address & ADDRESS_MASK)
    }

    fn read_word(&mut self, address: u32) -> u16 {
        u16::from_be_bytes([0, 1].map(|offset| self.read_byte(address.wrapping_add(offset))))
    }

    fn read_long(&mut self, address: u32) -> u32 {
        u32::from_be_bytes([0, 1, 2, 3].map(|offset| self.read_byte(address.wrapping_add(offset))))
    }

    fn write_byte(&mut self, address: u32, value: u8) {
        self.0.write(address & ADDRESS_MASK, value);
    }

    fn write_word(&mut self, address: u32, value: u16) {
        (0..)
            .zip(value.to_be_bytes())
            .for_each(|(offset, byte)| self.write_byte(address.wrapping_add(offset), byte));
    }

    fn write_long(&mut self, address: u32, value: u32) {
        self.write_word(address, (value >> 16) as u16);
        self.write_word(address.wrapping_add(2), value as u16);
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const START: usize = 0x100;
    const RTS: u16 = 0x4E75;

    impl Bus for Vec<u8> {
        fn read(&mut self, address: u32) -> u8 {
            self.get(address as usize).copied().unwrap_or(0xFF)
        }

        fn write(&mut self, address: u32, value: u8) {
            self.get_mut(address as usize).into_iter().for_each(|byte| *byte = value);
        }
    }

    /// How the code ends, unless it is still running after a few instructions.
    fn outcome(code: &[u16], d0: u32) -> Option<Step> {
        let mut ram = vec![0; START];
        ram.extend(code.iter().flat_map(|word| word.to_be_bytes()));
        let mut routine = Subroutine::call(START as u32, d0, START as u32, &mut ram);
        (0..8).map(|_| routine.step(&mut ram)).find(|step| !matches!(step, Step::Ran(_)))
    }

    #[test]
    fn d0_goes_in_and_comes_back() {
        const ADD_D0_TO_D0: u16 = 0xD080;
        assert_eq!(outcome(&[ADD_D0_TO_D0, RTS], 21), Some(Step::Returned(42)));
    }

    #[test]
    fn every_kind_of_exception_ends_the_call() {
        let (illegal, trap, divide_by_zero, reset, line_a) = (0x4AFC, 0x4E40, 0x80C1, 0x4E70, 0xA000);
        for instruction in [illegal, trap, divide_by_zero, reset, line_a] {
            assert_eq!(outcome(&[instruction, RTS], 1), Some(Step::Exception), "{instruction:04X}");
        }
        let read_odd_word = [0x3038, 0x0001, RTS];
        assert_eq!(outcome(&read_odd_word, 0), Some(Step::Exception));
    }

    #[test]
    fn no_instruction_panics() {
        let ended = (0..=u16::MAX).filter_map(|word| outcome(&[word, word, !word, RTS], 0x8000_0000)).count();
        assert!(ended > 30_000);
    }
}
