//! `coldstart check`.

use std::io::{self, IsTerminal, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::Result;
use clap::Args;
use machines::Ram;
use media::listing::{Problem, Severity};

use crate::commands::options::{ReadingOptions, ram_parser};
use crate::host::clash::FileUses;
use crate::host::diagnostics::underlined;
use crate::host::message::{harmless, tell};
use crate::host::program_file::ProgramFile;

/// Past so many, the listing is not mistyped but something else.
const MOST_SHOWN: usize = 100;

#[derive(Debug, Args)]
pub struct Check {
    /// Listings, tokenized programs or tape recordings; - is standard input
    #[arg(required = true)]
    files: Vec<PathBuf>,
    #[command(flatten)]
    reading: ReadingOptions,
    /// The HX-20's memory [default: 16, or 32 if the program needs it]
    #[arg(long, value_name = "KB", value_parser = ram_parser())]
    ram: Option<Ram>,
    /// Check for the HX-20's Disk BASIC [default: if the program needs it]
    #[arg(long)]
    disk_basic: bool,
}

impl Check {
    pub fn execute(self) -> Result<ExitCode> {
        let mut uses = FileUses::default();
        self.files.iter().for_each(|path| uses.reads_input("the program", path));
        uses.check()?;
        let mut status = 0;
        for path in &self.files {
            match ProgramFile::read_unchecked(path, self.reading.source_options()) {
                Ok(program) => status = status.max(self.report(path, &program).into()),
                Err(error) => {
                    tell(format_args!("{error:#}"));
                    status = crate::REFUSED;
                }
            }
        }
        Ok(ExitCode::from(status))
    }

    /// Prints what is wrong with a program, and says whether any of that is an error.
    fn report(&self, path: &Path, program: &ProgramFile) -> bool {
        if program.code.is_some() {
            let _ = print(path, &[], &format!("{}: machine code, whose records are whole", path.display()));
            return false;
        }
        let source = &program.source;
        let disk_basic = self.disk_basic || source.needs_disk_basic();
        let ram = self.ram.unwrap_or_else(|| source.ram_needed(disk_basic));
        let diagnostics = source.find_problems(ram, disk_basic);
        let extras = [(disk_basic, " with Disk BASIC"), (ram == Ram::Expanded, " in 32 KB")];
        let extras: String = extras.into_iter().filter_map(|(is_on, words)| is_on.then_some(words)).collect();
        let summary = format!("{}: {} as {}{extras}", path.display(), tally(&diagnostics), source.system);
        // The status must tell of errors even if nobody reads to the end.
        let _ = print(path, &diagnostics, &summary);
        diagnostics.iter().any(|diagnostic| diagnostic.severity == Severity::Error)
    }
}

fn print(path: &Path, diagnostics: &[Problem], summary: &str) -> io::Result<()> {
    let mut output = io::stdout().lock();
    let colour = output.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for diagnostic in diagnostics.iter().take(MOST_SHOWN) {
        writeln!(output, "{}\n", underlined(path, diagnostic, colour))?;
    }
    let unshown = if diagnostics.len() > MOST_SHOWN {
        format!("; the first {MOST_SHOWN} are shown")
    } else {
        String::new()
    };
    writeln!(output, "{}{unshown}", harmless(summary))
}

/// Such as `2 errors and 1 warning`.
fn tally(diagnostics: &[Problem]) -> String {
    let counted = [(Severity::Error, "error"), (Severity::Warning, "warning")].into_iter().filter_map(
        |(severity, noun)| {
            let count = diagnostics.iter().filter(|diagnostic| diagnostic.severity == severity).count();
            (count > 0).then(|| format!("{count} {noun}{}", if count == 1 { "" } else { "s" }))
        },
    );
    Some(counted.collect::<Vec<_>>().join(" and "))
        .filter(|words| !words.is_empty())
        .unwrap_or("no mistakes found".to_owned())
}
