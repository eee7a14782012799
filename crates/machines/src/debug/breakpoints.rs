//! Breakpoints, and variables that are watched for a change.

use std::str::FromStr;

use hardware::debug::{Arrival, Value};

use super::inspect::{evaluate, show};
use super::places::{Place, Target};
use super::{Debugger, Error, Reason};
use crate::Machine;

/// Where and when to stop.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Breakpoint {
    /// The line of the file, from 1. If nothing runs there, the next line is meant in which something does.
    pub line: usize,
    /// A column of one of its statements or words, as in a [`Place`]. Without one, the start of the line is meant.
    pub column: Option<usize>,
    /// An expression that must be true.
    pub condition: Option<String>,
    /// Which of the passes that meet the condition count.
    pub hits: Option<Hits>,
    /// A message to [log](Debugger::take_log) instead of stopping. Expressions in braces give their values.
    pub message: Option<String>,
}

impl Breakpoint {
    /// One that always stops at the start of a line.
    pub fn at(line: usize) -> Self {
        Self { line, column: None, condition: None, hits: None, message: None }
    }
}

/// An expression, usually a variable, whose change stops the program after the statement or word that made it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Watch {
    /// What to watch.
    pub expression: String,
    /// An expression that must be true after the change.
    pub condition: Option<String>,
    /// Which of the changes that meet the condition count.
    pub hits: Option<Hits>,
}

impl Watch {
    /// One that stops at every change.
    pub fn of(expression: impl Into<String>) -> Self {
        Self { expression: expression.into(), condition: None, hits: None }
    }
}

/// A choice among passes, which are counted from 1.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hits {
    /// Written `5` or `=5`.
    Only(u64),
    /// Written `>=5` or `>4`.
    From(u64),
    /// Written `%5`.
    Every(u64),
}

impl FromStr for Hits {
    type Err = Error;

    fn from_str(text: &str) -> Result<Self, Error> {
        let (sign, digits) = text.split_at(text.find(|it: char| it.is_ascii_digit()).unwrap_or(0));
        match (sign.trim(), digits.trim().parse::<u64>()) {
            ("" | "=" | "==", Ok(count @ 1..)) => Ok(Self::Only(count)),
            (">=", Ok(count)) => Ok(Self::From(count)),
            (">", Ok(count)) => Ok(Self::From(count.saturating_add(1))),
            ("%", Ok(count @ 1..)) => Ok(Self::Every(count)),
            _ => Err(Error("a hit count is written like 5, >=5 or %5".to_owned())),
        }
    }
}

impl Hits {
    fn includes(self, pass: u64) -> bool {
        match self {
            Self::Only(count) => pass == count,
            Self::From(count) => pass >= count,
            Self::Every(count) => pass.is_multiple_of(count),
        }
    }
}

/// A breakpoint that has been given its place.
pub(super) struct SetBreakpoint {
    /// Its index among those that were asked for.
    index: usize,
    breakpoint: Breakpoint,
    target: Target,
    passes: u64,
}

pub(super) struct SetWatch {
    index: usize,
    watch: Watch,
    value: Option<Value>,
    passes: u64,
}

impl Target {
    fn is_reached(&self, arrival: &Arrival) -> bool {
        arrival.site.is_some_and(|site| {
            site.in_source
                && site.line == self.line
                && self.parts.as_ref().map_or(arrival.begins_line, |parts| parts.contains(&site.part))
        })
    }
}

/// Counts a pass if it meets the condition, and says whether to act on it.
///
/// A condition that cannot be evaluated is logged and taken as met, so that a slip in it does not go unseen.
fn counts(
    machine: &mut dyn Machine,
    (condition, hits): (Option<&str>, Option<Hits>),
    passes: &mut u64,
    log: &mut Vec<String>,
) -> bool {
    if let Some(condition) = condition {
        match evaluate(machine, condition) {
            Ok(Value::Number { is_true: false, .. }) => return false,
            Ok(Value::Number { .. }) => {}
            Ok(_) => log.push(format!("The condition {condition} gives no number")),
            Err(error) => log.push(format!("The condition {condition} failed: {error}")),
        }
    }
    *passes += 1;
    hits.is_none_or(|hits| hits.includes(*passes))
}

