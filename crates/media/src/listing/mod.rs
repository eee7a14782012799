//! Program text as people save it, turned into a machine's own bytes and back.

mod context;
mod diagnostic;
mod encoding;
mod forth;
mod numbering;
mod spelling;

use crate::charset::Charset;
use context::Context;
pub use diagnostic::{Diagnostic, Severity};
pub use encoding::{is_beyond_ascii, is_wide_text};
pub use numbering::split_number;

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

/// A listing that has been read.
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
struct SourceLine {
    position: usize,
    characters: Vec<(char, Context)>,
}

impl SourceLine {
    fn text(&self) -> String {
        self.characters.iter().map(|&(character, _)| character).collect()
    }
}

impl Listing {
    /// Reads a file's bytes, in whichever encoding and with whichever line ends they come.
    pub fn read(file: &[u8], target: Target) -> Self {
        let mut diagnostics = Vec::new();
        let lines = match encoding::decode(file) {
            Ok(encoding::Text::Unicode(text)) => program_lines(&text, target, &mut diagnostics),
            Ok(encoding::Text::Bytes(bytes)) => lines_of_bytes(bytes, target, &mut diagnostics),
            Err(cause) => {
                diagnostics.push(Diagnostic::about_file(Severity::Error, cause));
                Vec::new()
            }
        };
        if diagnostics.is_empty() && lines.iter().all(|line| line.characters.is_empty()) {
            diagnostics.push(Diagnostic::about_file(Severity::Warning, "it holds no program"));
        }
        let charset = spelling::choose_charset(&lines, target, &mut diagnostics);
        let lines = lines.iter().map(|line| spelling::encode(line, charset, &mut diagnostics)).collect();
        diagnostics.sort_by_key(|diagnostic| diagnostic.position);
        Self { lines, charset, diagnostics }
    }
}

/// Lines of a machine's bytes as text from which [`Listing::read`] gets the same bytes back.
pub fn write(lines: &[Vec<u8>], language: Language, charset: Charset) -> String {
    lines.iter().map(|codes| spelling::decode(codes, language, charset) + "\n").collect()
}

/// Whether some line of a file is a number and a BASIC statement.
pub fn looks_like_basic(file: &[u8]) -> bool {
    rough_lines(file).iter().any(|line| numbering::is_basic(line))
}

/// Whether more lines of a file read like Forth than like BASIC.
pub fn looks_like_forth(file: &[u8]) -> bool {
    let (basic, others): (Vec<_>, Vec<_>) =
        rough_lines(file).into_iter().partition(|line| numbering::is_basic(line));
    others.iter().filter(|line| forth::is_forth(line)).count() > basic.len()
}

/// A file's lines in capitals, good enough to tell the language by.
fn rough_lines(file: &[u8]) -> Vec<String> {
    let text = match encoding::decode(file) {
        Ok(encoding::Text::Unicode(text)) => text,
        Ok(encoding::Text::Bytes(bytes)) => encoding::as_windows_1252(bytes),
        Err(_) => String::new(),
    };
    text.split(['\r', '\n'])
        .map(|line| line.trim_start_matches('\u{FEFF}').trim().to_ascii_uppercase())
        .collect()
}

fn program_lines(text: &str, target: Target, diagnostics: &mut Vec<Diagnostic>) -> Vec<SourceLine> {
    let lines = encoding::split_lines(text).into_iter();
    let lines = lines.map(|(position, text)| spelling::tidy(position, &text, target)).collect();
    match target.language {
        Language::Basic => numbering::program(lines, diagnostics),
        Language::Forth(is_built_in) => forth::program(lines, is_built_in, diagnostics),
    }
}

/// Reads text that is not Unicode: as the machine's own bytes, unless some stand where the machine has no use
/// for them, as a word processor's quotes do.
fn lines_of_bytes(bytes: &[u8], target: Target, diagnostics: &mut Vec<Diagnostic>) -> Vec<SourceLine> {
    let mut found = Vec::new();
    let own = program_lines(&encoding::as_codes(bytes), target, &mut found);
    let first_line_with = |wanted: &dyn Fn(u8, Context) -> bool| {
        let is_wanted = |&(character, context): &(char, Context)| {
            target.charset.encode(character).is_some_and(|code| wanted(code, context))
        };
        own.iter().find(|line| line.characters.iter().any(is_wanted))
    };
    let windows = encoding::as_windows_1252(bytes);
    let is_indented = |line: &str| line.trim_start_matches([' ', '\t']).starts_with('\u{A0}');
    if first_line_with(&|code, context| !code.is_ascii() && context == Context::Code).is_some()
        || windows.split(['\r', '\n']).any(is_indented)
    {
        diagnostics.push(Diagnostic::about_file(Severity::Note, "not UTF-8, so read as Windows-1252"));
        return program_lines(&windows, target, diagnostics);
    }
    // From here up Windows has its accented letters.
    if let Some(line) = first_line_with(&|code, context| code >= 0xA0 && context != Context::Remark) {
        let note =
            Diagnostic::on(line, Severity::Note, "not UTF-8, so read as the machine's own character codes");
        found.push(note.with_help("if accented letters come out wrong, save the file as UTF-8"));
    }
    diagnostics.append(&mut found);
    own
}
