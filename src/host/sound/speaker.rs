//! Plays tones as they come. The device is open only while there is something to hear.

use std::sync::{Arc, Mutex, MutexGuard, PoisonError};
use std::thread::{self, JoinHandle};
use std::time::{Duration, Instant};

use frontend::Speed;
use frontend::voice::{Note, RATE, Samples, Voice, samples_in};
use hardware::Tone;

use super::{LONGEST_TAIL, device};

/// A tune starts this late, so that its next note is known before it is due.
const LEAD: Samples = RATE as Samples / 30;
/// A note due later than this has lost step with the device, and is played now.
const FURTHEST_AHEAD: Samples = RATE as Samples / 2;
/// The device is closed after this much silence, so that an idle machine costs nothing.
const LINGER: Samples = 2 * RATE as Samples;
/// What a device may hold that has not been heard yet.
const LATENCY: Duration = Duration::from_millis(120);

#[derive(Default)]
struct Stream {
    voice: Voice,
    /// Samples given out since the last note ended.
    silence: Samples,
    /// Set when the device has been told to close, or could not be opened.
    closed: bool,
}

/// The samples for one opening of the device.
#[derive(Clone, Default)]
pub struct Feed(Arc<Mutex<Stream>>);

impl Feed {
    /// Fills a buffer with the next samples.
    pub fn fill(&self, buffer: &mut [i16]) {
        let mut stream = self.lock();
        stream.silence =
            if stream.voice.remaining() > 0 { 0 } else { stream.silence + buffer.len() as Samples };
        stream.closed |= stream.silence > LINGER;
        buffer.fill_with(|| stream.voice.sample());
    }

    /// Whether the device is still wanted.
    pub fn is_open(&self) -> bool {
        !self.lock().closed
    }

    fn lock(&self) -> MutexGuard<'_, Stream> {
        self.0.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

/// The host's loudspeaker, if it has one.
#[derive(Default)]
pub struct Speaker {
    feed: Feed,
    /// The thread that serves the device. It says whether there was one.
    player: Option<JoinHandle<bool>>,
    absent: bool,
    /// The machine time of the last note and its place in the stream; the next is placed from there.
    last: Option<(Duration, Samples)>,
}

impl Speaker {
    pub fn play(&mut self, tone: Tone, speed: Speed) {
        if self.player.is_none() || !self.feed.is_open() {
            self.open();
        }
        let scaled = |time: Duration| match speed {
            Speed::Factor(factor) => (samples_in(time) as f64 / factor) as Samples,
            Speed::Max => samples_in(time),
        };
        let mut stream = self.feed.lock();
        let now = stream.voice.now();
        let in_step = self.last.map(|(time, place)| place + scaled(tone.start.saturating_sub(time)));
        let in_step =
            in_step.filter(|start| speed != Speed::Max && (now..now + FURTHEST_AHEAD).contains(start));
        // A device that is just opening first takes a whole buffer at once.
        let start = in_step.unwrap_or(if now == 0 { 5 * LEAD / 2 } else { now + LEAD });
        stream.voice.add(Note { start, end: start + scaled(tone.length), hertz: tone.hertz });
        self.last = Some((tone.start, start));
    }

    /// Waits until the last note has been heard, unless it is endless or there is no device.
    pub fn ring_out(self) {
        let remaining = Duration::from_secs_f64(self.feed.lock().voice.remaining() as f64 / f64::from(RATE));
        if self.player.is_none() || remaining > LONGEST_TAIL {
            return;
        }
        let end = Instant::now() + remaining + LATENCY;
        while self.feed.is_open() && Instant::now() < end {
            thread::sleep(Duration::from_millis(5));
        }
    }

    fn open(&mut self) {
        if let Some(player) = self.player.take().filter(JoinHandle::is_finished) {
            self.absent = !player.join().unwrap_or(false);
        }
        self.feed = Feed::default();
        self.last = None;
        if self.absent {
            return;
        }
        let feed = self.feed.clone();
        let serve = move || {
            let played = device::play(&feed).is_ok();
            let mut stream = feed.lock();
            stream.closed = true;
            played || stream.voice.now() > 0
        };
        self.player = thread::Builder::new().name("speaker".to_owned()).spawn(serve).ok();
    }
}

impl Drop for Speaker {
    fn drop(&mut self) {
        self.feed.lock().closed = true;
    }
}
