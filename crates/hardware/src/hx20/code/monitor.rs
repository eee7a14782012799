//! The machine-code monitor. It draws straight on the LCD and leaves the virtual screen alone.

use cpu::hd6301::{Cpu, flag};

use super::code_files::{Device, FileName, Span};
use super::{CodeStop, RETURN_TO_MONITOR};
use crate::Stop;
use crate::hx20::{Board, Keystroke, LCD_COLUMNS, address};

const FIRST_UNGUARDED: u16 = 0x4E;
const BYTES_IN_A_ROW: u16 = 5;
const LONGEST_COMMAND: usize = 40;
const END_OF_KEYS: u8 = 0;
const DELETE: u8 = 8;

const REGISTERS: [char; 6] = ['A', 'B', 'X', 'C', 'S', 'P'];
const ADDRESSES: [char; 4] = ['T', 'L', 'O', 'E'];

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Mode {
    Command,
    /// `S` offers the byte at this address.
    Byte(u16),
    /// `X` offers this one of [`REGISTERS`].
    Register(usize),
    /// `A` offers this one of [`ADDRESSES`].
    Address(usize),
    /// `G` or `C` runs code, perhaps up to a breakpoint.
    Running(Option<u16>),
}

#[derive(Debug)]
pub struct Monitor {
    mode: Mode,
    typed: Vec<u8>,
    /// What stands in the place of the prompt until the next RETURN.
    heading: Option<String>,
    next_dump: u16,
    /// First, last, offset and entry, for files.
    addresses: [u16; 4],
    /// The code that called the monitor as a subroutine, if any did.
    caller: Option<Cpu>,
}

impl Monitor {
    pub fn runs_code(&self) -> bool {
        matches!(self.mode, Mode::Running(_))
    }

    pub fn breakpoint(&self) -> Option<u16> {
        if let Mode::Running(breakpoint) = self.mode { breakpoint } else { None }
    }
}

/// One to four capital hex digits.
pub fn hex_number(text: &[u8]) -> Option<u16> {
    if !(1..=4).contains(&text.len()) || text.iter().any(u8::is_ascii_lowercase) {
        return None;
    }
    text.iter().try_fold(0, |number, &code| Some(number << 4 | char::from(code).to_digit(16)? as u16))
}

/// An argument, which may be left out. Blanks before it and all after the next blank are ignored, and of more
/// than four digits the last count.
fn optional_number(text: &[u8]) -> Option<Option<u16>> {
    let Some(digits) = text.split(|&code| code == b' ').find(|word| !word.is_empty()) else {
        return Some(None);
    };
    digits.chunks(1).try_fold(0, |number: u16, digit| Some(number << 4 | hex_number(digit)?)).map(Some)
}

/// One of [`REGISTERS`] as `A=00`.
fn register_text(cpu: &Cpu, index: usize) -> String {
    let value = [cpu.a.into(), cpu.b.into(), cpu.x, cpu.ccr.into(), cpu.sp, cpu.pc][index];
    format!("{}={value:0digits$X}", REGISTERS[index], digits = [2, 2, 4, 2, 4, 4][index])
}

fn set_register(cpu: &mut Cpu, index: usize, value: u16) {
    match REGISTERS[index] {
        'A' => cpu.a = value as u8,
        'B' => cpu.b = value as u8,
        'X' => cpu.x = value,
        'C' => cpu.ccr = value as u8 | flag::UNUSED,
        'S' => cpu.sp = value,
        _ => cpu.pc = value,
    }
}

impl Board {
    /// Shows `message` and the registers, and waits for a command.
    pub(super) fn enter_monitor(&mut self, message: &str, caller: Option<Cpu>) {
        let mut monitor = self.code.monitor.take().unwrap_or(Monitor {
            mode: Mode::Command,
            typed: Vec::new(),
            heading: None,
            next_dump: 0,
            addresses: [0, u16::MAX, 0, 0],
            caller,
        });
        monitor.mode = Mode::Command;
        self.code.break_deadline = None;
        self.io.uses_screen = true;
        self.wipe_lcd();
        self.show_status(message);
        self.show_command(&monitor);
        self.code.monitor = Some(monitor);
    }

