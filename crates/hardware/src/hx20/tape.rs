//! The two cassette recorders and the ROM cartridge.
//!
//! The host's tapes are lists of files. To give the counter a meaning, each file takes up a stretch of counts in
//! proportion to its playing time. Transfers themselves take no machine time.

use std::ops::Range;

use media::tape::TapeFile;

use super::{Board, address};
use crate::Hint;
use crate::host::{DeviceError, Peripherals, Tape};

/// Estimates, at three counts a second.
const COUNTS_AROUND_A_FILE: i32 = 45;
const COUNTS_PER_BLOCK: i32 = 12;
const COUNTS_PER_LONG_GAP: i32 = 5;
/// A folder has no end, so winding by hand stops where the counter would.
const LONGEST_WIND: i32 = i16::MAX as i32;
const BLOCK_SIZE: usize = 256;

/// A cassette recorder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Recorder {
    /// The microcassette, `CAS0:`.
    Cas0,
    /// The external one, `CAS1:`.
    Cas1,
}

impl Recorder {
    fn tape(self, peripherals: &mut Peripherals) -> Option<&mut Box<dyn Tape>> {
        match self {
            Self::Cas0 => peripherals.cas0.as_mut(),
            Self::Cas1 => peripherals.cas1.as_mut(),
        }
    }
}

/// Whether `file` is the one sought by a name and a type, both padded with spaces.
/// A `*` matches the rest of its field, and no name at all matches any file.
pub fn name_matches(name: &[u8; 8], extension: &[u8; 3], file: &TapeFile) -> bool {
    Label { name: *name, extension: *extension }.matches(Label::of(file))
}

/// The name and type of a file, padded with spaces.
#[derive(Debug, Clone, Copy)]
struct Label {
    name: [u8; 8],
    extension: [u8; 3],
}

impl Label {
    fn of(file: &TapeFile) -> Self {
        Self { name: file.name, extension: file.extension }
    }

    /// Whether `file` fits this label, taken as a pattern.
    fn matches(self, file: Self) -> bool {
        let field_matches = |pattern: &[u8], field: &[u8]| {
            pattern
                .iter()
                .zip(field)
                .take_while(|&(&wanted, _)| wanted != b'*')
                .all(|(wanted, found)| wanted == found)
        };
        let nameless = self.name.iter().chain(&self.extension).all(|&byte| byte == b' ');
        nameless || field_matches(&self.name, &file.name) && field_matches(&self.extension, &file.extension)
    }

    fn in_capitals(mut self) -> Self {
        self.name.make_ascii_uppercase();
        self.extension.make_ascii_uppercase();
        self
    }
}

/// A file on a tape.
#[derive(Debug)]
struct Place {
    counts: Range<i32>,
    label: Label,
}

fn counts_taken_by(file: &TapeFile) -> i32 {
    let blocks = (file.contents.len() / BLOCK_SIZE + 1).min(usize::from(u16::MAX)) as i32;
    COUNTS_AROUND_A_FILE + blocks * (COUNTS_PER_BLOCK + i32::from(file.long_gaps) * COUNTS_PER_LONG_GAP)
}

#[derive(Debug, Default)]
struct Deck {
    /// Counts from the start of the tape.
    head: i32,
    /// Where the files lie, as far as they have been looked at.
    places: Vec<Place>,
    /// Where the last recording began.
    last_recording: i32,
    /// The tape that is in the deck when the host has put none there.
    own_files: Vec<TapeFile>,
}

impl Deck {
    fn end_of_known_files(&self) -> i32 {
        self.places.last().map_or(0, |place| place.counts.end)
    }

    /// The index of the first file that begins at or after the head.
    fn index(&mut self, tape: Option<&mut Box<dyn Tape>>) -> Result<usize, DeviceError> {
        if let Some(tape) = tape {
            self.look_ahead(tape.as_mut(), |deck| deck.end_of_known_files() <= deck.head)?;
        }
        Ok(self.places.partition_point(|place| place.counts.start < self.head))
    }

