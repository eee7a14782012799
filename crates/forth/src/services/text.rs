//! Moving, parsing and searching bytes.

use hardware::Stop;

use crate::inner::Flow;
use crate::layout::{BLK, DP, IN, SCREEN_BUFFER, TIB, WORD_BUFFER};
use crate::stack_words::{Stack, Stacks};
use crate::system::Forth;

const CYCLES_PER_BYTE: u64 = 45;
const CYCLES_PER_BYTE_SCANNED: u64 = 20;
/// Fitted to the 8,000 cycles that interpreting a recent word takes, and the 30,000 of an old one.
const CYCLES_PER_HEADER: u64 = 75;

pub const LAST_CHARACTER: u8 = 0x80;
/// The bits of a header's first byte that hold the length, and the one that hides it.
const LENGTH_AND_SMUDGE: u8 = 0x3F;

/// Where a word lies in a text, as `ENCLOSE` gives it.
struct Enclosure {
    start: usize,
    end: usize,
    next: usize,
}

/// A zero byte ends the text and is never passed, even if it is the delimiter. Met on its own, it is the word.
fn enclose(text: impl Iterator<Item = u8>, delimiter: u8) -> Enclosure {
    let mut text = text.take_while(|&byte| byte != 0).peekable();
    let start = std::iter::from_fn(|| text.next_if(|&byte| byte == delimiter)).count();
    let length = std::iter::from_fn(|| text.next_if(|&byte| byte != delimiter)).count();
    let end = start + length.max(1);
    Enclosure { start, end, next: end + usize::from(text.next().is_some()) }
}

/// The next word of a text as a counted string, cut to `longest`, and how far the text has been read.
/// The count is the low byte of the length.
fn counted_word(text: impl Iterator<Item = u8> + Clone, delimiter: u8, longest: usize) -> (Vec<u8>, usize) {
    let Enclosure { start, end, next } = enclose(text.clone(), delimiter);
    let length = (end - start).min(longest);
    let mut string: Vec<u8> = [length as u8].into_iter().chain(text.skip(start).take(length)).collect();
    string.resize(string.len().max(WORD_BUFFER.into()), b' ');
    (string, next)
}

/// What a search of the dictionary came to.
pub enum Lookup {
    Found {
        body: u16,
        flags: u8,
    },
    Missing,
    /// The links go round in a circle.
    Endless,
}

impl Forth {
    /// `CMOVE`.
    pub(crate) fn move_bytes(&mut self) -> Flow {
        let [from, to, count] = self.pop_all();
        self.charge(u64::from(count) * CYCLES_PER_BYTE);
        let source = usize::from(from)..usize::from(from) + usize::from(count);
        let repeats = source.contains(&to.into());
        if !repeats && [from, to].iter().all(|&start| self.plain_memory(start, count.into()).is_some()) {
            self.board.ram.copy_within(source, to.into());
            return Flow::Next;
        }
        for offset in 0..count {
            let byte = self.fetch_byte(from.wrapping_add(offset));
            self.store_byte(to.wrapping_add(offset), byte);
        }
        Flow::Next
    }

    /// `FILL`. As on the original, a count of 0 stands for 65,536.
    pub(crate) fn fill_bytes(&mut self) -> Flow {
        let [address, count, byte] = self.pop_all();
        let count = usize::from(count.wrapping_sub(1)) + 1;
        self.charge(count as u64 * CYCLES_PER_BYTE);
        match self.plain_memory(address, count) {
            Some(memory) => memory.fill(byte as u8),
            None => self.store_bytes(address, &vec![byte as u8; count]),
        }
        Flow::Next
    }

    /// `MATCH`. It never backs up, and looks at the text's length only after a mismatch.
    pub(crate) fn match_text(&mut self) -> Flow {
        let [text, length, pattern, pattern_length] = self.pop_all();
        let (mut matched, mut consumed, mut found) = (0, 0, false);
        for byte in self.bytes_from(text) {
            consumed += 1;
            let agrees = byte == self.board.ram[usize::from(pattern.wrapping_add(matched))];
            matched = if agrees { matched.wrapping_add(1) } else { 0 };
            found = agrees && matched == pattern_length;
            if found || !agrees && consumed >= u64::from(length) {
                break;
            }
        }
        self.charge(consumed * CYCLES_PER_BYTE);
        self.push_all([found.into(), consumed as u16]);
        Flow::Next
    }

