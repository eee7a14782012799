//! Listings of programs that a session had no chance to save, and telling the next session of them.

use std::fs::{self, File};
use std::io::{ErrorKind, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};

use super::files;
use super::state_file::data_folder;

const FOLDER: &str = "recovered";
/// Holds the names of the listings that no start has yet told of, one to a line.
const NEW_NAMES: &str = ".new";

/// Writes a listing under a name of its own, which is returned. If the data folder fails, the working folder serves.
pub fn write(system: &str, extension: &str, contents: &[u8]) -> Result<PathBuf> {
    let stem = format!("{system}-{}", chrono::Local::now().format("%Y-%m-%d-%H%M%S"));
    let in_data_folder = || {
        let folder = data_folder().context("there is no home folder")?.join(FOLDER);
        fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
        let path = create(folder.join(&stem), extension, contents)?;
        // The listing is safe even if the next start cannot be told.
        let _ =
            File::options().create(true).append(true).open(folder.join(NEW_NAMES)).and_then(|mut names| {
                names.write_all(format!("{}\n", path.file_name().unwrap_or_default().display()).as_bytes())
            });
        Ok(path)
    };
    in_data_folder()
        .or_else(|error: anyhow::Error| create(PathBuf::from(&stem), extension, contents).or(Err(error)))
}

fn create(stem: PathBuf, extension: &str, contents: &[u8]) -> Result<PathBuf> {
    let mut path = stem.with_extension(extension);
    for copy in 2.. {
        match files::create_new(&path, contents) {
            Err(error) if error.kind() == ErrorKind::AlreadyExists => {
                path = stem.with_extension(format!("{copy}.{extension}"))
            }
            Err(error) => return Err(error).context(path.display().to_string()),
            Ok(()) => break,
        }
    }
    Ok(path)
}

/// What to say of the listings that earlier sessions have left. If somebody `reads_it`, it is not said again.
pub fn announcement(reads_it: bool) -> Option<String> {
    let folder = data_folder()?.join(FOLDER);
    let names = fs::read_to_string(folder.join(NEW_NAMES)).ok()?;
    if reads_it {
        let _ = fs::remove_file(folder.join(NEW_NAMES));
    }
    let paths: Vec<_> = names.lines().map(|name| folder.join(name)).filter(|path| path.is_file()).collect();
    match &paths[..] {
        [] => None,
        [path] => Some(format!("an unsaved program was recovered: {}", path.display())),
        [.., last] => {
            Some(format!("{} unsaved programs were recovered; the last is {}", paths.len(), last.display()))
        }
    }
}
