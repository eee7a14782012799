//! One channel of a recording, and the few seconds of it that are kept.

use std::f32::consts::TAU;

use super::capture::{Capture, OPENING, SYNC_REACH};
use super::filter::Filter;
use super::repair::{Attempt, MOST_SLOTS, Readings};
use super::segment::{Model, Segment, Slot};
use super::shapes::Shapes;
use super::track::track;
use super::trigger::{AFTER, Trigger, WINDOW_SECONDS};
use crate::tape::block::BlockKind;

/// A capture starts so many windows before the trigger's, to lock on to the gap.
const LEAD_WINDOWS: usize = 4;
/// The longest capture, on the slowest tape.
const CAPTURE_SECONDS: f32 = 4.2;
const CAPTURE_SLOTS: usize = SYNC_REACH + MOST_SLOTS;
/// A first guess at the shapes is judged on so many slots: the shortest block and what goes before it.
const TRIAL_SLOTS: usize = 1300;
/// What suits the sample recording; then less, which stands more noise, and more, for a motor that stutters.
const USUAL_FLUTTER: f32 = 0.004;
const OTHER_FLUTTERS: [f32; 2] = [0.0015, 0.012];
/// Shapes that leave this much of the sound unexplained have found no signal.
const MOST_NOISE: f32 = 0.5;
/// After so many captures with no sync the sound is something else, and doubtful onsets are seldom followed.
const MOST_MISSES: usize = 10;
const PAUSE_SECONDS: f32 = 2.0;

pub struct Channel {
    filter: Filter,
    trigger: Trigger,
    /// The filtered sound that is still needed.
    samples: Vec<f32>,
    /// How many samples came before those.
    dropped: usize,
    /// The first sample of the trigger's next window.
    watched: usize,
    /// No capture starts before this sample.
    resume: usize,
    /// What read the last block.
    last_model: Option<Model>,
    /// Whether the last good copy was of a block that others follow.
    is_in_file: bool,
    /// How many captures in a row have had no sync.
    misses: usize,
    /// The sample at which the last capture started.
    last_capture: usize,
}

/// An attempt, with the model and the path that gave it.
struct Trial {
    model: Model,
    path: Vec<Slot>,
    attempt: Attempt,
}

impl Trial {
    /// Whether part of its block is silent, so that reading it again in another way is no use.
    fn has_dropout(&self, segment: &Segment) -> bool {
        /// More than the ninth bits can make up for.
        const SILENT_SLOTS: usize = 16;
        let slots = self.attempt.slots().and_then(|slots| self.path.get(slots)).unwrap_or_default();
        let energy = |slot: &Slot| {
            segment.points(slot.time, slot.period).iter().map(|point| point * point).sum::<f32>()
        };
        slots.chunks_exact(SILENT_SLOTS).any(|run| {
            run.iter().map(energy).sum::<f32>()
                < (0.002 + 2.0 * self.model.noise.min(0.1)) * SILENT_SLOTS as f32
        })
    }
}

impl Channel {
    pub fn new(rate: u32) -> Self {
        let filter = Filter::new(rate);
        let trigger = Trigger::new(filter.rate);
        Self {
            filter,
            trigger,
            samples: Vec::new(),
            dropped: 0,
            watched: 0,
            resume: 0,
            last_model: None,
            is_in_file: false,
            misses: 0,
            last_capture: 0,
        }
    }

    pub fn push(&mut self, samples: impl Iterator<Item = f32>, readings: &mut Readings) {
        self.filter.push(samples, &mut self.samples);
        self.catch_up(readings);
    }

    /// Takes so many samples as silence.
    pub fn skip(&mut self, count: usize, readings: &mut Readings) {
        self.filter.skip(count, &mut self.samples);
        self.catch_up(readings);
    }

    /// Reads what has enough sound after it, and drops the samples that are no longer needed.
    fn catch_up(&mut self, readings: &mut Readings) {
        self.watch(self.samples_in(CAPTURE_SECONDS), readings);
        let spent = (self.watched - self.dropped).saturating_sub(self.samples_in(1.0));
        if spent > self.samples.len() / 2 {
            self.samples.drain(..spent);
            self.dropped += spent;
        }
    }

    pub fn finish(&mut self, readings: &mut Readings) {
        self.watch(self.samples_in(WINDOW_SECONDS), readings);
    }

    fn samples_in(&self, seconds: f32) -> usize {
        (seconds * self.filter.rate) as usize
    }

    fn seconds_at(&self, sample: usize) -> f64 {
        sample as f64 / f64::from(self.filter.rate)
    }

