//! The PT68K's memory, console, speaker and timer.

use std::time::Duration;

use cpu::m68000::Bus;

use super::keyboard::{self, CONTROL_C, LineInput, Typed};
use super::screen::{BACKSPACE, BELL, FORM_FEED, LINE_FEED, RETURN, Screen};
use crate::host::Peripherals;
use crate::{Cycles, Io, Key, KeyPoll, Tone};

/// The clock of a PT68K-4.
const CYCLES_PER_SECOND: Cycles = 16_000_000;
/// The rate of the timer, and the unit of a sound's length.
pub const TICKS_PER_SECOND: Cycles = 50;
const CYCLES_PER_TICK: Cycles = CYCLES_PER_SECOND / TICKS_PER_SECOND;

const RAM_SIZE: usize = 1 << 20;
/// The PC bus is wired to the odd bytes.
const FIRST_SCREEN_BYTE: u32 = 0xD7_0001;

const AUDIBLE: std::ops::RangeInclusive<i64> = 19..=20_000;
const BEEP_HERTZ: i64 = 800;
const BEEP_TICKS: u16 = 25;
/// Stands for "until the next sound".
const ENDLESS: Duration = Duration::from_secs(24 * 60 * 60);

/// Where a stream of printed bytes has got to in its line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Column {
    /// From 0.
    pub index: usize,
    /// Whether the last byte was above 32, so that a number would touch it.
    pub follows_text: bool,
}

impl Column {
    /// Counts a byte.
    #[inline]
    pub fn advance(&mut self, byte: u8) {
        self.follows_text = byte > b' ';
        self.index = match byte {
            0 | BELL | LINE_FEED => self.index,
            BACKSPACE => self.index.saturating_sub(1),
            FORM_FEED | RETURN => 0,
            _ => self.index + 1,
        };
    }
}

/// A PT68K.
pub struct Board {
    /// Its side of the host.
    pub io: Io,
    /// Its screen.
    pub screen: Screen,
    /// Zeroed pages cost the host nothing until they are written.
    ram: Vec<u8>,
    line: LineInput,
    /// Where the copy of the console that the host gets stands. Moving the cursor and wrapping leave it alone.
    console_line_open: bool,
    follows_text: bool,
    break_pressed: bool,
}

impl Board {
    /// Switches on.
    pub fn new(peripherals: Peripherals) -> Self {
        Self {
            io: Io::new(peripherals, CYCLES_PER_SECOND),
            screen: Screen::default(),
            ram: vec![0; RAM_SIZE],
            line: LineInput::default(),
            console_line_open: false,
            follows_text: false,
            break_pressed: false,
        }
    }

    /// Presses a key. Ctrl-C and BREAK overtake, and discard, the keys that wait.
    pub fn press(&mut self, key: Key) {
        match keyboard::code_of(key) {
            Some(CONTROL_C) => {
                self.io.keys.clear();
                self.break_pressed = true;
            }
            code => self.io.keys.push(code.as_slice()),
        }
    }

    /// Whether Ctrl-C or BREAK has been pressed since the last call.
    pub fn take_break(&mut self) -> bool {
        let pressed = std::mem::take(&mut self.break_pressed);
        if pressed {
            self.line.forget();
        }
        pressed
    }

    /// Takes a key without waiting. A Ctrl-C among the keys is `None`.
    pub fn poll_key(&mut self) -> Option<KeyPoll> {
        self.io.uses_screen = true;
        match self.io.keys.poll() {
            KeyPoll::Code(CONTROL_C) => None,
            poll => Some(poll),
        }
    }

    /// Goes on taking a line, until it ends or no key is left. RETURN after a program's prompt ends the console's
    /// line; after the prompt for a command the host's copy has seen neither.
    pub fn read_line(&mut self, is_reply: bool) -> Option<Typed> {
        let typed = loop {
            if let Some(typed) = self.line.key(self.io.keys.take()?, &mut self.screen) {
                break typed;
            }
        };
        match &typed {
            Typed::Line(text) if is_reply => {
                if self.io.echo_replies {
                    self.io.output.console.extend(text);
                }
                self.print(b"\r\n");
            }
            Typed::Line(_) => self.show(b"\r\n"),
            Typed::Break => self.fresh_line(),
        }
        Some(typed)
    }

    /// Sends a byte to the console.
    #[inline]
    pub fn put(&mut self, byte: u8) {
        self.io.output.console.push(byte);
        self.screen.write(byte);
        self.follows_text = byte > b' ';
        match byte {
            BELL => drop(self.beep()),
            LINE_FEED => self.console_line_open = false,
            0 | BACKSPACE | FORM_FEED | RETURN => {}
            _ => self.console_line_open = true,
        }
    }

