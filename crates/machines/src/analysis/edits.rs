//! Renaming and renumbering.

use std::collections::HashMap;
use std::ops::Range;

use super::tokens::Meaning;
use super::{Analysis, Options, Role, Symbol, SymbolKind, Token, TokenKind};
use crate::System;
use crate::power::checker;

/// Text to put in place of some bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Edit {
    /// The bytes, in the text before any edit.
    pub range: Range<usize>,
    /// What takes their place.
    pub text: String,
}

/// Why an edit was not made.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Refusal {
    /// The place holds no name of the program's own.
    #[error("only a variable, a function or a word of the program's own can be renamed")]
    NothingToRename,
    /// Some lines could not be read, so references in them would be missed.
    #[error("some lines cannot be read or are repeated, and must be mended first")]
    Unreadable,
    /// The other file would keep the old name.
    #[error("an included file also has this word")]
    Shared,
    /// The system has no such names.
    #[error("`{0}` cannot be a name in this language")]
    NotAName(String),
    /// The machine would find this keyword in the name, or the name would hide this built-in word.
    #[error("the name would hide the keyword `{0}`")]
    HidesKeyword(String),
    /// The name means something else in the program.
    #[error("`{0}` is already in use")]
    Taken(String),
    /// Its mark or its first letter gives the name another type.
    #[error("`{0}` would have another type")]
    ChangesType(String),
    /// This line of the text, from 1, could no longer be typed.
    #[error("line {0} of the file would be too long")]
    LineTooLong(usize),
    /// It is Forth.
    #[error("Forth has no line numbers")]
    NoLineNumbers,
    /// The start or the step is 0, or the last line would pass this highest number.
    #[error("the numbers must rise, and stay between 1 and {0}")]
    OutOfRange(u16),
    /// A reference to this missing line would come to name another.
    #[error("there is no line {0}, but after renumbering there would be; mend that reference first")]
    Dangling(String),
}

/// A text after some edits. One that overlaps an earlier one, or is not in the text, is left out.
pub fn apply(text: &str, edits: &[Edit]) -> String {
    let mut edits: Vec<_> = edits.iter().collect();
    edits.sort_by_key(|edit| edit.range.start);
    let (mut edited, mut copied) = (String::new(), 0);
    for edit in edits {
        if let (Some(kept), Some(_)) = (text.get(copied..edit.range.start), text.get(edit.range.clone())) {
            edited.extend([kept, &edit.text]);
            copied = edit.range.end;
        }
    }
    edited + &text[copied..]
}

const TYPE_MARKS: [char; 4] = ['$', '%', '!', '#'];

impl Analysis {
    /// The name at an offset, if it can be renamed.
    pub fn renamable(&self, offset: usize) -> Result<Range<usize>, Refusal> {
        self.name_at(offset).map(|(token, _)| token.range.clone())
    }

    fn name_at(&self, offset: usize) -> Result<(&Token, &Symbol), Refusal> {
        let mut named = self.tokens_at(offset).filter_map(|token| Some((token, self.symbol_of(token)?)));
        named.find(|(_, symbol)| !symbol.kind.is_line()).ok_or(Refusal::NothingToRename)
    }

    /// The edits that give what is at an offset a new name. A type mark that is left out is kept.
    ///
    /// The edited text is read again, and the name is refused unless the machine would read the same program.
    pub fn rename(&self, offset: usize, name: &str) -> Result<Vec<Edit>, Refusal> {
        let (token, symbol) = self.name_at(offset)?;
        if !self.index.is_whole {
            return Err(Refusal::Unreadable);
        }
        if token.symbol().is_some_and(|index| self.index.shared.contains(&index)) {
            return Err(Refusal::Shared);
        }
        let has_fn = symbol.kind == SymbolKind::Function
            && name.get(..2).is_some_and(|it| it.eq_ignore_ascii_case("FN"));
        let name = if has_fn { &name[2..] } else { name };
        self.check_name(name)?;
        let edit = |token: &Token| {
            let old = &self.text()[token.range.clone()];
            let keeps_mark = self.system != System::Forth && !name.ends_with(TYPE_MARKS);
            let mark = if keeps_mark { &old[old.trim_end_matches(TYPE_MARKS).len()..] } else { "" };
            Edit { range: token.range.clone(), text: format!("{name}{mark}") }
        };
        let edits: Vec<_> = self.tokens().iter().filter(|it| it.meaning == token.meaning).map(edit).collect();
        self.check_lengths(&edits)?;
        let renamed = self.after(&edits);
        self.check_same_program(&renamed, name)?;
        let clashes =
            |analysis: &Self| analysis.diagnostics.iter().filter(|it| it.code == "shared-name").count();
        if clashes(&renamed) > clashes(self) {
            return Err(Refusal::Taken(name.to_owned()));
        }
        Ok(edits)
    }

