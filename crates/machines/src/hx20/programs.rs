//! The programs of both languages, and those that the host loads.

use forth::{Source, Start};

use super::Hx20;
use super::battery::ForthMemory;
use super::mode::{Mode, Task};
use crate::{LoadError, Program, ProgramInfo, ProgramSlot};

/// What is needed to replace the program that the host loaded last.
pub enum LastLoad {
    /// The area that it went to.
    Basic(u8),
    /// The memory as it was before.
    Forth(ForthMemory),
    /// Machine code, which is started at its entry.
    Code,
}

impl Hx20 {
    pub(super) fn all_programs(&self) -> Vec<ProgramInfo> {
        let (battery, io) = (self.battery(), &self.mode.board().io);
        let mut programs: Vec<ProgramInfo> = (1..)
            .zip(battery.basic.areas())
            .filter_map(|(number, area)| ProgramInfo::new(ProgramSlot::Area(number), area.digest(), io))
            .collect();
        if let Some(forth) = battery.forth.usable() {
            let screen = ProgramSlot::ForthScreen(forth.screen_number());
            programs.extend(ProgramInfo::new(screen, forth.screen_digest(), io));
            if let Some(mut words) =
                ProgramInfo::new(ProgramSlot::ForthDictionary, forth.dictionary_digest(), io)
            {
                words.is_saved |= matches!(&self.mode, Mode::Forth(forth) if forth.is_reading_source());
                programs.push(words);
            }
        }
        programs
    }

    /// Records that the host has all that is in memory.
    pub(super) fn mark_all_saved(&mut self) {
        for program in self.all_programs() {
            self.mode.board_mut().io.mark_saved(program.digest);
        }
    }

    /// Loads a program into the running language. In BASIC it replaces the one in `area`, if that is given.
    pub(super) fn load_program(&mut self, program: &Program, area: Option<u8>) -> Result<(), LoadError> {
        if let Mode::System(board, _) = &mut self.mode {
            board.io.keys.clear();
            self.start_language();
        }
        match &mut self.mode {
            Mode::Basic(basic) => {
                match program {
                    Program::Text(lines) => basic.load_text_into(area, lines)?,
                    Program::Binary(file) => basic.load_image_into(area, file)?,
                }
                self.last_load = Some(LastLoad::Basic(basic.current_area()));
            }
            Mode::Forth(forth) => {
                let source = match program {
                    Program::Text(lines) => Source::lines(lines),
                    Program::Binary(bytes) => {
                        Source::screens(bytes).map_err(|error| LoadError::Refused(error.to_string()))?
                    }
                };
                self.last_load = Some(LastLoad::Forth(ForthMemory::read(&forth.board().ram)));
                forth.load(source);
            }
            Mode::System(..) => {}
        }
        Ok(())
    }

    /// The language is started afresh, since the old version may have left the screen or the memory in any state.
    pub(super) fn reload_program(&mut self, program: &Program) -> Result<(), LoadError> {
        match &self.last_load {
            Some(LastLoad::Basic(area)) => {
                let area = *area;
                self.start_basic(None);
                return self.load_program(program, Some(area));
            }
            Some(LastLoad::Forth(before)) => {
                let before = before.clone();
                self.mode = Mode::System(Box::new(self.take_board()), Task::Off);
                self.forth_memory = before;
                self.start_forth(Start::Warm);
            }
            Some(LastLoad::Code) => self.start_basic(None),
            None => {}
        }
        self.load_program(program, None)
    }
}
