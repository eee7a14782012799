//! How a file held its text, so that a program can be written back in the same way.

use std::fmt;

use encoding_rs::UTF_16BE;

use super::{Document, Language, ReadSettings, Target, spelling};
use crate::CodeTable;
use crate::text::CodePage;
use crate::text::encoding::{self, BYTE_ORDER_MARK, END_OF_TEXT};

/// A program as the new contents of the file that it was read from.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Rewritten {
    /// The file's new bytes.
    pub contents: Vec<u8>,
    /// What the old file has and the new one has not, edits aside. With any, the old one is worth a backup.
    pub losses: Vec<Loss>,
}

impl Rewritten {
    /// Puts the two together.
    pub fn new(contents: Vec<u8>, losses: Vec<Loss>) -> Self {
        Self { contents, losses }
    }
}

/// Something of a file that the machine does not keep. Its `Display` completes "this drops ...".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Loss {
    /// A title, unnumbered comments, or lines that were repeated or refused.
    OtherText,
    /// Empty lines.
    BlankLines,
    /// Letter case, indentation, abbreviations, punctuation, the order of lines, or padding.
    Formatting,
    /// The encoding cannot hold the program, which is therefore written as UTF-8.
    Encoding,
}

impl fmt::Display for Loss {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::OtherText => "text that is no part of the program",
            Self::BlankLines => "blank lines",
            Self::Formatting => "the file's own formatting",
            Self::Encoding => "the file's encoding, for UTF-8",
        })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Encoding {
    Utf8,
    Utf16Le,
    Utf16Be,
    Named(CodePage),
    MachineCodes,
}

impl Encoding {
    pub fn of_unicode(file: &[u8]) -> Self {
        match encoding::wide_encoding(file) {
            Some(wide) if wide == UTF_16BE => Self::Utf16Be,
            Some(_) => Self::Utf16Le,
            None => Self::Utf8,
        }
    }
}

#[derive(Debug, Clone, Copy)]
pub struct Layout {
    encoding: Encoding,
    has_byte_order_mark: bool,
    line_end: &'static str,
    /// The HX-20 saves an empty line before the program.
    starts_with_line_end: bool,
    has_end_mark: bool,
    /// Whether the file has more than one kind of line end, or more than padding after its end mark.
    is_irregular: bool,
}

impl Layout {
    /// The layout of a `file` that decodes to `text`.
    pub fn detect(file: &[u8], text: &str, mut encoding: Encoding) -> Self {
        let line_ends = || encoding::split_lines(text).map(|line| line.line_end).filter(|it| !it.is_empty());
        let line_end = line_ends().next().unwrap_or("\n");
        let is_wide = matches!(encoding, Encoding::Utf16Le | Encoding::Utf16Be);
        let end_mark = if is_wide { None } else { file.iter().position(|&byte| byte == END_OF_TEXT) };
        let has_tail =
            end_mark.is_some_and(|at| file[at..].iter().any(|byte| ![0, END_OF_TEXT].contains(byte)));
        // Only a machine ends ASCII text like this, and it may have to read the file again.
        if encoding == Encoding::Utf8 && text.is_ascii() && (end_mark.is_some() || line_end == "\r") {
            encoding = Encoding::MachineCodes;
        }
        Self {
            encoding,
            has_byte_order_mark: match encoding {
                Encoding::Utf8 => text.starts_with(BYTE_ORDER_MARK),
                _ => is_wide && matches!(file, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]),
            },
            line_end,
            starts_with_line_end: encoding == Encoding::MachineCodes && text.starts_with(line_end),
            has_end_mark: end_mark.is_some(),
            is_irregular: has_tail || line_ends().any(|it| it != line_end),
        }
    }

    fn write(self, lines: &[Vec<u8>], language: Language, table: CodeTable) -> Vec<u8> {
        let mut file = Vec::new();
        if self.has_byte_order_mark {
            file.extend(self.encode(BYTE_ORDER_MARK));
        }
        // Forth's lines include the blank ones.
        if self.starts_with_line_end && matches!(language, Language::Basic) {
            file.extend(self.encode(self.line_end));
        }
        for line in lines {
            if self.encoding == Encoding::MachineCodes {
                file.extend(line);
            } else {
                file.extend(self.encode(&spelling::decode(line, language, table)));
            }
            file.extend(self.encode(self.line_end));
        }
        if self.has_end_mark {
            file.push(END_OF_TEXT);
        }
        file
    }

    /// How many bytes of the file come before its text. A UTF-8 file's byte-order mark is part of that.
    pub(super) fn unread_prefix(self) -> usize {
        if self.has_byte_order_mark && self.encoding != Encoding::Utf8 { 2 } else { 0 }
    }

    /// How many bytes of the file a part of its text takes.
    pub(super) fn length_of(self, text: &str) -> usize {
        if self.encoding == Encoding::MachineCodes { text.chars().count() } else { self.encode(text).len() }
    }

    pub(super) fn encode(self, text: &str) -> Vec<u8> {
        match self.encoding {
            Encoding::Utf8 | Encoding::MachineCodes => text.into(),
            Encoding::Utf16Le => text.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            Encoding::Utf16Be => text.encode_utf16().flat_map(u16::to_be_bytes).collect(),
            Encoding::Named(page) => page.encode(text),
        }
    }
}