    /// `DIGIT`. It works on low bytes and leaves the high ones, and compares with the base by a signed difference.
    pub(crate) fn digit(&mut self) -> Flow {
        let [[character_high, character], [base_high, base]] = self.pop_all().map(u16::to_be_bytes);
        let value = char::from(character).to_digit(36).filter(|_| !character.is_ascii_lowercase());
        match value.map(|value| value as u8) {
            Some(value) if value.wrapping_sub(base).cast_signed() < 0 => {
                self.push_all([[character_high, value], [base_high, 1]].map(u16::from_be_bytes))
            }
            _ => self.push(0),
        }
        Flow::Next
    }

    /// `ENCLOSE`.
    pub(crate) fn enclose(&mut self) -> Flow {
        let (delimiter, address) = (self.pop() as u8, self.peek(Stack::Data, 0));
        let Enclosure { start, end, next } = enclose(self.bytes_from(address), delimiter);
        self.charge(next as u64 * CYCLES_PER_BYTE_SCANNED);
        self.push_all([start, end, next].map(|offset| offset as u16));
        Flow::Next
    }

    /// `WORD`.
    pub(crate) fn word(&mut self) -> Flow {
        let (delimiter, offset) = (self.pop() as u8, self.user(IN));
        let buffer = if self.user(BLK) == 0 { self.user(TIB) } else { SCREEN_BUFFER };
        let (string, read) = match self.reader.as_ref().and_then(|reader| reader.long_line(buffer, offset)) {
            // The original has no such lines, and a comment in one may be longer than the memory.
            Some(line) => counted_word(line.iter().copied().chain([0]), delimiter, u8::MAX.into()),
            None => counted_word(self.bytes_from(buffer.wrapping_add(offset)), delimiter, usize::MAX),
        };
        self.charge(read as u64 * CYCLES_PER_BYTE_SCANNED + u64::from(string[0]) * CYCLES_PER_BYTE);
        self.store_bytes(self.user(DP), &string);
        let offset = usize::from(offset) + read;
        let offset = self.reader.as_mut().map_or(offset, |reader| reader.slide_to(buffer, offset));
        self.set_user(IN, offset as u16);
        Flow::Next
    }

    /// `(FIND)`.
    pub(crate) fn find(&mut self) -> Flow {
        let [name, header] = self.pop_all();
        let (lookup, headers) = self.look_up(self.bytes_from(name), header);
        self.charge(headers * CYCLES_PER_HEADER);
        match lookup {
            Lookup::Found { body, flags } => self.push_all([body, flags.into(), 1]),
            Lookup::Missing => self.push(0),
            Lookup::Endless => {
                // The original searches for ever; so do we, but BREAK is seen.
                self.push_all([name, header]);
                self.board.io.cycles = self.board.io.cycles.max(self.board.io.deadline);
                return Flow::Retry(Stop::BudgetSpent);
            }
        }
        Flow::Next
    }

    /// Seeks a counted string from a header on, and says how many headers it looked at.
    pub(crate) fn look_up(
        &self,
        mut name: impl Iterator<Item = u8> + Clone,
        mut header: u16,
    ) -> (Lookup, u64) {
        /// More headers than fit in memory.
        const MOST_HEADERS: u64 = 0x4000;
        let length = name.next();
        for seen in 1..=MOST_HEADERS {
            let (flags, stored) =
                (self.board.ram[usize::from(header)], self.bytes_from(header.wrapping_add(1)));
            // A name that has lost its end mark is cut short, so that a search of wrecked memory stays quick.
            let kept =
                stored.clone().take(u8::MAX.into()).take_while(|byte| byte & LAST_CHARACTER == 0).count() + 1;
            let link = header.wrapping_add(1 + kept as u16);
            let agrees = |(stored, sought): (u8, u8)| stored & !LAST_CHARACTER == sought;
            if Some(flags & LENGTH_AND_SMUDGE) == length && stored.zip(name.clone()).take(kept).all(agrees) {
                return (Lookup::Found { body: link.wrapping_add(4), flags }, seen);
            }
            header = self.board.word(link);
            if header == 0 {
                return (Lookup::Missing, seen);
            }
        }
        (Lookup::Endless, MOST_HEADERS)
    }
}
