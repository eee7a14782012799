//! One machine from switching on to switching off, with all that every front end must do for it.

mod failure;
mod files;
mod remote;
mod saving;
mod settings;
mod watch;

use std::time::{Duration, Instant};

use anyhow::Result;
use frontend::work::Work;
use frontend::{Speed, Timestamp};
use machines::debug::Debugger;
use machines::{Machine, StartError, Stop, System};

use super::devices::Printer;
use super::message::{say, tell};
use super::outputs::Outputs;
use super::program_file::ProgramFile;
use super::sound::Sound;
use super::state_file::StateFile;
use super::{recovery, screenshot};
pub use remote::{Remote, Served};
use saving::LinkedFile;
pub use settings::Settings;
pub use watch::{SETTLE_TIME, Watcher};

/// A machine that is switched on, and the host files that follow it.
pub struct Session {
    /// The machine. Run it through [`Self::run`].
    pub machine: Box<dyn Machine>,
    /// Plays and records its speaker.
    pub sound: Sound,
    /// The file that was loaded.
    program: Option<ProgramFile>,
    /// Its lines as the machine listed them then.
    loaded_listing: Vec<Vec<u8>>,
    work: Work,
    linked_files: Vec<LinkedFile>,
    /// Set by `--watch`.
    pub watcher: Option<Watcher>,
    /// Set by `--profile` and by the debug adapter.
    pub debugger: Option<Debugger>,
    /// The debug adapter, while a front end has the session.
    pub remote: Option<Remote>,
    settings: Settings,
    started: Instant,
    outputs: Outputs,
    printer: Option<Printer>,
    second_printer: Option<Printer>,
    has_printed: bool,
    state: Option<StateFile>,
    /// Whether the last run left the machine waiting at its prompt, with its state saved.
    settled: bool,
    timed_out: bool,
    /// What could not be written. The machine goes on, and the exit status tells.
    failures: Vec<anyhow::Error>,
}

impl Session {
    /// Switches on and loads `program`.
    pub fn open(mut settings: Settings, program: Option<ProgramFile>) -> Result<Self> {
        let system = settings.config.system;
        if settings.devices.printer2.is_some() && system != System::Ptbasic {
            anyhow::bail!("--printer2: only PTBASIC has a second printer");
        }
        let outputs = settings.check_files(program.as_ref().map(ProgramFile::path))?;
        let mut notices = Vec::new();
        // Each version of a file that was ever loaded would stay in an HX-20's memory, and soon fill it.
        let would_pile_up =
            settings.keeps_state && program.is_some() && matches!(system, System::Hx20 | System::Forth);
        let mut state = settings.state.open(system, settings.keeps_state && !would_pile_up, &mut notices)?;
        if would_pile_up && state.is_none() {
            notices.push("with a FILE, memory is not kept; Ctrl+W saves your changes".to_owned());
        }
        notices.extend(recovery::announcement(settings.has_user));
        if let Some(state) = &mut state
            && !settings.state.cold
        {
            settings.config.state = state.read()?;
        }
        let mut machine = settings.switch_on(program.as_ref(), &outputs).map_err(|error| {
            match (&state, error.downcast_ref::<StartError>()) {
                (Some(state), Some(cause)) => state.refusal(cause),
                _ => error,
            }
        })?;
        if let Some(state) = &state
            && settings.state.cold
        {
            notices.extend(state.set_aside()?);
        }
        let create = |path| Printer::create(path, &outputs, settings.fills_terminal);
        let mut printer = settings.devices.printer.as_deref().map(create).transpose()?;
        let second_printer = settings.devices.printer2.as_deref().map(create).transpose()?;
        if let Some(printer) = &mut printer
            && !settings.is_raw
        {
            printer.convert_characters();
        }
        if second_printer.is_some() {
            machine.io().connect_second_printer();
        }
        machine.io().draw_paper = printer.as_ref().is_some_and(Printer::wants_paper);
        machine.io().output.notices.extend(notices);
        let mut session = Self {
            machine,
            sound: Sound::new(
                settings.plays_sound,
                settings.sound.as_deref().map(|path| outputs.file(path)),
            )?,
            program: None,
            loaded_listing: Vec::new(),
            work: Work::default(),
            linked_files: Vec::new(),
            watcher: None,
            debugger: None,
            remote: None,
            settings,
            started: Instant::now(),
            outputs,
            printer,
            second_printer,
            has_printed: false,
            state,
            settled: false,
            timed_out: false,
            failures: Vec::new(),
        };
        if let Some(program) = program {
            session.set_program(program);
        }
        Ok(session)
    }

    /// Takes note of the file that has just been loaded.
    fn set_program(&mut self, mut program: ProgramFile) {
        self.loaded_listing = self.machine.listing().unwrap_or_default();
        self.linked_files.clear();
        if let (Some(slot), Some(contents)) = (self.machine.current_slot(), program.contents.take()) {
            self.linked_files.extend(LinkedFile::new(slot, program.path(), contents, program.source.clone()));
        }
        self.program = Some(program);
    }

    /// The wall time since switching on.
    pub fn now(&self) -> Timestamp {
        self.started.elapsed()
    }

    /// The name of the folder or recording in the microcassette drive.
    pub fn tape_name(&self) -> Option<String> {
        let path = self.settings.devices.cas0.clone().or_else(|| self.settings.default_tape())?;
        Some(path.file_name().unwrap_or(path.as_os_str()).to_string_lossy().into_owned())
    }

