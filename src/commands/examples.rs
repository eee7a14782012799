//! `examples`: the programs under examples/, which are built in.

use std::io::{self, Write};
use std::path::Path;
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use machines::System;

use crate::commands::options::Options;
use crate::host::program_file::ProgramFile;

const FILES: &[(&str, &str)] = include!(concat!(env!("OUT_DIR"), "/examples.rs"));

#[derive(Debug, Args)]
pub struct Examples {
    /// The example to run [default: list them]
    name: Option<String>,
    /// Print its listing instead
    #[arg(long, requires = "name")]
    source: bool,
    #[command(flatten)]
    options: Options,
}

impl Examples {
    pub fn execute(self) -> Result<ExitCode> {
        let mut out = io::stdout();
        let Some(name) = self.name else {
            for example in all() {
                writeln!(out, "{:<12}{:<9}{}", example.name, example.system.name(), example.summary())?;
            }
            writeln!(out, "\nRun one with: coldstart examples NAME")?;
            return Ok(ExitCode::SUCCESS);
        };
        let example = all().find(|example| example.name.eq_ignore_ascii_case(&name));
        let example =
            example.with_context(|| format!("no example is called {name}; coldstart examples lists them"))?;
        if self.source {
            out.write_all(example.text.as_bytes())?;
            return Ok(ExitCode::SUCCESS);
        }
        let (path, reading) = (Path::new(example.path), self.options.read_options(Some(example.system)));
        let program = ProgramFile::parse(path, example.text.as_bytes(), reading)?;
        super::start::run(program, self.options, None, false)
    }
}

struct Example {
    path: &'static str,
    name: &'static str,
    system: System,
    text: &'static str,
}

impl Example {
    /// The comment on its first line.
    fn summary(&self) -> &'static str {
        let line = self.text.lines().next().unwrap_or_default();
        let comment = match line.strip_prefix('(') {
            Some(comment) => comment.strip_suffix(')').unwrap_or(comment),
            None => line.split_once("REM").map_or(line, |(_, comment)| comment),
        };
        comment.trim()
    }
}

/// Each lies in `examples/SYSTEM/NAME.EXT`.
fn all() -> impl Iterator<Item = Example> {
    System::ALL.into_iter().flat_map(|system| {
        FILES.iter().filter_map(move |&(path, text)| {
            let file = path.strip_prefix("examples/")?.strip_prefix(system.name())?.strip_prefix('/')?;
            Some(Example { path, name: file.split_once('.')?.0, system, text })
        })
    })
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn every_file_is_an_example_with_a_name_of_its_own() {
        assert_eq!(all().map(|example| example.name).collect::<BTreeSet<_>>().len(), FILES.len());
    }
}
