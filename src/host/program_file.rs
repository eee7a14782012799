//! A program named on the command line: text, tokenized or protected BASIC, Forth screens, a recording or a disk.

mod code;

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result, anyhow, bail};
use frontend::code_loading;
use frontend::loading::{self, RestOfTape, TapeError, TapeProgram, tape_name};
use machines::{Config, Hint, LoadError, Machine, MachineCode, Program, ReadOptions, Report, Source, System};
use media::disk::{Disk, Layout};
use media::kind::{self, Kind};
use media::listing::{ReadFile, Severity};
use media::tape::TapeFile;

use crate::host::code_file::Placement;
use crate::host::diagnostics::brief;
use crate::host::files;
use crate::host::message::tell;
use crate::host::{disk_image, recording};

/// A file that is no listing at all has something wrong on every line.
const MOST_MESSAGES: usize = 10;

/// A program that has been read, and whose system is known.
pub struct ProgramFile {
    path: PathBuf,
    /// The program, and what reading it turned up.
    pub source: Source,
    /// The machine code that stands in the place of the source, which is then only a comment.
    pub code: Option<MachineCode>,
    /// Its file on the tape, if it came from one.
    pub label: Option<TapeFile>,
    /// What follows it on its tape.
    rest_of_tape: RestOfTape,
    /// The disk that it came from, if it did.
    pub disk: Option<Arc<Disk>>,
    /// The bytes of its file, if that is one that the program can be written back to.
    pub contents: Option<Vec<u8>>,
}

impl ProgramFile {
    /// Reads a file that must be fit to load. `options` are what the user has said about it.
    pub fn read(path: &Path, options: impl Into<ReadOptions>) -> Result<Self> {
        Self::read_unchecked(path, options)?.accepted()
    }

    /// As [`Self::read`], for a user who can correct at the prompt the lines that are named.
    pub fn read_to_edit(path: &Path, options: ReadOptions) -> Result<Self> {
        let file = Self::read_unchecked(path, options)?;
        if matches!(file.source.program(), Program::Text(lines) if !lines.is_empty()) {
            file.source.problems().iter().take(MOST_MESSAGES).for_each(|problem| tell(brief(path, problem)));
            return Ok(file);
        }
        file.accepted()
    }

    /// As [`Self::read`] while a machine is shown: nothing is printed, and the error is the file's first.
    pub fn read_again(path: &Path, options: ReadOptions) -> Result<Self> {
        let file = Self::read_unchecked(path, options)?;
        match file.source.problems().iter().find(|problem| problem.severity == Severity::Error) {
            Some(error) => Err(anyhow!(brief(path, error))),
            None => Ok(file),
        }
    }

    /// As [`Self::read`], for contents that have been read already; `path` is for messages and its extension.
    pub fn parse(path: &Path, contents: &[u8], options: impl Into<ReadOptions>) -> Result<Self> {
        Self::of_contents(path, contents, options.into()).accepted()
    }

    /// Reads a file, and leaves what is wrong with its lines in the source's diagnostics.
    pub fn read_unchecked(path: &Path, options: impl Into<ReadOptions>) -> Result<Self> {
        let options = options.into();
        let read = || {
            if recording::is_recording(path) {
                return Self::of_recording(path, options);
            }
            let contents = files::read_input(path)?;
            if let Some(code) = Placement::default().read(&contents)? {
                return Self::of_code(path, code, options);
            }
            match kind::of(&contents) {
                Kind::Disk(_) => return Self::of_disk(path, Disk::open(&contents)?, options),
                Kind::Binary if let Ok(disk) = Disk::open(&contents) => {
                    return Self::of_disk(path, disk, options);
                }
                kind @ Kind::Cartridge => bail!("it is {kind}; --pac0 puts it in the HX-20"),
                _ => {}
            }
            let file = Self::of_contents(path, &contents, options);
            let is_ordinary =
                !files::is_standard_stream(path) && path.is_file() && file.source.wrapper().is_none();
            Ok(Self { contents: is_ordinary.then_some(contents), ..file })
        };
        read().with_context(|| path.display().to_string())
    }

    fn of_contents(path: &Path, contents: &[u8], mut options: ReadOptions) -> Self {
        options.name = path.file_name().map(|name| name.to_string_lossy().into_owned());
        let read_included =
            |name: &str| files::read_below(files::folder_of(path), name).map_err(|error| error.to_string());
        let read_file: Option<ReadFile> =
            if files::is_standard_stream(path) { None } else { Some(&read_included) };
        let source = Source::read_with(contents, &options, read_file);
        Self {
            path: path.to_owned(),
            source,
            code: None,
            label: None,
            rest_of_tape: RestOfTape::default(),
            disk: None,
            contents: None,
        }
    }

