//! Text files from an editor, as a machine reads them in sequence from a tape or a disk.

use std::borrow::Cow;

use super::encoding::{self, BYTE_ORDER_MARK, END_OF_TEXT};
use super::typed;
use crate::listing;
use crate::tape::TapeFile;
use crate::{CodeTable, Region};

/// A data file as the machine would have written it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct DataText<'a> {
    /// In the machine's codes.
    pub codes: Cow<'a, [u8]>,
    /// What could not be converted, if anything.
    pub warning: Option<String>,
}

/// Puts text from an editor into the machine's codes, with `line_end` for each of its line ends.
///
/// A file that a machine wrote stays as it is. It is known by its end mark or its control codes.
pub fn data_text<'a>(file: &'a [u8], table: CodeTable, line_end: &[u8]) -> DataText<'a> {
    let unchanged = DataText { codes: file.into(), warning: None };
    let is_marked = encoding::is_wide_text(file) || file.starts_with(BYTE_ORDER_MARK.as_bytes());
    // BASIC-80 writes LF CR for a line feed inside an item.
    let has_continuation = file
        .windows(3)
        .any(|three| matches!(three, [first, b'\n', b'\r'] if *first != b'\r' && *first != b'\n'))
        && !file.windows(3).any(|three| three == b"\n\r\n");
    let is_control = |byte: &u8| *byte < b' ' && !b"\t\n\r\x0C".contains(byte);
    if !is_marked && (file.iter().any(is_control) || has_continuation)
        || is_marked && !has_mark_or_only_text(file)
    {
        return unchanged;
    }
    let text = match encoding::wide_encoding(file) {
        Some(wide) => wide.decode_with_bom_removal(file).0,
        None if is_marked => String::from_utf8_lossy(file),
        None => match str::from_utf8(file) {
            // Some pairs of katakana are valid UTF-8.
            Ok(text)
                if !file.is_ascii()
                    && (table != CodeTable::JAPAN || text.chars().any(|it| it > '\u{7FF}' || it == '¥')) =>
            {
                text.into()
            }
            _ => {
                return DataText {
                    codes: with_line_ends(file, line_end),
                    warning: legacy_warning(file, table),
                };
            }
        },
    };
    let (mut codes, mut warning) = (Vec::with_capacity(file.len()), None);
    let text = typed(text.split(char::from(END_OF_TEXT)).next().unwrap_or_default());
    for (line, number) in text.split('\n').zip(1..) {
        if number > 1 {
            codes.extend(line_end);
        }
        for character in line.chars() {
            let code = table.encode(character);
            if code.is_none() && warning.is_none() {
                warning = Some(lacking(character, number, table));
            }
            codes.push(code.unwrap_or(b'?'));
        }
    }
    DataText { codes: codes.into(), warning }
}

/// Numbers in a random file can look like UTF-16 without a mark, but not to the end of a line.
fn has_mark_or_only_text(file: &[u8]) -> bool {
    let Some(wide) = encoding::wide_encoding(file) else { return true };
    let text = wide.decode_with_bom_removal(file).0;
    let is_plain =
        text.chars().all(|it| !it.is_control() || it.is_ascii_whitespace() || it == char::from(END_OF_TEXT));
    is_plain
        && (matches!(file, [0xFF, 0xFE, ..] | [0xFE, 0xFF, ..]) || text.trim_start().contains(['\r', '\n']))
}

fn lacking(character: char, line: usize, table: CodeTable) -> String {
    let has_it = |region: &&Region| table.in_region(**region).encode(character).is_some();
    let names: Vec<_> = Region::ALL.iter().filter(has_it).map(|region| region.name()).collect();
    let countries = if names.is_empty() {
        String::new()
    } else {
        format!(", unless its country is {}", names.join(" or "))
    };
    format!(
        "line {line}: the machine has no character `{}`{countries}; such characters are read as `?`",
        character.escape_debug()
    )
}

/// Says so if bytes that are not UTF-8 stand in words, as accented letters would.
fn legacy_warning(file: &[u8], table: CodeTable) -> Option<String> {
    let is_foreign = |byte: u8| !byte.is_ascii() && !table.glyph(byte).is_alphabetic();
    let at = file.windows(2).position(|pair| {
        is_foreign(pair[0]) && pair[1].is_ascii_lowercase()
            || pair[0].is_ascii_lowercase() && is_foreign(pair[1])
    })?;
    let line = 1 + file[..at].iter().filter(|&&byte| byte == b'\n').count();
    Some(format!(
        "line {line}: not UTF-8, so read as the machine's own codes; if it has accented letters, save it as UTF-8"
    ))
}

fn with_line_ends<'a>(text: &'a [u8], line_end: &[u8]) -> Cow<'a, [u8]> {
    let mut result = Vec::with_capacity(text.len() + 1);
    for (at, &byte) in text.iter().enumerate() {
        match byte {
            b'\r' if text.get(at + 1) == Some(&b'\n') => {}
            b'\r' | b'\n' => result.extend(line_end),
            _ => result.push(byte),
        }
    }
    if result == text { text.into() } else { result.into() }
}

/// Puts a text file into the machine's codes and line ends. One that has them already is left alone.
///
/// Text that needs a remark keeps its encoding, so that the machine makes it when it opens the file.
pub fn for_tape(mut file: TapeFile, table: CodeTable) -> TapeFile {
    if !file.ascii {
        return file;
    }
    let is_listing =
        !file.extension.eq_ignore_ascii_case(b"DAT") && listing::looks_like_basic(&file.contents);
    let mut codes = if is_listing && encoding::is_beyond_ascii(&file.contents) {
        match listing::to_machine_codes(&file.contents, table) {
            Ok((codes, repairs)) if repairs.is_empty() => with_line_ends(&codes, b"\r").into_owned(),
            _ if encoding::is_wide_text(&file.contents) => return file,
            _ => with_line_ends(&file.contents, b"\r").into_owned(),
        }
    } else if is_listing {
        if file.contents.contains(&0) {
            return file;
        }
        with_line_ends(&file.contents, b"\r").into_owned()
    } else {
        match data_text(&file.contents, table, b"\r") {
            DataText { codes: Cow::Owned(codes), warning: None } => codes,
            DataText { codes: Cow::Owned(codes), .. } if !encoding::is_beyond_ascii(&file.contents) => codes,
            // An end mark is no sign of the machine's here, as a tape's files have none.
            _ if file.contents.ends_with(b"\r\n\x1A") => {
                with_line_ends(&file.contents[..file.contents.len() - 1], b"\r").into_owned()
            }
            DataText { warning: None, .. } if !file.contents.iter().any(|&byte| byte < b' ') => {
                file.contents.clone()
            }
            _ => return file,
        }
    };
    if !codes.is_empty() && !codes.ends_with(b"\r") {
        codes.push(b'\r');
    }
    file.contents = codes;
    file
}
