//! A host folder as a disk drive.

use std::fmt::Write;
use std::fs;
use std::path::{Path, PathBuf};

use hardware::host::{DeviceError, DirectoryEntry, Drive};

use super::folder::{check_writable, device_error, is_ordinary, ordinary_files, write_error};
use crate::host::file_name::windows_reserves;
use crate::host::files;
use crate::host::outputs::Outputs;

/// The ordinary files of one folder. Nothing else can be named: no path, link, folder or device.
pub struct FolderDrive {
    folder: PathBuf,
    outputs: Outputs,
}

impl FolderDrive {
    /// The folder is first looked at when the drive is used. Any of the session's `outputs` may lie in it.
    pub fn new(folder: &Path, outputs: &Outputs) -> Self {
        Self { folder: folder.to_owned(), outputs: outputs.clone() }
    }

    fn find(&self, name: &[u8]) -> Result<Option<PathBuf>, DeviceError> {
        let wanted = host_name(name)?;
        let exact = self.folder.join(&wanted);
        if is_ordinary(&exact) {
            return Ok(Some(exact));
        }
        let alike =
            ordinary_files(&self.folder)?.into_iter().find(|(name, _)| name.eq_ignore_ascii_case(&wanted));
        Ok(alike.map(|(name, _)| self.folder.join(name)))
    }

    fn existing(&self, name: &[u8]) -> Result<PathBuf, DeviceError> {
        self.find(name)?.ok_or(DeviceError::NotFound)
    }

    /// A file that may be deleted or renamed.
    fn changeable(&self, name: &[u8]) -> Result<PathBuf, DeviceError> {
        let path = self.existing(name)?;
        check_writable(&self.folder)?;
        self.outputs.before_change(&path)?;
        let protected = fs::metadata(&path).is_ok_and(|found| found.permissions().readonly());
        if protected { Err(DeviceError::ReadOnly) } else { Ok(path) }
    }

    /// The path for a new file, unless a link or folder has the name.
    fn vacant(&self, name: &[u8]) -> Result<PathBuf, DeviceError> {
        let path = self.folder.join(host_name(name)?);
        if fs::symlink_metadata(&path).is_ok() { Err(DeviceError::BadName) } else { Ok(path) }
    }
}

impl Drive for FolderDrive {
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError> {
        let entry = |(name, size): (String, u64)| Some(DirectoryEntry { name: machine_name(&name)?, size });
        let mut entries: Vec<_> = ordinary_files(&self.folder)?.into_iter().filter_map(entry).collect();
        entries.sort_by(|a, b| a.name.cmp(&b.name));
        Ok(entries)
    }

    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError> {
        let path = self.existing(name)?;
        self.outputs.before_read(&path)?;
        files::read(&path).map_err(|error| device_error(&path, &error))
    }

    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError> {
        let path = self.find(name)?.map_or_else(|| self.vacant(name), Ok)?;
        check_writable(&self.folder)?;
        self.outputs.before_change(&path)?;
        if contents.len() as u64 > files::SIZE_LIMIT {
            return Err(DeviceError::Full);
        }
        files::replace(&path, contents).map_err(|error| write_error(&path, &error))
    }

    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError> {
        let path = self.changeable(name)?;
        fs::remove_file(&path).map_err(|error| write_error(&path, &error))
    }

    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError> {
        let from = self.changeable(old)?;
        let to = match self.find(new)? {
            None => self.vacant(new)?,
            Some(found) if found == from && old != new => self.vacant(new)?,
            Some(_) => return Err(DeviceError::AlreadyExists),
        };
        self.outputs.before_change(&to)?;
        fs::rename(&from, &to).map_err(|error| write_error(&from, &error))
    }
}

/// Whether a byte is good in a machine's file name but not in every host's, and so is written as `%XX`.
fn needs_escape(byte: u8) -> bool {
    !(b' '..=b'~').contains(&byte) || b"\"*<>?|".contains(&byte)
}

fn host_name(name: &[u8]) -> Result<String, DeviceError> {
    let leads_elsewhere = name.iter().any(|byte| b"/\\:\0".contains(byte));
    if leads_elsewhere
        || matches!(name.first(), None | Some(b'.'))
        || (cfg!(windows) && windows_reserves(name))
    {
        return Err(DeviceError::BadName);
    }
    let mut text = String::new();
    for &byte in name {
        if needs_escape(byte) {
            let _ = write!(text, "%{byte:02X}");
        } else {
            text.push(byte.into());
        }
    }
    Ok(text)
}

