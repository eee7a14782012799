//! Between a file and its blocks: the header's fields, and how the contents mark their own end.

use std::ops::Range;

use super::block::{Block, BlockKind, DATA_SIZE, HEADER_SIZE};
use super::file::{FileKind, PROTECTED, TOKENIZED, TapeFile, tokenized_length};
use crate::records;

const ESC: u8 = 0x1B;
const END_MARK: [u8; 2] = [ESC, 0x1A];

const TAG: Range<usize> = 0..4;
const NAME: usize = 4;
const EXTENSION: usize = 12;
const KIND: usize = 15;
const ASCII: usize = 16;
const GAPS: usize = 21;
const WRITTEN: usize = 32;
/// Where the machine writes zeros that it never reads, we note that a text's CRs were LFs on the host.
const LINE_FEED_NOTE: (usize, &[u8]) = (HEADER_SIZE - 2, b"LF");

/// The blocks that the machine writes for a file. Text whose lines end in LF alone gets the CRs that it needs.
pub fn blocks(file: &TapeFile) -> Vec<Block> {
    let mut stream = Vec::new();
    if holds_records(file, file.contents.first()) {
        stream.extend(&file.contents);
    } else {
        let line_end = if has_line_feeds(file) { b'\r' } else { b'\n' };
        let bytes = file.contents.iter().map(|&byte| if byte == b'\n' { line_end } else { byte });
        stream.extend(bytes.flat_map(|byte| std::iter::repeat_n(byte, 1 + usize::from(byte == ESC))));
        stream.extend(END_MARK);
    }
    // As on the machine, the last block is filled up with what the one before left in the buffer.
    let mut buffer = vec![0; DATA_SIZE];
    let data = stream.chunks(DATA_SIZE).map(|chunk| {
        buffer[..chunk.len()].copy_from_slice(chunk);
        (BlockKind::Data, buffer.clone())
    });
    let all = [(BlockKind::Header, header(file, b"HDR1"))].into_iter().chain(data);
    let all = all.chain([(BlockKind::End, header(file, b"EOF "))]);
    all.zip(0..=u16::MAX).map(|((kind, data), number)| Block { kind, number, data }).collect()
}

fn header(file: &TapeFile, tag: &[u8; 4]) -> Vec<u8> {
    let flag = |set: bool| if set { 0xFF } else { 0x00 };
    // Only BASIC's text files are marked for their long gaps; Forth's screens have them unmarked.
    let flags = [file.kind as u8, flag(file.ascii), flag(file.ascii && file.long_gaps), 0, 0];
    let gaps: &[u8] = if file.long_gaps { b"2 " } else { b"2S" };
    let fields = [
        tag,
        &file.name[..],
        &file.extension,
        &flags,
        gaps,
        b"  256     ",
        &file.written,
        b"        HX-20   ",
    ];
    let mut header = fields.concat();
    header.resize(HEADER_SIZE, 0);
    if has_line_feeds(file) {
        header[LINE_FEED_NOTE.0..].copy_from_slice(LINE_FEED_NOTE.1);
    }
    header
}

fn has_line_feeds(file: &TapeFile) -> bool {
    file.ascii && file.contents.ends_with(b"\n") && !file.contents.contains(&b'\r')
}

/// Whether a header says that its file came from text with LF line ends.
pub(super) fn had_line_feeds(header: &[u8]) -> bool {
    header.get(LINE_FEED_NOTE.0..) == Some(LINE_FEED_NOTE.1)
}

/// Whether two header or end blocks belong to one file: the name, the kind and the time of saving agree.
pub(super) fn describe_the_same(header: &[u8], end: &[u8]) -> bool {
    [TAG.end..ASCII, WRITTEN..WRITTEN + 12]
        .into_iter()
        .all(|field| header.get(field.clone()) == end.get(field))
}

/// Whether a file that states its own length has that length.
pub(super) fn is_consistent(file: &TapeFile) -> bool {
    !file.is_tokenized() || tokenized_length(&file.contents) == Some(file.contents.len())
}

/// How many bytes of a file's contents come from the start of its joined blocks.
pub(super) fn offset(file: &TapeFile, stream: &[u8]) -> usize {
    let is_coded = !holds_records(file, file.contents.first());
    file.contents.len().min(if is_coded { unescape(stream, usize::MAX).0.len() } else { stream.len() })
}

/// The file in joined data blocks, and whether its contents come to their proper end.
///
/// `header` is the data of its header or end block. Nothing before `sound_from` is trusted to be an end mark.
pub(super) fn file(header: Option<&[u8]>, stream: &[u8], sound_from: usize) -> (TapeFile, bool) {
    let mut file = header.and_then(|header| header.first_chunk()).map_or_else(|| nameless(stream), described);
    let ends;
    (file.contents, ends) = if holds_records(&file, stream.first()) {
        let length = records::decode(stream).ok().map(|decoded| decoded.length).filter(|&it| it > sound_from);
        (stream[..length.unwrap_or(stream.len())].to_vec(), length.is_some())
    } else {
        unescape(stream, sound_from)
    };
    (file, ends)
}

/// The file that a header describes, still without contents.
fn described(header: &[u8; HEADER_SIZE]) -> TapeFile {
    fn field<const N: usize>(header: &[u8], at: usize) -> [u8; N] {
        std::array::from_fn(|index| header[at + index])
    }
    TapeFile {
        name: field(header, NAME),
        extension: field(header, EXTENSION),
        kind: FileKind::from_code(header[KIND]).unwrap_or(FileKind::Data),
        ascii: header[ASCII] != 0,
        long_gaps: header[GAPS] != b'S',
        written: field(header, WRITTEN),
        contents: Vec::new(),
        damaged: false,
    }
}

/// What the contents suggest for a file that has lost both its header and its end block.
fn nameless(stream: &[u8]) -> TapeFile {
    let contents = match records::decode(stream) {
        Ok(decoded) if !decoded.records.is_empty() => stream[..decoded.length].to_vec(),
        _ => unescape(stream, 0).0,
    };
    let file = TapeFile::from_contents(b"", contents, [b' '; 12]);
    match stream.first() {
        Some(&(TOKENIZED | PROTECTED)) => {
            TapeFile { kind: FileKind::Program, ascii: false, long_gaps: false, ..file }
        }
        _ => file,
    }
}

/// Records end by themselves and are not ESC-coded. Forth's are filed as a program, but do not start like one.
fn holds_records(file: &TapeFile, first: Option<&u8>) -> bool {
    let is_screen = file.kind == FileKind::Program && !file.ascii && file.long_gaps;
    file.kind == FileKind::MachineCode || is_screen && !matches!(first, Some(&(TOKENIZED | PROTECTED)))
}

/// The contents without their ESC coding, and whether an end mark was found at or after `sound_from`.
fn unescape(stream: &[u8], sound_from: usize) -> (Vec<u8>, bool) {
    let mut contents = Vec::new();
    let mut rest = stream;
    loop {
        let (byte, after) = match rest {
            [] | [ESC] => return (contents, false),
            _ if rest.starts_with(&END_MARK) && stream.len() - rest.len() >= sound_from => {
                return (contents, true);
            }
            [ESC, byte, after @ ..] | [byte, after @ ..] => (*byte, after),
        };
        contents.push(byte);
        rest = after;
    }
}
