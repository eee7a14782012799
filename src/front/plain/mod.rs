//! Plain mode: standard input is the keyboard, and standard output the console.

mod console;
mod keyboard;

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use frontend::{Ending, Pacer, Speed, Transcriber, Until, hints};
use machines::{Key, Outcome, Stop};

use super::advice;
use super::signals::Signals;
use crate::host::message::tell;
use crate::host::session::Session;
use console::Console;
use keyboard::{Fed, Keyboard};

/// The longest that signals and `--timeout` go unseen during a wait for keys.
const KEY_WAIT: Duration = Duration::from_millis(40);
const SERIAL_WAIT: Duration = Duration::from_millis(2);
/// How long a program that polls the keys is held for a pipe to speak, once. A pipe that stays silent
/// so long is taken for live, like a terminal, and never waited for again.
const PIPE_GRACE: Duration = Duration::from_millis(500);
/// The machine time that a program gets to answer BREAK before the session ends.
const BREAK_TIME: Duration = Duration::from_secs(1);

/// Runs a machine until the session is over. If `raw`, both streams are the machine's bytes and not UTF-8.
pub fn show(session: &mut Session, raw: bool, speed: Speed, until: Until) -> Result<Ending> {
    let typed = io::stdin().is_terminal();
    session.machine.io().echo_replies = !raw && !typed;
    session.machine.io().keys.expect_more(true);
    let mut plain = Plain {
        session,
        pacer: Pacer::new(speed),
        raw,
        until,
        console: if raw { Console::Raw } else { Console::Text(Transcriber::default()) },
        keyboard: Keyboard::new(raw),
        signals: Signals::catch()?,
        typed,
        input: Input::Prepared,
        prompted: false,
    };
    let ending = plain.run_to_end()?;
    plain.console.end_line()?;
    Ok(ending)
}

/// What is known of standard input.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Input {
    /// It has had an answer whenever it was asked, as a file has.
    Prepared,
    /// Keys come when they come.
    Live,
}

struct Plain<'a> {
    session: &'a mut Session,
    pacer: Pacer,
    raw: bool,
    until: Until,
    console: Console,
    keyboard: Keyboard,
    signals: Signals,
    /// Whether standard input is a terminal.
    typed: bool,
    input: Input,
    prompted: bool,
}

impl Plain<'_> {
    fn run_to_end(&mut self) -> Result<Ending> {
        loop {
            if let Some(ending) = self.handle_signals()? {
                return Ok(ending);
            }
            self.serve_watch();
            let budget = self.pacer.budget(self.session.now(), self.session.machine.io().uptime());
            match self.run(budget)? {
                Stop::SwitchedOff => return Ok(Ending::SwitchedOff),
                Stop::Ended(outcome) if self.until != Until::Quit => return Ok(Ending::Program(outcome)),
                Stop::WantsKey => {
                    if self.wait_for_keys()? != Fed::Ended {
                        continue;
                    }
                    if self.typed || !self.session.is_watching() {
                        return Ok(Ending::OutOfKeys);
                    }
                    self.wait(KEY_WAIT);
                }
                Stop::Ended(Outcome::Failed(report))
                    if self.session.is_watching() && report.line.is_some() =>
                {
                    self.session.tell_error(&report);
                }
                Stop::WantsSerial => self.wait(SERIAL_WAIT),
                Stop::PollsKey => self.answer_poll()?,
                Stop::BudgetSpent | Stop::Ended(_) => self.rest()?,
            }
        }
    }

    fn serve_watch(&mut self) {
        match self.session.serve_watch() {
            Some(Ok(())) => {
                self.prompted = false;
                self.pacer.resync();
                tell("the file has changed; running it again");
            }
            Some(Err(error)) => tell(format_args!("{error:#}")),
            None => {}
        }
    }

    fn run(&mut self, budget: Duration) -> Result<Stop> {
        let stop = self.session.run(budget, self.pacer.speed());
        self.console.show(self.session.machine.as_mut()).context("standard output")?;
        let output = &mut self.session.machine.io().output;
        output.paper.clear();
        output.captions.clear();
        output.notices.drain(..).for_each(tell);
        for hint in hints::take(self.session.machine.as_mut(), &stop) {
            tell(hints::message(&hint, advice::in_plain_mode(&hint)));
        }
        Ok(stop)
    }

    /// Ctrl-C is BREAK. It ends the session too, unless somebody is typing commands at it.
    fn handle_signals(&mut self) -> Result<Option<Ending>> {
        if self.signals.must_end() {
            return Ok(Some(Ending::Interrupted));
        }
        if !self.signals.take_interrupt() {
            return Ok(None);
        }
        let goes_on = self.typed && self.until == Until::Quit;
        if !self.session.machine.at_prompt() {
            self.session.machine.press(Key::Break);
        } else if goes_on {
            tell(if cfg!(windows) { "Ctrl-Z and Enter leave" } else { "Ctrl-D leaves" });
            self.prompted = false;
        }
        if goes_on {
            return Ok(None);
        }
        self.session.machine.io().keys.clear();
        self.run(BREAK_TIME)?;
        Ok(Some(Ending::Interrupted))
    }

    fn wait_for_keys(&mut self) -> Result<Fed> {
        let at_prompt = self.session.machine.at_prompt();
        let is_dialogue = self.typed && !self.raw && io::stdout().is_terminal();
        if is_dialogue && at_prompt && !self.prompted {
            self.console.end_line()?;
            console::write(b"> ")?;
            self.prompted = true;
        }
        let fed = self.feed(KEY_WAIT)?;
        match fed {
            Fed::Keys if is_dialogue && !at_prompt => self.console.reply_was_echoed(),
            Fed::Keys => self.prompted = false,
            Fed::Nothing => self.count_wait(),
            Fed::Ended if self.keyboard.end_last_line(self.session.machine.as_mut()) => return Ok(Fed::Keys),
            Fed::Ended if self.prompted => console::write(b"\n")?,
            Fed::Ended => {}
        }
        Ok(fed)
    }

    fn wait(&mut self, time: Duration) {
        thread::sleep(time);
        self.count_wait();
    }

    fn count_wait(&mut self) {
        let now = self.session.now();
        self.pacer.count_wait(self.session.machine.io(), now);
    }

    fn answer_poll(&mut self) -> Result<()> {
        let waits = self.input == Input::Prepared && !self.typed;
        if self.feed(if waits { PIPE_GRACE } else { Duration::ZERO })? == Fed::Nothing {
            self.input = Input::Live;
            self.session.machine.io().keys.expect_more(false);
        }
        Ok(())
    }

    /// Lets the wall clock catch up, and types what a live input has sent meanwhile.
    fn rest(&mut self) -> Result<()> {
        thread::sleep(self.pacer.rest(self.session.now(), self.session.machine.io().uptime()));
        if self.input == Input::Live && self.session.machine.io().keys.is_empty() {
            self.feed(Duration::ZERO)?;
        }
        Ok(())
    }

    fn feed(&mut self, patience: Duration) -> Result<Fed> {
        let fed = self.keyboard.feed(self.session.machine.as_mut(), patience).context("standard input")?;
        let more = fed != Fed::Ended && (self.input == Input::Prepared || self.keyboard.has_more());
        self.session.machine.io().keys.expect_more(more);
        Ok(fed)
    }
}