    /// Takes one key. `None` if there is more to do.
    pub(super) fn run_monitor(&mut self) -> Option<CodeStop> {
        let mut monitor = self.code.monitor.take()?;
        let stop = if self.take_break() {
            let idle = monitor.mode == Mode::Command && monitor.typed.is_empty();
            (monitor.mode, monitor.typed, monitor.heading) = (Mode::Command, Vec::new(), None);
            idle.then_some(CodeStop::Broken)
        } else if self.io.out_of_time() {
            Some(CodeStop::Suspended(Stop::BudgetSpent))
        } else {
            match self.read_keystroke() {
                Some(key) => self.monitor_key(&mut monitor, key),
                None => Some(CodeStop::Suspended(Stop::WantsKey)),
            }
        };
        match stop {
            None => self.show_command(&monitor),
            Some(CodeStop::Suspended(_)) => {}
            Some(stop) => return self.leave_monitor(stop, monitor.caller),
        }
        self.code.monitor = Some(monitor);
        stop
    }

    /// Gives the screen back. Code that called the monitor goes on, and then the answer is `None`.
    fn leave_monitor(&mut self, stop: CodeStop, caller: Option<Cpu>) -> Option<CodeStop> {
        self.show_direct_cursor(None);
        self.refresh();
        let (Some(cpu), CodeStop::LeftMonitor) = (caller, &stop) else { return Some(stop) };
        self.code.cpu = cpu;
        None
    }

    /// Adds a key to the command, or carries the command out.
    fn monitor_key(&mut self, monitor: &mut Monitor, key: Keystroke) -> Option<CodeStop> {
        let takes_keys = monitor.mode == Mode::Command && monitor.typed.first() == Some(&b'K');
        match key {
            Keystroke::Code(DELETE) => drop(monitor.typed.pop()),
            Keystroke::Code(END_OF_KEYS) if takes_keys => {
                self.set_power_on_keys(&std::mem::take(&mut monitor.typed)[1..]);
            }
            Keystroke::Code(b'\r') if !takes_keys => {
                let line = std::mem::take(&mut monitor.typed);
                monitor.heading = None;
                match (monitor.mode, line.as_slice()) {
                    (Mode::Command, [b'B', ..]) => return Some(CodeStop::LeftMonitor),
                    (Mode::Command, _) => {
                        monitor.mode = self.run_command(monitor, &line).unwrap_or(Mode::Command)
                    }
                    _ => monitor.mode = self.take_value(monitor, &line).unwrap_or(Mode::Command),
                }
            }
            _ if monitor.typed.len() >= LONGEST_COMMAND => {}
            Keystroke::Code(code @ b' '..) => monitor.typed.push(code),
            _ if takes_keys => monitor.typed.extend(key.codes()),
            _ => {}
        }
        None
    }

    /// The mode that a command leads to; `None` if it is malformed or refused.
    fn run_command(&mut self, monitor: &mut Monitor, line: &[u8]) -> Option<Mode> {
        let (&letter, rest) = line.split_first()?;
        if b"XAGC".contains(&letter) {
            self.show_status("");
        }
        let arguments: Vec<&[u8]> = rest.split(|&code| code == b',').map(<[u8]>::trim_ascii).collect();
        match (letter, arguments.as_slice()) {
            (b'D', &[start, ..]) => {
                monitor.next_dump =
                    self.dump(monitor, optional_number(start)?.unwrap_or(monitor.next_dump))?;
                monitor.typed.push(b'D');
                Some(Mode::Command)
            }
            (b'S', &[start, ..]) => {
                let address = self.unguarded(monitor, optional_number(start)?.unwrap_or(0))?;
                monitor.heading = Some(format!("-{} {:02X} ", line.escape_ascii(), self.peek(address)));
                Some(Mode::Byte(address))
            }
            (b'X', _) => Some(Mode::Register(0)),
            (b'A', _) => Some(Mode::Address(0)),
            (b'G', &[start] | &[start, _]) => {
                let breakpoint = optional_number(arguments.get(1).copied().unwrap_or_default())?;
                self.code.cpu.pc = optional_number(start)?.unwrap_or(self.code.cpu.pc);
                Some(Mode::Running(breakpoint))
            }
            (b'C', &[start]) => Some(self.call_from_monitor(optional_number(start)??)),
            (b'W' | b'V' | b'R', &[&[device], name]) | (b'R', &[&[device], name, b"R"]) => {
                let entry = self.transfer(
                    letter,
                    Device::of(device)?,
                    FileName::parse(name)?,
                    monitor.addresses.into(),
                );
                let message: &[u8] = if entry.is_some() { b"Ok" } else { b"Error" };
                (1..).zip([message, b"", b""]).for_each(|(row, text)| self.draw_row(row, text));
                let runs_it = arguments.len() == 3;
                if runs_it { Some(self.call_from_monitor(entry?)) } else { None }
            }
            _ => None,
        }
    }

