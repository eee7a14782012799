//! Files written to tape, and read back from sound of every quality.

use std::f32::consts::TAU;

use media::records;
use media::tape::{self, Block, BlockKind, Condition, Decoder, FileKind, Rescued, TapeFile};
use proptest::prelude::*;

const WRITTEN: [u8; 12] = *b"040583060708";
const BOUNCE: &[u8] = include_bytes!("samples/bounce.tok");
const RATE: u32 = 22_050;

fn file(name: &str, contents: &[u8]) -> TapeFile {
    TapeFile::from_contents(name.as_bytes(), contents.to_vec(), WRITTEN)
}

fn bounce() -> TapeFile {
    file("BOUNCE.BAS", BOUNCE)
}

/// With short gaps whatever the file asks for, and short leaders, which is quicker to test.
fn bits(file: &TapeFile) -> Vec<bool> {
    let bits = tape::bits(&tape::blocks(file), false);
    bits[4700..bits.len() - 4700].to_vec()
}

fn sound(bits: Vec<bool>, rate: u32) -> Vec<f32> {
    tape::square_wave(bits, rate).map(|sample| f32::from(sample) / 32_768.0).collect()
}

fn read(frames: &[f32], rate: u32, channels: usize) -> Vec<Rescued> {
    let mut decoder = Decoder::new(rate, channels).unwrap();
    frames.chunks(1000 * channels).for_each(|piece| decoder.push(piece));
    decoder.finish()
}

fn only(mut files: Vec<Rescued>) -> Rescued {
    assert_eq!(files.len(), 1, "{files:?}");
    files.remove(0)
}

/// The first bit after the sync of each copy.
fn copies(bits: &[bool]) -> Vec<usize> {
    let is_sync = |bits: &[bool]| bits[..80].iter().all(|bit| !bit) && bits[80];
    bits.windows(81).enumerate().filter(|(_, bits)| is_sync(bits)).map(|(at, _)| at + 81).collect()
}

/// The sound of `BOUNCE`, silent for so many bits from so far into each of some copies.
fn with_dropouts(dropouts: &[(usize, isize, usize)]) -> Vec<f32> {
    let bits = bits(&bounce());
    let (copies, mut samples) = (copies(&bits), sound(bits.clone(), RATE));
    let sample_at = |bit: usize| tape::square_wave(bits[..bit].to_vec(), RATE).count();
    for &(copy, from, length) in dropouts {
        let from = copies[copy].strict_add_signed(from);
        samples[sample_at(from)..sample_at(from + length)].fill(0.0);
    }
    samples
}

/// What an old tape, a tired player and a cheap sound card do.
#[derive(Debug, Clone, Copy)]
struct Wear {
    speed: f32,
    wow: f32,
    treble_hertz: f32,
    /// These as parts of the signal's level.
    hiss: f32,
    hum: f32,
    offset: f32,
    level: f32,
}

const MINT: Wear =
    Wear { speed: 1.0, wow: 0.0, treble_hertz: 8000.0, hiss: 0.0, hum: 0.0, offset: 0.0, level: 1.0 };

impl Wear {
    fn of(self, samples: &[f32]) -> Vec<f32> {
        let phase = |at: usize, hertz: f32| (TAU * hertz * at as f32 / RATE as f32).sin();
        let pull = 1.0 - (-TAU * self.treble_hertz / RATE as f32).exp();
        let (mut place, mut poles, mut played) = (0.0f64, [0.0; 2], Vec::new());
        while let Some(&[a, b]) = samples.get(place as usize..).and_then(<[f32]>::first_chunk) {
            poles[0] += pull * (a + (b - a) * place.fract() as f32 - poles[0]);
            poles[1] += pull * (poles[0] - poles[1]);
            played.push(poles[1]);
            place += f64::from(self.speed * (1.0 + self.wow * phase(played.len(), 1.3)));
        }
        let level = (played.iter().map(|sample| sample * sample).sum::<f32>() / played.len() as f32).sqrt();
        let mut random = fastrand::Rng::with_seed(1983);
        let mut hiss = || 2.0 * (random.f32() + random.f32() + random.f32() - 1.5);
        let spoil = |(at, sample): (usize, &f32)| {
            self.level * (sample + level * (self.hiss * hiss() + self.hum * phase(at, 50.0) + self.offset))
        };
        played.iter().enumerate().map(spoil).collect()
    }
}

