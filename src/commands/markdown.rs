//! A page of the manual, laid out for a terminal.

use pulldown_cmark::{Event, Options, Parser, Tag, TagEnd};
use textwrap::core::display_width;

const BOLD: &str = "\x1B[1m";
const ITALIC: &str = "\x1B[3m";
const CODE: &str = "\x1B[36m";
const RESET: &str = "\x1B[0m";
const COLUMN_GAP: &str = "  ";
/// A table whose columns would be squeezed below this is shown row by row instead.
const NARROWEST_COLUMN: usize = 14;

/// The lines of a page, none wider than `width`. Only `styled` ones have escape sequences.
pub fn render(page: &str, width: usize, styled: bool) -> Vec<String> {
    let mut layout = Layout { width, styled, ..Layout::default() };
    Parser::new_ext(page, Options::ENABLE_TABLES).for_each(|event| layout.take(event));
    layout.lines.pop_if(|line| line.is_empty());
    layout.lines
}

/// Breaks text at spaces, and within a word only if that is longer than a line.
pub fn wrap(text: &str, width: usize, first_indent: &str, indent: &str) -> Vec<String> {
    let options = textwrap::Options::new(width.max(1)).word_splitter(textwrap::WordSplitter::NoHyphenation);
    let lines = textwrap::wrap(text, options.initial_indent(first_indent).subsequent_indent(indent));
    // A word that was broken leaves its style open.
    let closed = |line: &str| format!("{line}{}", if line.contains('\x1B') { RESET } else { "" });
    lines.iter().map(|line| closed(line)).collect()
}

#[derive(Default)]
struct Layout {
    width: usize,
    styled: bool,
    lines: Vec<String>,
    /// The paragraph, heading or cell so far.
    text: String,
    styles: Vec<&'static str>,
    /// For each list that is open, the number of its next item if it has numbers.
    lists: Vec<Option<u64>>,
    /// The bullet or number for the next line.
    marker: Option<String>,
    /// What follows the text of the link that is open.
    link_note: String,
    rows: Vec<Vec<String>>,
}

impl Layout {
    fn take(&mut self, event: Event) {
        match event {
            Event::Start(tag) => self.start(tag),
            Event::End(tag) => self.end(tag),
            Event::Text(text) => self.add(&text),
            Event::Code(text) => {
                self.styles.push(CODE);
                self.add(&text);
                self.styles.pop();
            }
            Event::SoftBreak => self.text.push(' '),
            Event::HardBreak => self.text.push('\n'),
            Event::InlineHtml(tag) if &*tag == "<br>" => self.text.push('\n'),
            Event::InlineHtml(text) => self.add(&text),
            _ => {}
        }
    }

    fn start(&mut self, tag: Tag) {
        match tag {
            Tag::Heading { .. } | Tag::Strong => self.styles.push(BOLD),
            Tag::Emphasis => self.styles.push(ITALIC),
            Tag::TableHead => {
                self.styles.push(BOLD);
                self.rows.push(Vec::new());
            }
            Tag::TableRow => self.rows.push(Vec::new()),
            Tag::CodeBlock(_) => self.end_text(),
            Tag::List(first) => {
                self.end_text();
                self.lists.push(first);
            }
            Tag::Item => {
                let number = self
                    .lists
                    .last_mut()
                    .and_then(Option::as_mut)
                    .map(|next| std::mem::replace(next, *next + 1));
                self.marker = Some(number.map_or("-".to_owned(), |number| format!("{number}.")));
            }
            Tag::Link { dest_url, .. } => self.link_note = link_note(&dest_url),
            _ => {}
        }
    }

    fn end(&mut self, tag: TagEnd) {
        match tag {
            TagEnd::Strong | TagEnd::Emphasis | TagEnd::TableHead => drop(self.styles.pop()),
            TagEnd::Heading(level) => {
                self.styles.pop();
                let length = display_width(&self.text).min(self.width);
                self.end_text();
                self.lines.extend(["═", "─"].get(level as usize - 1).map(|rule| rule.repeat(length)));
                self.end_block();
            }
            TagEnd::Paragraph => {
                self.end_text();
                self.end_block();
            }
            TagEnd::CodeBlock => {
                for line in std::mem::take(&mut self.text).lines() {
                    self.lines.extend(wrap(line, self.width, "    ", "        "));
                }
                self.end_block();
            }
            TagEnd::Item => self.end_text(),
            TagEnd::List(_) => {
                self.lists.pop();
                if self.lists.is_empty() {
                    self.end_block();
                }
            }
            TagEnd::Link => self.text += &std::mem::take(&mut self.link_note),
            TagEnd::TableCell => {
                if let Some(row) = self.rows.last_mut() {
                    row.push(std::mem::take(&mut self.text));
                }
            }
            TagEnd::Table => {
                self.lines.extend(table(&std::mem::take(&mut self.rows), self.width));
                self.end_block();
            }
            _ => {}
        }
    }

