//! The terminal, the window, sound and pace, used as a person would use them.
//!
//! Nothing here sleeps for an answer: each step waits for what it expects, so a busy host only slows it.

#[cfg(all(unix, feature = "terminal"))]
mod first_steps;
#[cfg(all(unix, feature = "terminal"))]
mod pager;
#[cfg(all(unix, feature = "terminal"))]
mod saving;
#[cfg(all(target_os = "linux", feature = "terminal"))]
mod served;
mod sound;
#[cfg(all(unix, feature = "terminal"))]
mod terminal;
#[cfg(all(unix, feature = "terminal"))]
mod tty;
#[cfg(all(target_os = "linux", feature = "window"))]
mod window;

const PROGRAM: &str = env!("CARGO_BIN_EXE_coldstart");

/// Tries until there is an answer, for at most a minute.
#[cfg(any(all(unix, feature = "terminal"), all(target_os = "linux", feature = "window")))]
fn eventually<T>(mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
    use std::time::{Duration, Instant};

    let deadline = Instant::now() + Duration::from_secs(60);
    loop {
        let answer = attempt();
        if answer.is_some() || Instant::now() > deadline {
            return answer;
        }
        std::thread::sleep(Duration::from_millis(2));
    }
}
