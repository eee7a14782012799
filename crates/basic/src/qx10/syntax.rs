//! The text of MFBASIC's lines, as the engine and the checker see it.

use std::ops::Range;

use super::{errors, tokens};
use crate::engine::{Error, Lexeme, Syntax};

#[derive(Debug, Clone, Copy)]
pub struct Qx10Syntax;

impl Syntax for Qx10Syntax {
    const LAST_LINE: u16 = tokens::LAST_LINE;
    const LONGEST_LINE: usize = 255;

    fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error> {
        Ok(tokens::split_line(typed))
    }

    fn tokenize(self, typed: &[u8]) -> Result<Vec<u8>, Error> {
        Ok(tokens::tokenize(typed)?.bytes)
    }

    fn names_a_statement(word: &[u8]) -> bool {
        tokens::epson_statement(word).is_some()
    }

    fn text_length(bytes: &[u8]) -> usize {
        tokens::text_length(bytes)
    }

    fn lex(self, line: &[u8], at: usize) -> Lexeme {
        tokens::lex(line, at)
    }

    fn line_number(text: &[u8]) -> Result<(u16, usize), Error> {
        Ok(tokens::line_number(text))
    }

    fn line_references(self, line: &[u8]) -> Vec<(Range<usize>, u16)> {
        tokens::line_references(line)
    }

    fn encode_line_number(number: u16) -> Vec<u8> {
        tokens::encode_line_number(number)
    }

    fn detokenize(self, number: u16, stored: &[u8]) -> Vec<u8> {
        tokens::spell(number, stored)
    }

    fn error_meaning(self, error: Error) -> &'static str {
        errors::describe(errors::number(error)).1
    }
}
