//! Running machine code. There is no ROM: its published entry points are served by [`system_calls`].

mod code_files;
mod control_calls;
mod entry;
mod monitor;
mod screen_functions;
mod system_calls;
mod tape_calls;

use cpu::hd6301::{Cpu, Step, flag};

use super::{Board, CYCLES_PER_SECOND, Request};
use crate::{Cycles, Stop};
use monitor::Monitor;
use system_calls::CallResult;

/// Addresses in ROM that stand for places in our own code.
const RETURN_TO_CALLER: u16 = 0xA3B5;
const RETURN_TO_MONITOR: u16 = 0xD7AF;
pub(super) const BASIC_START: u16 = 0xDFFE;

/// The registers that the original's monitor shows after `MON`.
const MONITOR_ENTRY: Cpu = Cpu { a: 0, b: 0x6E, x: 0xAB1C, ccr: 0xC4, sp: 0, pc: RETURN_TO_CALLER };

/// Entries outside the jump table that device drivers use.
const RAISE_ERROR_B: u16 = 0x8433;
const RAISE_ILLEGAL_CALL: u16 = 0x8C70;
const ILLEGAL_CALL: u8 = 5;

/// How long code may run on after BREAK, to notice it and tidy up, before it is stopped.
const GRACE_AFTER_BREAK: Cycles = CYCLES_PER_SECOND / 100;
/// How long code runs before we look whether it is waiting in vain.
const CYCLES_BETWEEN_LOOKS: Cycles = CYCLES_PER_SECOND / 10;
/// How long the processor sleeps before some interrupt wakes it.
const SLEEP: Cycles = CYCLES_PER_SECOND / 128;
/// What a system call costs at least, besides its work on screen or devices. An estimate.
const CYCLES_PER_CALL: Cycles = 60;

/// Why [`Board::run_code`] has stopped. All but `Suspended` end the call.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum CodeStop {
    /// Hand this to the host, and call again afterwards.
    Suspended(Stop),
    /// The subroutine returned, with these registers.
    Returned(Cpu),
    /// The user left the monitor, which was entered by [`Board::begin_monitor`] or by a trap.
    LeftMonitor,
    /// BREAK stopped it, and has been taken.
    Broken,
    /// It raised the BASIC error of this number. Waiting for ever for hardware that is not emulated counts as `FC`.
    Raised(u8),
    /// It is about to run what is neither RAM nor a system call; see [`unserved_rom_message`].
    InRom(Cpu),
}

/// Tells the user why code that went to `address` cannot go on.
pub fn unserved_rom_message(address: u16) -> String {
    let place = if address < 0x8000 { "where there is no RAM" } else { "inside the original's ROM" };
    format!("machine code went to ${address:04X}, {place}; only the published system calls are served")
}

/// The state of the machine code that is running.
#[derive(Debug, Default)]
pub(super) struct Code {
    cpu: Cpu,
    /// Present from entering the monitor to leaving it, also while it runs code.
    monitor: Option<Monitor>,
    break_deadline: Option<Cycles>,
    files: tape_calls::OpenFiles,
    /// What code has sent to the screen during the latest [`Board::run_code`].
    shown: Vec<u8>,
}

impl Board {
    /// Prepares to call the subroutine at `registers.pc`. Then use [`Self::run_code`].
    pub fn begin_call(&mut self, mut registers: Cpu) {
        registers.push_word(self, RETURN_TO_CALLER);
        self.begin_jump(registers);
    }

    /// Prepares to run from `registers.pc` with nothing pushed, for code that ends by a jump into an option ROM.
    pub fn begin_jump(&mut self, registers: Cpu) {
        (self.code.cpu, self.code.monitor, self.code.break_deadline) = (registers, None, None);
    }

    /// Enters the monitor, whose commands run code on the stack at `stack_pointer`. Then use [`Self::run_code`].
    pub fn begin_monitor(&mut self, stack_pointer: u16, message: &str) {
        self.begin_jump(Cpu { sp: stack_pointer, ..MONITOR_ENTRY });
        self.enter_monitor(message, None);
    }

    /// Runs what has been begun, until the deadline at most.
    pub fn run_code(&mut self) -> CodeStop {
        self.code.shown.clear();
        self.fill_machine_code_buffer();
        loop {
            let stop = match &self.code.monitor {
                Some(monitor) if !monitor.runs_code() => self.run_monitor(),
                _ => self.run_processor(),
            };
            if let Some(stop) = stop {
                return stop;
            }
        }
    }

