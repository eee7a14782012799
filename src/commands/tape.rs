//! `coldstart tape`.

mod code;

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;
use std::time::Duration;

use anyhow::{Context, Result, ensure};
use clap::{Args, Subcommand};
use frontend::loading::tape_name;
use machines::{Program, Source, System};
use media::charset::Charset;
use media::listing::looks_like_basic;
use media::tape::{Condition, FileKind, PROTECTED, Recording, Rescued, TapeFile, join_passes};
use media::{Country, Region};

use crate::commands::extraction::{Destination, Found, Group, Sparse};
use crate::commands::options::country_parser;
use crate::host::clash::FileUses;
use crate::host::code_file::Placement;
use crate::host::devices::clock;
use crate::host::files::{self, has_extension};
use crate::host::message::{harmless, tell};
use crate::host::program_file::{self, ProgramFile};
use crate::host::recording;
pub use code::code_tape_file;

/// More than the machine's memory, and over half an hour of tape.
const LARGEST_FILE: usize = 128 << 10;

#[derive(Debug, Subcommand)]
pub enum Tape {
    /// Show the files on recordings, and the state of their blocks
    List {
        /// Sound files, such as WAV, FLAC, MP3 or M4A. Several passes over one tape are joined
        #[arg(required = true)]
        recordings: Vec<PathBuf>,
    },
    /// Copy the files off recordings, with a listing beside each program
    Extract {
        /// Sound files, such as WAV, FLAC, MP3 or M4A. Several passes over one tape are joined
        #[arg(required = true)]
        recordings: Vec<PathBuf>,
        #[command(flatten)]
        destination: Destination,
    },
    /// Write files as a recording to be played to an HX-20
    Create(Create),
}

#[derive(Debug, Args)]
pub struct Create {
    /// The WAV file to write
    output: PathBuf,
    /// Programs, data, machine code or Forth screens
    #[arg(required = true)]
    files: Vec<PathBuf>,
    /// Replace the WAV file if it exists
    #[arg(long)]
    force: bool,
    /// The national character set of the listings [default: the one that they need]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    country: Option<Region>,
    #[command(flatten)]
    placement: Placement,
}

impl Tape {
    pub fn execute(self) -> Result<ExitCode> {
        match self {
            Self::Create(create) => create.execute(),
            Self::List { recordings } => rescue(&recordings, None),
            Self::Extract { recordings, destination } => rescue(&recordings, Some(&destination)),
        }
    }
}

/// Lists each recording, and extracts them all. One that cannot be read does not hold up the others.
fn rescue(recordings: &[PathBuf], destination: Option<&Destination>) -> Result<ExitCode> {
    let mut uses = FileUses::default();
    recordings.iter().filter(|path| !path.is_dir()).for_each(|path| uses.reads_input("the recording", path));
    uses.check()?;
    let are_many = recordings.len() > 1;
    let (mut status, mut tapes) = (0, Vec::new());
    for path in recordings {
        match recording::read(path) {
            Ok(Recording { files, heard, .. }) if files.is_empty() => {
                tell(format_args!("{}: no HX-20 file was found on it: {heard}", path.display()));
                status = status.max(1);
            }
            Ok(Recording { files, .. }) => tapes.push((path, files)),
            Err(error) => {
                tell(format_args!("{}: {error:#}", path.display()));
                status = crate::REFUSED;
            }
        }
    }
    join_passes(&mut tapes.iter_mut().map(|(_, files)| files).collect::<Vec<_>>());
    let listed = tapes.iter().enumerate().try_for_each(|(index, (path, files))| {
        if are_many {
            let gap = if index == 0 { "" } else { "\n" };
            writeln!(io::stdout(), "{gap}{}:", harmless(&path.display().to_string()))?;
        }
        list(files)
    });
    if let Some(destination) = destination.filter(|_| !tapes.is_empty()) {
        let group = |(path, files): &(&PathBuf, Vec<Rescued>)| Group {
            folder: are_many.then(|| path.file_stem().unwrap_or_default().to_owned()),
            files: files.iter().map(|it| found(it, destination.country)).collect(),
        };
        destination.write(&tapes.iter().map(group).collect::<Vec<_>>(), uses)?;
    }
    listed?;
    for (path, files) in &tapes {
        for rescued in files.iter().filter(|rescued| !rescued.is_whole()) {
            let state = if rescued.file.damaged {
                "is damaged; record the tape again, and give both recordings to have their blocks joined"
            } else {
                "has lost its header or end block, but no data"
            };
            tell(format_args!("{}: {} {state}", path.display(), tape_name(&rescued.file)));
            status = status.max(1);
        }
    }
    Ok(ExitCode::from(status))
}

fn list(files: &[Rescued]) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, " START  NAME          KIND               BYTES  WRITTEN            BLOCKS")?;
    for rescued in files {
        let (file, start) = (&rescued.file, minutes(rescued.start));
        let (name, kind, size) = (tape_name(file), kind(file), file.contents.len());
        writeln!(
            output,
            "{start:>6}  {name:<12}  {kind:<17} {size:>6}  {:<17}  {}",
            written(file),
            blocks(rescued)
        )?;
    }
    Ok(())
}

fn minutes(time: Duration) -> String {
    format!("{}:{:02}", time.as_secs() / 60, time.as_secs() % 60)
}

fn kind(file: &TapeFile) -> &'static str {
    match file.kind {
        FileKind::Data => "data",
        FileKind::MachineCode => "machine code",
        FileKind::Program if file.ascii => "ASCII program",
        FileKind::Program if file.contents.first() == Some(&PROTECTED) => "protected program",
        FileKind::Program if file.is_tokenized() => "tokenized program",
        FileKind::Program => "Forth screen",
    }
}

