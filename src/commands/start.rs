//! The commands that switch a machine on: one for each system, and `run`.

use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::{Result, ensure};
use clap::Args;
use frontend::{Ending, Until};
use machines::debug::Debugger;
use machines::{Outcome, System};

use super::options::{Options, system_parser};
use crate::host::code_file::Placement;
use crate::host::message::{say, tell};
use crate::host::program_file::ProgramFile;
use crate::host::session::{Session, Settings, Watcher};
use crate::host::{files, profile};

/// What a shell reports for a command that Ctrl-C ended.
pub const INTERRUPTED: u8 = 130;

#[derive(Debug, Args)]
pub struct Start {
    /// A program to load
    file: Option<PathBuf>,
    #[command(flatten)]
    options: Options,
}

#[derive(Debug, Args)]
pub struct Run {
    /// A listing, a tokenized program, machine code, a tape recording or a disk image; - is standard input
    pub(super) file: PathBuf,
    /// The system that it is written for [default: detected from the file]
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    system: Option<System>,
    /// Run it again each time that it is saved, and stay at the prompt in between
    #[arg(long)]
    watch: bool,
    /// At exit, say which lines took the real machine's time
    #[arg(long, conflicts_with = "watch")]
    profile: bool,
    #[command(flatten)]
    placement: Placement,
    #[command(flatten)]
    options: Options,
}

impl Start {
    pub fn execute(self, system: System) -> Result<ExitCode> {
        let reading = self.options.read_options(Some(system));
        let program = self.file.map(|path| ProgramFile::read_to_edit(&path, reading)).transpose()?;
        let (front, speed) = (self.options.front.front(), self.options.front.speed());
        let settings = Settings { keeps_state: front.is_interactive(), ..self.options.into_settings(system) };
        let mut session = Session::open(settings, program)?;
        let ending = front.show(&mut session, speed, Until::Quit);
        finish(session, ending)
    }
}

impl Run {
    pub fn execute(self) -> Result<ExitCode> {
        ensure!(
            !self.watch || !files::is_standard_stream(&self.file),
            "--watch needs a file, not standard input"
        );
        let watcher = self.watch.then(|| Watcher::new(&self.file));
        ensure!(!self.watch || !self.placement.is_given(), "--watch needs a file that has its own addresses");
        let reading = self.options.read_options(self.system);
        let program = ProgramFile::read_placed(&self.file, reading, self.placement)?;
        run(program, self.options, watcher, self.profile)
    }
}

/// Runs a program to its end, and explains an end that was not the program's own idea.
pub fn run(
    program: ProgramFile,
    options: Options,
    watcher: Option<Watcher>,
    profiles: bool,
) -> Result<ExitCode> {
    let (front, speed) = (options.front.front(), options.front.speed());
    let profiled = profiles.then(|| program.source.clone());
    let mut session = Session::open(options.into_settings(program.system()), Some(program))?;
    let until = if watcher.is_some() { Until::Quit } else { Until::ProgramEnds };
    session.watcher = watcher;
    session.debugger = profiled.map(|source| {
        let mut debugger = Debugger::attach(session.machine.as_mut(), &source);
        debugger.set_halts_on_error(false);
        debugger.set_halts_on_break(false);
        debugger
    });
    session.machine.start();
    let ending = front.show(&mut session, speed, until);
    match &ending {
        Ok(Ending::Program(Outcome::Failed(report))) => session.tell_error(report),
        Ok(Ending::OutOfKeys) if until != Until::Quit => {
            tell("the program is waiting for a key, but the input has ended")
        }
        _ => {}
    }
    if let Some(debugger) = &session.debugger {
        say(profile::table(&debugger.profile(session.machine.as_mut())));
    }
    finish(session, ending)
}

fn status_of(ending: &Ending) -> ExitCode {
    match ending {
        Ending::Program(Outcome::Failed(_)) => ExitCode::FAILURE,
        Ending::Interrupted => ExitCode::from(INTERRUPTED),
        _ => ExitCode::SUCCESS,
    }
}

/// Switches off properly, even if showing the machine failed.
fn finish(session: Session, ending: Result<Ending>) -> Result<ExitCode> {
    let has_quit = matches!(ending, Ok(Ending::Quit));
    match (ending.map(|ending| status_of(&ending)), session.finish(has_quit)) {
        (Err(first), Err(second)) => {
            tell(format_args!("{second:#}"));
            Err(first)
        }
        (status, finished) => finished.and(status),
    }
}
