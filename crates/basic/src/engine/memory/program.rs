//! The program's lines: a link to the next, a number, the stored text and a zero, with a zero link after the last.

use std::ops::{Range, RangeInclusive};

use super::{Address, Pointer};
use crate::engine::{Dialect, Error, Position, Syntax, Vm};

/// Typed lines are far shorter. This bounds what a damaged file or a `POKE` can make the compiler face.
const LONGEST_TEXT: usize = 4096;

/// Where a line lies in RAM.
#[derive(Debug, Clone, Copy)]
pub struct Line {
    pub number: u16,
    /// The address of its link.
    pub start: Address,
    /// The address after its closing zero.
    pub end: Address,
}

impl<D: Dialect> Vm<D> {
    const LINE_HEADER: usize = D::LAYOUT.word + 2;

    /// The whole lines that `bytes` begin with.
    fn parse_lines(bytes: &[u8], origin: Address) -> impl Iterator<Item = Line> {
        let mut at = 0;
        std::iter::from_fn(move || {
            let (header, text) = bytes[at..].split_at_checked(Self::LINE_HEADER)?;
            let (link, number) = header.split_at(D::LAYOUT.word);
            if D::LAYOUT.read(link) == 0 {
                return None;
            }
            let length = D::Syntax::text_length(text);
            if length >= text.len() {
                return None;
            }
            let start = origin + at;
            at += Self::LINE_HEADER + length + 1;
            Some(Line { number: D::LAYOUT.read(number) as u16, start, end: origin + at })
        })
    }

    /// Builds the index of lines afresh from RAM.
    pub fn reindex(&mut self) {
        self.reindex_from(0);
    }

    /// Builds the index afresh from the line at `index` on.
    fn reindex_from(&mut self, index: usize) {
        self.lines.truncate(index);
        let start = self.program_range().end;
        let bytes = self.dialect.ram().get(start..self.pointer(Pointer::Variables)).unwrap_or_default();
        self.lines.extend(Self::parse_lines(bytes, start));
        self.code.outdated = true;
    }

    /// Builds the index afresh from the line at `index` on, and makes the links agree with it.
    pub fn relink_from(&mut self, index: usize) {
        self.reindex_from(index);
        self.write_links(index);
    }

    /// Makes each line from the one at `first` on link to the next.
    fn write_links(&mut self, first: usize) {
        for index in first..self.lines.len() {
            let Line { start, end, .. } = self.lines[index];
            self.set_word(start, end);
        }
    }

    /// The addresses of the lines, without the zero link that ends them.
    pub fn program_range(&self) -> Range<Address> {
        let start = self.pointer(Pointer::Program);
        start..self.lines.last().map_or(start, |line| line.end)
    }

    /// The lines and their closing link, as `SAVE` writes them.
    pub fn program_image(&self) -> Vec<u8> {
        let mut image = self.dialect.ram().get(self.program_range()).unwrap_or_default().to_vec();
        D::LAYOUT.append(&mut image, 0, D::LAYOUT.word);
        image
    }

    /// The address of the stored text of the line at `index`.
    pub fn text_address(&self, index: u32) -> Option<Address> {
        Some(self.lines.get(index as usize)?.start + Self::LINE_HEADER)
    }

    /// The stored text of the line at `index`, or of the typed line.
    pub fn line_text(&self, index: u32) -> Option<&[u8]> {
        if index == Position::DIRECT {
            return Some(&self.direct);
        }
        let start = self.text_address(index)?;
        let end = (self.lines[index as usize].end - 1).min(start + LONGEST_TEXT);
        Some(&self.dialect.ram()[start..end])
    }

    /// The place in the text that lies at `address`.
    pub fn position_at(&self, address: Address) -> Option<Position> {
        let index = self.lines.partition_point(|line| line.end <= address) as u32;
        Some(Position::within(index, address.checked_sub(self.text_address(index)?)?))
    }

    /// The number of the line that holds `position`; past the program's end, that of the last line.
    pub fn line_number_at(&self, position: Position) -> Option<u16> {
        if position.is_direct() {
            return None;
        }
        self.lines.get(position.line as usize).or(self.lines.last()).map(|line| line.number)
    }

