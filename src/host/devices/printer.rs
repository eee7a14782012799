//! Where the printer's output goes.

use std::fs::File;
use std::io::Write;
use std::path::{Path, PathBuf};
use std::time::{Duration, Instant};

use anyhow::{Context, Result, bail};
use hardware::{Picture, Rgb};

use crate::host::files::{self, has_extension};
use crate::host::message::tell;
use crate::host::screenshot;

/// The most rows of dots in a picture of the paper: 20,000 lines, or several rolls.
const LONGEST_PAPER: usize = 200_000;
/// The picture is written whole each time, so it is brought up to date no more often than this.
const PICTURE_INTERVAL: Duration = Duration::from_secs(1);
const MARGIN: usize = 8;
/// The HX-20's paper, for a picture on which nothing was printed.
const USUAL_WIDTH: usize = 144;
const PAPER: Rgb = [0xFB, 0xF8, 0xEE];
const INK: Rgb = [0x3A, 0x2A, 0x6A];

/// The file of `--printer`.
pub struct Printer {
    path: PathBuf,
    form: Form,
}

enum Form {
    Bytes(File),
    Roll(Roll),
}

struct Roll {
    rows: Vec<Vec<bool>>,
    /// How many of them the file shows, and since when.
    written: (usize, Instant),
    got_bytes: bool,
    ran_out: bool,
}

impl Printer {
    /// Creates the file, so that a wrong path shows before anything is printed.
    pub fn create(path: &Path) -> Result<Self> {
        let form = if has_extension(path, "png") {
            let mut roll =
                Roll { rows: Vec::new(), written: (0, Instant::now()), got_bytes: false, ran_out: false };
            roll.write(path).map(|()| Form::Roll(roll))
        } else {
            File::create(path).map(Form::Bytes).map_err(Into::into)
        };
        Ok(Self { form: form.with_context(|| path.display().to_string())?, path: path.to_owned() })
    }

    /// Whether it needs the dots, and not only the bytes.
    pub fn wants_paper(&self) -> bool {
        matches!(self.form, Form::Roll(_))
    }

    /// Takes what has been printed since the last call.
    pub fn print(&mut self, bytes: &[u8], rows: &[Vec<bool>]) -> Result<()> {
        let printed = match &mut self.form {
            Form::Bytes(file) => file.write_all(bytes).map_err(Into::into),
            Form::Roll(roll) => {
                roll.got_bytes |= !bytes.is_empty();
                roll.add(rows, &self.path)
            }
        };
        printed.with_context(|| self.path.display().to_string())
    }

    /// Completes the file.
    pub fn finish(&mut self) -> Result<()> {
        let Form::Roll(roll) = &mut self.form else { return Ok(()) };
        let name = self.path.display();
        roll.write(&self.path).with_context(|| name.to_string())?;
        if roll.ran_out {
            bail!("{name}: the paper ran out after {LONGEST_PAPER} rows of dots");
        }
        if roll.got_bytes && roll.rows.is_empty() {
            tell(format_args!("{name} is blank: only the HX-20's printer is drawn"));
        }
        Ok(())
    }
}

impl Roll {
    fn add(&mut self, rows: &[Vec<bool>], path: &Path) -> Result<()> {
        let room = LONGEST_PAPER - self.rows.len();
        self.ran_out |= rows.len() > room;
        self.rows.extend(rows.iter().take(room).cloned());
        let (shown, since) = self.written;
        if shown < self.rows.len() && since.elapsed() >= PICTURE_INTERVAL { self.write(path) } else { Ok(()) }
    }

    fn write(&mut self, path: &Path) -> Result<()> {
        let width = self.rows.iter().map(Vec::len).max().unwrap_or(USUAL_WIDTH) + 2 * MARGIN;
        let mut dots = vec![0; width * (self.rows.len() + 2 * MARGIN)];
        for (line, row) in dots.chunks_mut(width).skip(MARGIN).zip(&self.rows) {
            line[MARGIN..].iter_mut().zip(row).for_each(|(dot, &inked)| *dot = inked.into());
        }
        files::write_output(path, &screenshot::png(&Picture { width, dots, palette: vec![PAPER, INK] })?)?;
        self.written = (self.rows.len(), Instant::now());
        Ok(())
    }
}
