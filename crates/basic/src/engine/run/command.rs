//! The command level, and the resumable loop that a front end drives.

use hardware::{Outcome, Stop};

use crate::engine::code::Op;
use crate::engine::{Dialect, Error, Interrupt, Position, Prompt, Reply, RunResult, Syntax, Vm, Wait};

/// What BASIC is doing.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    /// Taking a typed line.
    Command,
    Running,
}

/// The numbering that `AUTO` does.
#[derive(Debug, Clone, Copy)]
pub struct Auto {
    /// The line on offer, while `AUTO` is at work.
    pub line: Option<u16>,
    pub step: u16,
}

const TYPED_LINE: Position = Position::start_of(Position::DIRECT);

impl<D: Dialect> Vm<D> {
    /// Runs until the deadline in the machine's `Io`, or until the host is needed.
    pub fn run(&mut self) -> Stop {
        loop {
            let Err(interrupt) = self.poll_break().and_then(|()| self.advance()) else { continue };
            if let Interrupt::Error(_) = interrupt {
                self.note_cause();
            }
            let outcome = match interrupt {
                Interrupt::Wait(_) if self.break_requested => continue,
                Interrupt::Wait(Wait::Budget) => return Stop::BudgetSpent,
                Interrupt::Wait(Wait::Key) => return Stop::WantsKey,
                Interrupt::Wait(Wait::KeyPoll) => return Stop::PollsKey,
                Interrupt::Wait(Wait::Serial) => return Stop::WantsSerial,
                Interrupt::Leave => return Stop::SwitchedOff,
                Interrupt::End => Some(Outcome::Finished),
                Interrupt::Stopped => Some(Outcome::Broken),
                Interrupt::Break => Some(self.take_break(self.interrupted_statement())),
                Interrupt::Error(error) if self.mode == Mode::Command => {
                    self.auto.line = None;
                    self.mode = Mode::Running;
                    self.raise(error, TYPED_LINE)
                }
                Interrupt::Error(error) => self.raise(error, self.current_statement()),
            };
            if let Some(outcome) = outcome {
                self.return_to_prompt();
                return Stop::Ended(outcome);
            }
        }
    }

    /// Ends whatever is running and shows the prompt.
    pub fn return_to_prompt(&mut self) {
        self.abandon_statement();
        (self.mode, self.break_requested) = (Mode::Command, false);
        self.ask_for_line(Prompt::Ready);
    }

    /// Heeds BREAK. A statement that is only printing is first run to its end, so that `CONT` repeats nothing.
    fn poll_break(&mut self) -> RunResult {
        match self.dialect.poll_break() {
            Err(Interrupt::Break) if self.mode == Mode::Command => {
                self.auto.line = None;
                self.return_to_prompt();
            }
            Err(Interrupt::Break) if !self.output_queue.is_empty() && self.task.is_none() => {
                self.break_requested = true;
                self.dialect.io().deadline = 0;
            }
            Ok(()) if self.break_requested => return Err(Interrupt::Break),
            other => return other,
        }
        Ok(())
    }

    /// The statement that was about to begin, or else the one that was waiting.
    fn interrupted_statement(&self) -> Position {
        let waiting = self.task.is_some() || !self.output_queue.is_empty();
        let between = !waiting && matches!(self.code.ops.get(self.pc), Some(Op::Tick(_)));
        if self.mode == Mode::Command {
            TYPED_LINE
        } else {
            self.statement_at(self.pc.saturating_sub((!between).into()))
        }
    }

    /// Takes a typed line, or goes on with the waiting output, task and program.
    fn advance(&mut self) -> RunResult {
        if self.mode == Mode::Command {
            if self.dialect.io().out_of_time() {
                return Err(Wait::Budget.into());
            }
            let reply = self.dialect.read_line()?;
            return self.take_reply(reply);
        }
        self.flush()?;
        if let Some(mut task) = self.task.take() {
            let result = task(self);
            if matches!(result, Err(Interrupt::Wait(_) | Interrupt::Break)) {
                self.task = Some(task);
            }
            result?;
        }
        self.execute().map(|never| match never {})
    }

