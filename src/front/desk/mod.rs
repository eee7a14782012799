//! What the terminal and the window have in common: a paced machine, its keys, and all there is to show.
//!
//! A front end hands in keys, calls [`Desk::advance`], draws [`Desk::next_scene`] if there is one,
//! and sleeps until [`Desk::wake_at`] or the next key.

mod help;
mod keyboard;
mod keymap;
mod paper;
mod scene;

use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::Result;
use hardware::{Key, Outcome, Stop};
use machines::Machine;

pub use help::{HINTS, Phrase, help_lines};
pub use keyboard::Stroke;
pub use keymap::{Action, Chord};
pub use paper::{Paper, Strip};
pub use scene::{
    Dots, Scene, is_hx20, key_caption, tape_caption, title, virtual_caption, virtual_page, without_emoji,
};

use super::signals::Signals;
use super::{Ending, Until};
use crate::front::pace::Speed;
use crate::front::session::Session;
use crate::host::message::harmless;
use keyboard::Keyboard;
use keymap::Mode;

/// The screen is drawn at most this often.
const FRAME: Duration = Duration::from_millis(16);
/// A machine that never rests hands back to the front end after this long.
const TURN: Duration = Duration::from_millis(8);
/// The most machine time for one run: slow machine code after a fast loop must not delay BREAK.
const LONGEST_BUDGET: Duration = Duration::from_millis(200);
/// How often a waiting machine is run all the same, for its timers and for its serial line.
const IDLE_TICK: Duration = Duration::from_millis(250);
const SERIAL_TICK: Duration = Duration::from_millis(20);
/// The most machine time that is rushed through after BREAK: enough to finish the longest `PRINT` and say so.
const BREAK_RUSH: Duration = Duration::from_secs(4);
const NOTICE_TIME: Duration = Duration::from_secs(8);
/// How many of the machine's notices are repeated at exit.
const NOTICES_KEPT: usize = 10;

/// A machine with a person in front of it.
pub struct Desk<'a> {
    session: &'a mut Session,
    until: Until,
    signals: Signals,
    lingers: bool,
    /// How the program ended, while its last screen lingers.
    finished: Option<Outcome>,
    ending: Option<Ending>,
    keyboard: Keyboard,
    mode: Mode,
    /// The speed that the full-speed key returns to.
    paced_speed: Speed,
    /// When the wall clock will have caught up with the machine.
    ready_at: Instant,
    /// While the machine waits for input: when to run it even if none comes.
    idle_until: Option<Instant>,
    /// The machine time up to which it is not paced, unless it waits for input sooner.
    rush_until: Duration,
    paper: Paper,
    notice: Option<(String, Instant)>,
    machine_notices: Vec<String>,
    wants_screenshot: bool,
    shown: Option<Scene>,
    /// Whether anything may have changed since `shown` was taken.
    stale: bool,
    next_frame: Instant,
}

impl<'a> Desk<'a> {
    pub fn new(session: &'a mut Session, until: Until) -> Result<Self> {
        let now = Instant::now();
        let system = session.machine.system();
        let io = session.machine.io();
        io.draw_paper |= is_hx20(system);
        io.keys.expect_more(false);
        session.pacer.forgive();
        Ok(Self {
            signals: Signals::catch_all()?,
            lingers: false,
            finished: None,
            paced_speed: Some(session.pacer.speed())
                .filter(|&speed| speed != Speed::Max)
                .unwrap_or(Speed::ORIGINAL),
            session,
            until,
            ending: None,
            keyboard: Keyboard::default(),
            mode: Mode::Typing,
            ready_at: now,
            idle_until: None,
            rush_until: Duration::ZERO,
            paper: Paper::default(),
            notice: None,
            machine_notices: Vec::new(),
            wants_screenshot: false,
            shown: None,
            stale: true,
            next_frame: now,
        })
    }

    /// Keeps the last screen of a program that was only run, until the user closes it.
    pub fn lingering(self) -> Self {
        Self { lingers: true, ..self }
    }

    /// Whether even the front end's own shortcuts must leave the next key alone.
    pub fn takes_key_literally(&self) -> bool {
        self.mode == Mode::Literal
    }

    pub fn machine(&mut self) -> &mut dyn Machine {
        &mut *self.session.machine
    }

    pub fn paper(&self) -> &Paper {
        &self.paper
    }

