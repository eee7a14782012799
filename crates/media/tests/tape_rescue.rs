//! Recordings that take more than one plain reading: other speeds, whines, echoes, faults and several passes.

use std::f32::consts::TAU;

use media::tape::{self, Block, Condition, Decoder, Recording, Rescued, SoundKind, TapeFile};
use media::tokenized::{Format, Line, Tokenized};
use proptest::prelude::*;

const RATE: u32 = 11_025;

/// A program of four data blocks, with an ESC in each line. Another `version` differs in one byte of block 2.
fn program(version: u8) -> Tokenized {
    let line = |number: u16| {
        let text = format!("\x1B{} {}", u32::from(number).pow(5), if number == 22 { version } else { 0 });
        Line { number, tokens: text.into_bytes() }
    };
    Tokenized { format: Format::Hx20, lines: (1..52).map(line).collect() }
}

fn saved(contents: Vec<u8>, second: u8) -> TapeFile {
    TapeFile::from_contents(b"GAME", contents, [48, 52, 48, 53, 56, 51, 48, 54, 48, 55, 48, b'0' + second])
}

fn game() -> TapeFile {
    saved(program(0).write().unwrap(), 0)
}

/// The sound of some blocks, and where the label of each copy starts.
struct Sound {
    samples: Vec<f32>,
    labels: Vec<usize>,
}

impl Sound {
    fn of(blocks: &[Block]) -> Self {
        const PREAMBLE: usize = 18;
        let bits = tape::bits(blocks, false);
        let runs: Vec<&[bool]> =
            bits.chunk_by(|a, b| a == b).map(|run| &run[..run.len().min(1500)]).collect();
        let bits = runs.concat();
        let syncs = (0..bits.len() - 81).filter(|&at| bits[at + 80] && !bits[at..at + 80].contains(&true));
        // Rounded, as a tape's wave is, and made at a higher rate so that its edges do not jitter.
        let fine =
            |bits: &[bool]| tape::square_wave(bits.to_vec(), 4 * RATE).map(f32::from).collect::<Vec<_>>();
        let samples = fine(&bits).chunks(4).map(|four| four.iter().sum::<f32>() / 262_144.0).collect();
        Self { samples, labels: syncs.map(|at| fine(&bits[..at + 81 + PREAMBLE]).len() / 4).collect() }
    }

    fn game() -> Self {
        Self::of(&tape::blocks(&game()))
    }

    /// From so many milliseconds into a copy of block 2, for so many.
    fn span(&self, copy: usize, from: isize, length: usize) -> std::ops::Range<usize> {
        let start = self.labels[4 + copy].strict_add_signed(11 * from);
        start..start + 11 * length
    }

    /// With both copies of block 2 at another level for a while.
    fn faded(mut self, from: isize, length: usize, gain: f32) -> Vec<f32> {
        for span in [0, 1].map(|copy| self.span(copy, from, length)) {
            self.samples[span].iter_mut().for_each(|sample| *sample *= gain);
        }
        self.samples
    }
}

/// The sound of a file with only some of its blocks.
fn pass(file: &TapeFile, numbers: &[usize]) -> Vec<f32> {
    Sound::of(&numbers.iter().map(|&number| tape::blocks(file).remove(number)).collect::<Vec<_>>()).samples
}

fn listen(samples: &[f32], rate: u32) -> Recording {
    let mut decoder = Decoder::new(rate, 1).unwrap();
    samples.chunks(999).for_each(|piece| decoder.push(piece));
    decoder.into_recording()
}

fn read(samples: &[f32]) -> Vec<Rescued> {
    listen(samples, RATE).files
}

#[track_caller]
fn assert_rescued(files: &[Rescued]) {
    let blocks: Vec<_> = files.iter().map(|it| &it.blocks).collect();
    assert!(files.len() == 1 && files[0].is_whole() && files[0].file == game(), "{blocks:?}");
}

fn tone(hertz: f32, at: usize) -> f32 {
    (TAU * (f64::from(hertz) * at as f64 / f64::from(RATE)).fract() as f32).sin()
}

#[test]
fn half_and_double_speed_need_no_option() {
    for rate in [6000, 2 * RATE] {
        assert_rescued(&listen(&Sound::game().samples, rate).files);
    }
}

#[test]
fn a_whine_louder_than_the_signal_is_taken_out() {
    for hertz in [1400.0, 2100.0] {
        let samples =
            Sound::game().samples.into_iter().enumerate().map(|(at, it)| it + 0.7 * tone(hertz, at));
        assert_rescued(&read(&samples.collect::<Vec<_>>()));
    }
}

#[test]
fn echoes_are_undone() {
    let clean = Sound::game().samples;
    let echoed = |at: usize| clean[at] + 0.6 * clean[at - 33] - 0.35 * clean[at - 71];
    assert_rescued(&read(&(71..clean.len()).map(echoed).collect::<Vec<_>>()));
}

#[test]
fn a_deep_fade_in_both_copies_is_read_through() {
    assert_rescued(&read(&Sound::game().faded(500, 300, 0.02)));
}

#[test]
fn a_block_is_found_without_its_sync_or_even_its_label() {
    for (from, length) in [(-80, 75), (-250, 245), (-80, 92)] {
        assert_rescued(&read(&Sound::game().faded(from, length, 0.0)));
    }
}