    /// The index of the line with this number.
    pub fn find_line(&self, number: u16) -> Result<u32, Error> {
        let indexes = self.lines_between(number..=number);
        if indexes.is_empty() { Err(Error::UndefinedLine) } else { Ok(indexes.start as u32) }
    }

    /// The indexes of the lines whose numbers are in `numbers`.
    pub fn lines_between(&self, numbers: RangeInclusive<u16>) -> Range<usize> {
        let start = self.lines.partition_point(|line| line.number < *numbers.start());
        start..start + self.lines[start..].partition_point(|line| line.number <= *numbers.end())
    }

    /// Appends a line as it lies in RAM, with a link that is yet to be set.
    pub fn encode_line(bytes: &mut Vec<u8>, number: u16, stored: &[u8]) {
        D::LAYOUT.append(bytes, 1, D::LAYOUT.word);
        D::LAYOUT.append(bytes, number.into(), 2);
        bytes.extend(stored);
        bytes.push(0);
    }

    /// Replaces the lines at `indexes` by encoded ones. If they do not fit, nothing changes.
    pub fn replace_lines(&mut self, indexes: Range<usize>, encoded: &[u8]) -> Result<(), Error> {
        let start_of =
            |index: usize| self.lines.get(index).map_or(self.program_range().end, |line| line.start);
        let old = start_of(indexes.start)..start_of(indexes.end);
        let growth = encoded.len() as isize - old.len() as isize;
        let new: Vec<Line> = Self::parse_lines(encoded, old.start).collect();
        let is_whole = new.last().map_or(old.start, |line| line.end) == old.start + encoded.len();
        self.splice(old, encoded, Pointer::Variables, D::RULES.reserves.line)?;
        D::program_resized(self, growth);
        if !is_whole {
            self.relink_from(indexes.start);
            return Ok(());
        }
        // The lines that follow have only moved. Reading them again makes an edit take four times as long.
        for line in &mut self.lines[indexes.end..] {
            (line.start, line.end) =
                (line.start.wrapping_add_signed(growth), line.end.wrapping_add_signed(growth));
        }
        self.lines.splice(indexes.clone(), new);
        self.write_links(indexes.start);
        self.code.outdated = true;
        Ok(())
    }

    /// Stores a line, or deletes it if `stored` is empty.
    pub fn store_line(&mut self, number: u16, stored: &[u8]) -> Result<(), Error> {
        let mut encoded = Vec::new();
        if !stored.is_empty() {
            Self::encode_line(
                &mut encoded,
                number,
                &stored[..D::Syntax::text_length(stored).min(stored.len())],
            );
        }
        if !stored.is_empty() || !D::RULES.deletes_absent_lines {
            self.current_line = number;
        }
        self.replace_lines(self.lines_between(number..=number), &encoded)
    }

    /// The lines of a saved image without their closing link, if it is whole.
    pub fn lines_of_image(image: &[u8]) -> Option<&[u8]> {
        let (lines, rest) = image.split_at(Self::parse_lines(image, 0).last().map_or(0, |line| line.end));
        rest.get(..D::LAYOUT.word).filter(|link| D::LAYOUT.read(link) == 0).map(|_| lines)
    }

    /// Replaces the whole program by encoded lines.
    pub fn replace_program(&mut self, encoded: &[u8]) -> Result<(), Error> {
        self.replace_lines(0..self.lines.len(), encoded)
    }

    /// The line at `index` as `LIST` shows it.
    pub fn listed_line(&self, index: usize) -> Option<Vec<u8>> {
        Some(self.dialect.syntax().list(self.lines.get(index)?.number, self.line_text(index as u32)?))
    }

    /// The program's lines, in order.
    #[inline]
    pub fn lines(&self) -> &[Line] {
        &self.lines
    }

    /// The number of the line that `.` stands for.
    pub fn current_line(&self) -> u16 {
        self.current_line
    }

    pub fn set_current_line(&mut self, number: u16) {
        self.current_line = number;
    }
}
