//! The servers that an editor starts.

pub mod debug;