/// As the machine shows a date and a time.
fn written(file: &TapeFile) -> String {
    if !file.written.iter().all(u8::is_ascii_digit) {
        return "-".to_owned();
    }
    let pairs: Vec<_> = file.written.chunks(2).map(String::from_utf8_lossy).collect();
    format!("{} {}", pairs[..3].join("/"), pairs[3..].join(":"))
}

/// Such as `16 good, 1 repaired (4), 2 lost (7-8): DAMAGED`.
fn blocks(rescued: &Rescued) -> String {
    let mut text = format!("{} good", rescued.numbers(Condition::Good).len());
    for (condition, word) in [(Condition::Repaired, "repaired"), (Condition::Lost, "lost")] {
        let numbers = rescued.numbers(condition);
        let name = |number: usize| match number {
            0 => "header".to_owned(),
            _ if number + 1 == rescued.blocks.len() => "end".to_owned(),
            _ => number.to_string(),
        };
        let runs = numbers.chunk_by(|before, after| before + 1 == *after).map(|run| match *run {
            [first, _, .., last] => format!("{} to {}", name(first), name(last)),
            _ => run.iter().map(|&number| name(number)).collect::<Vec<_>>().join(", "),
        });
        if !numbers.is_empty() {
            text += &format!(", {} {word} ({})", numbers.len(), runs.collect::<Vec<_>>().join(", "));
        }
    }
    if rescued.passes() > 1 {
        text += &format!(", from {} passes", rescued.passes());
    }
    text + if rescued.file.damaged { ": DAMAGED" } else { "" }
}

fn found(rescued: &Rescued, country: Option<Region>) -> Found {
    let file = &rescued.file;
    let name = Some(file.full_name()).filter(|name| !name.is_empty()).unwrap_or(b"UNNAMED".into());
    let listing = rescued.listing(|file| Source::text_of_tape_file_in(file, country.unwrap_or_default()));
    Found { name, contents: Sparse::new(&rescued.as_saved()), damaged: file.damaged, listing }
}

impl Create {
    fn execute(self) -> Result<ExitCode> {
        let mut uses = FileUses::default();
        self.files.iter().for_each(|path| uses.reads("the input", path));
        uses.writes("the recording", &self.output);
        uses.check()?;
        let placed = code::placed_file(&self.files, self.placement)?;
        let files_of = |path: &PathBuf| {
            let placement = if placed == Some(path) { self.placement } else { Placement::default() };
            tape_files(path, self.country, placement)
        };
        let files = self.files.iter().map(files_of).collect::<Result<Vec<_>>>()?;
        write_recording(&self.output, &files.concat(), self.force)?;
        Ok(ExitCode::SUCCESS)
    }
}

/// Writes a WAV file, and says what is on it.
pub fn write_recording(path: &Path, files: &[TapeFile], force: bool) -> Result<()> {
    ensure!(
        has_extension(path, "wav"),
        "{}: a recording is written as WAV, so its name must end in .wav",
        path.display()
    );
    let length = files::write_named(path, force, |output| recording::create(output, files))?;
    let names: Vec<_> = files.iter().map(|file| format!("{} ({})", tape_name(file), kind(file))).collect();
    Ok(writeln!(io::stdout(), "wrote {}, {} long: {}", path.display(), minutes(length), names.join(", "))?)
}

/// The header that a host file gets on tape, with `contents`.
pub fn tape_file(path: &Path, contents: Vec<u8>) -> TapeFile {
    let host_name = path.file_name().unwrap_or_default().to_string_lossy();
    let name = media::tape::name_of_host_file(&host_name, Charset::Hx20(Country::Usa));
    TapeFile::from_contents(&name, contents, clock::written(path))
}

/// A file that the machine can read goes on tape as it is. Other program text is put in the machine's form.
fn tape_files(path: &Path, country: Option<Region>, placement: Placement) -> Result<Vec<TapeFile>> {
    let contents = files::read(path).with_context(|| path.display().to_string())?;
    if let Some(file) = code::tape_file_of(path, &contents, placement)? {
        return Ok(vec![file]);
    }
    ensure!(
        contents.len() <= LARGEST_FILE,
        "{}: too big for a tape; the limit is {} KB",
        path.display(),
        LARGEST_FILE >> 10
    );
    let file = tape_file(path, contents);
    let contents = &file.contents;
    if !file.ascii {
        return Ok(vec![file]);
    }
    let is_forth = program_file::is_named_as_forth(path);
    let is_basic = has_extension(path, "bas") || !has_extension(path, "dat") && looks_like_basic(contents);
    if !is_forth && !is_basic {
        return Ok(vec![file]);
    }
    let system = if is_forth { System::Forth } else { System::Hx20 };
    let mut options = machines::ReadOptions::default();
    (options.system, options.region) = (Some(system), country);
    let program = ProgramFile::parse(path, contents, options)?;
    match program.source.program() {
        Program::Text(lines) if !is_forth && is_loadable(contents, &lines) => {
            Ok(vec![TapeFile { kind: FileKind::Program, ..file }])
        }
        _ => {
            tell(format_args!("{}: put in the form that the machine reads", path.display()));
            program.source.tape_files(&file, true).map_err(|error| program.locate(error))
        }
    }
}

/// Whether the machine would read `text` as just those lines.
pub fn is_loadable(text: &[u8], lines: &[Vec<u8>]) -> bool {
    let line_end = if text.contains(&b'\r') { b'\r' } else { b'\n' };
    let text = text.split(|&byte| byte == 0x1A).next().unwrap_or_default();
    let read = text
        .split_inclusive(|&byte| byte == line_end)
        .map(|line| (line.trim_ascii(), line.ends_with(&[line_end])));
    read.filter(|(line, _)| !line.is_empty()).eq(lines.iter().map(|line| (line.as_slice(), true)))
}
