//! From a file's bytes to lines of characters.

use encoding_rs::{Encoding, UTF_16BE, UTF_16LE, WINDOWS_1252};

use super::SIZE_LIMIT;
use crate::charset::private_use;

const END_OF_TEXT: u8 = 0x1A;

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

pub fn decode(file: &[u8]) -> Result<Text<'_>, String> {
    if file.len() > SIZE_LIMIT {
        return Err(format!("larger than a listing's limit of {} MB", SIZE_LIMIT >> 20));
    }
    if let Some(encoding) = wide_encoding(file) {
        let text = encoding.decode_with_bom_removal(file).0;
        return Ok(Text::Unicode(text.split(char::from(END_OF_TEXT)).next().unwrap_or_default().to_owned()));
    }
    let bytes = file.split(|&byte| byte == END_OF_TEXT).next().unwrap_or_default();
    Ok(match (str::from_utf8(bytes), bytes.starts_with("\u{FEFF}".as_bytes())) {
        (Err(_), false) => Text::Bytes(bytes),
        _ => Text::Unicode(String::from_utf8_lossy(bytes).into_owned()),
    })
}

/// Tells UTF-16, marked or not, by the zero halves of its ASCII characters.
fn wide_encoding(file: &[u8]) -> Option<&'static Encoding> {
    const SAMPLE: usize = 200;
    let is_text = |low: u8, high: u8| high == 0 && (low.is_ascii_graphic() || low.is_ascii_whitespace());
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

/// The lines with their positions in the file.
///
/// BASIC-80 saves a line feed inside a line as LF CR. Such a line goes on, and keeps the LF.
pub fn split_lines(text: &str) -> Vec<(usize, String)> {
    let ends_in_cr_lf = text.match_indices("\r\n").any(|(at, _)| !text[..at].ends_with('\n'));
    let mut lines = vec![(1, String::new())];
    let mut rest = text;
    let mut position = 1;
    loop {
        let (piece, ending) =
            rest.split_at(rest.find(['\r', '\n', '\u{85}', '\u{2028}']).unwrap_or(rest.len()));
        let (_, line) = lines.last_mut().expect("there is a first line");
        line.push_str(piece);
        let Some(first) = ending.chars().next() else { break };
        let pair = ["\r\r\n", "\r\n", "\n\r"].into_iter().find(|pair| ending.starts_with(pair));
        rest = &ending[pair.map_or(first.len_utf8(), str::len)..];
        position += 1;
        let goes_on = ends_in_cr_lf || !rest.trim_start().starts_with(|next: char| next.is_ascii_digit());
        if pair == Some("\n\r") && goes_on {
            line.push('\n');
        } else {
            lines.push((position, String::new()));
        }
    }
    lines.pop_if(|(_, line)| line.is_empty());
    lines
}
