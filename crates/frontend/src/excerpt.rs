//! A line of the user's file with a part of it marked, for showing beside the machine.

use std::ops::Range;

use machines::{Machine, Report, Source};
use media::listing::{Problem, split_number};

use crate::{Phrase, harmless};

/// A message about a place in a line.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Excerpt {
    heading: String,
    line: String,
    marked: Range<usize>,
}

impl Excerpt {
    /// `marked` counts the characters of `line`, which may be empty if there is only the message.
    pub fn new(heading: &str, line: &str, marked: Range<usize>) -> Self {
        let one_line = |text: &str| harmless(&text.replace(['\t', '\n'], " "));
        Self { heading: one_line(heading), line: one_line(line), marked }
    }

    /// The heading, the line and a row of carets, wrapped to `width` columns.
    pub(crate) fn rows(&self, width: usize) -> Vec<Vec<Phrase>> {
        let width = width.max(1);
        let heading: Vec<char> = self.heading.chars().collect();
        let mut rows: Vec<_> =
            heading.chunks(width).map(|row| vec![Phrase::Accent(row.iter().collect())]).collect();
        let line: Vec<char> = self.line.chars().collect();
        for (index, row) in line.chunks(width).enumerate() {
            rows.push(vec![Phrase::Text(row.iter().collect())]);
            let columns = index * width..index * width + row.len();
            let carets: String =
                columns.map(|column| if self.marked.contains(&column) { '^' } else { ' ' }).collect();
            if carets.contains('^') {
                rows.push(vec![Phrase::Accent(carets.trim_end().to_owned())]);
            }
        }
        rows
    }
}

/// The failed statement's place in `source`, unless that line has been changed or another program loaded.
///
/// `loaded_listing` is the machine's listing from just after it loaded `source`.
pub fn locate_error(
    source: &Source,
    loaded_listing: &[Vec<u8>],
    machine: &dyn Machine,
    report: &Report,
) -> Option<Problem> {
    let Some(listing) = machine.listing() else { return source.locate(report, None) };
    let is_failed_line =
        |line: &&Vec<u8>| split_number(line).is_some_and(|(number, _)| Some(number) == report.line);
    let line = listing.iter().find(is_failed_line)?;
    if !loaded_listing.contains(line) {
        return None;
    }
    let statement = machine.failed_statement().and_then(|index| machine.statement_span(line, index));
    source.locate(report, statement)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_mark_follows_a_line_that_is_wrapped() {
        let rows = Excerpt::new("SN", "10 A=1:B\x1b2", 7..10).rows(8);
        let rows: Vec<&str> = rows.iter().map(|row| row[0].text()).collect();
        assert_eq!(rows, ["SN", "10 A=1:B", "       ^", "\u{fffd}2", "^^"]);
    }
}
