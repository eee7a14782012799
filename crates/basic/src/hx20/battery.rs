//! The part of BASIC's memory that a warm start keeps, and the programs in it.

use std::ops::Range;

use hardware::hx20::{Board, Memory, RamSize, address};

use super::areas::{self, TITLE};
use super::memory::{
    self, AREAS, DEFAULT_DISK_BUFFERS, DEFAULT_SCREEN, DEFAULT_STRING_SPACE, EMPTY_AREA, MEMSET, RAM_FILE,
    RAM_FILE_SIZE, RESERVE, USER_START,
};
use super::syntax::Hx20Syntax;
use crate::engine::Syntax;
use crate::saved::digest;

/// The system's variables that are kept, in the order in which they are stored.
const VARIABLES: [Range<u16>; 3] = [
    address::USER_CHARACTERS..address::USER_CHARACTERS + 2,
    address::MENU_LINK..address::MENU_LINK + 4,
    address::FUNCTION_KEYS..RAM_FILE as u16,
];
const DEFAULT_RAM_FILE_SIZE: usize = 256;

fn variable_addresses() -> impl Iterator<Item = usize> {
    VARIABLES.into_iter().flatten().map(usize::from)
}

/// The word at `address`, if `bytes` reach so far.
fn word(bytes: &[u8], address: usize) -> Option<usize> {
    Some(u16::from_be_bytes(*bytes.get(address..)?.first_chunk()?).into())
}

/// A program area as it lies in memory, with its length, title and protection.
#[derive(Debug, Clone)]
pub struct ProgramArea(Vec<u8>);

impl ProgramArea {
    /// `None` unless the bytes begin with their own length.
    pub fn new(bytes: &[u8]) -> Option<Self> {
        let is_whole = bytes.len() >= EMPTY_AREA.len() && word(bytes, 0) == Some(bytes.len());
        is_whole.then(|| Self(bytes.to_vec()))
    }

    /// What [`Self::new`] takes.
    pub fn bytes(&self) -> &[u8] {
        &self.0
    }

    /// Its title, padded with spaces, if it has one.
    pub fn title(&self) -> Option<&[u8]> {
        let title = &self.0[TITLE];
        (title[0] != b' ').then_some(title)
    }

    /// A digest of its lines; `None` if it has none.
    pub fn digest(&self) -> Option<u64> {
        digest(areas::lines_of(&self.0))
    }

    /// Its lines as `LIST` shows them, but never cut short; `None` if it is protected.
    pub fn listing(&self) -> Option<Vec<Vec<u8>>> {
        if areas::has_protection(&self.0) {
            return None;
        }
        let syntax = Hx20Syntax { disk_basic: true };
        Some(areas::lines_of(&self.0).map(|(number, text)| syntax.detokenize(number, text)).collect())
    }
}

/// What a warm start of BASIC keeps. Nothing in it depends on the size of the RAM.
#[derive(Debug, Clone)]
pub struct BatteryMemory {
    variables: Vec<u8>,
    machine_code: Vec<u8>,
    areas: [ProgramArea; AREAS],
    ram_file: Vec<u8>,
}

impl BatteryMemory {
    /// From the parts that its methods gave; `None` if no machine could hold them.
    pub fn new(
        variables: Vec<u8>,
        machine_code: Vec<u8>,
        areas: [ProgramArea; AREAS],
        ram_file: Vec<u8>,
    ) -> Option<Self> {
        let memory = Self { variables, machine_code, areas, ram_file };
        (memory.size() <= RamSize::Expanded.top().into()).then_some(memory)
    }

    /// As after a cold start, which has just cleared `ram`.
    pub fn empty(ram: &Memory) -> Self {
        Self {
            variables: variable_addresses().map(|address| ram[address]).collect(),
            machine_code: Vec::new(),
            areas: std::array::from_fn(|_| ProgramArea(EMPTY_AREA.to_vec())),
            ram_file: vec![0; DEFAULT_RAM_FILE_SIZE],
        }
    }

