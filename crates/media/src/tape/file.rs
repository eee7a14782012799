//! One file on a tape or in a ROM cartridge.

use unicode_normalization::UnicodeNormalization;

use crate::charset::Charset;
use crate::records;

/// The first byte of a tokenized program.
pub const TOKENIZED: u8 = 0xFF;
/// The first byte of a protected one.
pub const PROTECTED: u8 = 0xFE;

/// Where a Forth screen loads, and its size.
const FORTH_SCREEN: (u16, usize) = (0x0710, 1024);

/// What a file's header says it holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum FileKind {
    /// A BASIC program, or a Forth screen.
    Program = 0,
    /// What `PRINT#` wrote.
    Data = 1,
    /// Records of machine code.
    MachineCode = 2,
}

impl FileKind {
    /// The kind that a header's byte stands for.
    pub fn from_code(code: u8) -> Option<Self> {
        [Self::Program, Self::Data, Self::MachineCode].get(usize::from(code)).copied()
    }
}

/// A file with the fields of its header.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct TapeFile {
    /// Padded with spaces.
    pub name: [u8; 8],
    /// The type after the dot, padded with spaces.
    pub extension: [u8; 3],
    /// What it holds.
    pub kind: FileKind,
    /// Whether it is text.
    pub ascii: bool,
    /// Whether the motor stops after each block.
    pub long_gaps: bool,
    /// When it was written, as `MMDDYYHHMMSS`.
    pub written: [u8; 12],
    /// The bytes as they were saved: no ESC coding, end mark or padding.
    pub contents: Vec<u8>,
    /// Whether blocks were lost, so that the machine would end its reading with an error.
    pub damaged: bool,
}

impl TapeFile {
    /// Gives bytes from the host the header that the machine would have written for them.
    ///
    /// `name` is `NAME` or `NAME.EXT`, and is cut to fit. The kind is detected from the bytes: a tokenized program, a Forth
    /// screen, other records, numbered lines (unless the type is `DAT`), or else data. They are kept as they
    /// are, except that a disk file loses its padding and the mark before its records.
    pub fn from_contents(name: &[u8], mut contents: Vec<u8>, written: [u8; 12]) -> Self {
        let mut parts = name.splitn(2, |&byte| byte == b'.');
        let name = padded(parts.next().unwrap_or_default());
        let extension = padded(parts.next().unwrap_or_default());
        if let [records::DISK_MARK, rest @ ..] = contents.as_slice()
            && let Ok(decoded) = records::decode(rest)
        {
            contents = rest[..decoded.length].to_vec();
        }
        let (kind, ascii, long_gaps) = if let Some(length) = tokenized_length(&contents) {
            contents.truncate(length);
            (FileKind::Program, false, false)
        } else if forth_screen(&contents).is_some() && name.starts_with(b"FORTH") {
            (FileKind::Program, false, true)
        } else if records::decode(&contents)
            .is_ok_and(|it| it.length == contents.len() && !it.records.is_empty())
        {
            (FileKind::MachineCode, false, false)
        } else if is_numbered_text(&contents) && !extension.eq_ignore_ascii_case(b"DAT") {
            (FileKind::Program, true, true)
        } else {
            (FileKind::Data, true, true)
        };
        Self { name, extension, kind, ascii, long_gaps, written, contents, damaged: false }
    }

    /// The file that Forth saves for screen `number`, whose text is padded or cut to 1024 characters.
    pub fn from_forth_screen(number: u16, text: &[u8], written: [u8; 12]) -> Self {
        let (address, size) = FORTH_SCREEN;
        let mut text = text.to_vec();
        text.resize(size, b' ');
        let contents = records::encode(address, &text, address, records::TAPE_RECORD);
        Self::from_contents(format!("FORTH{:03}.BIN", number % 1000).as_bytes(), contents, written)
    }

    /// `NAME.EXT`, or `NAME` if the type is blank.
    pub fn full_name(&self) -> Vec<u8> {
        dotted(&self.name, &self.extension)
    }

    /// Whether it is a BASIC program in tokens, protected or not.
    pub fn is_tokenized(&self) -> bool {
        self.kind == FileKind::Program && !self.ascii && !self.long_gaps
    }
}

