//! A program named on the command line: text, tokenized or protected BASIC, Forth screens, or a recording.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, anyhow, bail, ensure};
use clap::Args;
use hardware::Report;
use hardware::host::{DeviceError, Tape};
use machines::{Config, Country, LoadError, Machine, Program, Ram, Source, System, Wishes};
use media::charset::Charset;
use media::listing::Severity;
use media::screens;
use media::tape::{FileKind, TapeFile};

use crate::commands::options::{country_parser, system_parser};
use crate::host::diagnostics::brief;
use crate::host::files::{self, has_extension};
use crate::host::message::tell;
use crate::host::recording;

const FORTH_EXTENSIONS: [&str; 7] = ["fth", "4th", "forth", "fs", "f", "scr", "blk"];
/// A file that is no listing at all has something wrong on every line.
const MOST_MESSAGES: usize = 10;

/// What can be said about a program's file.
#[derive(Debug, Args)]
pub struct ReadingOptions {
    /// The system that it is written for [default: told from the file]
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    pub system: Option<System>,
    /// Its national character set [default: usa, or the one that it needs]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    pub country: Option<Country>,
}

impl ReadingOptions {
    pub fn wishes(&self) -> Wishes {
        Wishes { system: self.system, country: self.country }
    }
}

/// A program that has been read, and whose system is known.
pub struct ProgramFile {
    path: PathBuf,
    /// The program, and what reading it turned up.
    pub source: Source,
    /// Its file on the tape, if it came from one.
    pub label: Option<TapeFile>,
    /// What follows it on its tape.
    rest_of_tape: Vec<TapeFile>,
}

impl ProgramFile {
    /// Reads a file that must be fit to load. `system` and `country` are what the user asked for, if anything.
    pub fn read(path: &Path, system: Option<System>, country: Option<Country>) -> Result<Self> {
        Self::read_unchecked(path, Wishes { system, country })?.accepted()
    }

    /// As [`Self::read`], for somebody who will sit at the machine and can mend there the lines that are named.
    pub fn read_to_edit(path: &Path, system: System, country: Option<Country>) -> Result<Self> {
        let mut file = Self::read_unchecked(path, Wishes { system: Some(system), country })?;
        if matches!(file.source.program(), Program::Text(lines) if !lines.is_empty()) {
            file.source
                .diagnostics
                .iter_mut()
                .for_each(|it| it.severity = it.severity.min(Severity::Warning));
        }
        file.accepted()
    }

    /// As [`Self::read`], for contents that have been read already; `path` is for messages and its extension.
    pub fn parse(
        path: &Path,
        contents: &[u8],
        system: Option<System>,
        country: Option<Country>,
    ) -> Result<Self> {
        Self::of_contents(path, contents, Wishes { system, country }).accepted()
    }

    /// Reads a file, and leaves what is wrong with its lines in the source's diagnostics.
    pub fn read_unchecked(path: &Path, wishes: Wishes) -> Result<Self> {
        let read = || match recording::is_recording(path) {
            true => Self::of_recording(path, wishes),
            false => Ok(Self::of_contents(path, &files::read(path)?, wishes)),
        };
        read().with_context(|| path.display().to_string())
    }

    fn of_contents(path: &Path, contents: &[u8], wishes: Wishes) -> Self {
        let system = wishes.system.or(is_named_as_forth(path).then_some(System::Forth));
        let source = Source::read(contents, Wishes { system, ..wishes });
        Self { path: path.to_owned(), source, label: None, rest_of_tape: Vec::new() }
    }

