//! The text of PTBASIC's lines, as the engine and the checker see it.

use super::{errors, text};
use crate::engine::{Error, Lexeme, Syntax};

#[derive(Debug, Clone, Copy)]
pub struct PtSyntax;

impl Syntax for PtSyntax {
    const LAST_LINE: u16 = u16::MAX;
    const LONGEST_LINE: usize = hardware::pt68k::LONGEST_LINE;

    fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error> {
        text::split_line(typed)
    }

    fn tokenize(self, typed: &[u8]) -> Result<Vec<u8>, Error> {
        Ok(text::stored(typed))
    }

    fn lex(self, line: &[u8], at: usize) -> Lexeme {
        text::lex(line, at)
    }

    fn line_number(text: &[u8]) -> Result<(u16, usize), Error> {
        text::line_number(text)
    }

    fn detokenize(self, number: u16, stored: &[u8]) -> Vec<u8> {
        [number.to_string().as_bytes(), stored].join(&b' ')
    }

    fn error_meaning(self, error: Error) -> &'static str {
        errors::describe(errors::number(error)).1
    }
}
