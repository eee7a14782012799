//! Disk images: the input as an ImageDisk file, and as the directory of a raw image.
#![no_main]

use media::disk::{Disk, Layout};

const SYSTEM_TRACKS: usize = 16_384;
const DIRECTORY: usize = 4096;
const FORMATTED: u8 = 0xE5;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let mut raw = [&[0; SYSTEM_TRACKS], input].concat();
    raw.resize(raw.len().max(SYSTEM_TRACKS + 2 * DIRECTORY), FORMATTED);
    for image in [raw, [b"IMD 1\x1A", input].concat()] {
        let Ok(disk) = Disk::read(&image) else { continue };
        assert!(disk.free() <= 400 << 10 || matches!(disk.layout(), Layout::Guessed(_)));
        for file in disk.files().iter().take(4) {
            assert_eq!(disk.contents(file).len(), file.size);
        }
    }
});
