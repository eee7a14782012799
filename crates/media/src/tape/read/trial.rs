//! Reading one capture: first as the last one was read, and then in ever more costly ways.

use std::f32::consts::TAU;

use super::capture::{Capture, SYNC_REACH};
use super::repair::{Attempt, MOST_SLOTS};
use super::restore::{Equaliser, levelled};
use super::segment::{Model, Segment, Slot};
use super::shapes::Shapes;
use super::track::track;

pub const CAPTURE_SLOTS: usize = SYNC_REACH + MOST_SLOTS;
/// A first guess at the shapes is judged on so many slots: the shortest block and what goes before it.
const TRIAL_SLOTS: usize = 1300;
/// What suits the sample recording; then less, which stands more noise, and more, for a motor that stutters.
const USUAL_FLUTTER: f32 = 0.004;
const OTHER_FLUTTERS: [f32; 2] = [0.0015, 0.012];
/// Shapes that leave this much of the sound unexplained have found no signal.
const MOST_NOISE: f32 = 0.5;
/// After so many searches for an equaliser in vain, only one chance in so many is taken.
const MOST_VAIN_SEARCHES: usize = 8;

/// An attempt, with the model and the path that gave it.
pub struct Trial {
    model: Model,
    /// What the sound went through first, if anything.
    equaliser: Option<Equaliser>,
    pub path: Vec<Slot>,
    pub attempt: Attempt,
}

impl Trial {
    /// Reads a segment with a model, and refines the model by what was read.
    fn new(segment: &Segment, model: &Model) -> Self {
        let path = track(segment, model, CAPTURE_SLOTS);
        let outlines = segment.outlines(&path);
        let model = Model { flutter: USUAL_FLUTTER, ..model.learned(&path, &outlines) };
        let attempt = Attempt::new(Capture::new(&path, &outlines, &model.shapes));
        Self { model, equaliser: None, path, attempt }
    }

    fn is_good(&self) -> bool {
        self.attempt.good().is_some()
    }

    pub fn has_block(&self) -> bool {
        self.attempt.slots().is_some()
    }

    pub fn is_equalised(&self) -> bool {
        self.equaliser.is_some()
    }

    /// The greater, the better.
    fn merit(&self) -> (bool, bool, usize) {
        (self.is_good(), self.has_block(), self.attempt.capture.clear_slots())
    }

    /// Whether part of its block is silent, so that following it in another way is no use.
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

fn better(best: Option<Trial>, other: Option<Trial>) -> Option<Trial> {
    if other.as_ref().map(Trial::merit) > best.as_ref().map(Trial::merit) { other } else { best }
}

/// The sound from where a block may begin.
#[derive(Clone, Copy)]
pub struct Sound<'a> {
    pub samples: &'a [f32],
    /// The samples to a slot.
    pub period: f32,
    /// Whether it begins as a block does.
    pub has_sync: bool,
    /// Whether a block is due.
    pub is_expected: bool,
}

/// What has been learned of a recording.
#[derive(Default)]
pub struct Reader {
    /// What read the last block as it was recorded.
    model: Option<Model>,
    /// What read the last good block, if it had to be equalised.
    equalised: Option<(Equaliser, Model)>,
    /// Whether the last block that was heard failed its CRC. A lone failure is left to the other copy.
    has_failed: bool,
    vain_searches: usize,
}

impl Reader {
    /// The readings of some sound, with and without an equaliser, the best last. None if it is nothing like a tape's.
    pub fn read(&mut self, sound: Sound) -> Vec<Trial> {
        let is_good = |trial: &Option<Trial>| trial.as_ref().is_some_and(Trial::is_good);
        let mut equalised = self.equalised.as_ref().and_then(|(equaliser, model)| {
            let trial = best_trial(Sound { samples: &equaliser.apply(sound.samples), ..sound }, Some(model))?;
            Some(Trial { equaliser: Some(equaliser.clone()), ..trial })
        });
        let plain = if is_good(&equalised) { None } else { best_trial(sound, self.model.as_ref()) };
        let start = plain.iter().chain(&equalised).filter(|it| it.has_block()).max_by_key(|it| it.merit());
        if is_good(&plain) || is_good(&equalised) {
            self.has_failed = false;
        } else if (sound.has_sync || start.is_some())
            && (std::mem::replace(&mut self.has_failed, true) || self.model.is_none())
        {
            let found = self.search(sound, start);
            equalised = better(equalised, found);
        }
        if let Some(trial) = plain.as_ref().filter(|trial| trial.has_block()) {
            self.model = Some(trial.model.clone());
        }
        // An equaliser can flatter a wrong reading, so only one that has read a block is kept.
        if is_good(&plain) {
            self.equalised = None;
        }
        if let Some(trial) = equalised.as_ref().filter(|trial| trial.is_good()) {
            self.equalised = trial.equaliser.clone().map(|equaliser| (equaliser, trial.model.clone()));
        }
        let mut trials: Vec<Trial> = equalised.into_iter().chain(plain).collect();
        trials.sort_by_key(Trial::merit);
        trials
    }

