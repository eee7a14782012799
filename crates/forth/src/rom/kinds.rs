//! What a program finds in the code fields of the built-in words.
//!
//! Programs tell a word's kind by its code field: that of machine code points at its own body, and that of a colon
//! definition equals `:`'s. Our choice between Rust and Forth is not always the original's between code and Forth.
//! So `@` reads the original's kinds, which are recorded, while the interpreter runs the true code fields.

use super::CHAIN;
use super::assembler::Assembler;
use crate::layout::ROM;
use crate::primitives::{self, PRIMITIVES};

/// Primitives here, and colon definitions on the original.
const COLON_WORDS: [&str; 11] = ["-", "/", "MOD", "/MOD", "+-", "MIN", "MAX", "=", "U<", "FILL", "WORD"];
/// Colon definitions here, and machine code on the original.
const CODE_WORDS: [&str; 10] =
    ["2DROP", "2@", "2!", "DEPTH", "BCDBIN", "CR", "FEED", "COLD", "XFILE", "TAPCNT"];
/// Machine code that lies elsewhere than in its word's body.
const CODE_ELSEWHERE: [&str; 2] = ["BRANCH", "MATCH"];

/// The ROM with those code fields.
pub fn shown_rom(rom: &Assembler) -> Vec<u8> {
    let mut shown = rom.memory[ROM.start.into()..].to_vec();
    let is_primitive = |name| PRIMITIVES.iter().any(|primitive| primitive.name == name);
    for name in CHAIN.split_ascii_whitespace().filter(|name| !CODE_ELSEWHERE.contains(name)) {
        let word = rom.symbols[name];
        let code = if COLON_WORDS.contains(&name) {
            primitives::code_of("colon")
        } else if CODE_WORDS.contains(&name) || is_primitive(name) {
            word + 2
        } else {
            continue;
        };
        shown[usize::from(word - ROM.start)..][..2].copy_from_slice(&code.to_be_bytes());
    }
    shown
}
