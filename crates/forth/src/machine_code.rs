//! Words written in HD6301 code, and the monitor.

use cpu::hd6301::{Cpu, Step};
use hardware::hx20::{CodeStop, unserved_rom_message};
use hardware::{Outcome, Stop};

use crate::inner::Flow;
use crate::layout::{NEXT, WORD_ENDINGS};
use crate::primitives;
use crate::rom::IMAGE;
use crate::system::{Forth, Pending};

const NEXT_CYCLES: u16 = 27;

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
            CodeStop::Raised(_) => {
                self.crash("Crash", "machine code jumped to an error entry of BASIC".into())
            }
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
        if primitives::at(cpu.pc).is_some() {
            return self.run_primitive(cpu.pc);
        }
        if cpu.pc != NEXT {
            self.crash("Crash", unserved_rom_message(cpu.pc));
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