    /// Gives places to further files of a host's tape while `wanted` holds.
    fn look_ahead(&mut self, tape: &mut dyn Tape, wanted: impl Fn(&Self) -> bool) -> Result<(), DeviceError> {
        while wanted(self)
            && let Some(file) = tape.file(self.places.len())?
        {
            let start = self.end_of_known_files();
            let counts = start..start.saturating_add(counts_taken_by(&file));
            self.places.push(Place { counts, label: Label::of(&file) });
        }
        Ok(())
    }

    fn read(&mut self, mut tape: Option<&mut Box<dyn Tape>>) -> Result<Option<TapeFile>, DeviceError> {
        let index = self.index(tape.as_deref_mut())?;
        let Some(place) = self.places.get(index) else {
            self.head = self.head.max(self.end_of_known_files());
            return Ok(None);
        };
        self.head = place.counts.end;
        tape.map_or_else(|| Ok(self.own_files.get(index).cloned()), |tape| tape.file(index))
    }

    fn record(&mut self, tape: Option<&mut Box<dyn Tape>>, file: TapeFile) -> Result<(), DeviceError> {
        let (counts, label) = (counts_taken_by(&file), Label::of(&file));
        let Some(tape) = tape else {
            let place = self.head..self.head.saturating_add(counts);
            let first_spoiled = self.places.partition_point(|old| old.counts.end <= place.start);
            let spoiled = first_spoiled..self.places.partition_point(|old| old.counts.start < place.end);
            (self.last_recording, self.head) = (place.start, place.end);
            self.own_files.splice(spoiled.clone(), [file]);
            self.places.splice(spoiled, [Place { counts: place, label }]);
            return Ok(());
        };
        let wanted = self.index(Some(tape))?;
        let index = tape.record(wanted, file)?;
        self.look_ahead(tape.as_mut(), |deck| deck.places.len() < index)?;
        self.places.truncate(index);
        self.last_recording = self.head.max(self.end_of_known_files());
        self.head = self.last_recording.saturating_add(counts);
        self.places.push(Place { counts: self.last_recording..self.head, label });
        Ok(())
    }
}

#[derive(Debug, Default)]
pub(super) struct Decks {
    decks: [Deck; 2],
    remote_on: bool,
}

/// A failure of the host's tape is also explained in a notice.
impl Board {
    /// Reads the next file and leaves the tape after it; `None` at the end of the tape.
    pub fn read_tape(&mut self, recorder: Recorder) -> Result<Option<TapeFile>, DeviceError> {
        let read = self.move_tape(recorder, Deck::read);
        self.io.explained(read)
    }

    /// Records a file where the tape stands, or where the host's tape has room.
    pub fn record_tape(&mut self, recorder: Recorder, file: TapeFile) -> Result<(), DeviceError> {
        let recorded = self.move_tape(recorder, |deck, tape| deck.record(tape, file));
        if !self.tape_is_kept(recorder) {
            self.io.hint(Hint::TapeIsNotKept { microcassette: recorder == Recorder::Cas0 });
        }
        self.io.explained(recorded)
    }

    /// Whether the tape in a recorder is the host's, and so outlasts the machine.
    pub fn tape_is_kept(&self, recorder: Recorder) -> bool {
        match recorder {
            Recorder::Cas0 => self.io.peripherals.cas0.is_some(),
            Recorder::Cas1 => self.io.peripherals.cas1.is_some(),
        }
    }

    /// Why a search for this name ran to the end of the tape, if the files that the tape has passed show that.
    pub fn hint_for_tape_search(
        &self,
        recorder: Recorder,
        name: &[u8; 8],
        extension: &[u8; 3],
    ) -> Option<Hint> {
        let wanted = Label { name: *name, extension: *extension };
        let labels = self.decks.decks[recorder as usize].places.iter().map(|place| place.label);
        if labels.clone().any(|label| wanted.matches(label)) {
            return Some(Hint::TapeIsPastFile { microcassette: recorder == Recorder::Cas0 });
        }
        self.hint_for_case(wanted, labels)
    }

