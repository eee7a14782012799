//! Screens, and other parts of memory, on tape.

use std::ops::RangeInclusive;

use hardware::hx20::address::BUFFER;
use hardware::hx20::{Recorder, name_matches};
use media::records::{self, TAPE_RECORD};
use media::tape::{FileKind, TapeFile};

use crate::battery::screen_digest;
use crate::inner::Flow;
use crate::layout::{
    FILE_ADDRESSES, FILE_BLOCK, FILE_NAME, NEXT, SCR, SCREEN_BUFFER, SCREEN_SIZE, TAPE_DEVICE, TAPE_READS,
};
use crate::stack_words::Stacks;
use crate::system::Forth;

const SCREEN: RangeInclusive<u16> = SCREEN_BUFFER..=SCREEN_BUFFER + SCREEN_SIZE as u16 - 1;

/// What the block for binary files asks for.
struct Transfer {
    reads: bool,
    /// Without contents.
    file: TapeFile,
    /// What is written, or within which a file may load.
    memory: RangeInclusive<u16>,
    /// Added to every address in the file.
    offset: u16,
    entry: u16,
}

impl Forth {
    /// `FILE`: fills in the block for the screen in `SCR`. Its name has the digits that `CONV` gives.
    pub(crate) fn choose_transfer(&mut self) -> Flow {
        let direction = self.pop() as u8;
        self.store_byte(TAPE_READS, direction);
        let number = i32::from(self.user(SCR).cast_signed()).cast_unsigned() % 1000;
        let name = format!("FORTH{number:03}BIN");
        let addresses = [*SCREEN.start(), *SCREEN.end(), 0, NEXT].map(u16::to_be_bytes);
        let block = [&[0], &BUFFER.to_be_bytes()[..], name.as_bytes(), &[0; 5], addresses.as_flattened()];
        self.store_bytes(FILE_BLOCK, &block.concat());
        Flow::Next
    }

    fn chosen_transfer(&mut self) -> Transfer {
        let [first, last, offset, entry] = [0, 2, 4, 6].map(|at| self.board.word(FILE_ADDRESSES + at));
        let header = &self.board.ram[FILE_NAME.into()..];
        let file = TapeFile {
            name: std::array::from_fn(|at| header[at]),
            extension: std::array::from_fn(|at| header[8 + at]),
            kind: FileKind::from_code(header[11]).unwrap_or(FileKind::Program),
            ascii: false,
            long_gaps: true,
            written: self.board.clock().stamp(),
            contents: Vec::new(),
            damaged: false,
        };
        Transfer { reads: self.fetch_byte(TAPE_READS) != 0, file, memory: first..=last, offset, entry }
    }

    /// Leaves true if the transfer succeeded.
    pub(crate) fn transfer(&mut self) -> Flow {
        let result = self.move_memory();
        self.push(result.is_ok().into());
        if let Err(cause) = result {
            self.board.draw_text((0, 1), b"Error");
            self.fail(format!("{}: Error", self.word_last_read()), cause);
        }
        Flow::Next
    }

    /// Reads or writes what the block names, or says why it cannot.
    fn move_memory(&mut self) -> Result<(), String> {
        let transfer = self.chosen_transfer();
        let recorder = match self.fetch_byte(TAPE_DEVICE) {
            b'M' => Recorder::Cas0,
            b'C' => Recorder::Cas1,
            _ => return self.read_source_screen(&transfer),
        };
        if transfer.reads {
            let file = self.search(recorder, &transfer.file)?;
            self.load_records(&file, &transfer)?;
        } else {
            self.save_records(recorder, &transfer)?;
        }
        if transfer.memory == SCREEN
            && self.board.tape_is_kept(recorder)
            && let Some(digest) = screen_digest(&self.board.ram[SCREEN_BUFFER.into()..][..SCREEN_SIZE])
        {
            self.board.io.mark_saved(digest);
        }
        Ok(())
    }

    fn save_records(&mut self, recorder: Recorder, transfer: &Transfer) -> Result<(), String> {
        if transfer.memory.is_empty() {
            return Err("the last address to be saved lies before the first".into());
        }
        let bytes: Vec<u8> = transfer.memory.clone().map(|address| self.fetch_byte(address)).collect();
        let [first, entry] =
            [*transfer.memory.start(), transfer.entry].map(|at| at.wrapping_add(transfer.offset));
        let contents = records::encode(first, &bytes, entry, TAPE_RECORD);
        let file = TapeFile { contents, ..transfer.file.clone() };
        self.board.record_tape(recorder, file).map_err(|error| error.to_string())
    }

    fn load_records(&mut self, file: &TapeFile, transfer: &Transfer) -> Result<(), String> {
        let name = file.full_name().escape_ascii().to_string();
        let (Ok(decoded), false) = (records::decode(&file.contents), file.damaged) else {
            return Err(format!("{name} is damaged, or is not a screen"));
        };
        for record in decoded.records {
            let start = record.address.wrapping_add(transfer.offset);
            let last = start.checked_add(record.bytes.len() as u16 - 1);
            if !transfer.memory.contains(&start) || last.is_none_or(|last| !transfer.memory.contains(&last)) {
                return Err(format!("{name} would load outside the addresses that were given for it"));
            }
            self.store_bytes(start, record.bytes);
        }
        Ok(())
    }

    /// Reads the chosen screen from the last source, in place of a tape.
    fn read_source_screen(&mut self, transfer: &Transfer) -> Result<(), String> {
        let digits = transfer.file.name.strip_prefix(b"FORTH").and_then(|digits| str::from_utf8(digits).ok());
        let number: Option<usize> = digits.and_then(|digits| digits.parse().ok());
        let text = match number.and_then(|number| self.source_screens.get(number)) {
            Some(screen) if transfer.reads => screen.clone(),
            _ => return Err("no recorder is chosen; MCASS or CASS chooses one".into()),
        };
        self.store_bytes(SCREEN_BUFFER, &text);
        Ok(())
    }

    /// The next file that is named as `wanted` is.
    fn search(&mut self, recorder: Recorder, wanted: &TapeFile) -> Result<TapeFile, String> {
        while let Some(file) = self.board.read_tape(recorder).map_err(|error| error.to_string())? {
            if name_matches(&wanted.name, &wanted.extension, &file) {
                return Ok(file);
            }
        }
        if let Some(hint) = self.board.hint_for_tape_search(recorder, &wanted.name, &wanted.extension) {
            self.board.io.hint(hint);
        }
        let name = wanted.full_name();
        Err(format!(
            "{} is not on the rest of the tape; 0 SEEK rewinds the microcassette",
            name.escape_ascii()
        ))
    }

    /// `SEEK`.
    pub(crate) fn seek(&mut self) -> Flow {
        let count = self.pop().cast_signed();
        if count > 0 {
            self.board.wind_to(count);
        } else {
            self.board.rewind();
            self.board.set_tape_counter(count);
        }
        Flow::Next
    }

    pub(crate) fn counter(&mut self) -> Flow {
        self.push(self.board.tape_counter().cast_unsigned());
        Flow::Next
    }

    pub(crate) fn set_counter(&mut self) -> Flow {
        let count = self.pop();
        self.board.set_tape_counter(count.cast_signed());
        Flow::Next
    }
}
