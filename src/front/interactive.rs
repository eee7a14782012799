//! The host's part of the terminal and the window: the wall clock, signals, and the session's files.

use std::path::{Path, PathBuf};
use std::time::Duration;

use anyhow::Result;
use frontend::{Ending, Excerpt, Host, Speed, Timestamp, Until};
use machines::{Hint, Machine, Report, Stop};

use super::advice;
use super::signals::Signals;
use crate::host::message::tell;
use crate::host::session::{SETTLE_TIME, Served, Session};

/// How often a debugger's client is served.
const REMOTE_TICK: Duration = Duration::from_millis(10);

pub type Controller<'a> = frontend::Controller<&'a mut Session>;

/// A session that a person is watching.
pub struct Interactive<'a> {
    pub controller: Controller<'a>,
    signals: Signals,
}

impl<'a> Interactive<'a> {
    pub fn new(session: &'a mut Session, speed: Speed, until: Until) -> Result<Self> {
        Ok(Self { signals: Signals::catch_all()?, controller: Controller::new(session, speed, until) })
    }

    /// Runs the machine if that is due, and says whether the session is over.
    pub fn advance(&mut self) -> Option<Ending> {
        if self.signals.must_end() || self.signals.take_interrupt() {
            return Some(Ending::Interrupted);
        }
        match self.controller.host().serve_watch() {
            Some(Ok(())) => self.controller.restart(),
            Some(Err(error)) => self.controller.show_excerpt(Excerpt::new(&format!("{error:#}"), "", 0..0)),
            None => {}
        }
        match self.controller.host().serve_remote() {
            Served::Halted => self.controller.notify("Stopped in the debugger"),
            Served::Resumed => self.controller.restart(),
            Served::Ended => return Some(Ending::Interrupted),
            Served::Nothing => {}
        }
        self.controller.advance()
    }

    /// How long to wait for a key before the next call of [`Self::advance`].
    pub fn time_to_wait(&mut self) -> Duration {
        let wait = self.controller.wake_at().saturating_sub(self.controller.host().now());
        let wait = if self.controller.host().remote.is_some() { wait.min(REMOTE_TICK) } else { wait };
        if self.controller.host().is_watching() { wait.min(SETTLE_TIME) } else { wait }
    }

    /// If a screenshot has been asked for, has `write` save it under a name that is free.
    pub fn serve_screenshot(&mut self, write: impl FnOnce(&mut Controller, &Path) -> Result<()>) {
        if !self.controller.take_screenshot_request() {
            return;
        }
        let mut names = (1..).map(|number: u64| PathBuf::from(format!("coldstart-{number}.png")));
        let path = names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        let message = match write(&mut self.controller, &path) {
            Ok(()) => format!("Saved {}", path.display()),
            Err(error) => format!("No screenshot: {error:#}"),
        };
        self.controller.notify(&message);
    }

    /// Repeats the machine's notices on standard error, where they stay readable.
    pub fn repeat_notices(&self) {
        self.controller.machine_notices().iter().for_each(tell);
    }
}

impl Host for &mut Session {
    fn now(&self) -> Timestamp {
        Session::now(self)
    }

    fn machine(&mut self) -> &mut dyn Machine {
        self.machine.as_mut()
    }

    fn run(&mut self, budget: Duration, speed: Speed) -> Stop {
        Session::run(self, budget, speed)
    }

    fn is_muted(&self) -> bool {
        self.sound.is_muted()
    }

    fn set_muted(&mut self, muted: bool) {
        self.sound.set_muted(muted);
    }

    fn advice(&self, hint: &Hint) -> Option<String> {
        advice::on_screen(hint).map(str::to_owned)
    }

    fn tape_name(&self) -> Option<String> {
        Session::tape_name(self)
    }

    fn unsaved_program(&mut self) -> Option<String> {
        Some(self.save_path(*self.unsaved_slots().first()?).display().to_string())
    }

    fn save(&mut self) -> Result<String, String> {
        Session::save(self).map_err(|error| format!("{error:#}"))
    }

    fn excerpt(&mut self, report: &Report) -> Option<Excerpt> {
        self.error_excerpt(report)
    }
}
