//! Stopping, stepping and profiling a program in any of the four languages, in terms of the lines of its [`Source`].
//!
//! A [`Debugger`] does not own its machine. Call [`Debugger::run`] wherever [`Machine::run`] was called, and then ask
//! for its [`Debugger::halt`]. The program's output and cycles are those that it has without a debugger.
//!
//! ```
//! use std::time::Duration;
//!
//! use machines::debug::{Breakpoint, Debugger, Resume};
//! use machines::{Builder, Config, Source, SourceOptions, System};
//!
//! let source = Source::read(b"10 A=6\n20 A=A*7\n30 PRINT A\n", SourceOptions::default());
//! let mut machine = Builder::new(Config::new(System::Hx20)).switch_on()?;
//! machine.load(&source.program())?;
//! let mut debugger = Debugger::attach(&mut *machine, &source);
//! debugger.set_breakpoints(&*machine, &[Breakpoint::at(2)]);
//! machine.start();
//!
//! debugger.run(&mut *machine, Duration::from_secs(10));
//! assert_eq!(debugger.evaluate(&mut *machine, "A")?.value, "6");
//! debugger.resume(&mut *machine, Resume::StepOver);
//! debugger.run(&mut *machine, Duration::from_secs(10));
//! assert_eq!(debugger.halt().unwrap().place.as_ref().unwrap().line, 3);
//! assert_eq!(debugger.evaluate(&mut *machine, "A/4")?.value, "10.5");
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

mod breakpoints;
mod inspect;
mod places;
mod profile;

use std::time::Duration;

pub use hardware::debug::Group;
use hardware::debug::{Arrival, Site};
use hardware::{Cycles, Outcome, Report, Stop};

use crate::{Machine, Source};
pub use breakpoints::{Breakpoint, Hits, Watch};
use breakpoints::{SetBreakpoint, SetWatch};
pub use inspect::{Frame, Scope, Variable};
pub use places::Place;
use places::Places;
use profile::Profiler;
pub use profile::{LineCost, Profile};

/// A run hands back after so many statements or words, as reading Forth takes none of the machine's time.
const MOST_ARRIVALS: usize = 2000;

/// Why something could not be evaluated or set, in words for the user.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("{0}")]
pub struct Error(String);

/// Why a program has been halted.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Reason {
    /// A step is over.
    Step,
    /// By [`Debugger::pause`].
    Pause,
    /// By the breakpoints that have these indexes.
    Breakpoints(Vec<usize>),
    /// A watched value has changed.
    Watch {
        /// The watch's index.
        index: usize,
        /// Its expression.
        expression: String,
        /// The value before.
        old: String,
        /// The value now.
        new: String,
    },
    /// An error was not trapped. Resuming lets it end the program.
    Error(Report),
    /// By BASIC's `STOP` or the BREAK key. Resuming does what `CONT` does.
    Break,
}

/// Why and where a program stands still.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Halt {
    /// Why.
    pub reason: Reason,
    /// The statement or word that comes next, or that failed or is waiting. `None` if it is not in the source.
    pub place: Option<Place>,
    /// The machine time since the last halt, without waits for input.
    pub elapsed: Duration,
    /// The same since the debugger was attached.
    pub total: Duration,
}

/// How far a halted program is to go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Resume {
    /// Until something else halts it.
    Continue,
    /// To the next statement or word.
    StepIn,
    /// The same, but not into a subroutine or word.
    StepOver,
    /// Until the present subroutine or word has returned.
    StepOut,
}

/// Debugs the program that one machine has loaded.
pub struct Debugger {
    places: Places,
    breakpoints: Vec<SetBreakpoint>,
    watches: Vec<SetWatch>,
    halts_on_error: bool,
    halts_on_break: bool,
    wants_pause: bool,
    /// A step ends where fewer calls than this are open.
    step_depth: Option<usize>,
    halt: Option<Halt>,
    /// The end of a program that a halt is holding back.
    held_outcome: Option<Outcome>,
    /// Whether the coming end of the program has had its halt.
    has_failed: bool,
    /// The statement or word that is running.
    site: Option<Site>,
    log: Vec<String>,
    profiler: Profiler,
    /// The machine's cycles when it was last run.
    last_run_ended: Cycles,
    /// Whether it has been halted since.
    was_halted: bool,
    /// How many of those cycles passed outside runs: before the first, or in waits for input.
    idle: Cycles,
    /// The busy time of the last halt.
    last_halt: Cycles,
}

