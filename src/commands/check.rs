//! `coldstart check`.

use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Args;
use machines::{Ram, Source};
use media::listing::{Problem, Severity};

use crate::commands::findings::{Format, Printer};
use crate::commands::options::{ReadingOptions, ram_parser};
use crate::host::clash::FileUses;
use crate::host::files;
use crate::host::message::tell;
use crate::host::program_file::ProgramFile;

/// One fix can bring the next slip of its line to light. No real listing needs as many rounds.
const MOST_ROUNDS: usize = 20;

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
    /// How to print the problems
    #[arg(long, value_enum, default_value_t = Format::Long)]
    format: Format,
    /// Mend the slips that leave no doubt, in the file itself
    #[arg(long)]
    fix: bool,
}

impl Check {
    pub fn execute(self) -> Result<ExitCode> {
        let mut uses = FileUses::default();
        self.files.iter().for_each(|path| uses.reads_input("the program", path));
        uses.check()?;
        let (mut status, mut printer) = (0, Printer::new(self.format));
        for path in &self.files {
            match self.read(path) {
                Ok(program) if program.code.is_some() => {
                    let _ = printer.remark(path, "machine code, whose records are whole");
                }
                Ok(program) => {
                    let (problems, machine) = self.examine(&program.source);
                    // The status must tell of errors even if nobody reads to the end.
                    let _ = printer.print(path, &problems, &machine);
                    status = status.max(problems.iter().any(|it| it.severity == Severity::Error).into());
                }
                Err(error) => {
                    tell(format_args!("{error:#}"));
                    status = crate::REFUSED;
                }
            }
        }
        let _ = printer.finish();
        Ok(ExitCode::from(status))
    }

    /// Reads a file, once it has been mended if that is wanted.
    fn read(&self, path: &Path) -> Result<ProgramFile> {
        let read = || ProgramFile::read_unchecked(path, self.reading.source_options());
        let mut program = read()?;
        for _ in 0..if self.fix && program.code.is_none() { MOST_ROUNDS } else { 0 } {
            if !self.mend(path, &program).with_context(|| path.display().to_string())? {
                break;
            }
            program = read()?;
        }
        Ok(program)
    }

    /// Applies the certain fixes to a program's file, and says whether there were any.
    fn mend(&self, path: &Path, program: &ProgramFile) -> Result<bool> {
        let (mut problems, _) = self.examine(&program.source);
        problems.retain(|problem| problem.fixes.first().is_some_and(|fix| fix.is_certain));
        let mended = program.contents.as_ref().and_then(|file| program.source.with_fixes(file, &problems));
        let (contents, indexes) = mended.context("--fix can only rewrite an ordinary text file")?;
        if !indexes.is_empty() {
            files::replace(path, &contents)?;
        }
        for problem in indexes.iter().map(|&index| &problems[index]) {
            let old: String =
                problem.text.chars().take(problem.columns.end).skip(problem.columns.start).collect();
            let (line, new) = (problem.position.unwrap_or(1), &problem.fixes[0].replacement);
            tell(format_args!("{}:{line}: changed `{old}` to `{new}`", path.display()));
        }
        Ok(!indexes.is_empty())
    }

    /// What is wrong with a program, and the machine that it was checked for.
    fn examine(&self, source: &Source) -> (Vec<Problem>, String) {
        let disk_basic = self.disk_basic || source.needs_disk_basic();
        let ram = self.ram.unwrap_or_else(|| source.ram_needed(disk_basic));
        let extras = [(disk_basic, " with Disk BASIC"), (ram == Ram::Expanded, " in 32 KB")];
        let extras: String = extras.into_iter().filter_map(|(is_on, words)| is_on.then_some(words)).collect();
        (source.find_problems(ram, disk_basic), format!("{}{extras}", source.system))
    }
}
