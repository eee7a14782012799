//! The program, variables, arrays and strings, where they lie in the machine's RAM.
//!
//! A program can `POKE` any of it, the pointers too, so nothing read from RAM is trusted to be in range.

mod arrays;
mod layout;
mod program;
mod strings;
mod variables;

pub use arrays::ArraySlot;
pub use layout::{Address, LOW_MEMORY, Layout, Pointer};
pub use program::Line;
pub use strings::{Root, Text};
pub use variables::Name;