    /// Shows `prompt`, or the next line number while `AUTO` is at work.
    fn ask_for_line(&mut self, prompt: Prompt) {
        let offer = |number| Prompt::Auto { number, exists: self.find_line(number).is_ok() };
        D::prompt(self, self.auto.line.map_or(prompt, offer));
    }

    /// Stores, deletes or starts a line that was typed at command level.
    fn take_reply(&mut self, reply: Reply) -> RunResult {
        let next_prompt = match (reply, self.auto.line) {
            (Reply::Abandoned, None) => Prompt::Again,
            (Reply::Abandoned, Some(_)) => {
                self.auto.line = None;
                Prompt::Ready
            }
            (Reply::Line(typed), Some(_)) if D::RULES.auto_reads_number => {
                return self.take_offered_line(typed);
            }
            (Reply::Line(typed), Some(number)) => {
                if !typed.is_empty() {
                    self.enter_line(number, &typed)?;
                }
                self.offer_line_after(number);
                Prompt::Ready
            }
            (Reply::Line(typed), None) => match D::Syntax::split_line(&typed)? {
                (Some(number), text) => self.enter_line(number, text).map(|()| Prompt::Again)?,
                (None, []) => Prompt::Again,
                (None, text) => return Ok(self.start_command(text)?),
            },
        };
        self.ask_for_line(next_prompt);
        Ok(())
    }

    /// Takes a line under `AUTO` whose number, or the star after that, may have been typed over.
    fn take_offered_line(&mut self, mut typed: Vec<u8>) -> RunResult {
        let digits = typed.iter().take_while(|byte| byte.is_ascii_digit()).count();
        let is_starred = digits > 0 && typed.get(digits) == Some(&b'*');
        if is_starred {
            typed[digits] = b' ';
        }
        match D::Syntax::split_line(&typed)? {
            (Some(number), text) => {
                if !(is_starred && text.is_empty()) {
                    self.enter_line(number, text)?;
                }
                self.offer_line_after(number);
            }
            (None, []) => {}
            (None, text) => {
                self.auto.line = None;
                return Ok(self.start_command(text)?);
            }
        }
        self.ask_for_line(Prompt::Ready);
        Ok(())
    }

    /// Moves `AUTO` on, or ends it past the highest line.
    fn offer_line_after(&mut self, number: u16) {
        self.auto.line = number.checked_add(self.auto.step).filter(|&next| next <= D::Syntax::LAST_LINE);
    }

    /// Stores or deletes a line as if it had been typed.
    pub fn enter_line(&mut self, number: u16, typed: &[u8]) -> RunResult {
        let stored = D::tokenize_typed(self, typed)?;
        if stored.is_empty() && !D::RULES.deletes_absent_lines {
            D::require_editable(self)?;
            self.current_line = number;
            self.find_line(number)?;
        }
        D::before_edit(self)?;
        Ok(self.store_line(number, &stored)?)
    }

    /// Starts running a line that was typed without a number.
    pub fn start_command(&mut self, typed: &[u8]) -> Result<(), Error> {
        self.direct = D::tokenize_typed(self, typed)?;
        (self.mode, self.code.outdated) = (Mode::Running, true);
        self.go(TYPED_LINE);
        Ok(())
    }

    /// Whether it waits for a command.
    pub fn at_prompt(&self) -> bool {
        self.mode == Mode::Command
    }

    /// Makes the prompt offer line numbers from `first` on. Without a `step`, the last one is used again.
    pub fn start_auto(&mut self, first: u16, step: Option<u16>) {
        self.auto = Auto { line: Some(first), step: step.unwrap_or(self.auto.step) };
    }

    /// `TRON` and `TROFF`. Tracing is compiled into the lines, so that it costs nothing while it is off.
    pub fn set_tracing(&mut self, on: bool) {
        self.code.outdated |= self.tracing != on;
        self.tracing = on;
    }

    /// Sets or removes what is run before each statement. It is compiled in, so remove one hook before setting another.
    pub fn set_statement_hook(&mut self, hook: Option<fn(&mut Self) -> RunResult>) {
        self.code.outdated |= hook.is_some() != self.statement_hook.is_some();
        self.statement_hook = hook;
    }

    pub fn has_statement_hook(&self) -> bool {
        self.statement_hook.is_some()
    }
}
