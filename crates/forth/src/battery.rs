//! The part of Forth's memory that a warm start keeps, and the user's work in it.

use std::hash::{DefaultHasher, Hash, Hasher};
use std::ops::Range;

use hardware::hx20::{Memory, RamSize, address};

use crate::layout::{
    DICTIONARY, DP, FENCE, FORTH_HEAD, FREE_USER_VARIABLES, HALT_FLAG, PAD_OFFSET, PAD_SIZE, ROM, S0, SCR,
    SCREEN_BUFFER, SCREEN_SIZE, SEED, TAPE_DEVICE, USER_AREA, VOC_LINK,
};
use crate::rom::IMAGE;
use crate::services::LAST_CHARACTER;

/// The variables that are kept, in the order in which they are stored.
const VARIABLES: [Range<u16>; 8] = [
    TAPE_DEVICE..TAPE_DEVICE + 1,
    HALT_FLAG..HALT_FLAG + 1,
    SEED..SEED + 2,
    address::USER_CHARACTERS..address::USER_CHARACTERS + 2,
    USER_AREA..S0,
    FENCE..VOC_LINK + 2,
    SCR..SCR + 2,
    FREE_USER_VARIABLES,
];
/// The screen buffer and the dictionary.
const IMAGE_RANGE: Range<usize> = SCREEN_BUFFER as usize..ROM.start as usize;
/// Every word that is read passes through `HERE`, and every number that is printed through `PAD`.
const SCRATCH_SIZE: usize = PAD_OFFSET + PAD_SIZE;

fn variable_addresses() -> impl Iterator<Item = usize> {
    VARIABLES.into_iter().flatten().map(usize::from)
}

/// What a warm start of Forth keeps. The default is that of a machine on which Forth has never run.
#[derive(Debug, Clone, Default)]
pub struct BatteryMemory {
    variables: Vec<u8>,
    image: Vec<u8>,
}

impl BatteryMemory {
    /// From what [`Self::variables`] and [`Self::image`] gave; `None` if the image is too long.
    pub fn new(variables: Vec<u8>, image: Vec<u8>) -> Option<Self> {
        (image.len() <= IMAGE_RANGE.len()).then_some(Self { variables, image })
    }

    /// Copies it out of a memory in which Forth has run.
    pub fn read(ram: &Memory) -> Self {
        let variables = variable_addresses().map(|address| ram[address]).collect();
        let mut memory = Self { variables, image: ram[IMAGE_RANGE].to_vec() };
        if let Some(here) = usize::from(memory.word(DP)).checked_sub(IMAGE_RANGE.start) {
            memory.image.iter_mut().skip(here).take(SCRATCH_SIZE).for_each(|byte| *byte = 0);
        }
        let length = memory.image.iter().rposition(|&byte| byte != 0).map_or(0, |last| last + 1);
        memory.image.truncate(length);
        memory
    }

    /// Copies it into a cleared memory, for a warm start.
    pub fn write(&self, ram: &mut Memory) {
        // Forth expects zeros where a cleared memory has the texts of the function keys.
        ram[address::FUNCTION_KEYS.into()..][..0x100].fill(0);
        variable_addresses().zip(&self.variables).for_each(|(address, &byte)| ram[address] = byte);
        ram[IMAGE_RANGE][..self.image.len()].copy_from_slice(&self.image);
    }

    /// The values of the variables that are kept.
    pub fn variables(&self) -> &[u8] {
        &self.variables
    }

    /// The screen buffer and the dictionary, without the zeros at the end.
    pub fn image(&self) -> &[u8] {
        &self.image
    }

    /// Whether so much RAM can hold it.
    pub fn fits(&self, ram: RamSize) -> bool {
        IMAGE_RANGE.start + self.image.len() <= ram.top().into()
    }

    /// The number of the screen in the buffer.
    pub fn screen_number(&self) -> u16 {
        self.word(SCR)
    }

    /// The text of that screen.
    pub fn screen(&self) -> &[u8] {
        &self.image[..self.image.len().min(SCREEN_SIZE)]
    }

    /// A digest of that text; `None` if it is blank.
    pub fn screen_digest(&self) -> Option<u64> {
        screen_digest(self.screen())
    }

    /// A digest of the user's definitions; `None` if there are none. Only the bodies of colon definitions count,
    /// so that running a program, which changes its variables, leaves the digest alone.
    pub fn dictionary_digest(&self) -> Option<u64> {
        let colon = IMAGE.cell(IMAGE.word("QUIT"));
        let mut end = self.word(DP).min(ROM.start);
        if end <= DICTIONARY {
            return None;
        }
        let mut hasher = DefaultHasher::new();
        end.hash(&mut hasher);
        let mut header = self.word(FORTH_HEAD);
        while (DICTIONARY..end).contains(&header)
            && let Some(last) = (header + 1..end).find(|&at| self.byte(at) & LAST_CHARACTER != 0)
        {
            let (link, code) = (last + 1, last + 3);
            let counted = if self.word(code) == colon { header..end } else { header..code };
            counted.for_each(|at| hasher.write_u8(self.byte(at)));
            (header, end) = (self.word(link), header);
        }
        Some(hasher.finish())
    }

    /// What is not kept reads as zero.
    fn byte(&self, address: u16) -> u8 {
        let address = usize::from(address);
        let kept = match address.checked_sub(IMAGE_RANGE.start) {
            Some(offset) => self.image.get(offset),
            None => variable_addresses().position(|at| at == address).and_then(|at| self.variables.get(at)),
        };
        kept.copied().unwrap_or(0)
    }

    fn word(&self, address: u16) -> u16 {
        u16::from_be_bytes([self.byte(address), self.byte(address + 1)])
    }
}

/// A digest of a screen's text, in which zeros count as blanks; `None` if there is nothing else.
pub fn screen_digest(screen: &[u8]) -> Option<u64> {
    let last = screen.iter().rposition(|&code| code > b' ')?;
    let mut hasher = DefaultHasher::new();
    screen[..=last].iter().for_each(|&code| hasher.write_u8(code.max(b' ')));
    Some(hasher.finish())
}
