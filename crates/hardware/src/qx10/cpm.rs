//! Machine code, and as much of CP/M as it needs for the console and the printer.
//!
//! No system code is in memory. The entry points are addresses at which the processor is stopped and served.

use std::ops::Range;

use cpu::z80::{Bus, Registers, Z80};

use super::board::Board;
use super::keyboard::code;
use super::ports::Ports;
use crate::KeyPoll;

/// The BDOS entry, and so the end of the memory that programs may use.
pub const BDOS: u16 = 0xE806;
const BIOS: u16 = 0xF600;
const WARM_BOOT: u16 = BIOS + 3;
const BIOS_END: u16 = BIOS + 17 * 3;
/// Where a called routine returns to.
const CALLER: u16 = 0x0110;
/// BASIC-80 keeps the addresses of two routines for machine code's use at 0103 and 0105.
const TO_INTEGER: u16 = 0x0113;
const FROM_INTEGER: u16 = 0x0116;
const JUMP: u8 = 0xC3;
const SERVICE_CYCLES: u64 = 200;

/// The BDOS functions that are served, by their number in C.
mod bdos {
    pub const RESET: u8 = 0;
    pub const CONSOLE_INPUT: u8 = 1;
    pub const CONSOLE_OUTPUT: u8 = 2;
    pub const LIST_OUTPUT: u8 = 5;
    pub const DIRECT_CONSOLE: u8 = 6;
    pub const PRINT_STRING: u8 = 9;
    pub const READ_BUFFER: u8 = 10;
    pub const CONSOLE_STATUS: u8 = 11;
    pub const VERSION: u8 = 12;
    pub const CURRENT_DISK: u8 = 25;
}

/// The BIOS entries that are served, by their place in its jump table.
mod bios {
    pub const BOOT: u16 = 0;
    pub const WBOOT: u16 = 1;
    pub const CONST: u16 = 2;
    pub const CONIN: u16 = 3;
    pub const CONOUT: u16 = 4;
    pub const LIST: u16 = 5;
    pub const LISTST: u16 = 15;
}

/// In E, it makes [`bdos::DIRECT_CONSOLE`] read.
const DIRECT_INPUT: u8 = 0xFF;
const VERSION_2_2: u8 = 0x22;
const READY: u8 = 0xFF;

/// Why machine code has stopped running.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Exit {
    /// The routine is over.
    Returned,
    /// It has left for CP/M.
    WarmBoot,
    /// The budget is spent.
    OutOfTime,
    /// It waits for a key.
    WantsKey,
    /// The host must be asked whether there is a key.
    PollsKey,
    /// It asks for its argument as an integer; answer with [`Board::return_to_machine_code`].
    WantsInteger,
    /// It hands over an integer as its result; answer likewise.
    GivesInteger(u16),
}

/// The memory with page zero filled in.
pub(super) fn cold_memory() -> Box<[u8; 0x10000]> {
    let mut ram = Box::new([0; 0x10000]);
    let words = [(1, WARM_BOOT), (6, BDOS), (0x103, TO_INTEGER), (0x105, FROM_INTEGER)];
    words.into_iter().for_each(|(at, word)| ram[at..at + 2].copy_from_slice(&word.to_le_bytes()));
    (ram[0], ram[5]) = (JUMP, JUMP);
    // Each jump of the BIOS leads to itself, for programs that read its address from the table.
    for entry in (BIOS..BIOS_END).step_by(3) {
        let [low, high] = entry.to_le_bytes();
        ram[usize::from(entry)..][..3].copy_from_slice(&[JUMP, low, high]);
    }
    ram
}

struct SystemBus<'a> {
    ram: &'a mut [u8; 0x10000],
    ports: Ports<'a>,
    watched: &'a Range<u16>,
    written: &'a mut Option<(u16, u16)>,
}

impl Bus for SystemBus<'_> {
    fn read(&mut self, address: u16) -> u8 {
        self.ram[usize::from(address)]
    }

    fn write(&mut self, address: u16, value: u8) {
        self.ram[usize::from(address)] = value;
        if self.watched.contains(&address) {
            let (first, last) = self.written.unwrap_or((address, address));
            *self.written = Some((first.min(address), last.max(address)));
        }
    }

    fn input(&mut self, port: u8) -> u8 {
        self.ports.input(port)
    }

    fn output(&mut self, port: u8, value: u8) {
        self.ports.output(port, value);
    }
}

