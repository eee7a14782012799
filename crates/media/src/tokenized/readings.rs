//! Every way in which a file might be a tokenized program. Only a BASIC's parser can tell which is right.

use super::{Format, LINE_OVERHEAD, Line, Tokenized, basic80_tokens, next_line};
use crate::cipher;
use crate::tape::PROTECTED;
use crate::text::encoding::END_OF_TEXT;

/// The most that a disk leaves after a file's end, from whatever was in its sector.
const LONGEST_PADDING: usize = 512;

/// Whose numbers a file's tokens have.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Numbering {
    /// Those of its format.
    Own,
    /// Those of the Epson PX-8's BASIC, which MFBASIC may share. The lines have been put into BASIC-80's.
    Px8,
}

/// A way to take a file apart.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Reading {
    /// The lines that could be found.
    pub program: Tokenized,
    /// Whose tokens they had.
    pub numbering: Numbering,
    /// Whether they make up the whole file.
    pub is_whole: bool,
    /// Whether the machine would load the file as it is.
    pub is_loadable: bool,
    /// The indexes of the lines before which some of the file is lost. The number of lines stands for its end.
    pub gaps: Vec<usize>,
}

/// The readings of a file that starts as a tokenized program does, the likelier first.
pub fn readings(file: &[u8]) -> Vec<Reading> {
    let reading = |format, lines: Vec<Line>, gaps: Vec<usize>, is_loadable| Reading {
        program: Tokenized { format, lines },
        numbering: Numbering::Own,
        is_whole: gaps.is_empty(),
        is_loadable: is_loadable && gaps.is_empty(),
        gaps,
    };
    let in_order = |lines: &[Line]| lines.is_sorted_by(|first, second| first.number < second.number);
    let mut all = Vec::new();
    if let Some(image) = Format::Hx20.unpack(file) {
        let is_loadable = super::lines(&image.bytes, Format::Hx20).is_some_and(|(_, rest)| rest.is_empty());
        all.extend(
            unlinked_hx20_lines(&image.bytes)
                .map(|lines| reading(Format::Hx20, lines, Vec::new(), is_loadable)),
        );
    }
    // The PX-8 puts a length before its lines, as the HX-20 does.
    let has_length = |length: usize| {
        file.get(1..3).is_some_and(|it| usize::from(u16::from_be_bytes([it[0], it[1]])).abs_diff(length) < 4)
    };
    for start in [1, 3] {
        let mut text = file.get(start..).unwrap_or_default().to_vec();
        if file.first() == Some(&PROTECTED) {
            cipher::BASIC80.decipher(&mut text);
        }
        let (lines, mut gaps, length) = basic80_lines(&text);
        let is_padded = |rest: &[u8]| {
            rest.iter().filter(|byte| ![0, END_OF_TEXT].contains(byte)).count() <= LONGEST_PADDING
        };
        let rest = file.get(start + length..).unwrap_or_default();
        let is_marked = rest.is_empty() || rest.starts_with(&[END_OF_TEXT]);
        if gaps.is_empty()
            && (!is_marked && (lines.is_empty() || !is_padded(rest)) || start == 3 && !has_length(length))
        {
            gaps.push(lines.len());
        }
        let own = reading(Format::Basic80, lines, gaps, start == 1);
        let lines = own.program.lines.iter().map(from_px8).collect();
        let px8 = Reading {
            program: Tokenized { format: Format::Basic80, lines },
            numbering: Numbering::Px8,
            is_loadable: false,
            ..own.clone()
        };
        all.extend(if start == 1 { [own, px8] } else { [px8, own] });
    }
    let (lines, gaps) = Tokenized::salvage_with_gaps(file);
    if !gaps.is_empty() && in_order(&lines) {
        all.push(reading(Format::Hx20, lines, gaps, false));
    }
    all
}

