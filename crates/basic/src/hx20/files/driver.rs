//! The table of devices in RAM, to which machine code can add its own.

use cpu::hd6301::Cpu;
use hardware::hx20::{CYCLES_PER_SECOND, Recorder};

use super::Mode;
use super::descriptor::Device;
use crate::engine::{Error, Interrupt, RunResult, Vm};
use crate::hx20::code;
use crate::hx20::console::Carriage;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::DEVICE_FAILED;

/// Sixteen words, each 0 or the address of a device's block.
const TABLE: u16 = 0x0657;
/// The blocks of the built-in devices, which are there to be looked at. The place is our choice.
const BLOCKS: u16 = 0x0690;
const BLOCK_SIZE: u16 = 26;
/// Where open and close find the mode, and where read says that the file has ended.
const MODE: usize = 0x068A;
const ENDED: usize = 0xF5;

/// Offsets in a block.
const MODES: u16 = 4;
const COLUMN: u16 = 21;
const WIDTH: u16 = 22;
const FLAGS: u16 = 25;

const INPUT: u8 = 0x10;
const OUTPUT: u8 = 0x20;
const REFUSES_WIDTH: u8 = 0x80;
const TAPE_RULES: u8 = 0x01;

const BUILT_IN: [(&[u8; 4], Device, u8); 7] = [
    (b"KYBD", Device::Keyboard, INPUT),
    (b"SCRN", Device::Screen, OUTPUT),
    (b"COM0", Device::Serial, INPUT | OUTPUT),
    (b"CAS0", Device::Tape(Recorder::Cas0), INPUT | OUTPUT),
    (b"CAS1", Device::Tape(Recorder::Cas1), INPUT | OUTPUT),
    (b"PAC0", Device::Cartridge, INPUT),
    (b"LPT0", Device::Printer, OUTPUT),
];

/// A routine of a device, by the offset of its address in the block.
#[derive(Debug, Clone, Copy)]
pub enum Routine {
    Open = 5,
    Close = 7,
    Read = 9,
    Write = 11,
    Eof = 13,
    Lof = 15,
}

/// A device that machine code serves, by the address of its block.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Driver(u16);

/// Fills the table as BASIC does when it starts.
pub fn install_devices(vm: &mut Vm<Hx20>) {
    let board = &mut vm.dialect.board;
    (0..16).for_each(|index| board.set_word(TABLE + 2 * index, 0));
    for (index, (name, _, modes)) in (0..).zip(BUILT_IN) {
        let block = BLOCKS + index * BLOCK_SIZE;
        board.set_word(TABLE + 2 * index, block);
        board.ram[usize::from(block)..][..5].copy_from_slice(&[&name[..], &[modes]].concat());
    }
}

pub fn find_device(hx20: &Hx20, name: &[u8]) -> Option<Device> {
    (0..16).find_map(|index| match (hx20.board.word(TABLE + 2 * index), BUILT_IN.get(usize::from(index))) {
        (block, Some(&(own, device, _))) if block == BLOCKS + index * BLOCK_SIZE => {
            (name == own).then_some(device)
        }
        (0, _) => None,
        (block, _) => {
            hx20.board.ram[usize::from(block)..].starts_with(name).then_some(Device::Driver(Driver(block)))
        }
    })
}

fn mode_bit(mode: Mode) -> u8 {
    if mode == Mode::Input { INPUT } else { OUTPUT }
}

impl Device {
    pub fn allows(self, hx20: &Hx20, mode: Mode) -> bool {
        let modes = match self {
            Self::Disk(_) => return true,
            Self::Driver(driver) => driver.byte(hx20, MODES),
            _ => BUILT_IN.iter().find(|(_, device, _)| *device == self).map_or(0, |&(_, _, modes)| modes),
        };
        mode != Mode::Random && modes & mode_bit(mode) != 0
    }
}

impl Driver {
    fn byte(self, hx20: &Hx20, offset: u16) -> u8 {
        hx20.board.ram[usize::from(self.0.wrapping_add(offset))]
    }

    pub fn carriage(self, hx20: &Hx20) -> Carriage {
        Carriage {
            column: self.byte(hx20, COLUMN).into(),
            width: Carriage::limit(self.byte(hx20, WIDTH)),
            tape_rules: self.byte(hx20, FLAGS) & TAPE_RULES != 0,
        }
    }

    pub fn set_width(self, hx20: &mut Hx20, width: u8) -> Result<(), Error> {
        if self.byte(hx20, FLAGS) & REFUSES_WIDTH != 0 {
            return Err(Error::IllegalCall);
        }
        hx20.board.poke(self.0.wrapping_add(WIDTH), width);
        Ok(())
    }

    /// After a wait, calling this again goes on with the routine.
    pub fn call(self, vm: &mut Vm<Hx20>, routine: Routine, a: u8) -> RunResult<Cpu> {
        let address = vm.dialect.board.word(self.0.wrapping_add(routine as u16));
        code::call(vm, address, a, self.0)
    }

    /// Opens or closes. Files are closed in the midst of much else, so these two get a second and may not wait.
    pub fn call_briefly(self, vm: &mut Vm<Hx20>, routine: Routine, mode: Mode) -> Result<(), Error> {
        let board = &mut vm.dialect.board;
        board.ram[MODE] = mode_bit(mode);
        let deadline = std::mem::replace(&mut board.io.deadline, board.io.cycles + CYCLES_PER_SECOND);
        vm.dialect.in_code = false;
        let result = self.call(vm, routine, 0);
        (vm.dialect.board.io.deadline, vm.dialect.in_code) = (deadline, false);
        result
            .map(drop)
            .map_err(|interrupt| if let Interrupt::Error(error) = interrupt { error } else { DEVICE_FAILED })
    }

    pub fn read(self, vm: &mut Vm<Hx20>) -> RunResult<Option<u8>> {
        if !vm.dialect.in_code {
            vm.dialect.board.ram[ENDED] = 0;
        }
        let byte = self.call(vm, Routine::Read, 0)?.a;
        Ok((vm.dialect.board.ram[ENDED] == 0).then_some(byte))
    }
}
