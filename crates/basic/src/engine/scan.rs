//! Looking through the text without running it, for an `ELSE`, a `NEXT` or the next `DATA`.

use super::{Dialect, Keyword, Position, Syntax, Token, Vm};

/// Where a `DATA` statement ends: at a colon outside quotes, or with the line.
pub fn end_of_data(line: &[u8], from: usize) -> usize {
    let mut quoted = false;
    let is_end = |&byte: &u8| {
        quoted ^= byte == b'"';
        byte == b':' && !quoted
    };
    line[from..].iter().position(is_end).map_or(line.len(), |length| from + length)
}

/// A token that a walk has met.
#[derive(Debug, Clone, Copy)]
pub struct ScannedToken {
    pub token: Token,
    /// The token before it; [`Token::End`] at the start of a line.
    pub previous: Token,
    pub start: Position,
    pub end: Position,
}

impl ScannedToken {
    /// Whether this is `word` at the start of a statement.
    pub fn begins(&self, word: Keyword) -> bool {
        self.token == Token::Keyword(word)
            && (self.previous.ends_statement()
                || matches!(self.previous, Token::Keyword(Keyword::Then | Keyword::Else)))
    }
}

impl<D: Dialect> Vm<D> {
    /// The tokens from `from` to the end of the program or typed line, passing over the text of comments and `DATA`.
    pub fn walk(&self, from: Position) -> impl Iterator<Item = ScannedToken> {
        let (mut line, mut at, mut previous) = (Some(from.line), usize::from(from.offset), Token::End);
        std::iter::from_fn(move || {
            let index = line?;
            let text = self.line_text(index)?;
            let lexeme = self.dialect.syntax().lex(text, at.min(text.len()));
            at = match lexeme.token {
                Token::Keyword(Keyword::Rem) => text.len(),
                Token::Keyword(Keyword::Data) => end_of_data(text, lexeme.end),
                Token::End => {
                    line = index.checked_add(1);
                    0
                }
                _ => lexeme.end,
            };
            Some(ScannedToken {
                token: lexeme.token,
                previous: std::mem::replace(&mut previous, lexeme.token),
                start: Position::within(index, lexeme.start),
                end: Position::within(index, lexeme.end),
            })
        })
    }

    /// How many bytes of text lie between two places.
    pub fn distance(&self, from: Position, to: Position) -> usize {
        let address = |position: Position| {
            let line_start = self.lines.get(position.line as usize).map_or(0, |line| line.start);
            line_start + usize::from(position.offset)
        };
        address(to).saturating_sub(address(from))
    }
}