    /// Takes a key of the host's keyboard, and says which key of the machine it pressed.
    pub fn key_down(&mut self, chord: Chord, stroke: Stroke) -> Option<Key> {
        let system = self.session.machine.system();
        let (action, mode) = self.mode.read(chord, system);
        if stroke == Stroke::Repeat
            && (self.mode != Mode::Typing || !matches!(action, Some(Action::Press(_))))
        {
            return None;
        }
        self.enter(mode);
        self.notice = None;
        let Action::Press(key) = action? else {
            self.act(action?);
            return None;
        };
        self.keyboard.press(&mut *self.session.machine, key, stroke, Instant::now());
        self.wake_for(key);
        Some(key)
    }

    /// Lets go of a key that [`Self::key_down`] pressed, or of all.
    pub fn key_up(&mut self, key: Option<Key>) {
        self.keyboard.release(key, Instant::now());
    }

    /// Does what a command key or a button stands for.
    pub fn act(&mut self, action: Action) {
        self.enter(if action == Action::Help && self.mode != Mode::Help { Mode::Help } else { Mode::Typing });
        match action {
            Action::Press(key) => {
                self.keyboard.press(&mut *self.session.machine, key, Stroke::Tap, Instant::now());
                self.wake_for(key);
            }
            Action::Help => {}
            Action::Quit => self.ending = Some(self.finished.take().map_or(Ending::Quit, Ending::Program)),
            Action::Screenshot => self.wants_screenshot = true,
            Action::FullSpeed => {
                let pacer = &mut self.session.pacer;
                pacer.set_speed(if pacer.speed() == Speed::Max { self.paced_speed } else { Speed::Max });
                self.ready_at = Instant::now();
            }
            Action::Mute => self.session.sound.set_muted(!self.session.sound.is_muted()),
            Action::Capitals => self.keyboard.switch_capitals(),
        }
    }

    /// Types text, however long.
    pub fn paste(&mut self, text: &str) {
        self.enter(Mode::Typing);
        let left_out = keyboard::paste(self.machine(), text);
        if !left_out.is_empty() {
            self.notify(&format!("Left out of the paste, as this machine has no such character: {left_out}"));
        }
        self.wake_for(Key::Return);
    }

    /// Shows a message for a while.
    pub fn notify(&mut self, message: &str) {
        self.notice = Some((harmless(message).replace('\n', " "), Instant::now() + NOTICE_TIME));
        self.stale = true;
    }

    /// If a screenshot has been asked for, has `write` save it under a name that is free.
    pub fn serve_screenshot(&mut self, write: impl FnOnce(&mut Self, &Path) -> Result<()>) {
        if !std::mem::take(&mut self.wants_screenshot) {
            return;
        }
        let mut names = (1..).map(|number: u64| PathBuf::from(format!("coldstart-{number}.png")));
        let path = names.find(|path| path.symlink_metadata().is_err()).unwrap_or_default();
        match write(self, &path) {
            Ok(()) => self.notify(&format!("Saved {}", path.display())),
            Err(error) => self.notify(&format!("No screenshot: {error:#}")),
        }
    }

    /// Runs the machine if that is due, and says whether the session is over.
    pub fn advance(&mut self) -> Result<Option<Ending>> {
        let began = Instant::now();
        self.keyboard.let_go(&mut *self.session.machine, began);
        self.stale |= self.notice.take_if(|(_, until)| *until <= began).is_some();
        if self.signals.must_end() || self.signals.take_interrupt() {
            self.ending = Some(Ending::Interrupted);
        }
        let mut now = began;
        while self.ending.is_none() && self.run_at().is_some_and(|due| due <= now) && now - began < TURN {
            self.run()?;
            now = Instant::now();
        }
        Ok(self.ending.clone())
    }

    /// When there will be something to do, if no key comes.
    pub fn wake_at(&self) -> Instant {
        let times = [self.run_at(), self.stale.then_some(self.next_frame), self.keyboard.next_release()];
        times.into_iter().flatten().fold(Instant::now() + IDLE_TICK, Instant::min)
    }

    /// Takes a new scene if a frame is due, and says whether it differs from the last.
    pub fn next_scene(&mut self, dots: Dots) -> bool {
        let now = Instant::now();
        if !self.stale || now < self.next_frame {
            return false;
        }
        (self.stale, self.next_frame) = (false, now + FRAME);
        let scene = Some(self.scene(dots));
        let changed = scene != self.shown;
        self.shown = scene;
        changed
    }

    /// The scene that [`Self::next_scene`] took last.
    pub fn shown(&self) -> Option<&Scene> {
        self.shown.as_ref()
    }

