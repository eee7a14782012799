//! What the battery keeps, as the sections of a state file. `docs/state-file.md` describes them.

use std::ops::Range;
use std::sync::LazyLock;

use hardware::ClockSetting;
use hardware::hx20::{Board, Memory, RamSize};

use crate::StartError;
use crate::state::{self, CLOCK, Sections, Tag};

const MACHINE: Tag = *b"HX20";
const POWER_ON_KEYS: Tag = *b"KEYS";
const SYSTEM_VARIABLES: Tag = *b"VARS";
const MACHINE_CODE: Tag = *b"CODE";
const PROGRAMS: [Tag; 5] = [*b"PRG1", *b"PRG2", *b"PRG3", *b"PRG4", *b"PRG5"];
const RAM_FILE: Tag = *b"RAMF";
const FORTH_VARIABLES: Tag = *b"FVAR";
const FORTH_MEMORY: Tag = *b"FRTH";
const FORTH_ROM: Tag = *b"FROM";

/// The user characters' pointer, the menu's link and the function keys.
const KEPT_FOR_BASIC: [Range<usize>; 3] = [0x011E..0x0120, 0x013C..0x0140, 0x0502..0x05A2];
const RAM_FILE_SIZE: usize = 0x04FE;
const MEMSET: usize = 0x0500;
const RAM_FILE_ADDRESS: usize = 0x05A2;
const LOWEST_MEMSET: usize = 0x0A40;
const TITLE: Range<usize> = 2..10;
const EMPTY_AREA: &[u8] = b"\0\x0E        \0\0\0\0";
const FIRST_RAM_FILE_SIZE: usize = 256;
const TAKEN_BY_DISK_BASIC: usize = 0x1100;
/// The first string space and virtual screen, and the stack that a command needs.
const ROOM_TO_START: usize = 200 + 331 + 96;

/// The recorder, `HALT`'s flag, `SEED`, `UDP`, `FENCE` to `VOC-LINK`, `SCR`, `MASK` and the free user variables.
const KEPT_FOR_FORTH: [Range<usize>; 8] = [
    0x60..0x61,
    0x8F..0x90,
    0x9A..0x9C,
    0x011E..0x0120,
    0x04B0..0x04B6,
    0x04C0..0x04C6,
    0x04CC..0x04CE,
    0x04E2..0x0500,
];
/// From the screen buffer to the ROM.
const FORTH_RAM: Range<usize> = 0x0710..0x6000;
const FORTH_HERE: usize = 0x04C2;
/// Every word that is read passes through `HERE`, and every number that is printed through `PAD`.
const FORTH_SCRATCH: usize = 68 + 66;

static THIS_ROM: LazyLock<[u8; 4]> =
    LazyLock::new(|| state::CHECKSUM.checksum(&forth::built_in_addresses()).to_be_bytes());

fn word(memory: &[u8], address: usize) -> Option<usize> {
    Some(u16::from_be_bytes(*memory.get(address..)?.first_chunk()?).into())
}

fn gather(memory: &Memory, places: &[Range<usize>]) -> Vec<u8> {
    places.iter().flat_map(|place| &memory[place.clone()]).copied().collect()
}

fn scatter(memory: &mut Memory, places: &[Range<usize>], bytes: &[u8]) {
    places.iter().cloned().flatten().zip(bytes).for_each(|(address, &byte)| memory[address] = byte);
}

/// What a warm start of BASIC keeps.
#[derive(Debug, Clone)]
pub struct BasicMemory {
    variables: Vec<u8>,
    /// From `$0A40` up to MEMSET.
    machine_code: Vec<u8>,
    /// Each with its length, title and protection.
    areas: [Vec<u8>; 5],
    ram_file: Vec<u8>,
}

impl BasicMemory {
    /// As after a cold start, which has just cleared `memory`.
    pub fn empty(memory: &Memory) -> Self {
        Self {
            variables: gather(memory, &KEPT_FOR_BASIC),
            machine_code: Vec::new(),
            areas: std::array::from_fn(|_| EMPTY_AREA.to_vec()),
            ram_file: vec![0; FIRST_RAM_FILE_SIZE],
        }
    }

    /// `None` if the pointers or the areas' lengths have been overwritten.
    pub fn read(board: &Board) -> Option<Self> {
        let (memory, ram_file) = (&board.ram[..board.ram_top().into()], word(&*board.ram, RAM_FILE_ADDRESS)?);
        let machine_code = memory.get(LOWEST_MEMSET..word(memory, MEMSET)?)?.to_vec();
        let mut rest = memory.get(word(memory, MEMSET)?..ram_file)?;
        let mut areas: [Vec<u8>; 5] = Default::default();
        for area in &mut areas {
            *area = rest.split_off(..word(rest, 0)?).filter(|area| is_area(area))?.to_vec();
        }
        let ram_file = memory.get(ram_file..ram_file + word(memory, RAM_FILE_SIZE)?)?.to_vec();
        let variables = gather(&board.ram, &KEPT_FOR_BASIC);
        Some(Self { variables, machine_code, areas, ram_file })
    }

    /// Whether BASIC could start with it.
    fn fits(&self, ram: RamSize, disk_basic: bool) -> bool {
        self.size() + ROOM_TO_START + usize::from(disk_basic) * TAKEN_BY_DISK_BASIC <= ram.top().into()
    }

