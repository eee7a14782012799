//! The console's earlier lines, and the user's place in them.

use std::collections::VecDeque;

use crate::scene::without_emoji;
use crate::{Overlay, Phrase};

/// Enough for the longest listing that fits a machine.
const LINES_KEPT: usize = 10_000;
/// A program that never ends its line must not fill the memory.
const LONGEST_LINE: usize = 1_000;

#[derive(Default)]
pub(crate) struct Scrollback {
    lines: VecDeque<Vec<char>>,
    unfinished: Vec<char>,
    /// How many rows lie below the last that is shown.
    offset: usize,
    /// Whether lines have been dropped from the start.
    overflowed: bool,
}

impl Scrollback {
    pub fn add(&mut self, text: &str) {
        for character in text.chars() {
            if character != '\n' {
                self.unfinished.push(character);
            }
            if character == '\n' || self.unfinished.len() == LONGEST_LINE {
                self.lines.push_back(std::mem::take(&mut self.unfinished));
            }
        }
        self.overflowed |= self.lines.len() > LINES_KEPT;
        self.lines.drain(..self.lines.len().saturating_sub(LINES_KEPT));
    }

    pub fn line_count(&self) -> usize {
        self.lines.len()
    }

    /// All that is kept, with a line feed after each line.
    pub fn text(&self) -> String {
        let start = if self.overflowed { "[earlier lines are left out]\n" } else { "" };
        start.chars().chain(self.all_lines().flat_map(|line| line.iter().copied().chain(['\n']))).collect()
    }

    pub fn go_to_end(&mut self) {
        self.offset = 0;
    }

    /// Moves the view up by so many rows, or down if negative.
    pub fn scroll(&mut self, up: isize, (columns, rows): (usize, usize)) {
        let highest = self.rows(columns).len().saturating_sub(rows);
        self.offset = self.offset.saturating_add_signed(up).min(highest);
    }

    /// The part that is shown, filled out to the page's size.
    pub fn page(&self, (columns, rows): (usize, usize)) -> Overlay {
        let all = self.rows(columns);
        let end = all.len().saturating_sub(self.offset).max(rows.min(all.len()));
        let start = end.saturating_sub(rows);
        let shown = |row: &&[char]| {
            let text: String =
                row.iter().map(|&glyph| if glyph == '\t' { ' ' } else { without_emoji(glyph) }).collect();
            vec![Phrase::Text(format!("{text:columns$}"))]
        };
        let mut lines: Vec<_> = all[start..end].iter().map(shown).collect();
        lines.resize(rows, shown(&&[][..]));
        Overlay { title: format!("Output, rows {} to {end} of {}", (start + 1).min(end), all.len()), lines }
    }

    fn all_lines(&self) -> impl Iterator<Item = &Vec<char>> {
        self.lines.iter().chain((!self.unfinished.is_empty()).then_some(&self.unfinished))
    }

    /// The lines, wrapped.
    fn rows(&self, columns: usize) -> Vec<&[char]> {
        let mut rows = Vec::new();
        for line in self.all_lines() {
            if line.is_empty() { rows.push(&line[..]) } else { rows.extend(line.chunks(columns.max(1))) }
        }
        rows
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn scrolling_stops_at_both_ends_and_counts_wrapped_rows() {
        const PAGE: (usize, usize) = (3, 2);
        let mut scrollback = Scrollback::default();
        scrollback.add("ABCDE\n\nF\nG");
        let mut after = |up: isize| {
            scrollback.scroll(up, PAGE);
            scrollback.page(PAGE).lines.iter().map(|line| line[0].text().to_owned()).collect::<String>()
        };
        assert_eq!([after(0), after(2), after(99), after(-99)], ["F  G  ", "DE    ", "ABCDE ", "F  G  "]);
    }

    #[test]
    fn endless_output_is_bounded() {
        let mut scrollback = Scrollback::default();
        scrollback.add(&"\n".repeat(LINES_KEPT));
        scrollback.add(&"X".repeat(3 * LONGEST_LINE));
        assert_eq!(scrollback.line_count(), LINES_KEPT);
        assert!(scrollback.text().starts_with("[earlier lines are left out]\n"));
    }
}
