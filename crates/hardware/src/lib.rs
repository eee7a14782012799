//! What a language talks to: memory, screens, keyboard, printer, speaker, clock, drives and serial line.
//!
//! Nothing here touches the host. What comes from outside arrives through the traits in [`host`].

pub mod host;
pub mod hx20;
mod io;
mod keys;
pub mod pt68k;
mod view;

pub use io::{Caption, Cycles, Io, Outcome, Output, Report, Stop, Tone};
pub use keys::{Key, KeyPoll, KeyQueue};
pub use view::{Cell, Picture, Rgb, TextView};
