//! Checking a source by letting the real outer interpreter read it, on a machine with no devices.
//!
//! Only that can tell what a Forth text means, since a program extends the compiler that reads it. The interpreter
//! is run one primitive at a time and watched: `WORD` shows where each word is, `(FIND)` what it means, and `CREATE`
//! what is defined. Where it would stop at an error, or a word runs on for long, it is put back on its feet
//! (`recovery`), so that one check finds every mistake.

mod advice;
mod recovery;

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use hardware::Stop;
use hardware::hx20::Board;
use media::listing::Problem;

use crate::inner::Pointers;
use crate::layout::{BASE, DICTIONARY, DP, IN, ROM, STATE, WORD_BUFFER};
use crate::primitives::{self, Action};
use crate::rom::IMAGE;
use crate::services::LAST_CHARACTER;
use crate::source::Source;
use crate::stack_words::{Stack, Stacks};
use crate::system::{Forth, Pending, Start};

/// Effort is counted in primitives, and a slow one counts again for so many of its cycles.
const CYCLES_PER_EFFORT: u64 = 256;
/// What one word of the source may take before it is abandoned. Reading one takes about 300.
const WORD_EFFORT: u64 = 50_000;
/// Several times what the largest program that fits the memory takes.
const TOTAL_EFFORT: u64 = 12_000_000;
/// Machine code is run in slices of so many cycles, each of which counts as this effort.
const CODE_SLICE: u64 = 500;
/// Past so many the text is no Forth.
const MOST_PROBLEMS: usize = 1000;

/// What the interpreter made of a source.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Examination {
    /// A position counts the source's lines or screens from 1, and columns count their bytes.
    pub problems: Vec<Problem>,
    /// In the order in which they were read. Comments are left out.
    pub words: Vec<Word>,
    /// In the order in which they were made.
    pub definitions: Vec<Definition>,
    /// The bytes that the dictionary has grown by.
    pub size: usize,
    /// The bytes that it can grow by.
    pub room: usize,
    /// Whether the source was read to its end.
    pub is_complete: bool,
}

/// A word of the source.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Word {
    /// Its line or screen, from 0.
    pub part: usize,
    /// Its bytes there.
    pub columns: Range<usize>,
    /// What it was taken for.
    pub meaning: Meaning,
}

/// What the interpreter took a word for.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Meaning {
    /// A built-in word.
    BuiltIn,
    /// The name of the definition with this index, where that is made.
    Defines(usize),
    /// A use of it.
    Uses(usize),
    /// A number, with its low 16 bits in the base then in force.
    Number(u16),
    /// Text that another word has taken.
    Text,
    /// Nothing.
    Unknown,
}

/// A word that the source defines.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Definition {
    /// As the dictionary has it.
    pub name: String,
    /// What sort of word it is.
    pub kind: DefinitionKind,
    /// Indexes among the words: from the one that makes it to its name, or to its `;`.
    pub words: Range<usize>,
}

/// What sort of word a [`Definition`] makes.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum DefinitionKind {
    /// One made by `:`.
    Colon,
    /// One made by `CONSTANT`.
    Constant,
    /// One made by `VARIABLE` or `USER`.
    Variable,
    /// Any other, such as one that a word with `DOES>` makes.
    Other,
}

/// Reads a source on a board that has just been switched on. Of screens, one can be chosen to start from.
pub fn examine(board: Board, source: Source, screen: Option<u16>) -> Examination {
    let mut forth = Forth::new(board, Start::Cold);
    forth.load(source);
    if let Some(number) = screen {
        forth.choose_screen(number);
    }
    let mut examiner = Examiner { forth, landmarks: Landmarks::find(), state: State::default() };
    while !examiner.state.is_over {
        examiner.step();
    }
    let Examiner { forth, state, .. } = examiner;
    let top = forth.board.ram_top().min(ROM.start) - WORD_BUFFER;
    let size = forth.board.word(DP).saturating_sub(DICTIONARY).into();
    Examination { size, room: top.saturating_sub(DICTIONARY).into(), ..state.found }
}

/// The code field addresses of the words that are watched.
struct Landmarks {
    interpret: Range<u16>,
    read_and_find: u16,
    word: u16,
    find: u16,
    create: u16,
    enders: [u16; 2],
    error: u16,
    file: u16,
    abort: u16,
    cold: u16,
}

impl Landmarks {
    fn find() -> Self {
        let at = |name| IMAGE.word(name);
        Self {
            interpret: at("INTERPRET")..at("QUIT"),
            read_and_find: at("-FIND"),
            word: at("WORD"),
            find: at("(FIND)"),
            create: at("CREATE"),
            enders: [at(";"), at(";CODE")],
            error: at("ERROR"),
            file: at("FILE"),
            abort: at("ABORT"),
            cold: at("COLD"),
        }
    }
}

struct Examiner {
    forth: Forth,
    landmarks: Landmarks,
    state: State,
}

