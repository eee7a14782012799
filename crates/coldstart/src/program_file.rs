//! A program named on the command line.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result};
use hardware::Report;
use machines::{Config, Country, Machine, Program, System};

use crate::host_file::{self, has_extension};

/// A program that has been read, and whose system is known.
pub struct ProgramFile {
    path: PathBuf,
    system: System,
    program: Program,
}

impl ProgramFile {
    /// Reads a file. `system` and `country` are what the user asked for, if anything.
    pub fn read(path: &Path, system: Option<System>, country: Option<Country>) -> Result<Self> {
        let contents = host_file::read(path).with_context(|| path.display().to_string())?;
        Self::parse(path, &contents, system, country)
    }

    /// Takes contents that have been read already; `path` is for messages and its extension.
    pub fn parse(path: &Path, contents: &[u8], system: Option<System>, _: Option<Country>) -> Result<Self> {
        let system = system.unwrap_or(if has_extension(path, "fth") { System::Forth } else { System::Hx20 });
        let lines = contents.split(|&byte| byte == b'\n').map(|line| line.trim_ascii_end().to_vec());
        Ok(Self { path: path.to_owned(), system, program: Program::Text(lines.collect()) })
    }

    /// The system that it is written for.
    pub fn system(&self) -> System {
        self.system
    }

    /// Adds what the program needs of its machine, such as Disk BASIC.
    pub fn equip(&self, _config: &mut Config) {}

    /// Puts it into a machine. A [`machines::LoadError::TooBig`] can be found in the error by downcasting.
    pub fn load_into(&self, machine: &mut dyn Machine) -> Result<()> {
        machine.load(&self.program).with_context(|| self.path.display().to_string())
    }

    /// Where an error happened, as a message begins: the file, and the line if there is one.
    pub fn place_of(&self, report: &Report) -> String {
        match report.line {
            Some(line) => format!("{}, line {line}", self.path.display()),
            None => self.path.display().to_string(),
        }
    }
}
