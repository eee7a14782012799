//! The one face that every machine shows to a front end.

use std::time::Duration;

use hardware::{Io, Key, Picture, Stop, TextView};

use crate::{LoadError, System};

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

    /// Starts the loaded program. Its end is the next [`Stop::Ended`].
    fn start(&mut self);

    /// Finishes what is pending before the host exits: closes files and ends the printer's line.
    fn switch_off(&mut self);

    /// Its battery-backed memory as a state file, if it has any.
    fn state(&self) -> Option<Vec<u8>> {
        None
    }
}
