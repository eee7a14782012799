//! PTBASIC, Peripheral Technology's BASIC for the 68000 under REX.
//!
//! No original could be run. What its manual leaves open follows SWTPC 8K BASIC, its likely ancestor, or is decided.

mod channels;
mod console;
mod control;
mod debug;
mod dialect;
mod errors;
mod input;
mod keywords;
mod machine_code;
mod memory;
mod port;
mod print;
mod programs;
mod syntax;
mod text;
mod timing;

use std::ops::Range;

use hardware::Stop;
use hardware::pt68k::{Board, LONGEST_LINE};

use crate::LoadError;
use crate::check::{Checker, DialectChecker};
use crate::engine::{Dialect, Vm, typed_span};
use crate::saved;
use dialect::Pt;
use syntax::PtSyntax;

/// PTBASIC, running on a PT68K.
pub struct Basic {
    vm: Vm<Pt>,
    has_left: bool,
}

impl Basic {
    /// Starts with no program.
    pub fn new(board: Board) -> Self {
        let mut vm = new_vm(board);
        vm.dialect.board.show(b"PTBASIC, by coldstart\r\n\r\n");
        vm.return_to_prompt();
        Self { vm, has_left: false }
    }

    /// The machine it runs on.
    pub fn board(&self) -> &Board {
        &self.vm.dialect.board
    }

    /// The machine it runs on.
    pub fn board_mut(&mut self) -> &mut Board {
        &mut self.vm.dialect.board
    }

    /// Runs until the board's deadline, or until the host is needed.
    pub fn run(&mut self) -> Stop {
        let stop = if self.has_left { Stop::SwitchedOff } else { self.vm.run() };
        self.has_left = stop == Stop::SwitchedOff;
        stop
    }

    /// Gives it over to checking and converting programs.
    pub fn into_checker(self) -> Box<dyn Checker> {
        DialectChecker::from_vm(self.vm)
    }

    /// Whether it waits for a command.
    pub fn at_prompt(&self) -> bool {
        self.vm.at_prompt()
    }

    /// Whether a line is being typed, and so the cursor shows.
    pub fn is_taking_a_line(&self) -> bool {
        self.vm.dialect.typing.is_some()
    }

    /// Takes in a listing, a line to an element.
    pub fn load_text(&mut self, listing: &[Vec<u8>]) -> Result<(), LoadError> {
        if let Some(index) = listing.iter().position(|line| line.trim_ascii_end().len() > LONGEST_LINE) {
            return Err(LoadError::Line {
                index,
                cause: format!("a line holds {LONGEST_LINE} characters at most"),
            });
        }
        let lines = programs::encode(listing)?;
        self.vm.reset();
        self.vm.replace_program(&lines).map_err(|_| LoadError::TooBig)?;
        saved::mark_saved(&mut self.vm);
        Ok(())
    }

    /// Runs the program, on an empty screen.
    pub fn start(&mut self) {
        self.vm.dialect.typing = None;
        self.board_mut().clear_screen();
        let started = self.vm.start_command(b"RUN");
        debug_assert!(started.is_ok(), "any text can be stored");
    }

    /// A digest of the program's lines; `None` if it has none.
    pub fn program_digest(&self) -> Option<u64> {
        saved::program_digest(&self.vm)
    }

    /// The program as `LIST` shows it.
    pub fn listing(&self) -> Vec<Vec<u8>> {
        saved::listing(&self.vm)
    }

    /// Which statement of its line, from 0, raised the last untrapped error.
    pub fn failed_statement(&self) -> Option<usize> {
        self.vm.failed_statement()
    }

    /// The bytes of a typed line that are its statement with this index.
    pub fn statement_span(&self, line: &[u8], index: usize) -> Option<Range<usize>> {
        typed_span(self.vm.dialect.syntax(), line, index)
    }

    /// Ends whatever is running, closes all files and returns to the prompt.
    pub fn stop(&mut self) {
        self.switch_off();
        self.has_left = false;
        self.vm.return_to_prompt();
    }

    /// Closes all files and ends the printer's line.
    pub fn switch_off(&mut self) {
        let Pt { channels, board, .. } = &mut self.vm.dialect;
        channels.close_at_switch_off(&mut board.io);
        channels.end_printer_line(&mut board.io);
    }
}

/// A checker for programs that are meant for PTBASIC. It switches nothing on.
pub fn checker() -> Box<dyn Checker> {
    DialectChecker::boxed(PtSyntax, || new_vm(Board::new(Default::default())))
}

/// A BASIC with no program, which has shown nothing yet.
fn new_vm(board: Board) -> Vm<Pt> {
    let mut vm = Vm::new(Pt::new(board));
    memory::lay_out(&mut vm);
    vm
}
