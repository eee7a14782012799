//! A file that is open on a disk unit. Each record goes to the drive before it is acknowledged.
//!
//! A real HX-20 can be reset or unplugged at any moment. So a file that is to replace another is written as a draft,
//! `NAME.$$$`, and takes the other's place only when it is closed.

use media::charset::Charset;
use media::listing;

use crate::host::{DeviceError, Drive};
use crate::hx20::disk::{self, PaddedName, RECORD};

/// CP/M's limit, 8 MB.
const MOST_RECORDS: usize = 1 << 16;

#[derive(Debug, Clone)]
pub struct OpenFile {
    /// From 0 for `A:`.
    pub drive: u8,
    pub name: Vec<u8>,
    pub draft: Option<Vec<u8>>,
}

impl OpenFile {
    /// Makes an empty file, or a draft if there is something to lose.
    pub fn create(drive: &mut dyn Drive, number: u8, padded: &PaddedName) -> Result<Self, DeviceError> {
        let name = disk::joined(padded);
        let draft = match drive.read(&name) {
            Ok(old) if !old.is_empty() => {
                // A protected file must fail now, and not when all has been written.
                drive.write(&name, &old)?;
                Some(free_draft_name(drive, padded)?)
            }
            Ok(_) | Err(DeviceError::NotFound) => None,
            Err(error) => return Err(error),
        };
        let file = Self { drive: number, name, draft };
        drive.write(file.stored_as(), &[])?;
        Ok(file)
    }

    fn stored_as(&self) -> &[u8] {
        self.draft.as_ref().unwrap_or(&self.name)
    }

    pub fn records(&self, drive: &mut dyn Drive, charset: Charset) -> Result<Vec<u8>, DeviceError> {
        Ok(as_records(drive.read(self.stored_as())?, charset))
    }

    /// Records that are skipped read as zeros.
    pub fn write(
        &self,
        drive: &mut dyn Drive,
        charset: Charset,
        index: usize,
        record: &[u8],
    ) -> Result<(), DeviceError> {
        if index >= MOST_RECORDS {
            return Err(DeviceError::Full);
        }
        let mut bytes = self.records(drive, charset)?;
        bytes.resize(bytes.len().max((index + 1) * RECORD), 0);
        bytes[index * RECORD..][..RECORD].copy_from_slice(record);
        drive.write(self.stored_as(), &bytes)
    }

    pub fn close(&self, drive: &mut dyn Drive) -> Result<(), DeviceError> {
        let Some(draft) = &self.draft else { return Ok(()) };
        let contents = drive.read(draft)?;
        drive.write(&self.name, &contents)?;
        drive.remove(draft)
    }

    /// Leaves a file that will never be closed. Says what has become of it, if it has a draft with something in it.
    pub fn abandon(&self, drive: &mut dyn Drive) -> Option<String> {
        let draft = self.draft.as_ref()?;
        if drive.read(draft).ok()?.is_empty() {
            let _ = drive.remove(draft);
            return None;
        }
        let (letter, name, draft) =
            (char::from(b'A' + self.drive), self.name.escape_ascii(), draft.escape_ascii());
        Some(format!("{letter}:{name} was never closed, so it is unchanged; the new records are in {draft}"))
    }
}

/// `NAME.$$$`, or if that is taken `NAME.$01` and so on.
fn free_draft_name(drive: &mut dyn Drive, padded: &PaddedName) -> Result<Vec<u8>, DeviceError> {
    let files = drive.list()?;
    let kinds = ["$$$".to_owned()].into_iter().chain((1..100).map(|number| format!("${number:02}")));
    let mut names = kinds.map(|kind| [padded[..8].trim_ascii_end(), b".", kind.as_bytes()].concat());
    names.find(|name| !files.iter().any(|file| file.name.eq_ignore_ascii_case(name))).ok_or(DeviceError::Full)
}

/// A file's records. The unit is not told what a file is opened for, so all text from an editor is put into the
/// machine's line ends, and a listing also into its codes.
fn as_records(file: Vec<u8>, charset: Charset) -> Vec<u8> {
    let is_text = listing::is_wide_text(&file) || !file.contains(&0);
    let ends_in_newline = file.ends_with(b"\n") || file.ends_with(b"\n\0");
    let may_be_machines = file.len().is_multiple_of(RECORD) && (!ends_in_newline || file.contains(&26));
    if !is_text || may_be_machines {
        return disk::whole_records(file);
    }
    let mut text = if listing::looks_like_basic(&file) {
        listing::to_machine_codes(&file, charset.into())
            .map_or_else(|_| file.clone(), |(codes, _)| codes.into_owned())
    } else if file.len().is_multiple_of(RECORD) {
        return file;
    } else {
        file
    };
    if !text.iter().any(|byte| b"\r\0".contains(byte)) {
        text = text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\r\n"[..]);
    }
    disk::end_text(&mut text);
    text
}
