//! Choosing the program to load, and fitting the machine to what it needs.

use std::fmt;

use machines::host::{DeviceError, Tape};
use machines::{Config, LoadError, Machine, Ram, ReadOptions, Source, System};
use media::charset::Charset;
use media::tape::{FileKind, TapeFile};
use media::{Country, screens};

/// Something that a machine was given because its program needs it.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Upgrade {
    /// Disk BASIC.
    DiskBasic,
    /// 32 KB of memory.
    Memory,
    /// The external display.
    Display,
}

impl fmt::Display for Upgrade {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::DiskBasic => "it needs Disk BASIC, so that is on",
            Self::Memory => "it does not fit 16 KB, so the machine has 32",
            Self::Display => "it uses the external display, so that is connected",
        })
    }
}

/// A machine with a program in it.
#[non_exhaustive]
pub struct Loaded {
    /// The machine, which has not been told to start the program.
    pub machine: Box<dyn Machine>,
    /// What it has beyond the configuration that was asked for.
    pub upgrades: Vec<Upgrade>,
}

/// Switches on a machine that suits `source`, and loads it. Memory is added only if it `may_grow`.
///
/// `switch_on` is called a second time if the program turns out not to fit. Its error is the outer one.
pub fn load<E>(
    source: &Source,
    mut config: Config,
    may_grow: bool,
    mut switch_on: impl FnMut(&Config) -> Result<Box<dyn Machine>, E>,
) -> Result<Result<Loaded, LoadError>, E> {
    let mut upgrades = upgrade(&mut config, source, may_grow);
    loop {
        let mut machine = switch_on(&config)?;
        match source.load_into(machine.as_mut()) {
            Ok(()) => return Ok(Ok(Loaded { machine, upgrades })),
            // Programs kept from earlier sessions take room that the source cannot know of.
            Err(LoadError::TooBig)
                if may_grow && config.ram == Ram::Standard && config.system == System::Hx20 =>
            {
                config.ram = Ram::Expanded;
                upgrades.push(Upgrade::Memory);
            }
            Err(error) => return Ok(Err(error)),
        }
    }
}

/// Adds to `config` what `source` needs, and says what that was.
pub fn upgrade(config: &mut Config, source: &Source, may_grow: bool) -> Vec<Upgrade> {
    let mut upgrades = Vec::new();
    config.country = source.charset.country().unwrap_or(config.country);
    if !config.disk_basic && source.needs_disk_basic() {
        config.disk_basic = true;
        upgrades.push(Upgrade::DiskBasic);
    }
    if !config.external_display && source.needs_external_display() {
        config.external_display = true;
        upgrades.push(Upgrade::Display);
    }
    if may_grow && source.ram_needed(config.disk_basic) == Ram::Expanded {
        config.ram = Ram::Expanded;
        upgrades.push(Upgrade::Memory);
    }
    upgrades
}

/// The program to run from a tape: its first in BASIC, or all its Forth screens.
#[non_exhaustive]
pub struct TapeProgram {
    /// The program.
    pub source: Source,
    /// Its first file on the tape.
    pub file: TapeFile,
    /// How many BASIC programs it was the first of.
    pub choices: usize,
    /// What follows it, where it may look for its data and machine code.
    pub rest: RestOfTape,
}

/// Why a tape gives no program.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum TapeError {
    /// It holds no file.
    #[error("no HX-20 file was found on it")]
    Empty,
    /// None of its files is a program for the system that was asked for.
    #[error("no such program is on it")]
    NoProgram,
    /// The program of this name has lost blocks.
    #[error("{0} is damaged")]
    Damaged(String),
}

impl TapeProgram {
    /// Chooses among the files of a tape.
    pub fn choose(mut files: Vec<TapeFile>, options: impl Into<ReadOptions>) -> Result<Self, TapeError> {
        let mut options = options.into();
        if files.is_empty() {
            return Err(TapeError::Empty);
        }
        let is_wanted = |system: System| {
            options.system.is_none_or(|wanted| (wanted == System::Forth) == (system == System::Forth))
        };
        let first = files
            .iter()
            .position(|file| system_of(file).is_some_and(is_wanted))
            .ok_or(TapeError::NoProgram)?;
        let system = system_of(&files[first]);
        let mut programs: Vec<_> = files.iter().filter(|file| system_of(file) == system).collect();
        let is_forth = system == Some(System::Forth);
        let choices = if is_forth { 1 } else { programs.len() };
        if !is_forth {
            programs.truncate(1);
        }
        if let Some(file) = programs.iter().find(|file| file.damaged) {
            return Err(TapeError::Damaged(tape_name(file)));
        }
        let contents = if is_forth { screens::gather(programs) } else { programs[0].contents.clone() };
        options.system = options.system.or(system);
        let source = Source::read_with(&contents, &options, None);
        let rest = RestOfTape(files.split_off(first + 1));
        Ok(Self { source, file: files.swap_remove(first), choices, rest })
    }
}

fn system_of(file: &TapeFile) -> Option<System> {
    match file.kind {
        FileKind::Program if file.ascii || file.is_tokenized() => Some(System::Hx20),
        FileKind::Program => Some(System::Forth),
        _ => None,
    }
}

/// A tape file's name, for a message.
pub fn tape_name(file: &TapeFile) -> String {
    let name = file.full_name();
    let glyph = |&code: &u8| match Charset::Hx20(Country::Usa).glyph(code) {
        ' ' if code != b' ' => '?',
        glyph => glyph,
    };
    if name.is_empty() { "(unnamed)".to_owned() } else { name.iter().map(glyph).collect() }
}

/// The files that follow a program on its tape. What is saved there is not kept.
#[derive(Debug, Clone, Default)]
pub struct RestOfTape(pub(crate) Vec<TapeFile>);

impl RestOfTape {
    /// Puts it into the microcassette drive, unless it is empty or a tape is there.
    pub fn insert_into(&self, machine: &mut dyn Machine) {
        if !self.0.is_empty() {
            machine.io().peripherals.cas0.get_or_insert_with(|| Box::new(self.clone()));
        }
    }
}

impl Tape for RestOfTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.0.get(index).cloned())
    }

    fn record(&mut self, _index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        self.0.push(file);
        Ok(self.0.len() - 1)
    }
}