    /// Refuses what is no name wherever it stands.
    fn check_name(&self, name: &str) -> Result<(), Refusal> {
        /// The dictionary keeps no more of a name.
        const LONGEST_WORD: usize = 31;
        let capitals = name.to_ascii_uppercase();
        let config = crate::Config { disk_basic: self.disk_basic, ..crate::Config::new(self.system) };
        let (is_name, is_keyword) = match checker(&config) {
            Some(mut checker) => {
                let letters = name.strip_suffix(TYPE_MARKS).unwrap_or(name);
                let is_name = letters.starts_with(|it: char| it.is_ascii_alphabetic())
                    && letters.chars().all(|it| it.is_ascii_alphanumeric() || it == '.');
                (is_name, is_name && checker.knows(&capitals))
            }
            None => (
                (1..=LONGEST_WORD).contains(&name.len()) && name.bytes().all(|byte| byte.is_ascii_graphic()),
                forth::is_built_in(name),
            ),
        };
        match (is_name, is_keyword) {
            (_, true) => Err(Refusal::HidesKeyword(capitals)),
            (false, _) => Err(Refusal::NotAName(name.to_owned())),
            _ => Ok(()),
        }
    }

    /// The analysis of the edited text, for the same machine.
    fn after(&self, edits: &[Edit]) -> Self {
        let options = Options {
            system: Some(self.system),
            ram: Some(self.ram),
            disk_basic: Some(self.disk_basic),
            ..self.options
        };
        let read =
            |path: &str| self.included.get(path).cloned().ok_or_else(|| "it has not been read".to_owned());
        Self::with_files(&apply(self.text(), edits), options, Some(&read))
    }

    fn check_same_program(&self, renamed: &Self, name: &str) -> Result<(), Refusal> {
        let (old, new) = (self.tokens(), renamed.tokens());
        let is_same = |old: &Token, new: &Token| old.kind == new.kind && old.meaning == new.meaning;
        let Some(at) = old.iter().zip(new).position(|(old, new)| !is_same(old, new)) else {
            let is_same_type =
                self.index.symbols.iter().map(|it| it.ty).eq(renamed.index.symbols.iter().map(|it| it.ty));
            return match (old.len() == new.len(), is_same_type) {
                (true, true) => Ok(()),
                (true, false) => Err(Refusal::ChangesType(name.to_owned())),
                (false, _) => Err(Refusal::NotAName(name.to_owned())),
            };
        };
        Err(match new[at].meaning {
            _ if new
                .iter()
                .zip(old)
                .any(|(new, old)| new.kind == TokenKind::Invalid && old.kind != new.kind) =>
            {
                Refusal::NotAName(name.to_owned())
            }
            Meaning::Keyword(word) => Refusal::HidesKeyword(word.to_owned()),
            Meaning::Symbol(_) if old.len() == new.len() => Refusal::Taken(name.to_owned()),
            _ => Refusal::NotAName(name.to_owned()),
        })
    }

    /// Refuses edits, given in order, that make a line longer than can be typed.
    fn check_lengths(&self, edits: &[Edit]) -> Result<(), Refusal> {
        let Some((_, longest)) = self.index.limits else { return Ok(()) };
        let line_of = |edit: &Edit| self.lines.position(edit.range.start).line;
        for edits in edits.chunk_by(|one, next| line_of(one) == line_of(next)) {
            let line = line_of(&edits[0]);
            let old = self.text()[self.lines.line(line)].trim().chars().count();
            let added: usize = edits.iter().map(|edit| edit.text.len()).sum();
            let removed: usize =
                edits.iter().map(|edit| self.text()[edit.range.clone()].chars().count()).sum();
            if added > removed && old + added - removed > longest {
                return Err(Refusal::LineTooLong(line + 1));
            }
        }
        Ok(())
    }

    /// The edits that number the lines from `start` in steps of `step`, with every reference to them.
    ///
    /// As with `RENUM`, the lines keep the order of their numbers, wherever they stand in the text.
    pub fn renumber(&self, start: u16, step: u16) -> Result<Vec<Edit>, Refusal> {
        let (last_line, _) = self.index.limits.ok_or(Refusal::NoLineNumbers)?;
        if !self.index.is_whole {
            return Err(Refusal::Unreadable);
        }
        let mut lines: Vec<_> =
            self.index.symbols.iter().enumerate().filter(|(_, it)| it.kind.is_line()).collect();
        lines.sort_by_key(|(_, line)| line.name.parse::<u16>().ok());
        let numbers = (start..=last_line).step_by(step.max(1).into());
        let new: HashMap<usize, u16> = lines.iter().map(|&(symbol, _)| symbol).zip(numbers).collect();
        if start == 0 || step == 0 || new.len() < lines.len() {
            return Err(Refusal::OutOfRange(last_line));
        }
        let is_new_number = |number: u16| {
            number.checked_sub(start).is_some_and(|it| it % step == 0 && usize::from(it / step) < new.len())
        };
        let mut edits = Vec::new();
        for token in self.tokens().iter().filter(|token| token.kind == TokenKind::LineNumber) {
            let old = &self.text()[token.range.clone()];
            match token.symbol().map(|symbol| new[&symbol].to_string()) {
                Some(text) if text != old => edits.push(Edit { range: token.range.clone(), text }),
                None if token.role == Role::Use && old.parse().is_ok_and(is_new_number) => {
                    return Err(Refusal::Dangling(old.to_owned()));
                }
                _ => {}
            }
        }
        self.check_lengths(&edits)?;
        Ok(edits)
    }
}
