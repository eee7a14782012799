//! A machine with a person in front of it: what every front end with a screen has in common.

use std::time::Duration;

use machines::{Key, KeyboardMode, Machine, Outcome, Report, Stop, Switch};

use crate::key_help::{help_page, shortcuts};
use crate::keyboard::{self, Keyboard};
use crate::keymap::Mode;
use crate::scene::{is_hx20, speed_caption};
use crate::schedule::{IDLE_TICK, Schedule};
use crate::scrollback::Scrollback;
use crate::{Action, Chord, Excerpt, Host, Paper, Pixels, Scene, Speed, Stroke, Timestamp, Transcriber};
use crate::{harmless, hints};

/// The screen is drawn at most this often.
const FRAME: Duration = Duration::from_millis(16);
/// A machine that never rests hands back to the front end after this long.
const TURN: Duration = Duration::from_millis(8);
const NOTICE_TIME: Duration = Duration::from_secs(12);
/// How many of the machine's notices are kept, to be repeated at exit.
const NOTICES_KEPT: usize = 10;

/// For how long a machine is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Until {
    /// The user leaves, or the machine switches off.
    Quit,
    /// Or sooner, the program that was started comes to an end.
    ProgramEnds,
    /// The program has ended, and the user has dismissed its last screen.
    Dismissed,
}

/// Why a machine is no longer shown.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Ending {
    /// The user left, and any program is saved or was given up.
    Quit,
    /// The machine switched off, its time was up, or its window was closed.
    SwitchedOff,
    /// The program ended.
    Program(Outcome),
    /// The machine waits for a key, and none will come.
    OutOfKeys,
    /// The host was told to end.
    Interrupted,
}

/// Paces a machine, maps keys for it, and says what to show.
///
/// A front end hands in keys, calls [`Self::advance`], draws [`Self::shown`] if [`Self::next_scene`] says so,
/// and sleeps until [`Self::wake_at`] or the next key.
pub struct Controller<H> {
    host: H,
    until: Until,
    schedule: Schedule,
    /// How the program ended, while its last screen is still shown.
    finished: Option<Outcome>,
    ending: Option<Ending>,
    keyboard: Keyboard,
    mode: Mode,
    /// The name that the question before quitting offers.
    save_name: String,
    paper: Paper,
    transcriber: Transcriber,
    scrollback: Scrollback,
    /// The columns and rows that an overlay may fill.
    page_size: (usize, usize),
    notice: Option<(String, Timestamp)>,
    excerpt: Option<Excerpt>,
    /// Whether the notice explains the command that is running, and so must outlast its error message.
    has_explained: bool,
    machine_notices: Vec<String>,
    wants_screenshot: bool,
    shown: Option<Scene>,
    /// Whether anything may have changed since `shown` was taken.
    stale: bool,
    next_frame: Timestamp,
}

impl<H: Host> Controller<H> {
    /// Takes charge of the host's machine.
    pub fn new(host: H, speed: Speed, until: Until) -> Self {
        let mut controller = Self {
            host,
            until,
            schedule: Schedule::new(speed),
            finished: None,
            ending: None,
            keyboard: Keyboard::default(),
            mode: Mode::Typing,
            save_name: String::new(),
            paper: Paper::default(),
            transcriber: Transcriber::default(),
            scrollback: Scrollback::default(),
            page_size: (80, 22),
            notice: None,
            excerpt: None,
            has_explained: false,
            machine_notices: Vec::new(),
            wants_screenshot: false,
            shown: None,
            stale: true,
            next_frame: Timestamp::ZERO,
        };
        controller.restart();
        controller
    }

    /// Starts afresh after the host has replaced its machine. The paper and the scrollback stay.
    pub fn restart(&mut self) {
        let machine = self.host.machine();
        machine.io().draw_paper |= is_hx20(machine.system());
        machine.io().keys.expect_more(false);
        (self.finished, self.ending, self.notice, self.excerpt) = (None, None, None, None);
        self.enter(Mode::Typing);
        self.schedule.restart();
    }

    /// The host.
    pub fn host(&mut self) -> &mut H {
        &mut self.host
    }

    /// The machine.
    pub fn machine(&mut self) -> &mut dyn Machine {
        self.host.machine()
    }

    /// What the HX-20 has printed.
    pub fn paper(&self) -> &Paper {
        &self.paper
    }

    /// The text that the console has been sent.
    pub fn transcript(&self) -> String {
        self.scrollback.text()
    }

    /// The machine's first few notices, to be repeated where they stay readable.
    pub fn machine_notices(&self) -> &[String] {
        &self.machine_notices
    }

    /// Says how many columns and rows of text an overlay has room for.
    pub fn set_page_size(&mut self, columns: usize, rows: usize) {
        self.page_size = (columns.max(1), rows.max(1));
        self.stale = true;
    }

    /// Whether even the front end's own shortcuts must leave the next key alone.
    pub fn takes_key_literally(&self) -> bool {
        self.mode == Mode::Literal
    }

