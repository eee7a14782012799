//! Running a machine for a person, on any host: what to load, pace, keys, hints and what to show.
//!
//! Nothing here reads a clock, a file or a signal, so it also builds for WebAssembly. A front end implements
//! [`Host`], hands keys to a [`Controller`], and draws the [`Scene`] that it gets back.

pub mod code_loading;
mod controller;
pub mod editor_help;
mod excerpt;
pub mod hints;
mod host;
mod key_help;
mod keyboard;
mod keymap;
pub mod keyword_help;
pub mod loading;
mod pace;
mod paper;
pub mod scene;
mod schedule;
mod scrollback;
pub mod theme;
mod transcript;
pub mod voice;
pub mod work;

pub use controller::{Controller, Ending, Until};
pub use excerpt::{Excerpt, locate_error};
pub use host::Host;
pub use key_help::Shortcut;
pub use keyboard::Stroke;
pub use keymap::{Action, Chord};
pub use pace::{Pacer, Speed, Timestamp};
pub use paper::{Paper, PaperRow};
pub use scene::{Overlay, Phrase, Pixels, Scene};
pub use transcript::{Transcriber, harmless};
