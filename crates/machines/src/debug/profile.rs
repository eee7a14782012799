//! How much of the machine's time each line takes.

use std::cmp::Reverse;
use std::collections::HashMap;
use std::time::Duration;

use hardware::Cycles;
use hardware::debug::Arrival;

use super::Debugger;
use crate::Machine;

/// Where the machine's time has gone since the debugger was attached. Waiting for input does not count.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Profile {
    /// All of it.
    pub total: Duration,
    /// The lines that have run, costliest first.
    pub lines: Vec<LineCost>,
    /// What went to no line of the source, but to starting, typed commands or other programs.
    pub elsewhere: Duration,
}

/// What a line has cost, without the subroutines or words of the program that it called.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct LineCost {
    /// The line of the file, from 1.
    pub line: usize,
    /// Its text.
    pub text: String,
    /// How often it was begun.
    pub passes: u64,
    /// Its time.
    pub time: Duration,
}

#[derive(Default)]
struct Tally {
    cycles: Cycles,
    passes: u64,
}

/// Charges the time between two arrivals to the line of the first.
#[derive(Default)]
pub(super) struct Profiler {
    /// By the machine's numbers for the lines.
    tallies: HashMap<u32, Tally>,
    /// The line that is running.
    line: Option<u32>,
    /// The busy time up to which lines have been charged.
    charged: Cycles,
}

impl Profiler {
    /// Charges the running line up to the busy time `now`, and goes on with that of `arrival`.
    pub fn switch(&mut self, arrival: Option<&Arrival>, now: Cycles) {
        if let Some(line) = self.line {
            self.tallies.entry(line).or_default().cycles += now.saturating_sub(self.charged);
        }
        self.charged = self.charged.max(now);
        self.line =
            arrival.and_then(|arrival| arrival.site).filter(|site| site.in_source).map(|site| site.line);
        if let Some(line) = self.line
            && arrival.is_some_and(|arrival| arrival.can_stop && arrival.begins_line)
        {
            self.tallies.entry(line).or_default().passes += 1;
        }
    }
}

impl Debugger {
    /// The time that each line has taken so far.
    pub fn profile(&self, machine: &mut dyn Machine) -> Profile {
        let Profiler { tallies, line: running, charged } = &self.profiler;
        let total = self.busy_time(self.last_run_ended).max(*charged);
        let (mut lines, mut in_lines) = (Vec::new(), 0);
        for (&number, tally) in tallies {
            let cycles = tally.cycles + if *running == Some(number) { total - charged } else { 0 };
            // What a Forth line costs without ever being begun is that of reading it.
            if let Some((line, text)) = self.places.file_line(number).filter(|_| tally.passes > 0) {
                lines.push(LineCost {
                    line,
                    text,
                    passes: tally.passes,
                    time: machine.io().duration_of(cycles),
                });
                in_lines += cycles;
            }
        }
        // Several lines of a program can stand for one line of its file.
        lines.sort_by_key(|cost| cost.line);
        lines.dedup_by(|other, kept| {
            let is_same = other.line == kept.line;
            if is_same {
                (kept.time, kept.passes) = (kept.time + other.time, kept.passes.max(other.passes));
            }
            is_same
        });
        lines.sort_by_key(|cost| (Reverse(cost.time), cost.line));
        let io = machine.io();
        Profile { total: io.duration_of(total), lines, elsewhere: io.duration_of(total - in_lines) }
    }
}
