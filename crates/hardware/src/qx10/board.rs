//! The machine as a whole.

use std::time::Duration;

use cpu::z80::Z80;
use media::charset::{Charset, Country};

use super::keyboard::{self, FUNCTION_KEYS, LightPen, code};
use super::line_editor::LineEditor;
use super::line_input::{LineInput, Typed};
use super::memory_drive::{Cmos, RamDisk};
use super::ports::PortState;
use super::printer::PrintHead;
use super::terminal::Terminal;
use super::{WIDTH, cpm};
use crate::host::{Parity, Peripherals, SerialSettings};
use crate::{ClockSetting, Cycles, Io, Key, SerialPort, Tone};

/// The speed of its Z80A.
pub const CYCLES_PER_SECOND: Cycles = 4_000_000;

/// An estimate: the characters are drawn as pixels, some 1,600 a second.
const CYCLES_PER_CHARACTER: Cycles = 2_500;
const BELL_HERTZ: f64 = 1000.0;
const BELL_LENGTH: Duration = Duration::from_millis(150);

const SERIAL_SETTINGS: SerialSettings = SerialSettings {
    bits_per_second: 4800,
    data_bits: 8,
    parity: Parity::None,
    stop_bits: 2,
    raise_rts: true,
    heed_cd: false,
    heed_dsr: false,
    heed_cts: false,
};

/// How the machine is built and set.
#[derive(Debug, Clone, Copy, Default)]
pub struct Options {
    /// Whether it has the green monitor.
    pub monochrome: bool,
    /// The character set at the start.
    pub country: Country,
}

/// What keeps a program from going on.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Attention {
    /// BREAK has been pressed.
    Break,
    /// PAUSE has been pressed, and no key since.
    Paused,
    /// The budget has gone on what [`Board::spend`] was given.
    Busy,
}

/// A QX-10.
pub struct Board {
    /// Its side of the host.
    pub io: Io,
    /// All 64 KB.
    pub ram: Box<[u8; 0x10000]>,
    /// What was last written to each port. Programs go through [`Self::read_port`] and [`Self::write_port`].
    pub ports: [u8; 256],
    pub(super) port_state: PortState,
    /// The screen and its cursor.
    pub terminal: Terminal,
    /// What the function keys type.
    pub function_keys: [Vec<u8>; 10],
    /// The light pen.
    pub pen: LightPen,
    /// The calendar clock.
    pub clock: ClockSetting,
    /// The RS-232C port.
    pub serial: SerialPort,
    /// Drive `E:`.
    pub ram_disk: RamDisk,
    /// The battery-backed memory.
    pub cmos: Cmos,
    /// Built when first needed, since its tables take time.
    pub(super) z80: Option<Z80>,
    print_head: PrintHead,
    input: LineInput,
    editor: Option<LineEditor>,
    previous_line: Vec<u8>,
    break_pressed: bool,
    paused: bool,
    pending_cycles: Cycles,
}

impl Board {
    /// Just switched on.
    pub fn new(peripherals: Peripherals, options: Options) -> Self {
        let mut io = Io::new(peripherals, CYCLES_PER_SECOND);
        io.set_charset(Charset::Qx10(options.country));
        Self {
            io,
            ram: cpm::cold_memory(),
            ports: [0xFF; 256],
            port_state: PortState::default(),
            terminal: Terminal::new(options.monochrome, options.country),
            function_keys: FUNCTION_KEYS.map(Vec::from),
            pen: LightPen::default(),
            clock: ClockSetting::default(),
            serial: SerialPort::new(SERIAL_SETTINGS),
            ram_disk: RamDisk::default(),
            cmos: Cmos::default(),
            z80: None,
            print_head: PrintHead::default(),
            input: LineInput::default(),
            editor: None,
            previous_line: Vec::new(),
            break_pressed: false,
            paused: false,
            pending_cycles: 0,
        }
    }

    /// Chooses the character set for all that is typed, shown and printed from now on.
    pub fn set_country(&mut self, country: Country) {
        self.terminal.country = country;
        self.io.set_charset(self.terminal.charset());
    }

