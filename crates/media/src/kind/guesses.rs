//! The kinds of file that have no signature, and are detected by their structure.

use super::{DiskFormat, Kind, Unsupported};
use crate::text::encoding::{END_OF_TEXT, is_wide_text};
use crate::tokenized::{self, Tokenized};
use crate::{cartridge, listing, records, tape};

/// What a formatted disk is filled with, and what marks a directory entry as free.
const FORMATTED: u8 = 0xE5;
/// More than any of the machines has room for.
const LARGEST_PROGRAM: usize = 1 << 16;

pub fn is_whole_program(file: &[u8]) -> bool {
    file.len() <= LARGEST_PROGRAM
        && !is_wide_text(file)
        && Tokenized::read(file).is_some_and(|program| !program.lines.is_empty())
}

pub fn kind(file: &[u8]) -> Kind {
    if is_wide_text(file) {
        return Kind::Text;
    }
    let code = records::decode(file.strip_prefix(&[records::DISK_MARK]).unwrap_or(file));
    if tape::forth_screen(file).is_some() {
        Kind::ForthScreen
    } else if code.is_ok_and(|code| !code.records.is_empty()) {
        Kind::MachineCode
    } else if is_raw_disk(file) {
        Kind::Disk(DiskFormat::Raw)
    } else if tokenized::has_mark(file) && file.len() <= LARGEST_PROGRAM {
        Kind::Tokenized
    } else if cartridge::files(file).is_ok_and(|files| !files.is_empty()) {
        Kind::Cartridge
    } else if is_text(file) {
        hex_records(file).unwrap_or(Kind::Text)
    } else if file.len().is_power_of_two() && (2048..=LARGEST_PROGRAM).contains(&file.len()) {
        Kind::Unsupported(Unsupported::Rom)
    } else {
        Kind::Binary
    }
}

/// Whether it has a sector that was never written, or what looks like a full CP/M directory.
fn is_raw_disk(file: &[u8]) -> bool {
    const SMALLEST: usize = 16 * 1024;
    const SYSTEM_TRACKS_AND_DIRECTORY: usize = 48 * 1024;
    let is_entry = |entry: &[u8]| {
        (entry[0] < 16 || entry[0] == FORMATTED)
            && entry[1..12].iter().all(|byte| matches!(byte & 0x7F, b' '..=b'_'))
            && entry[12] < 32
            && entry[15] <= 0x80
    };
    let is_telling = |record: &[u8; 128]| *record == [FORMATTED; 128] || record.chunks(32).all(is_entry);
    let start = &file[..file.len().min(SYSTEM_TRACKS_AND_DIRECTORY)];
    // A ROM capsule has a directory too.
    let may_be_rom = file.len().is_power_of_two() && file.len() <= LARGEST_PROGRAM / 2;
    file.len() >= SMALLEST && !may_be_rom && start.as_chunks().0.iter().any(is_telling)
}

/// A listing can have control codes in its strings, padding between its lines, and anything after its end mark.
fn is_text(file: &[u8]) -> bool {
    let is_padding = |byte: &u8| [0, END_OF_TEXT].contains(byte);
    let (body, tail) = file.split_at(file.iter().position(|&byte| byte == END_OF_TEXT).unwrap_or(file.len()));
    let has_true_end = tail.iter().all(is_padding) || matches!(body.last(), Some(b'\r' | b'\n'));
    let judged = if has_true_end { body } else { file };
    let is_odd = |byte: &&u8| matches!(byte, 0..=6 | 0x0E..=0x19 | 0x1C..=0x1F);
    let (mut odd, mut length, mut padding) = (0, 0, 0);
    for line in judged.split(|byte| b"\r\n".contains(byte)) {
        let first = line.iter().position(|byte| !is_padding(byte)).unwrap_or(line.len());
        let end = line.iter().rposition(|byte| !is_padding(byte)).map_or(first, |last| last + 1);
        odd += line[first..end].iter().filter(is_odd).count();
        length += end - first;
        padding += line.len() - (end - first);
    }
    let is_only_zeros = length == 0 && padding > 0;
    !is_only_zeros && (odd * 50 <= length || listing::is_mostly_basic(body))
}

/// Machine code as text, in which most lines are records.
fn hex_records(file: &[u8]) -> Option<Kind> {
    const SHORTEST: usize = 8;
    let text = file.strip_prefix(b"\xEF\xBB\xBF").unwrap_or(file);
    let lines = text.split(|byte| b"\r\n\0\x1A".contains(byte)).map(<[u8]>::trim_ascii);
    let kind_of = |line: &[u8]| {
        let (kind, digits) = match line {
            [b'S' | b's', b'0'..=b'9', digits @ ..] => (Kind::SRecords, digits),
            [b':', digits @ ..] => (Kind::IntelHex, digits),
            _ => return None,
        };
        (digits.len() >= SHORTEST && digits.iter().all(u8::is_ascii_hexdigit)).then_some(kind)
    };
    let kinds: Vec<_> = lines.filter(|line| !line.is_empty()).take(16).map(kind_of).collect();
    // A title or a damaged record may be among them.
    let first = kinds.iter().find_map(|&kind| kind)?;
    (2 * kinds.iter().filter(|&&kind| kind == Some(first)).count() >= kinds.len()).then_some(first)
}
