//! Recordings: the input as sound, or as blocks that are played with a fault. Random sound never has a good
//! CRC, so only the second reaches the code that puts files together.
#![no_main]

use media::tape::{Block, BlockKind, Decoder, bits, join_passes, square_wave};

const RATE: u32 = 11_025;
const MOST_BLOCKS: usize = 4;

libfuzzer_sys::fuzz_target!(|input: &[u8]| {
    let Some((&[choice, place, length, level], rest)) = input.split_first_chunk() else { return };
    let (rate, channels, sound) = match choice % 4 {
        0 => (
            6000 + 200 * u32::from(place),
            1 + length % 3,
            rest.iter().map(|&byte| f32::from(byte as i8)).collect(),
        ),
        1 => (
            RATE,
            1,
            rest.as_chunks().0.iter().map(|&bytes| f32::from_le_bytes(bytes)).cycle().take(20_000).collect(),
        ),
        _ => {
            let mut sound = played(rest);
            let start = sound.len() * usize::from(place) / 256;
            let fault = sound.iter_mut().skip(start).take(usize::from(length).pow(2));
            fault
                .zip(rest.iter().cycle())
                .for_each(|(sample, &noise)| *sample += f32::from(noise as i8) * f32::from(level) * 4.0);
            (RATE * (140 + 6 * u32::from(choice / 4)) / 256, 1, sound)
        }
    };
    let mut decoder = Decoder::new(rate, channels.into()).unwrap();
    decoder.push(&sound);
    let recording = decoder.into_recording();
    assert!(!recording.heard.to_string().is_empty());
    let mut files = recording.files;
    let mut again: Vec<_> = files.iter().rev().cloned().collect();
    join_passes(&mut [&mut files, &mut again]);
    for rescued in files {
        assert!(rescued.gaps().iter().all(|gap| rescued.file.contents.get(gap.bytes.clone()).is_some()));
        let _ = (rescued.as_saved(), rescued.file.full_name(), rescued.listing(|_| Some(String::new())));
    }
});

fn played(input: &[u8]) -> Vec<f32> {
    let block = |&[kind, number, ref data @ ..]: &[u8; 42]| {
        let kind = [BlockKind::Header, BlockKind::Data, BlockKind::End][usize::from(kind % 3)];
        let size = if kind == BlockKind::Data { 256 } else { 80 };
        Block { kind, number: number as i8 as u16, data: data.iter().copied().cycle().take(size).collect() }
    };
    let blocks: Vec<_> = input.as_chunks().0.iter().take(MOST_BLOCKS).map(block).collect();
    // Long leaders would only take time.
    let bits = bits(&blocks, false);
    let shortened = bits.chunk_by(|a, b| a == b).flat_map(|run| run.iter().copied().take(300));
    square_wave(shortened, RATE).map(f32::from).collect()
}
