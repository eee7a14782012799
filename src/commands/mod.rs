//! The commands.

mod check;
mod convert;
mod disk;
mod examples;
mod extraction;
mod help;
mod manual;
pub mod options;
mod shell;
mod start;
mod tape;

use std::process::ExitCode;

use anyhow::Result;
use clap::{Parser, Subcommand};
use machines::System;

const FIRST_STEPS: &str = "\
To begin:
  coldstart examples       list the built-in programs
  coldstart hx20           sit at the HX-20
  coldstart run game.bas   run a listing
  coldstart help PSET      look a keyword up";

/// Epson HX-20 BASIC and Forth, Epson QX-10 MFBASIC and PTBASIC, without ROM images
#[derive(Debug, Parser)]
#[command(name = "coldstart", version, disable_help_subcommand = true, after_help = FIRST_STEPS)]
pub struct Cli {
    #[command(subcommand)]
    command: Command,
}

#[derive(Debug, Subcommand)]
enum Command {
    /// Sit at an Epson HX-20, in BASIC
    Hx20(start::Start),
    /// Sit at an Epson HX-20, in fig-Forth
    Forth(start::Start),
    /// Sit at an Epson QX-10, in MFBASIC
    Qx10(start::Start),
    /// Sit at a PT68K, in PTBASIC
    Ptbasic(start::Start),
    /// Run a program and exit
    Run(start::Run),
    /// Find the mistakes in a listing without running it
    Check(check::Check),
    /// Turn a program into text, its tokenized form or a tape
    Convert(convert::Convert),
    /// List, extract or create HX-20 cassette recordings
    #[command(subcommand)]
    Tape(tape::Tape),
    /// List or extract QX-10 CP/M disk images
    #[command(subcommand)]
    Disk(disk::Disk),
    /// List the built-in example programs, or run one
    #[command(alias = "example")]
    Examples(examples::Examples),
    /// Explain a keyword, an error or a command, or print a page of the manual
    Help(help::Help),
    /// Print the completion script for a shell
    Completions(shell::Completions),
    /// Print the man page
    Man(shell::Man),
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
            Command::Check(check) => check.execute(),
            Command::Convert(convert) => convert.execute(),
            Command::Tape(tape) => tape.execute(),
            Command::Disk(disk) => disk.execute(),
            Command::Examples(examples) => examples.execute(),
            Command::Help(help) => help.execute(),
            Command::Completions(completions) => completions.execute(),
            Command::Man(man) => man.execute(),
        }
    }
}
