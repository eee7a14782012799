//! Writes tones to a WAV file by machine time, so that it is the same at any speed.

use std::fs::File;
use std::io::{BufWriter, Read};
use std::path::Path;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use frontend::voice::{Note, RATE, Samples, Voice, samples_in};
use hardware::Tone;
use hound::{SampleFormat, WavSpec, WavWriter};

use super::LONGEST_TAIL;
use crate::host::outputs::OutputFile;

/// Longer silences are cut to this: at full speed, days of machine time can pass between two notes.
const LONGEST_SILENCE: Samples = 10 * RATE as Samples;
/// The recording ends here, at 318 MB, before a runaway program fills the disk.
const LONGEST_RECORDING: Samples = 3_600 * RATE as Samples;

const FORMAT: WavSpec =
    WavSpec { channels: 1, sample_rate: RATE, bits_per_sample: 16, sample_format: SampleFormat::Int };

/// Refuses to record over anything but a WAV file, such as a program that was taken for the flag's value.
pub fn check_replaceable(path: &Path) -> Result<()> {
    if !path.is_file() {
        return Ok(());
    }
    let mut start = Vec::new();
    let read = File::open(path).and_then(|file| file.take(12).read_to_end(&mut start));
    read.with_context(|| path.display().to_string())?;
    let is_wav = start.starts_with(b"RIFF") && start.ends_with(b"WAVE");
    ensure!(
        start.is_empty() || is_wav,
        "{} is not a WAV file, so --sound does not replace it",
        path.display()
    );
    Ok(())
}

/// A recording under way. A failure to write it is recorded with its file.
pub struct Recorder {
    file: OutputFile,
    /// An old recording is not replaced before the first tone.
    writer: Option<WavWriter<BufWriter<OutputFile>>>,
    voice: Voice,
    /// The machine time, in samples, up to which the file is written.
    reached: Samples,
}

impl Recorder {
    pub fn create(file: OutputFile) -> Result<Self> {
        file.prepare().with_context(|| file.path().display().to_string())?;
        Ok(Self { file, writer: None, voice: Voice::default(), reached: 0 })
    }

    pub fn add(&mut self, tone: Tone) {
        if self.file.is_given_up() {
            return;
        }
        let gap = samples_in(tone.start).saturating_sub(self.reached);
        self.reached += gap;
        if let Err(cause) = self.write(gap.min(self.voice.remaining() + LONGEST_SILENCE)) {
            self.file.give_up(cause);
        }
        let start = self.voice.now();
        self.voice.add(Note { start, end: start + samples_in(tone.length), hertz: tone.hertz });
    }

    /// Ends the file with the last note.
    pub fn finish(mut self, uptime: Duration) {
        if self.file.is_given_up() || self.writer.is_none() && self.file.has_old_contents() {
            return;
        }
        let until_exit = samples_in(uptime).saturating_sub(self.reached);
        let endless = self.voice.remaining() > until_exit + samples_in(LONGEST_TAIL);
        let written = self.write(if endless { until_exit } else { self.voice.remaining() });
        if let Err(cause) = written.and_then(|()| self.writer.take().map_or(Ok(()), WavWriter::finalize)) {
            self.file.give_up(cause);
        }
    }

    fn write(&mut self, count: Samples) -> hound::Result<()> {
        let writer = match &mut self.writer {
            Some(writer) => writer,
            None => self.writer.insert(WavWriter::new(BufWriter::new(self.file.clone()), FORMAT)?),
        };
        (0..count.min(LONGEST_RECORDING - self.voice.now()))
            .try_for_each(|_| writer.write_sample(self.voice.sample()))
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::host::outputs::Outputs;

    fn seconds_recorded(tones: &[(u64, Duration)], uptime: u64) -> u32 {
        let folder = tempfile::tempdir().unwrap();
        let path = folder.path().join("tones.wav");
        let mut recorder = Recorder::create(Outputs::default().file(&path)).unwrap();
        for &(start, length) in tones {
            recorder.add(Tone { start: Duration::from_secs(start), length, hertz: 440.0 });
        }
        recorder.finish(Duration::from_secs(uptime));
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
