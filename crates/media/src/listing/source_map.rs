//! The way back from a program's codes to the lines and columns of its file.

use std::ops::Range;

use super::{Language, Problem, SourceLine, spelling};
use crate::text::encoding::CONTINUATION;
use crate::text::punctuation;

/// Where in its file each line of a program is.
///
/// Columns are worked out from the file's text when they are asked for, as few ever are.
#[derive(Debug, Clone)]
pub struct SourceMap {
    pub(super) text: String,
    pub(super) language: Language,
    pub(super) origins: Vec<Origin>,
}

#[derive(Debug, Clone)]
pub(super) struct Origin {
    pub position: usize,
    /// The line's bytes in the text.
    pub span: Range<usize>,
}

impl Origin {
    pub fn of(line: &SourceLine) -> Self {
        Self { position: line.position, span: line.span.clone() }
    }
}

impl SourceMap {
    /// Which line of the file, from 1, is at `index` among the program's lines.
    pub fn position(&self, index: usize) -> usize {
        self.origins.get(index).map_or(index + 1, |origin| origin.position)
    }

    /// Places a problem on the characters of the file that became some `codes` of the line at `index`.
    pub fn place(&self, problem: Problem, index: usize, codes: Range<usize>) -> Problem {
        let Some(origin) = self.origins.get(index) else { return problem };
        place(problem, &self.text[origin.span.clone()], origin.position, codes, self.language)
    }
}

/// Places a problem on the characters of `raw` that became some characters of the tidied line.
pub(super) fn place(
    problem: Problem,
    raw: &str,
    mut position: usize,
    tidied: Range<usize>,
    language: Language,
) -> Problem {
    let Range { mut start, mut end } = raw_columns(raw, tidied, language);
    // A continued line is several lines of the file, of which the one where the place begins is shown.
    let mut text = raw;
    while let Some((first, rest)) = text.split_once(CONTINUATION) {
        let length = first.chars().count() + CONTINUATION.len();
        if start < length {
            text = first;
            break;
        }
        (text, position, start, end) = (rest, position + 1, start - length, end - length);
    }
    let text = text.trim_end_matches(|it: char| it.is_whitespace() || spelling::is_padding(it));
    let length = text.chars().count();
    problem.at(position, text.to_owned(), start.min(length)..end.min(length))
}

fn raw_columns(raw: &str, tidied: Range<usize>, language: Language) -> Range<usize> {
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
