//! Reading and replacing whole files on the host.

use std::fs::{self, File};
use std::io::{self, Read, Write};
use std::path::{Path, PathBuf};

/// The most that is read of a program, data, cartridge, disk image or state file.
pub const SIZE_LIMIT: u64 = 16 << 20;

/// A file's contents. One past [`SIZE_LIMIT`], or an endless one such as a device, is refused.
pub fn read(path: &Path) -> io::Result<Vec<u8>> {
    read_all(File::open(path)?)
}

/// As [`read`], where `-` is standard input.
pub fn read_input(path: &Path) -> io::Result<Vec<u8>> {
    if is_standard_stream(path) { read_all(io::stdin()) } else { read(path) }
}

/// An ordinary file that `name` leads to without leaving `folder`, even by a link.
pub fn read_below(folder: &Path, name: &str) -> io::Result<Vec<u8>> {
    let path = fs::canonicalize(folder.join(name))?;
    if !path.starts_with(fs::canonicalize(folder)?) {
        return Err(io::Error::other("it is a link to a file outside the source's folder"));
    }
    if path.is_file() { read(&path) } else { Err(io::Error::other("it is not an ordinary file")) }
}

/// Whether a name is `-`, which stands for standard input or output.
pub fn is_standard_stream(path: &Path) -> bool {
    path.as_os_str() == "-"
}

/// Whether a path is one of the host's own names for standard output.
pub fn names_stdout(path: &Path) -> bool {
    ["/dev/stdout", "/dev/fd/1"].iter().any(|name| path == Path::new(name))
}

fn read_all(source: impl Read) -> io::Result<Vec<u8>> {
    let mut contents = Vec::new();
    source.take(SIZE_LIMIT + 1).read_to_end(&mut contents)?;
    if contents.len() as u64 > SIZE_LIMIT { Err(too_large()) } else { Ok(contents) }
}

/// The error for a file past [`SIZE_LIMIT`].
pub fn too_large() -> io::Error {
    io::Error::new(io::ErrorKind::FileTooLarge, format!("larger than the limit of {} MB", SIZE_LIMIT >> 20))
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

/// As [`write_with`], for the output of a command that has a `--force` flag. A link is followed, and
/// the error names the file.
pub fn write_named<T>(
    path: &Path,
    force: bool,
    fill: impl FnOnce(&mut File) -> io::Result<T>,
) -> anyhow::Result<T> {
    let named = |error: io::Error| anyhow::anyhow!("{}: {error}", path.display());
    match fs::metadata(path) {
        Ok(found) => {
            anyhow::ensure!(force, "{} exists; give another name, or --force", path.display());
            anyhow::ensure!(found.is_file(), "{} is not an ordinary file", path.display());
        }
        Err(error) if error.kind() == io::ErrorKind::NotFound => {}
        Err(error) => return Err(named(error)),
    }
    write_with(&resolve(path), Existing::replaced_if(force), fill).map_err(named)
}

/// Writes a file that the user named for output. A link is followed, and a pipe or device is written to.
pub fn write_output(path: &Path, contents: &[u8]) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if !found.is_file() => fs::write(path, contents),
        Err(error) if error.kind() != io::ErrorKind::NotFound => Err(error),
        _ => replace(&resolve(path), contents),
    }
}

/// Whether a file's name ends in a dot and `extension`, in any letter case.
pub fn has_extension(path: &Path, extension: &str) -> bool {
    path.extension().is_some_and(|found| found.eq_ignore_ascii_case(extension))
}

/// `NAME.bak`, or if that is taken `NAME.2.bak` and so on.
pub fn free_backup_name(path: &Path) -> PathBuf {
    let suffixes = [".bak".to_owned()].into_iter().chain((2..).map(|number: u64| format!(".{number}.bak")));
    suffixes
        .map(|suffix| with_suffix(path, &suffix))
        .find(|name| fs::symlink_metadata(name).is_err())
        .unwrap_or_default()
}

/// A path with something added to its name.
pub fn with_suffix(path: &Path, suffix: &str) -> PathBuf {
    let mut name = path.as_os_str().to_owned();
    name.push(suffix);
    name.into()
}

/// The folder in which a file lies.
pub fn folder_of(path: &Path) -> &Path {
    path.parent().filter(|parent| !parent.as_os_str().is_empty()).unwrap_or(Path::new("."))
}

/// The file that a path leads to, through any symbolic links. It need not exist yet.
pub fn resolve(path: &Path) -> PathBuf {
    /// Where Linux, too, takes a chain of links for a loop.
    const MOST_LINKS: usize = 40;
    if let Ok(found) = fs::canonicalize(path) {
        return found;
    }
    let mut path = path.to_owned();
    for _ in 0..MOST_LINKS {
        let Ok(target) = fs::read_link(&path) else { break };
        path = folder_of(&path).join(target);
    }
    match (fs::canonicalize(folder_of(&path)), path.file_name()) {
        (Ok(folder), Some(name)) => folder.join(name),
        _ => path,
    }
}

/// Finds out whether an output could be written, and changes nothing. A pipe or device is taken on trust.
pub fn check_output(path: &Path) -> io::Result<()> {
    match fs::metadata(path) {
        Ok(found) if found.is_dir() => Err(io::ErrorKind::IsADirectory.into()),
        Ok(found) if !found.is_file() => Ok(()),
        Ok(found) if found.permissions().readonly() => Err(io::ErrorKind::PermissionDenied.into()),
        Ok(_) => File::options().write(true).open(path).map(drop),
        Err(error) if error.kind() == io::ErrorKind::NotFound => {
            tempfile::tempfile_in(folder_of(&resolve(path))).map(drop)
        }
        Err(error) => Err(error),
    }
}
