//! The HX-20 as a front end sees it.

use std::time::Duration;

use forth::Source;
use hardware::{Io, Key, Picture, Stop, TextView};

use super::Hx20;
use super::stage::Stage;
use crate::{Hx20Panel, LoadError, Machine, Program, System};

const FUNCTION_KEYS: u8 = 10;

impl Machine for Hx20 {
    fn system(&self) -> System {
        self.system
    }

    fn language(&self) -> Option<System> {
        let language = if matches!(self.stage, Stage::Forth(_)) { System::Forth } else { System::Hx20 };
        Some(language).filter(|_| !matches!(self.stage, Stage::System(..)))
    }

    fn run(&mut self, budget: Duration) -> Stop {
        if let Some(stop) = self.heed_request().or_else(|| self.stage.board_mut().begin_slice(budget)) {
            return stop;
        }
        let stop = self.run_stage();
        self.heed_request().unwrap_or_else(|| self.stage.board_mut().end_slice(stop))
    }

    fn io(&mut self) -> &mut Io {
        &mut self.stage.board_mut().io
    }

    fn press(&mut self, key: Key) {
        self.stage.board_mut().press(key);
    }

    fn hold(&mut self, key: Key, down: bool) {
        self.stage.board_mut().hold(key, down);
    }

    fn encode(&self, character: char) -> Option<u8> {
        self.stage.board().encode(character)
    }

    fn decode(&self, code: u8) -> Option<char> {
        self.stage.board().decode(code)
    }

    fn text(&self) -> TextView {
        self.stage.board().lcd_text()
    }

    fn picture(&mut self) -> Picture {
        self.stage.board().lcd_picture()
    }

    fn panel(&self) -> Option<Hx20Panel> {
        let board = self.stage.board();
        let (virtual_screen, window) = board.virtual_screen();
        // Forth gives the function keys no texts, and uses their place for its input.
        let text = |key| if self.set_aside.is_some() { &[] } else { board.function_text(key) };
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
        if matches!(self.stage, Stage::System(..)) {
            self.io().keys.clear();
            self.start_language();
        }
        match (&mut self.stage, program) {
            (Stage::Basic(basic), Program::Text(lines)) => basic.load_text(lines)?,
            (Stage::Basic(basic), Program::Binary(file)) => basic.load_image(file)?,
            (Stage::Forth(forth), Program::Text(lines)) => forth.load(Source::lines(lines)),
            (Stage::Forth(forth), Program::Binary(bytes)) => {
                forth.load(Source::screens(bytes).map_err(|error| LoadError::Refused(error.to_string()))?);
            }
            (Stage::System(..), _) => {}
        }
        self.io().cycles = cycles;
        Ok(())
    }

    fn start(&mut self) {
        if let Stage::Basic(basic) = &mut self.stage {
            let cycles = basic.board().io.cycles;
            basic.start();
            basic.board_mut().io.cycles = cycles;
        }
    }

    fn switch_off(&mut self) {
        if let Stage::Basic(basic) = &mut self.stage {
            basic.switch_off();
        }
    }

    fn state(&self) -> Option<Vec<u8>> {
        Some(self.battery().to_file())
    }
}