    /// Each word is styled by itself, so that a line can end after any.
    fn add(&mut self, text: &str) {
        if !self.styled || self.styles.is_empty() {
            self.text += text;
            return;
        }
        let style = self.styles.concat();
        let styled =
            |word: &str| if word.is_empty() { String::new() } else { format!("{style}{word}{RESET}") };
        self.text += &text.split(' ').map(styled).collect::<Vec<_>>().join(" ");
    }

    fn end_text(&mut self) {
        if !self.text.is_empty() {
            let indent = " ".repeat(4 * self.lists.len());
            let first = self.marker.take().map(|marker| format!("{:>1$}", marker + " ", indent.len()));
            let text = std::mem::take(&mut self.text);
            self.lines.extend(wrap(&text, self.width, first.as_ref().unwrap_or(&indent), &indent));
        }
    }

    fn end_block(&mut self) {
        if self.lines.last().is_some_and(|line| !line.is_empty()) {
            self.lines.push(String::new());
        }
    }
}

/// How a reader at a terminal follows a link.
fn link_note(target: &str) -> String {
    let file = target.split('#').next().unwrap_or_default();
    match file.strip_suffix(".md").filter(|name| !name.contains('/')) {
        Some(name) => format!(" (help {name})"),
        None if file.contains("://") => format!(" ({target})"),
        None => String::new(),
    }
}

/// The first row is the heading.
fn table(rows: &[Vec<String>], width: usize) -> Vec<String> {
    let Some((heading, body)) = rows.split_first() else { return Vec::new() };
    let widest = |column: usize| {
        let lines = rows.iter().filter_map(|row| row.get(column)).flat_map(|cell| cell.lines());
        lines.map(display_width).max().unwrap_or(0)
    };
    let wanted: Vec<_> = (0..heading.len()).map(widest).collect();
    let room = width.saturating_sub(COLUMN_GAP.len() * wanted.len().saturating_sub(1));
    let fits = |limit: &usize| wanted.iter().map(|wanted| wanted.min(limit)).sum::<usize>() <= room;
    let Some(limit) = (NARROWEST_COLUMN..=room).rev().find(fits) else {
        return body.iter().flat_map(|row| record(heading, row, width)).collect();
    };
    let widths: Vec<_> = wanted.iter().map(|&wanted| wanted.min(limit)).collect();
    let mut lines = grid_row(heading, &widths);
    lines.push(widths.iter().map(|&width| "─".repeat(width)).collect::<Vec<_>>().join(COLUMN_GAP));
    let body: Vec<_> = body.iter().map(|row| grid_row(row, &widths)).collect();
    // Rows of several lines would run into each other.
    let gap: &[String] = if body.iter().any(|row| row.len() > 1) { &[String::new()] } else { &[] };
    lines.extend(body.join(gap));
    lines
}

fn grid_row(row: &[String], widths: &[usize]) -> Vec<String> {
    let cells: Vec<_> = row.iter().zip(widths).map(|(cell, &width)| wrap(cell, width, "", "")).collect();
    let line = |at: usize| {
        let parts = cells.iter().zip(widths).map(|(cell, width)| {
            let part = cell.get(at).map_or("", String::as_str);
            format!("{part}{}", " ".repeat(width.saturating_sub(display_width(part))))
        });
        parts.collect::<Vec<_>>().join(COLUMN_GAP).trim_end().to_owned()
    };
    (0..cells.iter().map(Vec::len).max().unwrap_or(0)).map(line).collect()
}

/// A row as its first cell, and under that each of the others after its column's name.
fn record(heading: &[String], row: &[String], width: usize) -> Vec<String> {
    let mut lines = wrap(row.first().map_or("", String::as_str), width, "", "");
    for (name, cell) in heading.iter().zip(row).skip(1).filter(|(_, cell)| !cell.is_empty()) {
        lines.extend(wrap(&format!("{name}: {cell}"), width, "  ", "    "));
    }
    lines.push(String::new());
    lines
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::commands::manual;

    #[test]
    fn every_page_fits_any_width() {
        for (name, page) in manual::pages() {
            for width in [30, 80, 132] {
                let lines = render(page, width, true);
                assert_eq!(lines.iter().find(|line| display_width(line) > width), None, "{name} at {width}");
            }
        }
    }

    #[test]
    fn a_table_wraps_in_its_columns_or_else_goes_row_by_row() {
        let page = "| key | use |\n| --- | --- |\n| `A\\|B` | one two three four five |\n";
        assert_eq!(
            render(page, 20, false),
            ["key  use", "───  ───────────────", "A|B  one two three", "     four five"]
        );
        assert_eq!(render(page, 16, false), ["A|B", "  use: one two", "    three four", "    five"]);
    }

    #[test]
    fn marks_go_and_links_say_where_they_lead() {
        let page = "## Title\n\n- **See**\n  [tapes](tapes.md#x).\n\n```hx20\n10 A=2*3*4\n```\n";
        assert_eq!(
            render(page, 40, false),
            ["Title", "─────", "", "  - See tapes (help tapes).", "", "    10 A=2*3*4"]
        );
    }
}
