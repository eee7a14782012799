//! Text files from an editor, as files on a tape.

use super::encoding::{self, Text};
use super::typed;
use crate::charset::Charset;
use crate::listing;
use crate::tape::TapeFile;

/// Puts a text file into the machine's codes and line ends. One that has them already is left alone.
///
/// Text with a character that the machine lacks keeps its encoding, so that `LOAD` can name the character.
pub fn for_tape(mut file: TapeFile, charset: Charset) -> TapeFile {
    if !file.ascii {
        return file;
    }
    let is_listing =
        !file.extension.eq_ignore_ascii_case(b"DAT") && listing::looks_like_basic(&file.contents);
    let codes = if !encoding::is_beyond_ascii(&file.contents) {
        None
    } else if is_listing {
        listing::to_machine_codes(&file.contents, charset).ok().map(Vec::from)
    } else {
        data_codes(&file.contents, charset)
    };
    match codes {
        Some(codes) => file.contents = with_cr_line_ends(&codes),
        None if has_host_line_ends(&file.contents) => file.contents = with_cr_line_ends(&file.contents),
        None => {}
    }
    file
}

fn data_codes(file: &[u8], charset: Charset) -> Option<Vec<u8>> {
    let Ok(Text::Unicode(text)) = encoding::decode(file) else { return None };
    typed(&text).chars().map(|character| charset.encode(character)).collect()
}

/// An editor writes no zero byte, and no CR without an LF.
fn has_host_line_ends(text: &[u8]) -> bool {
    let has_lone_cr =
        text.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n') || text.ends_with(b"\r");
    !has_lone_cr && !text.contains(&0)
}

fn with_cr_line_ends(text: &[u8]) -> Vec<u8> {
    let mut result = Vec::with_capacity(text.len() + 1);
    for line in text.split_inclusive(|&byte| byte == b'\n') {
        result.extend(line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line));
        result.push(b'\r');
    }
    result
}
