//! Where the statements of a line are, in its stored form and as it was typed.

use std::ops::Range;

use super::{Keyword, Syntax, Token, end_of_data};

/// The statements of a stored line. A colon, `THEN` and `ELSE` each end one, and none is empty.
pub fn stored_spans(syntax: impl Syntax, line: &[u8]) -> Vec<Range<usize>> {
    let (mut spans, mut start, mut at) = (Vec::new(), None, 0);
    loop {
        let lexeme = syntax.lex(line, at.min(line.len()));
        let token = lexeme.token;
        if token.ends_statement() || matches!(token, Token::Keyword(Keyword::Then | Keyword::Else)) {
            spans.extend(start.take().map(|start| start..lexeme.start.min(line.len())));
        } else {
            start.get_or_insert(lexeme.start);
        }
        at = match token {
            Token::End => return spans,
            Token::Keyword(Keyword::Rem) => line.len(),
            Token::Keyword(Keyword::Data) => end_of_data(line, lexeme.end),
            _ => lexeme.end,
        };
    }
}

/// The bytes of a typed line, with or without its number, that are its statement with this index.
pub fn typed_span<S: Syntax>(syntax: S, typed: &[u8], index: usize) -> Option<Range<usize>> {
    let (_, text) = S::split_line(typed).ok()?;
    let first = typed.len() - text.len();
    let stored = syntax.tokenize(text).ok()?;
    let span = stored_spans(syntax, &stored).into_iter().nth(index)?;
    // The least that has to be typed for the stored form to begin as it does.
    let column = |offset: usize| {
        let gives = |length: &usize| {
            syntax.tokenize(&text[..*length]).is_ok_and(|tokens| tokens.starts_with(&stored[..offset]))
        };
        (0..text.len()).find(gives).unwrap_or(text.len())
    };
    let (start, end) = (column(span.start), column(span.end));
    let statement = text.get(start..end)?;
    let start = first + end - statement.trim_ascii_start().len();
    Some(start..start + statement.trim_ascii().len())
}