impl Board {
    /// Readies the routine at `registers.pc` for [`Self::run_machine_code`].
    pub fn call(&mut self, registers: Registers) {
        let sp = registers.sp.wrapping_sub(2);
        for (offset, byte) in (0..).zip(CALLER.to_le_bytes()) {
            *self.byte(sp.wrapping_add(offset)) = byte;
        }
        self.z80().set_registers(Registers { sp, ..registers });
    }

    /// Goes on with the routine. Also gives the span of what it has written within `watched`.
    pub fn run_machine_code(&mut self, watched: Range<u16>) -> (Exit, Range<usize>) {
        let mut written = None;
        let exit = self.run_z80(&watched, &mut written);
        (exit, written.map_or(0..0, |(first, last)| first.into()..usize::from(last) + 1))
    }

    /// Runs instructions and serves calls. `written` grows to span the writes within `watched`.
    fn run_z80(&mut self, watched: &Range<u16>, written: &mut Option<(u16, u16)>) -> Exit {
        while !self.io.out_of_time() {
            let z80 = self.z80.get_or_insert_default();
            let result = match z80.pc() {
                CALLER => return Exit::Returned,
                TO_INTEGER => return Exit::WantsInteger,
                FROM_INTEGER => return Exit::GivesInteger(z80.registers().hl),
                BDOS => self.bdos(),
                entry @ BIOS..BIOS_END if (entry - BIOS).is_multiple_of(3) => self.bios((entry - BIOS) / 3),
                _ => {
                    let ports = Ports {
                        written: &mut self.ports,
                        state: &mut self.port_state,
                        clock: &mut self.clock,
                        io: &mut self.io,
                    };
                    let cycles = z80.step(&mut SystemBus { ram: &mut self.ram, ports, watched, written });
                    self.io.cycles += cycles;
                    continue;
                }
            };
            match result {
                Ok(value) => self.return_to_machine_code(value.into()),
                Err(exit) => return exit,
            }
        }
        Exit::OutOfTime
    }

    /// Ends a service as CP/M does, with `value` in HL and its low byte in A.
    pub fn return_to_machine_code(&mut self, value: u16) {
        let registers = self.z80().registers();
        let pc = u16::from_le_bytes([0, 1].map(|offset| *self.byte(registers.sp.wrapping_add(offset))));
        let sp = registers.sp.wrapping_add(2);
        self.z80().set_registers(Registers { a: value as u8, hl: value, sp, pc, ..registers });
        self.io.cycles += SERVICE_CYCLES;
    }

    fn z80(&mut self) -> &mut Z80 {
        self.z80.get_or_insert_default()
    }

    fn byte(&mut self, address: u16) -> &mut u8 {
        &mut self.ram[usize::from(address)]
    }

    /// Serves the BDOS function in C, and gives the value for A.
    fn bdos(&mut self) -> Result<u8, Exit> {
        let Registers { bc, de, .. } = self.z80().registers();
        match (bc as u8, de as u8) {
            (bdos::RESET, _) => return Err(Exit::WarmBoot),
            (bdos::CONSOLE_INPUT, _) => {
                return self.wait_for_key().inspect(|&key| self.terminal.write(&[key]));
            }
            (bdos::DIRECT_CONSOLE, DIRECT_INPUT) => {
                return self.key_status().map(|_| self.io.keys.take().unwrap_or(0));
            }
            (bdos::CONSOLE_OUTPUT | bdos::DIRECT_CONSOLE, code) => self.send(code),
            (bdos::LIST_OUTPUT, code) => self.print(code),
            (bdos::PRINT_STRING, _) => self.send_string(de),
            (bdos::READ_BUFFER, _) => self.read_buffer(de)?,
            (bdos::CONSOLE_STATUS, _) => return self.key_status(),
            (bdos::VERSION, _) => return Ok(VERSION_2_2),
            (bdos::CURRENT_DISK, _) => {}
            (function, _) => return Ok(self.not_served(&format!("BDOS function {function}"))),
        }
        Ok(0)
    }

