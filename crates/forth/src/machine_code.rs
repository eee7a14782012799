//! Words written in HD6301 code, and the monitor.

use cpu::hd6301::{Cpu, Step};
use hardware::hx20::{CodeStop, unserved_rom_message};
use hardware::{Outcome, Stop};

use crate::inner::Flow;
use crate::layout::{NEXT, ROM, WORD_ENDINGS};
use crate::primitives::{self, Action};
use crate::rom::IMAGE;
use crate::system::{Forth, Pending};

const NEXT_CYCLES: u16 = 27;

/// The instructions of `NEXT` after its first, as the 6800 model has them, by what each expects in X.
mod inside_next {
    use super::NEXT;

    /// The address of the thread's cell that has been run.
    pub const THREAD: u16 = NEXT + 2;
    /// The address of the cell to run. X grows to that by one at each instruction between.
    pub const STEPPED: u16 = NEXT + 4;
    /// The same, but IP stays as it is.
    pub const CELL: u16 = NEXT + 6;
    /// The code field address of the word to run.
    pub const WORD: u16 = NEXT + 8;
}

/// Tells the user why code that went to `address` cannot go on.
fn unserved_message(address: u16) -> String {
    if !ROM.contains(&address) {
        return unserved_rom_message(address);
    }
    format!(
        "machine code went to ${address:04X}, inside Forth's ROM, which is not the original's; \
         only NEXT, the entries before it and what code fields point at are served"
    )
}

impl Forth {
    /// The processor's stack is the data stack, and its pointer stands one byte below the top cell.
    fn processor(&mut self, pc: u16) -> Cpu {
        self.store_registers();
        self.pending = Some(Pending::MachineCode);
        Cpu { pc, x: pc, sp: self.pointers.data.wrapping_sub(1), ..Cpu::default() }
    }

    /// Runs a word whose code field points at no primitive.
    #[cold]
    pub(crate) fn jump_to_machine_code(&mut self, address: u16) -> Flow {
        let cpu = self.processor(address);
        self.board.begin_jump(cpu);
        Flow::Pending
    }

    /// Calls a subroutine with a character in A, and then goes on with the thread.
    pub(crate) fn call_machine_code(&mut self, address: u16, a: u8) -> Flow {
        let cpu = Cpu { a, ..self.processor(address) };
        self.board.begin_call(cpu);
        Flow::Pending
    }

    /// `MON`, which on the original is an undefined opcode.
    pub(crate) fn monitor(&mut self) -> Flow {
        let cpu = self.processor(NEXT);
        self.board.begin_monitor(cpu.sp, "Trap!");
        Flow::Pending
    }

    /// Runs the processor on, and acts on why it stops.
    pub(crate) fn run_machine_code(&mut self) -> Option<Stop> {
        let stop = self.board.run_code();
        self.invalidate_written();
        self.board.take_shown_by_code().into_iter().for_each(|code| self.transcribe(code));
        let by_request = || self.word == IMAGE.word("MON");
        match stop {
            // Somebody at the keyboard can use the monitor, but a source cannot go on.
            CodeStop::Suspended(_) if self.board.in_monitor() && self.reader.is_some() && !by_request() => {
                self.crash("Trap!", "a word ran into bytes that are not machine code".into());
            }
            CodeStop::Suspended(stop) => {
                self.pending = Some(Pending::MachineCode);
                return Some(stop);
            }
            CodeStop::Returned(cpu) => self.resume_after_code(&cpu),
            CodeStop::InRom(cpu) => return self.enter_rom(cpu),
            CodeStop::LeftMonitor if by_request() => {}
            CodeStop::LeftMonitor | CodeStop::Broken => self.recover(Outcome::Broken),
            CodeStop::Raised(_) => self
                .crash("Crash", "machine code could not go on, or jumped to an error entry of BASIC".into()),
        }
        None
    }

    /// Takes the pointers back from machine code that has ended its word.
    fn resume_after_code(&mut self, cpu: &Cpu) {
        self.load_registers();
        self.pointers.data = cpu.sp.wrapping_add(1);
        self.charge(NEXT_CYCLES);
    }

    /// Code may enter the ROM where a word ends, or where a code field points.
    fn enter_rom(&mut self, mut cpu: Cpu) -> Option<Stop> {
        while (WORD_ENDINGS..NEXT).contains(&cpu.pc)
            && let Step::Ran(cycles) = cpu.step(&mut self.board)
        {
            self.charge(cycles);
        }
        self.invalidate_written();
        self.resume_after_code(&cpu);
        // The codes of primitives lie over the inside of NEXT. Code that follows a code field has that code in X.
        let primitive = primitives::at(cpu.pc);
        if primitive.is_some() && cpu.x == cpu.pc {
            return self.run_primitive(cpu.pc);
        }
        match (cpu.pc, primitive.map(|primitive| primitive.action)) {
            (NEXT, _) => {}
            (inside_next::THREAD..=inside_next::STEPPED, _) => {
                self.pointers.ip = cpu.x.wrapping_sub(cpu.pc - inside_next::THREAD);
            }
            (inside_next::CELL, _) => self.pending = Some(Pending::Word(self.board.word(cpu.x))),
            (inside_next::WORD, _) => self.pending = Some(Pending::Word(cpu.x)),
            (_, Some(Action::Colon | Action::Does)) => return self.run_primitive(cpu.pc),
            (address, _) => match IMAGE.word_with_code_at(address) {
                Some(word) => self.pending = Some(Pending::Word(word)),
                None => self.crash("Crash", unserved_message(address)),
            },
        }
        None
    }

    /// Drops any machine code that is running, and leaves the monitor.
    pub(crate) fn abandon_machine_code(&mut self) {
        if self.board.in_monitor() {
            self.board.show_direct_cursor(None);
            self.board.refresh();
        }
        self.board.begin_jump(Cpu::default());
    }
}
