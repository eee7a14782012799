//! Between the sites that a language reports and the lines and columns of a file.

use std::collections::HashMap;
use std::ops::Range;

use hardware::debug::Site;
use media::listing::split_number;

use crate::{Machine, Source, System};

/// A statement or word in a source's file.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Place {
    /// The line of the file, from 1.
    pub line: usize,
    /// Its columns, from 0, in the UTF-16 units that editors count.
    pub columns: Range<usize>,
}

/// The sites that a breakpoint stands for.
#[derive(Debug, Clone, PartialEq, Eq)]
pub(super) struct Target {
    /// As in a [`Site`].
    pub line: u32,
    /// `None` is whatever begins the line.
    pub parts: Option<Range<u32>>,
}

/// A statement or word of a line.
struct Part {
    codes: Range<usize>,
    /// The values of [`Site::part`] that mean it.
    parts: Range<u32>,
}

pub(super) struct Places {
    source: Source,
    lines: Vec<Vec<u8>>,
    /// The index of each BASIC line. Of two with the same number, the later counts.
    by_number: HashMap<u32, usize>,
    /// The words of each Forth line that can be stopped at.
    words: Vec<Vec<Range<usize>>>,
}

impl Places {
    pub fn new(source: &Source) -> Self {
        let lines = source.running_lines();
        let (mut by_number, mut words) = (HashMap::new(), Vec::new());
        if source.system == System::Forth {
            words = lines.iter().map(|line| forth_words(line)).collect();
        } else {
            by_number.extend(
                lines.iter().enumerate().filter_map(|(index, line)| Some((split_number(line)?.0, index))),
            );
        }
        Self { source: source.clone(), lines, by_number, words }
    }

    pub fn source(&self) -> &Source {
        &self.source
    }

    fn is_forth(&self) -> bool {
        self.source.system == System::Forth
    }

    /// The index of the line that the machine calls `line`.
    fn index_of(&self, line: u32) -> Option<usize> {
        if self.is_forth() {
            (line as usize).checked_sub(1).filter(|&index| index < self.lines.len())
        } else {
            self.by_number.get(&line).copied()
        }
    }

    /// What the machine calls the line at `index`, if it has that line.
    fn number_of(&self, index: usize) -> Option<u32> {
        let number = if self.is_forth() { index as u32 + 1 } else { split_number(&self.lines[index])?.0 };
        (self.index_of(number) == Some(index)).then_some(number)
    }

    /// The statements or words of the line at `index`.
    fn parts<'a>(&'a self, machine: &'a dyn Machine, index: usize) -> Box<dyn Iterator<Item = Part> + 'a> {
        let line = &self.lines[index];
        if self.is_forth() {
            let part = |codes: &Range<usize>| Part {
                parts: codes.start.saturating_sub(1) as u32..codes.end as u32,
                codes: codes.clone(),
            };
            return Box::new(self.words[index].iter().map(part));
        }
        Box::new((0..).map_while(move |statement: u32| {
            Some(Part {
                codes: machine.statement_span(line, statement as usize)?,
                parts: statement..statement + 1,
            })
        }))
    }

    fn place(&self, index: usize, codes: Range<usize>) -> Place {
        let marked = self.source.mark(index, &self.lines[index], codes);
        let units = |column: usize| marked.text.chars().take(column).map(char::len_utf16).sum();
        Place {
            line: marked.position.unwrap_or(index + 1),
            columns: units(marked.columns.start)..units(marked.columns.end),
        }
    }

    /// Where a site is in the file, if it is there.
    pub fn place_of(&self, machine: &dyn Machine, site: Site) -> Option<Place> {
        let index = self.index_of(site.line).filter(|_| site.in_source)?;
        let line = &self.lines[index];
        let codes = if self.is_forth() {
            split_words(line).find(|word| word.end > site.part as usize)
        } else {
            machine.statement_span(line, site.part as usize)
        };
        Some(self.place(index, codes.unwrap_or(0..line.len())))
    }

    /// The number and the text of the file's line that the machine calls `line`.
    pub fn file_line(&self, line: u32) -> Option<(usize, String)> {
        let index = self.index_of(line)?;
        let marked = self.source.mark(index, &self.lines[index], 0..0);
        Some((marked.position?, marked.text))
    }

    /// What can be stopped at from a line of the file on, in order, and whether each is the first of its line.
    fn stops<'a>(
        &'a self,
        machine: &'a dyn Machine,
        line: usize,
    ) -> impl Iterator<Item = (Target, Place, bool)> + 'a {
        let indexes = 0..self.lines.len();
        // The line before may be continued in this one.
        let first = indexes.clone().rfind(|&index| self.source.position(index) <= line).unwrap_or(0);
        let lines = indexes.skip(first).filter_map(|index| Some((index, self.number_of(index)?)));
        let stops = lines.flat_map(move |(index, number)| {
            self.parts(machine, index).enumerate().map(move |(count, Part { codes, parts })| {
                (Target { line: number, parts: Some(parts) }, self.place(index, codes), count == 0)
            })
        });
        stops.filter(move |(_, place, _)| place.line >= line)
    }

    /// What can be stopped at in some lines of the file.
    pub fn stops_in(&self, machine: &dyn Machine, lines: Range<usize>) -> Vec<Place> {
        self.stops(machine, lines.start)
            .map(|(_, place, _)| place)
            .take_while(|place| place.line < lines.end)
            .collect()
    }

    /// The first thing that can be stopped at from a line, or a column of it, on.
    pub fn target(
        &self,
        machine: &dyn Machine,
        line: usize,
        column: Option<usize>,
    ) -> Option<(Target, Place)> {
        let (target, place, is_first) = self.stops(machine, line).find(|(_, place, _)| {
            place.line > line || column.is_none_or(|column| column < place.columns.end)
        })?;
        let is_whole_line = is_first && (column.is_none() || place.line > line);
        Some((if is_whole_line { Target { parts: None, ..target } } else { target }, place))
    }
}

fn split_words(line: &[u8]) -> impl Iterator<Item = Range<usize>> {
    let mut start = 0;
    line.split(|&code| code <= b' ').filter_map(move |word| {
        let codes = start..start + word.len();
        start = codes.end + 1;
        (!codes.is_empty()).then_some(codes)
    })
}

/// The words of a line that run or compile to something, as far as the text tells.
fn forth_words(line: &[u8]) -> Vec<Range<usize>> {
    let (mut words, mut read) = (Vec::new(), 0);
    let mut all = split_words(line);
    while let Some(word) = all.next() {
        if word.start < read {
            continue;
        }
        let past = |delimiter: u8| {
            line[word.end..]
                .iter()
                .position(|&code| code == delimiter)
                .map_or(line.len(), |at| word.end + at + 1)
        };
        match &line[word.clone()] {
            b"\\" => break,
            b"(" => read = past(b')'),
            b":" => _ = all.next(),
            b"BEGIN" | b"THEN" | b"ELSE" | b"[" | b"]" => {}
            text => {
                match text {
                    b".\"" => read = past(b'"'),
                    b"VARIABLE" | b"CONSTANT" | b"VOCABULARY" | b"FORGET" | b"'" | b"[COMPILE]"
                    | b"[ASCII]" => {
                        all.next();
                    }
                    _ => {}
                }
                words.push(word);
            }
        }
    }
    words
}
