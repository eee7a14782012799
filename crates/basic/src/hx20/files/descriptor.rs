//! File descriptors: `[device:][(options)][name[.type]]`.

use hardware::hx20::Recorder;

use super::driver::{self, Driver};
use crate::engine::Error;
use crate::files::FileName;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DESCRIPTOR, DEVICE_ABSENT};

const LONGEST_OPTIONS: usize = 6;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Device {
    Keyboard,
    Screen,
    Serial,
    Tape(Recorder),
    Cartridge,
    Printer,
    /// From 0 for `A:`.
    Disk(u8),
    /// One that machine code has added.
    Driver(Driver),
}

impl Device {
    /// The device of a descriptor that names none, on a machine without Disk BASIC.
    pub fn default_recorder(hx20: &Hx20) -> Self {
        match (hx20.board.has_microcassette(), hx20.board.cartridge()) {
            (true, _) => Self::Tape(Recorder::Cas0),
            (false, Some(_)) => Self::Cartridge,
            (false, None) => Self::Tape(Recorder::Cas1),
        }
    }

    /// Whether its files outlast the machine.
    pub fn is_kept(self, hx20: &Hx20) -> bool {
        match self {
            Self::Tape(recorder) => hx20.board.tape_is_kept(recorder),
            Self::Cartridge | Self::Disk(_) => true,
            _ => false,
        }
    }

    /// The device of a descriptor that names none.
    pub fn default(hx20: &Hx20) -> Self {
        if hx20.syntax.disk_basic { Self::Disk(0) } else { Self::default_recorder(hx20) }
    }
}

#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Descriptor {
    pub device: Device,
    pub options: Vec<u8>,
    pub file: FileName,
    /// Whether it has a name. Recorded: one made of spaces counts, and a type alone does not.
    pub is_named: bool,
}

impl Descriptor {
    pub fn parse(hx20: &Hx20, text: &[u8], default: Device) -> Result<Self, Error> {
        let (device, rest) = match text {
            [letter @ b'A'..=b'Z', b':', rest @ ..] => (Device::Disk(letter - b'A'), rest),
            [_, _, _, _, b':', rest @ ..] => {
                (driver::find_device(hx20, &text[..4]).ok_or(DEVICE_ABSENT)?, rest)
            }
            _ => (default, text),
        };
        let (options, name) = match rest.strip_prefix(b"(") {
            Some(inside) => {
                let length = inside
                    .iter()
                    .take(LONGEST_OPTIONS + 1)
                    .position(|&byte| byte == b')')
                    .ok_or(BAD_DESCRIPTOR)?;
                (&inside[..length], &inside[length + 1..])
            }
            None => (&[][..], rest),
        };
        let (file, is_named) =
            (FileName::parse(name).ok_or(BAD_DESCRIPTOR)?, !matches!(name, [] | [b'.', ..]));
        Ok(Self { device, options: options.to_vec(), file, is_named })
    }
}
