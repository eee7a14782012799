//! The built-in words as the machine's memory holds them: real headers, and real threads for those written in Forth.
//!
//! The Forth source beside this file follows the public-domain fig-Forth model of the Forth Interest Group, as the
//! original does. That is what gives it the original's use of the stacks, its quirks and its cycle counts.

mod assembler;

use std::sync::LazyLock;

use assembler::Assembler;

use crate::layout::{
    ABORT_WORD, COLD_USER_VALUES, DICTIONARY, EMPTY_DATA_STACK, FORTH_HEAD, FORTH_WORD, INPUT_BUFFER,
    RETURN_STACK, ROM, SEND_TO_SCREEN, USER_AREA, WORD_ENDINGS,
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
    let mut symbols: Vec<_> = IMAGE.0.symbols.iter().collect();
    symbols.sort();
    symbols.into_iter().flat_map(|(name, address)| name.bytes().chain(address.to_be_bytes())).collect()
}

pub struct Image(Assembler);

impl Image {
    fn assemble() -> Self {
        let mut rom = Assembler::new(CHAIN);
        lay_start_up_values(&mut rom);
        rom.here = WORD_ENDINGS;
        rom.bytes(&ENDING_CODE);
        rom.here = primitives::CODES_END;
        PRIMITIVES.iter().for_each(|primitive| rom.header(primitive.name, primitive.name));
        SOURCES.into_iter().for_each(|source| rom.compile(source));
        lay_words_in_ram(&mut rom);
        let newest = rom.link();
        rom.patch(FORTH_HEAD, newest);
        Self(rom)
    }

    pub fn rom(&self) -> &[u8] {
        &self.0.memory[ROM.start.into()..]
    }

    /// What a cold start copies to RAM, and where.
    pub fn ram(&self) -> [(u16, &[u8]); 2] {
        [(ABORT_WORD, 19), (FORTH_WORD, 18)]
            .map(|(start, length)| (start, &self.0.memory[start.into()..][..length]))
    }

    /// What a cell of the ROM or of [`Self::ram`] holds.
    pub fn cell(&self, address: u16) -> u16 {
        u16::from_be_bytes([address, address + 1].map(|byte| self.0.memory[usize::from(byte)]))
    }

    /// The code field address of a word of the source.
    pub fn word(&self, name: &str) -> u16 {
        self.0.symbols[name]
    }
}

/// What `+ORIGIN` reaches.
fn lay_start_up_values(rom: &mut Assembler) {
    const BACKSPACE: u16 = 8;
    const WIDTH: u16 = 31;
    const WARNING: u16 = 0;
    let (s0, r0) = (EMPTY_DATA_STACK, RETURN_STACK.end - 2);
    rom.here = COLD_USER_VALUES - 4;
    for cell in
        [BACKSPACE, USER_AREA, s0, r0, INPUT_BUFFER, WIDTH, WARNING, DICTIONARY, DICTIONARY, FORTH_HEAD]
    {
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
