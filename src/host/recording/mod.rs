//! Sound files that hold HX-20 tapes.

mod read;
mod write;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use crate::host::files;
pub use read::read;
pub use write::{append, create};

/// Whether a file is sound, by its first bytes. `-` is standard input, whose buffer keeps them.
/// Any other pipe is not looked into, since that would use them up.
pub fn is_recording(path: &Path) -> bool {
    let mut start = [0; 4];
    let is_read = if files::is_standard_stream(path) {
        io::stdin().lock().fill_buf().and_then(|mut buffered| buffered.read_exact(&mut start)).is_ok()
    } else {
        path.is_file() && File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok()
    };
    is_read
        && match &start {
            b"RIFF" | b"fLaC" | [b'I', b'D', b'3', 2..=4] => true,
            // A tokenized program can start as a bare MP3 frame does.
            [0xFF, 0xE0..=0xFF, ..] => files::has_extension(path, "mp3"),
            _ => false,
        }
}
