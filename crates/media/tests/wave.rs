//! The headers of uncompressed sound files.

use std::io::Cursor;

use media::wave::Header;
use proptest::prelude::*;

fn chunk(tag: &[u8; 4], length: usize, contents: &[u8]) -> Vec<u8> {
    [tag, &(length as u32).to_le_bytes(), contents].concat()
}

fn format(tag: u8, channels: u8, bits: u8) -> Vec<u8> {
    let frame = (u16::from(channels) * u16::from(bits / 8)).to_le_bytes();
    chunk(b"fmt ", 16, &[tag, 0, channels, 0, 0x22, 0x56, 0, 0, 0, 0, 0, 0, frame[0], frame[1], bits, 0])
}

fn wav(chunks: &[Vec<u8>]) -> Vec<u8> {
    chunk(b"RIFF", 0, &[b"WAVE", &chunks.concat()[..]].concat())
}

fn read(file: &[u8]) -> Option<(u32, usize, Vec<f32>)> {
    let (header, mut samples) = (Header::read(&mut Cursor::new(file)).unwrap()?, Vec::new());
    header.encoding?.decode(&file[header.data.start as usize..header.data.end as usize], &mut samples);
    Some((header.rate, header.channels, samples))
}

#[test]
fn every_container_and_encoding_gives_the_same_samples() {
    let data = |bytes: &[u8]| chunk(b"data", bytes.len(), bytes);
    let comm = b"\0\x01\0\0\0\x02\0\x10\x40\x0D\xAC\x44\0\0\0\0\0\0";
    let desc =
        [&22_050f64.to_be_bytes()[..], b"lpcm\0\0\0\x02\0\0\0\x02\0\0\0\x01\0\0\0\x01\0\0\0\x10"].concat();
    for file in [
        wav(&[format(1, 1, 8), data(&[0xC0, 0x60])]),
        wav(&[format(1, 1, 24), data(&[0, 0, 0x40, 0, 0, 0xE0])]),
        wav(&[format(3, 1, 64), data(&[0.5f64, -0.25].map(f64::to_le_bytes).concat())]),
        wav(&[data(&[0xC0, 0x60]), format(1, 1, 8)]),
        [&b"ID3\x03\0\0\0\0\0\x01x"[..], &wav(&[format(1, 1, 8), data(&[0xC0, 0x60])])].concat(),
        [
            &b"RF64\xFF\xFF\xFF\xFFWAVE"[..],
            &chunk(b"ds64", 28, &[0; 28]),
            &format(1, 1, 8),
            b"data\xFF\xFF\xFF\xFF\xC0\x60",
        ]
        .concat(),
        [&b"FORM\0\0\0\0AIFFCOMM\0\0\0\x12"[..], comm, b"SSND\0\0\0\x0C\0\0\0\0\0\0\0\0\x40\0\xE0\0"]
            .concat(),
        [&b"caff\0\x01\0\0desc\0\0\0\0\0\0\0\x20"[..], &desc, b"data", &[0xFF; 8], b"\0\0\0\0\0\x40\0\xE0"]
            .concat(),
    ] {
        assert_eq!(read(&file), Some((22_050, 1, vec![0.5, -0.25])), "{file:?}");
    }
}

proptest! {
    #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(20), failure_persistence: None, ..ProptestConfig::default() })]

    #[test]
    fn all_samples_are_found_whatever_the_lengths_say(
        samples in prop::collection::vec(any::<u8>(), 0..300),
        stated in prop_oneof![0..400usize, Just(u32::MAX as usize)],
        (note, note_length) in (0..9usize, prop::option::of(0..5000usize)),
        channels in 1..=64u8,
    ) {
        prop_assume!(stated + 1 != samples.len());
        let note = chunk(b"note", note_length.unwrap_or(note), &vec![0; note]);
        let file = wav(&[note, format(1, channels, 8), chunk(b"data", stated, &samples)]);
        let expected = samples.iter().map(|&sample| f32::from(sample) / 128.0 - 1.0).collect();
        prop_assert_eq!(read(&file), Some((22_050, channels.into(), expected)));
    }

    #[test]
    fn tags_after_the_samples_are_not_sound(length in 0..50usize, is_padded: bool) {
        let data = chunk(b"data", length, &vec![0; if is_padded { length.next_multiple_of(2) } else { length }]);
        prop_assert_eq!(read(&wav(&[format(1, 1, 8), data, chunk(b"LIST", 4, b"INFO")])).unwrap().2.len(), length);
    }

    #[test]
    fn any_header_points_within_its_file(
        start in prop::sample::select(vec![&b"RIFF....WAVEfmt "[..], b"FORM....AIFFCOMM", b"caff....desc\0\0\0\0\0\0\0\x20"]),
        format in prop::collection::vec(prop_oneof![0..5u8, any::<u8>()], 0..50),
        rest in prop::collection::vec(any::<u8>(), 0..30),
    ) {
        let file = [start, &format, b"SSNDdata", &rest].concat();
        if let Some(header) = Header::read(&mut Cursor::new(&file)).unwrap() {
            prop_assert!(header.data.start <= header.data.end && header.data.end <= file.len() as u64);
        }
    }
}
