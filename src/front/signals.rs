//! Ctrl-C and other requests to end, as flags to look at between runs.

use std::io;
use std::sync::Arc;
use std::sync::atomic::{AtomicBool, Ordering};

use signal_hook::consts::{SIGINT, SIGTERM};
use signal_hook::{SigId, flag, low_level};

#[cfg(unix)]
const ENDING: [i32; 3] = [SIGTERM, signal_hook::consts::SIGHUP, signal_hook::consts::SIGQUIT];
#[cfg(not(unix))]
const ENDING: [i32; 1] = [SIGTERM];

/// Catches the signals while it lives.
#[derive(Default)]
pub struct Signals {
    interrupt: Arc<AtomicBool>,
    end: Arc<AtomicBool>,
    handlers: Vec<SigId>,
}

impl Signals {
    /// A signal that comes again before it has been seen kills, as we may be stuck on a full pipe.
    pub fn catch() -> io::Result<Self> {
        Self::register(true)
    }

    /// No signal kills, however often it comes, for a front end that has a terminal to restore.
    pub fn catch_all() -> io::Result<Self> {
        Self::register(false)
    }

    fn register(second_kills: bool) -> io::Result<Self> {
        let mut signals = Self::default();
        for (signal, raised) in
            ENDING.map(|signal| (signal, &signals.end)).into_iter().chain([(SIGINT, &signals.interrupt)])
        {
            if second_kills {
                signals.handlers.push(flag::register_conditional_default(signal, Arc::clone(raised))?);
            }
            signals.handlers.push(flag::register(signal, Arc::clone(raised))?);
        }
        Ok(signals)
    }

    /// Whether Ctrl-C was pressed since the last call.
    pub fn take_interrupt(&self) -> bool {
        self.interrupt.swap(false, Ordering::Relaxed)
    }

    /// Whether the system has asked the program to end.
    pub fn must_end(&self) -> bool {
        self.end.load(Ordering::Relaxed)
    }
}

impl Drop for Signals {
    fn drop(&mut self) {
        for handler in self.handlers.drain(..) {
            low_level::unregister(handler);
        }
    }
}