    /// Moves on while `ahead` samples are at hand.
    fn watch(&mut self, ahead: usize, readings: &mut Readings) {
        let window = self.samples_in(WINDOW_SECONDS);
        while self.watched + ahead <= self.dropped + self.samples.len() {
            let at = self.watched;
            self.watched += window;
            let Some(onset) = self.trigger.push(&self.samples[at - self.dropped..][..window]) else {
                continue;
            };
            let is_music = !onset.has_sync
                && self.misses > MOST_MISSES
                && at < self.last_capture + self.samples_in(PAUSE_SECONDS);
            if at >= self.resume && !is_music && !readings.has_read(self.seconds_at(at)) {
                self.last_capture = self.watched.saturating_sub((AFTER + LEAD_WINDOWS) * window);
                self.resume = self.read(self.last_capture, self.filter.rate / onset.slot_rate, readings);
            }
        }
    }

    /// Reads a capture, and says where the next may start.
    fn read(&mut self, start: usize, period: f32, readings: &mut Readings) -> usize {
        let samples = &self.samples[start - self.dropped..];
        let segment = Segment::new(
            &samples[..samples.len().min((period * 1.15 * CAPTURE_SLOTS as f32) as usize)],
            period,
        );
        let trial = best_trial(&segment, self.last_model.as_ref(), self.is_in_file && self.misses < 2);
        let has_sync = trial.as_ref().is_some_and(|trial| trial.attempt.label.is_some());
        self.misses = if has_sync { 0 } else { self.misses + 1 };
        let Some(Trial { model, path, attempt }) = trial else { return self.watched + self.samples_in(0.05) };
        let sample_of = |slot: usize| start + path.get(slot).or(path.last()).map_or(0, Slot::sample);
        let time = self.seconds_at(sample_of(attempt.label.unwrap_or(0).saturating_sub(OPENING.len())));
        if let Some((block, end)) = attempt.good() {
            self.is_in_file = block.kind != BlockKind::End;
            readings.add_good(block, time..self.seconds_at(sample_of(end)));
            self.last_model = Some(model);
            return sample_of(end);
        }
        if attempt.slots().is_some() {
            self.last_model = Some(model);
        }
        let resume = sample_of(attempt.label.map_or(SYNC_REACH / 2, |label| label + SYNC_REACH));
        readings.add_failed(attempt, time);
        resume
    }
}

/// Tries what worked last, and then harder. `None` if the sound is nothing like a tape's.
fn best_trial(segment: &Segment, last_model: Option<&Model>, is_recent: bool) -> Option<Trial> {
    let with_last_model = last_model.map(|model| (try_model(segment, model), model.noise));
    let mut best = match with_last_model {
        Some((trial, _)) if trial.attempt.good().is_some() => trial,
        // The shapes fit as well as ever, so the fault is the tape's.
        Some((trial, noise))
            if (is_recent || trial.attempt.label.is_some()) && trial.model.noise < 1.5 * noise + 0.005 =>
        {
            trial
        }
        _ => try_model(segment, &fresh_model(segment, last_model)?),
    };
    for flutter in OTHER_FLUTTERS {
        if best.attempt.good().is_some() || best.attempt.label.is_none() || best.has_dropout(segment) {
            break;
        }
        let trial = try_model(segment, &Model { flutter, ..best.model.clone() });
        if trial.attempt.good().is_some() || trial.attempt.path_cost < best.attempt.path_cost {
            best = trial;
        }
    }
    Some(best)
}

/// Learns the shapes from nothing: whichever way the recording has turned the phase, one first guess is near.
fn fresh_model(segment: &Segment, last_model: Option<&Model>) -> Option<Model> {
    let train = |model: Model| {
        let path = track(segment, &model, TRIAL_SLOTS);
        model.learned(&path, &segment.outlines(&path))
    };
    let guess = |quarter: u8| Model {
        shapes: Shapes::sines(f32::from(quarter) * TAU / 4.0),
        noise: 0.2,
        flutter: USUAL_FLUTTER,
    };
    let models = (0..4).map(guess).map(train).chain(last_model.cloned()).map(train);
    models.min_by(|a, b| a.noise.total_cmp(&b.noise)).filter(|model| model.noise < MOST_NOISE)
}

/// Reads a segment with a model, and refines the model by what was read.
fn try_model(segment: &Segment, model: &Model) -> Trial {
    let path = track(segment, model, CAPTURE_SLOTS);
    let outlines = segment.outlines(&path);
    let model = Model { flutter: USUAL_FLUTTER, ..model.learned(&path, &outlines) };
    Trial { attempt: Attempt::new(Capture::new(&path, &outlines, &model.shapes)), model, path }
}
