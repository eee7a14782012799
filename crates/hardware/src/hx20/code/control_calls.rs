//! The system calls that start, stop and set up the devices as a whole. The registers that they leave are recorded.

use cpu::hd6301::{Cpu, flag};

use super::entry;
use super::system_calls::{CallResult, with_flags};
use crate::Key;
use crate::hx20::{Board, Request, address};

/// The fast link's tries and time-outs.
const LINK_DEFAULTS: [u8; 4] = [3, 10, 100, 10];

impl Board {
    pub(super) fn control_call(&mut self, cpu: &mut Cpu) -> Option<CallResult> {
        match cpu.pc {
            entry::INITIALIZE_DEVICES | entry::RESTART_DEVICES => {
                self.stop_receiving();
                self.scan_keyboard();
                (cpu.a, cpu.b) = (with_flags(cpu, 0), 0);
            }
            entry::BREAK_DEVICES => self.press(Key::Break),
            entry::RESTART_AFTER_BREAK => {
                self.forget_break();
                (cpu.a, cpu.b) = (with_flags(cpu, 0), 0);
            }
            entry::CONTINUE_AFTER_BREAK => self.forget_break(),
            entry::LINK_SET_UP => {
                self.poke_all(address::LINK_SETTINGS, &[&LINK_DEFAULTS[..], &[cpu.a]].concat());
            }
            entry::CAS0_BY_HAND => {
                self.begin_winding();
                // The next slice winds, and the code goes on only after that.
                self.io.deadline = self.io.deadline.min(self.io.cycles);
                self.io.uses_screen = true;
            }
            entry::BATTERY_EMPTY => {
                self.wipe_lcd();
                self.draw_row(1, b"  CHARGE BATTERY!");
                self.io.notify("the program has shown CHARGE BATTERY! and switched the machine off".into());
                return Some(CallResult::Leaves(Request::PowerOff));
            }
            _ => return None,
        }
        cpu.set_flag(flag::CARRY, false);
        Some(CallResult::Done)
    }

    /// Code that has dealt with BREAK itself may go on.
    fn forget_break(&mut self) {
        self.take_break();
        self.code.break_deadline = None;
    }
}
