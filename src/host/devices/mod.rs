//! The host's folders, files and ports as a machine's devices.

pub mod clock;
mod folder;
mod folder_drive;
mod folder_tape;
mod images;
mod printer;
mod printer_text;
pub mod serial;
mod tape_index;

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use clap::Args;
use hardware::host::{Drive, FixedClock, Peripherals, Tape, WallClock};
use media::Region;
use media::disk::Disk;
use media::tape::TapeFile;

use crate::host::clash::FileUses;
use crate::host::files;
use crate::host::message::tell;
use crate::host::outputs::Outputs;
use clock::HostClock;
use folder_drive::FolderDrive;
use folder_tape::FolderTape;
pub use printer::Printer;

/// What is plugged in.
#[derive(Debug, Args)]
pub struct DeviceOptions {
    /// A folder or disk image as a drive, A to P or 0 to 9; may be repeated [default: A=.]
    #[arg(long, value_name = "DRIVE=PATH", value_parser = parse_drive)]
    drive: Vec<(u8, PathBuf)>,
    /// A folder or recording as the microcassette [default: one in your data folder; in plain mode a blank one]
    #[arg(long, value_name = "PATH")]
    pub cas0: Option<PathBuf>,
    /// A folder or recording as the external cassette
    #[arg(long, value_name = "PATH")]
    cas1: Option<PathBuf>,
    /// A ROM image or folder as the cartridge
    #[arg(long, value_name = "PATH")]
    pac0: Option<PathBuf>,
    /// The serial line: a device, tcp:HOST:PORT, or in=FILE,out=FILE
    #[arg(long, value_name = "PORT")]
    com0: Option<serial::Port>,
    /// Write what is printed to this file; a .png is a picture of the paper, and - is standard output
    #[arg(long, value_name = "FILE")]
    pub printer: Option<PathBuf>,
    /// The same for PTBASIC's second printer, channel 2 [default: it is the first]
    #[arg(long, value_name = "FILE")]
    pub printer2: Option<PathBuf>,
    /// Stop the clock at this time, such as 1983-04-05T06:07:08
    #[arg(long, value_name = "TIME", value_parser = clock::parse)]
    clock: Option<FixedClock>,
}

impl DeviceOptions {
    /// The printers' flags and files, unless those are standard output.
    pub fn printer_files(&self) -> impl Iterator<Item = (&'static str, &Path)> {
        let printers = [("--printer", &self.printer), ("--printer2", &self.printer2)].into_iter();
        printers.filter_map(|(flag, path)| {
            Some((flag, path.as_deref().filter(|path| !printer::is_stdout(path))?))
        })
    }

    /// Adds the files of all of it but the printer. Those in a drive's folder are looked at as they are used.
    pub fn add_uses(&self, uses: &mut FileUses, outputs: &Outputs, usual_tape: Option<&Path>) {
        for (_, image) in self.drive.iter().filter(|(_, path)| !path.is_dir()) {
            uses.reads("the disk image", image);
        }
        let cas0 = self.cas0.as_deref().or(usual_tape);
        for (flag, path) in
            [("--cas0", cas0), ("--cas1", self.cas1.as_deref()), ("--pac0", self.pac0.as_deref())]
        {
            let Some(path) = path else { continue };
            uses.reads(flag, path);
            if path.is_dir() {
                uses.reads("the tape's index", &path.join(tape_index::FILE_NAME));
            }
        }
        if let Some(serial::Port::Files { input, output }) = &self.com0 {
            if let Some(path) = input {
                uses.reads("--com0 in=", path);
            }
            if let Some(path) = output {
                uses.writes("--com0 out=", path);
                outputs.file(path);
            }
        }
    }

    /// Puts the disk that a program came from into the first drive, unless another was named for that.
    pub fn insert_disk(&self, peripherals: &mut Peripherals, path: &Path, disk: &Arc<Disk>) {
        if self.drive.iter().all(|&(number, _)| number != 0) {
            peripherals.drives.insert(0, images::drive(path, Arc::clone(disk)));
        }
    }

    /// Opens all of it but the printer. `usual_tape` is the folder for a microcassette that was not named.
    pub fn plug_in(
        &self,
        usual_tape: Option<&Path>,
        country: Region,
        outputs: &Outputs,
    ) -> Result<Peripherals> {
        let open_tape = |path: &Path| open_tape(path, country);
        let open_cartridge = |path: &Path| open_cartridge(path, country);
        let mut drives = BTreeMap::new();
        drives.insert(0, Box::new(FolderDrive::new(Path::new("."), outputs)) as Box<dyn Drive>);
        for (number, path) in &self.drive {
            drives.insert(*number, named(path, |path| open_drive(path, outputs))?);
        }
        let clock: Box<dyn WallClock> = match self.clock {
            Some(clock) => Box::new(clock),
            None => Box::new(HostClock::start()),
        };
        Ok(Peripherals {
            clock,
            drives,
            cas0: match &self.cas0 {
                Some(path) => Some(named(path, open_tape)?),
                None => usual_tape.map(|folder| Box::new(FolderTape::new(folder, country)) as Box<dyn Tape>),
            },
            cas1: self.cas1.as_deref().map(|path| named(path, open_tape)).transpose()?,
            cartridge: self.pac0.as_deref().map(|path| named(path, open_cartridge)).transpose()?,
            serial: self.com0.as_ref().map(|port| port.line(outputs)),
        })
    }
}

fn named<T>(path: &Path, open: impl Fn(&Path) -> Result<T>) -> Result<T> {
    open(path).with_context(|| path.display().to_string())
}

/// A folder or a disk image as a drive. The caller adds the path to an error.
pub fn open_drive(path: &Path, outputs: &Outputs) -> Result<Box<dyn Drive>> {
    if path.metadata()?.is_dir() {
        Ok(Box::new(FolderDrive::new(path, outputs)))
    } else {
        images::open_disk(path)
    }
}

fn open_tape(path: &Path, country: Region) -> Result<Box<dyn Tape>> {
    let is_new_folder = !path.exists() && path.extension().is_none() && files::folder_of(path).is_dir();
    if is_new_folder {
        tell(format_args!("{}: a blank tape; the first save makes the folder", path.display()));
    }
    if is_new_folder || path.is_dir() {
        Ok(Box::new(FolderTape::new(path, country)))
    } else {
        images::open_recording(path)
    }
}

fn open_cartridge(path: &Path, country: Region) -> Result<Vec<TapeFile>> {
    if path.is_dir() {
        Ok(FolderTape::new(path, country).into_cartridge()?)
    } else {
        images::open_cartridge(path)
    }
}

/// Parses the value of a `--drive` flag.
pub fn parse_drive(text: &str) -> Result<(u8, PathBuf), &'static str> {
    const FORM: &str = "expected a drive, = and a path, such as B=games";
    let (drive, path) = text.split_once('=').filter(|(_, path)| !path.is_empty()).ok_or(FORM)?;
    match drive.trim_end_matches(':').to_ascii_uppercase().as_bytes() {
        [letter @ b'A'..=b'P'] => Ok((letter - b'A', path.into())),
        [digit @ b'0'..=b'9'] => Ok((digit - b'0', path.into())),
        _ => Err(FORM),
    }
}
