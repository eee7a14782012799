//! The commands.

mod sit;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};
use machines::System;

/// Epson HX-20 BASIC and Forth, Epson QX-10 MFBASIC and PTBASIC, without ROM images
#[derive(Debug, Parser)]
#[command(name = "coldstart", version)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Sit at an Epson HX-20, in BASIC
    Hx20(sit::Sit),
    /// Sit at an Epson HX-20, in fig-Forth
    Forth(sit::Sit),
    /// Sit at an Epson QX-10, in MFBASIC
    Qx10(sit::Sit),
    /// Sit at a PT68K, in PTBASIC
    Ptbasic(sit::Sit),
    /// Run a program and exit
    Run(sit::Run),
}

impl Cli {
    /// Does what the command line says.
    pub fn execute(self) -> Result<ExitCode> {
        match self.command {
            Command::Hx20(sit) => sit.execute(System::Hx20),
            Command::Forth(sit) => sit.execute(System::Forth),
            Command::Qx10(sit) => sit.execute(System::Qx10),
            Command::Ptbasic(sit) => sit.execute(System::Ptbasic),
            Command::Run(run) => run.execute(),
        }
    }
}
