//! Working on a program without running it: tokenizing, listing, and finding its mistakes.
//!
//! Tokenizing and listing need only the dialect's syntax. For a check, the program is stored in a scratch memory
//! and compiled, so a mistake is just what the engine would raise (`mistakes`).
//! `typos` and `punctuation` explain those, `structure` pairs loops, and `memory` tries the declarations.
//! The slips that the machine would not notice are sought in the program's `outline`, which editors use too.

mod data;
mod memory;
mod mistakes;
mod order;
mod outline;
mod pieces;
mod program;
mod punctuation;
mod roles;
mod structure;
mod typos;
mod unnoticed;
mod variables;

use std::collections::BTreeSet;

use media::listing::{Diagnostic, Problem, Severity};
use media::tokenized::Line;

use crate::engine::{Dialect, Keyword, Syntax, Vm};
pub use outline::{Class, Outline, ValueType, Variable};
pub use pieces::{Access, Piece, PieceKind};
use program::Program;

/// Past so many mistakes of one kind the text is hardly this BASIC at all, and the rest are only counted.
const MOST_DESCRIBED: usize = 200;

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
    /// How many statements the dialect cannot make sense of. Missing lines and unmatched loops do not count.
    pub misread: usize,
    /// Other systems' keywords that the program seems to use.
    pub foreign_words: BTreeSet<String>,
    /// Whether a file statement names a disk drive.
    pub names_a_drive: bool,
    /// Whether memory runs out, and after how many statements: none for the program, all for its variables.
    pub out_of_memory_at: Option<usize>,
}

/// All that a thorough check has found.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Examination {
    /// With their codes and fixes, and placed as [`Findings::diagnostics`] are.
    pub problems: Vec<Problem>,
    /// The bytes that the stored program takes.
    pub size: usize,
    /// The bytes that the empty machine has free.
    pub room: usize,
}

/// Tokenizes, lists and checks the programs of one dialect.
pub trait Checker {
    /// The stored form of a numbered line, or why there is none.
    fn tokenize(&mut self, typed: &[u8]) -> Result<Line, String>;
    /// A line as `LIST` shows it, but never cut short.
    fn list(&self, line: &Line) -> Vec<u8>;
    /// Whether a word in capitals is one keyword.
    fn knows(&mut self, word: &str) -> bool;
    /// Finds a program's mistakes. The checker is used up by that.
    fn check(self: Box<Self>, subject: Subject, depth: Depth, elsewhere: Elsewhere) -> Findings;
    /// As [`Self::check`] to the full depth, with more to say of each problem.
    fn examine(self: Box<Self>, subject: Subject, elsewhere: Elsewhere) -> Examination {
        let found = self.check(subject, Depth::Explain, elsewhere).diagnostics;
        Examination { problems: found.into_iter().map(Problem::from).collect(), size: 0, room: 0 }
    }
    /// [`Findings::out_of_memory_at`] alone, which is quicker to find.
    fn out_of_memory_at(self: Box<Self>, subject: Subject) -> Option<usize> {
        self.check(subject, Depth::Survey, &mut |_| None).out_of_memory_at
    }
    /// The spellings of its keywords.
    fn keywords(&self) -> Vec<&'static str> {
        Vec::new()
    }
    /// What each piece of some typed lines is.
    fn outline(&self, _typed: &[Vec<u8>]) -> Outline {
        Outline::default()
    }
}

/// A checker for dialect `D`. Only [`Checker::check`] needs more than the syntax.
pub(crate) struct DialectChecker<D: Dialect> {
    syntax: D::Syntax,
    /// Makes the scratch BASIC, with an empty memory, in which a program is compiled.
    new_vm: Box<dyn FnOnce() -> Vm<D>>,
}

impl<D: Dialect> DialectChecker<D> {
    pub fn boxed(syntax: D::Syntax, new_vm: impl FnOnce() -> Vm<D> + 'static) -> Box<dyn Checker> {
        Box::new(Self { syntax, new_vm: Box::new(new_vm) })
    }

    /// A checker that uses a BASIC which exists already.
    pub fn from_vm(vm: Vm<D>) -> Box<dyn Checker> {
        Self::boxed(vm.dialect.syntax(), move || vm)
    }

    fn run(self, subject: Subject, depth: Depth, elsewhere: Elsewhere) -> Program<D> {
        let mut program = Program::load((self.new_vm)(), subject).with_outline();
        mistakes::report(&mut program, depth, elsewhere);
        if depth == Depth::Explain {
            punctuation::report(&mut program);
            unnoticed::report(&mut program, elsewhere);
            data::report(&mut program);
            order::report(&mut program);
        }
        variables::report(&mut program, depth, elsewhere);
        if program.is_complete {
            structure::report(&mut program);
            memory::report(&mut program);
        }
        program
    }
}

