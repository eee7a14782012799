//! Detecting what a file is.

use media::kind::{self, ArchiveFormat, DiskFormat, Kind, SoundFormat};
use proptest::prelude::*;

fn padded(start: &[u8], length: usize) -> Vec<u8> {
    let mut file = start.to_vec();
    file.resize(length, 0);
    file
}

#[test]
fn recordings_are_known_by_their_first_bytes() {
    let mp3 = padded(b"\xFF\xFB\x90\x00", 417).repeat(3);
    let aac = padded(b"\xFF\xF1\x50\x80\x02\x1F\xFC", 16).repeat(3);
    let cases: [(&[u8], _); 10] = [
        (b"RIFF\xFF\xFF\xFF\xFFWAVEfmt ", SoundFormat::Wav),
        (b"RF64\xFF\xFF\xFF\xFFWAVEds64", SoundFormat::Rf64),
        (b"fLaC\0", SoundFormat::Flac),
        (b"ID3\x03\0", SoundFormat::Mp3),
        (&mp3, SoundFormat::Mp3),
        (&aac, SoundFormat::Aac),
        (b"\0\0\0\x1CftypM4A ", SoundFormat::M4a),
        (b"OggS\0\x02", SoundFormat::Ogg),
        (b"FORM\0\0\0\0AIFC", SoundFormat::Aiff),
        (b"caff\0\x01", SoundFormat::Caf),
    ];
    for (start, format) in cases {
        assert_eq!(kind::of_start(start), Some(Kind::Recording(format)));
    }
    assert_eq!(kind::of_start(&mp3[..417]), None);
}

#[test]
fn what_is_not_read_is_named_with_a_next_step() {
    let opus = [padded(b"OggS", 28).as_slice(), b"OpusHead"].concat();
    let word = [padded(b"PK\x03\x04", 30).as_slice(), b"word/document.xml"].concat();
    let rom: Vec<u8> = (0..8192u32).map(|at| (at * 7) as u8).collect();
    let cases: [(&[u8], _); 7] = [
        (b"%PDF-1.4\n", "PDF"),
        (b"{\\rtf1 10 PRINT}", "RTF"),
        (b"\x76\xFF\x34\x03HI.BAS", "squeezed"),
        (b"HXCPICFE", "HFE"),
        (&opus, "Opus"),
        (&word, "Word"),
        (&rom, "ROM"),
    ];
    for (file, name) in cases {
        let kind = kind::of(file);
        assert!(kind.to_string().contains(name) && kind.advice().is_some(), "{name}: {kind:?}");
    }
}

#[test]
fn disks_archives_programs_and_code_are_told_apart() {
    let d88 = padded(&[padded(b"NAME", 0x1C).as_slice(), b"\xB0\x52\x05\0\xB0\x02\0\0"].concat(), 1024);
    let cases: [(&[u8], _); 12] = [
        (&d88, Kind::Disk(DiskFormat::D88)),
        (b"td\0\0\x15\0\x01", Kind::Disk(DiskFormat::Teledisk)),
        (b"IMD 1.18: \x1A", Kind::Disk(DiskFormat::Imd)),
        (&[0xE5; 30_720], Kind::Disk(DiskFormat::Raw)),
        (b"\x1F\x8B\x08", Kind::Archive(ArchiveFormat::Gzip)),
        (include_bytes!("samples/bounce.tok"), Kind::Tokenized),
        (include_bytes!("samples/LOCKED.BAS"), Kind::Tokenized),
        (include_bytes!("samples/ASCII.BAS"), Kind::Text),
        (b"S1050A403900AF\r\nS9030A40B2\r\n", Kind::SRecords),
        (b":010A4000397C\n:00000001FF\n", Kind::IntelHex),
        (b"10 ?\"\x01\x02\x03\x04\"\r\0\0\x1A\x01\x02", Kind::Text),
        (b"\x01\x02\x03\x04\x80\x90abc", Kind::Binary),
    ];
    for (file, expected) in cases {
        assert_eq!(kind::of(file), expected);
    }
}

proptest! {
    #[test]
    fn printable_lines_are_text(text in "([0-9]{1,4} [ -~]{0,40}\r?\n){0,20}") {
        prop_assert_eq!(kind::of(text.as_bytes()), Kind::Text);
    }

    #[test]
    fn noise_is_not_text(seed: u64) {
        let mut random = fastrand::Rng::with_seed(seed);
        let file: Vec<u8> = b"\x01\x02\x03".iter().copied().chain((0..3000).map(|_| random.u8(..))).collect();
        prop_assert_ne!(kind::of(&file), Kind::Text);
    }
}
