//! Disk images, for every command that takes one.

use std::path::Path;

use anyhow::{Result, bail, ensure};
use media::disk::{Disk, DiskFile};
use media::listing::is_mostly_basic;
use media::tokenized::Tokenized;

use crate::host::message::{harmless, tell};
use crate::host::{files, recording};

/// Reads an image, and says what is doubtful about the disk as a whole. The caller adds the path to an error.
pub fn open(path: &Path) -> Result<Disk> {
    if recording::is_recording(path) {
        bail!("it is a recording, not a disk image; `coldstart tape list` shows its files");
    }
    let disk = Disk::open(&files::read_input(path)?)?;
    warn(path, &disk);
    Ok(disk)
}

/// Says what is doubtful about a disk as a whole.
pub fn warn(path: &Path, disk: &Disk) {
    disk.warnings().iter().for_each(|warning| tell(format_args!("{}: {warning}", path.display())));
}

/// The file that is `wanted` by its name or its number among the programs, or else the only program.
pub fn program<'a>(disk: &'a Disk, wanted: Option<&str>) -> Result<&'a DiskFile> {
    let programs: Vec<_> = disk.files().iter().filter(|file| is_program(disk, file)).collect();
    let chosen = match wanted {
        None => programs.first().copied().filter(|_| programs.len() == 1),
        Some(wanted) => {
            let has_stem = |file: &&DiskFile| {
                name(file).split('.').next().is_some_and(|it| it.eq_ignore_ascii_case(wanted))
            };
            let numbered = || programs.get(wanted.parse::<usize>().ok()?.checked_sub(1)?).copied();
            let named = disk.files().iter().find(|file| name(file).eq_ignore_ascii_case(wanted));
            named.or_else(|| programs.iter().copied().find(has_stem)).or_else(numbered)
        }
    };
    let Some(file) = chosen else {
        ensure!(
            !programs.is_empty(),
            "it is a disk with no BASIC program; `coldstart disk list` shows its files"
        );
        let cause =
            wanted.map_or(format!("{} programs", programs.len()), |wanted| format!("no program `{wanted}`"));
        let names: Vec<_> = programs.into_iter().map(name).collect();
        bail!("it is a disk with {cause}; choose one with --program: {}", names.join(", "));
    };
    if let Some(damage) = file.damage() {
        bail!("{} is damaged: {damage}; `coldstart disk extract` keeps what is left of it", name(file));
    }
    Ok(file)
}

fn is_program(disk: &Disk, file: &DiskFile) -> bool {
    /// More than any of the machines has room for, even as text.
    const LARGEST: usize = 128 << 10;
    let has_basic = |contents: Vec<u8>| {
        Tokenized::read(&contents).is_some_and(|it| !it.lines.is_empty()) || is_mostly_basic(&contents)
    };
    let name = file.name.to_ascii_uppercase();
    // The HX-20 gives its programs no type unless asked.
    name.ends_with(b".BAS")
        || !name.ends_with(b".DAT") && (1..=LARGEST).contains(&file.size) && has_basic(disk.contents(file))
}

/// A file's name, for a message.
pub fn name(file: &DiskFile) -> String {
    harmless(&String::from_utf8_lossy(&file.name))
}
