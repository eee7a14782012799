//! PTBASIC, Peripheral Technology's BASIC for the 68000 under REX.
//!
//! No original could be run. What its manual leaves open follows SWTPC 8K BASIC, its likely ancestor, or is decided.

mod channels;
mod console;
mod control;
mod dialect;
mod errors;
mod input;
mod keywords;
mod machine_code;
mod memory;
mod print;
mod programs;
mod syntax;
mod text;
mod timing;

use hardware::Stop;
use hardware::pt68k::{Board, LONGEST_LINE};

use crate::LoadError;
use crate::check::{Checker, DialectChecker};
use crate::engine::Vm;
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
        self.vm.replace_program(&lines).map_err(|_| LoadError::TooBig)
    }

    /// Runs the program, on an empty screen.
    pub fn start(&mut self) {
        self.vm.dialect.typing = None;
        self.board_mut().clear_screen();
        let started = self.vm.start_command(b"RUN");
        debug_assert!(started.is_ok(), "any text can be stored");
    }

    /// Closes all files and ends the printer's line.
    pub fn switch_off(&mut self) {
        let Pt { channels, board, .. } = &mut self.vm.dialect;
        if channels.close_all(&mut board.io).is_err() {
            board.io.notify("an open file could not be finished".to_owned());
        }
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
