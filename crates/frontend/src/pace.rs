//! Holds a machine to the speed of the original. Machines only count time; it is spent here.

use std::str::FromStr;
use std::time::Duration;

use machines::Io;

/// A moment of wall time, counted from any start that the host likes.
pub type Timestamp = Duration;

/// The wall time that one run of a paced machine stands for.
const TICK: Duration = Duration::from_millis(10);
/// The wall time that one run may take, so that BREAK is seen soon at any speed.
const LONGEST_RUN: Duration = Duration::from_millis(4);
/// The bounds of a budget, in machine time.
const SHORTEST_SLICE: Duration = Duration::from_millis(1);
const LONGEST_SLICE: Duration = Duration::from_secs(16);
/// A machine further behind than this, as after the host slept, does not race to catch up.
const LONGEST_LAG: Duration = Duration::from_millis(250);

/// How fast machine time passes.
#[derive(Debug, Clone, Copy, PartialEq)]
pub enum Speed {
    /// So many times as fast as the original.
    Factor(f64),
    /// As fast as the host can.
    Max,
}

impl Speed {
    /// The speed of the real machine.
    pub const ORIGINAL: Self = Self::Factor(1.0);
}

impl FromStr for Speed {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        match text {
            "original" => Ok(Self::ORIGINAL),
            "max" => Ok(Self::Max),
            _ => match text.trim_end_matches('x').parse() {
                Ok(factor) if (0.01..=1e6).contains(&factor) => Ok(Self::Factor(factor)),
                _ => Err("expected original, max, or a factor from 0.01 to 1000000".to_owned()),
            },
        }
    }
}

/// Says how long to run a machine and how long to rest. Call [`Self::budget`], run, then [`Self::rest`].
pub struct Pacer {
    speed: Speed,
    /// A moment of wall time and the machine time that belongs to it; the next run sets it if it is `None`.
    anchor: Option<(Timestamp, Duration)>,
    /// The largest budget that the host has lately got through within [`LONGEST_RUN`].
    slice: Duration,
    run_began: Timestamp,
}

impl Pacer {
    /// A pacer whose clock starts with the first run.
    pub fn new(speed: Speed) -> Self {
        Self { speed, anchor: None, slice: TICK, run_began: Timestamp::ZERO }
    }

    /// The speed it keeps.
    pub fn speed(&self) -> Speed {
        self.speed
    }

    /// Keeps another speed from now on.
    pub fn set_speed(&mut self, speed: Speed) {
        self.speed = speed;
        self.resync();
    }

    /// Forgets how far the machine is ahead of the wall clock.
    pub fn resync(&mut self) {
        self.anchor = None;
    }

    /// Adds to the machine's time what has passed while it waited for a key or the serial line.
    pub fn count_wait(&mut self, io: &mut Io, now: Timestamp) {
        io.count_idle_time(self.waited(now, io.uptime()));
    }

    /// The machine time to give to the next run.
    pub fn budget(&mut self, now: Timestamp, uptime: Duration) -> Duration {
        self.run_began = now;
        self.anchor.get_or_insert((now, uptime));
        match self.speed {
            Speed::Factor(factor) => TICK.mul_f64(factor).min(self.slice),
            Speed::Max => self.slice,
        }
    }

    /// How long to wait after a run, for the wall clock to catch up with the machine.
    pub fn rest(&mut self, now: Timestamp, uptime: Duration) -> Duration {
        self.fit_slice(now.saturating_sub(self.run_began));
        let (Speed::Factor(factor), Some((then, uptime_then))) = (self.speed, self.anchor) else {
            return Duration::ZERO;
        };
        let due = uptime.saturating_sub(uptime_then).div_f64(factor);
        let passed = now.saturating_sub(then);
        if passed > due + LONGEST_LAG {
            self.resync();
        }
        due.saturating_sub(passed)
    }

    fn fit_slice(&mut self, took: Duration) {
        if took > LONGEST_RUN {
            self.slice = self.slice.mul_f64(LONGEST_RUN.div_duration_f64(took)).max(SHORTEST_SLICE);
        } else if took < LONGEST_RUN / 2 {
            self.slice = (self.slice * 2).min(LONGEST_SLICE);
        }
    }

    fn waited(&self, now: Timestamp, uptime: Duration) -> Duration {
        match (self.speed, self.anchor) {
            (Speed::Factor(factor), Some((then, uptime_then))) => {
                (uptime_then + now.saturating_sub(then).mul_f64(factor)).saturating_sub(uptime)
            }
            _ => now.saturating_sub(self.run_began),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    const fn ms(count: u64) -> Duration {
        Duration::from_millis(count)
    }

    #[test]
    fn speeds_are_words_or_sensible_factors() {
        assert_eq!("original".parse(), Ok(Speed::ORIGINAL));
        assert_eq!("max".parse(), Ok(Speed::Max));
        assert_eq!("2.5x".parse(), Ok(Speed::Factor(2.5)));
        for wrong in ["0", "-1", "nan", "inf", "fast", ""] {
            assert!(wrong.parse::<Speed>().is_err(), "{wrong}");
        }
    }

    #[test]
    fn oversleeping_does_not_add_up() {
        let start = Timestamp::ZERO;
        let mut pacer = Pacer::new(Speed::Factor(2.0));
        let (mut now, mut uptime) = (start, Duration::ZERO);
        while uptime < ms(10_000) {
            uptime += pacer.budget(now, uptime);
            now += pacer.rest(now, uptime) + ms(3);
        }
        assert!((now - start).abs_diff(ms(5_000)) < ms(20), "{:?}", now - start);
    }

    #[test]
    fn a_stall_of_the_host_is_not_made_up_for() {
        let start = Timestamp::ZERO;
        let mut pacer = Pacer::new(Speed::ORIGINAL);
        pacer.budget(start, ms(0));
        assert_eq!(pacer.rest(start + ms(5_000), ms(10)), ms(0));
        pacer.budget(start + ms(5_000), ms(10));
        assert_eq!(pacer.rest(start + ms(5_000), ms(20)), ms(10));
    }

    #[test]
    fn waiting_counts_from_where_the_machine_was_ahead() {
        let start = Timestamp::ZERO;
        let mut pacer = Pacer::new(Speed::ORIGINAL);
        pacer.budget(start, ms(0));
        assert_eq!(pacer.waited(start + ms(100), ms(250)), ms(0));
        assert_eq!(pacer.waited(start + ms(1_000), ms(250)), ms(750));
    }

    #[test]
    fn at_full_speed_runs_stay_short_on_a_slow_host() {
        let mut pacer = Pacer::new(Speed::Max);
        let (mut now, mut took) = (Timestamp::ZERO, Duration::ZERO);
        for _ in 0..50 {
            took = pacer.budget(now, ms(0)) / 20;
            now += took;
            assert_eq!(pacer.rest(now, ms(0)), ms(0));
        }
        assert!((LONGEST_RUN / 2..=LONGEST_RUN).contains(&took), "{took:?}");
    }
}
