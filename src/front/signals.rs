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
        #[cfg(windows)]
        console::watch()?;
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
        #[cfg(windows)]
        if console::must_end() {
            return true;
        }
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

/// Ctrl+Break, the closing of the console, logging off and shutting down, which Windows does not send as signals.
#[cfg(windows)]
mod console {
    use std::io;
    use std::sync::{Mutex, PoisonError};
    use std::task::{Context, Waker};

    use tokio::runtime::{Builder, Runtime};
    use tokio::signal::windows::{self, CtrlBreak, CtrlClose, CtrlLogoff, CtrlShutdown};

    /// Windows ends a program as soon as its handler returns. Tokio's does not return while there is a listener,
    /// so these are never dropped, and there are some seconds in which to close files.
    static LISTENERS: Mutex<Option<Listeners>> = Mutex::new(None);

    struct Listeners {
        ctrl_break: CtrlBreak,
        close: CtrlClose,
        logoff: CtrlLogoff,
        shutdown: CtrlShutdown,
        has_come: bool,
        _runtime: Runtime,
    }

    pub fn watch() -> io::Result<()> {
        let mut listeners = LISTENERS.lock().unwrap_or_else(PoisonError::into_inner);
        if listeners.is_none() {
            let runtime = Builder::new_current_thread().enable_all().build()?;
            let handle = runtime.handle().clone();
            let _context = handle.enter();
            *listeners = Some(Listeners {
                ctrl_break: windows::ctrl_break()?,
                close: windows::ctrl_close()?,
                logoff: windows::ctrl_logoff()?,
                shutdown: windows::ctrl_shutdown()?,
                has_come: false,
                _runtime: runtime,
            });
        }
        Ok(())
    }

    pub fn must_end() -> bool {
        let mut listeners = LISTENERS.lock().unwrap_or_else(PoisonError::into_inner);
        let Some(listeners) = listeners.as_mut() else { return false };
        let context = &mut Context::from_waker(Waker::noop());
        let polls = [
            listeners.ctrl_break.poll_recv(context),
            listeners.close.poll_recv(context),
            listeners.logoff.poll_recv(context),
            listeners.shutdown.poll_recv(context),
        ];
        listeners.has_come |= polls.iter().any(|poll| poll.is_ready());
        listeners.has_come
    }
}