impl Document {
    /// The file's encoding, if it is neither Unicode nor the machine's own codes.
    pub fn encoding(&self) -> Option<CodePage> {
        match self.layout.encoding {
            Encoding::Named(page) => Some(page),
            _ => None,
        }
    }

    /// Writes `lines` with the encoding, byte-order mark, line ends and end mark that the file had.
    ///
    /// `unedited` is the file's own program as the machine lists it, which shows what the machine does not keep.
    pub fn rewrite(&self, lines: &[Vec<u8>], unedited: &[Vec<u8>]) -> Rewritten {
        let (language, table) = (self.map.language, self.code_table);
        let mut losses = self.losses(unedited);
        let contents = self.layout.write(lines, language, table);
        if matches!(self.layout.encoding, Encoding::Named(_) | Encoding::MachineCodes) {
            let as_utf8 = Layout { encoding: Encoding::Utf8, ..self.layout }.write(lines, language, table);
            let target = Target { language, charset: table.charset(), any_country: false };
            let read_back = |file: &[u8], encoding| -> Vec<Vec<u8>> {
                let settings = ReadSettings { region: table.region(), encoding, ..ReadSettings::default() };
                let read = Self::read_with(file, target, settings);
                read.lines.iter().map(|line| line.trim_ascii_end().to_vec()).collect()
            };
            if read_back(&contents, self.encoding()) != read_back(&as_utf8, None) {
                losses.push(Loss::Encoding);
                return Rewritten { contents: as_utf8, losses };
            }
        }
        Rewritten { contents, losses }
    }

    fn losses(&self, unedited: &[Vec<u8>]) -> Vec<Loss> {
        let text = &self.map.text;
        let mut program = self.map.origins.iter().zip(&self.lines).peekable();
        let mut listed = unedited.iter();
        let (mut other_text, mut blank_lines, mut formatting) = (false, false, self.layout.is_irregular);
        let mut joined_up_to = 0;
        for raw in encoding::split_lines(text) {
            let line = &text[raw.span.clone()];
            let is_blank = line.chars().all(|it| it.is_whitespace() || spelling::is_padding(it));
            match program.next_if(|(origin, _)| origin.position == raw.position) {
                Some((origin, codes)) => {
                    joined_up_to = origin.span.end;
                    // A Forth source's title is kept as an empty line.
                    other_text |= codes.is_empty() && !is_blank;
                    formatting |= listed.next().is_none_or(|listed| !self.is_written_as(listed, line));
                }
                // The rest of a line that was wrapped.
                None if raw.span.start < joined_up_to => formatting = true,
                None if !is_blank => other_text = true,
                None => {
                    let is_kept = raw.position == 1 && self.layout.starts_with_line_end;
                    blank_lines |= !is_kept && !raw.line_end.is_empty();
                }
            }
        }
        let found =
            [(other_text, Loss::OtherText), (blank_lines, Loss::BlankLines), (formatting, Loss::Formatting)];
        found.into_iter().filter_map(|(is_lost, loss)| is_lost.then_some(loss)).collect()
    }

    /// Whether writing some codes gives the text that a line of the file has.
    fn is_written_as(&self, codes: &[u8], line: &str) -> bool {
        if self.layout.encoding == Encoding::MachineCodes {
            encoding::as_codes(codes) == line
        } else {
            spelling::decode(codes, self.map.language, self.code_table) == line
        }
    }
}