/// The lines of an HX-20 image, by its length. Some tools leave the links zero.
fn unlinked_hx20_lines(mut image: &[u8]) -> Option<Vec<Line>> {
    let mut lines = Vec::new();
    while image != [0, 0] {
        lines.push(next_line(&mut image, Format::Hx20)?.1);
    }
    Some(lines)
}

/// The lines of a BASIC-80 image, the gaps among them, and its length.
///
/// After damage, a line is known by its link, which exceeds that of the line before by its own length.
fn basic80_lines(text: &[u8]) -> (Vec<Line>, Vec<usize>, usize) {
    /// More than any line takes, which bounds the search for its end.
    const LONGEST_LINE: usize = 1024;
    let line_at = |at: usize| {
        let (link, line) = next_line(&mut text.get(at..text.len().min(at + LONGEST_LINE))?, Format::Basic80)?;
        let end = at + line.tokens.len() + LINE_OVERHEAD;
        (link != 0).then(|| (usize::from(link).wrapping_sub(end), end, line))
    };
    let base = line_at(0).map(|first| first.0);
    let is_linked = line_at(0).and_then(|first| line_at(first.1)).map(|second| second.0) == base;
    let (mut lines, mut gaps, mut at) = (Vec::<Line>::new(), Vec::new(), 0);
    loop {
        let last = lines.last().map(|line| line.number);
        let fits = |at: usize| {
            line_at(at).filter(|found| Some(found.2.number) >= last && (!is_linked || Some(found.0) == base))
        };
        if let Some((_, end, line)) = fits(at) {
            lines.push(line);
            at = end;
            continue;
        }
        let rest = text.get(at..).unwrap_or_default();
        let is_end = rest.starts_with(&[0, 0]);
        let is_hole = !is_end || rest.starts_with(&[0; 8]);
        let next =
            if is_linked && is_hole { (at + 1..text.len()).find(|&at| fits(at).is_some()) } else { None };
        if next.is_some() || !is_end {
            gaps.push(lines.len());
        }
        match next {
            Some(next) => at = next,
            None => return (lines, gaps, at + 2),
        }
    }
}

/// A PX-8 line in BASIC-80's tokens. Epson's own keywords become text, and a token that is not known its code, as in `{D4}`.
fn from_px8(line: &Line) -> Line {
    /// `TO` to `INKEY$` lie so much higher. That is known of seven of them, and inferred for those between.
    const SHIFT: u8 = 0xDC - 0xCE;
    const PX8_APOSTROPHE: u8 = 0xDB + SHIFT;
    let mut tokens = Vec::with_capacity(line.tokens.len());
    let mut copied = 0;
    for at in basic80_tokens(&line.tokens) {
        tokens.extend(&line.tokens[copied..at]);
        copied = at + 1;
        let word = match line.tokens[at..] {
            [0xCD, ..] => "CLS".to_owned(),
            [0xCE, ..] => "LOCATE".to_owned(),
            [0xCF, ..] => "BEEP".to_owned(),
            [0xD0, ..] => "SOUND".to_owned(),
            [code @ (0xD1..=0xDB | 0xEC..=0xEE), ..] => format!("{{{code:02X}}}"),
            [0xFF, code @ 0xB5..=0xFF, ..] => {
                copied += 1;
                format!("{{FF}}{{{code:02X}}}")
            }
            [code @ 0xDC..=0xEB, ..] => {
                tokens.push(code - SHIFT);
                continue;
            }
            [super::REM, PX8_APOSTROPHE, ..] => {
                tokens.extend([super::REM, PX8_APOSTROPHE - SHIFT]);
                copied += 1;
                continue;
            }
            _ => {
                copied = at;
                continue;
            }
        };
        tokens.extend(word.bytes());
        if line.tokens.get(copied).is_some_and(|next| next.is_ascii_alphanumeric() || *next < b' ') {
            tokens.push(b' ');
        }
    }
    tokens.extend(&line.tokens[copied..]);
    Line { number: line.number, tokens }
}
