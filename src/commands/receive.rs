//! `coldstart receive`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, bail, ensure};
use clap::Args;
use indicatif::{ProgressBar, ProgressFinish, ProgressStyle};
use machines::{CodeTable, ReadOptions, Region, Severity, Source, System};
use media::listing::{self, Language};
use media::tape::{PROTECTED, TOKENIZED};

use super::options::{country_parser, parse_seconds};
use super::port::{self, END_MARK, LineOptions};
use super::start::INTERRUPTED;
use crate::front::signals::Signals;
use crate::host::clash::FileUses;
use crate::host::devices::serial::Cable;
use crate::host::files;
use crate::host::message::{say, tell};

/// Where the HX-20 breaks a line that it sends, unless `WIDTH` has told it not to.
const USUAL_WIDTH: usize = 80;

#[derive(Debug, Args)]
pub struct Receive {
    /// The text file to write; - is standard output
    output: Option<PathBuf>,
    #[command(flatten)]
    line: LineOptions,
    /// The machine's national character set [default: usa]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    country: Option<Region>,
    /// Give up after so long a silence [default: 10 once something has arrived, and never before]
    #[arg(long, value_name = "SECONDS", value_parser = parse_seconds)]
    timeout: Option<Duration>,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
}

/// Why the receiving ended.
enum End {
    Complete,
    Interrupted,
    Dropped(String),
}

impl Receive {
    pub fn execute(self) -> Result<ExitCode> {
        let Some(port) = &self.line.port else { return port::list_ports(self.output.is_some()) };
        let output = self.output.as_deref().context("name the file to write")?;
        let mut uses = FileUses::default();
        port::add_uses(port, &mut uses);
        let to_stdout = files::is_standard_stream(output);
        if !to_stdout {
            uses.writes("the output", output);
            ensure!(
                self.force || !output.exists(),
                "{} exists; give another name, or --force",
                output.display()
            );
            files::check_output(output).with_context(|| output.display().to_string())?;
        }
        uses.check()?;
        let (cable, signals) = (self.line.open(port)?, Signals::catch()?);
        let instruction = format!(
            "On the HX-20, type:\n\n    WIDTH \"COM0:\",255\n    SAVE {},A\n",
            self.line.descriptor()
        );
        if to_stdout || writeln!(io::stdout(), "{instruction}").is_err() {
            say(instruction);
        }
        let (bytes, mut end) = self.collect(cable, &signals)?;
        let text = self.text_of(&bytes, &mut end);
        let cause = match &end {
            End::Complete if text.is_empty() => "the machine sent an empty program",
            End::Complete => {
                let path = self.write(output, &text, true)?;
                say(format_args!("received {} lines into {}", text.lines().count(), path.display()));
                return Ok(ExitCode::SUCCESS);
            }
            End::Interrupted => "interrupted",
            End::Dropped(cause) => cause,
        };
        let message = if text.is_empty() {
            format!("{port}: {cause}; nothing was written")
        } else {
            let (count, path) = (text.lines().count(), self.write(output, &text, false)?);
            format!(
                "{port}: {cause}; the program is incomplete, and the {count} lines that arrived are in {}",
                path.display()
            )
        };
        if !matches!(end, End::Interrupted) {
            bail!(message);
        }
        tell(message);
        Ok(ExitCode::from(INTERRUPTED))
    }

    /// Reads up to the end of a program. With three wires, a pulled plug is only a silence.
    fn collect(&self, mut cable: Cable, signals: &Signals) -> Result<(Vec<u8>, End)> {
        const USUAL_TIMEOUT: Duration = Duration::from_secs(10);
        let style = ProgressStyle::with_template("receiving: {pos} bytes")?;
        let bar = ProgressBar::no_length().with_style(style).with_finish(ProgressFinish::AndClear);
        let (mut bytes, mut silence, mut has_begun) = (Vec::new(), Duration::ZERO, false);
        let mask = u8::MAX >> (8 - self.line.settings().data_bits);
        let end = loop {
            if let Some(timeout) = self.timeout.or(has_begun.then_some(USUAL_TIMEOUT))
                && silence > timeout
            {
                break End::Dropped(format!("the line was silent for {} s", timeout.as_secs_f64()));
            } else if signals.must_end() || signals.take_interrupt() {
                break End::Interrupted;
            } else if bytes.len() > listing::SIZE_LIMIT {
                break End::Dropped("more has arrived than any program holds".to_owned());
            }
            let searched = bytes.len();
            match cable.read() {
                Ok(new) if new.is_empty() => silence += Cable::WAIT,
                Ok(new) => {
                    bytes.extend(new.iter().map(|byte| byte & mask));
                    bar.set_position(bytes.len() as u64);
                    silence = Duration::ZERO;
                    has_begun |= new.iter().any(u8::is_ascii_graphic);
                }
                Err(error) => break End::Dropped(error.to_string()),
            }
            if let Some(length) = complete_length(&bytes, searched) {
                bytes.truncate(length);
                break End::Complete;
            }
        };
        Ok((bytes, end))
    }