    /// Serves a BIOS entry, and gives the value for A.
    fn bios(&mut self, entry: u16) -> Result<u8, Exit> {
        let code = self.z80().registers().bc as u8;
        match entry {
            bios::BOOT | bios::WBOOT => return Err(Exit::WarmBoot),
            bios::CONST => return self.key_status(),
            bios::CONIN => return self.wait_for_key(),
            bios::CONOUT => self.send(code),
            bios::LIST => self.print(code),
            bios::LISTST => return Ok(READY),
            _ => return Ok(self.not_served(&format!("BIOS entry {entry}"))),
        }
        Ok(0)
    }

    /// Gives CP/M's code for a failure.
    fn not_served(&mut self, what: &str) -> u8 {
        self.io
            .notify(format!("machine code called CP/M's {what}; only console and printer calls are served"));
        0xFF
    }

    fn wait_for_key(&mut self) -> Result<u8, Exit> {
        self.io.keys.take().ok_or(Exit::WantsKey)
    }

    /// [`READY`] if a key waits, and 0 if none does.
    fn key_status(&mut self) -> Result<u8, Exit> {
        self.io.uses_screen = true;
        match self.io.keys.poll() {
            KeyPoll::Code(key) => self.io.keys.push_front(&[key]),
            KeyPoll::Empty => return Ok(0),
            KeyPoll::AskHost => return Err(Exit::PollsKey),
        }
        Ok(READY)
    }

    /// Sends the text at `start`, which ends with `$`.
    fn send_string(&mut self, start: u16) {
        for address in start..=u16::MAX {
            match *self.byte(address) {
                b'$' => break,
                code => self.send(code),
            }
        }
    }

    /// The buffer holds its size, then the length of the text, then the text.
    fn read_buffer(&mut self, buffer: u16) -> Result<(), Exit> {
        let mut text = match self.read_line().ok_or(Exit::WantsKey)? {
            super::Typed::Line(text) => text,
            super::Typed::Break => vec![code::BREAK],
        };
        self.send(b'\r');
        text.truncate((*self.byte(buffer)).into());
        text.insert(0, text.len() as u8);
        (1..).zip(text).for_each(|(offset, byte)| *self.byte(buffer.wrapping_add(offset)) = byte);
        Ok(())
    }
}

#[cfg(test)]
mod tests {
    use std::time::Duration;

    use super::*;
    use crate::host::Peripherals;
    use crate::qx10::Options;

    fn calling(code: &[u8]) -> Board {
        let mut board = Board::new(Peripherals::default(), Options::default());
        board.ram[0xC000..][..code.len()].copy_from_slice(code);
        board.call(Registers { pc: 0xC000, sp: 0xB000, ..Registers::default() });
        board.io.grant(Duration::from_millis(50));
        board
    }

    #[test]
    fn a_routine_waits_for_a_key_and_prints_through_the_bdos() {
        // LD C,1; CALL 5; INC A; LD E,A; LD C,2; JP 5
        let mut board = calling(&[0x0E, 1, 0xCD, 5, 0, 0x3C, 0x5F, 0x0E, 2, 0xC3, 5, 0]);
        assert_eq!(board.run_machine_code(0..0).0, Exit::WantsKey);
        board.io.keys.push(b"A");
        assert_eq!(board.run_machine_code(0..0).0, Exit::Returned);
        assert_eq!(
            (&board.io.output.console[..], &*board.terminal.text(false).lines()[0]),
            (&b"B"[..], "AB")
        );
    }

    #[test]
    fn the_bios_is_found_through_address_1() {
        // LD HL,(1); LD DE,9; ADD HL,DE; LD C,'*'; JP (HL)
        let mut board = calling(&[0x2A, 1, 0, 0x11, 9, 0, 0x19, 0x0E, b'*', 0xE9]);
        assert_eq!(board.run_machine_code(0..0).0, Exit::Returned);
        assert_eq!(board.io.output.console, b"*");
    }

    #[test]
    fn a_disk_call_fails_with_a_notice_and_an_endless_loop_keeps_to_the_budget() {
        // LD C,19; CALL 5; LD (0),A; JR $
        let mut board = calling(&[0x0E, 19, 0xCD, 5, 0, 0x32, 0, 0, 0x18, 0xFE]);
        assert_eq!(board.run_machine_code(0..0).0, Exit::OutOfTime);
        assert_eq!(board.ram[0], 0xFF);
        assert!(board.io.output.notices[0].contains("BDOS function 19"));
    }
}
