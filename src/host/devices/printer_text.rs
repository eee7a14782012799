//! A printer's bytes with the national characters in UTF-8.

use hardware::Passage;

const ESCAPE: u8 = 0x1B;

/// Where the stream is in one of Epson's escape sequences, whose bytes are no characters.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum State {
    #[default]
    Text,
    Command,
    /// So many bytes of arguments or of a picture are to come.
    Data(usize),
    /// Tab stops, up to a zero.
    List,
    PictureMode,
    PictureLength,
    PictureLengthHigh(u8),
    /// The length of a form, which is in inches after a zero.
    FormLength,
}

/// Turns codes into the characters of the country that was in force. All other bytes pass as they are.
#[derive(Debug, Default)]
pub struct PrinterText(State);

impl PrinterText {
    pub fn convert(&mut self, passages: &[Passage]) -> Vec<u8> {
        let mut bytes = Vec::new();
        for passage in passages {
            for &code in &passage.codes {
                let is_text = self.0 == State::Text && code.is_ascii_graphic();
                match passage.charset.filter(|_| is_text).and_then(|charset| charset.decode(code)) {
                    Some(character) => bytes.extend(character.encode_utf8(&mut [0; 4]).as_bytes()),
                    None => bytes.push(code),
                }
                self.0 = self.0.after(code);
            }
        }
        bytes
    }
}

impl State {
    fn after(self, code: u8) -> Self {
        let data = |count: usize| if count == 0 { Self::Text } else { Self::Data(count) };
        match (self, code) {
            (Self::Text, ESCAPE) => Self::Command,
            (Self::Command, b'K' | b'L' | b'Y' | b'Z') | (Self::PictureMode, _) => Self::PictureLength,
            (Self::Command, b'*') => Self::PictureMode,
            (Self::Command, b'B' | b'D') | (Self::List, 1..) => Self::List,
            (Self::Command, b'C') => Self::FormLength,
            (Self::Command, _) if b"!-/3AIJNQRSUWijlpsx".contains(&code) => Self::Data(1),
            (Self::FormLength, 0) => Self::Data(1),
            (Self::PictureLength, low) => Self::PictureLengthHigh(low),
            (Self::PictureLengthHigh(low), high) => data(u16::from_le_bytes([low, high]).into()),
            (Self::Data(count), _) => data(count - 1),
            (Self::Text | Self::Command | Self::List | Self::FormLength, _) => Self::Text,
        }
    }
}
