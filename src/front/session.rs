//! One machine from switching on to switching off, with all that every front end must do for it.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use hardware::Stop;
use machines::{Config, LoadError, Machine, Ram, StartError, System};

use crate::commands::options::Options;
use crate::front::pace::Pacer;
use crate::host::devices::Printer;
use crate::host::message::{say, tell};
use crate::host::program_file::ProgramFile;
use crate::host::screenshot;
use crate::host::sound::Sound;
use crate::host::state_file::StateFile;

/// A machine that is switched on, and the host files that follow it.
pub struct Session {
    /// The machine. Run it through [`Self::run`].
    pub machine: Box<dyn Machine>,
    /// Keeps it to its speed.
    pub pacer: Pacer,
    /// Plays and records its speaker.
    pub sound: Sound,
    /// What is in the microcassette drive.
    pub tape_name: Option<String>,
    printer: Option<Printer>,
    has_printed: bool,
    state: Option<StateFile>,
    /// Whether the last run left the machine waiting at its prompt, with its state saved.
    settled: bool,
    unheeded: Option<Stop>,
    timeout: Option<Duration>,
    timed_out: bool,
    screenshots: Vec<PathBuf>,
    report_time: bool,
}

impl Session {
    /// Switches on and loads `program`. `remembers` asks for the usual state file where none is named.
    pub fn open(
        system: System,
        options: &Options,
        program: Option<&ProgramFile>,
        remembers: bool,
    ) -> Result<Self> {
        let mut notices = Vec::new();
        // Each version of a file that was ever loaded would stay in an HX-20's memory, and soon fill it.
        let would_pile_up = remembers && program.is_some() && matches!(system, System::Hx20 | System::Forth);
        let mut state = options.state.open(system, remembers && !would_pile_up, &mut notices)?;
        if would_pile_up && state.is_none() {
            notices.push("with a FILE, memory is not kept: SAVE your changes, or give --state".to_owned());
        }
        let mut config = options.machine.config(system);
        if let Some(state) = state.as_mut().filter(|_| !options.state.cold) {
            config.state = state.read()?;
        }
        let usual_tape = options.front.is_interactive().then(|| options.state.usual_tape()).flatten();
        let mut machine = switch_on_and_load(config, options, program, usual_tape.as_deref()).map_err(
            |error| match &state {
                Some(state) if matches!(error.downcast_ref(), Some(StartError::BadState(_))) => {
                    state.refusal(&error)
                }
                _ => error,
            },
        )?;
        if let Some(state) = state.as_ref().filter(|_| options.state.cold) {
            notices.extend(state.set_aside()?);
        }
        let printer = options.devices.printer.as_deref().map(Printer::create).transpose()?;
        machine.io().draw_paper = printer.as_ref().is_some_and(Printer::wants_paper);
        machine.io().output.notices.extend(notices);
        Ok(Self {
            machine,
            pacer: Pacer::new(options.front.speed()),
            sound: Sound::new(options.front.plays_sound(), options.front.sound.as_deref())?,
            tape_name: options
                .devices
                .cas0
                .as_ref()
                .or(usual_tape.as_ref())
                .map(|path| path.display().to_string()),
            printer,
            state,
            has_printed: false,
            settled: false,
            unheeded: None,
            timeout: options.timeout,
            timed_out: false,
            screenshots: options.screenshot.clone(),
            report_time: options.front.report_time,
        })
    }

    /// Runs the machine, and serves the sound, the printer's file and the state file.
    ///
    /// Console bytes, notices and new rows of paper are left in its output for the front end to take.
    /// Once the time of `--timeout` is up, the answer is [`Stop::SwitchedOff`].
    pub fn run(&mut self, budget: Duration) -> Result<Stop> {
        if let Some(stop) = self.unheeded.take() {
            return Ok(stop);
        }
        let io = self.machine.io();
        let time_left = self.timeout.map_or(budget, |timeout| timeout.saturating_sub(io.uptime()));
        if self.timeout.is_some() && time_left.is_zero() {
            self.timed_out = true;
            return Ok(Stop::SwitchedOff);
        }
        let old_rows = io.output.paper.len();
        self.settled &= io.keys.is_empty();
        let stop = self.machine.run(budget.min(time_left));
        self.serve_printer(old_rows)?;
        self.sound.take(self.machine.io(), self.pacer.speed())?;
        self.serve_state(&stop);
        Ok(stop)
    }

