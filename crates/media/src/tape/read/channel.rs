//! One channel of a recording, and the few seconds of it that are kept.

use std::f32::consts::TAU;

use super::filter::Filter;
use super::repair::{Attempt, MOST_SLOTS, Pool};
use super::shapes::Shapes;
use super::stretch::{Model, Slot, Stretch};
use super::take::{OPENING, SYNC_REACH, Take};
use super::track::track;
use super::trigger::{AFTER, Trigger, WINDOW_SECONDS};
use crate::tape::block::BlockKind;

/// A take starts so many windows before the trigger's, to lock on to the gap.
const LEAD_WINDOWS: usize = 4;
/// The longest take, on the slowest tape.
const TAKE_SECONDS: f32 = 4.2;
const TAKE_SLOTS: usize = SYNC_REACH + MOST_SLOTS;
/// A first guess at the shapes is judged on so many slots: the shortest block and what goes before it.
const TRIAL_SLOTS: usize = 1300;
/// What suits the sample recording; then less, which stands more noise, and more, for a motor that stutters.
const USUAL_FLUTTER: f32 = 0.004;
const OTHER_FLUTTERS: [f32; 2] = [0.0015, 0.012];
/// Shapes that leave this much of the sound unexplained have found no signal.
const MOST_NOISE: f32 = 0.5;
/// After so many fruitless takes the sound is something else, and doubtful cues are only followed now and then.
const PATIENCE: usize = 10;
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
    /// No take starts before this sample.
    resume: usize,
    /// What read the last block.
    proven: Option<Model>,
    /// Whether the last good copy was of a block that others follow.
    is_in_file: bool,
    /// How many takes in a row have had no sync.
    fruitless: usize,
    /// The sample at which the last take started.
    last_take: usize,
}

/// An attempt, and how it was come by.
struct Trial {
    model: Model,
    path: Vec<Slot>,
    attempt: Attempt,
}

impl Trial {
    /// Whether part of its block is silent, so that reading it again in another way is no use.
    fn has_dropout(&self, stretch: &Stretch) -> bool {
        /// More than the ninth bits can make up for.
        const SILENT_SLOTS: usize = 16;
        let slots = self.attempt.slots().and_then(|slots| self.path.get(slots)).unwrap_or_default();
        let energy = |slot: &Slot| {
            stretch.points(slot.time, slot.period).iter().map(|point| point * point).sum::<f32>()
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
            proven: None,
            is_in_file: false,
            fruitless: 0,
            last_take: 0,
        }
    }

    pub fn push(&mut self, samples: impl Iterator<Item = f32>, pool: &mut Pool) {
        self.filter.push(samples, &mut self.samples);
        self.catch_up(pool);
    }

    /// Takes so many samples as silence.
    pub fn skip(&mut self, count: usize, pool: &mut Pool) {
        self.filter.skip(count, &mut self.samples);
        self.catch_up(pool);
    }

    fn catch_up(&mut self, pool: &mut Pool) {
        self.watch(self.samples_in(TAKE_SECONDS), pool);
        let spent = (self.watched - self.dropped).saturating_sub(self.samples_in(1.0));
        if spent > self.samples.len() / 2 {
            self.samples.drain(..spent);
            self.dropped += spent;
        }
    }

    pub fn finish(&mut self, pool: &mut Pool) {
        self.watch(self.samples_in(WINDOW_SECONDS), pool);
    }

    fn samples_in(&self, seconds: f32) -> usize {
        (seconds * self.filter.rate) as usize
    }

    fn seconds_at(&self, sample: usize) -> f64 {
        sample as f64 / f64::from(self.filter.rate)
    }

    /// Moves on while `ahead` samples are at hand.
    fn watch(&mut self, ahead: usize, pool: &mut Pool) {
        let window = self.samples_in(WINDOW_SECONDS);
        while self.watched + ahead <= self.dropped + self.samples.len() {
            let at = self.watched;
            self.watched += window;
            let Some(cue) = self.trigger.look(&self.samples[at - self.dropped..][..window]) else { continue };
            let is_music = !cue.has_sync
                && self.fruitless > PATIENCE
                && at < self.last_take + self.samples_in(PAUSE_SECONDS);
            if at >= self.resume && !is_music && !pool.has_read(self.seconds_at(at)) {
                self.last_take = self.watched.saturating_sub((AFTER + LEAD_WINDOWS) * window);
                self.resume = self.read(self.last_take, self.filter.rate / cue.slot_rate, pool);
            }
        }
    }

