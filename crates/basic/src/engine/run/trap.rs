//! What happens on an error or a break.

use hardware::{Hint, Outcome, Report};

use crate::engine::{Announcement, Channel, Dialect, Error, Handlers, Op, Position, Vm, stored_spans};

/// Where `CONT` goes on, and the number that it takes the line there to have.
#[derive(Debug, Clone, Copy)]
pub struct StoppedAt {
    position: Position,
    line: u16,
}

/// The last error, and what `ON ERROR` has asked for.
#[derive(Debug, Clone, Default)]
pub struct Trap {
    /// The number of the handler's first line.
    pub handler: Option<u16>,
    /// The statement that failed, while its handler has not resumed.
    pub failed: Option<Position>,
    /// The first statement of the handler that was last gone to.
    entered: Option<Position>,
    /// `ERR`.
    pub number: u8,
    /// `ERL`.
    pub line: u16,
    /// The line to name for the error being raised, if not that of the running statement.
    pub blamed: Option<Option<u16>>,
    /// The hint for the error being raised.
    next_hint: Option<Hint>,
    /// What is known of the last error.
    cause: Cause,
    /// Which statement of its line raised the last untrapped error.
    reported_statement: Option<usize>,
}

/// What the host is told of an error, besides its number and line, if the program does not trap it.
#[derive(Debug, Clone, Default)]
struct Cause {
    position: Option<Position>,
    hint: Option<Hint>,
}

impl Trap {
    /// `ERL` after the error of a typed statement.
    const DIRECT: u16 = u16::MAX;

    /// The line of the last error, unless it was a typed one.
    pub fn error_line(&self) -> Option<u16> {
        (self.line != Self::DIRECT).then_some(self.line)
    }

    /// Forgets the handler, and that one is running.
    pub fn disarm(&mut self) {
        (self.handler, self.failed) = (None, None);
    }
}

impl<D: Dialect> Vm<D> {
    /// Makes `error` name the line of `position`.
    pub fn blame(&mut self, position: Position, error: Error) -> Error {
        self.blame_line(self.line_number_at(position), error)
    }

    /// Makes `error` name this line, which need not exist any more, or none.
    pub fn blame_line(&mut self, line: Option<u16>, error: Error) -> Error {
        self.trap.blamed = Some(line);
        error
    }

    /// Attaches a hint to the error that is about to be raised. It is given only if the error is not trapped.
    pub fn hint_on_error(&mut self, hint: Option<Hint>) {
        self.trap.next_hint = hint;
    }

    /// Notes the cause of the error that is being raised. `ON ERROR GOTO 0` raises the last one again.
    pub(super) fn note_cause(&mut self) {
        let hint = self.trap.next_hint.take();
        if self.trap.failed.is_some() && self.trap.blamed == Some(Some(self.trap.line)) {
            return;
        }
        let pc = self.calls.first().map_or(self.pc, |call| call.back).saturating_sub(1);
        let in_statement = !self.at_prompt() && self.trap.blamed.is_none();
        self.trap.cause =
            Cause { position: if in_statement { self.code.exact_position_of(pc) } else { None }, hint };
    }

    /// The index in its line, and the stored text, of the statement that raised the last error.
    pub fn last_error_statement(&self) -> Option<(usize, &[u8])> {
        let position = self.trap.cause.position?;
        let line = self.line_text(position.line)?;
        let spans = stored_spans(self.dialect.syntax(), line);
        let index = spans.iter().position(|span| span.end > position.offset.into())?;
        Some((index, &line[spans[index].clone()]))
    }

    /// Which statement of its line raised the last untrapped error.
    pub fn failed_statement(&self) -> Option<usize> {
        self.trap.reported_statement
    }

    /// The statement that holds the instruction at `pc`, or that called the function which does.
    pub fn statement_at(&self, pc: usize) -> Position {
        self.code.position_of(self.calls.first().map_or(pc, |call| call.back - 1))
    }

    /// Throws away what the running statement has pending.
    pub(super) fn abandon_statement(&mut self) {
        self.task = None;
        self.output_queue.clear();
        self.integers.clear();
        self.reals.clear();
        self.numbers.clear();
        self.texts.clear();
        self.calls.clear();
        self.items.clear();
    }

