//! Slices of time, and the waits that outlast them.
//!
//! A device that makes the processor wait simply adds to the cycle count. So that BREAK can cut short a long
//! note, what lies far beyond the deadline is taken off again and spent in later slices, where nothing else runs.

use std::collections::VecDeque;
use std::time::Duration;

use super::{Board, CYCLES_PER_SECOND};
use crate::{Cycles, Outcome, Stop, Tone};

/// An overshoot below this is not worth spreading.
const SHORT_WAIT: Cycles = CYCLES_PER_SECOND / 50;

#[derive(Debug, Default)]
pub(super) struct Timing {
    /// The deadline as it was granted. A language may lower its own copy to leave its loop.
    slice_end: Cycles,
    /// The main processor does nothing before this time.
    stalled_until: Cycles,
    /// The second processor, which serves speaker, printer and tapes, is at work until this time.
    second_busy_until: Cycles,
    /// The last of its work on the printer ends at this time.
    printing_until: Cycles,
    /// Tones that begin during the stall.
    held_tones: VecDeque<Tone>,
    /// How a program ended that reached its end only after the stall.
    held_outcome: Option<Outcome>,
}

impl Board {
    /// Grants a budget. With an answer, the slice is over already and no language may run: the machine is paused,
    /// is being wound, or still waits for a device.
    pub fn begin_slice(&mut self, budget: Duration) -> Option<Stop> {
        self.io.grant(budget);
        self.timing.slice_end = self.io.deadline;
        if self.still_paused() {
            return Some(Stop::WantsKey);
        }
        if let Some(stop) = self.wind_by_hand() {
            return Some(stop);
        }
        self.io.cycles = self.io.cycles.max(self.timing.stalled_until.min(self.io.deadline));
        let now = self.io.uptime();
        while let Some(tone) = self.timing.held_tones.pop_front_if(|tone| tone.start <= now) {
            self.io.output.tones.push(tone);
        }
        if self.io.cycles < self.timing.stalled_until {
            return Some(Stop::BudgetSpent);
        }
        self.timing.held_outcome.take().map(Stop::Ended)
    }

    /// Ends a slice in which a language ran until `stop`, and says why the machine stops.
    pub fn end_slice(&mut self, stop: Stop) -> Stop {
        let counted_keys = self.keyboard.take_count_in_doubt();
        if self.io.cycles <= self.timing.slice_end + SHORT_WAIT || stop == Stop::SwitchedOff {
            return if counted_keys && stop == Stop::BudgetSpent { Stop::PollsKey } else { stop };
        }
        self.timing.stalled_until = std::mem::replace(&mut self.io.cycles, self.timing.slice_end);
        let now = self.io.uptime();
        let begun = self.io.output.tones.partition_point(|tone| tone.start <= now);
        self.timing.held_tones.extend(self.io.output.tones.drain(begun..));
        // Whatever else the language stopped for, it will stop for again.
        if let Stop::Ended(outcome) = stop {
            self.timing.held_outcome = Some(outcome);
        }
        if counted_keys { Stop::PollsKey } else { Stop::BudgetSpent }
    }

    /// Gives back the time that has passed since `cycles`. What the devices have left to do takes no longer for that.
    pub fn rewind_to(&mut self, cycles: Cycles) {
        let refund = self.io.cycles.saturating_sub(cycles);
        for time in
            [&mut self.timing.second_busy_until, &mut self.timing.printing_until, &mut self.io.deadline]
        {
            *time = time.saturating_sub(refund);
        }
        self.io.cycles -= refund;
        let now = self.io.uptime();
        for tone in self.io.output.tones.iter_mut().rev().take_while(|tone| tone.start > now) {
            tone.start = now;
        }
    }

    /// Waits for the second processor, and then keeps it at work for `cycles`.
    pub(super) fn occupy_second_processor(&mut self, cycles: Cycles) {
        self.io.cycles = self.io.cycles.max(self.timing.second_busy_until);
        self.timing.second_busy_until = self.io.cycles + cycles;
    }

    pub(super) fn occupy_printer(&mut self, cycles: Cycles) {
        self.occupy_second_processor(cycles);
        self.timing.printing_until = self.timing.second_busy_until;
    }

    /// Whether the main processor is stalled behind the printer.
    pub(super) fn waits_for_printer(&self) -> bool {
        self.io.cycles < self.timing.stalled_until.min(self.timing.printing_until)
    }

    /// Gives up every wait and silences the speaker, for BREAK and MENU.
    pub(super) fn stop_waiting(&mut self) {
        if self.timing.second_busy_until > self.io.cycles {
            self.io.output.tones.push(Tone { start: self.io.uptime(), length: Duration::ZERO, hertz: 0.0 });
        }
        self.timing = Timing { held_outcome: self.timing.held_outcome.take(), ..Timing::default() };
    }
}
