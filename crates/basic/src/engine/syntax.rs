//! The text of a dialect's lines, as typed and as stored.

use std::ops::Range;

use super::{Error, Lexeme, Token};

/// Tokenizing, listing and lexing. It is a small value with no machine behind it, so any tool can have one.
pub trait Syntax: Copy + 'static {
    /// The highest line number.
    const LAST_LINE: u16;
    /// The most characters that can be typed as one line.
    const LONGEST_LINE: usize;

    /// Splits a typed line into its number, if it has one, and its text.
    fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error>;
    /// The stored form of a line's text.
    fn tokenize(self, typed: &[u8]) -> Result<Vec<u8>, Error>;
    /// A stored line as text, with its number.
    fn detokenize(self, number: u16, stored: &[u8]) -> Vec<u8>;
    /// The same as `LIST` shows it, which may cut it short.
    fn list(self, number: u16, stored: &[u8]) -> Vec<u8> {
        self.detokenize(number, stored)
    }
    /// Whether a word that is stored as a name can begin a statement.
    fn names_a_statement(_word: &[u8]) -> bool {
        false
    }
    /// The length of the stored text that `bytes` begin with, without the zero that ends it.
    fn text_length(bytes: &[u8]) -> usize {
        bytes.iter().position(|&byte| byte == 0).unwrap_or(bytes.len())
    }
    /// The first token at or after `at`. Unless it is the end, it spans at least a byte.
    fn lex(self, line: &[u8], at: usize) -> Lexeme;
    /// The line number that `text` begins with, and its length.
    fn line_number(text: &[u8]) -> Result<(u16, usize), Error>;
    /// Where a stored line names other lines, for `RENUM`.
    fn line_references(self, _line: &[u8]) -> Vec<(Range<usize>, u16)> {
        Vec::new()
    }
    /// The stored form of a reference to a line.
    fn encode_line_number(number: u16) -> Vec<u8> {
        number.to_string().into_bytes()
    }
    /// What an error means, in plain words.
    fn error_meaning(self, error: Error) -> &'static str;

    /// Whether a word in capitals is one keyword.
    fn is_keyword(self, word: &str) -> bool {
        let is_one_token = |typed: &str| {
            let Ok(stored) = self.tokenize(typed.as_bytes()) else { return false };
            // ELSE is stored behind a colon.
            let first = self.lex(&stored, usize::from(stored.starts_with(b":")));
            let Token::Keyword(keyword) = first.token else { return false };
            let spelling = keyword.spelling().trim_end_matches('(');
            spelling == word || spelling == word.trim_end_matches('$')
        };
        Self::names_a_statement(word.as_bytes()) || is_one_token(word) || is_one_token(&format!("{word}("))
    }
}
