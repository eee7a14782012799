//! Writing files to a WAV recording.

use std::fs::{File, TryLockError};
use std::io::{self, BufReader, BufWriter, ErrorKind, Read, Seek, SeekFrom, Write};
use std::thread;
use std::time::{Duration, Instant};

use hound::{SampleFormat, WavReader, WavSpec, WavWriter};
use media::tape::{self, TapeFile};

use crate::host::files;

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

/// Adds `file` after a recording's last sample, in place, and keeps its tags. Anything but plain WAV is `Unsupported`.
///
/// The old samples are never touched, and the header takes in the new ones only once they are on the disk.
/// After a failure the file is as it was.
pub fn append(mut recording: &File, file: &TapeFile) -> io::Result<()> {
    lock(recording)?;
    let layout = Layout::read(recording)?;
    let mut tail = Vec::new();
    recording.seek(SeekFrom::Start(layout.end()))?;
    recording.read_to_end(&mut tail)?;
    // A chunk of odd size is followed by a byte of padding.
    let tags = tail.get(layout.data_size as usize % 2..).unwrap_or_default();
    extend(recording, &layout, file, tags).inspect_err(|_| {
        // The first failure is the one to report.
        let _ = recording.set_len(layout.end() + tail.len() as u64);
        let _ = write_at(recording, layout.end(), &tail);
    })
}

/// Waits for another machine's save. The lock lasts until the file is closed.
fn lock(recording: &File) -> io::Result<()> {
    const PATIENCE: Duration = Duration::from_secs(30);
    let began = Instant::now();
    loop {
        match recording.try_lock() {
            Err(TryLockError::WouldBlock) if began.elapsed() < PATIENCE => {
                thread::sleep(Duration::from_millis(5))
            }
            Err(TryLockError::WouldBlock) => return Err(io::Error::other("another program keeps it locked")),
            // A file system without locks is still good for one machine.
            Ok(()) | Err(TryLockError::Error(_)) => return Ok(()),
        }
    }
}

/// Where a WAV file has its samples, and in what form.
struct Layout {
    spec: WavSpec,
    /// The bytes in a sample.
    width: usize,
    /// Where the size of the data chunk stands. The samples follow it.
    size_at: u64,
    data_size: u64,
}

impl Layout {
    fn read(mut recording: &File) -> io::Result<Self> {
        let file_size = recording.metadata()?.len();
        recording.rewind()?;
        let reader =
            WavReader::new(BufReader::new(recording)).map_err(|_| io::Error::from(ErrorKind::Unsupported))?;
        let (spec, count) = (reader.spec(), u64::from(reader.len()));
        let mut header = reader.into_inner();
        let size_at = header.seek(SeekFrom::Current(-4))?;
        let mut size = [0; 4];
        header.read_exact(&mut size)?;
        let data_size = u64::from(u32::from_le_bytes(size));
        let width = data_size.checked_div(count).unwrap_or(spec.bits_per_sample.div_ceil(8).into()) as usize;
        let layout = Self { spec, width, size_at, data_size };
        // Where a recorder never filled the size in, what follows is sound and not tags.
        let most_tags = if data_size == 0 { 0 } else { files::SIZE_LIMIT };
        let is_whole = file_size.checked_sub(layout.end()).is_some_and(|tags| tags <= most_tags);
        if is_whole && (1..=4).contains(&width) { Ok(layout) } else { Err(ErrorKind::Unsupported.into()) }
    }

    fn end(&self) -> u64 {
        self.size_at + 4 + self.data_size
    }
}

fn extend(mut recording: &File, layout: &Layout, file: &TapeFile, tags: &[u8]) -> io::Result<()> {
    let Layout { spec, width, .. } = *layout;
    recording.seek(SeekFrom::Start(layout.end()))?;
    let mut output = BufWriter::with_capacity(1 << 16, recording);
    for sample in samples(file, spec.sample_rate) {
        let bytes = encoded(sample, spec.sample_format, width);
        (0..spec.channels).try_for_each(|_| output.write_all(&bytes[4 - width..]))?;
    }
    let data_size = layout.data_size + output.stream_position()? - layout.end();
    output.write_all(&[0][..data_size as usize % 2])?;
    output.write_all(tags)?;
    let riff_size = u32::try_from(output.stream_position()? - 8).map_err(|_| too_long())?;
    output.flush()?;
    recording.sync_data()?;
    write_at(recording, 4, &riff_size.to_le_bytes())?;
    write_at(recording, layout.size_at, &(data_size as u32).to_le_bytes())?;
    recording.sync_data()
}

fn write_at(mut file: &File, at: u64, bytes: &[u8]) -> io::Result<()> {
    file.seek(SeekFrom::Start(at))?;
    file.write_all(bytes)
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
