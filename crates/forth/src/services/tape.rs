//! Screens on tape.

use hardware::hx20::Recorder;
use media::tape::{TapeFile, forth_screen};

use crate::battery::screen_digest;
use crate::inner::Flow;
use crate::layout::{SCR, SCREEN_BUFFER, SCREEN_SIZE, TAPE_DEVICE};
use crate::stack_words::Stacks;
use crate::system::Forth;

/// What `FILE` last asked for, and `XFILE` does.
#[derive(Debug, Clone, Copy, Default)]
pub struct Transfer {
    screen: u16,
    reads: bool,
}

impl Forth {
    /// `FILE`: notes the screen in `SCR`, and whether it is to be read.
    pub(crate) fn choose_transfer(&mut self) -> Flow {
        self.transfer = Transfer { screen: self.board.word(SCR), reads: self.pop() != 0 };
        Flow::Next
    }

    /// Leaves true if the transfer succeeded.
    pub(crate) fn transfer(&mut self) -> Flow {
        let result = self.move_screen();
        self.push(result.is_ok().into());
        if let Err(cause) = result {
            self.board.draw_text((0, 1), b"Error");
            self.fail(format!("{}: Error", self.word_last_read()), cause);
        }
        Flow::Next
    }

    /// Reads or writes the chosen screen, or says why it cannot.
    fn move_screen(&mut self) -> Result<(), String> {
        let recorder = match self.fetch_byte(TAPE_DEVICE) {
            b'M' => Recorder::Cas0,
            b'C' => Recorder::Cas1,
            _ => return self.read_source_screen(),
        };
        let text = &self.board.ram[SCREEN_BUFFER.into()..][..SCREEN_SIZE];
        let file = TapeFile::from_forth_screen(self.transfer.screen, text, self.board.clock().stamp());
        if !self.transfer.reads {
            self.board.record_tape(recorder, file).map_err(|error| error.to_string())?;
        } else {
            let text = self.search(recorder, &file)?;
            self.store_bytes(SCREEN_BUFFER, &text);
        }
        if self.board.tape_is_kept(recorder)
            && let Some(digest) = screen_digest(&self.board.ram[SCREEN_BUFFER.into()..][..SCREEN_SIZE])
        {
            self.board.io.mark_saved(digest);
        }
        Ok(())
    }

    /// Reads the chosen screen from the last source, in place of a tape.
    fn read_source_screen(&mut self) -> Result<(), String> {
        let text = match self.source_screens.get(usize::from(self.transfer.screen)) {
            Some(screen) if self.transfer.reads => screen.clone(),
            _ => return Err("no recorder is chosen; MCASS or CASS chooses one".into()),
        };
        self.store_bytes(SCREEN_BUFFER, &text);
        Ok(())
    }

    /// The text of the next screen that is named as `wanted` is.
    fn search(&mut self, recorder: Recorder, wanted: &TapeFile) -> Result<Vec<u8>, String> {
        let name = wanted.full_name();
        let shown = name.escape_ascii();
        while let Some(file) = self.board.read_tape(recorder).map_err(|error| error.to_string())? {
            if file.full_name() == name {
                return match forth_screen(&file.contents) {
                    Some(text) if !file.damaged => Ok(text),
                    _ => Err(format!("{shown} is damaged, or is not a screen")),
                };
            }
        }
        if let Some(hint) = self.board.hint_for_tape_search(recorder, &wanted.name, &wanted.extension) {
            self.board.io.hint(hint);
        }
        Err(format!("{shown} is not on the rest of the tape; 0 SEEK rewinds the microcassette"))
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