    /// Why the cartridge has no file of this name, if one of its files shows that.
    pub fn hint_for_cartridge_search(&self, name: &[u8; 8], extension: &[u8; 3]) -> Option<Hint> {
        self.hint_for_case(
            Label { name: *name, extension: *extension },
            self.cartridge()?.iter().map(Label::of),
        )
    }

    fn hint_for_case(&self, wanted: Label, mut labels: impl Iterator<Item = Label>) -> Option<Hint> {
        let found = labels.find(|label| wanted.in_capitals().matches(label.in_capitals()))?;
        let [name, extension] = [&found.name[..], &found.extension].map(|field| -> String {
            field.trim_ascii_end().iter().map(|&code| self.decode(code).unwrap_or('?')).collect()
        });
        Some(Hint::NameDiffersInCase(if extension.is_empty() { name } else { format!("{name}.{extension}") }))
    }

    /// Winds back to the start of the file last recorded, to verify it.
    pub fn wind_to_last_recording(&mut self, recorder: Recorder) {
        self.move_tape(recorder, |deck, _| deck.head = deck.last_recording);
    }

    /// `WIND`: rewinds the microcassette and zeroes its counter.
    pub fn rewind(&mut self) {
        self.move_tape(Recorder::Cas0, |deck, _| deck.head = 0);
        self.set_tape_counter(0);
    }

    /// `WIND n`: winds the microcassette until its counter reads `count`.
    pub fn wind_to(&mut self, count: i16) {
        let distance = i32::from(count) - i32::from(self.tape_counter());
        self.move_tape(Recorder::Cas0, |deck, _| deck.head = deck.head.saturating_add(distance).max(0));
        self.set_tape_counter(count);
    }

    /// Moves the microcassette by so many counts, and says whether it could go all the way.
    pub(super) fn wind_within_tape(&mut self, counts: i32) -> bool {
        let wanted = self.decks.decks[Recorder::Cas0 as usize].head.saturating_add(counts);
        self.move_tape(Recorder::Cas0, |deck, _| {
            deck.head = wanted.clamp(0, LONGEST_WIND.max(deck.head));
            deck.head == wanted
        })
    }

    /// `TAPCNT`.
    pub fn tape_counter(&self) -> i16 {
        self.word(address::TAPE_COUNTER) as i16
    }

    /// Sets the counter without moving the tape.
    pub fn set_tape_counter(&mut self, count: i16) {
        self.set_word(address::TAPE_COUNTER, count as u16);
    }

    /// `MOTOR`: works the external recorder's remote switch; `None` turns it the other way.
    pub fn switch_motor(&mut self, on: Option<bool>) {
        self.decks.remote_on = on.unwrap_or(!self.decks.remote_on);
    }

    /// The files of the ROM cartridge, if one is fitted.
    pub fn cartridge(&self) -> Option<&[TapeFile]> {
        self.io.peripherals.cartridge.as_deref()
    }

    /// Whether the microcassette is fitted. A cartridge takes its bay, unless the host has a tape for it too.
    pub fn has_microcassette(&self) -> bool {
        self.io.peripherals.cas0.is_some() || self.cartridge().is_none()
    }

    fn move_tape<T>(
        &mut self,
        recorder: Recorder,
        work: impl FnOnce(&mut Deck, Option<&mut Box<dyn Tape>>) -> T,
    ) -> T {
        self.occupy_second_processor(0);
        let deck = &mut self.decks.decks[recorder as usize];
        let before = deck.head;
        let answer = work(deck, recorder.tape(&mut self.io.peripherals));
        let moved = deck.head - before;
        if recorder == Recorder::Cas0 {
            self.set_tape_counter(self.tape_counter().wrapping_add(moved as i16));
        }
        answer
    }
}