impl Debugger {
    /// Attaches to a machine that has loaded `source` and not been run since. After a reload, attach a new one.
    pub fn attach(machine: &mut dyn Machine, source: &Source) -> Self {
        if let Some(language) = machine.debuggee() {
            language.set_attached(true);
        }
        let cycles = machine.io().cycles;
        Self {
            places: Places::new(source),
            breakpoints: Vec::new(),
            watches: Vec::new(),
            halts_on_error: true,
            halts_on_break: true,
            wants_pause: false,
            step_depth: None,
            halt: None,
            held_outcome: None,
            has_failed: false,
            site: None,
            log: Vec::new(),
            profiler: Profiler::default(),
            last_run_ended: cycles,
            was_halted: false,
            idle: cycles,
            last_halt: 0,
        }
    }

    /// Lets the machine run by itself again, at its full speed.
    pub fn detach(self, machine: &mut dyn Machine) {
        if let Some(language) = machine.debuggee() {
            language.set_attached(false);
        }
    }

    /// The text that places refer to, if the source's file is tokenized or holds Forth screens.
    pub fn listing(&self) -> Option<String> {
        self.places.source().running_text()
    }

    /// Says whether an untrapped error halts the program. At first it does.
    pub fn set_halts_on_error(&mut self, halts: bool) {
        self.halts_on_error = halts;
    }

    /// Says whether `STOP` and the BREAK key halt a BASIC program instead of ending it. At first they do.
    pub fn set_halts_on_break(&mut self, halts: bool) {
        self.halts_on_break = halts;
    }

    /// Why the program stands still, if it does.
    pub fn halt(&self) -> Option<&Halt> {
        self.halt.as_ref()
    }

    /// Makes the next run halt: at the next statement or word, or where the machine is if it does not get there.
    pub fn pause(&mut self) {
        self.wants_pause = self.halt.is_none();
    }

    /// Ends a halt. Before the first run, [`Resume::StepIn`] halts at the program's start.
    pub fn resume(&mut self, machine: &mut dyn Machine, how: Resume) {
        let depth = machine.debuggee().map_or(0, |language| language.call_depth());
        self.step_depth = match how {
            Resume::Continue => None,
            Resume::StepIn => Some(usize::MAX),
            Resume::StepOver => Some(depth + 1),
            Resume::StepOut => Some(depth),
        };
        if self.halt.take().is_some_and(|halt| halt.reason == Reason::Break)
            && machine.debuggee().is_some_and(|language| language.continue_after_break())
        {
            self.held_outcome = None;
        }
    }

    /// The messages of breakpoints, and what was wrong with conditions, since the last call.
    pub fn take_log(&mut self) -> Vec<String> {
        std::mem::take(&mut self.log)
    }

    /// Does what [`Machine::run`] does, but may hand back sooner, and may halt.
    ///
    /// While it is halted, the machine is not run and the answer is [`Stop::WantsKey`]. Idle time that the host
    /// counts meanwhile is taken back.
    pub fn run(&mut self, machine: &mut dyn Machine, budget: Duration) -> Stop {
        let io = machine.io();
        if self.was_halted {
            io.cycles = self.last_run_ended;
        }
        if self.halt.is_some() {
            return Stop::WantsKey;
        }
        self.idle += io.cycles.saturating_sub(self.last_run_ended);
        let stop = match self.held_outcome.take() {
            Some(outcome) => Stop::Ended(outcome),
            None => self.run_to_halt(machine, budget),
        };
        self.last_run_ended = machine.io().cycles;
        if self.wants_pause && self.halt.is_none() && !matches!(stop, Stop::Ended(_) | Stop::SwitchedOff) {
            self.halt_for(machine, Reason::Pause, self.last_run_ended);
        }
        self.was_halted = self.halt.is_some();
        stop
    }

