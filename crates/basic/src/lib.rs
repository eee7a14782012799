//! One BASIC engine and its dialects.
//!
//! `engine` compiles and runs. `statements`, `functions` and `files` hold the keywords that dialects share, and
//! each dialect's folder holds its tables and its own keywords.

pub mod check;
mod engine;
mod files;
mod functions;
pub mod hx20;
pub mod ptbasic;
pub mod qx10;
mod saved;
mod statements;

pub use engine::LoadError;