#[derive(Default)]
struct State {
    found: Examination,
    turn: Option<Turn>,
    /// The word last read, and its index if it is in the source.
    text: String,
    last: Option<usize>,
    /// The definitions by the address of their headers.
    headers: BTreeMap<u16, usize>,
    open: Option<OpenDefinition>,
    /// The definitions that have a mistake, and so do nothing.
    broken: HashSet<usize>,
    /// Names that a word which could not be run may have defined.
    assumed: HashSet<String>,
    /// The index of the last word that could not be run.
    not_run: Option<usize>,
    /// Whether the stack may differ from what a true run would have.
    stack_is_unsure: bool,
    /// Whether a true run would have read more text, from a tape.
    text_is_missing: bool,
    effort: u64,
    /// The lines that have been reached and the words that have been read, and the effort at the last new one.
    lines_seen: HashSet<Option<u32>>,
    words_seen: HashSet<(usize, usize)>,
    effort_at_progress: u64,
    is_over: bool,
}

/// One pass of the outer interpreter, and how things stood before it.
#[derive(Clone)]
struct Turn {
    pointers: Pointers,
    offset: u16,
    base: u16,
    is_compiling: bool,
    effort: u64,
    /// The word that it interprets, and that word's index.
    text: Option<String>,
    word: Option<usize>,
    /// The header that `CREATE` is making, and then the index of that definition.
    header: Option<u16>,
    defined: Option<usize>,
    ends_definition: bool,
}

/// A colon definition that has not had its `;`.
struct OpenDefinition {
    index: usize,
    header: u16,
    /// The data stack's pointer at its start.
    data: u16,
    /// The words that have left something on the stack, each with the pointer after it.
    structures: Vec<Structure>,
}

struct Structure {
    text: String,
    word: Option<usize>,
    data: u16,
}

impl Examiner {
    /// Runs one primitive, or a slice of machine code.
    fn step(&mut self) {
        let word = match self.forth.pending.take() {
            None => Some(self.forth.next_cell()),
            Some(Pending::Word(word)) => Some(word),
            Some(Pending::MachineCode) => None,
        };
        if word.is_some_and(|word| self.intercept(word)) {
            return;
        }
        let io = &mut self.forth.board.io;
        let before = io.cycles;
        io.deadline = before + if word.is_some() { WORD_EFFORT * CYCLES_PER_EFFORT } else { CODE_SLICE };
        let stop = match word {
            Some(word) if word == self.landmarks.word => self.watch_word(word),
            Some(word) if word == self.landmarks.find => self.watch_find(word),
            Some(word) => self.forth.run_word(word),
            None => self.forth.run_machine_code(),
        };
        let cycles = self.forth.board.io.cycles.saturating_sub(before);
        self.state.effort += if word.is_some() { 1 + cycles / CYCLES_PER_EFFORT } else { CODE_SLICE };
        let began = self.state.turn.as_ref().map_or(0, |turn| turn.effort);
        match stop {
            Some(Stop::Ended(_)) => self.reach_end(),
            _ if self.state.effort > TOTAL_EFFORT => self.give_up("the rest is too long"),
            _ if self.state.effort - self.state.effort_at_progress > 3 * WORD_EFFORT => {
                self.give_up("the interpreter gets no further");
            }
            Some(Stop::WantsKey | Stop::SwitchedOff) => self.abandon(),
            _ if self.state.effort - began > WORD_EFFORT => self.abandon(),
            _ => {}
        }
    }

    /// Looks at a word that is about to run, and says whether it must not.
    fn intercept(&mut self, word: u16) -> bool {
        let marks = &self.landmarks;
        if word == marks.read_and_find && marks.interpret.contains(&self.forth.pointers.ip) {
            self.begin_turn();
            return self.state.is_over;
        }
        let Some(turn) = &mut self.state.turn else { return false };
        if word == marks.create {
            turn.header = Some(self.forth.board.word(DP));
            return false;
        }
        turn.ends_definition |= marks.enders.contains(&word);
        self.state.text_is_missing |= word == marks.file;
        match word {
            _ if word == marks.error => self.recover_from_error(),
            _ if word == marks.file || word == marks.abort => self.abandon(),
            _ if word == marks.cold => self.give_up("the machine starts afresh here"),
            _ => return false,
        }
        true
    }

    fn begin_turn(&mut self) {
        if let Some(turn) = self.state.turn.take() {
            self.end_turn(turn);
        }
        let board = &self.forth.board;
        self.state.turn = Some(Turn {
            pointers: self.forth.pointers,
            offset: board.word(IN),
            base: board.word(BASE),
            is_compiling: board.word(STATE) != 0,
            effort: self.state.effort,
            text: None,
            word: None,
            header: None,
            defined: None,
            ends_definition: false,
        });
        if self.state.lines_seen.insert(self.forth.source_line_number()) {
            self.state.effort_at_progress = self.state.effort;
        }
        if !self.forth.here_is_in_ram() {
            self.run_out_of_memory();
        }
    }

