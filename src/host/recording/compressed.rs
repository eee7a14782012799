//! Decoding FLAC, MP3, AAC, ALAC, Vorbis and ADPCM.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Seek, SeekFrom};
use std::ops::Range;

use anyhow::{Context, Result, anyhow};
use indicatif::ProgressBar;
use media::tape::{Decoder, Recording};
use symphonia::core::audio::AudioSpec;
use symphonia::core::codecs::audio::AudioDecoder;
use symphonia::core::errors::Error;
use symphonia::core::formats::{FormatReader, TrackType};
use symphonia::core::io::{MediaSource, MediaSourceStream};

/// Decodes to the end, or to a fault in the file, which is given with what came before it.
///
/// `wav_data` is where the samples of a WAV file truly are. An error completes "it is a recording, but ...".
pub fn read(
    file: File,
    bar: ProgressBar,
    wav_data: Option<Range<u64>>,
) -> Result<(Recording, Option<Error>)> {
    // All ones stand for a length that is not known.
    let lengths = wav_data.map_or(Vec::new(), |data| {
        vec![(4, u32::MAX), (data.start - 4, u32::try_from(data.end - data.start).unwrap_or(u32::MAX))]
    });
    let stream = MediaSourceStream::new(Box::new(Watched { file, bar, lengths }), Default::default());
    let probe = symphonia::default::get_probe();
    let format = probe.probe(&Default::default(), stream, Default::default(), Default::default());
    listen(format.map_err(unreadable)?)
}

fn unreadable(error: Error) -> anyhow::Error {
    anyhow!(
        "it is damaged or coded in a way that is not read ({error}); convert it to WAV or FLAC, or record again"
    )
}

/// The sound's track, which a video has among others, and its decoder.
fn sound_track(format: &dyn FormatReader) -> Result<(u32, Box<dyn AudioDecoder>)> {
    let track = format.default_track(TrackType::Audio).context("it holds no sound")?;
    let parameters = track.codec_params.as_ref().and_then(|it| it.audio()).context("it holds no sound")?;
    let codec = symphonia::default::get_codecs().make_audio_decoder(parameters, &Default::default());
    Ok((track.id, codec.map_err(unreadable)?))
}

fn listen(mut format: Box<dyn FormatReader>) -> Result<(Recording, Option<Error>)> {
    let (mut track, mut codec) = sound_track(format.as_ref())?;
    let mut decoder: Option<(AudioSpec, Decoder)> = None;
    let (mut frames, mut bad_packet) = (Vec::<f32>::new(), None);
    let fault = loop {
        let packet = match format.next_packet() {
            Ok(Some(packet)) if packet.track_id == track => packet,
            Ok(Some(_)) => continue,
            Ok(None) => break None,
            // Ogg files that were joined end to end.
            Err(Error::ResetRequired) => match sound_track(format.as_ref()) {
                Ok(next) => {
                    (track, codec) = next;
                    continue;
                }
                Err(_) => break Some(Error::Unsupported("its next part is coded in another way")),
            },
            Err(Error::IoError(error)) if error.kind() == ErrorKind::UnexpectedEof => break None,
            Err(error) => break Some(error),
        };
        // A damaged packet is one more dropout.
        let Ok(sound) = codec.decode(&packet).map_err(|error| bad_packet = Some(error)) else { continue };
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
    match decoder {
        Some((_, decoder)) => Ok((decoder.into_recording(), fault)),
        None => Err(fault.or(bad_packet).map_or_else(|| anyhow!("it holds no sound"), unreadable)),
    }
}

/// A file that moves a progress bar as it is read.
struct Watched {
    file: File,
    /// Its position is the file's.
    bar: ProgressBar,
    /// Where it has a length that may be wrong, and what is to be read there instead.
    lengths: Vec<(u64, u32)>,
}

impl Read for Watched {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let (start, count) = (self.bar.position(), self.file.read(buffer)?);
        for (at, byte) in self.lengths.iter().flat_map(|&(at, length)| (at..).zip(length.to_le_bytes())) {
            if (start..start + count as u64).contains(&at) {
                buffer[(at - start) as usize] = byte;
            }
        }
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
