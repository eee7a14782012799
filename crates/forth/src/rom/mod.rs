//! The built-in words as the machine's memory holds them: real headers, and real threads for those written in Forth.
//!
//! The Forth source beside this file follows the public-domain fig-Forth model of the Forth Interest Group, as the
//! original does. That is what gives it the original's use of the stacks, its quirks and its cycle counts.
//!
//! Saved dictionaries hold the words' addresses, so a definition must keep its size. What does not fit goes in
//! `additions.fth`.

mod assembler;
mod kinds;

use std::sync::LazyLock;

use assembler::Assembler;

use crate::layout::{
    ABORT_WORD, COLD_USER_VALUES, DICTIONARY, EMPTY_DATA_STACK, FORTH_HEAD, FORTH_WORD, INPUT_BUFFER,
    LINE_LENGTH, RETURN_STACK, ROM, SEND_TO_SCREEN, SEVEN_BITS, USER_AREA, WORD_ENDINGS,
};
use crate::primitives::{self, PRIMITIVES};

/// The names that can be found, newest first.
pub const CHAIN: &str = include_str!("chain.txt");

const SOURCES: [&str; 5] = [
    include_str!("computing.fth"),
    include_str!("compiler.fth"),
    include_str!("interpreter.fth"),
    include_str!("output.fth"),
    include_str!("screens.fth"),
];

/// What [`crate::layout::LCD_VECTOR`] holds until a program changes it.
pub const LCD_JUMP: [u8; 3] = [0x7E, (SEND_TO_SCREEN >> 8) as u8, SEND_TO_SCREEN as u8];

/// What lies at [`WORD_ENDINGS`].
const ENDING_CODE: [u8; 10] = [
    0x32, 0x33, // $612F  PULA, PULB
    0xED, 0x00, // $6131  STD 0,X
    0x20, 0x04, //        BRA NEXT
    0xEC, 0x00, // $6135  LDD 0,X
    0x37, 0x36, // $6137  PSHB, PSHA
];

pub static IMAGE: LazyLock<Image> = LazyLock::new(Image::assemble);

/// The name and address of every built-in word. A saved dictionary is good only as long as these stay the same.
pub fn built_in_addresses() -> Vec<u8> {
    let mut symbols: Vec<_> =
        IMAGE.rom.symbols.iter().filter(|&(_, &address)| address < IMAGE.additions).collect();
    symbols.sort();
    symbols.into_iter().flat_map(|(name, address)| name.bytes().chain(address.to_be_bytes())).collect()
}

pub struct Image {
    rom: Assembler,
    /// Where the words of `additions.fth` begin.
    additions: u16,
    /// The ROM as `@` reads it; see [`kinds`].
    shown: Vec<u8>,
}

impl Image {
    fn assemble() -> Self {
        let mut rom = Assembler::new(CHAIN);
        rom.here = WORD_ENDINGS;
        rom.bytes(&ENDING_CODE);
        rom.here = primitives::CODES_END;
        PRIMITIVES.iter().for_each(|primitive| rom.header(primitive.name, primitive.name));
        SOURCES.into_iter().for_each(|source| rom.compile(source));
        let additions = rom.here;
        rom.compile(include_str!("additions.fth"));
        lay_words_in_ram(&mut rom);
        let newest = rom.link();
        rom.patch(FORTH_HEAD, newest);
        lay_start_up_values(&mut rom, newest);
        Self { shown: kinds::shown_rom(&rom), rom, additions }
    }

    pub fn rom(&self) -> &[u8] {
        &self.rom.memory[ROM.start.into()..]
    }

    /// The byte that a program reads at an address in the ROM.
    pub fn shown_byte(&self, address: u16) -> u8 {
        self.shown[usize::from(address - ROM.start)]
    }

    /// The word that passes for machine code at this address, if there is one.
    pub fn word_with_code_at(&self, address: u16) -> Option<u16> {
        let word = address.checked_sub(2)?;
        let shown = self.shown.get(usize::from(word.checked_sub(ROM.start)?)..)?;
        shown.starts_with(&address.to_be_bytes()).then_some(word)
    }

    /// What a cold start copies to RAM, and where.
    pub fn ram(&self) -> [(u16, &[u8]); 2] {
        [(ABORT_WORD, 19), (FORTH_WORD, 18)]
            .map(|(start, length)| (start, &self.rom.memory[start.into()..][..length]))
    }

    /// What a cell of the ROM or of [`Self::ram`] holds.
    pub fn cell(&self, address: u16) -> u16 {
        u16::from_be_bytes([address, address + 1].map(|byte| self.rom.memory[usize::from(byte)]))
    }

    /// The code field address of a word of the source.
    pub fn word(&self, name: &str) -> u16 {
        self.rom.symbols[name]
    }
}

/// What `+ORIGIN` reaches.
fn lay_start_up_values(rom: &mut Assembler, newest_word: u16) {
    const PROCESSOR: u16 = 0x6301;
    const REVISION: u16 = 0x0100;
    const BACKSPACE: u16 = 8;
    const WIDTH: u16 = 31;
    const WARNING: u16 = 0;
    let (s0, r0) = (EMPTY_DATA_STACK, RETURN_STACK.end - 2);
    let before = [PROCESSOR, REVISION, newest_word, BACKSPACE, USER_AREA];
    let user_values = [s0, r0, INPUT_BUFFER, WIDTH, WARNING, DICTIONARY, DICTIONARY, FORTH_HEAD];
    rom.here = COLD_USER_VALUES - 2 * before.len() as u16;
    for cell in before.into_iter().chain(user_values).chain([LINE_LENGTH, SEVEN_BITS]) {
        rom.cell(cell);
    }
}

fn lay_words_in_ram(rom: &mut Assembler) {
    const BLANK_NAME: u16 = 0x81A0;
    rom.here = ABORT_WORD;
    rom.compile(": (ABORT) ABORT ;\n");
    rom.bytes(&LCD_JUMP);
    rom.here = FORTH_WORD;
    rom.header("FORTH", "does");
    rom.make_immediate();
    rom.refer("vocabulary");
    rom.cell(BLANK_NAME);
}