    /// Lays it out in memory, with the RAM file at the very top. The RAM must be no smaller than its size.
    pub fn write(&self, board: &mut Board) {
        let top = usize::from(board.ram_top());
        let (low, ram_file) =
            ([self.machine_code.clone(), self.areas.concat()].concat(), top - self.ram_file.len());
        scatter(&mut board.ram, &KEPT_FOR_BASIC, &self.variables);
        board.ram[LOWEST_MEMSET..][..low.len()].copy_from_slice(&low);
        board.ram[ram_file..top].copy_from_slice(&self.ram_file);
        let memset = LOWEST_MEMSET + self.machine_code.len();
        for (pointer, value) in
            [(MEMSET, memset), (RAM_FILE_ADDRESS, ram_file), (RAM_FILE_SIZE, self.ram_file.len())]
        {
            board.set_word(pointer as u16, value as u16);
        }
    }

    /// The number and title of each area that has one.
    pub fn titles(&self) -> impl Iterator<Item = (u8, &[u8])> {
        (1..)
            .zip(&self.areas)
            .map(|(number, area)| (number, &area[TITLE]))
            .filter(|(_, title)| title[0] != b' ')
    }

    /// The bytes that it takes, with the system's below it.
    fn size(&self) -> usize {
        LOWEST_MEMSET
            + self.machine_code.len()
            + self.areas.iter().map(Vec::len).sum::<usize>()
            + self.ram_file.len()
    }
}

fn is_area(bytes: &[u8]) -> bool {
    bytes.len() >= EMPTY_AREA.len() && word(bytes, 0) == Some(bytes.len())
}

/// What a warm start of Forth keeps. It is empty if Forth has never run.
#[derive(Debug, Clone, Default)]
pub struct ForthMemory {
    variables: Vec<u8>,
    /// Without the zeros at its end.
    memory: Vec<u8>,
    /// A checksum of the built-in words' addresses, which the dictionary is full of.
    rom: Vec<u8>,
}

impl ForthMemory {
    pub fn read(ram: &Memory) -> Self {
        let mut memory = ram[FORTH_RAM].to_vec();
        let here = word(ram, FORTH_HERE).and_then(|here| here.checked_sub(FORTH_RAM.start));
        memory.iter_mut().skip(here.unwrap_or(usize::MAX)).take(FORTH_SCRATCH).for_each(|byte| *byte = 0);
        memory.truncate(memory.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1));
        Self { variables: gather(ram, &KEPT_FOR_FORTH), memory, rom: THIS_ROM.to_vec() }
    }

    /// Whether it was compiled against built-in words that lay elsewhere, and would crash.
    pub fn is_foreign(&self) -> bool {
        !self.memory.is_empty() && self.rom != *THIS_ROM
    }

    pub fn write(&self, ram: &mut Memory) {
        scatter(ram, &KEPT_FOR_FORTH, &self.variables);
        scatter(ram, &[FORTH_RAM], &self.memory);
    }

    fn fits(&self, ram: RamSize) -> bool {
        FORTH_RAM.start + self.memory.len() <= ram.top().into()
    }
}

/// All that outlives a sitting.
#[derive(Debug, Clone)]
pub struct Battery {
    pub clock: ClockSetting,
    pub power_on_keys: Vec<u8>,
    pub basic: BasicMemory,
    pub forth: ForthMemory,
}

impl Battery {
    pub fn to_file(&self) -> Vec<u8> {
        let clock = state::clock_section(self.clock);
        let sections = [
            (CLOCK, &clock),
            (POWER_ON_KEYS, &self.power_on_keys),
            (SYSTEM_VARIABLES, &self.basic.variables),
            (MACHINE_CODE, &self.basic.machine_code),
            (RAM_FILE, &self.basic.ram_file),
            (FORTH_VARIABLES, &self.forth.variables),
            (FORTH_MEMORY, &self.forth.memory),
            (FORTH_ROM, &self.forth.rom),
        ];
        let all = sections.into_iter().chain(PROGRAMS.into_iter().zip(&self.basic.areas));
        state::write(MACHINE, all.map(|(tag, contents)| (tag, contents.as_slice())))
    }

    pub fn from_file(file: &[u8]) -> Result<Self, StartError> {
        let sections = Sections::read(file, MACHINE)?;
        let bad =
            |tag: Tag| state::damaged(format_args!("its section {} is missing or wrong", tag.escape_ascii()));
        let section = |tag: Tag, sound: fn(&[u8]) -> bool| {
            sections.get(tag).filter(|bytes| sound(bytes)).map(<[u8]>::to_vec).ok_or_else(|| bad(tag))
        };
        let any = |tag: Tag| section(tag, |_| true);
        let [first, second, third, fourth, fifth] = PROGRAMS.map(|tag| section(tag, is_area));
        let battery = Self {
            clock: state::clock_setting(&any(CLOCK)?).ok_or_else(|| bad(CLOCK))?,
            power_on_keys: any(POWER_ON_KEYS)?,
            basic: BasicMemory {
                variables: any(SYSTEM_VARIABLES)?,
                machine_code: any(MACHINE_CODE)?,
                areas: [first?, second?, third?, fourth?, fifth?],
                ram_file: any(RAM_FILE)?,
            },
            forth: ForthMemory {
                variables: any(FORTH_VARIABLES)?,
                rom: any(FORTH_ROM)?,
                memory: section(FORTH_MEMORY, |bytes| bytes.len() <= FORTH_RAM.len())?,
            },
        };
        if battery.basic.size() > RamSize::Expanded.top().into() {
            return Err(state::damaged("it holds more than the machine can"));
        }
        Ok(battery)
    }

    /// The RAM that was asked for, or more if what is kept needs it.
    pub fn ram_needed(&self, wanted: RamSize, disk_basic: bool) -> RamSize {
        if self.basic.fits(wanted, disk_basic) && self.forth.fits(wanted) {
            wanted
        } else {
            RamSize::Expanded
        }
    }
}
