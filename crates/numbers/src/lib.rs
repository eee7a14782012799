//! The arithmetic of three vintage BASICs, bit for bit.

mod arithmetic;
pub mod decimal;
mod microsoft;
mod scanner;

pub use arithmetic::{Arithmetic, Fault, Function, Kind, Operator, Parsed, Real};
pub use microsoft::{basic80, hx20, using};
