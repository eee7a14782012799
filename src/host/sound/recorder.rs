//! Writes tones to a WAV file by machine time, so that it is the same at any speed.

use std::fs::File;
use std::io::{self, BufWriter};
use std::path::{Path, PathBuf};
use std::time::Duration;

use frontend::voice::{Note, RATE, Samples, Voice, samples_in};
use hardware::Tone;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::LONGEST_TAIL;

/// Longer silences are cut to this: at full speed, days of machine time can pass between two notes.
const LONGEST_SILENCE: Samples = 10 * RATE as Samples;
/// The recording ends here, at 318 MB, before a runaway program fills the disk.
const LONGEST_RECORDING: Samples = 3_600 * RATE as Samples;

/// A recording under way.
pub struct Recorder {
    path: PathBuf,
    file: WavWriter<BufWriter<File>>,
    voice: Voice,
    /// The machine time, in samples, up to which the file is written.
    reached: Samples,
}

impl Recorder {
    pub fn create(path: &Path) -> io::Result<Self> {
        let spec =
            WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };
        let file = WavWriter::create(path, spec).map_err(|cause| failure(path, &cause))?;
        Ok(Self { path: path.to_owned(), file, voice: Voice::default(), reached: 0 })
    }

    pub fn add(&mut self, tone: Tone) -> io::Result<()> {
        let gap = samples_in(tone.start).saturating_sub(self.reached);
        self.reached += gap;
        self.write(gap.min(self.voice.remaining() + LONGEST_SILENCE))?;
        let start = self.voice.now();
        self.voice.add(Note { start, end: start + samples_in(tone.length), hertz: tone.hertz });
        Ok(())
    }

    /// Ends the file with the last note.
    pub fn finish(mut self, uptime: Duration) -> io::Result<()> {
        let until_exit = samples_in(uptime).saturating_sub(self.reached);
        let endless = self.voice.remaining() > until_exit + samples_in(LONGEST_TAIL);
        self.write(if endless { until_exit } else { self.voice.remaining() })?;
        self.file.finalize().map_err(|cause| failure(&self.path, &cause))
    }

    fn write(&mut self, count: Samples) -> io::Result<()> {
        for _ in 0..count.min(LONGEST_RECORDING - self.voice.now()) {
            self.file.write_sample(self.voice.sample()).map_err(|cause| failure(&self.path, &cause))?;
        }
        Ok(())
    }
}

fn failure(path: &Path, cause: &hound::Error) -> io::Error {
    io::Error::other(format!("cannot record to {}: {cause}", path.display()))
}

#[cfg(test)]
mod tests {
    use super::*;

    fn seconds_recorded(tones: &[(u64, Duration)], uptime: u64) -> u32 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tones.wav");
        let mut recorder = Recorder::create(&path).unwrap();
        for &(start, length) in tones {
            recorder.add(Tone { start: Duration::from_secs(start), length, hertz: 440.0 }).unwrap();
        }
        recorder.finish(Duration::from_secs(uptime)).unwrap();
        hound::WavReader::open(path).unwrap().duration() / RATE
    }

    #[test]
    fn a_long_silence_is_shortened_and_the_last_note_is_whole() {
        let note = Duration::from_secs(1);
        assert_eq!(seconds_recorded(&[(0, note), (86_400, note)], 86_400), 12);
    }

    #[test]
    fn an_endless_note_ends_with_the_machine() {
        assert_eq!(seconds_recorded(&[(1, Duration::MAX)], 3), 3);
    }
}
