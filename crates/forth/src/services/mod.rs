//! The larger primitives.

mod command;
mod console;
mod devices;
mod tape;
mod text;

pub use command::meaning_of;
pub use console::{Console, TO_LCD};
pub use text::{LAST_CHARACTER, Lookup};
