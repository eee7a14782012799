//! Running a file again each time that it is saved.

use std::fs;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant, SystemTime};

use anyhow::Result;
use machines::Config;

use super::Session;
use crate::host::program_file::ProgramFile;

/// An editor may empty the file before it writes, so a change counts only once it has stood this long.
pub const SETTLE_TIME: Duration = Duration::from_millis(60);

/// What tells one version of a file from another without reading it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
struct Version {
    modified: Option<SystemTime>,
    length: u64,
}

impl Version {
    fn of(path: &Path) -> Option<Self> {
        let metadata = fs::metadata(path).ok()?;
        Some(Self { modified: metadata.modified().ok(), length: metadata.len() })
    }
}

/// Polls a file by its name, which also sees an editor that saves by renaming, and works on any file system.
pub struct Watcher {
    path: PathBuf,
    loaded: Option<Version>,
    /// The version that was found last, and when.
    seen: Option<Version>,
    seen_at: Instant,
}

impl Watcher {
    /// Call this before reading the file, so that no save falls between the two.
    pub fn new(path: &Path) -> Self {
        let version = Version::of(path);
        Self { path: path.to_owned(), loaded: version, seen: version, seen_at: Instant::now() }
    }

    /// Takes the file as it is now for the one that is loaded.
    pub fn skip_changes(&mut self) {
        *self = Self::new(&self.path);
    }

    fn has_changed(&mut self) -> bool {
        if self.seen_at.elapsed() < SETTLE_TIME {
            return false;
        }
        let version = Version::of(&self.path);
        let has_settled = version.is_some() && version == self.seen && version != self.loaded;
        (self.seen, self.seen_at) = (version, Instant::now());
        if has_settled {
            self.loaded = version;
        }
        has_settled
    }
}

impl Session {
    /// Whether the program's file is watched.
    pub fn is_watching(&self) -> bool {
        self.watcher.is_some()
    }

    /// If the watched file has been saved, loads and starts it. After an error the old version goes on.
    pub fn serve_watch(&mut self) -> Option<Result<()>> {
        let watcher = self.watcher.as_mut()?;
        if !watcher.has_changed() {
            return None;
        }
        let path = watcher.path.clone();
        Some(
            ProgramFile::read_again(&path, self.settings.reading.clone())
                .and_then(|program| self.rerun(program)),
        )
    }

    fn rerun(&mut self, program: ProgramFile) -> Result<()> {
        // Lines that were typed at the prompt are about to be replaced.
        let recovered = if self.settings.has_user { self.write_recovery()? } else { Vec::new() };
        let needs = |program: &ProgramFile| {
            (
                program.config(self.settings.config.clone(), self.settings.may_grow),
                program.source.code_table(),
            )
        };
        if program.code.is_none() && self.program.as_ref().map(needs) == Some(needs(&program)) {
            program.source.reload_into(self.machine.as_mut()).map_err(|error| program.locate(error))?;
        } else {
            self.replace_machine(&program)?;
        }
        recovered.into_iter().for_each(|message| self.machine.io().notify(message));
        self.set_program(program);
        self.machine.start();
        Ok(())
    }

    /// For a version that needs other equipment. The devices and the time carry over.
    fn replace_machine(&mut self, program: &ProgramFile) -> Result<()> {
        let config = Config {
            state: self.state.as_ref().and_then(|_| self.machine.state()),
            ..self.settings.config.clone()
        };
        let unplugged = |config: &Config| Ok(self.settings.builder(config)?.switch_on()?);
        let mut machine = program.load(config, self.settings.may_grow, unplugged)?;
        self.machine.switch_off();
        let (old, new) = (self.machine.io(), machine.io());
        std::mem::swap(&mut old.peripherals, &mut new.peripherals);
        old.take_lost_data().into_iter().for_each(|cause| new.report_lost_data(cause));
        new.output.printer = std::mem::take(&mut old.output.printer);
        if old.has_second_printer() {
            new.connect_second_printer();
            *new.second_printer() = std::mem::take(old.second_printer());
        }
        (new.draw_paper, new.echo_replies) = (old.draw_paper, old.echo_replies);
        new.count_idle_time(old.uptime());
        self.machine = machine;
        Ok(())
    }
}
