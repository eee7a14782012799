//! What a language talks to: memory, screens, keyboard, printer, speaker, clock, drives and serial line.
//!
//! Nothing here touches the host. What comes from outside arrives through the traits in [`host`].

mod clock;
pub mod debug;
mod hint;
pub mod host;
pub mod hx20;
mod io;
mod keys;
mod passage;
pub mod pt68k;
pub mod qx10;
mod serial;
mod view;

pub use clock::{ClockReading, ClockSetting};
pub use hint::Hint;
pub use io::{Caption, Cycles, Io, Outcome, Output, Report, Stop, Tone};
pub use keys::{Key, KeyPoll, KeyQueue};
pub use passage::Passage;
pub use serial::SerialPort;
pub use view::{Cell, Picture, Rgb, TextView};
