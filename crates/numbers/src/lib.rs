//! The arithmetic of three vintage BASICs, bit for bit.

mod arithmetic;

pub use arithmetic::{Arithmetic, Fault, Function, Kind, Operator, Parsed, Real};
