//! Sound files that hold HX-20 tapes.

mod compressed;
mod read;
mod write;

use std::fs::File;
use std::io::{self, BufRead, Read};
use std::path::Path;

use media::kind::{self, Kind};

use crate::host::files;
pub use read::{read, read_files};
pub use write::{append, create};

/// Whether a file is sound that can be read, by its first bytes. `-` is standard input, whose buffer keeps them.
/// Any other pipe is not looked into, since that would use them up.
pub fn is_recording(path: &Path) -> bool {
    let start = if files::is_standard_stream(path) {
        io::stdin().lock().fill_buf().map(<[u8]>::to_vec)
    } else if path.is_file() {
        File::open(path).and_then(|file| start_of(&file))
    } else {
        return false;
    };
    start.is_ok_and(|start| match kind::of_start(&start) {
        Some(kind) => matches!(kind, Kind::Recording(_)),
        // An MP3 file may have been cut out of a stream anywhere.
        None => files::has_extension(path, "mp3") && !matches!(kind::of(&start), Kind::Text),
    })
}

fn start_of(file: &File) -> io::Result<Vec<u8>> {
    let mut start = Vec::new();
    file.take(kind::START_LENGTH as u64).read_to_end(&mut start)?;
    Ok(start)
}
