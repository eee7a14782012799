//! One way of listening to one channel, and the few seconds of its sound that are kept.

use super::capture::{OPENING, SYNC_REACH};
use super::filter::Filter;
use super::repair::{Method, Readings};
use super::segment::Slot;
use super::trial::{CAPTURE_SLOTS, Reader, Sound, Trial};
use super::trigger::{AFTER, Evidence, Trigger, WINDOW_SECONDS};
use super::whine::WhineFilter;
use crate::tape::block::BlockKind;

/// A capture starts so many windows before the trigger's, to lock on to the gap.
const LEAD_WINDOWS: usize = 4;
/// The longest capture, on the slowest tape.
const CAPTURE_SECONDS: f32 = 4.2;
/// After so many captures with no block the sound is something else, and doubtful onsets are seldom followed.
pub const MOST_MISSES: usize = 10;
const PAUSE_SECONDS: f32 = 2.0;
/// After so many good copies in a row, the second copy of a block that has been read is passed over.
const TRUSTED_COPIES: usize = 4;
/// From the end of one copy's data to the other's label, and a little way into the gap after that.
const SLOTS_BETWEEN_COPIES: usize = 750;

/// What a lane takes the sound to be.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Tuning {
    /// The tape's speed as a part of the proper one. From 0.7 to 1.4 times this is followed.
    pub speed: f32,
    pub has_whine: bool,
}

impl Tuning {
    pub const USUAL: Self = Self { speed: 1.0, has_whine: false };
}

/// Its own seconds and hertz are those of the tape at its proper speed.
pub struct Lane {
    pub tuning: Tuning,
    /// Where in the recording its sound starts, in seconds.
    origin: f64,
    filter: Filter,
    whine: Option<WhineFilter>,
    trigger: Trigger,
    reader: Reader,
    /// The filtered sound that is still needed.
    samples: Vec<f32>,
    /// How many samples came before those.
    dropped: usize,
    /// The first sample of the trigger's next window.
    watched: usize,
    /// No capture starts before this sample.
    resume: usize,
    /// The samples to a slot in the last good copy, if that was of a block that others follow.
    period_in_file: Option<f32>,
    /// How many copies of this file's data blocks have been good since one was not.
    good_in_a_row: usize,
    /// Whether this file has been seen to have its blocks twice.
    has_second_copies: bool,
    /// How many captures in a row have had no block.
    pub misses: usize,
    /// The sample at which the last capture started.
    last_capture: usize,
}

impl Lane {
    pub fn new(rate: u32, tuning: Tuning, origin: f64, misses: usize) -> Self {
        let filter = Filter::new(rate as f32 / tuning.speed);
        Self {
            tuning,
            origin,
            whine: tuning.has_whine.then(|| WhineFilter::new(filter.rate)),
            trigger: Trigger::new(filter.rate),
            filter,
            reader: Reader::default(),
            samples: Vec::new(),
            dropped: 0,
            watched: 0,
            resume: 0,
            period_in_file: None,
            good_in_a_row: 0,
            has_second_copies: false,
            misses,
            last_capture: 0,
        }
    }

    pub fn push(&mut self, samples: &[f32], readings: &mut Readings) {
        match &mut self.whine {
            None => self.filter.push(samples, &mut self.samples),
            Some(whine) => {
                let mut filtered = Vec::new();
                self.filter.push(samples, &mut filtered);
                whine.push(&filtered, &mut self.samples);
            }
        }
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

    pub fn finish(mut self, readings: &mut Readings) {
        if let Some(whine) = &mut self.whine {
            whine.finish(&mut self.samples);
        }
        self.watch(self.samples_in(WINDOW_SECONDS), readings);
    }

    fn samples_in(&self, seconds: f32) -> usize {
        (seconds * self.filter.rate) as usize
    }

    /// A sample's place in the recording.
    fn seconds_at(&self, sample: usize) -> f64 {
        self.origin + sample as f64 / f64::from(self.filter.rate * self.tuning.speed)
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
            let period = onset.slot_rate.map(|rate| self.filter.rate / rate).or(self.period_in_file);
            let pause = match onset.evidence {
                Evidence::Clear => 0.0,
                Evidence::Sync => PAUSE_SECONDS / 4.0,
                Evidence::Change => PAUSE_SECONDS,
            };
            let pause = pause * (self.misses / MOST_MISSES).min(4) as f32;
            let is_music = at < self.last_capture + self.samples_in(pause);
            let has_sync =
                onset.evidence == Evidence::Clear || onset.evidence == Evidence::Sync && pause == 0.0;
            if let Some(period) = period
                && at >= self.resume
                && !is_music
                && !readings.has_read(self.seconds_at(at))
            {
                self.last_capture = self.watched.saturating_sub((AFTER + LEAD_WINDOWS) * window);
                self.resume = self.read(self.last_capture, period, has_sync, readings);
            }
        }
    }

    /// Reads a capture, and says where the next may start.
    fn read(&mut self, start: usize, period: f32, has_sync: bool, readings: &mut Readings) -> usize {
        let samples = &self.samples[start - self.dropped..];
        let samples = &samples[..samples.len().min((period * 1.15 * CAPTURE_SLOTS as f32) as usize)];
        let is_expected = self.period_in_file.is_some() && self.misses < 2;
        let trials = self.reader.read(Sound { samples, period, has_sync, is_expected });
        self.misses = if trials.iter().any(Trial::has_block) { 0 } else { self.misses + 1 };
        let is_read = trials.last().is_some_and(|best| best.attempt.good().is_some());
        let mut resume = self.watched + self.samples_in(0.05);
        for trial in trials.into_iter().filter(|trial| !is_read || trial.attempt.good().is_some()) {
            resume = self.report(trial, start, readings);
        }
        resume
    }

    /// Hands over what was read from `start` on, and says where the next capture may start.
    fn report(&mut self, trial: Trial, start: usize, readings: &mut Readings) -> usize {
        let method = Method { tuning: self.tuning, is_equalised: trial.is_equalised() };
        let Trial { path, attempt, .. } = trial;
        let sample_of = |slot: usize| start + path.get(slot).or(path.last()).map_or(0, Slot::sample);
        let time = self.seconds_at(sample_of(attempt.label.unwrap_or(0).saturating_sub(OPENING.len())));
        if let Some((block, end)) = attempt.good() {
            let mean_period = (sample_of(end) - start) as f32 / end.max(1) as f32;
            self.period_in_file = (block.kind != BlockKind::End).then_some(mean_period.max(1.0));
            self.good_in_a_row = if block.kind == BlockKind::Data { self.good_in_a_row + 1 } else { 0 };
            self.has_second_copies =
                block.kind != BlockKind::End && (self.has_second_copies || !attempt.is_first_copy());
            let mut resume = sample_of(end);
            if attempt.is_first_copy() && self.has_second_copies && self.good_in_a_row > TRUSTED_COPIES {
                let slots = end.saturating_sub(attempt.label.unwrap_or(0)) + SLOTS_BETWEEN_COPIES;
                resume += (slots as f32 * mean_period) as usize;
            }
            readings.add_good(block, time..self.seconds_at(resume), self.tuning);
            return resume;
        }
        if attempt.label.is_some() {
            self.good_in_a_row = 0;
        }
        let resume = sample_of(attempt.label.map_or(SYNC_REACH / 2, |label| label + SYNC_REACH));
        readings.add_failed(attempt, time, method);
        resume
    }
}