    fn run_to_halt(&mut self, machine: &mut dyn Machine, budget: Duration) -> Stop {
        // An HX-20 starts its language afresh after a visit to the menu.
        if let Some(language) = machine.debuggee().filter(|language| !language.is_attached()) {
            language.set_attached(true);
        }
        let end = machine.io().uptime().saturating_add(budget);
        // Handing back after a message keeps it in its place among the program's output.
        let logged = self.log.len();
        for _ in 0..MOST_ARRIVALS {
            let left = end.saturating_sub(machine.io().uptime());
            let stop = machine.run(left);
            let arrival = machine.debuggee().and_then(|language| language.take_arrival());
            if let Some(arrival) = &arrival {
                self.arrive(machine, arrival);
            }
            let goes_on = arrival.is_some() && self.halt.is_none() && self.log.len() == logged;
            match stop {
                Stop::Ended(outcome) => return self.end(machine, outcome),
                Stop::BudgetSpent if goes_on && machine.io().uptime() < end => {}
                stop => return stop,
            }
        }
        Stop::BudgetSpent
    }

    /// The cycles that the machine had worked for when its count was `cycles`.
    fn busy_time(&self, cycles: Cycles) -> Cycles {
        cycles.saturating_sub(self.idle)
    }

    fn arrive(&mut self, machine: &mut dyn Machine, arrival: &Arrival) {
        self.profiler.switch(Some(arrival), self.busy_time(arrival.cycles));
        self.site = arrival.site;
        if let Some(report) = &arrival.failure {
            self.has_failed = true;
            if self.halts_on_error && arrival.site.is_some() {
                self.halt_for(machine, Reason::Error(report.clone()), arrival.cycles);
            }
        } else if arrival.can_stop
            && let Some(reason) = self.reason_to_halt(machine, arrival)
        {
            self.halt_for(machine, reason, arrival.cycles);
        }
    }

    fn reason_to_halt(&mut self, machine: &mut dyn Machine, arrival: &Arrival) -> Option<Reason> {
        let (change, breakpoints) = (self.changed_watch(machine), self.reached_breakpoints(machine, arrival));
        let ends_step = self
            .step_depth
            .is_some_and(|limit| machine.debuggee().is_some_and(|language| language.call_depth() < limit));
        change
            .or(breakpoints)
            .or(ends_step.then_some(Reason::Step))
            .or(self.wants_pause.then_some(Reason::Pause))
    }

    /// Passes the end of a program or command on, or holds it back while the user looks at what is left.
    fn end(&mut self, machine: &mut dyn Machine, outcome: Outcome) -> Stop {
        let cycles = machine.io().cycles;
        self.profiler.switch(None, self.busy_time(cycles));
        let has_failed = std::mem::take(&mut self.has_failed);
        let is_basic = machine.language().is_some_and(|language| language != crate::System::Forth);
        let reason = match &outcome {
            _ if self.site.is_none() => None,
            Outcome::Failed(report) if self.halts_on_error && !has_failed => {
                Some(Reason::Error(report.clone()))
            }
            Outcome::Broken if self.halts_on_break && is_basic => Some(Reason::Break),
            // The last statement may have changed something.
            Outcome::Finished => self.changed_watch(machine),
            _ => None,
        };
        let Some(reason) = reason else {
            (self.site, self.step_depth, self.wants_pause) = (None, None, false);
            return Stop::Ended(outcome);
        };
        self.halt_for(machine, reason, cycles);
        (self.site, self.held_outcome) = (None, Some(outcome));
        Stop::BudgetSpent
    }

    fn halt_for(&mut self, machine: &mut dyn Machine, reason: Reason, cycles: Cycles) {
        let now = self.busy_time(cycles).max(self.last_halt);
        let since = std::mem::replace(&mut self.last_halt, now);
        let place = self.site.and_then(|site| self.places.place_of(machine, site));
        let io = machine.io();
        self.halt =
            Some(Halt { reason, place, elapsed: io.duration_of(now - since), total: io.duration_of(now) });
        (self.step_depth, self.wants_pause) = (None, false);
    }
}
