//! The pieces that a dialect cuts its stored lines into.

use crate::engine::Keyword;
use numbers::Kind;

/// A piece of a line. Names, numbers and strings are read from the bytes that their [`Lexeme`] spans.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Token {
    /// The end of the line.
    End,
    /// A keyword. Every kind of comment is `REM`.
    Keyword(Keyword),
    /// Punctuation or an operator sign.
    Symbol(u8),
    /// A name with its type mark.
    Name,
    /// A numeric constant. The lexeme need span no more than its first byte, if the rest lexes harmlessly.
    Number,
    /// A string constant with its quotes, of which the last may be missing.
    Text,
}

impl Token {
    /// Whether a statement ends here.
    pub fn ends_statement(self) -> bool {
        matches!(self, Self::End | Self::Symbol(b':'))
    }
}

impl From<u8> for Token {
    fn from(symbol: u8) -> Self {
        Self::Symbol(symbol)
    }
}

impl From<Keyword> for Token {
    fn from(word: Keyword) -> Self {
        Self::Keyword(word)
    }
}

/// A token and the bytes of the line that it spans.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Lexeme {
    pub token: Token,
    pub start: usize,
    pub end: usize,
}

impl Lexeme {
    /// The string constant whose opening quote is at `start`.
    pub fn text(line: &[u8], start: usize) -> Self {
        let closing = line[start + 1..].iter().position(|&byte| byte == b'"');
        Self { token: Token::Text, start, end: closing.map_or(line.len(), |length| start + length + 2) }
    }
}

/// The type of a variable.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum Type {
    Number(Kind),
    Text,
}

impl Type {
    pub const INTEGER: Self = Self::Number(Kind::Integer);
    pub const SINGLE: Self = Self::Number(Kind::Single);
    pub const DOUBLE: Self = Self::Number(Kind::Double);

    /// The type that a mark at the end of a name stands for.
    pub fn of_mark(mark: u8) -> Option<Self> {
        match mark {
            b'%' => Some(Self::INTEGER),
            b'!' => Some(Self::SINGLE),
            b'#' => Some(Self::DOUBLE),
            b'$' => Some(Self::Text),
            _ => None,
        }
    }
}