    /// The codes that the latest [`Self::run_code`] sent to the screen, which Forth copies to the console.
    pub fn take_shown_by_code(&mut self) -> Vec<u8> {
        std::mem::take(&mut self.code.shown)
    }

    /// Whether the monitor has been entered and not left.
    pub fn in_monitor(&self) -> bool {
        self.code.monitor.is_some()
    }

    /// Runs instructions until something needs attention. `None` if there is more to do.
    fn run_processor(&mut self) -> Option<CodeStop> {
        if self.keyboard.break_pending() {
            let limit = *self.code.break_deadline.get_or_insert(self.io.cycles + GRACE_AFTER_BREAK);
            if self.io.cycles >= limit {
                self.take_break();
                return self.end_code(CodeStop::Broken, "Break");
            }
        }
        let next_look = self.io.cycles + CYCLES_BETWEEN_LOOKS;
        let deadline = self.code.break_deadline.unwrap_or(next_look).min(self.io.deadline);
        let breakpoint = self.code.monitor.as_ref().and_then(Monitor::breakpoint);
        let mut cpu = self.code.cpu;
        let mut trapped = false;
        while self.io.cycles < deadline && self.holds_code(cpu.pc) && Some(cpu.pc) != breakpoint && !trapped {
            self.registers.interrupts_masked = cpu.flag(flag::INTERRUPT_MASK);
            match cpu.step(self) {
                Step::Ran(cycles) => self.io.cycles += Cycles::from(cycles),
                Step::Sleep(_) => self.io.cycles += SLEEP,
                Step::Trap => trapped = true,
            }
        }
        self.code.cpu = cpu;
        self.registers.interrupts_masked = false;
        if trapped {
            self.io.notify(format!(
                "machine code met an undefined opcode at ${:04X} and entered the monitor",
                cpu.pc
            ));
            self.enter_monitor("Trap!", None);
            None
        } else if Some(cpu.pc) == breakpoint {
            self.end_code(CodeStop::Broken, "Break")
        } else if let Some(address) = self.take_endless_poll() {
            self.io.notify(format!(
                "machine code was stopped at ${:04X}, where it would wait for ever for a change in ${address:04X}",
                cpu.pc
            ));
            self.end_code(CodeStop::Raised(ILLEGAL_CALL), "Break")
        } else if self.io.out_of_time() {
            Some(CodeStop::Suspended(Stop::BudgetSpent))
        } else if !self.holds_code(cpu.pc) {
            self.enter_rom()
        } else {
            None
        }
    }

    /// Serves the address in ROM that code has reached. `None` if there is more to do.
    fn enter_rom(&mut self) -> Option<CodeStop> {
        let mut cpu = self.code.cpu;
        let served = match cpu.pc {
            RETURN_TO_CALLER if self.code.monitor.take().is_some() => return Some(CodeStop::LeftMonitor),
            RETURN_TO_CALLER => return Some(CodeStop::Returned(cpu)),
            RETURN_TO_MONITOR => return self.end_code(CodeStop::InRom(cpu), "Break"),
            RAISE_ERROR_B => return self.end_code(CodeStop::Raised(cpu.b), "Error"),
            RAISE_ILLEGAL_CALL => return self.end_code(CodeStop::Raised(ILLEGAL_CALL), "Error"),
            BASIC_START => CallResult::Leaves(Request::Basic),
            _ => self.system_call(&mut cpu),
        };
        match served {
            CallResult::Done | CallResult::Monitor => {
                self.io.cycles += CYCLES_PER_CALL;
                cpu.pc = cpu.pull_word(self);
                self.code.cpu = cpu;
                if served == CallResult::Monitor {
                    self.enter_monitor("", Some(cpu));
                }
                None
            }
            CallResult::Waits(stop) => Some(CodeStop::Suspended(stop)),
            CallResult::Leaves(request) => {
                self.raise_request(request);
                Some(CodeStop::Suspended(Stop::BudgetSpent))
            }
            CallResult::Unknown => {
                if self.code.monitor.is_some() {
                    self.io.notify(unserved_rom_message(cpu.pc));
                }
                self.end_code(CodeStop::InRom(cpu), "No ROM here")
            }
        }
    }

    /// Code that the monitor started ends there, with `message`. Any other ends with `stop`.
    fn end_code(&mut self, stop: CodeStop, message: &str) -> Option<CodeStop> {
        if self.code.monitor.is_none() {
            return Some(stop);
        }
        self.enter_monitor(message, None);
        None
    }
}
