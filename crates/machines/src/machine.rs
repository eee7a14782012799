//! The interface that every machine has for a front end.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;
use std::time::Duration;

use hardware::debug::Debuggee;
use hardware::{Io, Key, Picture, Stop, TextView};

use crate::{LoadError, MachineCode, ProgramInfo, ProgramSlot, Switch, Switches, System};

/// A program on its way into a machine, in the machine's own bytes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Program {
    /// Lines of text without their line ends.
    Text(Vec<Vec<u8>>),
    /// A file as the machine's `SAVE` writes it: tokenized or protected BASIC, or Forth screens.
    Binary(Vec<u8>),
}

/// What an HX-20 has to show besides its LCD.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Hx20Panel {
    /// The whole virtual screen.
    pub virtual_screen: TextView,
    /// The last rows to scroll off its top, oldest first.
    pub scrolled_off: Vec<String>,
    /// Column and row of the virtual screen at the LCD's top left corner.
    pub window: (usize, usize),
    /// The microcassette's counter.
    pub tape_counter: i16,
    /// What PF1 to PF10 type.
    pub function_keys: Vec<String>,
    /// The external display's dots, while it is in use.
    pub display: Option<Picture>,
    /// The external display's text, while it shows text.
    pub display_text: Option<TextView>,
}

/// A machine that is switched on. It never blocks and never touches the host.
pub trait Machine {
    /// The language system it was started with.
    fn system(&self) -> System;

    /// The one that has the machine now; `None` in an HX-20's menu and what is started from there.
    fn language(&self) -> Option<System> {
        Some(self.system())
    }

    /// Runs for about `budget` of machine time, or until it needs the host.
    fn run(&mut self, budget: Duration) -> Stop;

    /// Its keys, output and time.
    fn io(&mut self) -> &mut Io;

    /// Presses and releases a key. BREAK, PAUSE and MENU take effect in the next run at the latest.
    fn press(&mut self, key: Key);

    /// Says that a key is held down or let go, for programs that scan the keyboard themselves.
    fn hold(&mut self, _key: Key, _down: bool) {}

    /// Works one of the HX-20's switches or mode keys. Other machines have none.
    fn operate(&mut self, _switch: Switch) {}

    /// How those stand.
    fn switches(&self) -> Switches {
        Switches::default()
    }

    /// Holds the light pen to a dot of the picture, or takes it away.
    fn point(&mut self, _dot: Option<(usize, usize)>) {}

    /// The machine's code for a character, if it has one.
    fn encode(&self, character: char) -> Option<u8>;

    /// The character that a code shows; `None` for a control code.
    fn decode(&self, code: u8) -> Option<char>;

    /// The visible text.
    fn text(&self) -> TextView;

    /// The visible dots, text included, without the cursor.
    fn picture(&mut self) -> Picture;

    /// The dots that graphics statements drew, where a front end shows text as text and they are not blank.
    /// On an HX-20 they are the external display's, while it shows graphics.
    fn graphics(&mut self) -> Option<Picture> {
        None
    }

    /// The rest of an HX-20.
    fn panel(&self) -> Option<Hx20Panel> {
        None
    }

    /// Whether it waits for a command, and no program is running.
    fn at_prompt(&self) -> bool;

    /// Takes in a program, without running it and without console output.
    fn load(&mut self, program: &Program) -> Result<(), LoadError>;

    /// Stops whatever is running, closes its files, and takes in a new version of the program last loaded.
    ///
    /// On the HX-20 it goes to that program's area, where [`Self::load`] would take another. Forth's dictionary is
    /// first put back as it was before that program. After an error, BASIC still has the old version.
    fn reload(&mut self, program: &Program) -> Result<(), LoadError> {
        self.load(program)
    }

    /// Takes in HX-20 machine code, with `MEMSET` above it, and starts BASIC afresh. [`Self::start`] then calls its
    /// entry, and what it sends to the screen is the console's output.
    fn load_code(&mut self, _code: &MachineCode) -> Result<(), LoadError> {
        Err(LoadError::Refused("machine code can be loaded only into the HX-20".to_owned()))
    }

    /// Has Forth load only this one of the screens that it has just been given, and those that it leads to.
    fn choose_screen(&mut self, _number: u16) {}

    /// Makes an HX-20 a Japanese HC-20, which has katakana and a yen sign while its country is the USA. Inferred.
    fn make_japanese(&mut self) {}

    /// Starts the loaded program. Its end is the next [`Stop::Ended`].
    fn start(&mut self);

    /// Finishes what is pending before the host exits: closes files and ends the printer's line.
    fn switch_off(&mut self);

    /// Every program in its memory, in any language. Like the other questions about programs, this can be asked
    /// at any time, and neither disturbs the machine nor takes any of its time.
    fn programs(&self) -> Vec<ProgramInfo> {
        Vec::new()
    }

    /// The slot of the program that `LIST` would show; `None` outside a language.
    fn current_slot(&self) -> Option<ProgramSlot> {
        None
    }

    /// A program's lines as `LIST` shows them, but never cut short, in the machine's codes and without line ends.
    /// For a Forth screen they are its rows. `None` for a protected program and for Forth's dictionary.
    fn listing_of(&self, _slot: ProgramSlot) -> Option<Vec<Vec<u8>>> {
        None
    }

    /// The listing of the current BASIC program. `None` outside BASIC, and for a protected program.
    fn listing(&self) -> Option<Vec<Vec<u8>>> {
        match self.current_slot()? {
            ProgramSlot::ForthScreen(_) => None,
            slot => self.listing_of(slot),
        }
    }

    /// A digest of all [`Self::programs`]; `None` if there are none.
    fn program_digest(&self) -> Option<u64> {
        let programs = self.programs();
        let mut hasher = DefaultHasher::new();
        programs.iter().for_each(|program| (program.slot, program.digest).hash(&mut hasher));
        (!programs.is_empty()).then(|| hasher.finish())
    }

    /// Whether any of its programs is not [saved](ProgramInfo::is_saved).
    fn has_unsaved_program(&self) -> bool {
        self.programs().iter().any(|program| !program.is_saved)
    }

    /// Says that the host has stored the program that is now in `slot`.
    fn mark_saved(&mut self, slot: ProgramSlot) {
        if let Some(program) = self.programs().iter().find(|program| program.slot == slot) {
            self.io().mark_saved(program.digest);
        }
    }

    /// Which statement of the reported line raised BASIC's last untrapped error, from 0. A colon, `THEN` and `ELSE`
    /// each end a statement. `None` if the error belongs to the line as a whole, as one in its `DATA` does.
    fn failed_statement(&self) -> Option<usize> {
        None
    }

    /// The bytes of a BASIC line that are its statement with this index, counted as [`Self::failed_statement`] does.
    /// The line is in the machine's codes, as it was typed or listed, with or without its number.
    fn statement_span(&self, _line: &[u8], _index: usize) -> Option<Range<usize>> {
        None
    }

    /// The language that has the machine, for [`crate::debug::Debugger`].
    fn debuggee(&mut self) -> Option<&mut dyn Debuggee> {
        None
    }

    /// Its battery-backed memory as a state file, if it has any.
    fn state(&self) -> Option<Vec<u8>> {
        None
    }
}
