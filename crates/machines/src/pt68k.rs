//! The PT68K, with PTBASIC started from REX.

use std::ops::Range;
use std::time::Duration;

use basic::ptbasic::Basic;
use hardware::debug::Debuggee;
use hardware::host::Peripherals;
use hardware::pt68k::Board;
use hardware::{Io, Key, Picture, Stop, TextView};
use media::charset::Charset;

use crate::{LoadError, Machine, Program, ProgramInfo, ProgramSlot, System};

pub(crate) struct Pt68k(Basic);

impl Pt68k {
    pub fn switch_on(peripherals: Peripherals) -> Self {
        Self(Basic::new(Board::new(peripherals)))
    }
}

impl Machine for Pt68k {
    fn system(&self) -> System {
        System::Ptbasic
    }

    fn run(&mut self, budget: Duration) -> Stop {
        self.io().grant(budget);
        self.0.run()
    }

    fn io(&mut self) -> &mut Io {
        &mut self.0.board_mut().io
    }

    fn press(&mut self, key: Key) {
        self.0.board_mut().press(key);
    }

    fn encode(&self, character: char) -> Option<u8> {
        Charset::Cp437.encode(character)
    }

    fn decode(&self, code: u8) -> Option<char> {
        Charset::Cp437.decode(code)
    }

    fn text(&self) -> TextView {
        self.0.board().screen.text(self.0.is_taking_a_line())
    }

    fn picture(&mut self) -> Picture {
        self.0.board().screen.picture()
    }

    fn at_prompt(&self) -> bool {
        self.0.at_prompt()
    }

    fn load(&mut self, program: &Program) -> Result<(), LoadError> {
        match program {
            Program::Text(lines) => self.0.load_text(lines),
            Program::Binary(_) => Err(LoadError::Refused("PTBASIC takes programs only as text".to_owned())),
        }
    }

    fn reload(&mut self, program: &Program) -> Result<(), LoadError> {
        self.0.stop();
        self.load(program)
    }

    fn programs(&self) -> Vec<ProgramInfo> {
        ProgramInfo::new(ProgramSlot::Only, self.0.program_digest(), &self.0.board().io).into_iter().collect()
    }

    fn current_slot(&self) -> Option<ProgramSlot> {
        Some(ProgramSlot::Only)
    }

    fn listing_of(&self, slot: ProgramSlot) -> Option<Vec<Vec<u8>>> {
        if slot == ProgramSlot::Only { Some(self.0.listing()) } else { None }
    }

    fn failed_statement(&self) -> Option<usize> {
        self.0.failed_statement()
    }

    fn statement_span(&self, line: &[u8], index: usize) -> Option<Range<usize>> {
        self.0.statement_span(line, index)
    }

    fn debuggee(&mut self) -> Option<&mut dyn Debuggee> {
        Some(self.0.debuggee())
    }

    fn start(&mut self) {
        self.0.start();
    }

    fn switch_off(&mut self) {
        self.0.switch_off();
    }
}
