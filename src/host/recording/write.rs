//! Writing files to a WAV recording.

use std::fs::File;
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::time::Duration;

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use media::tape::{self, TapeFile};

const NEW_RECORDING: WavSpec =
    WavSpec { channels: 1, sample_rate: 44_100, bits_per_sample: 16, sample_format: SampleFormat::Int };
/// A little under the 4 GB that a WAV file can count.
const MOST_BYTES: u64 = u32::MAX as u64 - 1024;

fn samples(file: &TapeFile, rate: u32) -> impl Iterator<Item = i16> + use<> {
    tape::square_wave(tape::bits(&tape::blocks(file), file.long_gaps), rate)
}

fn too_long() -> io::Error {
    io::Error::new(ErrorKind::FileTooLarge, "longer than a WAV file can be")
}

/// Writes a new recording of `files`, and says how long it plays.
pub fn create(output: &mut File, files: &[TapeFile]) -> io::Result<Duration> {
    let mut writer = WavWriter::new(BufWriter::new(output), NEW_RECORDING).map_err(into_io)?;
    for sample in files.iter().flat_map(|file| samples(file, NEW_RECORDING.sample_rate)) {
        if 2 * u64::from(writer.len()) > MOST_BYTES {
            return Err(too_long());
        }
        writer.write_sample(sample).map_err(into_io)?;
    }
    let length = Duration::from_secs((writer.duration() / NEW_RECORDING.sample_rate).into());
    writer.finalize().map_err(into_io)?;
    Ok(length)
}

/// Copies a recording, tags and all, with `file` after its last sample. Anything but plain WAV is `Unsupported`.
pub fn append(old: File, output: &mut File, file: &TapeFile) -> io::Result<()> {
    let old_size = old.metadata()?.len();
    let reader = WavReader::new(BufReader::new(old)).map_err(|_| io::Error::from(ErrorKind::Unsupported))?;
    let (spec, count) = (reader.spec(), u64::from(reader.len()));
    let mut old = reader.into_inner();
    let size_at = old.seek(SeekFrom::Current(-4))?;
    let mut size = [0; 4];
    old.read_exact(&mut size)?;
    let size = u64::from(u32::from_le_bytes(size));
    let width = size.checked_div(count).unwrap_or(spec.bits_per_sample.div_ceil(8).into()) as usize;
    let end = size_at + 4 + size;
    if end > old_size || !(1..=4).contains(&width) {
        return Err(ErrorKind::Unsupported.into());
    }
    let mut new = BufWriter::new(output);
    old.rewind()?;
    io::copy(&mut old.by_ref().take(end), &mut new)?;
    for sample in samples(file, spec.sample_rate) {
        let bytes = encoded(sample, spec.sample_format, width);
        (0..spec.channels).try_for_each(|_| new.write_all(&bytes[4 - width..]))?;
    }
    let new_size = size + new.stream_position()? - end;
    // A chunk of odd size is followed by a byte of padding.
    new.write_all(&[0][..new_size as usize % 2])?;
    old.seek(SeekFrom::Start(end + size % 2))?;
    io::copy(&mut old, &mut new)?;
    for (at, size) in [(4, new.stream_position()? - 8), (size_at, new_size)] {
        new.seek(SeekFrom::Start(at))?;
        new.write_all(&u32::try_from(size).map_err(|_| too_long())?.to_le_bytes())?;
    }
    new.flush()
}

/// A sample in the last `width` of four bytes.
fn encoded(sample: i16, format: SampleFormat, width: usize) -> [u8; 4] {
    match format {
        SampleFormat::Float => (f32::from(sample) / 32_768.0).to_le_bytes(),
        // Single bytes alone are unsigned.
        SampleFormat::Int if width == 1 => (i32::from(sample) << 16 ^ i32::MIN).to_le_bytes(),
        SampleFormat::Int => (i32::from(sample) << 16).to_le_bytes(),
    }
}

fn into_io(error: hound::Error) -> io::Error {
    match error {
        hound::Error::IoError(error) => error,
        other => io::Error::other(other),
    }
}