    /// The first BASIC program on the tape, or all its Forth screens.
    fn of_recording(path: &Path, options: ReadOptions) -> Result<Self> {
        let files = recording::read_files(path)?.into_iter().map(|rescued| rescued.file).collect();
        let program = match TapeProgram::choose(Vec::clone(&files), options.clone()) {
            Err(TapeError::NoProgram) => return Self::of_code_on_tape(path, files, options),
            program => program.map_err(explain_tape_error)?,
        };
        if program.choices > 1 {
            let (name, count) = (tape_name(&program.file), program.choices);
            tell(format_args!("{}: taking {name}, the first of {count} programs", path.display()));
        }
        let TapeProgram { source, file, rest, .. } = program;
        Ok(Self {
            path: path.to_owned(),
            source,
            code: None,
            label: Some(file),
            rest_of_tape: rest,
            disk: None,
            contents: None,
        })
    }

    /// The only program on a disk, or the one that was asked for.
    fn of_disk(path: &Path, disk: Disk, mut options: ReadOptions) -> Result<Self> {
        disk_image::warn(path, &disk);
        let file = disk_image::program(&disk, options.program.take().as_deref())?;
        options.name = Some(disk_image::name(file));
        if disk.layout() == Layout::Qx10 && !options.is_named_as_forth() {
            options.system.get_or_insert(System::Qx10);
        }
        let source = Source::read_with(&disk.contents(file), &options, None);
        let (rest_of_tape, disk) = (RestOfTape::default(), Some(Arc::new(disk)));
        Ok(Self {
            path: path.to_owned(),
            source,
            code: None,
            label: None,
            rest_of_tape,
            disk,
            contents: None,
        })
    }

    /// Says what reading turned up, and fails if that was an error.
    pub fn accepted(self) -> Result<Self> {
        let (errors, notes): (Vec<_>, Vec<_>) =
            self.source.problems().iter().partition(|it| it.severity == Severity::Error);
        notes.iter().take(MOST_MESSAGES).for_each(|note| tell(brief(&self.path, note)));
        let Some((last, earlier)) = errors[..errors.len().min(MOST_MESSAGES)].split_last() else {
            return Ok(self);
        };
        earlier.iter().for_each(|error| tell(brief(&self.path, error)));
        Err(anyhow!(brief(&self.path, last)))
    }

    /// As the user gave it.
    pub fn path(&self) -> &Path {
        &self.path
    }

    /// The system that it is written for.
    pub fn system(&self) -> System {
        self.source.system
    }

    /// `config` with what the program needs of its machine.
    pub fn config(&self, mut config: Config, may_grow: bool) -> Config {
        loading::upgrade(&mut config, &self.source, may_grow);
        config
    }

    /// Has `switch_on` give a machine that suits the program, and loads it. Memory is added only if it `may_grow`.
    pub fn load(
        &self,
        config: Config,
        may_grow: bool,
        switch_on: impl FnMut(&Config) -> Result<Box<dyn Machine>>,
    ) -> Result<Box<dyn Machine>> {
        let loaded = match &self.code {
            Some(code) => code_loading::load(code, config, may_grow, switch_on)?,
            None => loading::load(&self.source, config, may_grow, switch_on)?,
        };
        let loaded = loaded.map_err(|error| match error {
            LoadError::Refused(cause) if cause == Hint::ProgramAreasFull.to_string() => {
                self.locate(LoadError::Refused(format!("{cause}, and --cold starts afresh")))
            }
            _ => self.locate(error),
        })?;
        let mut machine = loaded.machine;
        self.rest_of_tape.insert_into(machine.as_mut());
        for upgrade in loaded.upgrades {
            machine.io().notify(format!("{}: {upgrade}", self.path.display()));
        }
        Ok(machine)
    }

    /// Adds the file, and the line if there is one.
    pub fn locate(&self, error: LoadError) -> anyhow::Error {
        let line = match error {
            LoadError::Line { index, .. } => format!(":{}", self.source.position(index)),
            _ => String::new(),
        };
        anyhow!(error).context(format!("{}{line}", self.path.display()))
    }

    /// Where an error happened, as a message begins: the file, and the line if there is one.
    pub fn place_of(&self, report: &Report) -> String {
        let Some(line) = report.line else { return self.path.display().to_string() };
        if self.system() != System::Forth {
            return format!("{}, line {line}", self.path.display());
        }
        let index = (line as usize).saturating_sub(1);
        match self.source.included_from(index) {
            Some((name, line)) if self.source.is_unpacked() => {
                format!("{}: {name}, line {line}", self.path.display())
            }
            Some((name, line)) => format!("{}, line {line}", self.path.with_file_name(name).display()),
            None => format!("{}, line {}", self.path.display(), self.source.position(index)),
        }
    }

    /// The files that it includes.
    pub fn included_files(&self) -> impl Iterator<Item = PathBuf> {
        self.source.included_paths().iter().map(|name| self.path.with_file_name(name))
    }
}

fn explain_tape_error(error: TapeError) -> anyhow::Error {
    match error {
        TapeError::NoProgram => anyhow!("{error}; `coldstart tape list` shows what is"),
        TapeError::Damaged(_) => anyhow!("{error}; `coldstart tape extract` keeps what is left of it"),
        _ => error.into(),
    }
}

/// Whether a file has one of the extensions that Forth source goes by.
pub fn is_named_as_forth(path: &Path) -> bool {
    let mut options = ReadOptions::default();
    options.name = Some(path.to_string_lossy().into_owned());
    options.is_named_as_forth()
}