/// The blocks of a `.blocks` sample, each with the CRCs of its copies.
fn recorded_blocks(text: &str) -> Vec<(Block, [u16; 2])> {
    let mut blocks: Vec<(Block, [u16; 2])> = Vec::new();
    for line in text.lines() {
        let hex = |word: &str| u16::from_str_radix(word, 16).unwrap();
        match line.split_whitespace().collect::<Vec<_>>()[..] {
            [kind, number, "crc", first, second] => {
                let kinds = [("H", BlockKind::Header), ("D", BlockKind::Data), ("E", BlockKind::End)];
                let kind = kinds.into_iter().find(|&(letter, _)| letter == kind).unwrap().1;
                blocks.push((
                    Block { kind, number: number.parse().unwrap(), data: Vec::new() },
                    [first, second].map(hex),
                ));
            }
            ref bytes => blocks.last_mut().unwrap().0.data.extend(bytes.iter().map(|byte| hex(byte) as u8)),
        }
    }
    blocks
}

#[test]
fn we_write_the_blocks_that_the_rom_wrote_and_read_those() {
    let listing = format!("\r{}", include_str!("samples/bounce.bas").replace('\n', "\r"));
    let ramp = records::encode(0x0A40, &(0..250).collect::<Vec<u8>>(), 0x0A41, records::TAPE_RECORD);
    let stock = b"BOLTS, M4\r 250\r-1.5\r\x1BE\r";
    for (file, sample) in [
        (bounce(), include_str!("samples/bounce-tokenized.blocks")),
        (file("BOUNCE.ASC", listing.as_bytes()), include_str!("samples/bounce-ascii.blocks")),
        (file("STOCK.DAT", stock), include_str!("samples/data.blocks")),
        (file("RAMP.BIN", &ramp), include_str!("samples/savem.blocks")),
    ] {
        let (recorded, crcs): (Vec<Block>, Vec<[u16; 2]>) = recorded_blocks(sample).into_iter().unzip();
        assert_eq!(recorded.iter().map(|block| [block.crc(0), block.crc(1)]).collect::<Vec<_>>(), crcs);
        let escapes = file.contents.iter().filter(|&&byte| byte == 0x1B).count();
        let length = file.contents.len() + if file.kind == FileKind::MachineCode { 0 } else { escapes + 2 };
        let without_leftovers = |mut blocks: Vec<Block>| {
            let last = blocks.len() - 2;
            blocks[last].data.truncate((length - 1) % 256 + 1);
            blocks
        };
        assert_eq!(without_leftovers(tape::blocks(&file)), without_leftovers(recorded.clone()));
        assert_eq!(only(read(&sound(tape::bits(&recorded, file.long_gaps), 11_025), 11_025, 1)).file, file);
    }
}

#[test]
fn the_gaps_and_cycles_are_the_originals() {
    let gaps = |long_gaps| {
        let bits = tape::bits(&tape::blocks(&file("A", b"")), long_gaps);
        let runs = bits.split(|bit| !bit).map(<[bool]>::len).filter(|&length| length >= 100);
        // All but the first begin with the ninth bit of a postamble.
        runs.map(|length| length / 10 * 10).collect::<Vec<_>>()
    };
    assert_eq!(gaps(false), [5000, 240, 1120, 240, 1120, 240, 5000]);
    assert_eq!(gaps(true), [5000, 240, 2000, 240, 2000, 240, 5000]);
    let microseconds = |bit| tape::square_wave([bit; 1000], 100_000).count() / 100;
    assert_eq!([false, true].map(microseconds), [507, 1018]);
}