/// The name by which a machine knows a host file, if it can spell it.
fn machine_name(host: &str) -> Option<Vec<u8>> {
    let mut name = Vec::new();
    let mut rest = host;
    while let Some(first) = rest.bytes().next().filter(u8::is_ascii) {
        let code = rest.strip_prefix('%').and_then(|digits| u8::from_str_radix(digits.get(..2)?, 16).ok());
        let (byte, length) = code.filter(|&byte| needs_escape(byte)).map_or((first, 1), |byte| (byte, 3));
        name.push(byte);
        rest = &rest[length..];
    }
    let lengths: Vec<_> = name.split(|&byte| byte == b'.').map(<[u8]>::len).collect();
    let fits = matches!(lengths[..], [1..=8] | [1..=8, 1..=3]);
    (fits && host_name(&name).is_ok_and(|back| back.eq_ignore_ascii_case(host))).then_some(name)
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    /// A drive in a folder of its own, with a file `SECRET` beside that folder.
    fn drive() -> (TempDir, FolderDrive) {
        let outside = TempDir::new().unwrap();
        fs::write(outside.path().join("SECRET"), "kept").unwrap();
        fs::create_dir(outside.path().join("drive")).unwrap();
        let drive = FolderDrive::new(&outside.path().join("drive"), &Outputs::default());
        (outside, drive)
    }

    fn names(drive: &mut FolderDrive) -> Vec<Vec<u8>> {
        drive.list().unwrap().into_iter().map(|entry| entry.name).collect()
    }

    #[test]
    fn names_match_in_any_letter_case() {
        let (_outside, mut drive) = drive();
        drive.write(b"game.bas", b"old").unwrap();
        drive.write(b"GAME.BAS", b"new").unwrap();
        assert_eq!(drive.read(b"Game.Bas").unwrap(), b"new");
        assert_eq!(names(&mut drive).len(), 1);
    }

    #[test]
    fn no_name_leads_out_of_the_folder() {
        let (outside, mut drive) = drive();
        let absolute = outside.path().join("SECRET").into_os_string().into_encoded_bytes();
        drive.write(b"MINE", b"").unwrap();
        for name in [&b"../SECRET"[..], b"..\\SECRET", b"..", b".", b"", b"C:SECRET", b"A\0", &absolute] {
            assert_eq!(drive.read(name), Err(DeviceError::BadName));
            assert_eq!(drive.write(name, b"lost"), Err(DeviceError::BadName));
            assert_eq!(drive.remove(name), Err(DeviceError::BadName));
            assert_eq!(drive.rename(b"MINE", name), Err(DeviceError::BadName));
        }
        assert_eq!(fs::read(outside.path().join("SECRET")).unwrap(), b"kept");
    }

    #[cfg(unix)]
    #[test]
    fn links_are_not_followed_or_replaced() {
        let (outside, mut drive) = drive();
        std::os::unix::fs::symlink("../SECRET", drive.folder.join("LINK")).unwrap();
        assert_eq!(drive.read(b"LINK"), Err(DeviceError::NotFound));
        assert_eq!(drive.write(b"LINK", b"lost"), Err(DeviceError::BadName));
        assert_eq!(drive.remove(b"link"), Err(DeviceError::NotFound));
        assert!(names(&mut drive).is_empty());
        assert_eq!(fs::read(outside.path().join("SECRET")).unwrap(), b"kept");
    }

    #[test]
    fn bytes_that_hosts_dislike_come_back() {
        let (_outside, mut drive) = drive();
        drive.write(b"A*\x1B\xE0.%?", b"x").unwrap();
        assert!(drive.folder.join("A%2A%1B%E0.%%3F").exists());
        assert_eq!(names(&mut drive), [b"A*\x1B\xE0.%?"]);
    }

    #[test]
    fn only_names_that_a_machine_can_spell_are_listed() {
        let (_outside, mut drive) = drive();
        for name in ["OK.BAS", "much-too-long.bas", "a.b.c", ".hidden", "é.bas", "notes.text"] {
            fs::write(drive.folder.join(name), "").unwrap();
        }
        assert_eq!(names(&mut drive), [b"OK.BAS"]);
    }

    #[test]
    fn renaming_never_replaces_another_file() {
        let (_outside, mut drive) = drive();
        drive.write(b"ONE", b"1").unwrap();
        drive.write(b"two", b"2").unwrap();
        assert_eq!(drive.rename(b"ONE", b"TWO"), Err(DeviceError::AlreadyExists));
        drive.rename(b"ONE", b"THREE").unwrap();
        assert_eq!(drive.read(b"THREE").unwrap(), b"1");
    }

    #[test]
    fn a_refused_write_leaves_the_old_file() {
        let (_outside, mut drive) = drive();
        drive.write(b"DATA", b"old").unwrap();
        assert_eq!(drive.write(b"DATA", &vec![0; files::SIZE_LIMIT as usize + 1]), Err(DeviceError::Full));
        let path = drive.folder.join("DATA");
        let mut permissions = fs::metadata(&path).unwrap().permissions();
        permissions.set_readonly(true);
        fs::set_permissions(&path, permissions).unwrap();
        assert_eq!(drive.write(b"DATA", b"new"), Err(DeviceError::ReadOnly));
        assert_eq!(drive.remove(b"DATA"), Err(DeviceError::ReadOnly));
        assert_eq!(drive.read(b"DATA").unwrap(), b"old");
        assert_eq!(fs::read_dir(&drive.folder).unwrap().count(), 1);
    }
}
