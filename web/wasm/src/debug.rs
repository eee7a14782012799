//! The debugger, for a run that has breakpoints.

use std::time::Duration;

use machines::debug::{Breakpoint, Debugger, Reason, Resume, Variable};
use machines::{Machine, Source, Stop};
use serde::Serialize;

/// Of each group of variables, and of each array.
const MOST_VARIABLES: usize = 200;
const MOST_ELEMENTS: usize = 50;

#[derive(Default)]
pub struct Debugging {
    debugger: Option<Debugger>,
    /// Lines of the editor, from 1.
    breakpoints: Vec<Breakpoint>,
    /// Whether the page has been told of the present pause.
    is_shown: bool,
    was_paused: bool,
}

/// Where a program stands still, and what it has.
#[derive(Serialize)]
pub struct Pause {
    reason: String,
    place: Option<Place>,
    /// Names and values.
    variables: Vec<(String, String)>,
}

#[derive(Serialize)]
struct Place {
    line: usize,
    from: usize,
    to: usize,
}

impl Debugging {
    /// Begins a run. With no breakpoint there is no debugger, and the machine has its full speed.
    pub fn start(&mut self, machine: &mut dyn Machine, source: &Source) {
        self.detach(machine);
        if !self.breakpoints.is_empty() {
            let debugger = self.debugger.insert(Debugger::attach(machine, source));
            debugger.set_halts_on_break(false);
            debugger.set_breakpoints(machine, &self.breakpoints);
        }
    }

    fn detach(&mut self, machine: &mut dyn Machine) {
        if let Some(debugger) = self.debugger.take() {
            debugger.detach(machine);
        }
    }

    pub fn set_breakpoints(&mut self, machine: &dyn Machine, lines: &[usize]) {
        self.breakpoints = lines.iter().map(|&line| Breakpoint::at(line)).collect();
        if let Some(debugger) = &mut self.debugger {
            debugger.set_breakpoints(machine, &self.breakpoints);
        }
    }

    pub fn run(&mut self, machine: &mut dyn Machine, budget: Duration) -> Stop {
        let Some(debugger) = &mut self.debugger else { return machine.run(budget) };
        let stop = debugger.run(machine, budget);
        if matches!(stop, Stop::Ended(_)) {
            self.detach(machine);
        }
        stop
    }

    /// Goes on as a button of that name says, and says whether the program was paused.
    pub fn resume(&mut self, machine: &mut dyn Machine, how: &str) -> bool {
        let Some(debugger) = self.debugger.as_mut().filter(|debugger| debugger.halt().is_some()) else {
            return false;
        };
        let how = match how {
            "into" => Resume::StepIn,
            "over" => Resume::StepOver,
            "out" => Resume::StepOut,
            _ => Resume::Continue,
        };
        debugger.resume(machine, how);
        self.is_shown = false;
        true
    }

    /// Whether there is a new pause to show, or an old one to take away.
    pub fn has_changed(&self) -> bool {
        let is_paused = self.debugger.as_ref().is_some_and(|debugger| debugger.halt().is_some());
        if is_paused { !self.is_shown } else { self.was_paused }
    }

    /// The present pause, for the page to show.
    pub fn pause(&mut self, machine: &mut dyn Machine) -> Option<Pause> {
        let pause = self.debugger.as_ref().and_then(|debugger| describe(debugger, machine));
        (self.is_shown, self.was_paused) = (pause.is_some(), pause.is_some());
        pause
    }
}

fn describe(debugger: &Debugger, machine: &mut dyn Machine) -> Option<Pause> {
    let halt = debugger.halt()?;
    let reason = match &halt.reason {
        Reason::Error(report) => format!("{}: {}", report.message, report.meaning),
        _ => format!("Paused after {:.3} s", halt.total.as_secs_f64()),
    };
    let mut variables = Vec::new();
    for scope in debugger.scopes(machine) {
        for variable in debugger.variables(machine, &scope.group, 0..MOST_VARIABLES) {
            variables.push((variable.name.clone(), value_of(debugger, machine, variable)));
        }
    }
    let place = halt.place.as_ref().map(|place| Place {
        line: place.line,
        from: place.columns.start,
        to: place.columns.end,
    });
    Some(Pause { reason, place, variables })
}

/// An array shows its first elements.
fn value_of(debugger: &Debugger, machine: &mut dyn Machine, variable: Variable) -> String {
    let Some((group, count)) = variable.members else { return variable.value };
    let values: Vec<_> = debugger
        .variables(machine, &group, 0..MOST_ELEMENTS)
        .into_iter()
        .map(|element| element.value)
        .collect();
    values.join(", ") + if count > MOST_ELEMENTS { ", …" } else { "" }
}
