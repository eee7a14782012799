//! What a language shows of itself to a debugger.
//!
//! A language only reports where it has got to, and answers questions. Breakpoints, steps and profiles are made from
//! that in `machines::debug`, which is the API to use.

use std::ops::Range;

use crate::{Cycles, Report};

/// A BASIC statement or a Forth word.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct Site {
    /// The BASIC line number, or the line of a Forth source from 1.
    pub line: u32,
    /// The statement's index in its line. In Forth, a column: the site is the first word that ends after it.
    pub part: u32,
    /// False for a line that has been typed, changed or loaded since the debugger was attached.
    pub in_source: bool,
}

impl Site {
    /// A site in the source.
    pub fn new(line: u32, part: u32) -> Self {
        Self { line, part, in_source: true }
    }
}

/// Says that a language is about to begin a statement or word.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Arrival {
    /// `None` in a typed command.
    pub site: Option<Site>,
    /// The machine's cycles, less what has been charged in advance.
    pub cycles: Cycles,
    /// False where only the time is of interest, as for a word that is being compiled.
    pub can_stop: bool,
    /// Whether a breakpoint on the whole line means this site.
    pub begins_line: bool,
    /// An error that is about to end the program and take its stacks with it.
    pub failure: Option<Report>,
}

impl Arrival {
    /// An arrival that cannot be stopped at.
    pub fn new(site: Option<Site>, cycles: Cycles) -> Self {
        Self { site, cycles, can_stop: false, begins_line: false, failure: None }
    }
}

/// A call or loop that is open, and how far it has got.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Activation {
    /// Such as `GOSUB 100`, `FOR I` or a Forth word's name.
    pub name: String,
    /// Where it is.
    pub site: Option<Site>,
    /// Whether it is a loop, which `site` opened.
    pub is_loop: bool,
}

impl Activation {
    /// A subroutine or word.
    pub fn new(name: String, site: Option<Site>) -> Self {
        Self { name, site, is_loop: false }
    }
}

/// Variables that are shown together.
#[derive(Debug, Clone, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Group {
    /// BASIC's variables and arrays, or the variables that a Forth program has defined.
    Variables,
    /// The constants that a Forth program has defined.
    Constants,
    /// The elements of the array that has this name.
    Array(String),
    /// Forth's data stack, top first.
    DataStack,
    /// Forth's return stack, top first.
    ReturnStack,
    /// Forth's own variables, such as `BASE`.
    UserVariables,
}

/// What a variable holds, or an expression gives.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Value {
    /// Numbers as the machine writes them.
    Number {
        /// The digits.
        text: String,
        /// Whether `IF` takes it for true.
        is_true: bool,
    },
    /// A string, in the machine's codes.
    Text(Vec<u8>),
    /// Several values.
    Group {
        /// Such as an array's bounds.
        summary: String,
        /// Where to ask for them.
        group: Group,
        /// How many there are.
        count: usize,
    },
}

/// A named value.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Binding {
    /// What it is shown as.
    pub name: String,
    /// What to evaluate, or assign to, to reach it.
    pub expression: String,
    /// Such as `single` or `cell`.
    pub type_name: &'static str,
    /// Its value.
    pub value: Value,
}

impl Binding {
    /// A binding that is reached by its name.
    pub fn new(name: String, type_name: &'static str, value: Value) -> Self {
        Self { expression: name.clone(), name, type_name, value }
    }
}

/// A language that can be debugged. Nothing but [`Self::assign`] and [`Self::continue_after_break`] disturbs it.
///
/// Errors are messages for the user.
pub trait Debuggee {
    /// Makes each run end at the next [`Arrival`], or no longer. Attaching takes the program in memory for the source.
    fn set_attached(&mut self, attached: bool);

    /// Whether it is attached.
    fn is_attached(&self) -> bool;

    /// The arrival that ended the last run, if one did.
    fn take_arrival(&mut self) -> Option<Arrival>;

    /// How many calls are open.
    fn call_depth(&self) -> usize;

    /// The open calls and loops, innermost first.
    fn activations(&self) -> Vec<Activation>;

    /// The groups that are always there.
    fn groups(&self) -> Vec<Group>;

    /// Some of the members of a group.
    fn bindings(&self, group: &Group, range: Range<usize>) -> Vec<Binding>;

    /// The value of an expression, which is in the machine's codes.
    fn evaluate(&mut self, expression: &[u8]) -> Result<Value, String>;

    /// Stores the value of one expression in the variable that another reads.
    fn assign(&mut self, target: &[u8], value: &[u8]) -> Result<(), String>;

    /// Does what `CONT` does after `STOP` or BREAK, and says whether there is anything to go on with.
    fn continue_after_break(&mut self) -> bool {
        false
    }
}
