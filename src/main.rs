//! The `coldstart` program: command line, front ends, and the host's files and ports.

// A build without some front end leaves unused what only that one needs.
#![cfg_attr(
    not(all(feature = "audio", feature = "terminal", feature = "window")),
    allow(dead_code, unused_imports)
)]

mod commands;
mod front;
mod host;
mod servers;

use std::process::ExitCode;

use host::message;

/// The exit status for a wrong call, or a file that cannot be used. It is also clap's.
const REFUSED: u8 = 2;

fn main() -> ExitCode {
    // A limit on file size should make a write fail, as a full disk does, and not kill the program.
    #[cfg(unix)]
    let _ = signal_hook::flag::register(signal_hook::consts::SIGXFSZ, std::sync::Arc::default());

    match commands::Cli::from_arguments().execute() {
        Ok(status) => status,
        Err(error) if message::is_closed_pipe(&error) => ExitCode::SUCCESS,
        Err(error) => {
            message::tell(format_args!("{error:#}"));
            ExitCode::from(REFUSED)
        }
    }
}
