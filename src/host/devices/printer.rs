//! Where the printer's output goes.

use std::io::{self, ErrorKind, IsTerminal, Write};
use std::path::Path;
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use hardware::{Passage, Picture, Rgb};

use super::printer_text::PrinterText;
use crate::host::files::{self, has_extension};
use crate::host::message::{harmless, tell};
use crate::host::outputs::{OutputFile, Outputs};
use crate::host::screenshot;

/// The most rows of pixels in a picture of the paper: 20,000 lines, or several rolls.
const LONGEST_PAPER: usize = 200_000;
/// The picture is written whole each time, so it is brought up to date no more often than this.
const PICTURE_INTERVAL: Duration = Duration::from_secs(1);
const MARGIN: usize = 8;
/// The HX-20's paper, for a picture on which nothing was printed.
const USUAL_WIDTH: usize = 144;
const PAPER: Rgb = [0xFB, 0xF8, 0xEE];
const INK: Rgb = [0x3A, 0x2A, 0x6A];

/// Whether a value of `--printer` means standard output.
pub fn is_stdout(path: &Path) -> bool {
    files::is_standard_stream(path) || files::names_stdout(path)
}

/// The file of `--printer`. A failure to write it is recorded in the session's [`Outputs`].
pub struct Printer {
    file: OutputFile,
    form: Form,
    /// Unless it is to have the machine's own codes.
    text: Option<PrinterText>,
    has_lost_reader: bool,
}

enum Form {
    Bytes,
    Roll(Roll),
    /// Standard output, with what is held back for it while it shows the machine.
    Stdout {
        held: Option<Vec<u8>>,
    },
}

#[derive(Default)]
struct Roll {
    rows: Vec<Vec<bool>>,
    /// How many of them the file shows, and since when.
    written: Option<(usize, Instant)>,
    got_bytes: bool,
    ran_out: bool,
}

impl Printer {
    /// Creates the file if there is none; one that exists is left alone until something is printed.
    ///
    /// If the front end `fills_terminal`, what is printed to standard output waits for the end.
    pub fn create(path: &Path, outputs: &Outputs, fills_terminal: bool) -> Result<Self> {
        if is_stdout(path) {
            let file = outputs.stream("standard output");
            return Ok(Self {
                file,
                form: Form::Stdout { held: fills_terminal.then(Vec::new) },
                text: None,
                has_lost_reader: false,
            });
        }
        let file = outputs.file(path);
        let form = if has_extension(path, "png") {
            let mut roll = Roll::default();
            if file.has_old_contents() { Ok(()) } else { roll.write(&file) }.map(|()| Form::Roll(roll))
        } else {
            file.prepare().map(|()| Form::Bytes)
        };
        Ok(Self {
            form: form.with_context(|| path.display().to_string())?,
            file,
            text: None,
            has_lost_reader: false,
        })
    }

    /// Has national characters written in UTF-8, where the machine says which country they are of.
    pub fn convert_characters(&mut self) {
        self.text = Some(PrinterText::default());
    }

    /// Takes what has been printed since the last call.
    pub fn print_passages(&mut self, passages: &[Passage], rows: &[Vec<bool>]) {
        let bytes = match &mut self.text {
            Some(text) => text.convert(passages),
            None => passages.iter().flat_map(|passage| &passage.codes).copied().collect(),
        };
        self.print(&bytes, rows);
    }

    /// Whether it needs the pixels, and not only the bytes.
    pub fn wants_paper(&self) -> bool {
        matches!(self.form, Form::Roll(_))
    }

    /// The same for bytes that are written as they are.
    pub fn print(&mut self, bytes: &[u8], rows: &[Vec<bool>]) {
        let printed = match &mut self.form {
            _ if self.file.is_given_up() => Ok(()),
            Form::Bytes => self.file.write_all(bytes),
            Form::Roll(roll) => {
                roll.got_bytes |= !bytes.is_empty();
                roll.add(rows, &self.file)
            }
            Form::Stdout { held: Some(held) } if held.len() as u64 > files::SIZE_LIMIT => {
                Err(files::too_large())
            }
            Form::Stdout { held: Some(held) } => held.write_all(bytes),
            Form::Stdout { held: None } => write_stdout(bytes),
        };
        self.record_failure(printed);
    }

    /// Whether it prints to standard output, and that is a pipe which nobody reads any more.
    pub fn has_lost_reader(&self) -> bool {
        self.has_lost_reader
    }

    /// Completes the file.
    pub fn finish(&mut self) -> Result<()> {
        let written = match &mut self.form {
            Form::Stdout { held: Some(held) } => write_stdout(held),
            Form::Roll(roll) if roll.is_behind() => roll.write(&self.file),
            _ => Ok(()),
        };
        self.record_failure(written);
        let (Form::Roll(roll), path) = (&self.form, self.file.path()) else { return Ok(()) };
        if roll.ran_out {
            bail!("{}: the paper ran out after {LONGEST_PAPER} rows of pixels", path.display());
        }
        if roll.got_bytes && roll.rows.is_empty() {
            let state = if self.file.has_old_contents() { "is left as it was" } else { "is blank" };
            tell(format_args!("{} {state}: only the HX-20's printer is drawn", path.display()));
        }
        Ok(())
    }

    fn record_failure(&mut self, result: io::Result<()>) {
        let Err(error) = result else { return };
        if matches!(self.form, Form::Stdout { .. }) && error.kind() == ErrorKind::BrokenPipe {
            self.has_lost_reader = true;
        } else {
            self.file.give_up(error);
        }
    }
}

/// A terminal would obey the printer's control codes, so it gets only text.
fn write_stdout(bytes: &[u8]) -> io::Result<()> {
    if bytes.is_empty() {
        return Ok(());
    }
    let mut stdout = io::stdout().lock();
    if stdout.is_terminal() {
        stdout.write_all(harmless(&String::from_utf8_lossy(bytes).replace('\r', "")).as_bytes())?;
    } else {
        stdout.write_all(bytes)?;
    }
    stdout.flush()
}

impl Roll {
    fn add(&mut self, rows: &[Vec<bool>], file: &OutputFile) -> io::Result<()> {
        let room = LONGEST_PAPER - self.rows.len();
        self.ran_out |= rows.len() > room;
        self.rows.extend(rows.iter().take(room).cloned());
        let is_due = self.written.is_none_or(|(_, since)| since.elapsed() >= PICTURE_INTERVAL);
        if self.is_behind() && is_due { self.write(file) } else { Ok(()) }
    }

    fn is_behind(&self) -> bool {
        self.written.map_or(0, |(shown, _)| shown) < self.rows.len()
    }

    fn write(&mut self, file: &OutputFile) -> io::Result<()> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(USUAL_WIDTH) + 2 * MARGIN;
        let mut dots = vec![0; width * (self.rows.len() + 2 * MARGIN)];
        for (line, row) in dots.chunks_mut(width).skip(MARGIN).zip(&self.rows) {
            line[MARGIN..].iter_mut().zip(row).for_each(|(pixel, &inked)| *pixel = inked.into());
        }
        let picture = screenshot::png(&Picture { width, dots, palette: vec![PAPER, INK] });
        file.replace(&picture.map_err(io::Error::other)?)?;
        self.written = Some((self.rows.len(), Instant::now()));
        Ok(())
    }
}