#[test]
fn passes_in_one_recording_are_joined() {
    for passes in [
        [&[0, 1, 3, 4, 5][..], &[0, 1, 2, 4, 5]],
        [&[0, 1, 2, 3], &[2, 3, 4, 5]],
        [&[0, 1, 3, 4, 5], &[1, 2]],
    ] {
        let files = read(&passes.map(|numbers| pass(&game(), numbers)).concat());
        assert_rescued(&files);
        assert_eq!(files[0].passes(), 2);
    }
    assert_eq!(read(&Sound::game().samples.repeat(2)).len(), 2);
}

#[test]
fn a_block_that_no_recording_has_whole_is_made_of_their_parts() {
    let [mut first, mut second] = [200, 900].map(|from| read(&Sound::game().faded(from, 300, 0.0)));
    assert!(first[0].file.damaged && second[0].file.damaged);
    tape::join_passes(&mut [&mut first, &mut second]);
    assert_rescued(&first);
    assert_eq!(second[0].numbers(Condition::Repaired), [2]);
}

#[test]
fn another_version_never_fills_a_gap() {
    let version = |version: u8, second: u8| {
        pass(&saved(program(version).write().unwrap(), second), &[0, 1, 2, 3, 4, 5])
    };
    let lacking = pass(&game(), &[0, 1, 3, 4, 5]);
    for sound in [
        [lacking.clone(), version(1, 1)].concat(),
        // Saved under a stopped clock.
        [lacking, version(1, 0), version(2, 0)].concat(),
        [Sound::game().faded(200, 300, 0.0), version(1, 0)].concat(),
    ] {
        let files = read(&sound);
        assert!(files[0].file.damaged && files[1].is_whole());
    }
}

#[test]
fn a_file_that_runs_on_into_another_is_not_whole() {
    let other = saved(program(1).write().unwrap(), 1);
    let files = read(&[pass(&game(), &[0, 1]), pass(&other, &[2, 3, 4, 5])].concat());
    assert!(files.iter().all(|rescued| rescued.file.damaged));
}

#[test]
fn a_partial_listing_marks_its_gaps_and_has_the_lines_on_both_sides() {
    let numbers = |file: &TapeFile| {
        let lines = Tokenized::read(&file.contents)?.lines;
        assert!(lines.iter().all(|line| program(0).lines.contains(line)));
        Some(format!("{}-{}\n", lines.first()?.number, lines.last()?.number))
    };
    for contents in [program(0).write(), program(0).write_protected()] {
        let rescued = read(&pass(&saved(contents.unwrap(), 0), &[0, 1, 3])).remove(0);
        let listing = rescued.listing(numbers).unwrap();
        let lines: Vec<&str> = listing.lines().collect();
        assert!(lines[0].starts_with("1-1") && lines[2].starts_with("3") && lines.len() == 4, "{listing}");
        assert!(
            lines[1].starts_with("[gap: block 2 is lost") && lines[3].contains("rest of the file"),
            "{listing}"
        );
    }
}

#[test]
fn a_recording_without_files_says_what_it_holds() {
    let heard = |sample: &mut dyn FnMut(usize) -> f32| {
        listen(&(0..60_000).map(sample).collect::<Vec<_>>(), RATE).heard
    };
    let mut random = fastrand::Rng::with_seed(5);
    assert_eq!(heard(&mut |_| 0.1).kind, SoundKind::Silence);
    assert_eq!(heard(&mut |at| 0.5 * tone(50.0, at)).kind, SoundKind::Hum);
    let (noise, clipped) =
        (heard(&mut |_| random.f32() - 0.5), heard(&mut |_| (random.f32() - 0.5).signum()));
    assert_eq!((noise.kind, noise.is_clipped, clipped.is_clipped), (SoundKind::Noise, false, true));
    let kansas_city =
        heard(&mut |at| 0.5 * tone(if at / 1470 % 3 == 0 { 1200.0 } else { 2400.0 }, at)).to_string();
    assert!(kansas_city.contains("1200 and 2400 Hz") && kansas_city.contains("Kansas City"), "{kansas_city}");
    assert!(heard(&mut |at| 0.5 * tone(981.0, at)).to_string().contains("leader"));
    let spoilt = Sound::game();
    assert_eq!(listen(&spoilt.samples[spoilt.span(0, -250, 1200)], RATE).heard.kind, SoundKind::Blocks);
}

proptest! {
    #![proptest_config(ProptestConfig {
        cases: 8,
        rng_seed: prop::test_runner::RngSeed::Fixed(20),
        failure_persistence: None,
        ..ProptestConfig::default()
    })]

    #[test]
    fn sound_that_was_dropped_or_repeated_in_both_copies_is_mended(
        places in (100..500isize, 900..1300isize),
        lengths in (3..200usize, 3..200usize),
        is_repeated: bool,
    ) {
        let mut sound = Sound::game();
        for span in [sound.span(1, places.1, lengths.1), sound.span(0, places.0, lengths.0)] {
            let instead = sound.samples[span.clone()].repeat(2 * usize::from(is_repeated));
            sound.samples.splice(span, instead);
        }
        assert_rescued(&read(&sound.samples));
    }

    #[test]
    fn whatever_is_cut_out_no_wrong_file_is_called_whole(cuts in prop::collection::vec((0.0..1.0f64, 1..20_000usize), 1..12)) {
        let mut samples = [Sound::game().samples, pass(&saved(b"10 END\r".repeat(120), 1), &[0, 1, 2, 3, 4, 5])].concat();
        for (part, length) in cuts {
            let start = (part * (samples.len() - length) as f64) as usize;
            samples.drain(start..start + length);
        }
        for file in read(&samples).into_iter().map(|rescued| rescued.file).filter(|file| !file.damaged) {
            prop_assert!(file.contents == game().contents || file.contents == b"10 END\r".repeat(120));
        }
    }
}
