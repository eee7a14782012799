//! From a WAV, FLAC or MP3 file to the files on its tape.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::path::Path;

use anyhow::{Context, Result, anyhow, ensure};
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use media::tape::{Decoder, Rescued};
use symphonia::core::audio::AudioSpec;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

use crate::host::files;
use crate::host::message::tell;

/// The files on a recording, with a progress bar on a terminal. The caller adds the path to an error.
pub fn read(path: &Path) -> Result<Vec<Rescued>> {
    let mut file = if files::is_standard_stream(path) { spool_stdin()? } else { File::open(path)? };
    if cfg!(windows) {
        // There, reading fails while another machine has the file locked for a save.
        let _ = file.lock_shared();
    }
    let found = file.metadata()?;
    ensure!(!found.is_dir(), "a folder, not a recording");
    let unknown = if found.is_file() { doubtful_lengths(&mut file, found.len())? } else { Vec::new() };
    let style = ProgressStyle::with_template("reading the tape {wide_bar} {percent:>3}%")?;
    let bar = ProgressBar::new(found.len()).with_style(style).with_finish(ProgressFinish::AndClear);
    let stream = MediaSourceStream::new(Box::new(Watched { file, bar, unknown }), Default::default());
    let format = symphonia::default::get_probe().probe(
        &Default::default(),
        stream,
        Default::default(),
        Default::default(),
    );
    let (files, fault) = listen(format.map_err(unreadable)?)?;
    if let Some(fault) = fault {
        tell(format_args!("{}: the sound breaks off: {fault}", path.display()));
    }
    Ok(files)
}

/// Standard input as a file without a name, since telling the format needs to go back in it.
fn spool_stdin() -> io::Result<File> {
    /// All that a WAV file can count.
    const MOST_BYTES: u64 = u32::MAX as u64;
    let mut file = tempfile::tempfile()?;
    if io::copy(&mut io::stdin().take(MOST_BYTES), &mut file)? == MOST_BYTES {
        return Err(io::Error::other("more than 4 GB; give the recording as a file"));
    }
    file.rewind().map(|()| file)
}

/// Where a WAV file has lengths that are better not believed, as a recorder that was cut off leaves them.
fn doubtful_lengths(file: &mut File, size: u64) -> io::Result<Vec<u64>> {
    const MOST_CHUNKS: usize = 32;
    let mut chunk_at = |at: u64| {
        let mut header = [[0; 4]; 2];
        file.seek(SeekFrom::Start(at)).and_then(|_| file.read_exact(header.as_flattened_mut())).ok()?;
        Some((header[0], u64::from(u32::from_le_bytes(header[1]))))
    };
    let mut places = Vec::new();
    if chunk_at(0).is_some_and(|(tag, _)| &tag == b"RIFF") {
        places.push(4);
        let mut at = 12;
        for _ in 0..MOST_CHUNKS {
            let Some((tag, length)) = chunk_at(at) else { break };
            if &tag == b"data" {
                places.extend((length == 0 || at + length > size).then_some(at + 4));
                break;
            }
            at += 8 + length.next_multiple_of(2);
        }
    }
    file.rewind().map(|()| places)
}

fn unreadable(error: Error) -> anyhow::Error {
    anyhow!("not a WAV, FLAC or MP3 recording that can be read ({error})")
}

/// Decodes to the end, or to a fault in the file, which is given with what came before it.
fn listen(mut format: Box<dyn FormatReader>) -> Result<(Vec<Rescued>, Option<Error>)> {
    let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
    let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).context("it holds no sound")?;
    let mut codec = symphonia::default::get_codecs()
        .make_audio_decoder(parameters, &Default::default())
        .map_err(unreadable)?;
    let mut decoder: Option<(AudioSpec, Decoder)> = None;
    let mut frames: Vec<f32> = Vec::new();
    let fault = loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) => packet,
            Ok(None) => break None,
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break None,
            Err(error) => break Some(error),
        };
        // A damaged packet is one more dropout.
        let Ok(sound) = codec.decode(&packet) else { continue };
        let (spec, decoder) = match &mut decoder {
            Some(known) => known,
            None => {
                decoder.insert((sound.spec().clone(), Decoder::new(sound.spec().rate(), sound.num_planes())?))
            }
        };
        if spec == sound.spec() {
            sound.copy_to_vec_interleaved(&mut frames);
            decoder.push(&frames);
        }
    };
    Ok((decoder.map_or_else(Vec::new, |(_, decoder)| decoder.finish()), fault))
}

/// A file that moves a progress bar as it is read.
struct Watched {
    file: File,
    /// Its position is the file's.
    bar: ProgressBar,
    /// Where four bytes are to read as all ones, which means a length that is not known.
    unknown: Vec<u64>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, count) = (self.bar.position(), self.file.read(buffer)?);
        let offsets = self.unknown.iter().flat_map(|&at| at..at + 4).filter_map(|at| at.checked_sub(start));
        offsets.filter(|&offset| offset < count as u64).for_each(|offset| buffer[offset as usize] = 0xFF);
        self.bar.inc(count as u64);
        Ok(count)
    }
}

impl Seek for Watched {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.file.seek(to).inspect(|&position| self.bar.set_position(position))
    }
}

impl MediaSource for Watched {
    fn is_seekable(&self) -> bool {
        self.file.is_seekable()
    }

    fn byte_len(&self) -> Option<u64> {
        self.file.byte_len()
    }
}
