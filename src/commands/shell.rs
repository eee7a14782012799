//! `completions` and `man`, both made from the definitions of the command line.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Command, CommandFactory};
use clap_complete::Shell;

use super::Cli;
use crate::host::clash::FileUses;
use crate::host::files;

#[derive(Debug, Args)]
pub struct Completions {
    /// The shell
    shell: Shell,
}

#[derive(Debug, Args)]
pub struct Man {
    /// Write a page for each command into this folder instead
    #[arg(long, value_name = "DIR")]
    to: Option<PathBuf>,
}

impl Completions {
    pub fn execute(self) -> Result<ExitCode> {
        // The generator panics if a write fails, so it is not given standard output itself.
        let mut script = Vec::new();
        clap_complete::generate(self.shell, &mut Cli::command(), env!("CARGO_BIN_NAME"), &mut script);
        io::stdout().write_all(&script)?;
        Ok(ExitCode::SUCCESS)
    }
}

impl Man {
    pub fn execute(self) -> Result<ExitCode> {
        match self.to {
            Some(folder) => write_pages(&folder)?,
            None => write_single_page(&mut io::stdout())?,
        }
        Ok(ExitCode::SUCCESS)
    }
}

fn write_pages(folder: &Path) -> Result<()> {
    let mut program = Cli::command();
    program.build();
    let (mut commands, mut pages) = (vec![&program], Vec::new());
    while let Some(command) = commands.pop() {
        commands.extend(command.get_subcommands().filter(|it| !it.is_hide_set()));
        let (page, mut text) = (clap_mangen::Man::new(command.clone()), Vec::new());
        page.render(&mut text)?;
        pages.push((folder.join(page.get_filename()), text));
    }
    let mut uses = FileUses::default();
    pages.iter().for_each(|(path, _)| uses.writes("the page", path));
    uses.check()?;
    std::fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
    pages.iter().try_for_each(|(path, text)| {
        files::write_output(path, text).with_context(|| path.display().to_string())
    })
}

/// The program's page, and then the usage of each command that takes flags of its own.
fn write_single_page(out: &mut impl Write) -> io::Result<()> {
    const WITH_THE_FLAGS_OF_RUN: [&str; 5] = ["hx20", "forth", "qx10", "ptbasic", "examples"];
    let mut program = Cli::command();
    clap_mangen::Man::new(program.clone()).render(out)?;
    program.build();
    let mut commands = program.get_subcommands().filter(|it| !WITH_THE_FLAGS_OF_RUN.contains(&it.get_name()));
    commands.try_for_each(|command| write_usage(command, out))
}

fn write_usage(command: &Command, out: &mut impl Write) -> io::Result<()> {
    if command.has_subcommands() {
        return command.get_subcommands().try_for_each(|command| write_usage(command, out));
    }
    writeln!(out, ".SH {}\n.nf", command.get_bin_name().unwrap_or_default().to_uppercase())?;
    for line in command.clone().term_width(72).render_help().to_string().lines() {
        writeln!(out, "\\&{}", line.replace('\\', "\\e").replace('-', "\\-"))?;
    }
    writeln!(out, ".fi")
}
