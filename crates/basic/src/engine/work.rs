//! The things that took the original time. A dialect prices them in its processor's cycles.

use numbers::{Kind, Operator};

use super::{Keyword, Type};

/// The line that a jump starts or ends in.
#[derive(Debug, Clone, Copy, Default)]
pub struct JumpEnd {
    pub number: u16,
    /// How many lines come before it.
    pub index: usize,
}

/// A piece of the original's work. Most are charged once, when a statement is compiled.
#[derive(Debug, Clone, Copy)]
pub enum Work<'a> {
    /// Entering a line.
    Line,
    /// Beginning any statement.
    Statement,
    /// What a statement or function does, besides its arguments.
    Keyword(Keyword),
    /// Passing over so many bytes of text.
    Skip(usize),
    /// Looking through so many bytes for a `NEXT` or `WEND`.
    Search(usize),
    /// Finding a line.
    Jump { from: JumpEnd, to: JumpEnd },
    /// Storing a value.
    Assign(Type),
    /// One `NEXT` of a loop of this type.
    Next(Kind),
    /// Finding a simple variable that so many others come before.
    Variable { name_length: usize, before: usize },
    /// Finding an element of an array that so many others come before.
    Element { name_length: usize, before: usize, subscripts: usize },
    /// Making a simple variable, which moves so many bytes of arrays.
    CreateVariable { moved: usize },
    /// Making an array with so many bytes of elements.
    CreateArray { bytes: usize },
    /// Reading a number from this text, into at least this type.
    Constant(&'a [u8], Kind),
    /// Writing this text for a number of this type.
    Format(&'a [u8], Kind),
    /// A string constant of this length.
    Literal(usize),
    /// An operator working in this type.
    Arithmetic(Operator, Kind),
    /// A relation between values of this type.
    Relation(Type),
    /// Converting from one type to another.
    Convert(Kind, Kind),
    /// Unary minus.
    Negate,
    /// A pair of brackets.
    Brackets,
    /// Joining two strings.
    Join,
    /// Trying so many positions in an `INSTR`.
    Match(usize),
    /// Copying so many characters into string space.
    Copy(usize),
    /// Collecting string space.
    Collect { strings: usize, variables: usize, elements: usize, bytes: usize },
    /// Calling an `FN` with so many arguments.
    UserCall(usize),
    /// Reading one item of `DATA` or of a reply.
    Item { into_array: bool },
    /// One item of a `PRINT`.
    PrintItem { using: bool },
}