    /// Runs the machine, and serves the sound, the printer's file and the state file.
    ///
    /// Console bytes, notices and new rows of paper are left in its output for the front end to take.
    /// Once the time of `--timeout` is up, the answer is [`Stop::SwitchedOff`].
    pub fn run(&mut self, mut budget: Duration, speed: Speed) -> Stop {
        let io = self.machine.io();
        if let Some(timeout) = self.settings.timeout {
            self.timed_out = io.uptime() >= timeout;
            if self.timed_out {
                return Stop::SwitchedOff;
            }
            budget = budget.min(timeout - io.uptime());
        }
        let old_rows = io.output.paper.len();
        self.settled &= io.keys.is_empty();
        let stop = match &mut self.debugger {
            Some(debugger) => debugger.run(self.machine.as_mut(), budget),
            None => self.machine.run(budget),
        };
        self.serve_printer(old_rows);
        self.sound.take(self.machine.io(), speed);
        self.serve_outputs();
        self.serve_state(&stop);
        self.work.follow(self.machine.as_mut(), &stop);
        // A closed pipe ends the session, as it does for the console.
        if self.printer.iter().chain(&self.second_printer).any(Printer::has_lost_reader) {
            Stop::SwitchedOff
        } else {
            stop
        }
    }

    /// Switches off and writes what is due at exit. One failure does not keep the rest from being written.
    ///
    /// Unless the user `has_quit`, and so was asked, an unsaved program is left as a recovery listing.
    pub fn finish(mut self, has_quit: bool) -> Result<()> {
        let machine = self.machine.as_mut();
        let screenshots = self.settings.screenshots.iter().filter(|path| !self.outputs.is_given_up(path));
        let mut results: Vec<_> = screenshots.map(|path| screenshot::write(machine, path)).collect();
        let uptime = machine.io().uptime();
        let old_rows = machine.io().output.paper.len();
        machine.switch_off();
        self.serve_printer(old_rows);
        results.extend(self.printer.iter_mut().chain(&mut self.second_printer).map(Printer::finish));
        results.push(self.save_state());
        if self.settings.has_user && !has_quit {
            results.push(self.write_recovery().map(|messages| messages.iter().for_each(tell)));
        }
        self.sound.finish(uptime);
        self.serve_outputs();
        let io = self.machine.io();
        results.extend(io.peripherals.serial.as_mut().map(|line| Ok(line.finish()?)));
        let lost = io.take_lost_data();
        io.output.notices.iter().filter(|notice| !lost.contains(notice)).for_each(tell);
        results.extend(lost.into_iter().map(|cause| Err(anyhow::Error::msg(cause))));
        if self.has_printed && self.printer.is_none() && !io.draw_paper {
            tell("the printer was used; --printer FILE keeps what it prints");
        }
        if let Some(timeout) = self.settings.timeout
            && self.timed_out
        {
            tell(format_args!("switched off after {} s of machine time (--timeout)", timeout.as_secs_f64()));
        }
        if self.settings.report_time {
            say(format_args!("machine time: {:.2} s", uptime.as_secs_f64()));
        }
        self.failures.extend(results.into_iter().filter_map(Result::err));
        last_failure(self.failures)
    }

    /// Tells the user now, and makes the session end in an error.
    fn fail(&mut self, error: anyhow::Error) {
        let message = format!("{error:#}");
        if self.failures.iter().all(|earlier| format!("{earlier:#}") != message) {
            // Standard error will have it at exit, which in plain mode is soon enough.
            if self.settings.is_interactive {
                self.machine.io().notify(message);
            }
            self.failures.push(error);
        }
    }

    fn serve_printer(&mut self, old_rows: usize) {
        let io = self.machine.io();
        let passages = io.take_printer_passages();
        self.has_printed |= !passages.is_empty();
        if let Some(printer) = &mut self.printer {
            printer.print_passages(&passages, io.output.paper.get(old_rows..).unwrap_or_default());
        }
        if let Some(printer) = &mut self.second_printer {
            printer.print(&std::mem::take(io.second_printer()), &[]);
        }
    }

    fn serve_outputs(&mut self) {
        for failure in self.outputs.take_failures() {
            self.fail(anyhow::Error::msg(failure));
        }
    }

    fn serve_state(&mut self, stop: &Stop) {
        let waits = matches!(stop, Stop::WantsKey | Stop::Ended(_)) && self.machine.at_prompt();
        if waits && !self.settled {
            let has_warned = self.state.as_ref().is_some_and(StateFile::is_behind);
            if let Err(error) = self.save_state()
                && !has_warned
            {
                self.machine.io().notify(format!("{error:#}"));
            }
        }
        self.settled = waits && *stop == Stop::WantsKey;
    }

    fn save_state(&mut self) -> Result<()> {
        let Some(file) = &mut self.state else { return Ok(()) };
        self.machine.state().map_or(Ok(()), |state| file.save(state))
    }
}

/// Tells of all failures but the last, which the caller tells of.
fn last_failure(mut errors: Vec<anyhow::Error>) -> Result<()> {
    let last = errors.pop();
    errors.iter().for_each(|error| tell(format_args!("{error:#}")));
    last.map_or(Ok(()), Err)
}