fn any_file() -> impl Strategy<Value = TapeFile> {
    let bytes = || {
        prop::collection::vec(prop_oneof![any::<u8>(), Just(0x1B), Just(0x1A), Just(0), Just(0xFF)], 0..700)
    };
    let tokenized = (bytes(), 0xFE..=0xFFu8).prop_map(|(bytes, mark)| {
        file("PROG", &[&[mark], &(bytes.len() as u16 + 2).to_be_bytes()[..], &bytes, &[0, 0]].concat())
    });
    let code = (bytes(), any::<u16>()).prop_map(|(bytes, at)| {
        file("CODE.BIN", &records::encode(at, &[&[0x39], &bytes[..]].concat(), at, 64))
    });
    let text = (1..40usize, prop::sample::select(vec!["\n", "\r", "\r\n"]));
    let text = text.prop_map(|(lines, end)| {
        file("TEXT.BAS", format!("10 PRINT \"\x1B\"{end}").repeat(lines).as_bytes())
    });
    let screen =
        (0..1000u16, bytes()).prop_map(|(number, text)| TapeFile::from_forth_screen(number, &text, WRITTEN));
    prop_oneof![tokenized, code, text, screen, bytes().prop_map(|bytes| file("DATA.DAT", &bytes))]
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 24,
        rng_seed: prop::test_runner::RngSeed::Fixed(20),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn every_kind_of_file_comes_back_unchanged(
        files in prop::collection::vec(any_file(), 1..3),
        rate in prop::sample::select(vec![11_025, 12_000, 16_000, 22_050]),
    ) {
        let rescued = read(&sound(files.iter().flat_map(bits).collect(), rate), rate, 1);
        prop_assert!(rescued.iter().flat_map(|it| &it.blocks).all(|&block| block == Condition::Good));
        let saved: Vec<_> = rescued.iter().map(|it| TapeFile { contents: it.as_saved(), ..it.file.clone() }).collect();
        prop_assert_eq!(saved, files);
    }
}

#[test]
fn text_with_line_feeds_reaches_the_machine_with_carriage_returns() {
    let rescued = only(read(&sound(bits(&file("A.BAS", b"10 END\n")), RATE), RATE, 1));
    assert_eq!((rescued.as_saved(), rescued.file.contents), (b"10 END\n".into(), b"10 END\r".into()));
}

#[test]
fn worn_recordings_need_no_options() {
    let clean = sound(bits(&bounce()), RATE);
    for wear in [
        Wear { level: -1e-4, ..MINT },
        Wear { speed: 0.78, wow: 0.06, ..MINT },
        Wear { speed: 1.22, wow: 0.06, ..MINT },
        Wear { hiss: 0.8, ..MINT },
        Wear { hum: 20.0, offset: 30.0, ..MINT },
        Wear { treble_hertz: 500.0, hiss: 0.1, ..MINT },
        Wear { speed: 1.2, wow: 0.04, treble_hertz: 1200.0, hiss: 0.3, hum: 2.0, offset: 1.0, level: -0.01 },
    ] {
        let rescued = only(read(&wear.of(&clean), RATE, 1));
        assert!(rescued.is_whole() && rescued.file == bounce(), "{wear:?}: {:?}", rescued.blocks);
    }
}

#[test]
fn the_signal_may_be_in_any_channel_and_either_phase() {
    let mut random = fastrand::Rng::with_seed(1);
    let clean = sound(bits(&bounce()), 48_000);
    let frames: Vec<f32> =
        clean.iter().flat_map(|&sample| [0.0, random.f32(), sample * 0.1, sample * -0.1]).collect();
    assert_eq!(only(read(&frames, 48_000, 4)).file, bounce());
}

#[test]
fn a_dropout_on_one_track_is_read_from_the_other() {
    let (left, right) = (with_dropouts(&[(2, 400, 900), (3, 400, 900)]), with_dropouts(&[]));
    let frames: Vec<_> = left.into_iter().zip(right).flat_map(<[f32; 2]>::from).collect();
    assert_eq!(only(read(&frames, RATE, 2)).file, bounce());
}

