//! A cheap look at a channel's spectrum, a few times a second: which tones it has now, and what it has had in all.

use std::ops::Range;

use super::fourier::Fft;
use crate::tape::heard::{Heard, SoundKind};

const FRAME_SECONDS: f32 = 0.02;
/// From frame to frame, in seconds: while nothing is being read, and while a file is.
const SEARCHING: f32 = 0.07;
const READING: f32 = 0.4;
/// Where the tones of home computers' tapes lie, at any speed.
const BAND: Range<f32> = 300.0..5500.0;
/// A tone has this part of the band's power.
const TONE_SHARE: f32 = 0.15;
/// One with this part is all that there is to hear, and after so many seconds may be a leader.
const PURE_SHARE: f32 = 0.75;
const LEADER_SECONDS: f32 = 0.7;
/// A leader is remembered until its file should have been read.
const LEADER_MEMORY: f32 = 9.0;
/// The leader of a tape at its proper speed.
const USUAL_LEADER: Range<f32> = 880.0..1120.0;
/// Mean squares, with full scale as 1. Silence allows for the dither of 8 bits.
const SILENCE: f32 = 5e-5;
const FAINTEST_TONE: f32 = 1e-10;

pub struct Survey {
    rate: f32,
    fft: Fft,
    frame: Vec<f32>,
    /// The samples to pass over before the next frame.
    pause: usize,
    band: Range<usize>,
    /// For each bin, for how many seconds it has had a tone.
    tone_seconds: Vec<f32>,
    /// The hertz of the last leader, and the seconds since it was heard.
    leader: Option<(f32, f32)>,
    /// The seconds since there was nothing but a leader at the proper speed.
    since_usual_leader: f32,
    totals: Totals,
}

/// Counts of frames.
#[derive(Default)]
struct Totals {
    all: usize,
    /// Those that are not silent, and of these, those with each quality.
    audible: usize,
    clipped: usize,
    humming: usize,
    tonal: usize,
    /// For each bin, the frames whose strongest tone was in it, and the sum of those tones' hertz.
    tones: Vec<(usize, f64)>,
}

impl Survey {
    pub fn new(rate: u32) -> Self {
        let (rate, fft) = (rate as f32, Fft::new((FRAME_SECONDS * rate as f32) as usize));
        let bin = |hertz: f32| ((hertz / rate * fft.size() as f32) as usize).clamp(2, fft.size() / 2 - 2);
        let band = bin(BAND.start)..bin(BAND.end);
        let totals = Totals { tones: vec![(0, 0.0); band.end], ..Totals::default() };
        Self {
            rate,
            fft,
            frame: Vec::new(),
            pause: 0,
            tone_seconds: vec![0.0; band.end],
            band,
            leader: None,
            since_usual_leader: f32::INFINITY,
            totals,
        }
    }

    pub fn push(&mut self, mut samples: &[f32], is_reading: bool) {
        while self.pause < samples.len() {
            samples = &samples[std::mem::take(&mut self.pause)..];
            let (taken, rest) = samples.split_at(samples.len().min(self.fft.size() - self.frame.len()));
            self.frame.extend(taken);
            samples = rest;
            if self.frame.len() == self.fft.size() {
                let interval = if is_reading { READING } else { SEARCHING };
                self.look(interval);
                self.frame.clear();
                self.pause = ((interval * self.rate) as usize).saturating_sub(self.fft.size());
            }
        }
        self.pause -= samples.len();
    }

    /// Whether a gap's tone may be within some hertz: that of a recent leader, or else any in two frames running.
    pub fn may_have_gap(&self, hertz: Range<f32>) -> bool {
        let mut tones = self.band.clone().filter(|&bin| self.tone_seconds[bin] > 1.5 * SEARCHING);
        match self.leader {
            Some((leader, age)) if age < LEADER_MEMORY => hertz.contains(&leader),
            _ => tones.any(|bin| hertz.contains(&self.hertz(bin as f32))),
        }
    }

    /// Whether a tone has lasted as a leader or a whine does.
    pub fn has_lasting_tone(&self) -> bool {
        self.longest_tone() > LEADER_SECONDS
    }

    /// Whether there was just now nothing but a leader at the proper speed.
    pub fn is_usual_leader(&self) -> bool {
        self.since_usual_leader < LEADER_SECONDS
    }

