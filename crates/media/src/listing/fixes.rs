//! Applying fixes to a file, and leaving every other byte of it alone.

use super::{Document, Problem};
use crate::text::encoding::{self, CONTINUATION};

impl Document {
    /// The `file` that this was read from with the first fix of each problem, and the indexes of those so mended.
    ///
    /// `problems` are in the order of the file. One is passed over if it overlaps the one before,
    /// or if the file does not have its text where it says, as a web page may not.
    pub fn with_fixes(&self, file: &[u8], problems: &[Problem]) -> (Vec<u8>, Vec<usize>) {
        let text = &self.map.text;
        let starts = line_starts(text);
        let (mut mended, mut indexes, mut copied) = (Vec::new(), Vec::new(), 0);
        // How much of the text has been measured, and where in the file that ends.
        let (mut measured, mut offset) = (0, self.layout.unread_prefix());
        for (index, problem) in problems.iter().enumerate() {
            let line_start = problem.position.and_then(|position| starts.get(position.checked_sub(1)?));
            let (Some(&line_start), Some(fix)) = (line_start, problem.fixes.first()) else { continue };
            let byte_at =
                |column| problem.text.char_indices().nth(column).map_or(problem.text.len(), |(at, _)| at);
            let (start, end) =
                (line_start + byte_at(problem.columns.start), line_start + byte_at(problem.columns.end));
            if !text[line_start..].starts_with(&problem.text) || start < measured || end < start {
                continue;
            }
            offset += self.layout.length_of(&text[measured..start]);
            measured = start;
            let old = self.layout.encode(&text[start..end]);
            if offset < copied || !file.get(offset..).is_some_and(|rest| rest.starts_with(&old)) {
                continue;
            }
            mended.extend(&file[copied..offset]);
            mended.extend(self.layout.encode(&fix.replacement));
            copied = offset + old.len();
            indexes.push(index);
        }
        mended.extend(&file[copied..]);
        (mended, indexes)
    }
}

/// Where each line of the file begins. A continued line counts as several.
fn line_starts(text: &str) -> Vec<usize> {
    let mut starts = Vec::new();
    for line in encoding::split_lines(text) {
        starts.push(line.span.start);
        let continuations = text[line.span.clone()].match_indices(CONTINUATION);
        starts.extend(continuations.map(|(at, _)| line.span.start + at + CONTINUATION.len()));
    }
    starts
}
