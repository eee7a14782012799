//! Recordings in each kind of sound file, and several recordings of one tape.

use std::io::Cursor;

use hound::{SampleFormat, WavSpec, WavWriter};
use media::tape::{self, Block, TapeFile};

use crate::user::User;

const RATE: u32 = 11_025;

fn blocks(text: &str) -> Vec<Block> {
    tape::blocks(&TapeFile::from_contents(b"P", text.into(), *b"040583060708"))
}

/// With the signal in the last channel.
fn wav(blocks: &[Block], channels: u16) -> Vec<u8> {
    let mut bytes = Cursor::new(Vec::new());
    let spec = WavSpec { channels, sample_rate: RATE, bits_per_sample: 8, sample_format: SampleFormat::Int };
    let mut writer = WavWriter::new(&mut bytes, spec).unwrap();
    let bits = tape::bits(blocks, false);
    for sample in
        tape::square_wave(bits.chunk_by(|a, b| a == b).flat_map(|run| run.iter().copied().take(200)), RATE)
    {
        (1..=channels)
            .for_each(|it| writer.write_sample((sample >> 8) as i8 * i8::from(it == channels)).unwrap());
    }
    writer.finalize().unwrap();
    bytes.into_inner()
}

#[test]
fn aac_alac_and_vorbis_are_read_whatever_the_file_is_called() {
    let user = User::new();
    for file in [
        &include_bytes!("recordings/hello-aac.m4a")[..],
        include_bytes!("recordings/hello-alac.m4a"),
        include_bytes!("recordings/hello.ogg"),
    ] {
        user.write("tape", file);
        assert_eq!(user.call("run tape", "").lines(), ["HELLO"]);
    }
}

#[test]
fn the_limit_on_channels_is_as_stated() {
    let user = User::new();
    user.write("64.wav", wav(&blocks("10 PRINT 1\r"), 64));
    assert_eq!(user.call("run 64.wav", "").lines(), [" 1"]);
    user.write("65.wav", wav(&[], 65));
    user.call("run 65.wav", "").assert_complaint(2, &["65 channels", "1 to 64"]);
}

#[test]
fn two_poor_recordings_make_one_whole_file() {
    let (user, text) = (User::new(), (1..60).map(|it| format!("{it} PRINT {it}\r")).collect::<String>());
    for (name, lost) in [("a.wav", 1), ("b.wav", 2)] {
        let mut blocks = blocks(&text);
        blocks.remove(lost);
        user.write(name, wav(&blocks, 1));
    }
    user.call("tape extract b.wav", "").assert_complaint(1, &["P is damaged", "record the tape again"]);
    let listing = String::from_utf8(user.read("P.damaged.txt")).unwrap();
    let (marks, lines): (Vec<_>, Vec<_>) =
        listing.lines().partition(|line| line.starts_with("[gap: block 2"));
    assert!(marks.len() == 1 && lines.iter().all(|line| text.split('\r').any(|it| it == *line)), "{listing}");
    assert!(user.call("tape extract a.wav b.wav", "").lines().concat().contains("from 2 passes"));
    assert_eq!([user.read("a/P"), user.read("b/P")], [text.as_bytes(); 2]);
}

#[test]
fn a_recording_that_gives_nothing_says_why() {
    let user = User::new();
    user.write("t.wav", [wav(&[], 1), vec![0x80; 30_000]].concat());
    user.call("tape list t.wav", "").assert_complaint(1, &["silence", "cable"]);
    user.call("run t.wav", "").assert_complaint(2, &["silence", "cable"]);
    user.write("t.ogg", [&b"OggS"[..], &[0; 24], b"OpusHead"].concat());
    user.call("tape list t.ogg", "").assert_complaint(2, &["Opus", "WAV"]);
}
