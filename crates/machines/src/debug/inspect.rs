//! Looking at a machine: its stack, its variables and the values of expressions.

use std::collections::HashMap;
use std::ops::Range;

use hardware::debug::{Binding, Debuggee, Group, Value};

use super::{Debugger, Error, Place};
use crate::{Machine, System};

/// A call or a loop that is open.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Frame {
    /// Such as `GOSUB 100`, `FOR I=3 TO 10` or a Forth word's name.
    pub name: String,
    /// How far a call has got, or what opened a loop. `None` if that is not in the source.
    pub place: Option<Place>,
    /// Whether it is a loop. Each follows the call that it belongs to.
    pub is_loop: bool,
}

/// A variable, an element, a stack's cell or a result, in words.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// What it is shown as.
    pub name: String,
    /// What to give [`Debugger::evaluate`], [`Debugger::assign`] or a [`super::Watch`] to reach it.
    pub expression: String,
    /// Its value. That of a BASIC string is an expression that gives it.
    pub value: String,
    /// Such as `single`; empty for a result.
    pub type_name: &'static str,
    /// Where an array's elements are, and how many.
    pub members: Option<(Group, usize)>,
}

/// A group of variables that is always there.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Scope {
    /// Its heading.
    pub name: &'static str,
    /// What to give [`Debugger::variables`].
    pub group: Group,
}

fn language(machine: &mut dyn Machine) -> Result<&mut dyn Debuggee, Error> {
    machine.debuggee().ok_or_else(|| Error("no language is running".to_owned()))
}

fn encode(machine: &dyn Machine, text: &str) -> Result<Vec<u8>, Error> {
    let code = |character: char| {
        let character = if character.is_ascii_whitespace() { ' ' } else { character };
        machine.encode(character).ok_or_else(|| Error(format!("this machine has no character {character:?}")))
    };
    text.trim().chars().map(code).collect()
}

pub(super) fn evaluate(machine: &mut dyn Machine, expression: &str) -> Result<Value, Error> {
    let codes = encode(machine, expression)?;
    language(machine)?.evaluate(&codes).map_err(Error)
}

/// A value in words.
pub(super) fn show(machine: &dyn Machine, value: &Value) -> String {
    match value {
        Value::Number { text, .. } => text.clone(),
        Value::Text(codes) if machine.language() == Some(System::Forth) => codes
            .iter()
            .filter_map(|&code| if code == b'\n' { Some('\n') } else { machine.decode(code) })
            .collect(),
        Value::Text(codes) => string_expression(machine, codes),
        Value::Group { summary, .. } => summary.clone(),
        _ => String::new(),
    }
}

/// Such as `"AB"+CHR$(13)`.
fn string_expression(machine: &dyn Machine, codes: &[u8]) -> String {
    let glyph = |code: u8| {
        machine.decode(code).filter(|&it| it != '"' && !it.is_control() && machine.encode(it) == Some(code))
    };
    let term = |run: &[u8]| match run.iter().map(|&code| glyph(code)).collect::<Option<String>>() {
        Some(text) => format!("\"{text}\""),
        None => format!("CHR$({})", run[0]),
    };
    let terms: Vec<_> = codes.chunk_by(|&a, &b| glyph(a).is_some() && glyph(b).is_some()).map(term).collect();
    if terms.is_empty() { "\"\"".to_owned() } else { terms.join("+") }
}

fn variable(machine: &dyn Machine, binding: Binding) -> Variable {
    let value = show(machine, &binding.value);
    let members = match binding.value {
        Value::Group { group, count, .. } => Some((group, count)),
        _ => None,
    };
    Variable {
        name: binding.name,
        expression: binding.expression,
        value,
        type_name: binding.type_name,
        members,
    }
}

impl Debugger {
    /// The open calls and loops, innermost first.
    pub fn stack(&self, machine: &mut dyn Machine) -> Vec<Frame> {
        let activations = machine.debuggee().map(|language| language.activations()).unwrap_or_default();
        // Finding a place is slow, and a runaway recursion has thousands of frames at the same few.
        let mut places = HashMap::new();
        let frames = activations.into_iter().map(|activation| {
            let place = activation.site.and_then(|site| {
                places.entry(site).or_insert_with(|| self.places.place_of(machine, site)).clone()
            });
            let name = match activation.site {
                Some(site) if place.is_none() => format!("{} (line {})", activation.name, site.line),
                _ => activation.name,
            };
            Frame { name, place, is_loop: activation.is_loop }
        });
        frames.collect()
    }

    /// The groups of variables that the running language has.
    pub fn scopes(&self, machine: &mut dyn Machine) -> Vec<Scope> {
        let scope = |group: Group| {
            let name = match group {
                Group::DataStack => "Data stack",
                Group::ReturnStack => "Return stack",
                Group::Constants => "Constants",
                Group::UserVariables => "User variables",
                _ => "Variables",
            };
            Scope { name, group }
        };
        machine
            .debuggee()
            .map(|language| language.groups())
            .unwrap_or_default()
            .into_iter()
            .map(scope)
            .collect()
    }

    /// The members of a group whose indexes are in `range`.
    pub fn variables(&self, machine: &mut dyn Machine, group: &Group, range: Range<usize>) -> Vec<Variable> {
        let bindings = machine.debuggee().map(|language| language.bindings(group, range)).unwrap_or_default();
        bindings.into_iter().map(|binding| variable(machine, binding)).collect()
    }

    /// The value of a BASIC expression, or what a Forth phrase leaves or prints. The machine is left as it was.
    pub fn evaluate(&self, machine: &mut dyn Machine, expression: &str) -> Result<Variable, Error> {
        let value = evaluate(machine, expression)?;
        Ok(variable(machine, Binding::new(expression.trim().to_owned(), "", value)))
    }

    /// Stores the value of an expression in what `target` reads, and gives that as it then is.
    pub fn assign(
        &mut self,
        machine: &mut dyn Machine,
        target: &str,
        value: &str,
    ) -> Result<Variable, Error> {
        let codes = (encode(machine, target)?, encode(machine, value)?);
        language(machine)?.assign(&codes.0, &codes.1).map_err(Error)?;
        self.refresh_watches(machine);
        self.evaluate(machine, target)
    }
}
