//! Program text as people save it, turned into a machine's own bytes and back.

mod context;
mod decoding;
mod diagnostic;
mod fixes;
mod forth;
mod glyphs;
mod joining;
mod layout;
mod numbering;
mod problem;
mod reader;
mod row;
mod source_map;
mod spelling;
mod statements;
mod wrappers;

use std::borrow::Cow;

use crate::CodeTable;
use crate::charset::Charset;
use crate::text::encoding::{self, Text};
pub use crate::text::encoding::{is_beyond_ascii, is_wide_text};
use context::Context;
pub use diagnostic::{Diagnostic, Severity};
pub use forth::{INCLUDE_DEPTH, INCLUDED_FILES, ReadFile};
pub use layout::{Loss, Rewritten};
pub use numbering::split_number;
pub use problem::{Fix, Problem, Remedy, abridge};
pub use reader::{Document, ReadSettings};
use row::Row;
pub use source_map::SourceMap;

/// The most bytes that a listing may have: twice the largest machine's memory.
pub const SIZE_LIMIT: usize = 2 << 20;

/// What a listing is written in.
#[derive(Debug, Clone, Copy)]
pub enum Language {
    /// Numbered lines.
    Basic,
    /// Words. The function says whether one, in capitals, is built in.
    Forth(fn(&str) -> bool),
}

/// The machine that a listing is meant for.
#[derive(Debug, Clone, Copy)]
pub struct Target {
    /// Its language.
    pub language: Language,
    /// Its characters.
    pub charset: Charset,
    /// Whether the listing's characters may choose another country than that of `charset`.
    pub any_country: bool,
}

/// A line in the machine's bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    /// Which line of the file it is, from 1.
    pub position: usize,
    /// The text as it would be typed, a BASIC line's number included.
    pub codes: Vec<u8>,
}

/// A listing that has been read: the lines and messages of a [`Document`].
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Listing {
    /// BASIC: the program's lines, each number once, in the file's order. Forth: every line of the file.
    pub lines: Vec<Line>,
    /// The characters that it needs.
    pub charset: Charset,
    /// What was skipped, assumed or not understood, by line. With an error among them `lines` is incomplete.
    pub diagnostics: Vec<Diagnostic>,
}

/// A line of the file with plain punctuation, each character marked with its part in the program.
#[derive(Debug, Clone)]
struct SourceLine<'a> {
    row: Row<'a>,
    characters: Vec<(char, Context)>,
}

impl SourceLine<'_> {
    fn text(&self) -> String {
        self.characters.iter().map(|&(character, _)| character).collect()
    }
}

impl Listing {
    /// Reads a file's bytes, in whichever encoding and with whichever line ends they come.
    pub fn read(file: &[u8], target: Target) -> Self {
        let Document { lines, code_table, problems, map, .. } = Document::read(file, target);
        let line = |(index, codes)| Line { position: map.position(index), codes };
        Self {
            lines: lines.into_iter().enumerate().map(line).collect(),
            charset: code_table.charset(),
            diagnostics: problems.into_iter().map(Diagnostic::from).collect(),
        }
    }
}

/// A listing in the machine's codes, and the repairs that it took.
pub type Converted<'a> = (Cow<'a, [u8]>, Vec<Problem>);

/// A Unicode BASIC listing as the machine would have saved it, with CR LF line ends, or its first error.
///
/// ASCII and all else is left as it is, for the machine to judge.
pub fn to_machine_codes(file: &[u8], table: CodeTable) -> Result<Converted<'_>, Box<Problem>> {
    let is_katakana = table == CodeTable::JAPAN && str::from_utf8(file).is_ok_and(decoding::may_be_katakana);
    if !is_beyond_ascii(file) || is_katakana {
        return Ok((file.into(), Vec::new()));
    }
    let target = Target { language: Language::Basic, charset: table.charset(), any_country: false };
    let read =
        Document::read_with(file, target, ReadSettings { region: table.region(), ..ReadSettings::default() });
    if let Some(error) = read.problems.iter().find(|problem| problem.severity == Severity::Error) {
        return Err(error.clone().into());
    }
    Ok((read.lines.into_iter().flat_map(|line| line.into_iter().chain(*b"\r\n")).collect(), read.problems))
}

/// A line in capitals, with blanks in place of what its strings, data and comments hold.
pub fn code_only(codes: &[u8], language: Language) -> Vec<u8> {
    let characters: Vec<char> = codes.iter().map(|&code| char::from(code)).collect();
    let shown = |(code, context): (&u8, Context)| {
        if context == Context::Code { code.to_ascii_uppercase() } else { b' ' }
    };
    codes.iter().zip(context::contexts(&characters, language)).map(shown).collect()
}

/// Lines of a machine's bytes as text from which [`Listing::read`] gets the same bytes back.
pub fn write(lines: &[Vec<u8>], language: Language, charset: Charset) -> String {
    write_in(lines, language, charset.into())
}

/// As [`write`], in the characters of any region.
pub fn write_in(lines: &[Vec<u8>], language: Language, table: CodeTable) -> String {
    lines.iter().map(|codes| spelling::decode(codes, language, table) + "\n").collect()
}

/// Whether some line of a file is a number and a BASIC statement.
pub fn looks_like_basic(file: &[u8]) -> bool {
    rough_lines(&rough_text(file)).any(statements::is_basic)
}

/// Whether a file starts with a BASIC line, or at least half of its lines are such.
pub fn is_mostly_basic(file: &[u8]) -> bool {
    let text = rough_text(file);
    let lines: Vec<_> =
        rough_lines(&text).filter(|line| !line.is_empty()).map(statements::is_basic).collect();
    let count = lines.iter().filter(|&&is_basic| is_basic).count();
    count > 0 && (lines[0] || 2 * count >= lines.len())
}

/// Whether a file reads like Forth, or is a page, a post or a mail whose code does.
pub fn looks_like_forth(file: &[u8]) -> bool {
    let text = rough_text(file);
    let language = Language::Forth(|_| false);
    let mut problems = problem::Problems::new(language);
    let rows = reader::rows(&text, Language::Basic, &mut problems);
    let mut rows = wrappers::unwrap(&text, rows, language, None, &mut problems).rows;
    forth::unnumber_screens(&mut rows, &mut problems);
    let lines: Vec<_> = rows.iter().map(|row| statements::plain(row.text())).collect();
    forth::is_forth(lines.iter().map(String::as_str))
}

/// Whether a file is a page, a post or a mail with BASIC in it, or has a line of BASIC itself.
pub fn holds_basic(file: &[u8]) -> bool {
    let text = rough_text(file);
    let mut problems = problem::Problems::new(Language::Basic);
    let rows = reader::rows(&text, Language::Basic, &mut problems);
    let rows = wrappers::unwrap(&text, rows, Language::Basic, Some("1"), &mut problems).rows;
    rows.iter().any(|row| statements::is_basic(&statements::plain(row.text())))
}

/// A file's text, good enough to detect the language by.
fn rough_text(file: &[u8]) -> String {
    match encoding::decode(file) {
        Ok(Text::Unicode(text)) => text,
        Ok(Text::Bytes(bytes)) => encoding::as_windows_1252(bytes),
        Err(_) => String::new(),
    }
}

fn rough_lines(text: &str) -> impl Iterator<Item = &str> {
    text.split(['\r', '\n']).map(|line| line.trim_start_matches(encoding::BYTE_ORDER_MARK).trim())
}
