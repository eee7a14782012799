//! Between byte offsets and the lines and UTF-16 columns that editors count in.

use std::ops::Range;

/// A place in a text. Both parts count from 0.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Position {
    /// Its line. LF, CR LF and CR each end one.
    pub line: usize,
    /// The UTF-16 code units before it in that line.
    pub column: usize,
}

/// A text, and where its lines are.
#[derive(Debug, Clone)]
pub struct LineIndex {
    text: String,
    /// There is always one, and none holds its line end.
    lines: Vec<Line>,
}

#[derive(Debug, Clone)]
struct Line {
    range: Range<usize>,
    /// If so, its columns are its bytes.
    is_ascii: bool,
    /// The UTF-16 code units of the text before it.
    units_before: usize,
}

impl LineIndex {
    /// Finds the lines of a text.
    pub fn new(text: &str) -> Self {
        let (mut lines, mut start, mut units_before) = (Vec::new(), 0, 0);
        loop {
            let length = text.as_bytes()[start..].iter().position(|byte| b"\r\n".contains(byte));
            let end = length.map_or(text.len(), |length| start + length);
            let is_ascii = text[start..end].is_ascii();
            lines.push(Line { range: start..end, is_ascii, units_before });
            if end == text.len() {
                return Self { text: text.to_owned(), lines };
            }
            let next = end + if text[end..].starts_with("\r\n") { 2 } else { 1 };
            units_before += if is_ascii { next - start } else { text[start..next].encode_utf16().count() };
            start = next;
        }
    }

    /// The text.
    pub fn text(&self) -> &str {
        &self.text
    }

    /// The bytes of a line without its line end. A line past the last is the end of the text.
    pub fn line(&self, line: usize) -> Range<usize> {
        self.lines.get(line).map_or(self.text.len()..self.text.len(), |line| line.range.clone())
    }

    /// The line and column of an offset.
    pub fn position(&self, offset: usize) -> Position {
        let line = self.lines.partition_point(|line| line.range.start <= offset) - 1;
        let Line { range, is_ascii, .. } = &self.lines[line];
        let before = &self.text[range.start..self.text.floor_char_boundary(offset.min(range.end))];
        Position { line, column: if *is_ascii { before.len() } else { before.encode_utf16().count() } }
    }

    /// The offset of a position. A column past the end of its line is that end.
    pub fn offset(&self, Position { line, column }: Position) -> usize {
        let range = self.line(line);
        let mut units = 0;
        let is_past = |&(_, character): &(usize, char)| {
            units += character.len_utf16();
            units > column
        };
        self.text[range.clone()].char_indices().find(is_past).map_or(range.end, |(at, _)| range.start + at)
    }

    /// The UTF-16 code units of the whole text before an offset, which is how JavaScript counts.
    pub fn utf16_offset(&self, offset: usize) -> usize {
        let Position { line, column } = self.position(offset);
        self.lines[line].units_before + column
    }

    /// The reverse of [`Self::utf16_offset`].
    pub fn offset_of_utf16(&self, units: usize) -> usize {
        let line = self.lines.partition_point(|line| line.units_before <= units) - 1;
        self.offset(Position { line, column: units - self.lines[line].units_before })
    }

    pub(super) fn count(&self) -> usize {
        self.lines.len()
    }

    pub(super) fn is_ascii(&self, line: usize) -> bool {
        self.lines.get(line).is_none_or(|line| line.is_ascii)
    }

    /// The bytes of some characters of a line.
    pub(super) fn range_of_characters(&self, line: usize, characters: Range<usize>) -> Range<usize> {
        let range = self.line(line);
        let offset = |column: usize| {
            if self.is_ascii(line) {
                return range.start.saturating_add(column).min(range.end);
            }
            self.text[range.clone()].char_indices().nth(column).map_or(range.end, |(at, _)| range.start + at)
        };
        offset(characters.start)..offset(characters.end.max(characters.start))
    }

    /// The text in a form in which the reader of listings finds the same lines and columns as an editor does.
    pub(super) fn with_plain_line_ends(&self) -> String {
        let mut plain = String::with_capacity(self.text.len() + 1);
        for Line { range, is_ascii, .. } in &self.lines {
            let line = &self.text[range.clone()];
            if *is_ascii {
                plain.push_str(line);
            } else {
                plain.push_str(&line.replace(['\u{85}', '\u{2028}', '\u{FEFF}'], "\u{200B}"));
            }
            plain.push('\n');
        }
        plain
    }
}