    /// Reads a take, and says where the next may start.
    fn read(&mut self, start: usize, period: f32, pool: &mut Pool) -> usize {
        let samples = &self.samples[start - self.dropped..];
        let stretch =
            Stretch::new(&samples[..samples.len().min((period * 1.15 * TAKE_SLOTS as f32) as usize)], period);
        let trial = best_trial(&stretch, self.proven.as_ref(), self.is_in_file && self.fruitless < 2);
        let has_sync = trial.as_ref().is_some_and(|trial| trial.attempt.label.is_some());
        self.fruitless = if has_sync { 0 } else { self.fruitless + 1 };
        let Some(Trial { model, path, attempt }) = trial else { return self.watched + self.samples_in(0.05) };
        let sample_of = |slot: usize| start + path.get(slot).or(path.last()).map_or(0, Slot::sample);
        let time = self.seconds_at(sample_of(attempt.label.unwrap_or(0).saturating_sub(OPENING.len())));
        if let Some((block, end)) = attempt.good() {
            self.is_in_file = block.kind != BlockKind::End;
            pool.add_good(block, time..self.seconds_at(sample_of(end)));
            self.proven = Some(model);
            return sample_of(end);
        }
        if attempt.slots().is_some() {
            self.proven = Some(model);
        }
        let resume = sample_of(attempt.label.map_or(SYNC_REACH / 2, |label| label + SYNC_REACH));
        pool.add_failed(attempt, time);
        resume
    }
}

/// Tries what worked last, and then harder. `None` if the sound is nothing like a tape's.
fn best_trial(stretch: &Stretch, proven: Option<&Model>, is_recent: bool) -> Option<Trial> {
    let familiar = proven.map(|model| (try_model(stretch, model), model.noise));
    let mut best = match familiar {
        Some((trial, _)) if trial.attempt.good().is_some() => trial,
        // The shapes fit as well as ever, so the fault is the tape's.
        Some((trial, noise))
            if (is_recent || trial.attempt.label.is_some()) && trial.model.noise < 1.5 * noise + 0.005 =>
        {
            trial
        }
        _ => try_model(stretch, &fresh_model(stretch, proven)?),
    };
    for flutter in OTHER_FLUTTERS {
        if best.attempt.good().is_some() || best.attempt.label.is_none() || best.has_dropout(stretch) {
            break;
        }
        let trial = try_model(stretch, &Model { flutter, ..best.model.clone() });
        if trial.attempt.good().is_some() || trial.attempt.doubt < best.attempt.doubt {
            best = trial;
        }
    }
    Some(best)
}

/// Learns the shapes from nothing: whichever way the recording has turned the phase, one first guess is near.
fn fresh_model(stretch: &Stretch, proven: Option<&Model>) -> Option<Model> {
    let practise = |model: Model| {
        let path = track(stretch, &model, TRIAL_SLOTS);
        model.learned(&path, &stretch.outlines(&path))
    };
    let guess = |quarter: u8| Model {
        shapes: Shapes::sines(f32::from(quarter) * TAU / 4.0),
        noise: 0.2,
        flutter: USUAL_FLUTTER,
    };
    let models = (0..4).map(guess).map(practise).chain(proven.cloned()).map(practise);
    models.min_by(|a, b| a.noise.total_cmp(&b.noise)).filter(|model| model.noise < MOST_NOISE)
}

fn try_model(stretch: &Stretch, model: &Model) -> Trial {
    let path = track(stretch, model, TAKE_SLOTS);
    let outlines = stretch.outlines(&path);
    let model = Model { flutter: USUAL_FLUTTER, ..model.learned(&path, &outlines) };
    Trial { attempt: Attempt::new(Take::new(&path, &outlines, &model.shapes)), model, path }
}
