//! The `coldstart` program.

mod pace;
mod sound;

fn main() {}
