//! BASIC under a debugger.
//!
//! While one is attached, each statement is compiled with a probe in front of it that ends the run. Nothing else about
//! the code changes, so the program takes the cycles that it takes without one.

mod evaluate;
mod variables;

use std::collections::HashMap;
use std::ops::Range;

use hardware::debug::{Activation, Arrival, Binding, Debuggee, Group, Site, Value};

use super::{Dialect, FrameKind, Op, Position, RunResult, Vm, Wait};

pub use evaluate::has_side_effects;

/// What the debugger needs to know of a dialect.
pub trait Inspect: Dialect {
    /// The state of `RND`.
    type Random: Copy;

    fn random(&mut self) -> &mut Self::Random;
    /// The letters of the name in a variable's header, perhaps with zeros among them and their top bits set.
    fn letters(header: &[u8]) -> Vec<u8>;
}

/// What is kept while a debugger is attached.
pub struct Attachment {
    /// The stored lines as they were at first, by their numbers.
    source: HashMap<u16, Vec<u8>>,
    arrival: Option<Arrival>,
    /// The statement that is running.
    site: Option<Site>,
    /// One for each of the engine's frames, which know only where they lead back to.
    openers: Vec<Opener>,
    /// Whether the expression being compiled is the debugger's.
    pub is_evaluating: bool,
    /// Why it was refused.
    pub refusal: Option<String>,
}

/// How a frame came to be.
struct Opener {
    /// The `GOSUB`, `FOR` or `WHILE`.
    site: Option<Site>,
    /// The first statement that ran after it.
    target: Option<Site>,
    /// Tells a loop from the one that it replaced.
    end: Option<Position>,
}

/// What a probe knows of its statement.
#[derive(Clone, Copy)]
pub struct Probe {
    pub site: Option<Site>,
    pub can_stop: bool,
    /// The instruction that has charged for this statement, and how much of that was for earlier ones.
    pub meter: Option<(usize, u32)>,
}

/// The place of the `NEXT` or `WEND` that a frame belongs to.
fn end_of<R>(kind: &FrameKind<R>) -> Option<Position> {
    match kind {
        FrameKind::Gosub => None,
        FrameKind::For(open) => Some(open.site),
        FrameKind::While { wend } => Some(*wend),
    }
}

impl<D: Dialect> Vm<D> {
    /// The site of a statement of the line at index `line`; `None` in the typed line.
    pub(super) fn site_of(&self, line: u32, statement: usize) -> Option<Site> {
        let number = self.lines.get(line as usize)?.number;
        let mut site = Site::new(number.into(), statement as u32);
        site.in_source = self.debug.as_ref()?.source.get(&number).map(Vec::as_slice) == self.line_text(line);
        Some(site)
    }

    /// Runs a probe.
    pub(super) fn arrive(&mut self, probe: Probe) -> RunResult {
        let prepaid = probe.meter.map_or(0, |(meter, earlier)| match self.code.ops[meter] {
            Op::Tick(cost) | Op::Charge(cost) => cost.saturating_sub(earlier),
            _ => 0,
        });
        let cycles = self.dialect.io().cycles.saturating_sub(prepaid.into());
        let Some(debug) = &mut self.debug else { return Ok(()) };

        debug.openers.truncate(self.frames.len());
        let top = debug.openers.len().checked_sub(1);
        if top.is_some_and(|top| debug.openers[top].end != end_of(&self.frames[top].kind)) {
            debug.openers.pop();
        }
        for frame in &self.frames[debug.openers.len()..] {
            debug.openers.push(Opener { site: debug.site, target: probe.site, end: end_of(&frame.kind) });
        }
        debug.site = probe.site;

        let mut arrival = Arrival::new(probe.site, cycles);
        arrival.can_stop = probe.can_stop && probe.site.is_some();
        arrival.begins_line = probe.site.is_some_and(|site| site.part == 0);
        debug.arrival = Some(arrival);
        Err(Wait::Budget.into())
    }
}

impl<D: Inspect> Debuggee for Vm<D> {
    fn set_attached(&mut self, attached: bool) {
        let stored = |(line, index): (&super::memory::Line, u32)| {
            (line.number, self.line_text(index).unwrap_or_default().to_vec())
        };
        let attachment = attached.then(|| Attachment {
            source: self.lines.iter().zip(0..).map(stored).collect(),
            arrival: None,
            site: None,
            openers: Vec::new(),
            is_evaluating: false,
            refusal: None,
        });
        self.debug = attachment.map(Box::new);
        self.code.outdated = true;
    }

    fn is_attached(&self) -> bool {
        self.debug.is_some()
    }

    fn take_arrival(&mut self) -> Option<Arrival> {
        self.debug.as_mut()?.arrival.take()
    }

    fn call_depth(&self) -> usize {
        self.frames.iter().filter(|frame| matches!(frame.kind, FrameKind::Gosub)).count()
    }

    fn activations(&self) -> Vec<Activation> {
        let Some(debug) = &self.debug else { return Vec::new() };
        let (mut activations, mut loops, mut site) = (Vec::new(), Vec::new(), debug.site);
        for (frame, opener) in self.frames.iter().zip(&debug.openers).rev() {
            let name = match &frame.kind {
                FrameKind::For(open) => self.describe_loop(open),
                FrameKind::While { .. } => "WHILE".to_owned(),
                FrameKind::Gosub => {
                    let name =
                        opener.target.map_or("GOSUB".to_owned(), |first| format!("GOSUB {}", first.line));
                    activations.push(Activation::new(name, std::mem::replace(&mut site, opener.site)));
                    activations.append(&mut loops);
                    continue;
                }
            };
            let mut activation = Activation::new(name, opener.site);
            activation.is_loop = true;
            loops.push(activation);
        }
        activations.push(Activation::new("main program".to_owned(), site));
        activations.append(&mut loops);
        activations
    }

    fn groups(&self) -> Vec<Group> {
        vec![Group::Variables]
    }

    fn bindings(&self, group: &Group, range: Range<usize>) -> Vec<Binding> {
        match group {
            Group::Variables => self.all_bindings().into_iter().take(range.end).skip(range.start).collect(),
            Group::Array(name) => self.element_bindings(name, range),
            _ => Vec::new(),
        }
    }

    fn evaluate(&mut self, expression: &[u8]) -> Result<Value, String> {
        match self.whole_array(expression) {
            Some(array) => Ok(array),
            None => self.evaluate_aside(expression),
        }
    }

    fn assign(&mut self, target: &[u8], value: &[u8]) -> Result<(), String> {
        self.assign_aside(&[target, b"=", value].concat())
    }

    fn continue_after_break(&mut self) -> bool {
        self.at_prompt() && self.continuation.is_some() && self.start_command(b"CONT").is_ok()
    }
}
