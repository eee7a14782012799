//! HX-20 cassettes: files, the blocks that carry them, and the sound of those.

mod assembly;
mod block;
mod contents;
mod file;
mod heard;
mod partial;
mod pass;
mod raw_copy;
mod read;
mod signal;

pub use assembly::{Condition, Rescued, join_passes};
pub use block::{Block, BlockKind};
pub use contents::blocks;
pub(crate) use file::dotted;
pub use file::{FileKind, PROTECTED, TOKENIZED, TapeFile, forth_screen, name_of_host_file, tokenized_length};
pub use heard::{Heard, SoundKind};
pub use partial::Gap;
pub use read::{Decoder, Recording, UnusableAudio};
pub use signal::{bits, square_wave};
