//! What drives and tapes have in common: a host folder that a program must not get out of.

use std::fs;
use std::io::{self, ErrorKind};
use std::path::Path;

use hardware::host::DeviceError;

/// The names and sizes of a folder's ordinary files, by name. Links, folders and hidden files are left out.
pub fn ordinary_files(folder: &Path) -> Result<Vec<(String, u64)>, DeviceError> {
    let entries = fs::read_dir(folder)
        .map_err(|error| DeviceError::Unavailable(format!("{}: {error}", folder.display())))?;
    let describe = |entry: fs::DirEntry| {
        let name = entry.file_name().into_string().ok().filter(|name| !name.starts_with('.'))?;
        Some((name, entry.metadata().ok().filter(fs::Metadata::is_file)?.len()))
    };
    let mut files: Vec<_> = entries.flatten().filter_map(describe).collect();
    files.sort();
    Ok(files)
}

/// Whether a path is an ordinary file itself, not a link to one.
pub fn is_ordinary(path: &Path) -> bool {
    fs::symlink_metadata(path).is_ok_and(|found| found.is_file())
}

/// Refuses a folder that is marked read-only, even where the user's rights would allow writing.
pub fn check_writable(folder: &Path) -> Result<(), DeviceError> {
    // Windows sets the mark on folders for other purposes.
    let marked = cfg!(unix) && fs::metadata(folder).is_ok_and(|found| found.permissions().readonly());
    if marked { Err(DeviceError::ReadOnly) } else { Ok(()) }
}

/// What a failure of the host means to a machine.
pub fn device_error(path: &Path, error: &io::Error) -> DeviceError {
    match error.kind() {
        ErrorKind::AlreadyExists => DeviceError::AlreadyExists,
        ErrorKind::InvalidFilename => DeviceError::BadName,
        _ => DeviceError::Failed(format!("{}: {error}", path.display())),
    }
}

/// What a failure to change a folder means to a machine.
pub fn write_error(path: &Path, error: &io::Error) -> DeviceError {
    match error.kind() {
        ErrorKind::PermissionDenied | ErrorKind::ReadOnlyFilesystem => DeviceError::ReadOnly,
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => DeviceError::Full,
        _ => device_error(path, error),
    }
}