    /// Takes a key of the host's keyboard, and says which key of the machine it pressed.
    pub fn key_down(&mut self, chord: Chord, stroke: Stroke) -> Option<Key> {
        let (action, mode) = self.mode.read(chord, self.host.machine().system());
        let types = self.mode == Mode::Typing && matches!(action, Some(Action::Press(_)));
        if stroke == Stroke::Repeat && !types && !matches!(action, Some(Action::Scroll(_) | Action::Page(_)))
        {
            return None;
        }
        if mode != Mode::Scrollback {
            self.enter(mode);
        }
        self.notice = None;
        match action? {
            Action::Press(key) => {
                self.press(key, stroke);
                Some(key)
            }
            action => {
                self.act(action);
                None
            }
        }
    }

    /// Lets go of a key that [`Self::key_down`] pressed, or of all.
    pub fn key_up(&mut self, key: Option<Key>) {
        self.keyboard.release(key, self.host.now());
    }

    /// Does what a command key or a button stands for.
    pub fn act(&mut self, action: Action) {
        let before = self.mode;
        self.enter(Mode::Typing);
        match action {
            Action::Press(key) => self.press(key, Stroke::Tap),
            Action::Help if before == Mode::Help => {}
            Action::Help => self.enter(Mode::Help),
            Action::Back => {}
            Action::Quit => self.quit_or_ask(),
            Action::QuitWithoutSaving => self.end(Ending::Quit),
            Action::SaveAndQuit => {
                if let Some(message) = self.save() {
                    self.machine_notices.push(message);
                    self.end(Ending::Quit);
                }
            }
            Action::Close => self.end(Ending::SwitchedOff),
            Action::Save => _ = self.save(),
            Action::Screenshot => self.wants_screenshot = true,
            Action::FullSpeed => self.schedule.toggle_full_speed(),
            Action::Mute => self.host.set_muted(!self.host.is_muted()),
            Action::Capitals => self.machine().operate(Switch::CapsLock),
            Action::Operate(switch) => {
                self.machine().operate(switch);
                self.schedule.hurry();
            }
            Action::Scroll(rows) => self.scroll(before, rows),
            Action::Page(pages) => {
                self.scroll(before, pages.saturating_mul((self.page_size.1 as isize - 1).max(1)))
            }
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
        self.notice = Some((harmless(message).replace('\n', " "), self.host.now() + NOTICE_TIME));
        self.stale = true;
    }

    /// Shows a line of the user's file until the next command.
    pub fn show_excerpt(&mut self, excerpt: Excerpt) {
        self.excerpt = Some(excerpt);
        self.stale = true;
    }

    /// Whether a screenshot has been asked for since the last call.
    pub fn take_screenshot_request(&mut self) -> bool {
        std::mem::take(&mut self.wants_screenshot)
    }

    /// Runs the machine if that is due, and says whether the session is over.
    pub fn advance(&mut self) -> Option<Ending> {
        let began = self.host.now();
        self.keyboard.let_go(self.host.machine(), began);
        self.stale |= self.notice.take_if(|(_, until)| *until <= began).is_some();
        let mut now = began;
        while self.ending.is_none() && self.run_at().is_some_and(|due| due <= now) && now < began + TURN {
            self.run();
            now = self.host.now();
        }
        self.ending.clone()
    }

    /// When there will be something to do, if no key comes.
    pub fn wake_at(&self) -> Timestamp {
        let times = [self.run_at(), self.stale.then_some(self.next_frame), self.keyboard.next_release()];
        times.into_iter().flatten().fold(self.host.now() + IDLE_TICK, Timestamp::min)
    }

    /// Takes a new scene if a frame is due, and says whether it differs from the last.
    pub fn next_scene(&mut self, pixels: Pixels) -> bool {
        let now = self.host.now();
        if !self.stale || now < self.next_frame {
            return false;
        }
        (self.stale, self.next_frame) = (false, now + FRAME);
        let scene = Some(self.scene(pixels));
        let changed = scene != self.shown;
        self.shown = scene;
        changed
    }

    /// The scene that [`Self::next_scene`] took last.
    pub fn shown(&self) -> Option<&Scene> {
        self.shown.as_ref()
    }

    /// All there is to show at this moment.
    pub fn scene(&mut self, pixels: Pixels) -> Scene {
        let scene = Scene::of(self.host.machine(), pixels);
        let mut status = Vec::new();
        status.extend(self.keyboard.gives_capitals(self.host.machine()).then(|| "CAPS".to_owned()));
        let switches = self.host.machine().switches();
        status.extend((switches.keyboard_mode == KeyboardMode::Numeric).then(|| "NUM".to_owned()));
        status.extend(switches.printer_is_off.then(|| "printer off".to_owned()));
        status.extend(self.host.is_muted().then(|| "mute".to_owned()));
        status.push(speed_caption(self.schedule.speed(), scene.system));
        let overlay = match self.mode {
            Mode::Help => Some(help_page(scene.system)),
            Mode::Scrollback => Some(self.scrollback.page(self.page_size)),
            _ => None,
        };
        let at_prompt = self.host.machine().at_prompt();
        let has_scrolled = self.scrollback.line_count() > scene.text.rows().len();
        Scene {
            tape_name: self.host.tape_name().as_deref().map(harmless),
            paper_fed: self.paper.fed(),
            status: status.join(" · "),
            shortcuts: shortcuts(at_prompt, has_scrolled),
            notice: self.status_message(),
            excerpt: self.excerpt.as_ref().map(|excerpt| excerpt.rows(self.page_size.0)).unwrap_or_default(),
            overlay,
            ..scene
        }
    }

    /// What takes the place of the shortcuts in the status line, if anything.
    fn status_message(&self) -> Option<String> {
        if self.mode == Mode::ConfirmQuit {
            let name = harmless(&self.save_name);
            return Some(format!(
                "The program is not saved. Save it as {name}? Y saves, N discards it, Esc goes back"
            ));
        }
        let notice = self.notice.as_ref().map(|(text, _)| text.as_str());
        let ended = self.finished.as_ref().map(|_| "The program has ended. Return closes the window.");
        self.mode.prompt().or(notice).or(ended).map(str::to_owned)
    }

    fn enter(&mut self, mode: Mode) {
        if self.mode.holds_machine() {
            self.schedule.hurry();
        }
        self.mode = mode;
        self.stale = true;
    }

    fn press(&mut self, key: Key, stroke: Stroke) {
        let now = self.host.now();
        self.keyboard.press(self.host.machine(), key, stroke, now);
        self.wake_for(key);
    }

    fn wake_for(&mut self, key: Key) {
        // A game's keys are still being hammered as it ends, so only these close it.
        if self.finished.is_some() && matches!(key, Key::Return | Key::Escape | Key::Break) {
            self.quit_or_ask();
        } else if key == Key::Return {
            (self.excerpt, self.has_explained) = (None, false);
        }
        let now = self.host.now();
        self.schedule.wake_for(key, self.host.machine(), now);
    }

    fn quit_or_ask(&mut self) {
        match self.host.unsaved_program() {
            Some(name) => {
                self.save_name = name;
                self.enter(Mode::ConfirmQuit);
            }
            None => self.end(Ending::Quit),
        }
    }

    fn end(&mut self, ending: Ending) {
        self.ending = Some(self.finished.take().map_or(ending, Ending::Program));
    }

    /// Has the host save the program and shows its answer, which is returned if that worked.
    fn save(&mut self) -> Option<String> {
        let answer = self.host.save();
        let (Ok(message) | Err(message)) = &answer;
        self.notify(message);
        answer.ok()
    }

    fn scroll(&mut self, before: Mode, up: isize) {
        if before != Mode::Scrollback {
            if up < 0 {
                return;
            }
            self.scrollback.go_to_end();
        } else {
            self.scrollback.scroll(up, self.page_size);
        }
        self.enter(Mode::Scrollback);
    }

    /// When to run next, unless the machine stands still.
    fn run_at(&self) -> Option<Timestamp> {
        (!self.mode.holds_machine() && self.finished.is_none()).then(|| self.schedule.due())
    }

    fn run(&mut self) {
        let run = self.schedule.run(&mut self.host);
        self.stale |= run.did_work;
        self.collect_output(&run.stop);
        match run.stop {
            Stop::Ended(outcome) => self.program_ended(outcome),
            Stop::SwitchedOff => self.ending = Some(Ending::SwitchedOff),
            _ => {}
        }
    }

    fn program_ended(&mut self, outcome: Outcome) {
        if let Outcome::Failed(report) = &outcome {
            self.explain(report);
        }
        match self.until {
            Until::Quit => {}
            Until::ProgramEnds => self.ending = Some(Ending::Program(outcome)),
            Until::Dismissed => self.finished = Some(outcome),
        }
    }

    fn explain(&mut self, report: &Report) {
        if let Some(excerpt) = self.host.excerpt(report) {
            self.show_excerpt(excerpt);
        } else if !self.has_explained || self.notice.is_none() {
            self.notify(&format!("{}: {}", report.message, report.meaning));
        }
        self.has_explained = false;
    }

    fn collect_output(&mut self, stop: &Stop) {
        let text = self.transcriber.take(self.host.machine());
        self.host.console(&text);
        self.scrollback.add(&text);
        let machine = self.host.machine();
        self.paper.take(&mut machine.io().output);
        let mut notices = std::mem::take(&mut machine.io().output.notices);
        let repeated_at_exit = notices.len();
        for hint in hints::take(machine, stop) {
            notices.push(hints::message(&hint, self.host.advice(&hint).as_deref()));
        }
        if notices.is_empty() {
            return;
        }
        self.notify(&notices.join(". "));
        self.has_explained = true;
        // A hint has done its work once it is read, but a program that was only run may be gone by then.
        if self.until != Until::ProgramEnds {
            notices.truncate(repeated_at_exit);
        }
        for notice in notices {
            if self.machine_notices.len() < NOTICES_KEPT && !self.machine_notices.contains(&notice) {
                self.machine_notices.push(notice);
            }
        }
    }
}
