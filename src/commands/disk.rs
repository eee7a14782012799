//! `coldstart disk`.

use std::io::{self, Write};
use std::path::{Path, PathBuf};
use std::process::ExitCode;

use anyhow::{Context, Result};
use clap::Subcommand;
use machines::{ReadOptions, Source};
use media::disk::DiskFile;
use media::kind::{self, Kind};
use media::tokenized::has_mark;

use crate::commands::extraction::{Destination, Found, Group, Sparse};
use crate::host::clash::FileUses;
use crate::host::files;
use crate::host::message::{harmless, tell};

#[derive(Debug, Subcommand)]
pub enum Disk {
    /// Show the files on a disk
    List {
        /// A raw image or an ImageDisk (IMD) file
        image: PathBuf,
    },
    /// Copy the files off a disk, with a listing beside each tokenized program
    Extract {
        /// A raw image or an ImageDisk (IMD) file
        image: PathBuf,
        #[command(flatten)]
        destination: Destination,
    },
}

impl Disk {
    pub fn execute(self) -> Result<ExitCode> {
        let (Self::List { image } | Self::Extract { image, .. }) = &self;
        let mut uses = FileUses::default();
        uses.reads("the disk image", image);
        uses.check()?;
        let disk = open(image).with_context(|| image.display().to_string())?;
        match &self {
            Self::List { .. } => list(&disk)?,
            Self::Extract { destination, .. } => {
                let mut options = ReadOptions::default();
                options.region = destination.country;
                let files = disk.files().iter().map(|file| found(&disk, file, &options)).collect();
                destination.write(&[Group { folder: None, files }], uses)?;
            }
        }
        let damaged = disk.files().iter().filter(|file| file.damaged);
        let mut faults: Vec<_> =
            damaged.map(|file| format!("sectors of {} are missing or misread", name(file))).collect();
        if disk.unreadable_entries() > 0 {
            faults.push(format!("{} directory entries cannot be read", disk.unreadable_entries()));
        }
        faults.iter().for_each(|fault| tell(format_args!("{}: {fault}", image.display())));
        Ok(if faults.is_empty() { ExitCode::SUCCESS } else { ExitCode::FAILURE })
    }
}

fn open(image: &Path) -> Result<media::disk::Disk> {
    Ok(media::disk::Disk::read(&files::read(image)?)?)
}

fn name(file: &DiskFile) -> String {
    harmless(&String::from_utf8_lossy(&file.name))
}

fn list(disk: &media::disk::Disk) -> io::Result<()> {
    let mut output = io::stdout().lock();
    writeln!(output, "USER  NAME            BYTES")?;
    for file in disk.files() {
        let marks = [(file.read_only, "  read-only"), (file.system, "  system"), (file.damaged, "  DAMAGED")];
        let marks: String = marks.into_iter().filter_map(|(is_set, mark)| is_set.then_some(mark)).collect();
        writeln!(output, "{:>4}  {:<12}  {:>7}{marks}", file.user, name(file), file.size)?;
    }
    let count = disk.files().len();
    writeln!(output, "{count} file{}, {} KB free", if count == 1 { "" } else { "s" }, disk.free() / 1024)
}

fn found(disk: &media::disk::Disk, file: &DiskFile, options: &ReadOptions) -> Found {
    let contents = disk.contents(file);
    let listing = (has_mark(&contents) && kind::of(&contents) == Kind::Tokenized)
        .then(|| Source::read_with(&contents, options, None).text())
        .filter(|text| !text.is_empty());
    Found { name: file.name.clone(), contents: Sparse::new(&contents), damaged: file.damaged, listing }
}
