//! Refusing a command whose output would replace a file that it reads, or another of its outputs.

use std::fs;
use std::path::{Path, PathBuf};

use anyhow::{Result, bail};
use same_file::Handle;

use crate::host::files;

/// The files that a command names. Pipes and devices are left out, as writing replaces nothing in them.
#[derive(Default)]
pub struct FileUses {
    inputs: Vec<Use>,
    /// Folders, of which every file is read.
    folders: Vec<(String, PathBuf)>,
    outputs: Vec<Use>,
    /// Files that are read and then written back.
    updated: Vec<Use>,
}

struct Use {
    /// How the user gave it, such as `--printer out.txt`.
    name: String,
    file: Identity,
}

impl FileUses {
    /// Adds a file or folder that is read. `label` is its flag, or says what it is.
    pub fn reads(&mut self, label: &str, path: &Path) {
        if path.is_dir() {
            self.folders.push((name(label, path), path.to_owned()));
        } else {
            self.inputs.extend(Use::of(label, path));
        }
    }

    /// As [`Self::reads`], where `-` is standard input.
    pub fn reads_input(&mut self, label: &str, path: &Path) {
        if files::is_standard_stream(path) { self.reads_stdin() } else { self.reads(label, path) }
    }

    /// Adds the file that standard input is redirected from, if there is one.
    pub fn reads_stdin(&mut self) {
        self.inputs.extend(Use::of_stream("standard input", Handle::stdin().ok()));
    }

    /// Adds a file that is replaced. Naming standard output itself is no mistake.
    pub fn writes(&mut self, label: &str, path: &Path) {
        if !files::names_stdout(path) {
            self.outputs.extend(Use::of(label, path));
        }
    }

    /// Adds a file that is read, and replaced only if it is of the expected format.
    pub fn updates(&mut self, label: &str, path: &Path) {
        self.updated.extend(Use::of(label, path));
    }

    /// Fails on the first clash. Standard output counts as an output, if it is redirected to a file.
    pub fn check(&self) -> Result<()> {
        let stdout = Use::of_stream("standard output", Handle::stdout().ok());
        let outputs: Vec<_> = self.updated.iter().chain(&stdout).chain(&self.outputs).collect();
        for (at, output) in outputs.iter().enumerate() {
            if let Some(input) = self.inputs.iter().find(|input| input.file.is(&output.file)) {
                bail!("{} is the same file as {}, which is read; {WAY_OUT}", output.name, input.name);
            }
            if let Some(other) = outputs[..at].iter().find(|other| other.file.is(&output.file)) {
                bail!("{} is the same file as {}, which is also written; {WAY_OUT}", output.name, other.name);
            }
        }
        for (name, folder) in self.folders.iter().filter(|_| !self.outputs.is_empty()) {
            for file in files_in(folder) {
                if let Some(output) = self.outputs.iter().find(|output| output.file.is(&file)) {
                    bail!("{} is one of the files of {name}, which are read; {WAY_OUT}", output.name);
                }
            }
        }
        Ok(())
    }
}

const WAY_OUT: &str = "nothing was written, so give the output another name";

fn name(label: &str, path: &Path) -> String {
    let space = if label.ends_with('=') { "" } else { " " };
    format!("{label}{space}{}", path.display())
}

fn files_in(folder: &Path) -> impl Iterator<Item = Identity> {
    let entries = fs::read_dir(folder).into_iter().flatten().flatten();
    let ordinary = entries.filter(|entry| entry.file_type().is_ok_and(|kind| kind.is_file()));
    ordinary.filter_map(|entry| Identity::of(&entry.path()))
}

impl Use {
    fn of(label: &str, path: &Path) -> Option<Self> {
        Some(Self { name: name(label, path), file: Identity::of(path)? })
    }

    fn of_stream(name: &str, stream: Option<Handle>) -> Option<Self> {
        let stream = stream.filter(|it| it.as_file().metadata().is_ok_and(|found| found.is_file()))?;
        Some(Self { name: name.to_owned(), file: Identity::Open(stream) })
    }
}

/// Whether two paths lead to one ordinary file, or would once it is made.
pub fn is_same_file(one: &Path, other: &Path) -> bool {
    Identity::of(one).zip(Identity::of(other)).is_some_and(|(one, other)| one.is(&other))
}

/// An ordinary file, whatever it is called. A named one is not held open, as there can be thousands.
enum Identity {
    Absent(PathBuf),
    Present { path: PathBuf, size: u64 },
    Open(Handle),
}

impl Identity {
    fn of(path: &Path) -> Option<Self> {
        match fs::metadata(path) {
            Ok(found) if found.is_file() => {
                Some(Self::Present { path: files::resolve(path), size: found.len() })
            }
            Ok(_) => None,
            Err(_) => Some(Self::Absent(files::resolve(path))),
        }
    }

    fn is(&self, other: &Self) -> bool {
        /// Whether the host's usual file system ignores letter case.
        const IGNORES_CASE: bool = cfg!(any(windows, target_os = "macos"));
        match (self, other) {
            (Self::Absent(one), Self::Absent(other)) => {
                one == other || IGNORES_CASE && one.as_os_str().eq_ignore_ascii_case(other)
            }
            (Self::Absent(_), _) | (_, Self::Absent(_)) => false,
            (Self::Present { path, size }, Self::Present { path: other, size: other_size }) => {
                path == other || size == other_size && same_file::is_same_file(path, other).unwrap_or(false)
            }
            (Self::Open(open), Self::Present { path, .. })
            | (Self::Present { path, .. }, Self::Open(open)) => {
                Handle::from_path(path).is_ok_and(|named| named == *open)
            }
            (Self::Open(one), Self::Open(other)) => one == other,
        }
    }
}
