//! Which parts of a line are strings and comments. It needs no dialect's keywords but `REM` and `DATA`.

use super::Language;

/// What a character is part of.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Context {
    Code,
    /// Between quotation marks.
    String,
    /// In `DATA`, outside quotation marks.
    Data,
    Comment,
}

/// The context of each character of a line.
pub fn contexts(line: &[char], language: Language) -> Vec<Context> {
    match language {
        Language::Basic => basic(line),
        Language::Forth(_) => forth(line),
    }
}

fn basic(line: &[char]) -> Vec<Context> {
    let ends_with = |end: usize, word: &str| {
        end >= word.len() && line[end - word.len()..end].iter().map(char::to_ascii_uppercase).eq(word.chars())
    };
    let ends_keyword = |end: usize, word: &str| {
        ends_with(end, word) && {
            let start = end - word.len();
            let in_name = start > 0 && line[start - 1].is_ascii_alphabetic();
            !in_name || ends_with(start, "THEN") || ends_with(start, "ELSE")
        }
    };
    let (mut outer, mut quoted) = (Context::Code, false);
    let mut contexts = Vec::with_capacity(line.len());
    for (at, &character) in line.iter().enumerate() {
        let is_quote = character == '"' && outer != Context::Comment;
        quoted ^= is_quote;
        contexts.push(if quoted && !is_quote { Context::String } else { outer });
        outer = match outer {
            _ if quoted => outer,
            Context::Code if character == '\'' || ends_keyword(at + 1, "REM") => Context::Comment,
            Context::Code if ends_keyword(at + 1, "DATA") => Context::Data,
            Context::Data if character == ':' => Context::Code,
            _ => outer,
        };
    }
    contexts
}

fn forth(line: &[char]) -> Vec<Context> {
    let mut contexts = Vec::with_capacity(line.len());
    let mut inside: Option<(Context, char)> = None;
    let mut word_start = 0;
    for (at, &character) in line.iter().enumerate() {
        if inside.take_if(|&mut (_, closer)| closer == character).is_some() {
            word_start = at + 1;
        }
        contexts.push(inside.map_or(Context::Code, |(context, _)| context));
        if inside.is_none() && character.is_ascii_whitespace() {
            inside = match line[word_start.min(at)..at] {
                ['('] => Some((Context::Comment, ')')),
                ['.', '"'] => Some((Context::String, '"')),
                _ => None,
            };
            word_start = at + 1;
        }
    }
    contexts
}
