//! One square-wave voice, as all these machines have.

use std::collections::VecDeque;
use std::time::Duration;

/// Samples a second.
pub const RATE: u32 = 44_100;
/// A fifth of full scale: a square wave is loud.
const LEVEL: f64 = 6_500.0;

/// A place in the stream of samples, or a number of them.
pub type Samples = u64;

/// How many samples last `time`, kept far from overflow.
pub fn samples_in(time: Duration) -> Samples {
    ((time.as_secs_f64() * f64::from(RATE)).round() as Samples).min(1 << 56)
}

/// A tone with its place in the stream.
#[derive(Debug, Clone, Copy)]
pub struct Note {
    /// Its first sample.
    pub start: Samples,
    /// The sample after its last.
    pub end: Samples,
    /// Its pitch; 0 is silence.
    pub hertz: f64,
}

/// Turns notes into samples.
#[derive(Default)]
pub struct Voice {
    notes: VecDeque<Note>,
    now: Samples,
    /// How far the wave is through its period, from 0 to 1.
    phase: f64,
}

impl Voice {
    /// The place of the next sample.
    pub fn now(&self) -> Samples {
        self.now
    }

    /// How many samples remain until the last note ends.
    pub fn remaining(&self) -> Samples {
        self.notes.back().map_or(0, |note| note.end.saturating_sub(self.now))
    }

    /// Adds a note, which cuts short whatever would sound from its start on.
    pub fn add(&mut self, note: Note) {
        self.notes.retain(|earlier| earlier.start < note.start);
        if let Some(last) = self.notes.back_mut() {
            last.end = last.end.min(note.start);
        }
        self.notes.push_back(note);
    }

    /// The next sample.
    pub fn sample(&mut self) -> i16 {
        let now = self.now;
        self.now += 1;
        while self.notes.pop_front_if(|note| note.end <= now).is_some() {}
        let step =
            self.notes.front().filter(|note| note.start <= now).map(|note| note.hertz / f64::from(RATE));
        let Some(step) = step.filter(|step| *step > 0.0 && *step < 0.5) else {
            self.phase = 0.0;
            return 0;
        };
        let phase = self.phase;
        self.phase = (phase + step).fract();
        let square = if phase < 0.5 { 1.0 } else { -1.0 };
        ((square + soften(phase, step) - soften((phase + 0.5).fract(), step)) * LEVEL) as i16
    }
}

/// Rounds off the edge at phase 0 over a sample each way (PolyBLEP). Without it high notes alias audibly.
fn soften(phase: f64, step: f64) -> f64 {
    if phase < step {
        -(1.0 - phase / step).powi(2)
    } else if phase > 1.0 - step {
        (1.0 - (1.0 - phase) / step).powi(2)
    } else {
        0.0
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_rest_cuts_a_note_short() {
        let mut voice = Voice::default();
        voice.add(Note { start: 100, end: 10_000, hertz: 441.0 });
        voice.add(Note { start: 1_100, end: 1_100, hertz: 0.0 });
        let samples: Vec<i16> = (0..2_000).map(|_| voice.sample()).collect();
        assert!(samples[..100].iter().chain(&samples[1_100..]).all(|&sample| sample == 0));
        assert_eq!(samples.windows(2).filter(|pair| pair[0] <= 0 && pair[1] > 0).count(), 10);
    }
}