    /// Sends bytes to the console.
    pub fn print(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.put(byte));
    }

    /// Shows bytes on the screen alone.
    pub fn show(&mut self, bytes: &[u8]) {
        bytes.iter().for_each(|&byte| self.screen.write(byte));
        self.follows_text = false;
    }

    /// Ends an unfinished line.
    pub fn fresh_line(&mut self) {
        if std::mem::take(&mut self.console_line_open) {
            self.io.output.console.extend(b"\r\n");
        }
        self.show(if self.screen.cursor().0 == 0 { b"" } else { b"\r\n" });
    }

    /// Where the console has got to.
    pub fn column(&self) -> Column {
        Column { index: self.screen.cursor().0, follows_text: self.follows_text }
    }

    /// Blanks the screen.
    pub fn clear_screen(&mut self) {
        self.screen.clear();
        self.follows_text = false;
    }

    /// Moves the cursor to a column and row, counted from 0.
    pub fn locate(&mut self, column: usize, row: usize) {
        self.screen.move_to(column, row);
        (self.follows_text, self.io.uses_screen) = (false, true);
    }

    /// Starts a tone, or silence if it is beyond hearing, and gives the cycle at which it ends. With no ticks it
    /// lasts until the next.
    pub fn sound(&mut self, hertz: i64, ticks: u16) -> Cycles {
        let cycles = Cycles::from(ticks) * CYCLES_PER_TICK;
        let hertz = if AUDIBLE.contains(&hertz) { hertz as f64 } else { 0.0 };
        let length = if ticks == 0 && hertz > 0.0 { ENDLESS } else { self.io.duration_of(cycles) };
        self.io.output.tones.push(Tone { start: self.io.uptime(), length, hertz });
        self.io.cycles + cycles
    }

    /// As [`Self::sound`], for the bell.
    pub fn beep(&mut self) -> Cycles {
        self.sound(BEEP_HERTZ, BEEP_TICKS)
    }

    /// The timer's ticks since switching on. It wraps round.
    pub fn ticks(&self) -> u16 {
        if self.io.peripherals.clock.stands_still() { 0 } else { (self.io.cycles / CYCLES_PER_TICK) as u16 }
    }

    /// The byte of the screen or of RAM at an address, if there is one.
    fn byte_at(&mut self, address: u32) -> Option<&mut u8> {
        match address.checked_sub(FIRST_SCREEN_BYTE) {
            Some(offset) if offset % 2 == 0 => {
                let byte = self.screen.memory().get_mut(offset as usize / 2);
                self.io.uses_screen |= byte.is_some();
                byte
            }
            _ => self.ram.get_mut(address as usize),
        }
    }
}

/// RAM and the screen. Everything else reads as 255 and ignores writes.
impl Bus for Board {
    fn read(&mut self, address: u32) -> u8 {
        self.byte_at(address).map_or(0xFF, |byte| *byte)
    }

    fn write(&mut self, address: u32, value: u8) {
        if let Some(byte) = self.byte_at(address) {
            *byte = value;
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn typing(board: &mut Board, keys: &[Key]) -> Option<Typed> {
        keys.iter().for_each(|&key| board.press(key));
        board.read_line(false)
    }

    #[test]
    fn cursor_up_brings_the_last_line_back() {
        let mut board = Board::new(Peripherals::default());
        typing(&mut board, &[Key::Char('A'), Key::Char('B'), Key::Return]);
        let again =
            typing(&mut board, &[Key::Char('X'), Key::Up, Key::Backspace, Key::Char('C'), Key::Return]);
        assert_eq!(again, Some(Typed::Line(b"AC".to_vec())));
        assert_eq!(board.screen.text(false).lines()[..2], ["AB", "AC"]);
    }

    #[test]
    fn rubbing_out_crosses_the_edge_of_the_screen() {
        let mut board = Board::new(Peripherals::default());
        board.locate(78, 0);
        typing(&mut board, &[Key::Char('A'), Key::Char('B'), Key::Char('C'), Key::Control('X')]);
        assert_eq!(board.screen.cursor(), (78, 0));
        assert!(board.screen.text(false).lines().iter().all(String::is_empty));
    }

    #[test]
    fn a_sound_of_no_length_lasts_until_silence() {
        let mut board = Board::new(Peripherals::default());
        assert_eq!((board.sound(440, 0), board.sound(0, 0), board.sound(440, 50)), (0, 0, CYCLES_PER_SECOND));
        let tones: Vec<_> = board.io.output.tones.iter().map(|tone| (tone.hertz, tone.length)).collect();
        assert_eq!(tones, [(440.0, ENDLESS), (0.0, Duration::ZERO), (440.0, Duration::from_secs(1))]);
    }
}