impl<D: Dialect> Checker for DialectChecker<D> {
    fn tokenize(&mut self, typed: &[u8]) -> Result<Line, String> {
        tokenize_line(self.syntax, typed)
    }

    fn list(&self, line: &Line) -> Vec<u8> {
        self.syntax.detokenize(line.number, &line.tokens)
    }

    fn knows(&mut self, word: &str) -> bool {
        self.syntax.is_keyword(word)
    }

    fn check(self: Box<Self>, subject: Subject, depth: Depth, elsewhere: Elsewhere) -> Findings {
        let Program { findings, problems, .. } = self.run(subject, depth, elsewhere);
        Findings { diagnostics: problems.into_iter().map(Diagnostic::from).collect(), ..findings }
    }

    fn examine(self: Box<Self>, subject: Subject, elsewhere: Elsewhere) -> Examination {
        let Program { problems, size, room, .. } = self.run(subject, Depth::Explain, elsewhere);
        Examination { problems, size, room }
    }

    fn out_of_memory_at(self: Box<Self>, subject: Subject) -> Option<usize> {
        let mut program = Program::load((self.new_vm)(), subject);
        if program.is_complete {
            memory::report(&mut program);
        }
        program.findings.out_of_memory_at
    }

    fn keywords(&self) -> Vec<&'static str> {
        let spellings = Keyword::all().map(|keyword| keyword.spelling().trim_end_matches('('));
        let mut keywords: Vec<_> =
            spellings.filter(|it| it.len() > 1 && self.syntax.is_keyword(it)).collect();
        keywords.dedup();
        keywords
    }

    fn outline(&self, typed: &[Vec<u8>]) -> Outline {
        let store = |typed: &Vec<u8>| {
            let line =
                (typed.len() <= 2 * D::Syntax::LONGEST_LINE).then(|| tokenize_line(self.syntax, typed));
            line.and_then(Result::ok).map(|line| line.tokens).unwrap_or_default()
        };
        let stored: Vec<_> = typed.iter().map(store).collect();
        let lines: Vec<_> =
            typed.iter().zip(&stored).map(|(typed, stored)| (&typed[..], &stored[..])).collect();
        Outline::new::<D>(self.syntax, &lines)
    }
}

fn error(code: &'static str, message: impl Into<String>) -> Problem {
    Problem::new(Severity::Error, message).with_code(code)
}

fn warning(code: &'static str, message: impl Into<String>) -> Problem {
    Problem::new(Severity::Warning, message).with_code(code)
}

/// The stored form of a numbered line, or why there is none.
fn tokenize_line<S: Syntax>(syntax: S, typed: &[u8]) -> Result<Line, String> {
    let Ok((Some(number), text)) = S::split_line(typed) else {
        return Err(format!("not a line number: they go up to {}", S::LAST_LINE));
    };
    let refusal = |error| format!("the machine refuses this line: {}", syntax.error_meaning(error));
    let mut tokens = syntax.tokenize(text).map_err(refusal)?;
    tokens.truncate(S::text_length(&tokens));
    Ok(Line { number, tokens })
}

#[cfg(test)]
mod tests {
    use hardware::qx10::{Board, Options};

    use super::*;
    use crate::qx10;

    fn options() -> Options {
        Options { monochrome: false, country: media::Country::Usa }
    }

    fn findings(checker: Box<dyn Checker>, lines: &[Vec<u8>]) -> Findings {
        checker.check(Subject::Typed(lines), Depth::Explain, &mut |_| None)
    }

    #[test]
    fn lines_that_cannot_be_typed_are_all_counted_but_not_all_kept() {
        let found = findings(qx10::checker(options()), &vec![b"1 ?&H12345".to_vec(); 1000]);
        assert_eq!((found.misread, found.diagnostics.len()), (1000, MOST_DESCRIBED));
    }

    #[test]
    fn only_the_last_line_of_a_number_is_checked() {
        let found = findings(qx10::checker(options()), &vec![b"1 ?(".to_vec(); 1000]);
        assert_eq!(found.diagnostics.iter().map(|it| it.position).collect::<Vec<_>>(), [Some(1000)]);
    }

    #[test]
    fn a_running_basic_checks_as_a_plain_checker_does() {
        let lines = [b"10 DIM A(9000),B(9000)".to_vec(), b"20 PRNT A".to_vec()];
        let running = qx10::Basic::new(Board::new(Default::default(), options()));
        let found = findings(running.into_checker(), &lines).diagnostics;
        assert_eq!(found.len(), 2);
        assert_eq!(found, findings(qx10::checker(options()), &lines).diagnostics);
    }
}
