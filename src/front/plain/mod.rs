//! Plain mode: standard input is the keyboard, and standard output the console.

mod console;
mod keyboard;

use std::io::{self, IsTerminal};
use std::thread;
use std::time::Duration;

use anyhow::{Context, Result};
use hardware::{Key, Stop};

use super::signals::Signals;
use super::{Ending, Until};
use crate::front::session::Session;
use crate::host::message::tell;
use console::{Console, Transcriber};
use keyboard::{Fed, Keyboard};

/// The longest that signals and `--timeout` go unheeded during a wait for keys.
const KEY_WAIT: Duration = Duration::from_millis(40);
const SERIAL_WAIT: Duration = Duration::from_millis(2);
/// How long a program that polls the keys is held for a pipe to speak, once. A pipe that stays silent
/// so long is taken for live, like a terminal, and never waited for again.
const PIPE_GRACE: Duration = Duration::from_millis(500);
/// The machine time that a program gets to answer BREAK before the session ends.
const BREAK_TIME: Duration = Duration::from_secs(1);

/// How plain mode behaves.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Manner {
    /// The machine's bytes, both ways.
    Raw,
    /// UTF-8.
    Text,
    /// UTF-8, for as long as the program has no use for a screen.
    TextUntilScreenIsUsed,
}

/// Attends to a machine. The answer is `None` if it goes on, but now needs its screen shown.
pub fn sit(session: &mut Session, manner: Manner, until: Until) -> Result<Option<Ending>> {
    let raw = manner == Manner::Raw;
    let typed = io::stdin().is_terminal();
    session.machine.io().echo_replies = !raw && !typed;
    session.machine.io().keys.expect_more(true);
    let mut plain = Plain {
        session,
        manner,
        until,
        console: if raw { Console::Raw } else { Console::Text(Transcriber::default()) },
        keyboard: Keyboard::new(raw),
        signals: Signals::catch()?,
        typed,
        input: Input::Prepared,
        prompted: false,
    };
    let ending = plain.attend()?;
    plain.console.end_line()?;
    plain.session.machine.io().keys.expect_more(false);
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
    manner: Manner,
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
    fn attend(&mut self) -> Result<Option<Ending>> {
        loop {
            if let Some(ending) = self.heed_signals()? {
                return Ok(Some(ending));
            }
            let budget = self.session.pacer.budget(self.session.machine.io());
            let stop = self.run(budget)?;
            let wants_screen = self.session.machine.io().uses_screen || stop == Stop::PollsKey;
            if wants_screen && self.manner == Manner::TextUntilScreenIsUsed {
                self.session.put_back(stop);
                return Ok(None);
            }
            match stop {
                Stop::SwitchedOff => return Ok(Some(Ending::Quit)),
                Stop::Ended(outcome) if self.until == Until::ProgramEnds => {
                    return Ok(Some(Ending::Program(outcome)));
                }
                Stop::WantsKey => {
                    if self.wait_for_keys()? == Fed::Ended {
                        return Ok(Some(Ending::OutOfKeys));
                    }
                }
                Stop::WantsSerial => self.wait_for_serial(),
                Stop::PollsKey => self.answer_poll()?,
                Stop::BudgetSpent | Stop::Ended(_) => self.rest()?,
            }
        }
    }

    fn run(&mut self, budget: Duration) -> Result<Stop> {
        let stop = self.session.run(budget)?;
        self.console.show(self.session.machine.as_mut()).context("standard output")?;
        let output = &mut self.session.machine.io().output;
        output.paper.clear();
        output.captions.clear();
        output.notices.drain(..).for_each(tell);
        Ok(stop)
    }

    /// Ctrl-C is BREAK. It ends the session too, unless somebody is typing commands at it.
    fn heed_signals(&mut self) -> Result<Option<Ending>> {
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
        let converses = self.typed && self.manner != Manner::Raw && io::stdout().is_terminal();
        if converses && at_prompt && !self.prompted {
            self.console.end_line()?;
            console::write(b"> ")?;
            self.prompted = true;
        }
        let fed = self.feed(KEY_WAIT)?;
        match fed {
            Fed::Keys if converses && !at_prompt => self.console.reply_was_echoed(),
            Fed::Keys => self.prompted = false,
            Fed::Nothing => self.session.pacer.count_wait(self.session.machine.io()),
            Fed::Ended if self.keyboard.end_last_line(self.session.machine.as_mut()) => return Ok(Fed::Keys),
            Fed::Ended if self.prompted => console::write(b"\n")?,
            Fed::Ended => {}
        }
        Ok(fed)
    }

    fn wait_for_serial(&mut self) {
        thread::sleep(SERIAL_WAIT);
        self.session.pacer.count_wait(self.session.machine.io());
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
        thread::sleep(self.session.pacer.rest(self.session.machine.io()));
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