    /// What has arrived, as readable text. A tokenized program that cannot be read counts as dropped.
    fn text_of(&self, bytes: &[u8], end: &mut End) -> String {
        if tokenized_length(bytes).is_some() {
            let mut options = ReadOptions::default();
            (options.system, options.region) = (Some(System::Hx20), self.country);
            let source = Source::read_with(bytes, &options, None);
            if source.problems().iter().all(|problem| problem.severity != Severity::Error) {
                return source.text();
            }
            *end = End::Dropped("a tokenized program came damaged; add ,A to the SAVE".to_owned());
        }
        let lines = lines_of(bytes);
        let (count, lines) = (lines.len(), rejoined(lines));
        if lines.len() < count {
            tell(
                "lines that the machine broke at 80 columns were joined; WIDTH \"COM0:\",255 keeps them whole",
            );
        }
        if lines.iter().any(|line| line_number(line).is_none()) {
            tell("some lines have no number; if this is a program, check the cable, --baud and --framing");
        }
        listing::write_in(&lines, Language::Basic, CodeTable::hx20(self.country.unwrap_or_default()))
    }

    /// Returns where the text went. Part of a program never replaces a file.
    fn write(&self, output: &Path, text: &str, is_complete: bool) -> Result<PathBuf> {
        if files::is_standard_stream(output) {
            io::stdout().write_all(text.as_bytes())?;
            return Ok("standard output".into());
        }
        let may_replace = self.force && is_complete;
        let suffixes =
            [".partial".to_owned()].into_iter().chain((2..).map(|number: u64| format!(".{number}.partial")));
        let mut names =
            [output.to_owned()].into_iter().chain(suffixes.map(|suffix| files::with_suffix(output, &suffix)));
        let path = names.find(|path| may_replace || !path.is_file()).unwrap_or_default();
        files::write_output(&path, text.as_bytes()).with_context(|| path.display().to_string())?;
        Ok(path)
    }
}

/// The length of a whole program at the start of `bytes`, once there is one. The first `searched` held no end.
fn complete_length(bytes: &[u8], searched: usize) -> Option<usize> {
    match tokenized_length(bytes) {
        Some(length) => (length <= bytes.len()).then_some(length),
        None => bytes[searched..].iter().position(|&byte| byte == END_MARK).map(|at| searched + at),
    }
}

/// The length that a plain `SAVE` announces. A port that is switched on can give the same first byte, but text follows that.
fn tokenized_length(bytes: &[u8]) -> Option<usize> {
    let &[TOKENIZED | PROTECTED, high @ 0..0x80, low, ..] = bytes else { return None };
    let is_text = |byte: &u8| matches!(byte, b' '..=b'~' | b'\r' | b'\n' | &END_MARK);
    let start = &bytes[1..bytes.len().min(9)];
    let begins_listing = |window: &[u8]| matches!(window, [b'\r', b'\n', b'0'..=b'9']);
    let follows_noise = start.iter().all(is_text) || start.windows(3).any(begins_listing);
    (!follows_noise).then(|| 3 + usize::from(u16::from_be_bytes([high, low])))
}

/// The lines that are not empty, without what a port gives when it is switched on or off.
fn lines_of(bytes: &[u8]) -> Vec<Vec<u8>> {
    let start = bytes.iter().position(|byte| (b' '..=b'~').contains(byte)).unwrap_or(bytes.len());
    let without_nulls = |line: &[u8]| line.iter().copied().filter(|&byte| byte != 0).collect::<Vec<_>>();
    bytes[start..]
        .split(|byte| b"\r\n".contains(byte))
        .map(without_nulls)
        .filter(|line| !line.is_empty())
        .collect()
}

/// `LIST` puts a space after a line's number.
fn line_number(line: &[u8]) -> Option<u16> {
    let digits =
        line.split(|&byte| byte == b' ').next().filter(|digits| digits.iter().all(u8::is_ascii_digit))?;
    std::str::from_utf8(digits).ok()?.parse().ok()
}

/// Mends a program whose lines were broken at the usual width: a full row goes on in the next, unless that begins
/// with a number between those of the lines round it. Inside a string it must also go on as a statement does.
fn rejoined(rows: Vec<Vec<u8>>) -> Vec<Vec<u8>> {
    if rows.iter().any(|row| row.len() > USUAL_WIDTH) {
        return rows;
    }
    let (mut lines, mut last_number): (Vec<Vec<u8>>, _) = (Vec::new(), None);
    for (index, row) in rows.iter().enumerate() {
        let next_number = || {
            rows[index + 1..].iter().filter_map(|row| line_number(row)).find(|&next| Some(next) > last_number)
        };
        let is_in_string =
            lines.last().is_some_and(|line| line.iter().filter(|&&byte| byte == b'"').count() % 2 == 1);
        let is_line = || {
            (!is_in_string || listing::looks_like_basic(row))
                && line_number(row).is_some_and(|number| {
                    Some(number) > last_number && next_number().is_none_or(|next| number < next)
                })
        };
        match lines.last_mut() {
            Some(line) if last_number.is_some() && rows[index - 1].len() == USUAL_WIDTH && !is_line() => {
                line.extend(row)
            }
            _ => {
                last_number = line_number(row);
                lines.push(row.clone());
            }
        }
    }
    lines
}
