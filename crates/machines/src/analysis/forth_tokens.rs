//! The tokens and symbols of a Forth source, from what the interpreter made of it.

use std::ops::Range;

use forth::check::{self, Definition, DefinitionKind, Examination};

use super::tokens::{Index, Meaning, Placer};
use super::{LineIndex, Role, Symbol, SymbolKind, Token, TokenKind};

/// The symbols are the examination's definitions.
pub fn index(examination: &Examination, placer: &Placer) -> Index {
    let ranges: Vec<_> =
        examination.words.iter().map(|it| placer.range(it.part, it.columns.clone())).collect();
    let symbol = |definition: &Definition| {
        let mut placed = ranges.get(definition.words.clone()).unwrap_or_default().iter().flatten();
        let including =
            examination.words.get(definition.words.start).and_then(|it| placer.including_line(it.part));
        let is_included = including.is_some();
        let first = including.or_else(|| placed.next().cloned()).unwrap_or_default();
        let range = first.start..placed.last().map_or(first.end, |last| last.end.max(first.end));
        let kind = match definition.kind {
            DefinitionKind::Constant => SymbolKind::Constant,
            DefinitionKind::Variable => SymbolKind::Variable,
            _ => SymbolKind::Word,
        };
        Symbol { name: definition.name.clone(), kind, ty: None, name_range: first, range, is_included }
    };
    let mut index = Index {
        symbols: examination.definitions.iter().map(symbol).collect(),
        is_whole: examination.is_complete,
        ..Index::default()
    };
    let text = placer.text.text();
    for (at, word) in examination.words.iter().enumerate() {
        let Some(range) = ranges[at].clone() else {
            index.is_whole &= placer.including_line(word.part).is_some();
            if let check::Meaning::Defines(definition) | check::Meaning::Uses(definition) = word.meaning {
                index.shared.insert(definition);
            }
            continue;
        };
        let next = ranges.get(at + 1).cloned().flatten().map_or("", |next| &text[next]);
        let mut role = Role::Use;
        let (kind, meaning) = match word.meaning {
            check::Meaning::BuiltIn => (TokenKind::Keyword, Meaning::BuiltIn),
            check::Meaning::Defines(definition) | check::Meaning::Uses(definition) => {
                let symbol = &mut index.symbols[definition];
                if matches!(word.meaning, check::Meaning::Defines(_)) {
                    (role, symbol.name_range) = (Role::Definition, range.clone());
                    symbol.range = symbol.range.start.min(range.start)..symbol.range.end.max(range.end);
                }
                let is_word = symbol.kind == SymbolKind::Word;
                (if is_word { TokenKind::Function } else { TokenKind::Variable }, Meaning::Symbol(definition))
            }
            check::Meaning::Number(value) if is_address(value, next) => {
                (TokenKind::Number, Meaning::Address(value.into()))
            }
            check::Meaning::Number(_) => (TokenKind::Number, Meaning::Nothing),
            check::Meaning::Text => (TokenKind::String, Meaning::Nothing),
            _ => (TokenKind::Invalid, Meaning::Nothing),
        };
        add_comments(&mut index, placer.text, range.start);
        index.push(Token { range, kind, role, meaning });
    }
    if examination.is_complete {
        add_comments(&mut index, placer.text, text.len());
    }
    index
}

/// Whether a number is fetched from or stored to, or is compiled into machine code and may be an entry point.
fn is_address(value: u16, next: &str) -> bool {
    /// Where the built-in words begin.
    const ROM: u16 = 0x6000;
    ["@", "!", "C@", "C!", "+!", "?"].iter().any(|word| word.eq_ignore_ascii_case(next))
        || next == "," && value >= ROM
}

/// Whatever the interpreter has passed over, from the last token up to `end`, is a comment.
fn add_comments(index: &mut Index, lines: &LineIndex, end: usize) {
    let text = lines.text();
    let mut start = 0;
    if let Some(last) = index.tokens.last_mut() {
        // WORD has taken the closing quote too.
        if last.kind == TokenKind::String && last.range.end < end && text[last.range.end..].starts_with('"') {
            last.range.end += 1;
        }
        start = last.range.end;
    }
    if text.get(start..end).is_none_or(|gap| gap.trim().is_empty()) {
        return;
    }
    for line in
        (lines.position(start).line..lines.count()).map(|it| lines.line(it)).take_while(|it| it.start < end)
    {
        let range = trimmed(text, line.start.max(start)..line.end.min(end));
        index.push(Token { range, kind: TokenKind::Comment, role: Role::Use, meaning: Meaning::Nothing });
    }
}

fn trimmed(text: &str, range: Range<usize>) -> Range<usize> {
    let part = text.get(range.clone()).unwrap_or_default();
    let start = range.start + part.len() - part.trim_start().len();
    start..start + part.trim().len()
}
