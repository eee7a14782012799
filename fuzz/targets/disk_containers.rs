//! Disk images: the input as the body of a D88 file, and of a Teledisk file under each kind of compression.
#![no_main]

use media::disk::Disk;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    // All of the input is the first track of cylinder 4, where a TF-20 disk has its directory.
    let mut d88 = vec![0; 0x2B0];
    d88[0x1C..0x20].copy_from_slice(&(0x2B0 + input.len() as u32).to_le_bytes());
    d88[0x40..0x42].copy_from_slice(&[0xB0, 0x02]);
    let teledisk = [b"TD\0\0\x15\0\x01\0\0\x02\0\0", b"td\0\0\x15\0\x01\0\0\x02\0\0", b"td\0\0\x0A\0\x01\0\0\x02\0\0"];
    for start in teledisk.map(|header| &header[..]).into_iter().chain([&d88[..], &d88[..0x44], &[]]) {
        let Ok(disk) = Disk::open(&[start, input].concat()) else { continue };
        for file in disk.files().iter().take(4) {
            assert_eq!(disk.contents(file).len(), file.size);
        }
    }
});
