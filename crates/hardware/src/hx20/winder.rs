//! CTRL-PF1: winding the microcassette by hand, while all else stands still. This follows the manual; the speeds
//! are estimates.

use super::screen::{LCD_COLUMNS, LCD_ROWS};
use super::{Board, CYCLES_PER_SECOND};
use crate::{Cycles, Key, Stop};

const SLOW: Motion = Motion { direction: 1, cycles_per_count: CYCLES_PER_SECOND / 3 };
const FAST: Motion = Motion { direction: 1, cycles_per_count: CYCLES_PER_SECOND / 60 };
const REWIND: Motion = Motion { direction: -1, ..FAST };

const KEYS: &str = "PF1 fast, PF2 slow, PF3 stop, PF4 rewind, PF5 leave, PF6 zero the counter";

#[derive(Debug, Clone, Copy)]
struct Motion {
    direction: i32,
    cycles_per_count: Cycles,
}

#[derive(Debug, Default)]
pub(super) struct Winder {
    motion: Option<Motion>,
}

impl Board {
    pub(super) fn begin_winding(&mut self) {
        if self.has_microcassette() {
            self.winder = Some(Winder::default());
            self.io.output.notices.push(KEYS.into());
        }
    }

    pub(super) fn steer_winder(&mut self, key: Key) {
        let motion = match key {
            Key::Function(1) => Some(FAST),
            Key::Function(2) => Some(SLOW),
            Key::Function(3) => None,
            Key::Function(4) => Some(REWIND),
            Key::Function(5) | Key::Break => return self.winder = None,
            Key::Function(6) => return self.set_tape_counter(0),
            _ => return,
        };
        self.winder = Some(Winder { motion });
    }

    /// Spends the slice on winding, if that is what the machine is at. The motor stops at either end of the tape.
    pub(super) fn wind_by_hand(&mut self) -> Option<Stop> {
        let Some(Motion { direction, cycles_per_count }) = self.winder.as_ref()?.motion else {
            return Some(Stop::WantsKey);
        };
        let end = self.io.deadline.max(self.io.cycles);
        let counts =
            (end / cycles_per_count - self.io.cycles / cycles_per_count).try_into().unwrap_or(i32::MAX);
        self.io.cycles = end;
        if !self.wind_within_tape(direction * counts) {
            self.winder = Some(Winder::default());
        }
        Some(Stop::BudgetSpent)
    }

    /// What the LCD shows meanwhile: only the counter, at the top right.
    pub(super) fn winder_codes(&self) -> Option<Vec<u8>> {
        let codes = |_| {
            let top_row = format!("{:>LCD_COLUMNS$}", self.tape_counter());
            format!("{top_row:cells$}", cells = LCD_COLUMNS * LCD_ROWS).into_bytes()
        };
        self.winder.as_ref().map(codes)
    }
}
