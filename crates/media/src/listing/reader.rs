//! Reading a listing: decode it, tidy each line, find the program among them, and encode that.

use super::context::Context;
use super::layout::{Encoding, Layout};
use super::problem::Problems;
use super::source_map::Origin;
use super::{Language, Problem, Severity, SourceLine, SourceMap, Target, forth, numbering, spelling};
use crate::charset::Charset;
use crate::text::encoding::{self, Text};

/// Eight times as many lines as BASIC has numbers for. It bounds the memory that reading takes.
const LINE_LIMIT: usize = 500_000;

/// A listing that has been read, with what it takes to point into its file and to write that again.
#[derive(Debug, Clone)]
pub struct Document {
    /// In the machine's codes, as they would be typed. BASIC: the program's lines, each number once, in the
    /// file's order. Forth: every line of the file.
    pub lines: Vec<Vec<u8>>,
    /// The characters that it needs.
    pub charset: Charset,
    /// What was skipped, assumed or not understood, by line. With an error among them `lines` is incomplete.
    pub problems: Vec<Problem>,
    /// Where `lines` are in the file.
    pub map: SourceMap,
    pub(super) layout: Layout,
}

impl Document {
    /// Reads a file's bytes, in whichever encoding and with whichever line ends they come.
    pub fn read(file: &[u8], target: Target) -> Self {
        let mut problems = Problems::new(target.language);
        let (text, encoding) = match encoding::decode(file) {
            Ok(Text::Unicode(text)) => (text, Encoding::of_unicode(file)),
            Ok(Text::Bytes(bytes)) => decode_bytes(bytes, target, &mut problems),
            Err(cause) => {
                problems.add_about_file(Problem::new(Severity::Error, cause));
                (String::new(), Encoding::Utf8)
            }
        };
        let source_lines = program_lines(&text, target, &mut problems);
        if encoding == Encoding::MachineCodes {
            // From here up Windows has its accented letters.
            let may_be_letter = |code, context| code >= 0xA0 && context != Context::Comment;
            if let Some(line) = first_line_with(&source_lines, target.charset, may_be_letter) {
                let note =
                    Problem::new(Severity::Note, "not UTF-8, so read as the machine's own character codes");
                problems
                    .add(line, note.with_help("if accented letters come out wrong, save the file as UTF-8"));
            }
        }
        if problems.is_empty() && source_lines.iter().all(|line| line.characters.is_empty()) {
            problems.add_about_file(Problem::new(Severity::Warning, "it holds no program"));
        }
        let charset = spelling::choose_charset(&source_lines, target, &mut problems);
        let lines = source_lines.iter().map(|line| spelling::encode(line, charset, &mut problems)).collect();
        let origins = source_lines.iter().map(Origin::of).collect();
        Self {
            lines,
            charset,
            problems: problems.into_sorted(),
            layout: Layout::detect(file, &text, encoding),
            map: SourceMap { text, language: target.language, origins },
        }
    }
}

fn program_lines<'a>(text: &'a str, target: Target, problems: &mut Problems) -> Vec<SourceLine<'a>> {
    let keeps_blank_lines = matches!(target.language, Language::Forth(_));
    let lines: Vec<_> = encoding::split_lines(text)
        .map(|raw| spelling::tidy(text, raw, target))
        .filter(|line| keeps_blank_lines || !line.characters.is_empty())
        .take(LINE_LIMIT + 1)
        .collect();
    if lines.len() > LINE_LIMIT {
        let cause = format!("longer than a listing's limit of {LINE_LIMIT} lines");
        problems.add_about_file(Problem::new(Severity::Error, cause));
        return Vec::new();
    }
    match target.language {
        Language::Basic => numbering::program(lines, problems),
        Language::Forth(is_built_in) => forth::program(lines, is_built_in, problems),
    }
}

/// Decodes text that is not Unicode: as the machine's own codes, unless some stand where the machine has no use
/// for them, as a word processor's quotes do.
fn decode_bytes(bytes: &[u8], target: Target, problems: &mut Problems) -> (String, Encoding) {
    let own = encoding::as_codes(bytes);
    let lines = program_lines(&own, target, &mut Problems::new(target.language));
    let is_misplaced = |code: u8, context| !code.is_ascii() && context == Context::Code;
    let windows = encoding::as_windows_1252(bytes);
    let is_indented = |line: &str| line.trim_start_matches([' ', '\t']).starts_with('\u{A0}');
    if first_line_with(&lines, target.charset, is_misplaced).is_some()
        || windows.split(['\r', '\n']).any(is_indented)
    {
        problems.add_about_file(Problem::new(Severity::Note, "not UTF-8, so read as Windows-1252"));
        return (windows, Encoding::Windows1252);
    }
    (own, Encoding::MachineCodes)
}

/// The first line with a character whose code and context are `wanted`.
fn first_line_with<'a>(
    lines: &'a [SourceLine<'a>],
    charset: Charset,
    wanted: impl Fn(u8, Context) -> bool,
) -> Option<&'a SourceLine<'a>> {
    let is_wanted = |&(character, context): &(char, Context)| {
        charset.encode(character).is_some_and(|code| wanted(code, context))
    };
    lines.iter().find(|line| line.characters.iter().any(is_wanted))
}
