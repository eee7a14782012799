//! The stored form as the compiler's tokens.

use super::{Piece, continues_name, is_blank, piece_at, run_of, table};
use crate::engine::{Keyword, Lexeme, Token, Type};

/// The first token at or after `at`.
pub fn lex(line: &[u8], at: usize) -> Lexeme {
    let start = at + run_of(&line[at..], is_blank);
    let rest = &line[start..];
    if rest.is_empty() {
        return Lexeme { token: Token::End, start, end: start };
    }
    let (token, length) = match piece_at(rest) {
        (Piece::Plain(b'"'), _) => return Lexeme::text(line, start),
        (Piece::Plain(b'A'..=b'Z' | b'a'..=b'z'), _) => name(rest, line[..start].ends_with(&[table::FN])),
        (Piece::Plain(b'0'..=b'9' | b'.') | Piece::Constant | Piece::Verbatim, length) => {
            (Token::Number, length)
        }
        (Piece::Plain(b'['), _) if ends_with_name(&line[..start]) => (b'('.into(), 1),
        (Piece::Plain(b']'), _) => (b')'.into(), 1),
        (Piece::Plain(byte), _) => (byte.into(), 1),
        (Piece::Keyword(Keyword::Apostrophe), _) => (Keyword::Rem.into(), 1),
        (Piece::Keyword(word), 1) if let Some(sign) = word.sign() => (sign.into(), 1),
        (Piece::Keyword(word), length) => (word.into(), length),
    };
    Lexeme { token, start, end: start + length }
}

fn name(text: &[u8], after_fn: bool) -> (Token, usize) {
    let letters = run_of(text, continues_name);
    let length = letters + usize::from(text.get(letters).copied().and_then(Type::of_mark).is_some());
    let before_bracket = text[length..].trim_ascii_start().starts_with(b"(");
    let function = table::epson_function(&text[..length], before_bracket).filter(|_| !after_fn);
    (function.map_or(Token::Name, Token::Keyword), length)
}

/// Only subscripts may stand in square brackets.
fn ends_with_name(text: &[u8]) -> bool {
    text.trim_ascii_end().last().is_some_and(|last| continues_name(last) || Type::of_mark(*last).is_some())
}
