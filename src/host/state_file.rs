//! The host's side of battery-backed memory: where the file lies, who may write it, and its backups.

use std::fs::{self, File, TryLockError};
use std::io;
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail};
use clap::Args;
use machines::{Hint, StartError, System};

use crate::host::files;

/// Where battery-backed memory is kept.
#[derive(Debug, Args)]
pub struct StateOptions {
    /// Keep the machine's memory in this file [default on a terminal or in a window: one in your data folder]
    #[arg(long, value_name = "FILE")]
    state: Option<PathBuf>,
    /// Keep nothing, and leave the usual file and microcassette alone
    #[arg(long, conflicts_with = "state")]
    no_state: bool,
    /// Start with empty memory, and keep the old file as a backup
    #[arg(long)]
    pub cold: bool,
}

impl StateOptions {
    /// Claims the file that was named, or else the usual one if `remembers`.
    ///
    /// Without its usual file a session can go on, so trouble with that one is only added to `notices`.
    pub fn open(
        &self,
        system: System,
        remembers: bool,
        notices: &mut Vec<String>,
    ) -> Result<Option<StateFile>> {
        match (&self.state, usual_name(system)) {
            (Some(_), None) => bail!("--state: the machine of {system} has no battery-backed memory"),
            (Some(path), Some(_)) => StateFile::claim(path).map(Some),
            (None, Some(name)) if remembers && !self.no_state => {
                let claimed = usual_path(name).and_then(|path| StateFile::claim(&path));
                Ok(claimed.map_err(|error| notices.push(format!("nothing will be kept: {error:#}"))).ok())
            }
            (None, _) => Ok(None),
        }
    }

    /// The file that [`Self::open`] would claim.
    pub fn path(&self, system: System, remembers: bool) -> Option<PathBuf> {
        let usual = || Some(data_folder()?.join(usual_name(system).filter(|_| remembers && !self.no_state)?));
        self.state.clone().or_else(usual)
    }

    /// The folder that is the HX-20's microcassette where none is named, so that a `SAVE` is not lost at exit.
    pub fn usual_tape(&self) -> Option<PathBuf> {
        Some(data_folder().filter(|_| !self.no_state)?.join("cassette"))
    }
}

fn usual_name(system: System) -> Option<&'static str> {
    match system {
        System::Hx20 | System::Forth => Some("hx20.state"),
        System::Qx10 => Some("qx10.state"),
        System::Ptbasic => None,
    }
}

/// Where the default state files and tape, and recovered programs, are kept.
pub fn data_folder() -> Option<PathBuf> {
    directories::BaseDirs::new().map(|folders| folders.data_dir().join("coldstart"))
}

fn usual_path(name: &str) -> Result<PathBuf> {
    let folder = data_folder().context("there is no home folder")?;
    fs::create_dir_all(&folder).with_context(|| folder.display().to_string())?;
    Ok(folder.join(name))
}

/// A state file that no other session can have meanwhile.
pub struct StateFile {
    /// As the user gave it, for messages.
    name: String,
    path: PathBuf,
    /// What the file holds.
    saved: Option<Vec<u8>>,
    behind: bool,
    /// A file beside it, since each save puts a new one in its place. The system unlocks it however we end.
    _lock: File,
}

impl StateFile {
    fn claim(path: &Path) -> Result<Self> {
        let name = path.display().to_string();
        // Two names for one file must meet at one lock, and a save must not replace a link.
        let path = files::resolve(path);
        if fs::symlink_metadata(&path).is_ok_and(|found| !found.is_file()) {
            bail!("{name}: not an ordinary file");
        }
        let lock = File::options().create(true).append(true).open(files::with_suffix(&path, ".lock"));
        let lock = lock.with_context(|| name.clone())?;
        match lock.try_lock() {
            Ok(()) => Ok(Self { name, path, saved: None, behind: false, _lock: lock }),
            Err(TryLockError::WouldBlock) => bail!("{name}: in use by another session"),
            Err(TryLockError::Error(error)) => Err(error).context(format!("{name}: cannot be locked")),
        }
    }

    /// What an earlier session left, if there was one.
    pub fn read(&mut self) -> Result<Option<Vec<u8>>> {
        self.saved = match files::read(&self.path) {
            Err(error) if error.kind() == io::ErrorKind::NotFound => None,
            other => Some(other.with_context(|| self.name.clone())?),
        };
        Ok(self.saved.clone())
    }

    /// The error for contents that the machine would not take.
    pub fn refusal(&self, cause: &StartError) -> anyhow::Error {
        if cause.hint() == Some(Hint::ForeignForthDictionary) {
            return anyhow!(
                "{}: {cause}; to drop it and keep the rest, choose FORTH under --menu",
                self.name
            );
        }
        anyhow!("{}: {cause}; it is left as it is (--cold starts afresh and keeps a backup)", self.name)
    }

    /// Moves the file to a backup name that is not yet taken, and says so.
    pub fn set_aside(&self) -> Result<Option<String>> {
        if !self.path.exists() {
            return Ok(None);
        }
        let backup = files::free_backup_name(&self.path);
        fs::rename(&self.path, &backup).with_context(|| format!("{}: cannot be backed up", self.name))?;
        Ok(Some(format!("the old memory is kept in {}", backup.display())))
    }

    /// Replaces the file, unless it holds `state` already.
    pub fn save(&mut self, state: Vec<u8>) -> Result<()> {
        if self.saved.as_ref() != Some(&state) {
            self.behind = true;
            files::replace(&self.path, &state).with_context(|| format!("{}: not saved", self.name))?;
            self.saved = Some(state);
        }
        self.behind = false;
        Ok(())
    }

    /// Whether the last save failed.
    pub fn is_behind(&self) -> bool {
        self.behind
    }
}