    /// Stores the value typed for what is on offer, if any, and offers the next.
    fn take_value(&mut self, monitor: &mut Monitor, line: &[u8]) -> Option<Mode> {
        let value = optional_number(line.split(|&code| code == b',').next()?)?;
        match monitor.mode {
            Mode::Byte(address) => {
                if let Some(value) = value {
                    self.poke(address, value as u8);
                }
                self.unguarded(monitor, address.wrapping_add(1)).map(Mode::Byte)
            }
            Mode::Register(index) => {
                if let Some(value) = value {
                    set_register(&mut self.code.cpu, index, value);
                    self.show_status("");
                }
                Some(Mode::Register((index + 1) % REGISTERS.len()))
            }
            Mode::Address(index) => {
                monitor.addresses[index] = value.unwrap_or(monitor.addresses[index]);
                Some(Mode::Address((index + 1) % ADDRESSES.len()))
            }
            Mode::Command | Mode::Running(_) => None,
        }
    }

    /// Writes, verifies or reads a file, and returns its entry.
    fn transfer(&mut self, letter: u8, device: Device, name: FileName, span: Span) -> Option<u16> {
        if letter == b'W' {
            self.save_code(device, name, span).ok()?;
            return Some(span.entry);
        }
        let Ok(file) = self.find_file(device, name) else {
            self.explain_missing_file(device, name);
            return None;
        };
        self.load_code(&file, span, letter == b'R').ok()
    }

    fn call_from_monitor(&mut self, entry: u16) -> Mode {
        let mut cpu = Cpu { pc: entry, ..self.code.cpu };
        cpu.push_word(self, RETURN_TO_MONITOR);
        self.code.cpu = cpu;
        Mode::Running(None)
    }

    /// The address, if the monitor may touch it. Otherwise it shows `Protected`.
    fn unguarded(&self, monitor: &mut Monitor, address: u16) -> Option<u16> {
        let allowed = address >= FIRST_UNGUARDED || self.byte(address::UNLOCK) >= 0x80;
        if !allowed {
            monitor.heading = Some("-Protected".to_owned());
        }
        allowed.then_some(address)
    }

    /// Shows three rows of bytes, and returns the address after them.
    fn dump(&mut self, monitor: &mut Monitor, mut address: u16) -> Option<u16> {
        for row in 1..=3 {
            if self.unguarded(monitor, address).is_none() {
                self.draw_text((0, row), format!("{address:04X}:").as_bytes());
                return None;
            }
            let bytes =
                (0..BYTES_IN_A_ROW).map(|offset| format!(" {:02X}", self.peek(address.wrapping_add(offset))));
            let text = format!("{address:04X}:{}", bytes.collect::<String>());
            self.draw_row(row, text.as_bytes());
            address = address.wrapping_add(BYTES_IN_A_ROW);
        }
        Some(address)
    }

    /// Shows a message and the registers on the lower three rows.
    fn show_status(&mut self, message: &str) {
        let [a, b, x, c, s, p] = std::array::from_fn(|index| register_text(&self.code.cpu, index));
        for (row, text) in
            [(1, message.to_owned()), (2, format!(" {a} {b}   {x}")), (3, format!(" {c} {s} {p}"))]
        {
            self.draw_row(row, text.as_bytes());
        }
    }

    /// Shows the prompt and what has been typed on the top row.
    fn show_command(&mut self, monitor: &Monitor) {
        let mut text = match monitor.mode {
            Mode::Command if !monitor.typed.is_empty() => "-".to_owned(),
            _ if let Some(heading) = &monitor.heading => heading.clone(),
            Mode::Command => "-".to_owned(),
            Mode::Byte(address) => format!("-S {address:04X} {:02X} ", self.peek(address)),
            Mode::Register(index) => format!("-X {} ", register_text(&self.code.cpu, index)),
            Mode::Address(index) => format!("-A {}={:04X} ", ADDRESSES[index], monitor.addresses[index]),
            Mode::Running(_) => return self.show_direct_cursor(None),
        }
        .into_bytes();
        for &code in &monitor.typed {
            if code < b' ' { text.extend([b'^', code + b'@']) } else { text.push(code) }
        }
        let visible = &text[text.len().saturating_sub(LCD_COLUMNS - 1)..];
        self.draw_row(0, visible);
        self.show_direct_cursor(Some((visible.len(), 0)));
    }
}
