//! The servers that an editor starts.

pub mod debug;
mod framing;
pub mod language;
