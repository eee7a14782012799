//! Text that is typed at a machine: a paste, or a stream such as a pipe.

use encoding_rs::{Decoder, UTF_16BE, UTF_16LE};

use super::encoding::LINE_ENDS;
use super::punctuation::plain;
use crate::charset::private_use;

/// The characters to type for a text: plain punctuation, and one line feed for each line end.
pub fn typed(text: &str) -> String {
    let mut keys = String::with_capacity(text.len());
    for (index, line) in text.replace("\r\n", "\n").split(LINE_ENDS).enumerate() {
        if index > 0 {
            keys.push('\n');
        }
        keys.extend(plain(line));
    }
    keys
}

/// Does what [`typed`] does to bytes that arrive in pieces.
///
/// They are UTF-8, or UTF-16 with a byte-order mark. A byte that is not UTF-8 is taken for the machine's own
/// code, and becomes the private-use character for that.
#[derive(Default)]
pub struct StreamDecoder {
    encoding: StreamEncoding,
    /// The start of a character whose end has not yet arrived.
    unfinished: Vec<u8>,
    after_cr: bool,
}

#[derive(Default)]
enum StreamEncoding {
    #[default]
    Undecided,
    Utf8,
    Utf16(Decoder),
}

impl StreamDecoder {
    /// The characters to type for the next piece.
    pub fn decode(&mut self, piece: &[u8]) -> String {
        let bytes = [&std::mem::take(&mut self.unfinished), piece].concat();
        if matches!(self.encoding, StreamEncoding::Undecided) {
            self.encoding = match bytes[..] {
                [] | [0xFE | 0xFF] => {
                    self.unfinished = bytes;
                    return String::new();
                }
                [0xFF, 0xFE, ..] => StreamEncoding::Utf16(UTF_16LE.new_decoder()),
                [0xFE, 0xFF, ..] => StreamEncoding::Utf16(UTF_16BE.new_decoder()),
                _ => StreamEncoding::Utf8,
            };
        }
        let text = if let StreamEncoding::Utf16(decoder) = &mut self.encoding {
            let mut text = String::with_capacity(decoder.max_utf8_buffer_length(bytes.len()).unwrap_or(0));
            // With that capacity it takes all the bytes.
            let _ = decoder.decode_to_string(&bytes, &mut text, false);
            text
        } else {
            self.decode_utf8(&bytes)
        };
        if text.is_empty() {
            return text;
        }
        let repeats_line_end = self.after_cr && text.starts_with('\n');
        self.after_cr = text.ends_with('\r');
        typed(&text[usize::from(repeats_line_end)..])
    }

    /// The characters for what was held back, once the stream has ended.
    pub fn finish(&mut self) -> String {
        self.unfinished.drain(..).map(private_use).collect()
    }

    fn decode_utf8(&mut self, bytes: &[u8]) -> String {
        let mut text = String::with_capacity(bytes.len());
        let mut chunks = bytes.utf8_chunks().peekable();
        while let Some(chunk) = chunks.next() {
            text.push_str(chunk.valid());
            let cut_short = str::from_utf8(chunk.invalid()).is_err_and(|error| error.error_len().is_none());
            if cut_short && chunks.peek().is_none() {
                self.unfinished = chunk.invalid().to_vec();
            } else {
                text.extend(chunk.invalid().iter().copied().map(private_use));
            }
        }
        text
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn decoded<'a>(pieces: impl IntoIterator<Item = &'a [u8]>) -> String {
        let mut decoder = StreamDecoder::default();
        let text: String = pieces.into_iter().map(|piece| decoder.decode(piece)).collect();
        text + &decoder.finish()
    }

    #[test]
    fn a_stream_gives_the_same_however_it_is_encoded_and_cut() {
        let text = "\u{FEFF}?“♥”;−1\r\nB\rC\n\n\0";
        let little = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        let big = text.encode_utf16().flat_map(u16::to_be_bytes).collect();
        for bytes in [text.as_bytes().to_vec(), little, big] {
            for size in 1..=bytes.len() {
                assert_eq!(decoded(bytes.chunks(size)), "?\"♥\";-1\nB\nC\n\n\0");
            }
        }
    }

    #[test]
    fn bytes_that_are_not_utf8_are_the_machines_own() {
        assert_eq!(decoded([b"\x92\xE0".as_slice(), b"A\xE1"]), "\u{E092}\u{E0E0}A\u{E0E1}");
    }
}
