//! The system as a whole: starting, running for a while, and BREAK.

use hardware::hx20::address::{FIRST_CELL, SYSTEM_SCREEN};
use hardware::hx20::{Board, LCD_COLUMNS, LCD_ROWS};
use hardware::{Cycles, Outcome, Stop};

use crate::battery::screen_digest;
use crate::cache::Cache;
use crate::debug::Attachment;
use crate::inner::{Flow, Pointers};
use crate::layout::{
    COLD_USER_VALUES, DATA_STACK, DP, EMPTY_DATA_STACK, FENCE, FORTH_HEAD, LCD_VECTOR, MASK, OUTPUT_ROUTE,
    RETURN_STACK, ROM, S0, SEVEN_BITS, UP, USER_AREA, WORD_BUFFER,
};
use crate::rom::{IMAGE, LCD_JUMP};
use crate::services::{Console, Lookup, TO_LCD};
use crate::source::{Reader, Source};
use crate::stack_words::Stacks;

/// About one search of the dictionary.
const RECOVERY_CYCLES: u16 = 30_000;

/// How Forth begins.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Start {
    /// With none but the built-in words.
    Cold,
    /// With the dictionary that is in memory; cold if there is none.
    Warm,
    /// With the question `Warm?`, as from the menu.
    Ask,
}

/// What must run before the thread goes on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Pending {
    /// The word with this code field address.
    Word(u16),
    /// Machine code, from where the board's processor stands.
    MachineCode,
}

/// An HX-20 that is running Forth.
pub struct Forth {
    pub(crate) board: Board,
    pub(crate) pointers: Pointers,
    /// The code field address of the word being run.
    pub(crate) word: u16,
    pub(crate) pending: Option<Pending>,
    pub(crate) cache: Cache,
    pub(crate) console: Console,
    /// How the command or source that is running will have ended; `None` at command level.
    pub(crate) outcome: Option<Outcome>,
    pub(crate) reader: Option<Reader>,
    /// The screens of the last source, which stand in for a tape until a recorder is chosen.
    pub(crate) source_screens: Vec<Vec<u8>>,
    /// The pixels of the cursor that graphics have cleared since it was last drawn, from bit 0 on the left.
    pub(crate) cursor_erased: u8,
    /// During a run, the time at which a source stopped the clock.
    pub(crate) free_since: Option<Cycles>,
    /// Between runs, whether it is stopped.
    clock_is_stopped: bool,
    /// There while a debugger is attached.
    pub(crate) debug: Option<Box<Attachment>>,
}

impl Forth {
    /// Fits the Forth ROM to a board whose screen is as [`Board::reset`] leaves it.
    pub fn new(mut board: Board, start: Start) -> Self {
        board.fit_option_rom(true);
        board.ram[ROM.start.into()..ROM.end.into()].copy_from_slice(IMAGE.rom());
        board.watch(DATA_STACK.end..ROM.start);
        board.show_cursor(true);
        board.set_word(UP, USER_AREA);
        let mut forth = Self {
            cache: Cache::new(board.ram_top()),
            board,
            pointers: Pointers { ip: 0, data: EMPTY_DATA_STACK, returns: RETURN_STACK.end },
            word: 0,
            pending: None,
            console: Console::default(),
            outcome: None,
            reader: None,
            source_screens: Vec::new(),
            free_since: None,
            clock_is_stopped: false,
            debug: None,
            cursor_erased: 0,
        };
        forth.restore_output();
        forth.restart(match start {
            Start::Ask => "ask",
            Start::Warm if forth.dictionary_is_intact() => "warm",
            Start::Warm | Start::Cold => "COLD",
        });
        forth
    }

    /// The machine.
    pub fn board(&self) -> &Board {
        &self.board
    }

    /// The machine. Change its memory through [`Board::poke`], so that Forth learns of it.
    pub fn board_mut(&mut self) -> &mut Board {
        &mut self.board
    }

    /// Leaves Forth. The dictionary stays in memory for a warm start.
    pub fn into_board(mut self) -> Board {
        self.end_source();
        self.board
    }

    /// Runs until the board's deadline, or until it needs the host.
    pub fn run(&mut self) -> Stop {
        let deadline = self.board.io.deadline;
        if self.clock_is_stopped {
            self.stop_clock();
        }
        let stop = self.run_to_deadline();
        self.clock_is_stopped = self.refund_time();
        self.board.io.deadline = deadline;
        stop
    }

    fn run_to_deadline(&mut self) -> Stop {
        self.invalidate_written();
        if self.board.take_break() {
            self.recover(Outcome::Broken);
        }
        if self.debug.is_some() {
            return self.run_attached();
        }
        while !self.board.io.out_of_time() {
            if let Some(stop) = self.run_next::<false>() {
                return stop;
            }
        }
        Stop::BudgetSpent
    }

    /// Runs what is pending, or else the thread.
    pub(crate) fn run_next<const ONE_WORD: bool>(&mut self) -> Option<Stop> {
        match self.pending.take() {
            None => self.run_thread::<ONE_WORD>(),
            Some(Pending::Word(word)) => self.run_word(word),
            Some(Pending::MachineCode) => self.run_machine_code(),
        }
    }

