//! Where things lie in the machine's memory.

use std::ops::Range;

/// Says which recorder is chosen: `C`, `M` or neither.
pub const TAPE_DEVICE: u16 = 0x60;
/// Whether `XFILE` reads; 0 writes.
pub const TAPE_READS: u16 = 0x61;
/// What `PRINT` stores.
pub const OUTPUT_ROUTE: u16 = 0x8B;
/// Whether `HALT` waits for a key.
pub const HALT_FLAG: u16 = 0x8F;
/// The code field being run.
pub const W: u16 = 0x90;
/// The thread cell being run.
pub const IP: u16 = 0x92;
/// 2 below the top cell of the return stack.
pub const RP: u16 = 0x94;
/// The address of the user variables.
pub const UP: u16 = 0x96;
/// The state of `RND`.
pub const SEED: u16 = 0x9A;
/// Six bytes of BCD: month, day, year, hour, minute, second.
pub const CLOCK_COPY: u16 = 0xB0;

/// The system's block for binary files, which `FILE` fills in and `XFILE` obeys.
pub const FILE_BLOCK: u16 = 0x02A4;
/// In it: the name and the type, padded to 8 and 3 characters.
pub const FILE_NAME: u16 = FILE_BLOCK + 3;
/// In it: the first and last address, the offset and the entry.
pub const FILE_ADDRESSES: u16 = FILE_BLOCK + 19;

/// Where the user variables lie until a program changes [`UP`].
pub const USER_AREA: u16 = 0x04B0;
pub const S0: u16 = USER_AREA + 6;
pub const TIB: u16 = USER_AREA + 10;
pub const FENCE: u16 = USER_AREA + 16;
pub const DP: u16 = USER_AREA + 18;
pub const VOC_LINK: u16 = USER_AREA + 20;
pub const BLK: u16 = USER_AREA + 22;
pub const IN: u16 = USER_AREA + 24;
pub const OUT: u16 = USER_AREA + 26;
pub const SCR: u16 = USER_AREA + 28;
pub const STATE: u16 = USER_AREA + 36;
pub const BASE: u16 = USER_AREA + 38;
pub const MASK: u16 = USER_AREA + 56;
/// Its cold value.
pub const SEVEN_BITS: u16 = 0x7F;
/// The end of the user area: [`MASK`], and the cells that a program may use.
pub const FREE_USER_VARIABLES: Range<u16> = USER_AREA + 50..INPUT_BUFFER;

pub const INPUT_BUFFER: u16 = 0x0500;
/// Characters in a typed line, and in a line of a screen.
pub const LINE_LENGTH: u16 = 64;
pub const RETURN_STACK: Range<u16> = 0x0542..0x0600;
/// It includes a few cells under the empty stack, which words use freely.
pub const DATA_STACK: Range<u16> = 0x0600..0x0710;
/// What `SP@` gives when the stack is empty.
pub const EMPTY_DATA_STACK: u16 = 0x06FE;
pub const SCREEN_BUFFER: u16 = 0x0710;
pub const SCREEN_SIZE: usize = 1024;

/// The header of `(ABORT)`, which is in RAM so that it can be patched.
pub const ABORT_WORD: u16 = 0x0C00;
/// A `JMP` through which all LCD output passes.
pub const LCD_VECTOR: u16 = 0x0C10;
/// The system call that the vector leads to at first.
pub const SEND_TO_SCREEN: u16 = 0xFF4F;
/// The header of `FORTH`.
pub const FORTH_WORD: u16 = 0x0D00;
/// Holds the name field of the newest word of `FORTH`.
pub const FORTH_HEAD: u16 = 0x0D0E;
pub const DICTIONARY: u16 = 0x1000;
/// So many bytes at `HERE` are blanked before a word is put there.
pub const WORD_BUFFER: u16 = 34;
/// How far `PAD` is above `HERE`.
pub const PAD_OFFSET: usize = 68;
/// A count, a line and a blank.
pub const PAD_SIZE: usize = LINE_LENGTH as usize + 2;

pub const ROM: Range<u16> = 0x6000..0x8000;
/// The cold values of the user variables from [`S0`] on.
pub const COLD_USER_VALUES: u16 = ROM.start + 30;
/// The first of the ways for machine code to end a word, which all lead to [`NEXT`].
pub const WORD_ENDINGS: u16 = 0x612F;
/// Where machine code jumps to end a word.
pub const NEXT: u16 = 0x6139;