    /// All there is to show at this moment.
    pub fn scene(&mut self, dots: Dots) -> Scene {
        let mut status = vec![match self.session.pacer.speed() {
            Speed::ORIGINAL if is_hx20(self.session.machine.system()) => "true speed".to_owned(),
            Speed::ORIGINAL => "estimated speed".to_owned(),
            Speed::Factor(factor) => format!("speed ×{factor}"),
            Speed::Max => "full speed".to_owned(),
        }];
        status.extend(self.session.sound.is_muted().then(|| "mute".to_owned()));
        status.extend(self.keyboard.gives_capitals(&*self.session.machine).then(|| "CAPS".to_owned()));
        status.reverse();
        let notice = self.notice.as_ref().map(|(text, _)| text.as_str());
        let ended = self.finished.as_ref().map(|_| "The program has ended. Return closes the window.");
        Scene {
            tape_name: self.session.tape_name.as_deref().map(|path| harmless(last_part(path))),
            paper_fed: self.paper.fed(),
            status: status.join(" · "),
            notice: self.mode.prompt().or(notice).or(ended).map(str::to_owned),
            help: self.mode == Mode::Help,
            ..Scene::of(&mut *self.session.machine, dots)
        }
    }

    /// The machine's notices, to be repeated where they stay readable.
    pub fn into_notices(self) -> Vec<String> {
        self.machine_notices
    }

    fn enter(&mut self, mode: Mode) {
        if self.mode == Mode::Help {
            self.session.pacer.forgive();
        }
        self.mode = mode;
        self.stale = true;
    }

    /// When to run next. The machine stands still under the help, so that reading it costs no lives.
    fn run_at(&self) -> Option<Instant> {
        (self.mode != Mode::Help && self.finished.is_none())
            .then(|| self.idle_until.map_or(self.ready_at, |tick| tick.max(self.ready_at)))
    }

    fn wake_for(&mut self, key: Key) {
        // A game's keys are still being hammered as it ends, so only these close it.
        if self.finished.is_some() && matches!(key, Key::Return | Key::Escape | Key::Break) {
            self.act(Action::Quit);
        }
        if self.idle_until.take().is_some() {
            self.session.pacer.count_wait(self.session.machine.io());
        }
        if key == Key::Break {
            self.rush_until = self.session.machine.io().uptime() + BREAK_RUSH;
        }
        if matches!(key, Key::Break | Key::Menu) || self.session.machine.at_prompt() {
            self.hurry();
        }
    }

    fn hurry(&mut self) {
        self.session.pacer.forgive();
        self.ready_at = Instant::now();
    }

    fn run(&mut self) -> Result<()> {
        let session = &mut *self.session;
        let was_idle = self.idle_until.take().is_some();
        if was_idle {
            session.pacer.count_wait(session.machine.io());
        }
        let cycles = session.machine.io().cycles;
        let budget = session.pacer.budget(session.machine.io()).min(LONGEST_BUDGET);
        let stop = session.run(budget)?;
        let rest = session.pacer.rest(session.machine.io());
        let now = Instant::now();
        self.ready_at = now + rest;
        self.stale |= !was_idle || session.machine.io().cycles != cycles;
        self.collect_output();
        match stop {
            Stop::BudgetSpent | Stop::PollsKey => {}
            Stop::WantsKey => self.idle_until = Some(now + IDLE_TICK),
            Stop::WantsSerial => self.idle_until = Some(now + SERIAL_TICK),
            Stop::Ended(outcome) if self.until == Until::ProgramEnds => {
                self.finished = Some(outcome);
                if !self.lingers {
                    self.act(Action::Quit);
                }
            }
            Stop::Ended(Outcome::Failed(report)) => {
                self.notify(&format!("{}: {}", report.message, report.meaning))
            }
            Stop::Ended(_) => {}
            Stop::SwitchedOff => self.ending = Some(Ending::Quit),
        }
        if self.idle_until.is_some() {
            self.rush_until = Duration::ZERO;
        }
        // An HX-20 takes 15 ms to echo a key; nobody wants to watch that for a pasted listing.
        let has_backlog = self.session.machine.at_prompt() && !self.session.machine.io().keys.is_empty();
        if has_backlog || self.session.machine.io().uptime() < self.rush_until {
            self.hurry();
        }
        Ok(())
    }

    fn collect_output(&mut self) {
        let output = &mut self.session.machine.io().output;
        output.console.clear();
        self.paper.take(output);
        for notice in std::mem::take(&mut output.notices) {
            self.notify(&notice);
            if self.machine_notices.len() < NOTICES_KEPT && !self.machine_notices.contains(&notice) {
                self.machine_notices.push(notice);
            }
        }
    }
}

fn last_part(path: &str) -> &str {
    Path::new(path).file_name().and_then(|name| name.to_str()).unwrap_or(path)
}