    /// Copies it out of a board; `None` if the pointers or the areas' lengths have been overwritten.
    pub fn read(board: &Board) -> Option<Self> {
        let ram = &board.ram[..board.ram_top().into()];
        let (memset, ram_file) = (word(ram, MEMSET)?, word(ram, RAM_FILE)?);
        let mut rest = ram.get(memset..ram_file)?;
        let mut areas = Vec::new();
        for _ in 0..AREAS {
            areas.push(ProgramArea::new(rest.split_off(..word(rest, 0)?)?)?);
        }
        Some(Self {
            variables: variable_addresses().map(|address| ram[address]).collect(),
            machine_code: ram.get(USER_START..memset)?.to_vec(),
            areas: areas.try_into().ok()?,
            ram_file: ram.get(ram_file..ram_file + word(ram, RAM_FILE_SIZE)?)?.to_vec(),
        })
    }

    /// Lays it out in a board's memory, with the RAM file at the very top.
    ///
    /// # Panics
    /// It may, if the board's RAM is smaller than 32 KB and does not [fit](Self::fits).
    pub fn write(&self, board: &mut Board) {
        variable_addresses().zip(&self.variables).for_each(|(address, &byte)| board.ram[address] = byte);
        let mut end = USER_START;
        for part in [&self.machine_code].into_iter().chain(self.areas.iter().map(|area| &area.0)) {
            board.ram[end..][..part.len()].copy_from_slice(part);
            end += part.len();
        }
        let top = usize::from(board.ram_top());
        let ram_file = top - self.ram_file.len();
        board.ram[ram_file..top].copy_from_slice(&self.ram_file);
        let memset = USER_START + self.machine_code.len();
        for (pointer, value) in [(MEMSET, memset), (RAM_FILE, ram_file), (RAM_FILE_SIZE, self.ram_file.len())]
        {
            board.set_word(pointer as u16, value as u16);
        }
    }

    /// Whether BASIC could start with it in so much RAM.
    pub fn fits(&self, ram: RamSize, disk_basic: bool) -> bool {
        self.fits_below(ram.top(), disk_basic)
    }

    /// The same for RAM that ends at `top`.
    pub fn fits_below(&self, top: u16, disk_basic: bool) -> bool {
        let working_room = DEFAULT_STRING_SPACE + memory::screen_bytes(DEFAULT_SCREEN) + RESERVE;
        let for_disks = if disk_basic { memory::disk_basic_bytes(DEFAULT_DISK_BUFFERS) } else { 0 };
        self.size() + working_room + for_disks <= top.into()
    }

    /// Puts a byte in the room for machine code, raising `MEMSET` above it if need be. Says whether that room
    /// begins low enough. The memory may then no longer [fit](Self::fits).
    pub fn store_code(&mut self, address: u16, byte: u8) -> bool {
        let Some(offset) = usize::from(address).checked_sub(USER_START) else { return false };
        self.machine_code.resize(self.machine_code.len().max(offset + 1), 0);
        self.machine_code[offset] = byte;
        true
    }

    /// The user characters' pointer, the menu's link and the function keys.
    pub fn variables(&self) -> &[u8] {
        &self.variables
    }

    /// The memory from its lowest free address up to `MEMSET`.
    pub fn machine_code(&self) -> &[u8] {
        &self.machine_code
    }

    /// The program areas, from the first.
    pub fn areas(&self) -> &[ProgramArea; AREAS] {
        &self.areas
    }

    /// The RAM file.
    pub fn ram_file(&self) -> &[u8] {
        &self.ram_file
    }

    /// The bytes that it takes, with the system's below it.
    fn size(&self) -> usize {
        let programs: usize = self.areas.iter().map(|area| area.0.len()).sum();
        USER_START + self.machine_code.len() + programs + self.ram_file.len()
    }
}