    /// For how many seconds the oldest tone has lasted.
    pub fn longest_tone(&self) -> f32 {
        self.tone_seconds.iter().copied().fold(0.0, f32::max)
    }

    fn hertz(&self, bin: f32) -> f32 {
        bin * self.rate / self.fft.size() as f32
    }

    fn look(&mut self, interval: f32) {
        let size = self.fft.size() as f32;
        let mean = self.frame.iter().sum::<f32>() / size;
        let at_full_scale = self.frame.iter().filter(|sample| sample.abs() > 0.98).count();
        self.frame.iter_mut().for_each(|sample| *sample -= mean);
        let level = self.frame.iter().map(|sample| sample * sample).sum::<f32>() / size;
        let spectrum = self.fft.windowed_spectrum(&self.frame);
        let powers: Vec<f32> = spectrum[..self.band.end + 1].iter().map(|value| value.power()).collect();
        let in_band: f32 = powers[self.band.clone()].iter().sum();
        let around = |bin: usize| powers[bin - 1] + powers[bin] + powers[bin + 1];
        for bin in self.band.clone() {
            let has_tone = around(bin) > TONE_SHARE * in_band && powers[bin] > 0.2 * around(bin);
            self.tone_seconds[bin] = if has_tone { self.tone_seconds[bin] + interval } else { 0.0 };
        }
        let peak = self.band.clone().max_by(|&a, &b| powers[a].total_cmp(&powers[b])).unwrap_or(1);
        let is_hum = powers[..self.band.start].iter().sum::<f32>() > 30.0 * in_band;
        let is_tonal = !is_hum && around(peak) > 2.0 * TONE_SHARE * in_band && level > FAINTEST_TONE;
        let hertz = self.hertz(peak as f32 + (powers[peak + 1] - powers[peak - 1]) / around(peak));
        let is_pure = around(peak) > PURE_SHARE * in_band;
        self.since_usual_leader =
            if is_pure && USUAL_LEADER.contains(&hertz) { 0.0 } else { self.since_usual_leader + interval };
        self.leader = match self.leader {
            _ if is_pure && self.tone_seconds[peak] > LEADER_SECONDS => Some((hertz, 0.0)),
            leader => leader.map(|(hertz, age)| (hertz, age + interval)),
        };
        let totals = &mut self.totals;
        totals.all += 1;
        if is_tonal || level > SILENCE {
            totals.audible += 1;
            totals.clipped += usize::from(at_full_scale as f32 > 0.05 * size);
            totals.humming += usize::from(is_hum);
        }
        if is_tonal {
            totals.tonal += 1;
            totals.tones[peak] = (totals.tones[peak].0 + 1, totals.tones[peak].1 + f64::from(hertz));
        }
    }

    /// What the channel has held, if that was no HX-20's signal.
    pub fn heard(&self) -> Heard {
        /// About a third of a second.
        const FEW: usize = 5;
        let Totals { all, audible, clipped, humming, tonal, .. } = self.totals;
        let [(first, main), (second, other)] = self.commonest_tones();
        let are_tones = first >= FEW && 3 * (first + second) > 2 * tonal;
        let kind = if all < FEW {
            SoundKind::Nothing
        } else if are_tones && 8 * tonal > audible {
            SoundKind::Tones(main, (second >= FEW && 20 * second > first).then_some(other))
        } else if audible < FEW {
            SoundKind::Silence
        } else if 2 * humming > audible {
            SoundKind::Hum
        } else if 8 * tonal > audible {
            SoundKind::SpeechOrMusic
        } else {
            SoundKind::Noise
        };
        Heard { kind, is_clipped: 4 * clipped > audible }
    }

    /// The two tones that were strongest in most frames: how many, and their hertz.
    fn commonest_tones(&self) -> [(usize, u32); 2] {
        let mut tones = self.totals.tones.clone();
        [(); 2].map(|()| {
            let peak = (0..tones.len()).max_by_key(|&bin| tones[bin].0).unwrap_or(0);
            let reach = (peak / 16).max(1);
            let near = peak.saturating_sub(reach)..tones.len().min(peak + reach + 1);
            let (count, sum) =
                tones[near.clone()].iter().fold((0, 0.0), |all, it| (all.0 + it.0, all.1 + it.1));
            tones[near].fill((0, 0.0));
            (count, (sum / count.max(1) as f64 / 10.0).round() as u32 * 10)
        })
    }
}