    /// Goes to the handler, or reports the error and says how the run has ended.
    pub(super) fn raise(&mut self, error: Error, statement: Position) -> Option<Outcome> {
        let line = self.trap.blamed.take().unwrap_or(self.running_line_number(statement));
        self.abandon_statement();
        if std::mem::replace(&mut self.channel, Channel::Console) == Channel::Printer {
            self.dialect.end_printer_line();
        }
        if error == Error::OutOfMemory || error == Error::Overflow && self.failed_in_next(statement) {
            self.frames.clear();
        }
        let number = D::error_number(error);
        (self.trap.number, self.trap.line) = (number, line.unwrap_or(Trap::DIRECT));
        self.current_line = line.unwrap_or(self.current_line);

        let in_handler = self.trap.failed.is_some();
        let failed = self.note_failure(statement, line);
        if !in_handler
            && (D::RULES.traps_direct_errors || line.is_some())
            && let Some(handler_line) = self.trap.handler
            && let Ok(handler) = self.find_line(handler_line)
        {
            (self.trap.failed, self.trap.entered) = (Some(failed), Some(Position::start_of(handler)));
            self.go(Position::start_of(handler));
            return None;
        }
        self.trap.failed = (in_handler && D::RULES.handlers == Handlers::Lasting).then_some(failed);
        self.trap.reported_statement = self.last_error_statement().map(|(index, _)| index);
        if let Some(hint) = self.trap.cause.hint.take() {
            self.dialect.io().hint(hint);
        }
        D::announce(self, Announcement::Error { number, line });
        let (message, meaning) = self.dialect.describe_error(number);
        Some(Outcome::Failed(Report { line: line.map(u32::from), message, meaning: meaning.to_owned() }))
    }

    /// Whether the instruction that has failed is a `NEXT`, in a dialect that loses its frames by that.
    fn failed_in_next(&self, statement: Position) -> bool {
        D::RULES.failed_next_drops_frames
            && statement == self.current_statement()
            && matches!(self.code.ops.get(self.pc.wrapping_sub(1)), Some(Op::Next { .. }))
    }

    /// Sets the place for `CONT` after an error, trapped or not, and gives the one for `RESUME`.
    fn note_failure(&mut self, statement: Position, line: Option<u16>) -> Position {
        // Recorded from both originals: a handler's first statement counts as the one that failed.
        let statement = match self.trap.failed {
            Some(failed) if self.trap.entered == Some(statement) => failed,
            _ => statement,
        };
        self.stop_in(statement, line);
        match (D::RULES.handlers, self.continuation) {
            (Handlers::Lasting, Some(stopped)) => stopped.position,
            _ => statement,
        }
    }

    /// Stops as the BREAK key does. `CONT` will run `statement` from its start.
    pub(super) fn take_break(&mut self, statement: Position) -> Outcome {
        self.stop_at(statement);
        D::announce(self, Announcement::Break { line: self.running_line_number(statement) });
        Outcome::Broken
    }

    /// Notes where `CONT` is to go on.
    pub fn stop_at(&mut self, position: Position) {
        self.stop_in(position, self.running_line_number(position));
    }

    /// Typed statements, and a program without lines, leave the place for `CONT` as it is.
    fn stop_in(&mut self, position: Position, line: Option<u16>) {
        if let Some(line) = line
            && !position.is_direct()
        {
            self.continuation = Some(StoppedAt { position, line });
        }
    }

    /// `CONT`.
    pub fn continue_program(&mut self) -> Result<(), Error> {
        let StoppedAt { position, line } = self.continuation.ok_or(Error::CannotContinue)?;
        self.go_as(position, Some(line));
        Ok(())
    }

    /// Makes `CONT` fail.
    pub fn clear_continuation(&mut self) {
        self.continuation = None;
    }

    /// The statement that is running.
    pub fn current_statement(&self) -> Position {
        self.statement_at(self.pc.saturating_sub(1))
    }

    /// The last error, and what `ON ERROR` has asked for.
    #[inline]
    pub fn trap(&self) -> &Trap {
        &self.trap
    }

    /// Sets the number of the line that errors go to, or ends trapping.
    pub fn set_error_handler(&mut self, line: Option<u16>) {
        self.trap.handler = line;
    }

    /// Makes `ERR` 0.
    pub fn clear_error_number(&mut self) {
        self.trap.number = 0;
    }

    /// Ends the handling of an error, and gives the statement that failed.
    pub fn leave_error_handler(&mut self) -> Result<Position, Error> {
        let failed = self.trap.failed.take().ok_or(Error::NothingToResume)?;
        self.trap.number = 0;
        Ok(failed)
    }
}
