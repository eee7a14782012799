//! The parts of an HX-20, and how it starts.

use media::charset::Country;

use super::address;
use super::code::Code;
use super::editor::Editor;
use super::keyboard::Keyboard;
use super::link::Link;
use super::memory::{self, Memory, OptionRom, Socket, Watch};
use super::printer::Printer;
use super::registers::Registers;
use super::screen::Screens;
use super::serial::DEFAULT_SERIAL_SETTINGS;
use super::slave::Slave;
use super::switches::{KeyboardMode, Switches};
use super::tape::Decks;
use super::timing::Timing;
use super::winder::Winder;
use crate::host::Peripherals;
use crate::{ClockSetting, SerialPort};
use crate::{Cycles, Io};

/// The processor's speed.
pub const CYCLES_PER_SECOND: Cycles = 614_400;

/// How much RAM is fitted.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Default)]
pub enum RamSize {
    /// 16 KB, as sold.
    #[default]
    Standard,
    /// 32 KB, with the expansion unit.
    Expanded,
}

impl RamSize {
    /// The address after the last byte.
    pub fn top(self) -> u16 {
        match self {
            Self::Standard => 0x4000,
            Self::Expanded => 0x8000,
        }
    }
}

/// How a machine is fitted out.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub struct Options {
    /// Its RAM.
    pub ram: RamSize,
    /// DIP switches 1 to 3.
    pub country: Country,
    /// DIP switch 4, which boots Disk BASIC.
    pub dip_switch_4: bool,
    /// Whether the controller for an external display is connected.
    pub display: bool,
}

/// What the user or a program asks of the machine as a whole.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Request {
    /// Leave for the menu.
    Menu,
    /// Start BASIC.
    Basic,
    /// Ask for the date and clear all memory.
    ColdStart,
    /// Switch off.
    PowerOff,
}

/// An HX-20 without a language.
///
/// What the original keeps at a published address is kept there, in [`Self::ram`], and any bytes are safe there.
pub struct Board {
    /// The host's side.
    pub io: Io,
    /// Plain memory. For an address that a program chose, use [`Self::peek`] and [`Self::poke`].
    pub ram: Box<Memory>,
    pub(super) options: Options,
    pub(super) is_japanese: bool,
    pub(super) writable_top: u16,
    pub(super) socket: Socket,
    /// The user's own.
    pub(super) option_rom: Option<Box<OptionRom>>,
    pub(super) watch: Watch,
    pub(super) registers: Registers,
    pub(super) slave: Slave,
    pub(super) switches: Switches,
    pub(super) screens: Screens,
    pub(super) editor: Editor,
    pub(super) keyboard: Keyboard,
    pub(super) clock: ClockSetting,
    pub(super) timing: Timing,
    pub(super) printer: Printer,
    pub(super) decks: Decks,
    /// There while the microcassette is being wound by hand.
    pub(super) winder: Option<Winder>,
    pub(super) serial: SerialPort,
    /// Whether machine code has asked for bytes to be received.
    pub(super) receiving: bool,
    pub(super) link: Link,
    pub(super) code: Code,
    pub(super) request: Option<Request>,
}

impl Board {
    /// A machine with cleared memory and an empty screen of 20 × 4.
    pub fn new(peripherals: Peripherals, options: Options) -> Self {
        let mut board = Self {
            io: Io::new(peripherals, CYCLES_PER_SECOND),
            ram: memory::blank(),
            options,
            is_japanese: false,
            writable_top: options.ram.top(),
            socket: Socket::Empty,
            option_rom: None,
            watch: Watch::default(),
            registers: Registers::default(),
            slave: Slave::default(),
            switches: Switches::default(),
            screens: Screens::new(options.display),
            editor: Editor::default(),
            keyboard: Keyboard::default(),
            clock: ClockSetting::default(),
            timing: Timing::default(),
            printer: Printer::default(),
            decks: Decks::default(),
            winder: None,
            serial: SerialPort::new(DEFAULT_SERIAL_SETTINGS),
            receiving: false,
            link: Link::default(),
            code: Code::default(),
            request: None,
        };
        board.clear_memory();
        board.io.cycles = 0;
        board
    }

    /// How it is fitted out.
    pub fn options(&self) -> Options {
        self.options
    }

    /// Clears all memory and sets the function keys' first texts, as a cold start does.
    pub fn clear_memory(&mut self) {
        self.ram = memory::blank();
        self.set_default_function_keys();
        self.reset();
    }

    /// Puts the devices as they are before a language starts: an empty 20 × 4 screen on the LCD,
    /// capitals, the DIP switches' country, no machine code running. The rest of memory stays.
    pub fn reset(&mut self) {
        for variable in [address::INTERRUPTS, address::COUNTRY_OVERRIDE, address::PRINTER_COLUMN] {
            self.set_byte(variable, 0);
        }
        self.set_word(address::RAM_TOP, self.ram_top());
        self.fit_option_rom(false);
        self.watch = Watch::default();
        self.reset_registers();
        self.slave = Slave::default();
        self.switches.keyboard_mode = KeyboardMode::Capitals;
        self.printer = Printer::default();
        (self.serial, self.receiving) = (SerialPort::new(DEFAULT_SERIAL_SETTINGS), false);
        self.code = Code::default();
        self.keyboard.end_function_key();
        self.scan_keyboard();
        self.reset_screens();
    }

    /// Takes what the user or a program has asked of the machine as a whole. The language that was running
    /// has only been told that the budget is spent or no key has come.
    pub fn take_request(&mut self) -> Option<Request> {
        self.request.take()
    }

    /// Makes a request, and ends the present budget so that it is seen at once.
    pub(super) fn raise_request(&mut self, request: Request) {
        self.request = Some(request);
        self.io.deadline = self.io.deadline.min(self.io.cycles);
    }
}
