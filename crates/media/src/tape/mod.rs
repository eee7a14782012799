//! HX-20 cassettes.

mod file;

pub use file::{FileKind, TapeFile};
