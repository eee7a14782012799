//! The commands that switch a machine on: one for each system, and `run`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use hardware::Outcome;
use machines::System;

use crate::commands::options::{Options, system_parser};
use crate::front::session::Session;
use crate::front::{self, Ending, Until};
use crate::host::message::tell;
use crate::host::program_file::ProgramFile;

/// What a shell reports for a command that Ctrl-C ended.
const INTERRUPTED: u8 = 130;

#[derive(Debug, Args)]
pub struct Start {
    /// A program to load
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Args)]
pub struct Run {
    /// A listing, a tokenized program or a tape recording
    file: PathBuf,
    /// The system that it is written for [default: told from the file]
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    system: Option<System>,
    #[command(flatten)]
    options: Options,
}

impl Start {
    pub fn execute(self, system: System) -> Result<ExitCode> {
        let country = self.options.machine.country;
        let program = self.file.map(|path| ProgramFile::read_to_edit(&path, system, country)).transpose()?;
        let keeps_state = self.options.front.is_interactive();
        let session = Session::open(system, &self.options, program.as_ref(), keeps_state)?;
        Ok(match attend(session, &self.options, Until::Quit)? {
            Ending::Interrupted => ExitCode::from(INTERRUPTED),
            _ => ExitCode::SUCCESS,
        })
    }
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        let program = ProgramFile::read(&self.file, self.system, self.options.machine.country)?;
        run(&program, &self.options)
    }
}

/// Runs a program to its end, and explains an end that was not the program's own idea.
pub fn run(program: &ProgramFile, options: &Options) -> Result<ExitCode> {
    let mut session = Session::open(program.system(), options, Some(program), false)?;
    session.machine.start();
    Ok(match attend(session, options, Until::ProgramEnds)? {
        Ending::Program(Outcome::Failed(report)) => {
            tell(format_args!("{}: {}: {}", program.place_of(&report), report.message, report.meaning));
            ExitCode::FAILURE
        }
        Ending::OutOfKeys => {
            tell("the program is waiting for a key, but the input has ended");
            ExitCode::SUCCESS
        }
        Ending::Interrupted => ExitCode::from(INTERRUPTED),
        Ending::Program(_) | Ending::Quit => ExitCode::SUCCESS,
    })
}

/// Shows the machine, and then puts it away properly even if showing it failed.
fn attend(mut session: Session, options: &Options, until: Until) -> Result<Ending> {
    let ending = front::show(&mut session, &options.front, until);
    match (ending, session.finish()) {
        (Err(first), Err(second)) => {
            tell(format_args!("{second:#}"));
            Err(first)
        }
        (ending, finished) => finished.and(ending),
    }
}
