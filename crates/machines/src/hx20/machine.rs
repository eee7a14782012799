//! The HX-20 as a front end sees it.

use std::ops::Range;
use std::time::Duration;

use hardware::debug::Debuggee;
use hardware::{Io, Key, Picture, Stop, TextView};

use super::Hx20;
use super::mode::Mode;
use super::programs::LastLoad;
use crate::{Hx20Panel, LoadError, Machine, Program, ProgramInfo, ProgramSlot, System};
use crate::{MachineCode, Switch, Switches};

const FUNCTION_KEYS: u8 = 10;

impl Machine for Hx20 {
    fn system(&self) -> System {
        self.system
    }

    fn language(&self) -> Option<System> {
        match self.mode {
            Mode::Basic(_) => Some(System::Hx20),
            Mode::Forth(_) => Some(System::Forth),
            Mode::System(..) => None,
        }
    }

    fn run(&mut self, budget: Duration) -> Stop {
        if let Some(stop) = self.handle_request().or_else(|| self.mode.board_mut().begin_slice(budget)) {
            return stop;
        }
        let stop = self.run_mode();
        self.handle_request().unwrap_or_else(|| self.mode.board_mut().end_slice(stop))
    }

    fn io(&mut self) -> &mut Io {
        &mut self.mode.board_mut().io
    }

    fn press(&mut self, key: Key) {
        self.mode.board_mut().press(key);
    }

    fn hold(&mut self, key: Key, down: bool) {
        self.mode.board_mut().hold(key, down);
    }

    fn operate(&mut self, switch: Switch) {
        self.mode.board_mut().operate(switch);
    }

    fn switches(&self) -> Switches {
        self.mode.board().switches()
    }

    fn encode(&self, character: char) -> Option<u8> {
        self.mode.board().encode(character)
    }

    fn decode(&self, code: u8) -> Option<char> {
        self.mode.board().decode(code)
    }

    fn text(&self) -> TextView {
        self.mode.board().lcd_text()
    }

    fn picture(&mut self) -> Picture {
        self.mode.board().lcd_picture()
    }

    fn graphics(&mut self) -> Option<Picture> {
        self.mode.board().display_graphics()
    }

    fn panel(&self) -> Option<Hx20Panel> {
        let board = self.mode.board();
        let (virtual_screen, window) = board.virtual_screen();
        // Forth gives the function keys no texts, and uses their place for its input.
        let text = |key| if self.basic_ram.is_some() { &[] } else { board.function_text(key) };
        let shown = |&code: &u8| board.decode(code).unwrap_or(char::from(code));
        Some(Hx20Panel {
            virtual_screen,
            scrolled_off: board.scrolled_off(),
            window,
            tape_counter: board.tape_counter(),
            function_keys: (0..FUNCTION_KEYS).map(|key| text(key).iter().map(shown).collect()).collect(),
            display: board.display_picture(),
            display_text: board.display_text(),
        })
    }

    fn at_prompt(&self) -> bool {
        self.waits_for_command()
    }

    /// Loading and starting are the host's doing, so what they draw takes none of the machine's time.
    fn load(&mut self, program: &Program) -> Result<(), LoadError> {
        let cycles = self.io().cycles;
        let loaded = self.load_program(program, None);
        self.io().cycles = cycles;
        loaded
    }

    fn choose_screen(&mut self, number: u16) {
        if let Mode::Forth(forth) = &mut self.mode {
            forth.choose_screen(number);
        }
    }

    fn make_japanese(&mut self) {
        self.mode.board_mut().make_japanese();
    }

    fn reload(&mut self, program: &Program) -> Result<(), LoadError> {
        let cycles = self.io().cycles;
        let loaded = self.reload_program(program);
        self.io().cycles = cycles;
        loaded
    }

    fn load_code(&mut self, code: &MachineCode) -> Result<(), LoadError> {
        let cycles = self.io().cycles;
        let loaded = self.load_machine_code(code);
        self.io().cycles = cycles;
        loaded
    }

    fn programs(&self) -> Vec<ProgramInfo> {
        self.all_programs()
    }

    fn current_slot(&self) -> Option<ProgramSlot> {
        match &self.mode {
            Mode::Basic(basic) => Some(ProgramSlot::Area(basic.current_area())),
            Mode::Forth(_) => Some(ProgramSlot::ForthScreen(self.battery().forth.usable()?.screen_number())),
            Mode::System(..) => None,
        }
    }

    fn listing_of(&self, slot: ProgramSlot) -> Option<Vec<Vec<u8>>> {
        let battery = self.battery();
        match slot {
            ProgramSlot::Area(number) => {
                battery.basic.areas().get(usize::from(number).checked_sub(1)?)?.listing()
            }
            ProgramSlot::ForthScreen(number) => {
                let forth = battery.forth.usable()?;
                (forth.screen_number() == number).then(|| media::screens::lines(forth.screen()))
            }
            ProgramSlot::Only | ProgramSlot::ForthDictionary => None,
        }
    }

    fn failed_statement(&self) -> Option<usize> {
        let Mode::Basic(basic) = &self.mode else { return None };
        basic.failed_statement()
    }

    fn statement_span(&self, line: &[u8], index: usize) -> Option<Range<usize>> {
        let Mode::Basic(basic) = &self.mode else { return None };
        basic.statement_span(line, index)
    }

    fn debuggee(&mut self) -> Option<&mut dyn Debuggee> {
        match &mut self.mode {
            Mode::Basic(basic) => Some(basic.debuggee()),
            Mode::Forth(forth) => Some(forth.as_mut()),
            Mode::System(..) => None,
        }
    }

    fn start(&mut self) {
        if let Mode::Basic(basic) = &mut self.mode {
            let cycles = basic.board().io.cycles;
            if matches!(self.last_load, Some(LastLoad::Code)) {
                basic.start_code()
            } else {
                basic.start()
            }
            basic.board_mut().io.cycles = cycles;
        }
    }

    fn switch_off(&mut self) {
        if let Mode::Basic(basic) = &mut self.mode {
            basic.switch_off();
        }
    }

    fn state(&self) -> Option<Vec<u8>> {
        Some(self.battery().to_file())
    }
}
