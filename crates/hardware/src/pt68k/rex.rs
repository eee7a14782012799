//! REX, the disk operating system: its file names, and the commands that a program may ask of it.

use crate::Io;
use crate::host::{DeviceError, Drive};

/// Why REX could not do what was asked.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum RexError {
    BadName,
    NotFound,
    CannotWrite,
    UnknownCommand,
}

/// `[digit.]NAME.EXT`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct FileName {
    drive: u8,
    /// `NAME.EXT` in capitals.
    name: Vec<u8>,
}

impl FileName {
    /// Checks a name and supplies its extension. With an empty default it must have its own.
    pub fn parse(text: &[u8], default_extension: &[u8]) -> Result<Self, RexError> {
        let (drive, text) = match text {
            [digit @ b'0'..=b'9', b'.', rest @ ..] => (digit - b'0', rest),
            _ => (0, text),
        };
        let mut parts = text.splitn(2, |&byte| byte == b'.');
        let (stem, extension) = (parts.next().unwrap_or_default(), parts.next().unwrap_or(default_extension));
        let is_word = |word: &[u8], longest| {
            word.len() <= longest
                && word.first().is_some_and(u8::is_ascii_alphabetic)
                && word.iter().all(u8::is_ascii_alphanumeric)
        };
        let name = [stem, extension].join(&b'.').to_ascii_uppercase();
        if is_word(stem, 8) && is_word(extension, 3) {
            Ok(Self { drive, name })
        } else {
            Err(RexError::BadName)
        }
    }

    /// The file's bytes.
    pub fn read(&self, io: &mut Io) -> Result<Vec<u8>, RexError> {
        on_drive(io, self.drive, RexError::NotFound, |drive| drive.read(&self.name))
    }

    /// Creates or replaces the file.
    pub fn write(&self, io: &mut Io, contents: &[u8]) -> Result<(), RexError> {
        on_drive(io, self.drive, RexError::CannotWrite, |drive| drive.write(&self.name, contents))
    }

    /// Creates the file, empty, unless it exists. An old one stays whole until it is written.
    pub fn reserve(&self, io: &mut Io) -> Result<(), RexError> {
        if self.exists(io)? { Ok(()) } else { self.write(io, b"") }
    }

    fn exists(&self, io: &mut Io) -> Result<bool, RexError> {
        let entries = on_drive(io, self.drive, RexError::CannotWrite, |drive| drive.list())?;
        Ok(entries.iter().any(|entry| entry.name.eq_ignore_ascii_case(&self.name)))
    }

    fn remove(&self, io: &mut Io) -> Result<(), RexError> {
        on_drive(io, self.drive, RexError::CannotWrite, |drive| drive.remove(&self.name))
    }

    fn extension(&self) -> &[u8] {
        self.name.rsplit(|&byte| byte == b'.').next().unwrap_or_default()
    }
}

/// A drive that has no folder of its own is the first one.
fn present_drive(io: &Io, number: u8) -> Option<u8> {
    let drives = &io.peripherals.drives;
    drives.get_key_value(&number).or(drives.first_key_value()).map(|(&number, _)| number)
}

/// A failure that REX has no word for becomes `otherwise`, and its cause is told to the user.
fn on_drive<T>(
    io: &mut Io,
    number: u8,
    otherwise: RexError,
    work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
) -> Result<T, RexError> {
    let drive = present_drive(io, number).and_then(|number| io.peripherals.drives.get_mut(&number));
    work(drive.ok_or(otherwise)?.as_mut()).map_err(|error| match error {
        DeviceError::NotFound => RexError::NotFound,
        DeviceError::BadName => RexError::BadName,
        _ => {
            io.notify(error.to_string());
            otherwise
        }
    })
}

