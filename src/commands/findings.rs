//! What `coldstart check` prints, for people and for tools.

use std::io::{self, IsTerminal, Write};
use std::path::Path;

use clap::ValueEnum;
use media::listing::{Problem, Severity};
use serde_json::{Value, json};

use crate::host::diagnostics::{advice, underlined};
use crate::host::message::harmless;

/// Past so many, the listing is not mistyped but something else. Tools are given them all.
const MOST_SHOWN: usize = 100;

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
pub enum Format {
    /// Each problem with its line, and a summary
    Long,
    /// A line to a problem: FILE:LINE:COLUMN: SEVERITY: MESSAGE [CODE]
    Short,
    /// One array, with ranges and fixes
    Json,
}

/// Prints the problems of one file after another.
pub struct Printer {
    format: Format,
    /// For JSON, which is printed at the end.
    gathered: Vec<Value>,
}

impl Printer {
    pub fn new(format: Format) -> Self {
        Self { format, gathered: Vec::new() }
    }

    /// `machine` is what the file was checked for.
    pub fn print(&mut self, path: &Path, problems: &[Problem], machine: &str) -> io::Result<()> {
        let mut output = io::stdout().lock();
        match self.format {
            Format::Long => print_long(&mut output, path, problems, machine)?,
            Format::Short => problems.iter().try_for_each(|it| writeln!(output, "{}", short(path, it)))?,
            Format::Json => self.gathered.extend(problems.iter().map(|problem| as_json(path, problem))),
        }
        Ok(())
    }

    /// Tells a person about a file that has no lines to check.
    pub fn remark(&self, path: &Path, remark: &str) -> io::Result<()> {
        if self.format == Format::Long {
            writeln!(io::stdout(), "{}", harmless(&format!("{}: {remark}", path.display())))?;
        }
        Ok(())
    }

    pub fn finish(self) -> io::Result<()> {
        if self.format == Format::Json {
            writeln!(io::stdout(), "{}", Value::from(self.gathered))?;
        }
        Ok(())
    }
}

fn print_long(
    output: &mut io::StdoutLock,
    path: &Path,
    problems: &[Problem],
    machine: &str,
) -> io::Result<()> {
    let colour = output.is_terminal() && std::env::var_os("NO_COLOR").is_none_or(|value| value.is_empty());
    for problem in problems.iter().take(MOST_SHOWN) {
        writeln!(output, "{}\n", underlined(path, problem, colour))?;
    }
    let unshown = if problems.len() > MOST_SHOWN {
        format!("; the first {MOST_SHOWN} are shown")
    } else {
        String::new()
    };
    let summary = format!("{}: {} as {machine}{unshown}", path.display(), tally(problems));
    writeln!(output, "{}", harmless(&summary))
}

/// Such as `2 errors and 1 warning`.
fn tally(problems: &[Problem]) -> String {
    let counted = |severity| {
        let count = problems.iter().filter(|problem| problem.severity == severity).count();
        (count > 0).then(|| format!("{count} {}{}", name_of(severity), if count == 1 { "" } else { "s" }))
    };
    let counts: Vec<_> = [Severity::Error, Severity::Warning].into_iter().filter_map(counted).collect();
    if counts.is_empty() { "no mistakes found".to_owned() } else { counts.join(" and ") }
}

fn name_of(severity: Severity) -> &'static str {
    match severity {
        Severity::Error => "error",
        Severity::Warning => "warning",
        Severity::Note => "note",
    }
}

/// The form that compilers use, and that editors can jump by. A problem of the whole file is put at its start.
fn short(path: &Path, problem: &Problem) -> String {
    let (line, column) = (problem.position.unwrap_or(1), problem.columns.start + 1);
    let advice: String = advice(problem).map(|advice| format!("; {advice}")).collect();
    let Problem { severity, message, code, .. } = problem;
    let text =
        format!("{}:{line}:{column}: {}: {message}{advice} [{code}]", path.display(), name_of(*severity));
    harmless(&text.replace('\n', " "))
}

fn as_json(path: &Path, problem: &Problem) -> Value {
    let place = |column: usize| json!({ "line": problem.position, "column": column + 1 });
    let range = json!({ "start": place(problem.columns.start), "end": place(problem.columns.end) });
    let fixes =
        problem.fixes.iter().map(|fix| json!({ "replacement": fix.replacement, "certain": fix.is_certain }));
    json!({
        "file": path.to_string_lossy(),
        "severity": name_of(problem.severity),
        "code": problem.code,
        "message": problem.message,
        "help": advice(problem).reduce(|first, second| format!("{first}; {second}")),
        "range": problem.position.map(|_| range),
        "fixes": fixes.collect::<Vec<_>>(),
    })
}
