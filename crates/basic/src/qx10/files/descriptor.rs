//! File descriptors: `[device:][name[.extension]]`.

use hardware::host::SerialSettings;
use hardware::hx20::parse_serial_settings;

use crate::engine::Error;
use crate::files::FileName;
use crate::qx10::errors::{BAD_FILE_MODE, BAD_NAME, UNAVAILABLE};

/// What holds files by name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Disk {
    /// From 0 for `A:`.
    Drive(u8),
    Cmos,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Descriptor {
    File(Disk, FileName),
    Keyboard,
    Screen,
    Printer,
    /// With the settings in its brackets, if it has any.
    Serial(Option<SerialSettings>),
}

impl Descriptor {
    pub fn parse(text: &[u8]) -> Result<Self, Error> {
        let colon = text.iter().position(|&byte| byte == b':');
        let (device, rest) = colon.map_or((&b"A"[..], text), |at| (&text[..at], &text[at + 1..]));
        Ok(match device.to_ascii_uppercase()[..] {
            [letter @ b'A'..=b'P'] => Self::File(Disk::Drive(letter - b'A'), file_name(rest)?),
            [b'C', b'M', b'O', b'S'] => {
                Self::File(Disk::Cmos, file_name(if rest.is_empty() { b"CMOS" } else { rest })?)
            }
            [b'K', b'Y', b'B', b'D'] => Self::Keyboard,
            [b'S', b'C', b'R', b'N'] => Self::Screen,
            [b'L', b'P', b'T', b'0'] => Self::Printer,
            [b'C', b'O', b'M', b'0'] => Self::Serial(serial_settings(rest)?),
            [b'C', b'O', b'M', b'1'..=b'4'] => return Err(UNAVAILABLE),
            _ => return Err(BAD_NAME),
        })
    }

    /// Gives a program's file the extension `BAS`, if its name has no full stop.
    pub fn of_program(text: &[u8]) -> Result<Self, Error> {
        let mut descriptor = Self::parse(text)?;
        if let Self::File(_, FileName { extension: extension @ [b' ', ..], .. }) = &mut descriptor
            && !text.contains(&b'.')
        {
            *extension = *b"BAS";
        }
        Ok(descriptor)
    }

    /// The disk and the name, for a statement that works only on disks.
    pub fn on_disk(self) -> Result<(Disk, FileName), Error> {
        if let Self::File(disk, name) = self { Ok((disk, name)) } else { Err(BAD_FILE_MODE) }
    }
}

/// A name without a full stop runs on into the extension, and what fits neither is dropped.
fn file_name(text: &[u8]) -> Result<FileName, Error> {
    let (name, extension) = match text.iter().position(|&byte| byte == b'.') {
        Some(stop) => (&text[..stop], &text[stop + 1..]),
        None => text.split_at(text.len().min(8)),
    };
    FileName::parse(&[name, b".", &extension[..extension.len().min(3)]].concat()).ok_or(BAD_NAME)
}

/// Settings in brackets are taken to be written as on the HX-20. A name after them is ignored.
fn serial_settings(text: &[u8]) -> Result<Option<SerialSettings>, Error> {
    let Some(inside) = text.strip_prefix(b"(") else { return Ok(None) };
    let options = inside.split(|&byte| byte == b')').next().unwrap_or_default();
    parse_serial_settings(options).map(Some).ok_or(BAD_NAME)
}