    /// Looks for an equaliser, starting from a reading that has found its block, or else from nothing.
    fn search(&mut self, sound: Sound, start: Option<&Trial>) -> Option<Trial> {
        const MOST_ROUNDS: usize = 8;
        self.vain_searches += 1;
        if self.vain_searches > MOST_VAIN_SEARCHES && !self.vain_searches.is_multiple_of(MOST_VAIN_SEARCHES) {
            return None;
        }
        let round = |path: &[Slot]| {
            let equaliser = Equaliser::learn(sound.samples, path, sound.period);
            let trial = Trial::new(&Segment::new(&equaliser.apply(sound.samples), sound.period), &guess(0));
            Trial { equaliser: Some(equaliser), ..trial }
        };
        let mut best = match start {
            Some(trial) => round(&trial.path),
            None => {
                let segment = Segment::new(sound.samples, sound.period);
                let starts = (0..4).map(|quarter| track(&segment, &guess(quarter), CAPTURE_SLOTS));
                starts
                    .map(|path| round(&round(&path).path))
                    .min_by(|a, b| a.model.noise.total_cmp(&b.model.noise))?
            }
        };
        for _ in 0..MOST_ROUNDS {
            if best.is_good() {
                break;
            }
            let next = round(&best.path);
            if !next.is_good() && next.model.noise > 0.98 * best.model.noise {
                break;
            }
            best = next;
        }
        if best.is_good() {
            self.vain_searches = 0;
        }
        best.has_block().then_some(best)
    }
}

/// Reads the sound as it is, and then at an even level.
fn best_trial(sound: Sound, last_model: Option<&Model>) -> Option<Trial> {
    let read = |samples: &[f32]| follow(&Segment::new(samples, sound.period), last_model, sound.is_expected);
    let plain = read(sound.samples);
    if plain.as_ref().map_or(!sound.has_sync && !sound.is_expected, Trial::is_good) {
        return plain;
    }
    better(plain, levelled(sound.samples, sound.period).and_then(|samples| read(&samples)))
}

/// Tries the shapes that worked last, then new ones, and then other amounts of flutter.
fn follow(segment: &Segment, last_model: Option<&Model>, is_expected: bool) -> Option<Trial> {
    let with_last_model = last_model.map(|model| (Trial::new(segment, model), model.noise));
    let mut best = match with_last_model {
        Some((trial, _)) if trial.is_good() => trial,
        // The shapes fit as well as ever, so the fault is the tape's.
        Some((trial, noise))
            if (is_expected || trial.attempt.label.is_some()) && trial.model.noise < 1.5 * noise + 0.005 =>
        {
            trial
        }
        _ => Trial::new(segment, &fresh_model(segment, last_model)?),
    };
    for flutter in OTHER_FLUTTERS {
        if best.is_good() || best.attempt.label.is_none() || best.has_dropout(segment) {
            break;
        }
        let trial = Trial::new(segment, &Model { flutter, ..best.model.clone() });
        if trial.is_good() || trial.attempt.path_cost < best.attempt.path_cost {
            best = trial;
        }
    }
    Some(best)
}

/// Sine cycles whose phase is turned by so many quarters.
fn guess(quarter: u8) -> Model {
    Model { shapes: Shapes::sines(f32::from(quarter) * TAU / 4.0), noise: 0.2, flutter: USUAL_FLUTTER }
}

/// Learns the shapes from nothing: whichever way the recording has turned the phase, one first guess is near.
fn fresh_model(segment: &Segment, last_model: Option<&Model>) -> Option<Model> {
    let train = |model: Model| {
        let path = track(segment, &model, TRIAL_SLOTS);
        model.learned(&path, &segment.outlines(&path))
    };
    let models = (0..4).map(guess).map(train).chain(last_model.cloned()).map(train);
    models.min_by(|a, b| a.noise.total_cmp(&b.noise)).filter(|model| model.noise < MOST_NOISE)
}
