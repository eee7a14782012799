//! `coldstart disk`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::{Args, Subcommand, ValueEnum};
use machines::{Program, ReadOptions, Source, System};
use media::Region;
use media::disk::{DiskFile, NewDisk};
use media::kind::{self, Kind};
use media::tokenized::has_mark;

use crate::commands::extraction::{Destination, Found, Group, Sparse};
use crate::commands::options::country_parser;
use crate::commands::tape::is_loadable;
use crate::host::clash::FileUses;
use crate::host::disk_image::{self, name};
use crate::host::files::{self, has_extension};
use crate::host::message::{harmless, tell};
use crate::host::program_file::ProgramFile;

#[derive(Debug, Subcommand)]
pub enum Disk {
    /// Show the files on a disk
    List {
        /// A raw, ImageDisk (IMD), D88 or Teledisk image
        image: PathBuf,
    },
    /// Copy the files off a disk, with a listing beside each tokenized program
    Extract {
        /// A raw, ImageDisk (IMD), D88 or Teledisk image
        image: PathBuf,
        #[command(flatten)]
        destination: Destination,
    },
    /// Write files to a new disk image
    Create(Create),
}

#[derive(Debug, Args)]
pub struct Create {
    /// The image to write: IMD or D88 if its name ends so, and otherwise raw
    output: PathBuf,
    /// Programs and data; with none, the disk is empty
    files: Vec<PathBuf>,
    /// Whose disk it is
    #[arg(long, value_enum, default_value = "qx10", ignore_case = true)]
    format: Format,
    /// Replace the image if it exists
    #[arg(long)]
    force: bool,
    /// The national character set of the listings [default: the one that they need]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    country: Option<Region>,
}

#[derive(Debug, Clone, Copy, ValueEnum)]
enum Format {
    /// The QX-10's, of 380 KB
    #[value(alias = "qx-10", alias = "epsqx10")]
    Qx10,
    /// That of the HX-20's TF-20 drive, of 280 KB
    #[value(alias = "tf-20", alias = "hx20")]
    Tf20,
}

impl Disk {
    pub fn execute(self) -> Result<ExitCode> {
        match self {
            Self::Create(create) => create.execute(),
            Self::List { image } => rescue(&image, None),
            Self::Extract { image, destination } => rescue(&image, Some(&destination)),
        }
    }
}

/// Lists a disk, or extracts it.
fn rescue(image: &Path, destination: Option<&Destination>) -> Result<ExitCode> {
    let mut uses = FileUses::default();
    uses.reads_input("the disk image", image);
    uses.check()?;
    let disk = disk_image::open(image).with_context(|| image.display().to_string())?;
    match destination {
        None => list(&disk)?,
        Some(destination) => {
            let mut options = ReadOptions::default();
            options.region = destination.country;
            let files = disk.files().iter().map(|file| found(&disk, file, &options)).collect();
            destination.write(&[Group { folder: None, files }], uses)?;
        }
    }
    let mut is_sound = disk.unreadable_entries() == 0;
    for (file, damage) in disk.files().iter().filter_map(|file| Some((file, file.damage()?))) {
        tell(format_args!("{}: {} is damaged: {damage}", image.display(), name(file)));
        is_sound = false;
    }
    Ok(if is_sound { ExitCode::SUCCESS } else { ExitCode::FAILURE })
}

fn list(disk: &media::disk::Disk) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, "USER  NAME            BYTES")?;
    for file in disk.files() {
        let marks = [(file.read_only, "  read-only"), (file.system, "  system"), (file.damaged, "  DAMAGED")];
        let marks: String = marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).collect();
        writeln!(output, "{:>4}  {:<12}  {:>7}{marks}", file.user, name(file), file.size)?;
    }
    writeln!(output, "{}, {} layout", summary(disk.files().len(), disk.free()), disk.layout())
}

fn summary(count: usize, free: usize) -> String {
    format!("{count} file{}, {} KB free", if count == 1 { "" } else { "s" }, free / 1024)
}

fn found(disk: &media::disk::Disk, file: &DiskFile, options: &ReadOptions) -> Found {
    let contents = disk.contents(file);
    let listing = (has_mark(&contents) && kind::of(&contents) == Kind::Tokenized)
        .then(|| Source::read_with(&contents, options, None).text())
        .filter(|text| !text.is_empty());
    Found { name: file.name.clone(), contents: Sparse::new(&contents), damaged: file.damaged, listing }
}

impl Create {
    fn execute(self) -> Result<ExitCode> {
        let output = &self.output;
        let mut uses = FileUses::default();
        self.files.iter().for_each(|path| uses.reads("the input", path));
        uses.writes("the disk image", output);
        uses.check()?;
        anyhow::ensure!(
            !["td0", "hfe"].iter().any(|extension| has_extension(output, extension)),
            "{}: an image is written as IMD, D88 or raw, so end its name in .imd, .d88 or .img",
            output.display()
        );
        let (mut disk, system) = match self.format {
            Format::Qx10 => (NewDisk::qx10(), System::Qx10),
            Format::Tf20 => (NewDisk::tf20(), System::Hx20),
        };
        let mut names = Vec::new();
        for path in &self.files {
            let name =
                media::disk::name_of_host_file(&path.file_name().unwrap_or_default().to_string_lossy());
            disk.add(&name, &self.contents(path, system)?).with_context(|| path.display().to_string())?;
            names.push(String::from_utf8_lossy(&name).into_owned());
        }
        let image = if has_extension(output, "imd") {
            disk.imd()
        } else if has_extension(output, "d88") || has_extension(output, "d77") {
            disk.d88()
        } else {
            disk.raw()
        };
        files::write_named(output, self.force, |file| file.write_all(&image))?;
        let (output, summary) = (harmless(&output.display().to_string()), summary(names.len(), disk.free()));
        let names = if names.is_empty() { String::new() } else { format!(": {}", names.join(", ")) };
        writeln!(io::stdout(), "wrote {output}, a {} disk of {summary}{names}", disk.layout())?;
        Ok(ExitCode::SUCCESS)
    }

    /// A file goes on the disk as it is, unless it is a listing that the machine could not load so.
    fn contents(&self, path: &Path, system: System) -> Result<Vec<u8>> {
        let contents = files::read(path).with_context(|| path.display().to_string())?;
        if !has_extension(path, "bas") || kind::of(&contents) != Kind::Text || contents.is_empty() {
            return Ok(contents);
        }
        let mut options = ReadOptions::default();
        (options.system, options.region) = (Some(system), self.country);
        let program = ProgramFile::parse(path, &contents, options)?;
        if matches!(program.source.program(), Program::Text(lines) if contents.contains(&b'\r') && is_loadable(&contents, &lines))
        {
            return Ok(contents);
        }
        tell(format_args!("{}: put in the form that the machine reads", path.display()));
        Ok(program.source.ascii())
    }
}
