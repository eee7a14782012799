//! The Epson QX-10, in MFBASIC.

use std::ops::Range;
use std::time::Duration;

use basic::qx10::Basic;
use hardware::debug::Debuggee;
use hardware::host::Peripherals;
use hardware::qx10::{Board, Cmos, Options, Style};
use hardware::{Io, Key, Picture, Stop, TextView};

use crate::state::{self, Sections, Tag};
use crate::{Config, LoadError, Machine, Program, ProgramInfo, ProgramSlot, StartError, System};

const MACHINE: Tag = *b"QX10";
/// The name of the file in `CMOS:`, which is empty if there is none, and its contents.
const NAME: Tag = *b"NAME";
const CMOS: Tag = *b"CMOS";

pub(crate) struct Qx10(Basic);

impl Qx10 {
    pub(crate) fn switch_on(config: &Config, peripherals: Peripherals) -> Result<Self, StartError> {
        let mut board =
            Board::new(peripherals, Options { monochrome: config.monochrome, country: config.country });
        if let Some(file) = &config.state {
            restore(&mut board, &Sections::read(file, MACHINE)?)
                .ok_or_else(|| state::damaged("a section is missing, or of the wrong size"))?;
        }
        Ok(Self(Basic::new(board)))
    }
}

fn restore(board: &mut Board, sections: &Sections) -> Option<()> {
    let (name, contents) =
        (sections.get(NAME)?, sections.get(CMOS).filter(|bytes| bytes.len() <= Cmos::SIZE)?);
    board.cmos.file = (!name.is_empty()).then(|| (name.to_vec(), contents.to_vec()));
    board.clock = state::clock_setting(sections.get(state::CLOCK)?)?;
    Some(())
}

impl Machine for Qx10 {
    fn system(&self) -> System {
        System::Qx10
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

    fn point(&mut self, dot: Option<(usize, usize)>) {
        self.0.board_mut().pen.point(dot);
    }

    fn encode(&self, character: char) -> Option<u8> {
        self.0.board().terminal.charset().encode(character)
    }

    /// The first byte of a two-byte character only chooses a typeface.
    fn decode(&self, code: u8) -> Option<char> {
        self.0.board().terminal.charset().decode(code).filter(|_| Style::led_by(code).is_none())
    }

    fn text(&self) -> TextView {
        self.0.text()
    }

    fn picture(&mut self) -> Picture {
        self.0.board().terminal.screen.picture()
    }

    fn graphics(&mut self) -> Option<Picture> {
        self.0.board().terminal.screen.graphics()
    }

    fn at_prompt(&self) -> bool {
        self.0.at_prompt()
    }

    fn load(&mut self, program: &Program) -> Result<(), LoadError> {
        match program {
            Program::Text(lines) => self.0.load_text(lines),
            Program::Binary(file) => self.0.load_image(file),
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
        if slot == ProgramSlot::Only { self.0.listing() } else { None }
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

    fn state(&self) -> Option<Vec<u8>> {
        let board = self.0.board();
        let (name, contents) = board.cmos.file.clone().unwrap_or_default();
        let clock = state::clock_section(board.clock);
        Some(state::write(MACHINE, [(NAME, &name[..]), (CMOS, &contents), (state::CLOCK, &clock)]))
    }
}