    /// Presses and releases a key. The key that ends a pause does nothing else.
    pub fn press(&mut self, key: Key) {
        let was_paused = std::mem::take(&mut self.paused);
        match key {
            Key::Break | Key::Control('C') => {
                // What is typed after BREAK counts, even if the machine has not run in between.
                self.io.keys.clear();
                self.break_pressed = true;
            }
            _ if was_paused => {}
            Key::Pause | Key::Control('S') => self.paused = true,
            Key::Copy => self.print_screen(),
            Key::PaperFeed => self.print(b'\n'),
            Key::Function(number) => {
                let text = self.function_keys.get(usize::from(number).wrapping_sub(1));
                self.io.keys.push(text.map_or(&[], Vec::as_slice));
            }
            _ => self.io.keys.push(keyboard::code_of(key, self.terminal.charset()).as_slice()),
        }
    }

    /// Looks at the keys that act at once, and lets pending time go by.
    pub fn attend(&mut self) -> Option<Attention> {
        if std::mem::take(&mut self.break_pressed) {
            if std::mem::take(&mut self.pending_cycles) > 0 {
                self.tone(0.0, Duration::ZERO);
            }
            return Some(Attention::Break);
        }
        if self.paused { Some(Attention::Paused) } else { self.spend(0).then_some(Attention::Busy) }
    }

    /// Lets time go by, no more at once than the budget allows, so that BREAK is seen during a long note.
    /// Says whether some is still pending.
    pub fn spend(&mut self, cycles: Cycles) -> bool {
        let paid = (self.pending_cycles + cycles).min(self.io.deadline.saturating_sub(self.io.cycles));
        self.io.cycles += paid;
        self.pending_cycles = self.pending_cycles + cycles - paid;
        self.pending_cycles > 0
    }

    /// Starts a tone.
    pub fn tone(&mut self, hertz: f64, length: Duration) {
        self.io.output.tones.push(Tone { start: self.io.uptime(), length, hertz });
    }

    /// Starts the tone of `BEEP` and code 7, by default as long as the latter. Says how long it is.
    pub fn beep(&mut self, length: Option<Duration>) -> Duration {
        let length = length.unwrap_or(BELL_LENGTH);
        self.tone(BELL_HERTZ, length);
        length
    }

    /// Sends a code to the console.
    #[inline]
    pub fn send(&mut self, code: u8) {
        match code {
            code::BELL => drop(self.beep(None)),
            code::HOME | code::CLEAR | 0x1A..=0x1F => self.io.uses_screen = true,
            _ => {}
        }
        self.terminal.write(&[code]);
        self.io.output.console.push(code);
        self.io.cycles += CYCLES_PER_CHARACTER;
    }

    /// Sends a code to the printer, which has a buffer and so takes no time of its own.
    pub fn print(&mut self, code: u8) {
        self.io.output.printer.push(code);
        if self.io.draw_paper {
            self.print_head.take(code, self.terminal.charset().decode(code), &mut self.io.output);
        }
    }

    /// `COPY`: the printer's bytes get the text of the screen, and its paper gets the pixels.
    pub fn print_screen(&mut self) {
        for row in self.terminal.text(false).rows() {
            let codes: Vec<u8> = row.iter().map(|cell| cell.code).collect();
            self.io.output.printer.extend([codes.trim_ascii_end(), b"\r\n"].concat());
        }
        if self.io.draw_paper {
            let picture = self.terminal.screen.picture();
            let lit = |line: &[u8]| line.iter().map(|&pixel| pixel != 0).collect();
            self.io.output.paper.extend(picture.dots.chunks(WIDTH).map(lit));
        }
    }

    /// Forgets any line that was being typed or edited.
    pub fn abandon_line(&mut self) {
        (self.input, self.editor) = (LineInput::default(), None);
    }

    /// Has the next line made by editing this one.
    pub fn begin_editing(&mut self, number: u16, text: Vec<u8>) {
        self.editor = Some(LineEditor::new(number, text, &mut self.terminal));
    }

    /// Goes on taking a line; `None` when the keys run out first. The cursor is left at its end.
    pub fn read_line(&mut self) -> Option<Typed> {
        loop {
            let key = self.io.keys.take()?;
            let typed = match &mut self.editor {
                Some(editor) => editor.key(key, &mut self.terminal),
                None => self.input.key(key, &self.previous_line, &mut self.terminal),
            };
            let Some(typed) = typed else { continue };
            if let Typed::Line(line) = &typed
                && !line.is_empty()
            {
                self.previous_line.clone_from(line);
            }
            self.editor = None;
            return Some(typed);
        }
    }
}
