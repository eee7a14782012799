//! From a place in a running program to the place in its file.

use std::ops::Range;

use hardware::Report;
use media::listing::{self, Problem, Severity};
use media::screens;

use super::{Form, Source};
use crate::System;

impl Source {
    /// An untrapped error as a problem on its line of the file. `None` if the file has no such line.
    ///
    /// `codes` are those to mark, counted in the line as `LIST` shows it, number included. Without them a BASIC
    /// line is marked after its number, and a Forth line at the word that the report names.
    pub fn locate(&self, report: &Report, codes: Option<Range<usize>>) -> Option<Problem> {
        let problem = Problem::new(Severity::Error, format!("{}: {}", report.message, report.meaning));
        let number = report.line?;
        let lines = self.lines();
        if self.system == System::Forth {
            let index = (number as usize).checked_sub(1)?;
            let line = match &self.form {
                Form::Screens(text) => text.chunks(screens::ROW).nth(index)?.trim_ascii_end(),
                _ => lines.get(index)?,
            };
            let codes = codes.or_else(|| word_named(report, line)).unwrap_or_else(|| visible(line, 0));
            return Some(self.place(problem, index, line, codes));
        }
        let (index, line, after_number) = lines.iter().enumerate().rev().find_map(|(index, line)| {
            let (found, rest) = listing::split_number(line)?;
            (found == number).then_some((index, line, line.len() - rest.len()))
        })?;
        let codes = match (codes, &self.form) {
            (Some(listed), Form::Text(_)) => self.typed_range(line, listed),
            (codes, _) => codes,
        };
        let codes = match codes {
            Some(codes) if codes.start <= codes.end && codes.end <= line.len() => {
                visible(&line[..codes.end], codes.start)
            }
            _ => visible(line, after_number),
        };
        Some(self.place(problem, index, line, codes))
    }

    /// Places a problem on some codes of `line`, which is at `index` among the program's lines.
    pub(super) fn place(&self, problem: Problem, index: usize, line: &[u8], codes: Range<usize>) -> Problem {
        if let Form::Text(document) = &self.form {
            return document.map.place(problem, index, codes);
        }
        let text = listing::write_in(&[line.to_vec()], self.system.language(), self.text_table());
        problem.at(index + 1, text.trim_end().to_owned(), codes)
    }

    /// The codes of a typed line that `LIST` shows at `listed`. The two differ where, say, `?` is `PRINT`.
    fn typed_range(&self, typed: &[u8], listed: Range<usize>) -> Option<Range<usize>> {
        /// No machine takes a longer line, and the work grows with the square of the length.
        const LONGEST_LINE: usize = 512;
        if typed.len() > LONGEST_LINE {
            return None;
        }
        let mut checker = self.checker(self.needs_disk_basic())?;
        let mut list =
            |length: usize| checker.tokenize(&typed[..length]).ok().map(|line| checker.list(&line));
        let whole = list(typed.len())?;
        let mut start = 0;
        for length in 1..=typed.len() {
            let Some(beginning) = list(length) else { continue };
            if !whole.starts_with(&beginning) {
                continue;
            }
            if beginning.len() <= listed.start {
                start = length;
            }
            if beginning.len() >= listed.end {
                return Some(start..length);
            }
        }
        Some(start..typed.len())
    }
}

/// The codes of a line from `start` on, without the blanks around them.
fn visible(line: &[u8], start: usize) -> Range<usize> {
    let start = line.len() - line[start..].trim_ascii_start().len();
    start..line.trim_ascii_end().len().max(start)
}

/// Where a line has the word that a Forth report begins with, if it has it just once.
fn word_named(report: &Report, line: &[u8]) -> Option<Range<usize>> {
    let named = report.message.split(' ').next()?;
    let mut found = None;
    let mut start = 0;
    for word in line.split(|&code| code <= b' ') {
        let is_named = named.as_bytes() == word || named.as_bytes().strip_suffix(b":") == Some(word);
        if is_named && !word.is_empty() && found.replace(start..start + word.len()).is_some() {
            return None;
        }
        start += word.len() + 1;
    }
    found
}
