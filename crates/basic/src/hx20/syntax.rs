//! The text of HX-20 BASIC's lines, as the engine and the checker see it.

use std::ops::Range;

use super::{errors, tokens};
use crate::engine::{Error, Lexeme, Syntax};

/// The keywords that are in force.
#[derive(Debug, Clone, Copy)]
pub struct Hx20Syntax {
    pub disk_basic: bool,
}

impl Syntax for Hx20Syntax {
    const LAST_LINE: u16 = tokens::LAST_LINE;
    const LONGEST_LINE: usize = tokens::LONGEST_LINE;

    fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error> {
        tokens::split_line(typed)
    }

    fn tokenize(self, typed: &[u8]) -> Result<Vec<u8>, Error> {
        let (stored, dropped) = self.tokenize_lossy(typed);
        if dropped { Err(Error::Syntax) } else { Ok(stored) }
    }

    fn detokenize(self, number: u16, stored: &[u8]) -> Vec<u8> {
        self.spell(number, stored)
    }

    fn lex(self, line: &[u8], at: usize) -> Lexeme {
        self.next_lexeme(line, at)
    }

    fn line_number(text: &[u8]) -> Result<(u16, usize), Error> {
        tokens::line_number(text)
    }

    fn line_references(self, line: &[u8]) -> Vec<(Range<usize>, u16)> {
        self.find_line_references(line)
    }

    fn list(self, number: u16, stored: &[u8]) -> Vec<u8> {
        let mut listed = self.spell(number, stored);
        listed.truncate(format!("{number} ").len() + tokens::LONGEST_LINE);
        listed
    }

    fn error_meaning(self, error: Error) -> &'static str {
        errors::describe(errors::number(error), self.disk_basic).1
    }
}
