//! The way back from a program's codes to the lines and columns of its file.

use std::collections::HashMap;
use std::ops::Range;
use std::sync::Arc;

use super::row::Origin;
use super::{Language, Problem, spelling};
use crate::text::encoding::{self, BYTE_ORDER_MARK, LINE_ENDS};
use crate::text::punctuation;

/// Where in its file each line of a program is.
///
/// Columns are worked out from the file's text when they are asked for, as few ever are.
#[derive(Debug, Clone)]
pub struct SourceMap {
    pub(super) text: String,
    pub(super) language: Language,
    /// That of an included line is the `INCLUDE`.
    pub(super) origins: Vec<Origin>,
    /// The file and line of each included line, by its index.
    pub(super) included: HashMap<usize, (Arc<str>, usize)>,
}

impl SourceMap {
    /// Which line of the file, from 1, is at `index` among the program's lines.
    pub fn position(&self, index: usize) -> usize {
        self.origins.get(index).map_or(index + 1, |origin| origin.position)
    }

    /// The file that the line at `index` was included from, by its path from the source's folder, and its line there.
    pub fn included_from(&self, index: usize) -> Option<(&str, usize)> {
        self.included.get(&index).map(|(path, position)| (&**path, *position))
    }

    /// Places a problem on the characters of the file that became some `codes` of the line at `index`.
    ///
    /// One in an included file is placed on the `INCLUDE`, and its message names that file and line.
    pub fn place(&self, mut problem: Problem, index: usize, mut codes: Range<usize>) -> Problem {
        let Some(origin) = self.origins.get(index) else { return problem };
        if let Some((path, position)) = self.included_from(index) {
            problem = problem.in_included_file(path, Some(position));
            codes = 0..usize::MAX;
        }
        place(problem, &self.text, origin, raw_columns(origin.text(&self.text), codes, self.language))
    }
}

/// Places a problem on some characters of a line's text. Of several lines of the file, the first with any is shown.
pub(super) fn place(problem: Problem, file: &str, origin: &Origin, columns: Range<usize>) -> Problem {
    let Range { start, end } = origin.bytes(file, columns);
    let position = origin.position + encoding::count_line_ends(&file[origin.span.start..start]);
    let before = file[..start].rsplit(LINE_ENDS).next().unwrap_or_default();
    let line = file[start - before.len()..].split(LINE_ENDS).next().unwrap_or_default();
    let text = line.trim_start_matches(BYTE_ORDER_MARK);
    let text = text.trim_end_matches(|it: char| it.is_whitespace() || spelling::is_padding(it));
    if is_binary(text) {
        return problem.at(position, String::new(), 0..0);
    }
    let first = before.trim_start_matches(BYTE_ORDER_MARK).chars().count();
    let length = text.chars().count();
    let count = file[start..end].chars().take(length).count();
    problem.at(position, text.to_owned(), first.min(length)..(first + count).min(length))
}

/// Whether a line is no text, and so is not to be shown.
pub(super) fn is_binary(line: &str) -> bool {
    let is_odd =
        |it: &char| matches!(it, '\x01'..='\x08' | '\x0E'..='\x1F' | '\u{E080}'..='\u{E0FF}' | '\u{FFFD}');
    let unquoted = || line.split('"').step_by(2).flat_map(str::chars);
    let odd = unquoted().filter(is_odd).count();
    odd > 2 && 5 * odd > unquoted().count()
}

/// The characters of `raw` that became some characters of the tidied line.
pub(super) fn raw_columns(raw: &str, tidied: Range<usize>, language: Language) -> Range<usize> {
    let (mut start, mut end) = (None, 0);
    let mut count = 0;
    punctuation::for_each_plain(raw, |character, columns| {
        let is_indentation =
            count == 0 && character.is_ascii_whitespace() && matches!(language, Language::Basic);
        if is_indentation || spelling::is_padding(character) {
            return;
        }
        if count == tidied.start {
            start = Some(columns.start);
        }
        if count < tidied.end {
            end = columns.end;
        }
        count += 1;
    });
    let start = start.unwrap_or(end);
    start..end.max(start)
}
