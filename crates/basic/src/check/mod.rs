//! Working on a program without running it: tokenizing, listing, and finding its mistakes.
//!
//! The program is loaded into a machine of its own and compiled, so a mistake is just what the engine would raise
//! there (`mistakes`). The rest explains those (`slips`), pairs loops (`structure`), looks at names (`names`) and
//! tries the declarations against the memory (`memory`).

mod memory;
mod mistakes;
mod names;
mod program;
mod slips;
mod structure;

use std::collections::BTreeSet;

use media::listing::Diagnostic;
use media::tokenized::Line;

use crate::engine::{Dialect, Syntax, Token, Vm};
use program::Program;

/// Says which other systems have a keyword, given in capitals, if any do.
pub type Elsewhere<'a> = &'a mut dyn FnMut(&str) -> Option<String>;

/// A program to be checked.
#[derive(Debug, Clone, Copy)]
pub enum Subject<'a> {
    /// Lines as they would be typed.
    Typed(&'a [Vec<u8>]),
    /// Lines as a tokenized file has them.
    Stored(&'a [Line]),
}

/// How much work a check is to do.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Depth {
    /// Enough to tell whether the machine suits the program.
    Survey,
    /// Also the likely cause of each mistake.
    Explain,
}

/// What a check has found.
#[derive(Debug, Clone, Default)]
pub struct Findings {
    /// A position counts the subject's lines from 1, and columns count a line's bytes as typed or listed.
    pub diagnostics: Vec<Diagnostic>,
    /// How many statements the dialect cannot make sense of. Missing lines and loose loops do not count.
    pub misread: usize,
    /// Other systems' keywords that the program seems to use.
    pub foreign_words: BTreeSet<String>,
    /// Whether a file statement names a disk drive.
    pub names_a_drive: bool,
    /// Whether memory runs out, and after how many statements: none for the program, all for its variables.
    pub out_of_memory_at: Option<usize>,
}

/// A dialect on a machine that is only there to be asked.
pub trait Checker {
    /// The stored form of a numbered line, or why there is none.
    fn tokenize(&mut self, typed: &[u8]) -> Result<Line, String>;
    /// A line as `LIST` shows it, but never cut short.
    fn list(&self, line: &Line) -> Vec<u8>;
    /// Whether a word in capitals is one keyword.
    fn knows(&mut self, word: &str) -> bool;
    /// Finds a program's mistakes. The machine is used up by that.
    fn check(self: Box<Self>, subject: Subject, depth: Depth, elsewhere: Elsewhere) -> Findings;
}

/// A freshly started BASIC.
pub(crate) struct DialectChecker<D: Dialect> {
    pub vm: Vm<D>,
}

impl<D: Dialect> Checker for DialectChecker<D> {
    fn tokenize(&mut self, typed: &[u8]) -> Result<Line, String> {
        let Ok((Some(number), text)) = D::Syntax::split_line(typed) else {
            return Err(format!("not a line number: they go up to {}", D::Syntax::LAST_LINE));
        };
        let mut tokens = self.vm.dialect.syntax().tokenize(text).map_err(|error| {
            format!("the machine refuses this line: {}", self.vm.dialect.syntax().error_meaning(error))
        })?;
        tokens.truncate(D::Syntax::text_length(&tokens));
        Ok(Line { number, tokens })
    }

    fn list(&self, line: &Line) -> Vec<u8> {
        self.vm.dialect.syntax().detokenize(line.number, &line.tokens)
    }

    fn knows(&mut self, word: &str) -> bool {
        let is_one_word = |typed: String| {
            let Ok(stored) = self.vm.dialect.syntax().tokenize(typed.as_bytes()) else { return false };
            // ELSE is stored behind a colon.
            let first = self.vm.dialect.syntax().lex(&stored, usize::from(stored.starts_with(b":")));
            matches!(first.token, Token::Keyword(known) if [word, word.trim_end_matches('$')].contains(&known.spelling().trim_end_matches('(')))
        };
        D::Syntax::names_a_statement(word.as_bytes())
            || [word.to_owned(), format!("{word}(")].into_iter().any(is_one_word)
    }

    fn check(self: Box<Self>, subject: Subject, depth: Depth, elsewhere: Elsewhere) -> Findings {
        let mut program = Program::load(*self, subject);
        mistakes::report(&mut program, depth, elsewhere);
        names::report(&mut program, elsewhere);
        if program.is_complete {
            structure::report(&mut program);
            memory::report(&mut program);
        }
        program.findings
    }
}
