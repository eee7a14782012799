//! Processor cores. They know memory only through a bus that the caller supplies.

pub mod hd6301;
pub mod m68000;
pub mod z80;
