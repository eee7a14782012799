//! Which word of the source each cell of a thread was compiled from.

use std::collections::BTreeMap;

use hardware::Cycles;
use hardware::debug::{Arrival, Site};

use crate::layout::{BLK, DP, IN, LINE_LENGTH, ROM, STATE};
use crate::rom::IMAGE;
use crate::system::Forth;

#[derive(Clone, Copy)]
struct Origin {
    site: Site,
    can_stop: bool,
    begins_line: bool,
}

/// A word that is being compiled.
struct Compiling {
    site: Site,
    /// Where its code will begin.
    here: u16,
    /// The jump that `ELSE` compiles belongs to the branch before it.
    is_else: bool,
}

pub struct SourceMap {
    /// The cell of `INTERPRET` that follows the reading of a word.
    word_is_read: u16,
    /// By the address of the first cell that a word compiled.
    origins: BTreeMap<u16, Origin>,
    compiling: Option<Compiling>,
    /// The line whose first word has been seen, since the last start of a definition.
    begun_line: Option<u32>,
    /// Whether the text is between `[` and `]`.
    in_brackets: bool,
}

impl SourceMap {
    pub fn new() -> Self {
        let mut cells = (IMAGE.word("INTERPRET")..ROM.end).step_by(2);
        let word_is_read = cells.find(|&cell| IMAGE.cell(cell) == IMAGE.word("0BRANCH"));
        Self {
            word_is_read: word_is_read.expect("INTERPRET asks whether a word was found"),
            origins: BTreeMap::new(),
            compiling: None,
            begun_line: None,
            in_brackets: false,
        }
    }

    /// Whether the outer interpreter has just left the answer of `-FIND` on the stack.
    pub fn has_read_word(&self, forth: &Forth) -> bool {
        forth.pending.is_none() && forth.pointers.ip.wrapping_add(2) == self.word_is_read
    }

    /// The arrival at the cell that runs next, if that stands for a word of the source.
    pub fn arrival(&mut self, forth: &Forth, cycles: Cycles) -> Option<Arrival> {
        let cell = forth.pointers.ip.wrapping_add(2);
        let origin =
            if self.has_read_word(forth) { self.read(forth) } else { Some(*self.origins.get(&cell)?) };
        let mut arrival = Arrival::new(origin.map(|origin| origin.site), cycles);
        if let Some(origin) = origin {
            (arrival.can_stop, arrival.begins_line) = (origin.can_stop, origin.begins_line);
        }
        Some(arrival)
    }

    /// Notes that the outer interpreter has read a word; `None` if that was typed.
    fn read(&mut self, forth: &Forth) -> Option<Origin> {
        let here = forth.board.word(DP);
        self.finish_compiling(here);
        // IN stands past the word and its delimiter.
        let offset = u32::from(forth.board.word(IN).saturating_sub(2));
        let column = if forth.board.word(BLK) == 0 { offset } else { offset % u32::from(LINE_LENGTH) };
        let site = Site::new(forth.source_line_number()?, column);

        let mut counted = forth.bytes_from(here);
        let length = counted.next().unwrap_or_default();
        let word: Vec<u8> = counted.take(length.into()).collect();
        let is_compiling = forth.board.word(STATE) != 0;
        let runs = !is_compiling && !self.in_brackets && !matches!(&word[..], b":" | b"(" | b"\\" | [0]);
        match &word[..] {
            b"[" => self.in_brackets = is_compiling,
            b"]" => self.in_brackets = false,
            b":" => (self.begun_line, self.in_brackets) = (None, false),
            _ => {}
        }
        if is_compiling {
            self.compiling = Some(Compiling { site, here, is_else: word == b"ELSE" });
        }
        Some(Origin { site, can_stop: runs, begins_line: runs && self.begin_line(site) })
    }

    /// Gives what has been compiled up to `here` to the word that was read last.
    fn finish_compiling(&mut self, here: u16) {
        let Some(word) = self.compiling.take().filter(|word| word.here < here) else { return };
        let begins_line = !word.is_else && self.begin_line(word.site);
        self.origins.extract_if(word.here..here, |_, _| true).for_each(drop);
        self.origins.insert(word.here, Origin { site: word.site, can_stop: !word.is_else, begins_line });
    }

    /// Whether a word is the first to count in its line.
    fn begin_line(&mut self, site: Site) -> bool {
        self.begun_line.replace(site.line) != Some(site.line)
    }
}
