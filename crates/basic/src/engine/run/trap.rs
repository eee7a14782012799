//! What happens on an error or a break.

use hardware::{Outcome, Report};

use crate::engine::{Announcement, Dialect, Error, Position, Vm};

/// The last error, and what `ON ERROR` has asked for.
#[derive(Debug, Clone, Default)]
pub struct Trap {
    /// The number of the handler's first line.
    pub handler: Option<u16>,
    /// The statement that failed, while its handler has not resumed.
    pub failed: Option<Position>,
    /// `ERR`.
    pub number: u8,
    /// `ERL`.
    pub line: u16,
    /// The line to name for the error being raised, if not that of the running statement.
    pub blamed: Option<Option<u16>>,
}

impl Trap {
    /// `ERL` after the error of a typed statement.
    const DIRECT: u16 = u16::MAX;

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
        self.abandon_statement();
        if matches!(error, Error::OutOfMemory) {
            self.frames.clear();
        }
        let line = self.trap.blamed.take().unwrap_or(self.line_number_at(statement));
        let number = D::error_number(error);
        (self.trap.number, self.trap.line) = (number, line.unwrap_or(Trap::DIRECT));
        self.current_line = line.unwrap_or(self.current_line);

        let may_trap = self.trap.failed.is_none() && (D::RULES.traps_direct_errors || !statement.is_direct());
        if let Some(handler) =
            self.trap.handler.filter(|_| may_trap).and_then(|line| self.find_line(line).ok())
        {
            self.trap.failed = Some(statement);
            self.go(Position::start_of(handler));
            return None;
        }
        self.stop_at(statement);
        D::announce(self, Announcement::Error { number, line });
        let (message, meaning) = self.dialect.describe_error(number);
        Some(Outcome::Failed(Report { line: line.map(u32::from), message, meaning: meaning.to_owned() }))
    }

    /// Stops as the BREAK key does. `CONT` will run `statement` from its start.
    pub(super) fn take_break(&mut self, statement: Position) -> Outcome {
        self.stop_at(statement);
        D::announce(self, Announcement::Break { line: self.line_number_at(statement) });
        Outcome::Broken
    }

    /// Notes where `CONT` is to go on.
    pub fn stop_at(&mut self, position: Position) {
        if !position.is_direct() {
            self.continuation = Some(position);
        }
    }

    /// Where `CONT` is to go on.
    pub fn continuation(&self) -> Option<Position> {
        self.continuation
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

    /// Ends the handling of an error, and gives the statement that failed.
    pub fn leave_error_handler(&mut self) -> Result<Position, Error> {
        let failed = self.trap.failed.take().ok_or(Error::NothingToResume)?;
        self.trap.number = 0;
        Ok(failed)
    }
}