    /// Whether it waits for a command.
    pub fn at_prompt(&self) -> bool {
        self.outcome.is_none() && self.reader.is_none() && self.waits_for_command()
    }

    /// Interprets a source as soon as the system has started, in place of whatever it was doing.
    /// The source's end, or its first error, is the next [`Stop::Ended`].
    pub fn load(&mut self, source: Source) {
        if self.outcome.take().is_some() || self.waits_for_command() {
            self.console.begin_prompt();
            self.restart("QUIT");
        }
        self.clock_is_stopped = true;
        self.source_screens = source.all_screens().to_vec();
        for digest in self.source_screens.iter().filter_map(|screen| screen_digest(screen)) {
            self.board.io.mark_saved(digest);
        }
        self.reader = Some(Reader::new(source));
    }

    fn waits_for_command(&self) -> bool {
        self.console.has_prompted() && self.pending == Some(Pending::Word(IMAGE.word("KEY")))
    }

    /// Abandons whatever is running for a built-in word that never returns.
    fn restart(&mut self, name: &str) {
        self.pointers.returns = RETURN_STACK.end;
        self.pending = Some(Pending::Word(IMAGE.word(name)));
    }

    /// Gets back to the prompt from any state of memory, keeping the dictionary if it is intact.
    pub(crate) fn recover(&mut self, outcome: Outcome) {
        self.abandon_machine_code();
        self.console.begin_prompt();
        self.restore_screen();
        self.restore_output();
        self.reset_warm();
        self.charge(RECOVERY_CYCLES);
        if self.outcome.is_some() || self.reader.is_some() {
            self.outcome = Some(outcome);
        }
        if self.dictionary_is_intact() {
            return self.restart("ABORT");
        }
        self.board.io.output.notices.push("Forth's dictionary was damaged, so it has started cold".into());
        self.restart("COLD");
    }

    /// With its variables wrecked, the screen's cells can lie over anything, and any output would wreck that.
    fn restore_screen(&mut self) {
        if self.board.word(FIRST_CELL) != SYSTEM_SCREEN || self.board.screen_size() != (LCD_COLUMNS, LCD_ROWS)
        {
            self.board.set_up_screen(LCD_COLUMNS as u8, LCD_ROWS as u8, SYSTEM_SCREEN);
        }
    }

    /// Sends output to the LCD again, whatever a program has done to its route, vector and mask.
    fn restore_output(&mut self) {
        self.store_bytes(LCD_VECTOR, &LCD_JUMP);
        self.store_byte(OUTPUT_ROUTE, TO_LCD);
        if self.board.word(MASK) & SEVEN_BITS != SEVEN_BITS {
            self.store(MASK, SEVEN_BITS);
        }
    }

    /// Whether there is RAM at `HERE` for the words that are read in.
    pub(crate) fn here_is_in_ram(&self) -> bool {
        (DATA_STACK.end..self.board.ram_top().min(ROM.start) - WORD_BUFFER).contains(&self.user(DP))
    }

    /// Whether words can be read in, `FORTH` can be run, and a search from it reaches the oldest word.
    pub(crate) fn dictionary_is_intact(&self) -> bool {
        let forth = IMAGE.word("FORTH");
        let oldest = self.look_up(b"\x03LIT".iter().copied(), self.board.word(FORTH_HEAD)).0;
        self.here_is_in_ram()
            && [forth, forth + 2].into_iter().all(|address| self.board.word(address) == IMAGE.cell(address))
            && matches!(oldest, Lookup::Found { .. })
    }

    pub(crate) fn push_dictionary_is_intact(&mut self) -> Flow {
        self.push(self.dictionary_is_intact().into());
        Flow::Next
    }

    /// Lays the built-in words that live in RAM, and forgets the user's.
    pub(crate) fn reset_cold(&mut self) -> Flow {
        self.store(UP, USER_AREA);
        IMAGE.ram().into_iter().for_each(|(address, bytes)| self.store_bytes(address, bytes));
        self.reset_user_variables(FENCE, 3);
        self.store(MASK, SEVEN_BITS);
        Flow::Next
    }

    /// Empties both stacks, and resets the user variables that a warm start does.
    pub(crate) fn reset_warm(&mut self) -> Flow {
        self.reset_user_variables(S0, 5);
        self.store(UP, USER_AREA);
        self.store_byte(OUTPUT_ROUTE, TO_LCD);
        self.empty_return_stack();
        self.empty_data_stack()
    }

    /// Gives `count` user variables from `first` on their cold values.
    fn reset_user_variables(&mut self, first: u16, count: u16) {
        for variable in (first..first + 2 * count).step_by(2) {
            self.store(variable, self.board.word(COLD_USER_VALUES + (variable - S0)));
        }
    }

    pub(crate) fn empty_data_stack(&mut self) -> Flow {
        self.pointers.data = self.user(S0);
        self.notice_abort();
        Flow::Next
    }

    pub(crate) fn empty_return_stack(&mut self) -> Flow {
        self.pointers.returns = RETURN_STACK.end;
        Flow::Next
    }
}
