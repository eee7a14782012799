//! The part that every dialect shares.
//!
//! The tokenized program, the variables and the strings live in the machine's RAM (`memory`). A line is compiled
//! when first reached (`compile`) into typed instructions (`code`) that are only a cache of that RAM, and a
//! resumable loop executes them (`run`).

mod code;
mod compile;
mod dialect;
mod error;
mod listing;
mod memory;
mod rules;
mod run;
mod scan;
mod token;
mod vm;
mod work;

pub(crate) use code::{Action, IntegerOperator, Op, Position, Relation, TextOp};
pub(crate) use compile::{Argument, Compiled, Compiler, Expr, Node, Parse, Target, Ty, Unary, Want};
pub(crate) use dialect::{Announcement, Channel, Dialect, PrintItem, Prompt, RealOf, Reply};
pub(crate) use error::{Error, Interrupt, Step, Wait};
pub use listing::LoadError;
pub(crate) use memory::{Address, Layout, Name, Pointer, Text};
pub(crate) use rules::{Logic, Loops, Parameters, Reserves, Rules, StackUse};
pub(crate) use run::{Bounds, FrameKind, Loop, Mode};
pub(crate) use scan::end_of_data;
pub(crate) use token::{Lexeme, Token, Type};
pub(crate) use vm::Vm;
pub(crate) use work::Work;
