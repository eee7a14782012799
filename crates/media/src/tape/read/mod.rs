//! Reading a recording, however poor, in one pass and in little memory.
//!
//! Time on tape is a grid of *slots* as long as a 0 bit; a 1 takes two. Each channel is filtered ([`filter`]) and
//! watched for the end of a gap ([`trigger`]). From there a *capture* is read: the slots are followed through
//! changes of speed and level ([`track`]) by the shapes that this recording gives them ([`shapes`]), which are
//! learned from the recording itself, so that polarity, phase and treble need no settings. Each slot keeps the
//! cost of every shape ([`capture`]), and the cheapest bytes that have their ninth bits are the block ([`frame`]).
//! Captures that fail their CRC are laid side by side and their costs added ([`merge`], [`repair`]).

mod capture;
mod channel;
mod filter;
mod frame;
mod merge;
mod repair;
mod segment;
mod shapes;
mod track;
mod trigger;

use super::assembly::{self, Rescued};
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

/// Takes a recording piece by piece, and gives the files on it.
pub struct Decoder {
    channels: Vec<Channel>,
    /// For each channel, how many frames it has only repeated the first.
    repeated: Vec<usize>,
    /// After so many frames it is skipped. A dropout on one track thus leaves the other to read whole blocks.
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
            repeated: vec![0; channels],
            most_repeated: rate as usize * DUPLICATE_SECONDS,
            readings: Readings::default(),
        })
    }

    /// Takes the next frames, their channels interleaved. Full scale is 1, but any level will do.
    pub fn push(&mut self, frames: &[f32]) {
        /// Few enough for the channels to keep in step, and for their buffers to stay small.
        const FRAMES_AT_ONCE: usize = 4096;
        let count = self.channels.len();
        for piece in frames.chunks(FRAMES_AT_ONCE * count) {
            for (index, channel) in self.channels.iter_mut().enumerate() {
                let samples = piece.chunks_exact(count).map(|frame| frame[index]);
                let repeats = index > 0 && repeats_the_first(piece, count, index);
                self.repeated[index] = if repeats { self.repeated[index] + samples.len() } else { 0 };
                if self.repeated[index] > self.most_repeated {
                    channel.skip(samples.len(), &mut self.readings);
                } else {
                    channel.push(samples, &mut self.readings);
                }
            }
        }
    }

    /// The files, in the order of the tape.
    pub fn finish(mut self) -> Vec<Rescued> {
        self.channels.iter_mut().for_each(|channel| channel.finish(&mut self.readings));
        assembly::files(self.readings.into_vec())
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
