//! What could be typed at a place.

use std::collections::HashSet;
use std::ops::Range;

use super::tokens::Meaning;
use super::{Analysis, Symbol, SymbolKind, Token, TokenKind};
use crate::power::checker;
use crate::{Config, System};

/// What could be typed at a place. The editor narrows the items down by what has been typed.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Completions<'a> {
    /// The beginning of the word, which an item would replace.
    pub range: Range<usize>,
    /// The program's own names, and then the system's.
    pub items: Vec<Completion<'a>>,
}

/// A word that could be typed.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Completion<'a> {
    /// Its text.
    pub label: String,
    /// What it names. Without that it is a keyword or a built-in word.
    pub symbol: Option<&'a Symbol>,
}

impl Analysis {
    /// What could be typed at an offset. In a string or a comment there is nothing.
    pub fn completions(&self, offset: usize) -> Completions<'_> {
        let offset = self.text().floor_char_boundary(offset);
        let line = self.lines.line(self.lines.position(offset).line);
        let offset = offset.min(line.end);
        let earlier = &self.tokens()[..self.tokens().partition_point(|token| token.range.start < offset)];
        let earlier = &earlier[earlier.partition_point(|token| token.range.start < line.start)..];
        if earlier.last().is_some_and(|last| self.takes_as_text(last, offset)) {
            return Completions { range: offset..offset, items: Vec::new() };
        }
        let is_forth = self.system == System::Forth;
        let is_part =
            |it: char| if is_forth { !it.is_whitespace() } else { it.is_ascii_alphanumeric() || it == '$' };
        let before = &self.text()[line.start..offset];
        let mut word = &before[before.trim_end_matches(is_part).len()..];
        if !is_forth && let Some(start) = self.line_number_start(earlier, offset) {
            let lines = self.index.symbols.iter().filter(|symbol| symbol.kind.is_line());
            return Completions { range: start..offset, items: lines.map(own).collect() };
        }
        if !is_forth {
            word = word.trim_start_matches(|it: char| it.is_ascii_digit());
        }
        let mut items = self.names(offset);
        items.extend(self.keywords().into_iter().map(|label| Completion { label, symbol: None }));
        let mut seen = HashSet::new();
        items.retain(|item| {
            seen.insert((item.label.clone(), item.symbol.is_some_and(|it| it.kind == SymbolKind::Array)))
        });
        let begins =
            |item: &Completion| item.label.get(..word.len()).is_some_and(|it| it.eq_ignore_ascii_case(word));
        // In `PRINTSC` the word is `SC`, but in `ERRO` it is the whole.
        let start = match earlier.last() {
            Some(last) if last.range.end >= offset && !items.iter().any(begins) => {
                last.range.start.max(offset - word.len())
            }
            _ => offset - word.len(),
        };
        Completions { range: start..offset, items }
    }

    /// Whether what is typed at an offset would be part of the string or comment that is the last token before it.
    fn takes_as_text(&self, last: &Token, offset: usize) -> bool {
        let text = &self.text()[last.range.clone()];
        let is_closed = match last.kind {
            TokenKind::String if self.system == System::Forth => {
                text.ends_with('"') || offset > last.range.end
            }
            TokenKind::String => text.len() > 1 && text.starts_with('"') && text.ends_with('"'),
            TokenKind::Comment => self.system == System::Forth && text.ends_with(')'),
            _ => return matches!(last.meaning, Meaning::Keyword("REM" | "DATA")) && offset > last.range.end,
        };
        offset < last.range.end || !is_closed
    }

    /// Where the number begins, if only a line's number can stand at an offset.
    fn line_number_start(&self, earlier: &[Token], offset: usize) -> Option<usize> {
        let is_reference = |token: &Token| token.kind == TokenKind::LineNumber;
        let typing = earlier.last().filter(|last| is_reference(last) && last.range.end >= offset);
        let is_comma = |token: &Token| &self.text()[token.range.clone()] == ",";
        let before = earlier.iter().rev().find(|token| !is_reference(token) && !is_comma(token))?;
        let wants_line =
            typing.is_some() || matches!(before.meaning, Meaning::Keyword("GOTO" | "GOSUB" | "RESTORE"));
        wants_line.then(|| typing.map_or(offset, |number| number.range.start))
    }

    /// The program's names, without the one that exists only because it is being typed.
    fn names(&self, offset: usize) -> Vec<Completion<'_>> {
        let is_new = self.references(offset).len() == 1;
        let is_offered = |symbol: &&Symbol| match symbol.kind {
            _ if self.system == System::Forth => symbol.name_range.end < offset,
            _ if is_new && (symbol.name_range.start..=symbol.name_range.end).contains(&offset) => false,
            SymbolKind::Parameter => (symbol.range.start..=symbol.range.end).contains(&offset),
            kind => !kind.is_line(),
        };
        self.index.symbols.iter().rev().filter(is_offered).map(own).collect()
    }

    fn keywords(&self) -> Vec<String> {
        // Typing one of Disk BASIC's keywords is what makes a program need it.
        let disk_basic = self.options.disk_basic.unwrap_or(true);
        match checker(&Config { disk_basic, ..Config::new(self.system) }) {
            Some(checker) => checker.keywords().into_iter().map(str::to_owned).collect(),
            None => forth::built_in_names().map(str::to_owned).collect(),
        }
    }
}

fn own(symbol: &Symbol) -> Completion<'_> {
    Completion { label: symbol.name.clone(), symbol: Some(symbol) }
}