/// What a host file is called on a tape: `NAME` or `NAME.EXT` in capitals, cut to 8 and 3 characters.
///
/// A character that the machine lacks, or that cannot stand in a name that it is asked for, becomes `_`.
pub fn name_of_host_file(host_name: &str, charset: Charset) -> Vec<u8> {
    let code = |character: char| match charset.encode(character.to_ascii_uppercase()) {
        Some(code) if code >= b' ' && !b".():*\"\xFF".contains(&code) => code,
        _ => b'_',
    };
    let mut parts = host_name.split('.').filter(|part| !part.is_empty());
    let mut next_part = || parts.next().unwrap_or_default().nfc().map(code).collect::<Vec<u8>>();
    dotted(&padded::<8>(&next_part()), &padded::<3>(&next_part()))
}

/// The 1024 characters of a Forth screen, if `contents` are the records of one.
pub fn forth_screen(contents: &[u8]) -> Option<Vec<u8>> {
    let records = records::decode(contents).ok()?.records;
    let text: Vec<u8> = records.iter().flat_map(|record| record.bytes).copied().collect();
    ((records.first()?.address, text.len()) == FORTH_SCREEN).then_some(text)
}

/// The size of the HX-20 tokenized or protected program that `contents` start with, by its own account.
pub fn tokenized_length(contents: &[u8]) -> Option<usize> {
    let &[TOKENIZED | PROTECTED, high, low, ..] = contents else { return None };
    let length = 3 + usize::from(u16::from_be_bytes([high, low]));
    (length >= 5 && contents.get(..length)?.ends_with(&[0, 0])).then_some(length)
}

/// Whether every line is a number and then a statement, unlike the bare numbers of a data file.
fn is_numbered_text(contents: &[u8]) -> bool {
    let text = contents.split(|&byte| byte == 26).next().unwrap_or_default();
    let mut lines =
        text.split(|byte| b"\r\n".contains(byte)).map(<[u8]>::trim_ascii).filter(|line| !line.is_empty());
    let is_statement = |line: &[u8]| {
        line[0].is_ascii_digit()
            && line.iter().any(|byte| byte.is_ascii_alphabetic() || b"'?:".contains(byte))
    };
    lines.next().is_some_and(is_statement) && lines.all(|line| line[0].is_ascii_digit())
}

/// A name and a type, both padded, as `NAME.EXT` or `NAME`.
pub(crate) fn dotted(name: &[u8], extension: &[u8]) -> Vec<u8> {
    match (name.trim_ascii_end(), extension.trim_ascii_end()) {
        (name, []) => name.to_vec(),
        (name, extension) => [name, b".", extension].concat(),
    }
}

fn padded<const N: usize>(text: &[u8]) -> [u8; N] {
    std::array::from_fn(|index| text.get(index).copied().unwrap_or(b' '))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn file(name: &str, contents: &[u8]) -> TapeFile {
        TapeFile::from_contents(name.as_bytes(), contents.to_vec(), [b'0'; 12])
    }

    #[test]
    fn the_kind_is_detected_from_the_bytes() {
        let code = records::encode(0x0A40, &[0x39], 0x0A40, records::TAPE_RECORD);
        let screen = TapeFile::from_forth_screen(7, b": X ;", [b'0'; 12]);
        for (file, expected) in [
            (file("A", b"\xFF\0\x02\0\0"), (FileKind::Program, false, false)),
            (file("A", b"\r10 PRINT\r"), (FileKind::Program, true, true)),
            (file("A.DAT", b"10 BOLTS\r"), (FileKind::Data, true, true)),
            (file("A", b" 10\r 20\r"), (FileKind::Data, true, true)),
            (file("A", b""), (FileKind::Data, true, true)),
            (file("A", &code), (FileKind::MachineCode, false, false)),
            (screen, (FileKind::Program, false, true)),
        ] {
            assert_eq!((file.kind, file.ascii, file.long_gaps), expected, "{file:?}");
        }
    }

    #[test]
    fn a_disk_file_loses_its_mark_and_padding() {
        let code = records::encode(0x0A40, &[0x39], 0x0A40, records::DISK_RECORD);
        assert_eq!(file("A", &[&[records::DISK_MARK], code.as_slice(), &[26, 0]].concat()).contents, code);
        assert_eq!(file("A", b"\xFF\0\x02\0\0\x1A\0").contents, b"\xFF\0\x02\0\0");
    }
}
