//! Finding, saving and loading files for the monitor and the system calls.

use media::records::{self, TAPE_RECORD};
use media::tape::{FileKind, TapeFile};

use crate::hx20::{Board, Recorder, name_matches};

/// Why a transfer failed, as the status that a system call returns. Only `OtherFile` has a published value.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Failure {
    Device = 0x81,
    NotOpen = 0x87,
    OtherFile = 0x8B,
    BadData = 0x8C,
    OutOfBounds = 0x8D,
}

/// Where a file is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Device {
    Tape(Recorder),
    Cartridge,
}

impl Device {
    /// The device that the monitor and the system calls know by a letter.
    pub fn of(letter: u8) -> Option<Self> {
        match letter {
            b'M' => Some(Self::Tape(Recorder::Cas0)),
            b'C' => Some(Self::Tape(Recorder::Cas1)),
            b'P' => Some(Self::Cartridge),
            _ => None,
        }
    }
}

/// A name and a type, padded with spaces.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct FileName {
    pub name: [u8; 8],
    pub extension: [u8; 3],
}

impl FileName {
    /// From `NAME` or `NAME.TYPE`.
    pub fn parse(text: &[u8]) -> Option<Self> {
        let mut parts = text.splitn(2, |&code| code == b'.');
        Some(Self { name: padded(parts.next()?)?, extension: padded(parts.next().unwrap_or_default())? })
    }

    pub fn matches(&self, file: &TapeFile) -> bool {
        name_matches(&self.name, &self.extension, file)
    }
}

/// The text padded with spaces; `None` if it is too long.
fn padded<const N: usize>(text: &[u8]) -> Option<[u8; N]> {
    let mut field = [b' '; N];
    field.get_mut(..text.len())?.copy_from_slice(text);
    Some(field)
}

/// The memory that is saved, or within which a file may load.
#[derive(Debug, Clone, Copy)]
pub struct Span {
    pub first: u16,
    pub last: u16,
    /// Added to every address.
    pub offset: u16,
    pub entry: u16,
}

impl From<[u16; 4]> for Span {
    fn from([first, last, offset, entry]: [u16; 4]) -> Self {
        Self { first, last, offset, entry }
    }
}

impl Board {
    /// Searches a tape from where it stands, or the cartridge.
    pub(super) fn find_file(&mut self, device: Device, name: FileName) -> Result<TapeFile, Failure> {
        let Device::Tape(recorder) = device else {
            let files = self.cartridge().unwrap_or_default();
            return files.iter().find(|file| name.matches(file)).cloned().ok_or(Failure::Device);
        };
        loop {
            let file = self.next_file(recorder)?;
            if name.matches(&file) {
                return Ok(file);
            }
        }
    }

    /// Hints at why [`Self::find_file`] failed. A system call does not, as its caller may expect the failure.
    pub(super) fn explain_missing_file(&mut self, device: Device, FileName { name, extension }: FileName) {
        let hint = match device {
            Device::Tape(recorder) => self.hint_for_tape_search(recorder, &name, &extension),
            Device::Cartridge => self.hint_for_cartridge_search(&name, &extension),
        };
        if let Some(hint) = hint {
            self.io.hint(hint);
        }
    }

    /// The next file on a tape. Its end is a failure of the device.
    pub(super) fn next_file(&mut self, recorder: Recorder) -> Result<TapeFile, Failure> {
        self.read_tape(recorder).ok().flatten().ok_or(Failure::Device)
    }

    /// An empty binary file of machine code, dated now.
    pub(super) fn new_file(&self, FileName { name, extension }: FileName) -> TapeFile {
        TapeFile {
            name,
            extension,
            kind: FileKind::MachineCode,
            ascii: false,
            long_gaps: false,
            written: self.clock().stamp(),
            contents: Vec::new(),
            damaged: false,
        }
    }

    pub(super) fn save_code(&mut self, device: Device, name: FileName, span: Span) -> Result<(), Failure> {
        self.write_code(device, self.new_file(name), span)
    }

    /// Records `file` with the memory of `span` as its contents.
    pub(super) fn write_code(&mut self, device: Device, file: TapeFile, span: Span) -> Result<(), Failure> {
        let Device::Tape(recorder) = device else { return Err(Failure::Device) };
        if span.first > span.last {
            return Err(Failure::OutOfBounds);
        }
        let bytes = &self.ram[span.first.into()..=span.last.into()];
        let [first, entry] = [span.first, span.entry].map(|address| address.wrapping_add(span.offset));
        let contents = records::encode(first, bytes, entry, TAPE_RECORD);
        self.record_tape(recorder, TapeFile { contents, ..file }).map_err(|_| Failure::Device)
    }

    /// Checks a file of records and, with `store`, loads it. Returns its entry.
    pub(super) fn load_code(&mut self, file: &TapeFile, span: Span, store: bool) -> Result<u16, Failure> {
        if file.damaged {
            return Err(Failure::BadData);
        }
        let decoded = records::decode(&file.contents).map_err(|_| Failure::BadData)?;
        let entry = decoded.entry.wrapping_add(span.offset);
        if !store {
            return Ok(entry);
        }
        for record in &decoded.records {
            let start = record.address.wrapping_add(span.offset);
            if start < span.first || usize::from(start) + record.bytes.len() > usize::from(span.last) + 1 {
                return Err(Failure::OutOfBounds);
            }
            self.poke_all(start, record.bytes);
        }
        Ok(entry)
    }
}
