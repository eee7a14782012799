//! From a file's bytes to lines of characters.

use std::ops::Range;

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use crate::charset::private_use;
use crate::listing::SIZE_LIMIT;

pub const END_OF_TEXT: u8 = 0x1A;
pub const BYTE_ORDER_MARK: &str = "\u{FEFF}";
pub const LINE_ENDS: [char; 4] = ['\r', '\n', '\u{85}', '\u{2028}'];
/// How BASIC-80 saves a line feed inside a line.
pub const CONTINUATION: &str = "\n\r";

/// A file's text, up to its end mark.
pub enum Text<'a> {
    Unicode(String),
    /// In some code of one byte to a character.
    Bytes(&'a [u8]),
}

/// Whether a file is UTF-16, whose byte-order marks begin as tokenized programs do.
pub fn is_wide_text(file: &[u8]) -> bool {
    wide_encoding(file).is_some()
}

/// Whether a file is Unicode text that is not also ASCII.
pub fn is_beyond_ascii(file: &[u8]) -> bool {
    is_wide_text(file) || matches!(decode(file), Ok(Text::Unicode(text)) if !text.is_ascii())
}

/// The text of a file, or why it is too large to be one.
pub fn decode(file: &[u8]) -> Result<Text<'_>, String> {
    if file.len() > SIZE_LIMIT {
        return Err(format!("larger than a listing's limit of {} MB", SIZE_LIMIT >> 20));
    }
    if let Some(encoding) = wide_encoding(file) {
        let text = encoding.decode_with_bom_removal(file).0;
        return Ok(Text::Unicode(text.split(char::from(END_OF_TEXT)).next().unwrap_or_default().to_owned()));
    }
    let bytes = before_end_mark(file);
    Ok(match (str::from_utf8(bytes), bytes.starts_with(BYTE_ORDER_MARK.as_bytes())) {
        (Err(_), false) => Text::Bytes(bytes),
        _ => Text::Unicode(String::from_utf8_lossy(bytes).into_owned()),
    })
}

pub fn before_end_mark(file: &[u8]) -> &[u8] {
    file.split(|&byte| byte == END_OF_TEXT).next().unwrap_or_default()
}

/// Detects UTF-16, marked or not, by the zero halves of its ASCII characters.
pub fn wide_encoding(file: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 200;
    let is_marked = matches!(file, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]);
    let is_text = |low: u8, high: u8| match (high, low) {
        // Accented letters and kana.
        (0, 0xA0..) | (0x30, _) | (0xFF, 0x61..=0x9F) => is_marked,
        _ => high == 0 && (low.is_ascii_graphic() || low.is_ascii_whitespace()),
    };
    let units = file.as_chunks::<2>().0.iter().take(SAMPLE).take_while(|&&unit| unit != [0, 0]);
    let little = units.clone().filter(|&&[low, high]| is_text(low, high)).count();
    let big = units.clone().filter(|&&[high, low]| is_text(low, high)).count();
    let unmarked = units.filter(|unit| !matches!(unit, [0xFF, 0xFE] | [0xFE, 0xFF])).count();
    match file {
        [0xFF, 0xFE, ..] => (2 * little >= unmarked).then_some(UTF_16LE),
        [0xFE, 0xFF, ..] => (2 * big >= unmarked).then_some(UTF_16BE),
        [0xFE | 0xFF, ..] => None,
        _ if little > 1 && 2 * little > unmarked => Some(UTF_16LE),
        _ => (big > 1 && 2 * big > unmarked).then_some(UTF_16BE),
    }
}

/// Text in which each byte above ASCII stands for itself.
pub fn as_codes(bytes: &[u8]) -> String {
    bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { private_use(byte) }).collect()
}

pub fn as_windows_1252(bytes: &[u8]) -> String {
    WINDOWS_1252.decode_without_bom_handling(bytes).0.into_owned()
}

/// A line of a file.
#[derive(Debug, Clone)]
pub struct RawLine {
    /// Which line it is, from 1. One that is continued counts as several.
    pub position: usize,
    /// Its bytes in the text, without the line end.
    pub span: Range<usize>,
    /// What ends it; nothing if the text does.
    pub line_end: &'static str,
}

/// The line end that a text starts with, or nothing.
pub fn line_end_at(text: &str) -> &'static str {
    const ENDINGS: [&str; 7] = ["\r\r\n", "\r\n", CONTINUATION, "\r", "\n", "\u{85}", "\u{2028}"];
    ENDINGS.into_iter().find(|ending| text.starts_with(ending)).unwrap_or("")
}

pub fn count_line_ends(mut text: &str) -> usize {
    let mut count = 0;
    while let Some(at) = text.find(LINE_ENDS) {
        text = &text[at + line_end_at(&text[at..]).len()..];
        count += 1;
    }
    count
}

/// The lines of a text. One that BASIC-80 has continued goes on, and keeps the [`CONTINUATION`].
pub fn split_lines(text: &str) -> impl Iterator<Item = RawLine> {
    // Where lines end in another way, LF CR can only continue one.
    let has_other_ends = text.match_indices("\r\n").any(|(at, _)| !text[..at].ends_with('\n'))
        || text.trim_end().match_indices('\n').any(|(at, _)| !text[at + 1..].starts_with('\r'));
    let mut at = if text.starts_with(BYTE_ORDER_MARK) { BYTE_ORDER_MARK.len() } else { 0 };
    let mut next_position = 1;
    // Remembered, so that a run of blank lines is only passed over once.
    let mut next_visible = 0;
    let mut is_before_number = move |at: usize| {
        if next_visible < at {
            next_visible = text.len() - text[at..].trim_start().len();
        }
        text[next_visible..].starts_with(|next: char| next.is_ascii_digit())
    };
    std::iter::from_fn(move || {
        if at == text.len() {
            return None;
        }
        let (position, start) = (next_position, at);
        loop {
            let end = text[at..].find(LINE_ENDS).map_or(text.len(), |length| at + length);
            let line_end = line_end_at(&text[end..]);
            at = end + line_end.len();
            next_position += 1;
            let goes_on =
                line_end == CONTINUATION && at < text.len() && (has_other_ends || !is_before_number(at));
            if !goes_on {
                return Some(RawLine { position, span: start..end, line_end });
            }
        }
    })
}
