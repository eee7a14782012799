//! `coldstart lsp`.

use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use machines::analysis::Options;
use machines::{Ram, System};

use crate::commands::manual;
use crate::commands::options::{ram_parser, system_parser};
use crate::servers::language;

#[derive(Debug, Args)]
pub struct Lsp {
    /// The system of files whose language names none [default: detected from each file]
    #[arg(long, value_parser = system_parser(), ignore_case = true)]
    system: Option<System>,
    /// The HX-20's memory [default: 16, or 32 if the program needs it]
    #[arg(long, value_name = "KB", value_parser = ram_parser())]
    ram: Option<Ram>,
    /// Check for the HX-20's Disk BASIC [default: if the program needs it]
    #[arg(long)]
    disk_basic: bool,
    /// Has no effect; many editors add it.
    #[arg(long, hide = true)]
    stdio: bool,
}

impl Lsp {
    pub fn execute(self) -> Result<ExitCode> {
        let mut defaults = Options::default();
        (defaults.system, defaults.ram, defaults.disk_basic) =
            (self.system, self.ram, self.disk_basic.then_some(true));
        language::serve(defaults, manual::page)
    }
}
