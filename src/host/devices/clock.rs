//! The host's calendar.

use std::path::Path;
use std::time::{Duration, SystemTime};

use chrono::{DateTime, Local, NaiveDateTime};
use hardware::host::{FixedClock, WallClock};

/// Local time, which an unpaced machine pushes ahead, so that a program that times itself or waits for
/// the clock behaves as it would at true speed.
pub struct HostClock {
    started: SystemTime,
}

impl HostClock {
    /// For a machine that is switched on now.
    pub fn start() -> Self {
        Self { started: SystemTime::now() }
    }
}

impl WallClock for HostClock {
    fn now(&self, uptime: Duration) -> i64 {
        /// Far past any calendar that the machines have, and well within the host's.
        const LONGEST_UPTIME: Duration = Duration::from_secs(1 << 36);
        let time = SystemTime::now().max(self.started + uptime.min(LONGEST_UPTIME));
        DateTime::<Local>::from(time).naive_local().and_utc().timestamp()
    }

    fn stands_still(&self) -> bool {
        false
    }
}

/// When a file was last changed, as a tape's header has it: `MMDDYYHHMMSS`.
pub fn written(path: &Path) -> [u8; 12] {
    let changed = path.metadata().and_then(|found| found.modified()).unwrap_or(SystemTime::UNIX_EPOCH);
    let time = DateTime::<Local>::from(changed).format("%m%d%y%H%M%S").to_string();
    time.into_bytes().try_into().unwrap_or([b'0'; 12])
}

/// Parses the value of `--clock`.
pub fn parse(text: &str) -> Result<FixedClock, &'static str> {
    let time: NaiveDateTime = text.parse().map_err(|_| "expected a time such as 1983-04-05T06:07:08")?;
    Ok(FixedClock(time.and_utc().timestamp()))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_fixed_time_is_taken_as_it_is_written() {
        assert_eq!(parse("1970-01-02T00:00:01").unwrap().0, 86_401);
        assert!(parse("1983-02-30T00:00:00").is_err());
    }

    #[test]
    fn machine_time_pushes_the_clock_ahead() {
        const DAY: u64 = 86_400;
        let clock = HostClock::start();
        let ahead = clock.now(Duration::from_secs(10 * DAY)) - clock.now(Duration::ZERO);
        assert!(ahead.abs_diff(10 * DAY as i64) < DAY / 10, "{ahead}");
    }
}
