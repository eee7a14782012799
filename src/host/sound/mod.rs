//! A machine's tones, played aloud and recorded.

#[cfg(feature = "audio")]
#[cfg_attr(any(target_os = "macos", windows), path = "device_cpal.rs")]
#[cfg_attr(not(any(target_os = "macos", windows)), path = "device_pulse.rs")]
mod device;
mod recorder;
mod speaker;

/// Stands for the device in a build without one.
#[cfg(not(feature = "audio"))]
mod device {
    pub fn play(_feed: &super::speaker::Feed) -> Result<(), Box<dyn std::error::Error>> {
        Err("built without audio".into())
    }
}

use std::time::Duration;

use anyhow::Result;
use frontend::Speed;
use hardware::Io;

use crate::host::outputs::OutputFile;
use recorder::Recorder;
pub use recorder::check_replaceable;
use speaker::Speaker;

/// A last note that would outlast its machine by more than this is one that sounds until it is stopped.
const LONGEST_TAIL: Duration = Duration::from_secs(30);

/// Where tones go.
pub struct Sound {
    speaker: Option<Speaker>,
    recorder: Option<Recorder>,
}

impl Sound {
    /// Plays aloud if `play` is set, and records to a WAV file at `record`. No device is opened before the first tone.
    pub fn new(play: bool, record: Option<OutputFile>) -> Result<Self> {
        Ok(Self { speaker: play.then(Speaker::default), recorder: record.map(Recorder::create).transpose()? })
    }

    /// Takes the tones that the machine has begun.
    pub fn take(&mut self, io: &mut Io, speed: Speed) {
        for tone in io.output.tones.drain(..) {
            if let Some(speaker) = &mut self.speaker {
                speaker.play(tone, speed);
            }
            if let Some(recorder) = &mut self.recorder {
                recorder.add(tone);
            }
        }
    }

    /// Whether tones are kept from the speaker.
    pub fn is_muted(&self) -> bool {
        self.speaker.is_none()
    }

    /// Silences the speaker at once, or lets it sound again. A recording goes on.
    pub fn set_muted(&mut self, muted: bool) {
        self.speaker = (!muted).then(Speaker::default);
    }

    /// Lets the last note ring out and completes the recording, for a machine that stopped at `uptime`.
    pub fn finish(&mut self, uptime: Duration) {
        if let Some(recorder) = self.recorder.take() {
            recorder.finish(uptime);
        }
        if let Some(speaker) = self.speaker.take() {
            speaker.ring_out();
        }
    }
}
