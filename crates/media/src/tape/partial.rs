//! The listing of a program that has lost blocks, with each gap marked.

use std::ops::Range;

use super::assembly::Rescued;
use super::block::DATA_SIZE;
use super::file::{FileKind, PROTECTED, TOKENIZED, TapeFile};
use crate::cipher;
use crate::records::TAPE_RECORD;
use crate::screens::ROW;
use crate::tokenized::{Format, Line, Tokenized};

/// The mark and the length before a tokenized program's lines.
const PROLOGUE: usize = 3;
/// Stands before each line that comes from a block that failed its CRC.
const DOUBTFUL: &str = "[doubtful] ";

/// Lost blocks that follow each other.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Gap {
    /// Their numbers.
    pub blocks: Range<usize>,
    /// The bytes of the file's contents that hold their place.
    pub bytes: Range<usize>,
}

impl Gap {
    fn mark(&self) -> String {
        let (first, last, size) = (self.blocks.start, self.blocks.end - 1, self.blocks.len() * DATA_SIZE);
        let blocks =
            if first == last { format!("block {first} is") } else { format!("blocks {first} to {last} are") };
        format!("[gap: {blocks} lost, so lines in {size} bytes are missing here]\n")
    }
}

impl Rescued {
    /// Its program as text, or `None` if it is no program. `list` gives the text of a file that is whole.
    ///
    /// In a damaged file, a line in square brackets marks each gap. Lines that can be made out within a gap follow
    /// that, each marked as doubtful. All other lines come from blocks that passed their CRC.
    pub fn listing(&self, list: impl Fn(&TapeFile) -> Option<String>) -> Option<String> {
        let file = &self.file;
        if !file.damaged || file.kind != FileKind::Program {
            return list(file);
        }
        let lines_in = |bytes: Range<usize>| list(&lines_within(file, bytes)).unwrap_or_default();
        let (mut text, mut from) = (String::new(), 0);
        if self.is_inconsistent {
            text += "[gap: its blocks do not fit together, so lines may be missing, wrong or from another program]\n";
        }
        for gap in self.gaps() {
            text += &lines_in(from..gap.bytes.start);
            text += &gap.mark();
            text.extend(lines_in(gap.bytes.clone()).lines().map(|line| format!("{DOUBTFUL}{line}\n")));
            from = gap.bytes.end;
        }
        text += &lines_in(from..file.contents.len());
        if self.is_cut_short {
            text += "[gap: the rest of the file is missing]\n";
        }
        Some(text)
    }
}

/// A file of the lines that lie wholly within some of a program's bytes.
fn lines_within(file: &TapeFile, bytes: Range<usize>) -> TapeFile {
    let whole = |contents: Vec<u8>, ascii: bool| TapeFile { contents, ascii, damaged: false, ..file.clone() };
    if file.is_tokenized() {
        let program = Tokenized { format: Format::Hx20, lines: tokenized_lines(&file.contents, bytes) };
        return whole(program.write().unwrap_or_default(), false);
    }
    let lines =
        if file.ascii { text_lines(&file.contents, bytes) } else { screen_rows(&file.contents, bytes) };
    whole(lines.join(&b'\r'), true)
}

fn text_lines(contents: &[u8], bytes: Range<usize>) -> Vec<&[u8]> {
    let lines =
        contents[bytes.clone()].split_inclusive(|&byte| byte == b'\r').skip(usize::from(bytes.start > 0));
    let lines = lines.filter_map(|line| line.strip_suffix(b"\r")).map(<[u8]>::trim_ascii_start);
    lines.filter(|line| line.first().is_some_and(u8::is_ascii_digit) && !line.contains(&0)).collect()
}

/// A Forth screen has one row in each record.
fn screen_rows(contents: &[u8], bytes: Range<usize>) -> Vec<&[u8]> {
    const BEFORE_ROW: usize = 3;
    const RECORD: usize = BEFORE_ROW + ROW + 1;
    let records = contents
        .get(bytes.start.next_multiple_of(RECORD)..bytes.end)
        .unwrap_or_default()
        .chunks_exact(RECORD);
    let full = records.filter(|record| record[0] == TAPE_RECORD);
    full.map(|record| record[BEFORE_ROW..][..ROW].trim_ascii_end()).collect()
}

fn tokenized_lines(contents: &[u8], bytes: Range<usize>) -> Vec<Line> {
    /// Lost blocks held an unknown number of doubled ESCs, which shifts the cipher. This is its period.
    const CIPHER_PERIOD: usize = 11 * 13;
    let text = contents.get(bytes.start.max(PROLOGUE)..bytes.end).unwrap_or_default();
    let salvage = |text: &[u8]| Tokenized::salvage(&[&[TOKENIZED, 0, 0], text].concat()).lines;
    let deciphered = |shift: usize| {
        let mut shifted = [&vec![0; shift], text].concat();
        cipher::HX20.decipher(&mut shifted);
        salvage(&shifted[shift..])
    };
    let mut readings = Vec::new();
    if contents.first() != Some(&TOKENIZED) {
        readings.extend((0..if bytes.start == 0 { 1 } else { CIPHER_PERIOD }).map(deciphered));
    }
    if contents.first() != Some(&PROTECTED) {
        readings.push(salvage(text));
    }
    // One line alone has no neighbour whose link bears it out.
    let best = readings.into_iter().filter(|lines| bytes.start == 0 || lines.len() > 1).max_by_key(Vec::len);
    best.or_else(|| lone_line(contents, bytes).map(|line| vec![line])).unwrap_or_default()
}

/// A line within some bytes whose link is about what that of the program's first line leads one to expect.
fn lone_line(contents: &[u8], bytes: Range<usize>) -> Option<Line> {
    /// Doubled ESCs in lost blocks shift what follows by up to about so many bytes.
    const SHIFT: usize = 32;
    // The address at which the file would start, by a line's own account.
    let line_at = |at: usize, end: usize| {
        let (&[a, b, c, d], rest) = contents.get(at..end)?.split_first_chunk()?;
        let length = rest.iter().position(|&byte| byte == 0).filter(|&length| length > 0)?;
        let start = usize::from(u16::from_be_bytes([a, b])).checked_sub(at + 4 + length + 1)?;
        Some((start, Line { number: u16::from_be_bytes([c, d]), tokens: rest[..length].to_vec() }))
    };
    let (expected, _) = line_at(PROLOGUE, contents.len()).filter(|_| contents[0] == TOKENIZED)?;
    let mut lines = bytes.clone().filter(|&at| contents[at] == 0).filter_map(|at| line_at(at + 1, bytes.end));
    lines.find(|(start, _)| start.abs_diff(expected) <= SHIFT).map(|(_, line)| line)
}
