//! The encodings that a user can name for a file that does not show its own.

use std::fmt;
use std::str::FromStr;

use super::encoding;
use crate::charset::{Charset, private_use};

/// Code page 850 from 128 up.
const CP850_HIGH: &str = concat!(
    "ÇüéâäàåçêëèïîìÄÅÉæÆôöòûùÿÖÜø£Ø×ƒ",
    "áíóúñÑªº¿®¬½¼¡«»░▒▓│┤ÁÂÀ©╣║╗╝¢¥┐",
    "└┴┬├─┼ãÃ╚╔╩╦╠═╬¤ðÐÊËÈıÍÎÏ┘┌█▄¦Ì▀",
    "ÓßÔÒõÕµþÞÚÛÙýÝ¯´\u{AD}±‗¾¶§÷¸°¨·¹³²■\u{A0}",
);

/// An encoding of text, found by a name such as `windows-1252`, `shift_jis`, `cp437` or `machine`.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct CodePage(Table);

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Table {
    Web(&'static encoding_rs::Encoding),
    Cp437,
    Cp850,
    Machine,
}

/// A name that is no encoding's.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("expected an encoding such as {}", CodePage::COMMON.join(", "))]
#[non_exhaustive]
pub struct UnknownCodePage;

impl CodePage {
    /// The names worth offering. Every other that browsers know is taken too.
    pub const COMMON: &'static [&'static str] =
        &["utf-8", "windows-1252", "cp437", "cp850", "macintosh", "shift_jis", "euc-jp", "machine"];
    /// Each byte is the machine's own code.
    pub const MACHINE: Self = Self(Table::Machine);
    pub(crate) const CP850: Self = Self(Table::Cp850);

    pub(crate) fn web(encoding: &'static encoding_rs::Encoding) -> Self {
        Self(Table::Web(encoding))
    }

    /// The text of some bytes. What has no meaning becomes U+FFFD.
    pub(crate) fn decode(self, bytes: &[u8]) -> String {
        let by_table = |high: &dyn Fn(u8) -> char| {
            bytes.iter().map(|&byte| if byte.is_ascii() { char::from(byte) } else { high(byte) }).collect()
        };
        match self.0 {
            Table::Web(encoding) => encoding.decode_without_bom_handling(bytes).0.into_owned(),
            Table::Cp437 => {
                by_table(&|byte| if byte == u8::MAX { '\u{A0}' } else { Charset::Cp437.glyph(byte) })
            }
            Table::Cp850 => {
                by_table(&|byte| CP850_HIGH.chars().nth(usize::from(byte - 128)).unwrap_or(private_use(byte)))
            }
            Table::Machine => encoding::as_codes(bytes),
        }
    }

    /// The bytes for some text. What has none does not come back from them.
    pub(crate) fn encode(self, text: &str) -> Vec<u8> {
        if let Table::Web(encoding) = self.0 {
            return encoding.encode(text).0.into_owned();
        }
        let all: Vec<char> = self.decode(&(0..=u8::MAX).collect::<Vec<_>>()).chars().collect();
        text.chars()
            .map(|it| all.iter().position(|&known| known == it).map_or(b'?', |byte| byte as u8))
            .collect()
    }
}

impl FromStr for CodePage {
    type Err = UnknownCodePage;

    fn from_str(name: &str) -> Result<Self, UnknownCodePage> {
        let bare = name.to_ascii_lowercase().replace(['-', '_', ' '], "");
        let label = match bare.as_str() {
            "cp437" | "ibm437" | "437" | "dos" | "oem" => return Ok(Self(Table::Cp437)),
            "cp850" | "ibm850" | "850" => return Ok(Self::CP850),
            "machine" => return Ok(Self::MACHINE),
            "latin1" | "ansi" | "1252" | "windows1252" => "windows-1252",
            "latin9" => "iso-8859-15",
            "macroman" => "macintosh",
            "cp932" | "shiftjis" => "shift_jis",
            "eucjp" => "euc-jp",
            "utf16" | "utf16le" => "utf-16le",
            "utf16be" => "utf-16be",
            _ => name,
        };
        encoding_rs::Encoding::for_label_no_replacement(label.as_bytes())
            .map(Self::web)
            .ok_or(UnknownCodePage)
    }
}

impl fmt::Display for CodePage {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(&match self.0 {
            Table::Web(encoding) => encoding.name().to_ascii_lowercase(),
            Table::Cp437 => "cp437".to_owned(),
            Table::Cp850 => "cp850".to_owned(),
            Table::Machine => "machine".to_owned(),
        })
    }
}
