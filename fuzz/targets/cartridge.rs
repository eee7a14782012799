//! ROM cartridges, and the files that they hold: machine code, Forth screens and the rest.
#![no_main]

use media::tape::{TapeFile, forth_screen};

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let files = media::cartridge::files(input).unwrap_or_default();
    for contents in files.iter().map(|file| &file.contents[..]).chain([input]) {
        let _ = forth_screen(contents);
        let file =
            TapeFile::from_contents(&contents[..contents.len().min(14)], contents.to_vec(), [b'0'; 12]);
        assert!(file.contents.len() <= contents.len() && file.full_name().len() <= 12);
    }
});
