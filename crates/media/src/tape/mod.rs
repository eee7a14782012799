//! HX-20 cassettes.

mod file;

pub use file::{FileKind, PROTECTED, TOKENIZED, TapeFile, forth_screen, tokenized_length};
