//! HX-20 cassettes: files, the blocks that carry them, and the sound of those.

mod assembly;
mod block;
mod contents;
mod file;
mod read;
mod signal;

pub use assembly::{Condition, Rescued};
pub use block::{Block, BlockKind};
pub use contents::blocks;
pub(crate) use file::dotted;
pub use file::{FileKind, PROTECTED, TOKENIZED, TapeFile, forth_screen, name_of_host_file, tokenized_length};
pub use read::{Decoder, UnusableAudio};
pub use signal::{bits, square_wave};
