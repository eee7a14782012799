//! The ways of showing a machine.

#[cfg(feature = "desk")]
mod desk;
pub mod pace;
mod plain;
pub mod session;
mod signals;
#[cfg(feature = "terminal")]
mod terminal;
#[cfg(feature = "desk")]
mod theme;
#[cfg(feature = "window")]
mod window;

use std::io::{self, IsTerminal};
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use hardware::Outcome;

use crate::front::pace::Speed;
use crate::front::session::Session;
use plain::Manner;

/// How the machine is shown.
#[derive(Debug, Args)]
pub struct FrontOptions {
    /// Use standard input and output, also on a terminal
    #[arg(long)]
    pub plain: bool,
    /// Like --plain, but in the machine's own bytes instead of UTF-8
    #[arg(long)]
    pub raw: bool,
    /// Open a window
    #[arg(long, conflicts_with_all = ["plain", "raw"])]
    pub window: bool,
    /// original, max, or so many times the original [default: original, but max in plain mode]
    #[arg(long)]
    pub speed: Option<Speed>,
    /// Play no sound
    #[arg(long)]
    pub mute: bool,
    /// Record the sound in a WAV file
    #[arg(long, value_name = "FILE")]
    pub sound: Option<PathBuf>,
    /// At exit, say how long the real machine would have taken
    #[arg(long)]
    pub report_time: bool,
}

impl FrontOptions {
    /// Whether a person sits at the machine's own screen, rather than at standard input and output.
    pub fn is_interactive(&self) -> bool {
        let is_dumb = std::env::var_os("TERM").is_some_and(|name| name == "dumb");
        let on_terminal = io::stdin().is_terminal() && io::stdout().is_terminal() && !is_dumb;
        self.window || (on_terminal && !self.plain && !self.raw)
    }

    /// The speed to start at.
    pub fn speed(&self) -> Speed {
        self.speed.unwrap_or(if self.is_interactive() { Speed::ORIGINAL } else { Speed::Max })
    }

    /// Whether sound is played. Nobody wants to hear a script that runs flat out.
    pub fn plays_sound(&self) -> bool {
        !self.mute && (self.is_interactive() || self.speed() != Speed::Max)
    }
}

/// For how long a machine is shown.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Until {
    /// The user leaves, or the machine switches off.
    Quit,
    /// Or sooner, the program that was started comes to an end.
    ProgramEnds,
}

/// Why a machine is no longer shown.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Ending {
    /// The user left, the machine switched off, or its time was up.
    Quit,
    /// The program ended.
    Program(Outcome),
    /// The machine waits for a key, and standard input has ended.
    OutOfKeys,
    /// A signal asked for the end.
    Interrupted,
}

/// Shows a machine in the way that the flags and the standard streams call for.
pub fn show(session: &mut Session, options: &FrontOptions, until: Until) -> Result<Ending> {
    let ending = sit(session, options, until);
    // Only a machine that came to its own end is waited for until its last note is over.
    if !matches!(ending, Ok(Ending::Program(Outcome::Finished) | Ending::OutOfKeys)) {
        session.sound.set_muted(true);
    }
    ending
}

fn sit(session: &mut Session, options: &FrontOptions, until: Until) -> Result<Ending> {
    if options.window {
        #[cfg(feature = "window")]
        return window::sit(session, until);
        #[cfg(not(feature = "window"))]
        anyhow::bail!("this build has no window (leave out --window to use the terminal)");
    }
    #[cfg(feature = "terminal")]
    if options.is_interactive() {
        if until == Until::ProgramEnds
            && let Some(ending) = plain::sit(session, Manner::TextUntilScreenIsUsed, until)?
        {
            return Ok(ending);
        }
        return terminal::sit(session, until);
    }
    let manner = if options.raw { Manner::Raw } else { Manner::Text };
    Ok(plain::sit(session, manner, until)?.unwrap_or(Ending::Quit))
}