/// Text with LF for each LF, CR LF or CR, and without the Ctrl-Z that some systems end a file with.
pub fn with_line_feeds(mut text: Vec<u8>) -> Vec<u8> {
    const CONTROL_Z: u8 = 0x1A;
    text.pop_if(|&mut last| last == CONTROL_Z);
    let mut previous = 0;
    text.retain(|&byte| (std::mem::replace(&mut previous, byte), byte) != (b'\r', b'\n'));
    text.iter_mut().filter(|byte| **byte == b'\r').for_each(|byte| *byte = b'\n');
    text
}

/// Carries out a command, and gives what it shows, in lines that end with LF.
pub fn rex_command(io: &mut Io, line: &[u8]) -> Result<Vec<u8>, RexError> {
    let line = line.to_ascii_uppercase();
    let words: Vec<&[u8]> = line.split(|byte| b" ,".contains(byte)).filter(|word| !word.is_empty()).collect();
    match words[..] {
        [b"DIR" | b"CAT"] => return directory(io, 0),
        [b"DIR" | b"CAT", &[digit @ b'0'..=b'9']] => return directory(io, digit - b'0'),
        [b"LIST", name] => {
            let mut text = with_line_feeds(FileName::parse(name, b"TXT")?.read(io)?);
            if !text.is_empty() && !text.ends_with(b"\n") {
                text.push(b'\n');
            }
            return Ok(text);
        }
        [b"DELETE", ref names @ ..] if !names.is_empty() => {
            let files: Result<Vec<_>, _> = names.iter().map(|name| FileName::parse(name, b"")).collect();
            files?.iter().try_for_each(|file| file.remove(io))?;
        }
        [command @ (b"COPY" | b"RENAME"), old, new] => transfer(io, old, new, command == b"RENAME")?,
        [b"DIR" | b"CAT" | b"LIST" | b"DELETE" | b"COPY" | b"RENAME", ..] => return Err(RexError::BadName),
        _ => return Err(RexError::UnknownCommand),
    }
    Ok(Vec::new())
}

/// The names on a drive that REX could have made, one to a line.
fn directory(io: &mut Io, drive: u8) -> Result<Vec<u8>, RexError> {
    let entries = on_drive(io, drive, RexError::NotFound, |drive| drive.list())?;
    let mut names = Vec::new();
    for entry in entries {
        // A host file called `1.A.B` is not `A.B`.
        if let Ok(file) = FileName::parse(&entry.name, b"")
            && file.name.len() == entry.name.len()
        {
            names.push(file.name);
        }
    }
    names.sort();
    names.dedup();
    Ok(names.iter().flat_map(|name| name.iter().chain(b"\n")).copied().collect())
}

/// Copies or renames, never onto a file that exists. A new name without a drive stays on the old one's when renaming.
fn transfer(io: &mut Io, old: &[u8], new_text: &[u8], rename: bool) -> Result<(), RexError> {
    let old = FileName::parse(old, b"")?;
    let mut new = FileName::parse(new_text, old.extension())?;
    if rename && !new_text[0].is_ascii_digit() {
        new.drive = old.drive;
    }
    let contents = old.read(io)?;
    if new.exists(io)? {
        return Err(RexError::CannotWrite);
    }
    if rename && present_drive(io, old.drive) == present_drive(io, new.drive) {
        return on_drive(io, old.drive, RexError::CannotWrite, |drive| drive.rename(&old.name, &new.name));
    }
    new.write(io, &contents)?;
    if rename { old.remove(io) } else { Ok(()) }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_name_is_letters_and_digits_only() {
        assert_eq!(FileName::parse(b"2.pay1", b"BAS"), Ok(FileName { drive: 2, name: b"PAY1.BAS".to_vec() }));
        for name in ["", "9LIVES", "TOOLONGNA", "A.LONG", "A.", "A.1", "A.B.C", "../A", "A/B", "12.A", "A B"]
        {
            assert_eq!(FileName::parse(name.as_bytes(), b"BAS"), Err(RexError::BadName), "{name}");
        }
    }

    #[test]
    fn every_kind_of_line_end_is_read() {
        assert_eq!(with_line_feeds(b"A\r\nB\rC\n\n\r\r\n\x1A".to_vec()), b"A\nB\nC\n\n\n\n");
    }
}
