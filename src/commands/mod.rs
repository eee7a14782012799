//! The commands.

mod check;
mod convert;
mod dap;
mod disk;
mod examples;
mod extraction;
mod findings;
mod help;
mod lsp;
mod manual;
mod markdown;
pub mod options;
mod port;
mod receive;
mod send;
mod serve;
mod shell;
mod start;
mod tape;

use std::ffi::OsString;
use std::path::Path;
use std::process::ExitCode;

use anyhow::Result;
use clap::error::ErrorKind;
use clap::{Parser, Subcommand};
use machines::System;

const FIRST_STEPS: &str = "\
To begin:
  coldstart examples       list the built-in programs
  coldstart hx20           start the HX-20
  coldstart game.bas       run a listing; short for coldstart run game.bas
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
    /// Start an Epson HX-20, in BASIC
    Hx20(start::Start),
    /// Start an Epson HX-20, in fig-Forth
    Forth(start::Start),
    /// Start an Epson QX-10, in MFBASIC
    Qx10(start::Start),
    /// Start a PT68K, in PTBASIC
    Ptbasic(start::Start),
    /// Run a program and exit
    Run(start::Run),
    /// Find the mistakes in a listing without running it
    Check(check::Check),
    /// Check for an editor: the Language Server Protocol on standard input and output
    Lsp(lsp::Lsp),
    /// Turn a program into text, its tokenized form or a tape
    Convert(convert::Convert),
    /// List, extract or create HX-20 cassette recordings
    #[command(subcommand)]
    Tape(tape::Tape),
    /// List, extract or create QX-10 and TF-20 disk images
    #[command(subcommand)]
    Disk(disk::Disk),
    /// Debug for an editor: the Debug Adapter Protocol on standard input and output
    Dap(dap::Dap),
    /// Send a program to a real HX-20 through a serial cable
    Send(send::Send),
    /// Receive a program from a real HX-20 through a serial cable
    Receive(receive::Receive),
    /// Be the display and the disk drives of a real HX-20
    Serve(serve::Serve),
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
    /// Parses the command line, in which `run` may be left out before a file. A wrong one ends the program.
    pub fn from_arguments() -> Self {
        let mut arguments: Vec<OsString> = std::env::args_os().collect();
        let error = match Self::try_parse_from(&arguments) {
            Ok(cli) => return cli,
            Err(error) => error,
        };
        let lacks_command = matches!(error.kind(), ErrorKind::InvalidSubcommand | ErrorKind::UnknownArgument);
        let is_command = |word: &OsString| word.to_str().is_some_and(Command::has_subcommand);
        let Some(first) = arguments.get(1).filter(|&first| lacks_command && !is_command(first)) else {
            error.exit()
        };
        let starts_with_file = is_file_name(Path::new(first));
        arguments.insert(1, "run".into());
        match Self::try_parse_from(arguments) {
            Ok(cli) if matches!(&cli.command, Command::Run(run) if is_file_name(&run.file)) => cli,
            Err(error_of_run) if starts_with_file => error_of_run.exit(),
            _ => error.exit(),
        }
    }

    /// Does what the command line says.
    pub fn execute(self) -> Result<ExitCode> {
        match self.command {
            Command::Hx20(start) => start.execute(System::Hx20),
            Command::Forth(start) => start.execute(System::Forth),
            Command::Qx10(start) => start.execute(System::Qx10),
            Command::Ptbasic(start) => start.execute(System::Ptbasic),
            Command::Run(run) => run.execute(),
            Command::Check(check) => check.execute(),
            Command::Lsp(lsp) => lsp.execute(),
            Command::Convert(convert) => convert.execute(),
            Command::Tape(tape) => tape.execute(),
            Command::Disk(disk) => disk.execute(),
            Command::Dap(dap) => dap.execute(),
            Command::Send(send) => send.execute(),
            Command::Receive(receive) => receive.execute(),
            Command::Serve(serve) => serve.execute(),
            Command::Examples(examples) => examples.execute(),
            Command::Help(help) => help.execute(),
            Command::Completions(completions) => completions.execute(),
            Command::Man(man) => man.execute(),
        }
    }
}

/// Whether a word is meant as a file, and is not a mistyped command or a flag.
fn is_file_name(word: &Path) -> bool {
    let text = word.to_string_lossy();
    text == "-" || word.is_file() || !text.starts_with('-') && text.contains(['.', '/', '\\'])
}
