//! MFBASIC, the BASIC of the Epson QX-10: Microsoft's BASIC-80 5.2 with Epson's screen and devices.

mod code;
mod commands;
mod console;
mod debug;
mod devices;
mod dialect;
mod dialogue;
mod errors;
mod files;
mod graphics;
mod keywords;
mod memory;
mod screen;
mod syntax;
mod timing;
mod tokens;

use std::ops::Range;

use hardware::qx10::{Board, Options};
use hardware::{Stop, TextView};

use crate::LoadError;
use crate::check::{Checker, DialectChecker};
use crate::engine::{Dialect, Error, Vm, typed_span};
use crate::saved;
use dialect::Qx10;
use files::programs;
use syntax::Qx10Syntax;

/// MFBASIC, running on a QX-10.
pub struct Basic {
    vm: Vm<Qx10>,
}

impl Basic {
    /// Starts with no program.
    pub fn new(board: Board) -> Self {
        let mut vm = new_vm(board);
        let sign_on =
            format!("QX-10 MFBASIC by coldstart, without a ROM\r\n{} Bytes free\r\n", vm.free_string_space());
        vm.dialect.board.terminal.write(sign_on.as_bytes());
        vm.return_to_prompt();
        Self { vm }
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
        self.vm.run()
    }

    /// The screen's text, with the cursor if BASIC shows it.
    pub fn text(&self) -> TextView {
        self.board().terminal.text(self.vm.dialect.console.shows_cursor())
    }

    /// Gives it over to checking and converting programs.
    pub fn into_checker(self) -> Box<dyn Checker> {
        DialectChecker::from_vm(self.vm)
    }

    /// Whether it waits for a command.
    pub fn at_prompt(&self) -> bool {
        self.vm.at_prompt()
    }

    /// Takes in a listing, a line to an element.
    pub fn load_text(&mut self, listing: &[Vec<u8>]) -> Result<(), LoadError> {
        let lines = Vm::<Qx10>::encode_listing(listing, |text| {
            tokens::tokenize(text).map(|stored| stored.bytes).map_err(|error| {
                let cause = match error {
                    errors::LINE_TOO_LONG => "the line is too long: BASIC-80 takes 255 characters",
                    Error::Overflow => "a hexadecimal or octal constant has more than 16 bits",
                    _ => "it has a malformed octal constant, or a character that may stand only in strings and remarks",
                };
                cause.to_owned()
            })
        })?;
        self.install_program(&lines, false)
    }

    /// Takes in a tokenized or protected file.
    pub fn load_image(&mut self, file: &[u8]) -> Result<(), LoadError> {
        let damaged = || LoadError::Refused("it is not a whole tokenized BASIC-80 program".to_owned());
        let (lines, protected) = programs::unpack(file).ok_or_else(damaged)?;
        self.install_program(&lines, protected)
    }

    fn install_program(&mut self, lines: &[u8], protected: bool) -> Result<(), LoadError> {
        programs::install(&mut self.vm, lines, protected).map_err(|_| LoadError::TooBig)?;
        saved::mark_saved(&mut self.vm);
        Ok(())
    }

    /// Runs the program, on an empty screen.
    pub fn start(&mut self) {
        console::stop_typing(&mut self.vm.dialect);
        self.board_mut().terminal.clear();
        let started = self.vm.start_command(b"RUN");
        debug_assert!(started.is_ok(), "a keyword always tokenizes");
    }

    /// A digest of the program's lines; `None` if it has none.
    pub fn program_digest(&self) -> Option<u64> {
        saved::program_digest(&self.vm)
    }

    /// The program as `LIST` shows it; `None` if it is protected.
    pub fn listing(&self) -> Option<Vec<Vec<u8>>> {
        (!self.vm.dialect.protected).then(|| saved::listing(&self.vm))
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
        console::stop_typing(&mut self.vm.dialect);
        self.vm.return_to_prompt();
    }

    /// Closes all files and ends the printer's line.
    pub fn switch_off(&mut self) {
        crate::files::close_at_switch_off(&mut self.vm);
        console::end_printer_line(&mut self.vm.dialect);
    }
}

/// A checker for programs that are meant for a QX-10 with these options. It switches nothing on.
pub fn checker(options: Options) -> Box<dyn Checker> {
    DialectChecker::boxed(Qx10Syntax, move || new_vm(Board::new(Default::default(), options)))
}

/// A BASIC with no program, which has shown nothing yet.
fn new_vm(board: Board) -> Vm<Qx10> {
    let mut vm = Vm::new(Qx10::new(board));
    memory::start(&mut vm);
    vm
}