    /// The first BASIC program on the tape, or all its Forth screens.
    fn of_recording(path: &Path, wishes: Wishes) -> Result<Self> {
        let mut files: Vec<TapeFile> =
            recording::read(path)?.into_iter().map(|rescued| rescued.file).collect();
        ensure!(!files.is_empty(), "no HX-20 file was found on it");
        let system_of = |file: &TapeFile| {
            let is_basic = file.ascii || file.is_tokenized();
            (file.kind == FileKind::Program).then_some(if is_basic { System::Hx20 } else { System::Forth })
        };
        let is_wanted = |system: System| {
            wishes.system.is_none_or(|wished| (wished == System::Forth) == (system == System::Forth))
        };
        let Some((first, system)) =
            (0..files.len()).find_map(|at| Some((at, system_of(&files[at]).filter(|&it| is_wanted(it))?)))
        else {
            bail!("no such program is on it; `coldstart tape list` shows what is");
        };
        let mut programs: Vec<_> = files.iter().filter(|file| system_of(file) == Some(system)).collect();
        if system == System::Hx20 && programs.len() > 1 {
            tell(format_args!(
                "{}: taking {}, the first of {} programs",
                path.display(),
                tape_name(programs[0]),
                programs.len()
            ));
            programs.truncate(1);
        }
        if let Some(file) = programs.iter().find(|file| file.damaged) {
            bail!("{} is damaged; `coldstart tape extract` keeps what is left of it", tape_name(file));
        }
        let contents =
            if system == System::Forth { screens::gather(programs) } else { programs[0].contents.clone() };
        let source = Source::read(&contents, Wishes { system: wishes.system.or(Some(system)), ..wishes });
        Ok(Self {
            path: path.to_owned(),
            source,
            rest_of_tape: files.split_off(first + 1),
            label: files.pop(),
        })
    }

    /// Says what reading turned up, and fails if that was an error.
    fn accepted(self) -> Result<Self> {
        let (errors, notes): (Vec<_>, Vec<_>) =
            self.source.diagnostics.iter().partition(|it| it.severity == Severity::Error);
        notes.iter().take(MOST_MESSAGES).for_each(|note| tell(brief(&self.path, note)));
        let Some((last, earlier)) = errors[..errors.len().min(MOST_MESSAGES)].split_last() else {
            return Ok(self);
        };
        earlier.iter().for_each(|error| tell(brief(&self.path, error)));
        Err(anyhow!(brief(&self.path, last)))
    }

    /// The system that it is written for.
    pub fn system(&self) -> System {
        self.source.system
    }

    /// Adds what the program needs of its machine, such as Disk BASIC, and if it `may_grow`, memory.
    pub fn equip(&self, config: &mut Config, may_grow: bool) {
        config.country = self.source.charset.country().unwrap_or(config.country);
        if !config.disk_basic && self.source.needs_disk_basic() {
            config.disk_basic = true;
            tell(format_args!("{}: it needs Disk BASIC, so that is on", self.path.display()));
        }
        if may_grow && self.source.ram_needed(config.disk_basic) == Ram::Expanded {
            config.ram = Ram::Expanded;
            tell(format_args!("{}: it does not fit 16 KB, so the machine has 32", self.path.display()));
        }
    }

    /// Puts it into a machine. A [`LoadError::TooBig`] can be found in the error by downcasting.
    pub fn load_into(&self, machine: &mut dyn Machine) -> Result<()> {
        if !self.rest_of_tape.is_empty() {
            machine
                .io()
                .peripherals
                .cas0
                .get_or_insert_with(|| Box::new(RestOfTape(self.rest_of_tape.clone())));
        }
        machine.load(&self.source.program()).map_err(|error| self.locate(error))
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
        match report.line {
            Some(line) => format!("{}, line {line}", self.path.display()),
            None => self.path.display().to_string(),
        }
    }
}

/// Whether a file has one of the extensions that Forth source goes by.
pub fn is_named_as_forth(path: &Path) -> bool {
    FORTH_EXTENSIONS.iter().any(|extension| has_extension(path, extension))
}

/// A tape file's name, for a message.
pub fn tape_name(file: &TapeFile) -> String {
    let name = file.full_name();
    let glyph = |&code: &u8| {
        if code == b' ' {
            ' '
        } else {
            Some(Charset::Hx20(Country::Usa).glyph(code)).filter(|&it| it != ' ').unwrap_or('?')
        }
    };
    if name.is_empty() { "(unnamed)".to_owned() } else { name.iter().map(glyph).collect() }
}

/// The tape that a program came from, so that it finds its data and machine code. What it saves is not kept.
struct RestOfTape(Vec<TapeFile>);

impl Tape for RestOfTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.0.get(index).cloned())
    }

    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        self.0.push(file);
        Ok(self.0.len() - 1)
    }
}
