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

use crate::message::tell;

/// The files on a recording, with a progress bar on a terminal. The caller adds the path to an error.
pub fn read(path: &Path) -> Result<Vec<Rescued>> {
    let file = File::open(path)?;
    let found = file.metadata()?;
    ensure!(!found.is_dir(), "a folder, not a recording");
    let style = ProgressStyle::with_template("reading the tape {wide_bar} {percent:>3}%")?;
    let bar = ProgressBar::new(found.len()).with_style(style).with_finish(ProgressFinish::AndClear);
    let stream = MediaSourceStream::new(Box::new(Watched { file, bar }), Default::default());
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
            // A recorder that was stopped, or wrote to a pipe, leaves a wrong length in the header.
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
    bar: ProgressBar,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.file.read(buffer).inspect(|&count| self.bar.inc(count as u64))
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