    /// Notes what a word of the source has done.
    fn end_turn(&mut self, turn: Turn) {
        let data = self.forth.pointers.data;
        let state = &mut self.state;
        let text = turn.text.unwrap_or_default();
        if let Some(index) = turn.word {
            let meaning = &mut state.found.words[index].meaning;
            match *meaning {
                Meaning::Text => *meaning = Meaning::Number(number(&text, turn.base)),
                Meaning::BuiltIn if text.bytes().all(|byte| byte.is_ascii_digit()) => {
                    *meaning = Meaning::Number(number(&text, turn.base));
                }
                Meaning::Uses(definition) if state.broken.contains(&definition) => state.not_run = turn.word,
                _ => {}
            }
        }
        if let Some(open) = &mut state.open {
            // The stack grows down. ELSE leaves it as deep as it was, and takes the place of its IF.
            open.structures.retain(|it| it.data >= data && !(it.data == data && text == "ELSE"));
            if data < open.structures.last().map_or(open.data, |it| it.data) {
                open.structures.push(Structure { text, word: turn.word, data });
            }
        }
        if turn.ends_definition {
            self.close_definition();
        }
        let Some(index) = turn.defined else { return };
        let Some((&header, _)) = self.state.headers.last_key_value() else { return };
        let code = self.forth.board.word(self.body_of(header).wrapping_sub(2));
        self.state.found.definitions[index].kind = match primitives::at(code).map(|it| it.action) {
            Some(Action::Colon) => DefinitionKind::Colon,
            Some(Action::Constant) => DefinitionKind::Constant,
            Some(Action::Variable | Action::User) => DefinitionKind::Variable,
            _ => DefinitionKind::Other,
        };
        if self.forth.board.word(STATE) != 0 {
            self.state.open = Some(OpenDefinition { index, header, data, structures: Vec::new() });
        }
    }

    fn close_definition(&mut self) {
        if let Some(open) = self.state.open.take() {
            self.state.found.definitions[open.index].words.end = self.state.found.words.len();
        }
    }

    /// The address after the name, link and code field of a header.
    fn body_of(&self, header: u16) -> u16 {
        let name = self.forth.bytes_from(header.wrapping_add(1)).take(u8::MAX.into());
        header.wrapping_add(name.take_while(|byte| byte & LAST_CHARACTER == 0).count() as u16 + 6)
    }

    /// Runs `WORD`, and notes what it has read.
    fn watch_word(&mut self, word: u16) -> Option<Stop> {
        let delimiter = self.forth.peek(Stack::Data, 0) as u8;
        let stop = self.forth.run_word(word);
        let here = self.forth.board.word(DP);
        let mut string = self.forth.bytes_from(here);
        let length = string.next().unwrap_or_default();
        let codes: Vec<u8> = string.take(length.into()).collect();
        let state = &mut self.state;
        let Some(turn) = &mut state.turn else { return stop };
        state.text = codes.iter().map(|&code| char::from(code)).collect();
        state.last = None;
        if delimiter == b')' && turn.text.as_deref() == Some("(") {
            state.found.words.truncate(turn.word.take().unwrap_or(usize::MAX));
        } else if let Some((part, columns)) = self.forth.place_of_word(&codes) {
            if state.words_seen.insert((part, columns.start)) {
                state.effort_at_progress = state.effort;
            }
            state.last = Some(state.found.words.len());
            state.found.words.push(Word { part, columns, meaning: Meaning::Text });
        }
        if turn.text.is_none() {
            (turn.text, turn.word) = (Some(state.text.clone()), state.last);
        }
        if let Some(header) = turn.header.take() {
            let (index, end) = (state.found.definitions.len(), state.found.words.len());
            let words = turn.word.unwrap_or(end)..end;
            state.found.definitions.push(Definition {
                name: state.text.clone(),
                kind: DefinitionKind::Other,
                words,
            });
            // Whatever lay from here up has been forgotten.
            state.headers.split_off(&header);
            state.headers.insert(header, index);
            turn.defined = Some(index);
            if let Some(name) = state.last {
                state.found.words[name].meaning = Meaning::Defines(index);
            }
        }
        stop
    }

    /// Runs `(FIND)`, and notes what the word last read has turned out to be.
    fn watch_find(&mut self, word: u16) -> Option<Stop> {
        let seeks_last_word = self.forth.peek(Stack::Data, 1) == self.forth.board.word(DP);
        let stop = self.forth.run_word(word);
        if let Some(last) =
            self.state.last.filter(|_| seeks_last_word && self.forth.peek(Stack::Data, 0) == 1)
            && self.state.found.words[last].meaning == Meaning::Text
        {
            let body = self.forth.peek(Stack::Data, 2);
            let definition = self.state.headers.range(..body).next_back().filter(|_| body < ROM.start);
            self.state.found.words[last].meaning =
                definition.map_or(Meaning::BuiltIn, |(_, &it)| Meaning::Uses(it));
        }
        stop
    }
}

/// The low 16 bits of a word that `NUMBER` has accepted.
fn number(text: &str, base: u16) -> u16 {
    let digits = text.chars().filter_map(|digit| digit.to_digit(36));
    let size = digits.fold(0u16, |value, digit| value.wrapping_mul(base).wrapping_add(digit as u16));
    if text.starts_with('-') { size.wrapping_neg() } else { size }
}
