//! The Epson HX-20, Epson QX-10 and PT68K, with their BASICs and Forth, as a library.
//!
//! [`switch_on`] gives a [`Machine`]. It never blocks and never touches the host: it runs for a budget of its
//! own time and says why it [stopped](Stop), and its files, clock and serial line are the [`Peripherals`]
//! that it was given.
//!
//! ```
//! use std::time::Duration;
//!
//! use machines::{Config, Peripherals, Stop, System};
//!
//! let mut hx20 = machines::switch_on(&Config::new(System::Hx20), Peripherals::default())?;
//! hx20.type_text("10 CLS:PRINT \"A THIRD IS\";1/3\nRUN\n");
//! assert_eq!(hx20.run_until_idle(Duration::from_secs(60)), Stop::WantsKey);
//!
//! assert_eq!(hx20.take_console(), "A THIRD IS .333333 \n");
//! assert_eq!(hx20.text().lines()[0], "A THIRD IS .333333");
//! let lcd = hx20.picture();
//! assert_eq!((lcd.width, lcd.height()), (120, 32));
//! # Ok::<(), machines::StartError>(())
//! ```

pub mod analysis;
mod builder;
mod config;
pub mod debug;
mod hx20;
mod machine;
mod power;
mod programs;
mod pt68k;
mod qx10;
mod script;
mod source;
mod state;
mod system;

pub use basic::LoadError;
pub use builder::Builder;
pub use config::{Config, Ram};
pub use hardware::host::{self, Peripherals};
pub use hardware::hx20::{KeyboardMode, OptionRom, Switch, Switches};
pub use hardware::{
    Caption, Cell, Cycles, Hint, Io, Key, KeyPoll, KeyQueue, Outcome, Output, Picture, Report, Rgb, Stop,
    TextView, Tone,
};
pub use machine::{Hx20Panel, Machine, Program};
pub use media::charset::Charset;
pub use media::listing::{Diagnostic, Fix, Loss, Problem, Remedy, Rewritten, Severity};
pub use media::machine_code::MachineCode;
pub use media::tape::{FileKind, TapeFile};
pub use media::text::CodePage;
pub use media::{CodeTable, Country, Region};
pub use power::{StartError, switch_on};
pub use programs::{ProgramInfo, ProgramSlot};
#[allow(deprecated)]
pub use source::Wishes;
pub use source::{ReadOptions, Source, SourceOptions};
pub use system::System;
