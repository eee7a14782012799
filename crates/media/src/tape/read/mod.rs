//! Reading a recording, however poor, in one pass and in little memory.
//!
//! Time on tape is a grid of *slots* as long as a 0 bit; a 1 takes two. Each channel is filtered ([`filter`]) and
//! watched for the end of a gap ([`trigger`]). From there a *capture* is read: the slots are followed through
//! changes of speed and level ([`track`]) by the shapes that this recording gives them ([`shapes`]), which are
//! learned from the recording itself, so that polarity, phase and treble need no settings. Each slot keeps the
//! cost of every shape ([`capture`]), and the cheapest bytes that have their ninth bits are the block ([`frame`]).
//! Captures that fail their CRC are laid side by side and their costs added ([`merge`], [`repair`]).
//!
//! A capture that fails is read again at an even level, and with echoes undone ([`trial`], [`restore`]). A tape at
//! half or double speed, or under a whine ([`whine`]), is read by a further [`lane`] of its [`channel`], which the
//! [`survey`] of the spectrum calls for.

mod capture;
mod channel;
mod filter;
mod fourier;
mod frame;
mod lane;
mod merge;
mod repair;
mod restore;
mod segment;
mod shapes;
mod survey;
mod track;
mod trial;
mod trigger;
mod whine;

use super::assembly::{self, Rescued};
use super::heard::{Heard, SoundKind};
use channel::Channel;
use repair::Readings;

/// Below this a 0 bit is lost; above it nothing records.
const RATES: std::ops::RangeInclusive<u32> = 6000..=768_000;
const MOST_CHANNELS: usize = 64;
const DUPLICATE_SECONDS: usize = 20;

/// Sound that cannot hold a tape's signal.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum UnusableAudio {
    /// The sample rate.
    #[error("its sample rate of {0} Hz is not within {low} to {high}", low = RATES.start(), high = RATES.end())]
    Rate(u32),
    /// The number of channels.
    #[error("it has {0} channels, and 1 to {MOST_CHANNELS} can be read")]
    Channels(usize),
}

/// What was found on a recording.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Recording {
    /// The files, in the order of the tape.
    pub files: Vec<Rescued>,
    /// What its sound is, which says why if there are none.
    pub heard: Heard,
}

/// Takes a recording piece by piece, and gives the files on it.
pub struct Decoder {
    channels: Vec<Channel>,
    /// A channel that has repeated the first for so many frames is skipped.
    /// A dropout on one track thus leaves the other to read whole blocks.
    most_repeated: usize,
    readings: Readings,
}

impl Decoder {
    /// For sound of so many frames a second and so many channels. Any of them may carry the signal.
    pub fn new(rate: u32, channels: usize) -> Result<Self, UnusableAudio> {
        if !RATES.contains(&rate) {
            return Err(UnusableAudio::Rate(rate));
        }
        if !(1..=MOST_CHANNELS).contains(&channels) {
            return Err(UnusableAudio::Channels(channels));
        }
        Ok(Self {
            channels: (0..channels).map(|_| Channel::new(rate)).collect(),
            most_repeated: rate as usize * DUPLICATE_SECONDS,
            readings: Readings::default(),
        })
    }

    /// Takes the next frames, their channels interleaved. Full scale is 1, but any level will do.
    pub fn push(&mut self, frames: &[f32]) {
        /// Few enough for the channels to keep in step, and for their buffers to stay small.
        const FRAMES_AT_ONCE: usize = 4096;
        /// Files of floats can hold anything; this is beyond 32-bit integers stored unscaled, and safe to square.
        const LOUDEST: f32 = 1e10;
        let (count, mut samples) = (self.channels.len(), Vec::new());
        for piece in frames.chunks(FRAMES_AT_ONCE * count) {
            let length = piece.len() / count;
            for (index, channel) in self.channels.iter_mut().enumerate() {
                let repeats = index > 0 && repeats_the_first(piece, count, index);
                channel.repeated = if repeats { channel.repeated.saturating_add(length) } else { 0 };
                if channel.repeated > self.most_repeated {
                    channel.skip(length, &mut self.readings);
                    continue;
                }
                samples.clear();
                let own = piece.chunks_exact(count).map(|frame| frame[index]);
                samples.extend(own.map(|sample| if sample.abs() < LOUDEST { sample } else { 0.0 }));
                channel.push(&samples, &mut self.readings);
            }
        }
    }

    /// The files, in the order of the tape.
    pub fn finish(self) -> Vec<Rescued> {
        self.into_recording().files
    }

    /// The files, and what the sound is.
    pub fn into_recording(mut self) -> Recording {
        self.channels.iter_mut().for_each(|channel| channel.finish(&mut self.readings));
        let channels = self.channels.iter().map(|channel| channel.survey.heard());
        let mut heard = channels.max_by_key(|heard| heard.kind).expect("there is a channel");
        if self.readings.has_blocks() {
            heard.kind = SoundKind::Blocks;
        }
        Recording { files: assembly::files(self.readings.into_vec()), heard }
    }
}

/// Whether a channel has nothing that the first has not, as when a mono player was recorded in stereo.
///
/// Changes from frame to frame are compared, in which hum and offset play no part.
fn repeats_the_first(frames: &[f32], count: usize, index: usize) -> bool {
    /// Enough frames are sampled to tell, at a spacing that no tone keeps step with for long.
    const SPACING: usize = 7;
    let [mut first, mut other, mut both] = [0.0; 3];
    for pair in frames.windows(2 * count).step_by(SPACING * count) {
        let (a, b) = (pair[count] - pair[0], pair[count + index] - pair[index]);
        [first, other, both] = [first + a * a, other + b * b, both + a * b];
    }
    both * both > 0.98 * first * other && first > 0.1 * other
}