    /// Makes `stop` the answer of the next run, for the front end that takes over.
    pub fn put_back(&mut self, stop: Stop) {
        self.unheeded = Some(stop);
    }

    /// Writes the screen to a `.txt`, `.pbm` or `.png` file.
    pub fn screenshot(&mut self, path: &Path) -> Result<()> {
        screenshot::write(self.machine.as_mut(), path)
    }

    /// Switches off and writes what is due at exit. One failure does not keep the rest from being written.
    pub fn finish(mut self) -> Result<()> {
        let screenshots = std::mem::take(&mut self.screenshots);
        let mut results: Vec<_> = screenshots.iter().map(|path| self.screenshot(path)).collect();
        let uptime = self.machine.io().uptime();
        let old_rows = self.machine.io().output.paper.len();
        self.machine.switch_off();
        results.push(self.serve_printer(old_rows));
        results.extend(self.printer.as_mut().map(Printer::finish));
        results.push(self.sound.finish(uptime).map_err(Into::into));
        results.push(self.save_state());
        self.machine.io().output.notices.iter().for_each(tell);
        if self.has_printed && self.printer.is_none() && !self.machine.io().draw_paper {
            tell("the printer was used; --printer FILE keeps what it prints");
        }
        if let Some(timeout) = self.timeout.filter(|_| self.timed_out) {
            tell(format_args!("switched off after {} s of machine time (--timeout)", timeout.as_secs_f64()));
        }
        if self.report_time {
            say(format_args!("machine time: {:.2} s", uptime.as_secs_f64()));
        }
        last_failure(results)
    }

    fn serve_printer(&mut self, old_rows: usize) -> Result<()> {
        let output = &mut self.machine.io().output;
        let new_rows = output.paper.get(old_rows..).unwrap_or_default();
        let printed =
            self.printer.as_mut().map_or(Ok(()), |printer| printer.print(&output.printer, new_rows));
        self.has_printed |= !output.printer.is_empty();
        output.printer.clear();
        printed
    }

    fn serve_state(&mut self, stop: &Stop) {
        let waits = matches!(stop, Stop::WantsKey | Stop::Ended(_)) && self.machine.at_prompt();
        if waits && !self.settled {
            let warned = self.state.as_ref().is_some_and(StateFile::is_behind);
            if let (Err(error), false) = (self.save_state(), warned) {
                self.machine.io().output.notices.push(format!("{error:#}"));
            }
        }
        self.settled = waits && *stop == Stop::WantsKey;
    }

    fn save_state(&mut self) -> Result<()> {
        let Some(file) = &mut self.state else { return Ok(()) };
        self.machine.state().map_or(Ok(()), |state| file.save(state))
    }
}

fn switch_on_and_load(
    mut config: Config,
    options: &Options,
    program: Option<&ProgramFile>,
    usual_tape: Option<&Path>,
) -> Result<Box<dyn Machine>> {
    let switch_on =
        |config: &Config| anyhow::Ok(machines::switch_on(config, options.devices.plug_in(usual_tape)?)?);
    let Some(program) = program else { return switch_on(&config) };
    program.equip(&mut config, options.machine.ram.is_none());
    let mut machine = switch_on(&config)?;
    let Err(error) = program.load_into(machine.as_mut()) else { return Ok(machine) };
    let can_grow =
        options.machine.ram.is_none() && config.ram == Ram::Standard && config.system == System::Hx20;
    if !can_grow || error.downcast_ref() != Some(&LoadError::TooBig) {
        return Err(error);
    }
    config.ram = Ram::Expanded;
    machine = switch_on(&config)?;
    program.load_into(machine.as_mut())?;
    machine.io().output.notices.push("the program does not fit 16 KB, so the machine has 32".to_owned());
    Ok(machine)
}

/// Tells of all failures but the last, which the caller tells of.
fn last_failure(results: Vec<Result<()>>) -> Result<()> {
    let mut errors: Vec<_> = results.into_iter().filter_map(Result::err).collect();
    let last = errors.pop();
    errors.iter().for_each(|error| tell(format_args!("{error:#}")));
    last.map_or(Ok(()), Err)
}