#[test]
fn copies_with_dropouts_in_different_places_are_merged() {
    for dropouts in [
        [(2, 300, 60), (3, 1500, 200), (2, 1900, 20)],
        // One has lost its sync and label, and then its CRC.
        [(2, -120, 200), (3, 700, 40), (2, 2350, 60)],
        [(3, -120, 200), (2, 100, 40), (2, 1200, 300)],
    ] {
        let rescued =
            only(read(&Wear { wow: 0.04, hiss: 0.1, ..MINT }.of(&with_dropouts(&dropouts)), RATE, 1));
        assert_eq!((rescued.numbers(Condition::Repaired), rescued.file), (vec![1], bounce()), "{dropouts:?}");
    }
}

#[test]
fn bits_that_are_clearly_wrong_in_both_copies_are_put_right() {
    for places in [[500, 1401], [500, 500]] {
        let mut bits = bits(&bounce());
        for (copy, place) in copies(&bits)[2..].iter().zip(places) {
            bits[copy + place] ^= true;
        }
        let rescued = only(read(&sound(bits, RATE), RATE, 1));
        assert_eq!((rescued.numbers(Condition::Repaired), rescued.file), (vec![1], bounce()), "{places:?}");
    }
}

#[test]
fn a_block_that_is_gone_from_both_copies_is_lost_and_the_rest_kept() {
    let rescued = only(read(&with_dropouts(&[(2, 1000, 300), (3, 1000, 300)]), RATE, 1));
    assert_eq!(rescued.blocks, [Condition::Good, Condition::Lost, Condition::Good, Condition::Good]);
    let contents = &rescued.file.contents;
    assert!(
        rescued.file.damaged && contents.starts_with(&BOUNCE[..100]) && contents.ends_with(&BOUNCE[260..])
    );
}

#[test]
fn the_end_block_stands_in_for_a_lost_header() {
    let rescued = only(read(&with_dropouts(&[(0, -100, 900), (1, -100, 900)]), RATE, 1));
    assert_eq!((rescued.numbers(Condition::Lost), rescued.file), (vec![0], bounce()));
}

#[test]
fn a_file_cut_off_by_the_next_is_damaged_and_does_not_swallow_it() {
    let (first, second) = (bits(&bounce()), file("NEXT", b"X\r"));
    let cut = copies(&first)[4] - 200;
    let rescued = read(&sound([&first[..cut], &bits(&second)].concat(), RATE), RATE, 1);
    assert!(rescued[0].file.damaged && rescued[0].file.contents == BOUNCE[..255]);
    assert_eq!((rescued.len(), &rescued[1].file), (2, &second));
}

#[test]
fn noise_silence_and_nonsense_hold_no_files() {
    let mut random = fastrand::Rng::with_seed(2);
    let noise: Vec<f32> = (0..50_000).map(|_| random.f32()).collect();
    let any_floats: Vec<f32> = (0..50_000).map(|_| f32::from_bits(random.u32(..))).collect();
    let any_bits = sound([vec![true; 200], (0..4000).map(|_| random.bool()).collect()].concat(), RATE);
    for samples in [noise, any_floats, any_bits, vec![0.0; 50_000], Vec::new()] {
        assert_eq!(read(&samples, RATE, 1), []);
    }
    assert!(Decoder::new(0, 1).is_err() && Decoder::new(RATE, 0).is_err());
}

#[test]
fn a_recording_may_start_and_stop_anywhere() {
    let samples = sound(bits(&file("A", b"X\r")), 11_025);
    for length in (0..16_000).step_by(331) {
        let found =
            [&samples[..length], &samples[samples.len() - length..]].map(|part| read(part, 11_025, 1));
        assert!(
            found.iter().flatten().all(|rescued| !rescued.is_whole() && rescued.file.full_name() == b"A")
        );
    }
}
