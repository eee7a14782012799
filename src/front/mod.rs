//! The ways of showing a machine.

pub mod advice;
#[cfg(any(feature = "terminal", feature = "window"))]
mod interactive;
#[cfg(feature = "terminal")]
pub mod pager;
mod plain;
mod served;
pub mod signals;
#[cfg(feature = "terminal")]
mod terminal;
#[cfg(feature = "window")]
mod window;

use anyhow::Result;
use frontend::{Ending, Speed, Until};
use machines::Outcome;

use crate::host::session::Session;

/// Where a machine is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Front {
    /// Standard input and output, in the machine's own bytes.
    Raw,
    /// Standard input and output, in UTF-8.
    Plain,
    Terminal,
    Window,
}

impl Front {
    /// Whether a person is at the machine's own screen, rather than at standard input and output.
    pub fn is_interactive(self) -> bool {
        matches!(self, Self::Terminal | Self::Window)
    }

    /// Shows a machine until the session is over.
    pub fn show(self, session: &mut Session, speed: Speed, until: Until) -> Result<Ending> {
        let ending = match self {
            #[cfg(feature = "window")]
            Self::Window => window::show(session, speed, until),
            #[cfg(not(feature = "window"))]
            Self::Window => {
                anyhow::bail!("this build has no window (leave out --window to use the terminal)")
            }
            #[cfg(feature = "terminal")]
            Self::Terminal => terminal::show(session, speed, until),
            _ => plain::show(session, self == Self::Raw, speed, until),
        };
        // Only a machine that came to its own end is waited for until its last note is over.
        if !matches!(ending, Ok(Ending::Program(Outcome::Finished) | Ending::OutOfKeys)) {
            session.sound.set_muted(true);
        }
        ending
    }
}
