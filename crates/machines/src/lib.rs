//! The Epson HX-20, Epson QX-10 and PT68K: hardware and languages wired together.

mod machine;
mod system;

pub use machine::{Hx20Panel, LoadError, Machine, Program};
pub use system::System;
