//! Source from the host, which the command loop takes in place of typed lines.

use hardware::Outcome;

use crate::battery::BatteryMemory;
use crate::inner::Flow;
use crate::layout::{BLK, IN, INPUT_BUFFER, LINE_LENGTH, SCR, SCREEN_BUFFER, SCREEN_SIZE, STATE, TIB};
use crate::rom::IMAGE;
use crate::stack_words::Stacks;
use crate::system::Forth;

/// `IN` is kept below this, however long a line is.
const LARGEST_OFFSET: usize = 0x4000;
/// The zeros that follow a screen in its buffer.
const SCREEN_END: [u8; 32] = [0; 32];

/// A program's text, in the machine's own codes.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Source {
    /// Its lines or screens.
    parts: Vec<Vec<u8>>,
    are_screens: bool,
}

/// A file was taken for screens, but is not.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[error("a file of Forth screens is a multiple of 1024 bytes long, and this one has {0}")]
pub struct NotScreens(usize);

impl Source {
    /// Lines of any length, which are interpreted as if typed.
    pub fn lines(lines: &[Vec<u8>]) -> Self {
        let blank_controls = |line: &Vec<u8>| line.iter().map(|&code| code.max(b' ')).collect();
        Self { parts: lines.iter().map(blank_controls).collect(), are_screens: false }
    }

    /// Screens of 1024 characters, numbered from 0, or one screen as it is saved on tape. They are interpreted
    /// in order, but `LOAD` and `-->` reach them too, and none that those have read is interpreted again.
    pub fn screens(bytes: &[u8]) -> Result<Self, NotScreens> {
        let parts = match media::tape::forth_screen(bytes) {
            Some(screen) => vec![screen],
            None if bytes.len().is_multiple_of(SCREEN_SIZE) => {
                bytes.chunks(SCREEN_SIZE).map(Vec::from).collect()
            }
            None => return Err(NotScreens(bytes.len())),
        };
        Ok(Self { parts, are_screens: true })
    }

    pub(crate) fn all_screens(&self) -> &[Vec<u8>] {
        if self.are_screens { &self.parts } else { &[] }
    }
}

/// A source that is being interpreted.
pub struct Reader {
    source: Source,
    /// Whether each part has been read.
    read: Vec<bool>,
    /// All the parts before this one have been.
    first_unread: usize,
    /// The part that was read last.
    current: usize,
    /// While the input buffer stands for a line that is too long for it: where in that line `IN` counts from.
    long_line_origin: Option<usize>,
}

impl Reader {
    pub fn new(source: Source) -> Self {
        let read = vec![false; source.parts.len()];
        Self { source, read, first_unread: 0, current: 0, long_line_origin: None }
    }

    /// Marks a line or screen as read, and gives it.
    fn take(&mut self, index: usize) -> Option<&[u8]> {
        *self.read.get_mut(index)? = true;
        self.first_unread += self.read[self.first_unread..].iter().take_while(|&&read| read).count();
        self.current = index;
        Some(&self.source.parts[index])
    }

    /// The rest of the line from `offset`, if `buffer` stands for a line that is too long for it.
    pub fn long_line(&self, buffer: u16, offset: u16) -> Option<&[u8]> {
        if buffer != INPUT_BUFFER {
            return None;
        }
        let origin = self.long_line_origin?;
        Some(self.source.parts[self.current].get(origin + usize::from(offset)..).unwrap_or_default())
    }

    /// What `IN` should hold, once `buffer` has been read up to `offset`.
    pub fn slide_to(&mut self, buffer: u16, offset: usize) -> usize {
        match &mut self.long_line_origin {
            Some(origin) if buffer == INPUT_BUFFER && offset > LARGEST_OFFSET => {
                *origin += offset;
                0
            }
            _ => offset,
        }
    }
}

impl Forth {
    /// Whether there is a source with more to interpret. One that ends inside a definition has failed.
    pub(crate) fn source_goes_on(&mut self) -> bool {
        let Some(reader) = &self.reader else { return false };
        if *self.outcome.get_or_insert(Outcome::Finished) != Outcome::Finished {
            return false;
        }
        let goes_on = reader.first_unread < reader.read.len();
        if !goes_on && self.user(STATE) != 0 {
            self.fail("; is missing".into(), "the text ends inside a definition".into());
        }
        goes_on
    }

    /// Stops reading the source, if there is one. The host has the text of what it has defined.
    pub(crate) fn end_source(&mut self) {
        if self.reader.take().is_none() {
            return;
        }
        // Or each typed line would interpret the last screen again.
        self.set_user(BLK, 0);
        if let Some(digest) = BatteryMemory::read(&self.board.ram).dictionary_digest() {
            self.board.io.mark_saved(digest);
        }
    }

    /// Fails the source if this is the `SP!` that `ABORT` starts with. A word of its own would move all the others.
    pub(crate) fn notice_abort(&mut self) {
        if self.reader.is_none()
            || self.outcome != Some(Outcome::Finished)
            || self.pointers.ip != IMAGE.word("ABORT") + 2
        {
            return;
        }
        let is_restart =
            (IMAGE.word("warm")..IMAGE.word("COLD")).contains(&self.board.word(self.pointers.returns));
        if !is_restart {
            self.fail("ABORT".into(), "the program has given up".into());
        }
    }

