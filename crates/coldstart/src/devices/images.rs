//! Recordings, disk images and ROM images as devices. The caller adds the path to an error.

use std::path::Path;

use anyhow::{Result, bail};
use hardware::host::{Drive, Tape};
use media::tape::TapeFile;

/// A sound file as a cassette.
pub fn open_recording(_path: &Path) -> Result<Box<dyn Tape>> {
    bail!("recordings cannot be read yet")
}

/// A CP/M disk image as a read-only drive.
pub fn open_disk(_path: &Path) -> Result<Box<dyn Drive>> {
    bail!("disk images cannot be read yet")
}

/// The files of a ROM cartridge's image.
pub fn open_cartridge(_path: &Path) -> Result<Vec<TapeFile>> {
    bail!("cartridge images cannot be read yet")
}
