//! Reading and replacing whole files on the host.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::Path;

/// The most that is read of a program, data, cartridge, disk image or state file.
pub const SIZE_LIMIT: u64 = 16 << 20;

/// A file's contents. One past [`SIZE_LIMIT`], or an endless one such as a device, is refused.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    File::open(path)?.take(SIZE_LIMIT + 1).read_to_end(&mut contents)?;
    if contents.len() as u64 > SIZE_LIMIT {
        let cause = format!("larger than the limit of {} MB", SIZE_LIMIT >> 20);
        return Err(io::Error::new(io::ErrorKind::FileTooLarge, cause));
    }
    Ok(contents)
}

/// What becomes of a file that is there already.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Existing {
    Keep,
    Replace,
}

impl Existing {
    /// For a `--force` flag.
    pub fn replaced_if(force: bool) -> Self {
        if force { Self::Replace } else { Self::Keep }
    }
}

/// Creates or replaces a file by write-then-rename: whatever happens, it is the old one or the new one.
pub fn replace(path: &Path, contents: &[u8]) -> io::Result<()> {
    write_with(path, Existing::Replace, |file| file.write_all(contents))
}

/// Creates a file whole or not at all, and never in the place of another.
pub fn create_new(path: &Path, contents: &[u8]) -> io::Result<()> {
    write_with(path, Existing::Keep, |file| file.write_all(contents))
}

/// Has `fill` write a draft, which then gets the name `path`.
pub fn write_with<T>(
    path: &Path,
    existing: Existing,
    fill: impl FnOnce(&mut File) -> io::Result<T>,
) -> io::Result<T> {
    // `make_in` leaves the permissions to the user's umask, where `tempfile_in` would make the file private.
    let create = |path: &Path| File::create_new(path);
    let mut draft = tempfile::Builder::new().prefix(".coldstart-").make_in(folder_of(path), create)?;
    let result = fill(draft.as_file_mut())?;
    draft.as_file().sync_data()?;
    if existing == Existing::Keep {
        return draft.persist_noclobber(path).map(|_| result).map_err(|failure| failure.error);
    }
    if let Ok(old) = fs::metadata(path) {
        // Renaming would get round a file's own write protection.
        if old.permissions().readonly() {
            return Err(io::ErrorKind::PermissionDenied.into());
        }
        draft.as_file().set_permissions(old.permissions())?;
    }
    draft.persist(path).map(|_| result).map_err(|failure| failure.error)
}

/// As [`write_with`], for the output of a command that has a `--force` flag. The error names the file.
pub fn write_named<T>(
    path: &Path,
    force: bool,
    fill: impl FnOnce(&mut File) -> io::Result<T>,
) -> anyhow::Result<T> {
    if let Ok(found) = fs::symlink_metadata(path) {
        anyhow::ensure!(force, "{} exists; give another name, or --force", path.display());
        anyhow::ensure!(found.is_file() || found.is_symlink(), "{} is not an ordinary file", path.display());
    }
    let written = write_with(path, Existing::replaced_if(force), fill);
    written.map_err(|error| anyhow::anyhow!("{}: {error}", path.display()))
}

/// Writes a file that the user named for output. A link is followed, and a pipe or device is written to.
pub fn write_output(path: &Path, contents: &[u8]) -> io::Result<()> {
    match fs::symlink_metadata(path) {
        Ok(found) if !found.is_file() => fs::write(path, contents),
        _ => replace(path, contents),
    }
}

/// Whether a file's name ends in a dot and `extension`, in any letter case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// The folder in which a file lies.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}
