//! The Epson HX-20, Epson QX-10 and PT68K: hardware and languages wired together.

mod config;
mod hx20;
mod machine;
mod power;
mod pt68k;
mod qx10;
mod script;
mod source;
mod state;
mod system;

pub use basic::LoadError;
pub use config::{Config, Ram};
pub use hardware::host::{self, Peripherals};
pub use hardware::{Cell, Io, Key, Outcome, Output, Picture, Report, Stop, TextView, Tone};
pub use machine::{Hx20Panel, Machine, Program};
pub use media::Country;
pub use power::{StartError, switch_on};
pub use source::{Source, Wishes};
pub use system::System;
