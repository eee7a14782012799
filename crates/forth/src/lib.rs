//! The fig-Forth of the HX-20.
//!
//! It is a true indirect-threaded Forth in the machine's 64 KB. The primitives are Rust (`primitives`), and the other
//! built-in words are Forth (`rom`). The inner interpreter (`inner`) runs threads as memory holds them, and
//! hands those that run often to a `cache` of register code.
//!
//! ```
//! use forth::{Forth, Start};
//! use hardware::hx20::{Board, Options};
//! use hardware::{Stop, host::Peripherals};
//!
//! let mut forth = Forth::new(Board::new(Peripherals::default(), Options::default()), Start::Cold);
//! forth.board_mut().io.keys.push(b"6 7 * .\r");
//! forth.board_mut().io.grant(std::time::Duration::from_secs(60));
//! while forth.run() != Stop::WantsKey {}
//! assert_eq!(forth.board().io.output.console, b"42 \r\n");
//! ```

mod arithmetic;
mod battery;
mod cache;
pub mod check;
mod debug;
mod inner;
mod layout;
mod machine_code;
mod memory;
mod primitives;
mod rom;
mod services;
mod source;
mod stack_words;
mod system;
#[cfg(test)]
mod tests;

pub use battery::BatteryMemory;
pub use rom::built_in_addresses;
pub use source::{NotScreens, Source};
pub use system::{Forth, Start};

/// Whether `name` is one of the built-in words.
pub fn is_built_in(name: &str) -> bool {
    built_in_names().any(|word| word == name)
}

/// The names of the built-in words, newest first.
pub fn built_in_names() -> impl Iterator<Item = &'static str> + Clone {
    rom::CHAIN.split_whitespace()
}
