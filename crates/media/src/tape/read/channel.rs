//! One channel of a recording.
//!
//! Its usual lane listens unless the tape proves to have another speed. The others, for a tape at another speed or under a whine, cost as much again, so
//! they listen only while the survey hears a reason to.

use std::ops::Range;

use super::lane::{Lane, MOST_MISSES, Tuning};
use super::repair::Readings;
use super::survey::Survey;

const OTHER_TUNINGS: [Tuning; 5] = [
    Tuning { speed: 1.0, has_whine: true },
    Tuning { speed: 0.5, has_whine: false },
    Tuning { speed: 2.0, has_whine: false },
    Tuning { speed: 0.5, has_whine: true },
    Tuning { speed: 2.0, has_whine: true },
];
/// The gap tones that a lane of speed 1 follows.
const GAP_HERTZ: Range<f32> = 680.0..1400.0;
/// A lane listens for so many of its seconds after the last reason to: long enough to have read a block.
const PATIENCE: f64 = 9.0;
/// A tone that outlasts two leaders, in seconds, must be a whine.
const SURELY_WHINE: f32 = 12.0;

pub struct Channel {
    rate: u32,
    /// The frames so far.
    position: u64,
    /// How many frames it has only repeated the first channel.
    pub repeated: usize,
    pub survey: Survey,
    lanes: Vec<Lane>,
    /// For each of the other tunings, until when there is reason for it, in seconds.
    wanted_until: [f64; OTHER_TUNINGS.len()],
}

impl Channel {
    pub fn new(rate: u32) -> Self {
        let wanted_until = [0.0; OTHER_TUNINGS.len()];
        Self { rate, position: 0, repeated: 0, survey: Survey::new(rate), lanes: Vec::new(), wanted_until }
    }

    pub fn push(&mut self, samples: &[f32], readings: &mut Readings) {
        let now = self.position as f64 / f64::from(self.rate);
        let flowing = readings.flowing(now);
        self.survey.push(samples, flowing.is_some());
        let is_astray =
            self.lanes.iter().all(|lane| lane.tuning != Tuning::USUAL || lane.misses > MOST_MISSES);
        let is_idle = is_astray && flowing.is_some_and(|flowing| flowing.speed != 1.0);
        self.set_lane(Tuning::USUAL, !is_idle, now, readings);
        for (index, tuning) in OTHER_TUNINGS.into_iter().enumerate() {
            if self.has_reason_for(tuning, flowing, readings.has_good()) {
                self.wanted_until[index] = now + PATIENCE / f64::from(tuning.speed);
            }
            self.set_lane(tuning, now < self.wanted_until[index], now, readings);
        }
        self.lanes.iter_mut().for_each(|lane| lane.push(samples, readings));
        self.position += samples.len() as u64;
    }

    /// Passes over so many frames.
    pub fn skip(&mut self, count: usize, readings: &mut Readings) {
        self.finish(readings);
        self.position += count as u64;
    }

    pub fn finish(&mut self, readings: &mut Readings) {
        self.lanes.drain(..).for_each(|lane| lane.finish(readings));
    }

    /// `flowing` is the tuning with which a file is being read, if one is.
    fn has_reason_for(&self, tuning: Tuning, flowing: Option<Tuning>, has_read: bool) -> bool {
        let has_whine = self.survey.longest_tone() > SURELY_WHINE;
        if let Some(flowing) = flowing {
            return tuning == flowing || tuning.speed == flowing.speed && has_whine;
        }
        let gap = GAP_HERTZ.start * tuning.speed..GAP_HERTZ.end * tuning.speed;
        // Until something has been read, even what sounds like the usual leader may be a whine.
        let may_have_whine = self.survey.has_lasting_tone() && !(has_read && self.survey.is_usual_leader());
        (!tuning.has_whine || has_whine || may_have_whine)
            && (tuning.speed == 1.0 || self.survey.may_have_gap(gap))
    }

    fn set_lane(&mut self, tuning: Tuning, is_wanted: bool, now: f64, readings: &mut Readings) {
        match self.lanes.iter().position(|lane| lane.tuning == tuning) {
            None if is_wanted => {
                // Where the other lanes hear only music, a new one need not find that out again.
                let misses = self.lanes.iter().map(|lane| lane.misses).min().unwrap_or(0);
                self.lanes.push(Lane::new(self.rate, tuning, now, misses));
            }
            Some(index) if !is_wanted => self.lanes.remove(index).finish(readings),
            _ => {}
        }
    }
}
