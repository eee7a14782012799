//! Any file: its kind, what it unpacks to, and how it reads as data.
#![no_main]

use media::text::data_text;
use media::{CodeTable, archive, kind};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let _ = kind::of(file).to_string();
    if let Ok(members) = archive::unpack(file) {
        let size: usize = members.iter().filter_map(|it| it.contents.as_ref().ok()).map(Vec::len).sum();
        assert!(size <= archive::SIZE_LIMIT && members.len() <= archive::FILE_LIMIT);
    }
    let _ = data_text(file, CodeTable::JAPAN, b"\r\n");
});
