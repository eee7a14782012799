//! What the program itself says to the user.

use std::fmt::Display;
use std::io::{self, Write};

pub use frontend::harmless;

/// Writes a line on standard error, under the program's name.
pub fn tell(message: impl Display) {
    say(format_args!("coldstart: {message}"));
}

/// Writes a line on standard error.
pub fn say(line: impl Display) {
    // With standard error closed there is nobody left to tell.
    let _ = writeln!(io::stderr(), "{}", harmless(&line.to_string()));
}

/// Whether an error only says that the reader of our output has gone.
pub fn is_closed_pipe(error: &anyhow::Error) -> bool {
    error.downcast_ref::<io::Error>().is_some_and(|error| error.kind() == io::ErrorKind::BrokenPipe)
}