/// A message with the values of the expressions that it has in braces.
fn interpolate(machine: &mut dyn Machine, mut message: &str) -> String {
    let mut text = String::new();
    while let Some((before, rest)) = message.split_once('{')
        && let Some((expression, after)) = rest.split_once('}')
    {
        text += before;
        text += &match evaluate(machine, expression) {
            Ok(value) => show(machine, &value),
            Err(error) => format!("<{error}>"),
        };
        message = after;
    }
    text + message
}

impl Debugger {
    /// Replaces all breakpoints, and says where each will stop. One that was there already keeps its count of passes.
    pub fn set_breakpoints(
        &mut self,
        machine: &dyn Machine,
        breakpoints: &[Breakpoint],
    ) -> Vec<Result<Place, Error>> {
        let old = std::mem::take(&mut self.breakpoints);
        let set = |(index, breakpoint): (usize, &Breakpoint)| {
            let (target, place) = self
                .places
                .target(machine, breakpoint.line, breakpoint.column)
                .ok_or_else(|| Error("nothing runs in this line or after it".to_owned()))?;
            let passes = old.iter().find(|set| set.breakpoint == *breakpoint).map_or(0, |set| set.passes);
            self.breakpoints.push(SetBreakpoint { index, breakpoint: breakpoint.clone(), target, passes });
            Ok(place)
        };
        breakpoints.iter().enumerate().map(set).collect()
    }

    /// The statements or words that a breakpoint can be put on, in some lines of the file.
    pub fn breakpoint_places(&self, machine: &dyn Machine, lines: std::ops::Range<usize>) -> Vec<Place> {
        self.places.stops_in(machine, lines)
    }

    /// Replaces all watches, and says which cannot be kept.
    pub fn set_watches(&mut self, machine: &mut dyn Machine, watches: &[Watch]) -> Vec<Result<(), Error>> {
        let old = std::mem::take(&mut self.watches);
        let set = |(index, watch): (usize, &Watch)| {
            // What has no value yet, such as a word that is still to be defined, may get one.
            let value = evaluate(machine, &watch.expression).ok();
            if matches!(value, Some(Value::Group { .. })) {
                return Err(Error("a whole array cannot be watched, but an element can".to_owned()));
            }
            let passes = old.iter().find(|set| set.watch == *watch).map_or(0, |set| set.passes);
            self.watches.push(SetWatch { index, watch: watch.clone(), value, passes });
            Ok(())
        };
        watches.iter().enumerate().map(set).collect()
    }

    /// Makes the watches forget a change that was the user's.
    pub(super) fn refresh_watches(&mut self, machine: &mut dyn Machine) {
        for set in &mut self.watches {
            set.value = evaluate(machine, &set.watch.expression).ok();
        }
    }

    /// Looks at every watch, and gives the first change to stop for.
    pub(super) fn changed_watch(&mut self, machine: &mut dyn Machine) -> Option<Reason> {
        let mut reason = None;
        for SetWatch { index, watch, value, passes } in &mut self.watches {
            let Ok(new) = evaluate(machine, &watch.expression) else { continue };
            let Some(old) = value.replace(new.clone()).filter(|old| *old != new) else { continue };
            if counts(machine, (watch.condition.as_deref(), watch.hits), passes, &mut self.log) {
                reason.get_or_insert_with(|| Reason::Watch {
                    index: *index,
                    expression: watch.expression.clone(),
                    old: show(machine, &old),
                    new: show(machine, &new),
                });
            }
        }
        reason
    }

    /// Serves the breakpoints that an arrival has reached, and says whether to stop.
    pub(super) fn reached_breakpoints(
        &mut self,
        machine: &mut dyn Machine,
        arrival: &Arrival,
    ) -> Option<Reason> {
        let mut reached = Vec::new();
        for SetBreakpoint { index, breakpoint, target, passes } in &mut self.breakpoints {
            let filter = (breakpoint.condition.as_deref(), breakpoint.hits);
            if !target.is_reached(arrival) || !counts(machine, filter, passes, &mut self.log) {
                continue;
            }
            match &breakpoint.message {
                Some(message) => self.log.push(interpolate(machine, message)),
                None => reached.push(*index),
            }
        }
        (!reached.is_empty()).then_some(Reason::Breakpoints(reached))
    }
}
