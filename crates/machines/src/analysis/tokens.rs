//! The tokens of a text, and the symbols that they name.

use std::borrow::Cow;
use std::collections::HashSet;
use std::ops::Range;

use super::{LineIndex, ValueType};
use crate::Source;

/// A piece of the text as the machine sees it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Token {
    /// Its bytes.
    pub range: Range<usize>,
    /// What it is.
    pub kind: TokenKind,
    /// What it does to the symbol that it names.
    pub role: Role,
    pub(super) meaning: Meaning,
}

/// What a [`Token`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum TokenKind {
    /// A keyword, or a built-in word of Forth.
    Keyword,
    /// A variable, an array, or a Forth constant.
    Variable,
    /// A parameter of a function.
    Parameter,
    /// A function or Forth word of the program's own.
    Function,
    /// A line's number, or a reference to one.
    LineNumber,
    /// A numeric constant.
    Number,
    /// A string constant, or other text that is taken as it stands.
    String,
    /// A comment.
    Comment,
    /// An operator sign or punctuation.
    Operator,
    /// Something that the machine cannot read.
    Invalid,
}

/// What a [`Token`] does to its symbol, from the least to the most.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
#[non_exhaustive]
pub enum Role {
    /// It uses it, or names none.
    Use,
    /// It gives it a value.
    Assignment,
    /// It defines it.
    Definition,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Meaning {
    Nothing,
    Keyword(&'static str),
    BuiltIn,
    Symbol(usize),
    Address(u32),
}

impl Token {
    pub(super) fn symbol(&self) -> Option<usize> {
        if let Meaning::Symbol(index) = self.meaning { Some(index) } else { None }
    }
}

/// A line, variable, function or word of the program.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Symbol {
    /// As it is written, a function's `FN` included.
    pub name: String,
    /// What it is.
    pub kind: SymbolKind,
    /// The type of a BASIC variable or function.
    pub ty: Option<ValueType>,
    /// Its name where it is defined, or else first given a value, or else first used.
    pub name_range: Range<usize>,
    /// The line, statement or Forth definition around that.
    pub range: Range<usize>,
    /// Whether an included file defines it. Both ranges are then the line of the `INCLUDE`.
    pub is_included: bool,
}

/// What a [`Symbol`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum SymbolKind {
    /// A line that no statement names.
    Line,
    /// A line that a statement other than `GOSUB` names.
    Target,
    /// A line that `GOSUB` names.
    Subroutine,
    /// A simple variable.
    Variable,
    /// An array.
    Array,
    /// A function that `DEF FN` makes.
    Function,
    /// A parameter of such a function.
    Parameter,
    /// A Forth word that is no variable or constant.
    Word,
    /// A Forth constant.
    Constant,
}

impl SymbolKind {
    /// Whether it is a line of BASIC.
    pub fn is_line(self) -> bool {
        matches!(self, Self::Line | Self::Target | Self::Subroutine)
    }
}

#[derive(Debug, Clone, Default)]
pub struct Index {
    pub tokens: Vec<Token>,
    pub symbols: Vec<Symbol>,
    /// Whether all of the program has its tokens, so that an edit of every reference misses none.
    pub is_whole: bool,
    /// The symbols that an included file defines or uses.
    pub shared: HashSet<usize>,
    /// The highest line number, and the most characters in a line. Forth has neither.
    pub limits: Option<(u16, usize)>,
}

impl Index {
    /// Adds a token, unless it would break their order. A ligature can be the source of several.
    pub fn push(&mut self, token: Token) {
        if !token.range.is_empty()
            && self.tokens.last().is_none_or(|last| last.range.end <= token.range.start)
        {
            self.tokens.push(token);
        }
    }
}

/// Finds the bytes of the text that became some codes of the program.
pub struct Placer<'a> {
    source: &'a Source,
    pub text: &'a LineIndex,
    pub lines: Cow<'a, [Vec<u8>]>,
    /// For each line whose codes are its bytes, as most are, where they begin.
    starts: Vec<Option<usize>>,
}

impl<'a> Placer<'a> {
    pub fn new(source: &'a Source, text: &'a LineIndex) -> Self {
        let lines = source.lines();
        let start = |(index, codes): (usize, &Vec<u8>)| {
            let line = text.line(source.position(index) - 1);
            let bytes = &text.text().as_bytes()[line.clone()];
            let indentation = |bytes: &[u8]| bytes.len() - bytes.trim_ascii_start().len();
            let skipped = indentation(bytes).checked_sub(indentation(codes))?;
            let is_same = |(byte, code): (&u8, &u8)| {
                byte.is_ascii() && (byte.eq_ignore_ascii_case(code) || *code == b' ')
            };
            let typed = bytes.get(skipped..skipped + codes.len())?;
            typed.iter().zip(codes).all(is_same).then_some(line.start + skipped)
        };
        let starts = lines.iter().enumerate().map(start).collect();
        Self { source, text, lines, starts }
    }

    /// The line of the `INCLUDE` that brought the line at `index`, if one did.
    pub fn including_line(&self, index: usize) -> Option<Range<usize>> {
        self.source.included_from(index).map(|_| self.text.line(self.source.position(index) - 1))
    }

    /// `None` if the line is not in the text, or is so long that looking would be slow.
    pub fn range(&self, index: usize, codes: Range<usize>) -> Option<Range<usize>> {
        const LONGEST: usize = 2000;
        let line = self
            .lines
            .get(index)
            .filter(|line| codes.end <= line.len() && self.including_line(index).is_none())?;
        if let Some(start) = self.starts[index] {
            return Some(start + codes.start..start + codes.end);
        }
        let (position, columns) =
            (line.len() <= LONGEST).then(|| self.source.columns(index, line, codes))??;
        Some(self.text.range_of_characters(position - 1, columns))
    }
}
