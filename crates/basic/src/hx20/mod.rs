//! The BASIC of the Epson HX-20, with Disk BASIC.

mod areas;
mod battery;
mod code;
mod console;
mod debug;
mod devices;
mod dialect;
mod errors;
mod files;
mod hints;
mod keywords;
mod memory;
mod ram_file;
mod screen;
mod syntax;
mod timing;
mod tokens;

use std::ops::Range;

use hardware::hx20::{Board, Options};
use hardware::{Hint, Stop};

use crate::LoadError;
use crate::check::{Checker, DialectChecker};
use crate::engine::{Dialect, Pointer, Vm, typed_span};
use crate::saved;
use areas::Protection;
pub use battery::{BatteryMemory, ProgramArea};
use dialect::Hx20;
use memory::Allocation;
use syntax::Hx20Syntax;

/// BASIC, running on an HX-20.
pub struct Basic {
    vm: Vm<Hx20>,
}

impl Basic {
    /// Starts with what the board's memory holds: five program areas from the `MEMSET` address on, and the RAM file.
    pub fn new(board: Board) -> Self {
        let mut vm = new_vm(board);
        let name: &[u8] = if vm.dialect.syntax.disk_basic { b"DISK BASIC V-1.0" } else { b"HX-20 BASIC" };
        let stat =
            memory::select_area(&mut vm, 1).and_then(|()| areas::stat_line(&vm, 1)).unwrap_or_default();
        vm.dialect
            .board
            .show_all(&[name, b"\r\nby coldstart,\r\nwithout a ROM\r\n", &stat, console::NEWLINE].concat());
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

    /// Closes all files and leaves BASIC.
    pub fn into_board(mut self) -> Board {
        self.switch_off();
        self.vm.dialect.board
    }

    /// Runs until the board's deadline, or until the host is needed.
    pub fn run(&mut self) -> Stop {
        self.vm.run()
    }

    /// Gives it over to checking and converting programs.
    pub fn into_checker(self) -> Box<dyn Checker> {
        DialectChecker::from_vm(self.vm)
    }

    /// Whether it waits for a command.
    pub fn at_prompt(&self) -> bool {
        self.vm.at_prompt()
    }

    /// Takes in a listing, a line to an element. See [`Self::load_image`] for where it goes.
    pub fn load_text(&mut self, listing: &[Vec<u8>]) -> Result<(), LoadError> {
        self.load_text_into(None, listing)
    }

    /// As [`Self::load_text`], but given an area, from 1, it replaces the program there.
    pub fn load_text_into(&mut self, area: Option<u8>, listing: &[Vec<u8>]) -> Result<(), LoadError> {
        self.select_area(area)?;
        let (syntax, mut any_dropped) = (self.vm.dialect.syntax, false);
        let lines = Vm::<Hx20>::encode_listing(listing, |text| {
            let (stored, dropped) = syntax.tokenize_lossy(text);
            any_dropped |= dropped;
            if stored.len() > tokens::LONGEST_LINE {
                return Err(format!("a line holds {} characters at most", tokens::LONGEST_LINE));
            }
            Ok(stored)
        })?;
        if any_dropped {
            self.vm
                .dialect
                .notify("graphic characters outside strings, remarks and DATA were left out, as LOAD does");
        }
        self.install_program(&lines, false, area.is_some())
    }

    /// Takes in a tokenized file. It goes to an area that holds it already, or else to the first unused one.
    pub fn load_image(&mut self, file: &[u8]) -> Result<(), LoadError> {
        self.load_image_into(None, file)
    }

    /// As [`Self::load_image`], but given an area, from 1, it replaces the program there.
    pub fn load_image_into(&mut self, area: Option<u8>, file: &[u8]) -> Result<(), LoadError> {
        self.select_area(area)?;
        let damaged = || LoadError::Refused("it is not a whole tokenized HX-20 program".to_owned());
        let (lines, protected) = files::programs::unpack(file).ok_or_else(damaged)?;
        self.install_program(&lines, protected, area.is_some())
    }

    fn select_area(&mut self, area: Option<u8>) -> Result<(), LoadError> {
        let Some(number) = area else { return Ok(()) };
        memory::select_area(&mut self.vm, number.into())
            .map_err(|_| LoadError::Refused(format!("there is no program area {number}")))
    }

    /// Unless the program `replaces` the current one, it goes to an area of its own.
    fn install_program(&mut self, lines: &[u8], protected: bool, replaces: bool) -> Result<(), LoadError> {
        let vm = &mut self.vm;
        if !replaces && !areas::select_for(vm, lines) {
            vm.dialect.board.io.hint(Hint::ProgramAreasFull);
            return Err(LoadError::Refused(Hint::ProgramAreasFull.to_string()));
        }
        vm.reset();
        vm.replace_program(lines).map_err(|_| LoadError::TooBig)?;
        areas::set_protection(vm, Protection::File, protected);
        saved::mark_saved(vm);
        console::stop_typing(&mut vm.dialect);
        let stat = areas::stat_line(vm, memory::current_area_number(vm)).unwrap_or_default();
        vm.dialect.board.show_all(&[b"\x0C", &stat[..], console::NEWLINE].concat());
        vm.return_to_prompt();
        Ok(())
    }

    /// Runs the current area's program, on an empty screen.
    pub fn start(&mut self) {
        self.command("RUN");
    }

    /// Runs the program in an area, from 1, as the menu does.
    pub fn start_area(&mut self, number: u8) {
        self.command(&format!("LOGIN {number},R"));
    }

    /// Clears the screen and starts a command as if it had been typed.
    fn command(&mut self, text: &str) {
        console::stop_typing(&mut self.vm.dialect);
        self.board_mut().show(12);
        let started = self.vm.start_command(text.as_bytes());
        debug_assert!(started.is_ok(), "plain text always tokenizes");
    }

    /// The number of the current program area, from 1.
    pub fn current_area(&self) -> u8 {
        memory::current_area_number(&self.vm) as u8
    }

    /// Which statement of its line, from 0, raised the last untrapped error.
    pub fn failed_statement(&self) -> Option<usize> {
        self.vm.failed_statement()
    }

    /// The bytes of a typed line that are its statement with this index.
    pub fn statement_span(&self, line: &[u8], index: usize) -> Option<Range<usize>> {
        typed_span(self.vm.dialect.syntax(), line, index)
    }

    /// Closes all files and ends the printer's line.
    pub fn switch_off(&mut self) {
        crate::files::close_at_switch_off(&mut self.vm);
        console::end_printer_line(&mut self.vm.dialect);
    }
}

/// A checker for programs that are meant for an HX-20 with these options. It switches nothing on.
pub fn checker(options: Options) -> Box<dyn Checker> {
    DialectChecker::boxed(Hx20Syntax { disk_basic: options.dip_switch_4 }, move || {
        let mut board = Board::new(Default::default(), options);
        BatteryMemory::empty(&board.ram).write(&mut board);
        let mut vm = new_vm(board);
        let selected = memory::select_area(&mut vm, 1);
        debug_assert!(selected.is_ok(), "an empty memory has all its areas");
        vm
    })
}

/// A BASIC over the board's memory, with no area selected and nothing shown yet.
fn new_vm(board: Board) -> Vm<Hx20> {
    let mut vm = Vm::new(Hx20::new(board));
    let last_area = memory::areas(&vm.dialect.board.ram).pop();
    vm.set_pointer(Pointer::Variables, last_area.map_or(memory::USER_START, |area| area.end));
    files::install_devices(&mut vm);
    allocate_at_start(&mut vm);
    vm
}

/// Allocates memory as at any start. Where stored programs leave too little room for that, the rest gives way.
fn allocate_at_start(vm: &mut Vm<Hx20>) {
    let usual = Allocation {
        string_space: memory::DEFAULT_STRING_SPACE,
        screen: memory::DEFAULT_SCREEN,
        ..Allocation::current(vm)
    };
    let least = Allocation { string_space: 0, screen: (20, 4), ..usual };
    if vm.dialect.syntax.disk_basic && memory::allocate_memory(vm, usual, true).is_err() {
        vm.dialect.syntax.disk_basic = false;
        vm.dialect.notify("Disk BASIC does not fit beside the stored programs, and was not started");
    }
    if ![usual, least].into_iter().any(|allocation| memory::allocate_memory(vm, allocation, true).is_ok()) {
        vm.dialect.notify("the stored programs and the RAM file leave BASIC no room to work in");
        let end = vm.pointer(Pointer::Variables);
        vm.set_pointer(Pointer::StackTop, end);
        vm.set_pointer(Pointer::LastString, end);
        vm.reset();
    }
    let board = &mut vm.dialect.board;
    board.set_margin(3);
    board.set_scroll_steps(10, 4);
    board.set_scroll_speed(9);
}
