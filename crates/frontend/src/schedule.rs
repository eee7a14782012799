//! When to run a machine next: at its pace while it works, seldom while it waits, at once after BREAK.

use std::time::Duration;

use machines::{Key, Machine, Stop};

use crate::{Host, Pacer, Speed, Timestamp};

/// The most machine time for one run: slow machine code after a fast loop must not delay BREAK.
const LONGEST_BUDGET: Duration = Duration::from_millis(200);
/// How often a waiting machine is run all the same, for its timers and for its serial line.
pub(crate) const IDLE_TICK: Duration = Duration::from_millis(250);
const SERIAL_TICK: Duration = Duration::from_millis(20);
/// The most machine time that is rushed through after BREAK: enough to finish the longest `PRINT` and say so.
const BREAK_RUSH: Duration = Duration::from_secs(4);

pub(crate) struct Schedule {
    pacer: Pacer,
    /// The speed that the full-speed key returns to.
    paced_speed: Speed,
    /// When the wall clock will have caught up with the machine.
    ready_at: Timestamp,
    /// While the machine waits for input: when to run it even if none comes.
    idle_until: Option<Timestamp>,
    /// The machine time up to which it is not paced, unless it waits for input sooner.
    rush_until: Duration,
}

/// What came of one run.
pub(crate) struct Run {
    pub stop: Stop,
    /// False if the machine only went on waiting.
    pub did_work: bool,
}

impl Schedule {
    pub fn new(speed: Speed) -> Self {
        Self {
            pacer: Pacer::new(speed),
            paced_speed: if speed == Speed::Max { Speed::ORIGINAL } else { speed },
            ready_at: Timestamp::ZERO,
            idle_until: None,
            rush_until: Duration::ZERO,
        }
    }

    pub fn speed(&self) -> Speed {
        self.pacer.speed()
    }

    pub fn toggle_full_speed(&mut self) {
        self.pacer.set_speed(if self.speed() == Speed::Max { self.paced_speed } else { Speed::Max });
        self.hurry();
    }

    /// When the next run is due.
    pub fn due(&self) -> Timestamp {
        self.idle_until.map_or(self.ready_at, |tick| tick.max(self.ready_at))
    }

    /// Lets the machine go on now, however far it is ahead of the wall clock.
    pub fn hurry(&mut self) {
        self.pacer.resync();
        self.ready_at = Timestamp::ZERO;
    }

    /// Starts afresh, for a machine that has stood still or been replaced.
    pub fn restart(&mut self) {
        self.idle_until = None;
        self.hurry();
    }

    /// Makes the machine see a key soon.
    pub fn wake_for(&mut self, key: Key, machine: &mut dyn Machine, now: Timestamp) {
        if self.idle_until.take().is_some() {
            self.pacer.count_wait(machine.io(), now);
        }
        if key == Key::Break {
            self.rush_until = machine.io().uptime() + BREAK_RUSH;
        }
        if matches!(key, Key::Break | Key::Menu) || machine.at_prompt() {
            self.hurry();
        }
    }

    /// Runs the machine once.
    pub fn run(&mut self, host: &mut impl Host) -> Run {
        let began = host.now();
        let io = host.machine().io();
        let was_idle = self.idle_until.take().is_some();
        if was_idle {
            self.pacer.count_wait(io, began);
        }
        let uptime = io.uptime();
        let budget = self.pacer.budget(began, uptime).min(LONGEST_BUDGET);
        let stop = host.run(budget, self.speed());
        let now = host.now();
        let machine = host.machine();
        self.ready_at = now + self.pacer.rest(now, machine.io().uptime());
        self.idle_until = match stop {
            Stop::WantsKey => Some(now + IDLE_TICK),
            Stop::WantsSerial => Some(now + SERIAL_TICK),
            _ => None,
        };
        if self.idle_until.is_some() {
            self.rush_until = Duration::ZERO;
        }
        // An HX-20 takes 15 ms to echo a key; nobody wants to watch that for a pasted listing.
        let has_backlog = machine.at_prompt() && !machine.io().keys.is_empty();
        if has_backlog || machine.io().uptime() < self.rush_until {
            self.hurry();
        }
        Run { stop, did_work: !was_idle || machine.io().uptime() != uptime }
    }
}
