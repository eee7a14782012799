//! What the battery keeps, as the sections of a state file. `docs/state-file.md` describes them.

use std::sync::LazyLock;

pub use basic::hx20::BatteryMemory as BasicMemory;
use basic::hx20::ProgramArea;
use hardware::ClockSetting;
use hardware::hx20::{Memory, RamSize};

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

static THIS_ROM: LazyLock<[u8; 4]> =
    LazyLock::new(|| state::CHECKSUM.checksum(&forth::built_in_addresses()).to_be_bytes());

/// Forth's memory, and the version of Forth that it is for.
#[derive(Debug, Clone, Default)]
pub struct ForthMemory {
    memory: forth::BatteryMemory,
    /// A checksum of the built-in words' addresses, which the dictionary is full of.
    rom: Vec<u8>,
}

impl ForthMemory {
    pub fn read(ram: &Memory) -> Self {
        Self { memory: forth::BatteryMemory::read(ram), rom: THIS_ROM.to_vec() }
    }

    /// `None` if it was compiled against built-in words that lay elsewhere, and would crash.
    pub fn usable(&self) -> Option<&forth::BatteryMemory> {
        (self.memory.image().is_empty() || self.rom == *THIS_ROM).then_some(&self.memory)
    }
}

/// All that is kept while the machine is switched off.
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
        let sections: [(Tag, &[u8]); 8] = [
            (CLOCK, &clock),
            (POWER_ON_KEYS, &self.power_on_keys),
            (SYSTEM_VARIABLES, self.basic.variables()),
            (MACHINE_CODE, self.basic.machine_code()),
            (RAM_FILE, self.basic.ram_file()),
            (FORTH_VARIABLES, self.forth.memory.variables()),
            (FORTH_MEMORY, self.forth.memory.image()),
            (FORTH_ROM, &self.forth.rom),
        ];
        let programs = PROGRAMS.into_iter().zip(self.basic.areas().iter().map(ProgramArea::bytes));
        state::write(MACHINE, sections.into_iter().chain(programs))
    }

    pub fn from_file(file: &[u8]) -> Result<Self, StartError> {
        let sections = Sections::read(file, MACHINE)?;
        let bad =
            |tag: Tag| state::damaged(format_args!("its section {} is missing or wrong", tag.escape_ascii()));
        let section = |tag: Tag| sections.get(tag).map(<[u8]>::to_vec).ok_or_else(|| bad(tag));
        let clock = state::clock_setting(&section(CLOCK)?).ok_or_else(|| bad(CLOCK))?;
        let power_on_keys = section(POWER_ON_KEYS)?;
        let [first, second, third, fourth, fifth] =
            PROGRAMS.map(|tag| sections.get(tag).and_then(ProgramArea::new).ok_or_else(|| bad(tag)));
        let basic = BasicMemory::new(
            section(SYSTEM_VARIABLES)?,
            section(MACHINE_CODE)?,
            [first?, second?, third?, fourth?, fifth?],
            section(RAM_FILE)?,
        )
        .ok_or_else(|| state::damaged("it holds more than the machine can"))?;
        let memory = forth::BatteryMemory::new(section(FORTH_VARIABLES)?, section(FORTH_MEMORY)?)
            .ok_or_else(|| bad(FORTH_MEMORY))?;
        Ok(Self { clock, power_on_keys, basic, forth: ForthMemory { memory, rom: section(FORTH_ROM)? } })
    }

    /// The RAM that was asked for, or more if what is kept needs it.
    pub fn ram_needed(&self, wanted: RamSize, disk_basic: bool) -> RamSize {
        if self.basic.fits(wanted, disk_basic) && self.forth.memory.fits(wanted) {
            wanted
        } else {
            RamSize::Expanded
        }
    }
}