    /// Has only this screen of the source interpreted, and those that it leads to.
    pub fn choose_screen(&mut self, number: u16) {
        let number = usize::from(number);
        if let Some(reader) =
            self.reader.as_mut().filter(|it| it.source.are_screens && number < it.read.len())
        {
            reader.read.fill(true);
            (reader.read[number], reader.first_unread) = (false, number);
        }
    }

    /// Whether a source from the host is being interpreted.
    pub fn is_reading_source(&self) -> bool {
        self.reader.is_some()
    }

    /// Makes the next line or screen the text to interpret, and leaves true; false if there is none.
    pub(crate) fn source_line(&mut self) -> Flow {
        let next = self.reader.as_ref().map(|reader| (reader.first_unread, reader.source.are_screens));
        if let Some((index, is_screen)) = next {
            if is_screen {
                self.set_user(SCR, index as u16);
                self.read_screen(index);
            } else {
                self.read_line(index);
            }
            self.set_user(BLK, is_screen.into());
            self.set_user(IN, 0);
            self.console.begin_program();
        }
        self.push(next.is_some().into());
        Flow::Next
    }

    /// Copies as much of a line as fits to the input buffer.
    fn read_line(&mut self, index: usize) {
        let Some(reader) = &mut self.reader else { return };
        let line = reader.take(index).unwrap_or_default();
        let mut buffer = [0; LINE_LENGTH as usize + 2];
        let fitting = line.len().min(LINE_LENGTH.into());
        buffer[..fitting].copy_from_slice(&line[..fitting]);
        reader.long_line_origin = (line.len() > fitting).then_some(0);
        self.store_bytes(self.user(TIB), &buffer);
    }

    /// Copies a screen of the source to the screen buffer; false if it has no such screen.
    fn read_screen(&mut self, index: usize) -> bool {
        let Some(reader) = &mut self.reader else { return false };
        if !reader.source.are_screens {
            return false;
        }
        let Some(screen) = reader.take(index) else { return false };
        let buffer = [screen, &SCREEN_END].concat();
        self.store_bytes(SCREEN_BUFFER, &buffer);
        true
    }

    /// Reads screen `SCR` from the source and leaves true; false if it must come from tape.
    pub(crate) fn source_screen(&mut self) -> Flow {
        let found = self.read_screen(self.user(SCR).into());
        self.push(found.into());
        Flow::Next
    }

    /// Leaves true while a line of source is interpreted. Listings of screens have `-->` between their lines.
    pub(crate) fn source_is_text(&mut self) -> Flow {
        let has_lines = self.reader.as_ref().is_some_and(|reader| !reader.source.are_screens);
        self.push((has_lines && self.user(BLK) == 0).into());
        Flow::Next
    }

    /// `QUERY` has read over the line that was being interpreted.
    pub(crate) fn tib_typed(&mut self) -> Flow {
        if self.user(TIB) == INPUT_BUFFER
            && let Some(reader) = &mut self.reader
        {
            reader.long_line_origin = None;
        }
        Flow::Next
    }

    /// Reading and compiling a source takes no machine time, where the original would need a minute for a page.
    /// The cycles still count against the budget, and are then given back.
    pub(crate) fn stop_clock(&mut self) -> Flow {
        if self.reader.is_some() {
            self.free_since.get_or_insert(self.board.io.cycles);
        }
        Flow::Next
    }

    /// What a source runs outside a definition takes its true time.
    pub(crate) fn start_clock(&mut self) -> Flow {
        if self.user(STATE) == 0 {
            self.refund_time();
        }
        Flow::Next
    }

    /// Ends the free time, and says whether there was any.
    pub(crate) fn refund_time(&mut self) -> bool {
        let Some(since) = self.free_since.take() else { return false };
        self.board.rewind_to(since);
        true
    }

    /// The line or screen, and the bytes of it, from which `WORD` has just read `word`.
    pub(crate) fn place_of_word(&self, word: &[u8]) -> Option<(usize, std::ops::Range<usize>)> {
        let reader = self.reader.as_ref()?;
        let text = reader.source.parts.get(reader.current)?;
        let read = reader.long_line_origin.unwrap_or(0) + usize::from(self.board.word(IN));
        // IN stands past the delimiter, if there was one.
        let places = [read.checked_sub(1)?, read].map(|end| end.saturating_sub(word.len())..end);
        let holds_word = |place: &std::ops::Range<usize>| {
            word != [0] && text.get(place.clone()).is_some_and(|found| found.eq_ignore_ascii_case(word))
        };
        Some((reader.current, places.into_iter().find(holds_word)?))
    }

    /// The line being interpreted, from 1. A screen counts as 16 lines.
    pub(crate) fn source_line_number(&self) -> Option<u32> {
        let reader = self.reader.as_ref()?;
        let index = if reader.source.are_screens {
            // IN stands past the word and its delimiter.
            let last_character = usize::from(self.user(IN).saturating_sub(2)).min(SCREEN_SIZE - 1);
            (reader.current * SCREEN_SIZE + last_character) / usize::from(LINE_LENGTH)
        } else {
            reader.current
        };
        u32::try_from(index + 1).ok()
    }
}
