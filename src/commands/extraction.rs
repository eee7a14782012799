//! Writing the files of a tape or disk into a folder.

use std::collections::HashSet;
use std::ffi::OsString;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use clap::Args;
use media::Region;

use crate::commands::options::country_parser;
use crate::host::clash::FileUses;
use crate::host::file_name;
use crate::host::files::{self, Existing};
use crate::host::message::harmless;

/// Where files go.
#[derive(Debug, Args)]
pub struct Destination {
    /// The folder to write to; it is made if need be
    #[arg(long, value_name = "DIR", default_value = ".")]
    to: PathBuf,
    /// Replace files that exist
    #[arg(long)]
    force: bool,
    /// The national character set of the listings [default: usa]
    #[arg(long, value_name = "NAME", value_parser = country_parser(), ignore_case = true)]
    pub country: Option<Region>,
}

/// A file to be written.
pub struct Found {
    /// As the machine has it, which can be anything.
    pub name: Vec<u8>,
    pub contents: Sparse,
    pub damaged: bool,
    /// Its program as readable text, to go beside it.
    pub listing: Option<String>,
}

/// Bytes without their runs of zeros. The holes in a 400 KB disk's random files can come to a gigabyte.
#[derive(Clone)]
pub struct Sparse {
    /// Each with its offset.
    blocks: Vec<(u64, Vec<u8>)>,
    length: u64,
}

impl Sparse {
    pub fn new(bytes: &[u8]) -> Self {
        const BLOCK: usize = 2048;
        let blocks = (0..).step_by(BLOCK).zip(bytes.chunks(BLOCK)).filter(|(_, block)| *block != [0; BLOCK]);
        Self {
            blocks: blocks.map(|(offset, block)| (offset, block.to_vec())).collect(),
            length: bytes.len() as u64,
        }
    }

    fn write_to(&self, file: &mut File) -> io::Result<()> {
        for (offset, block) in &self.blocks {
            file.seek(io::SeekFrom::Start(*offset))?;
            file.write_all(block)?;
        }
        file.set_len(self.length)
    }
}

/// The files of one tape or disk.
pub struct Group {
    /// The name for a folder of their own, within the destination.
    pub folder: Option<OsString>,
    pub files: Vec<Found>,
}

impl Destination {
    /// Writes all the files, or none if one is in the way or is among the inputs in `uses`, and says which on
    /// standard output.
    pub fn write(&self, groups: &[Group], mut uses: FileUses) -> Result<()> {
        let folders = self.folders(groups);
        let mut plan = Vec::new();
        for (group, folder) in groups.iter().zip(&folders) {
            plan.extend(Self::plan(&group.files, folder)?);
        }
        let in_the_way: Vec<_> =
            plan.iter().filter_map(|(path, _)| Some((path, fs::symlink_metadata(path).ok()?))).collect();
        in_the_way.iter().for_each(|(path, _)| uses.writes("the extracted file", path));
        uses.check()?;
        for (path, found) in in_the_way {
            // The names come from the tape or disk, so a link is not followed to wherever it may lead.
            if !found.is_file() {
                bail!(
                    "{} exists as a link or folder, so nothing was written; give another folder",
                    path.display()
                );
            }
            if !self.force {
                bail!("{} exists, so nothing was written; give another folder, or --force", path.display());
            }
        }
        for folder in &folders {
            fs::create_dir_all(folder).with_context(|| folder.display().to_string())?;
        }
        for (path, contents) in &plan {
            files::write_with(path, Existing::replaced_if(self.force), |file| contents.write_to(file))
                .with_context(|| path.display().to_string())?;
        }
        let mut names = plan.iter().map(|(path, _)| harmless(&path.display().to_string()));
        names.try_for_each(|name| Ok(writeln!(io::stdout(), "wrote {name}")?))
    }

    /// The folder of each group. A second of one name is `NAME~2`, and so is one whose name a file has.
    fn folders(&self, groups: &[Group]) -> Vec<PathBuf> {
        let mut taken = HashSet::new();
        let mut folder = |group: &Group| {
            let Some(stem) = &group.folder else { return self.to.clone() };
            let mut name = stem.clone();
            for copy in 2.. {
                let is_dots = name.as_encoded_bytes().iter().all(|&byte| byte == b'.');
                if !is_dots && !self.to.join(&name).is_file() && taken.insert(name.to_ascii_uppercase()) {
                    break;
                }
                name = stem.clone();
                name.push(format!("~{copy}"));
            }
            self.to.join(name)
        };
        groups.iter().map(&mut folder).collect()
    }

    /// Gives every file and listing a safe name of its own, also where letter case does not count.
    fn plan(files: &[Found], folder: &Path) -> Result<Vec<(PathBuf, Sparse)>> {
        let mut taken = HashSet::new();
        let mut claim = |file: &Found, ending: &str| {
            let mark = if file.damaged { ".damaged" } else { "" };
            let mut names = file_name::candidates(&file.name).map(|name| format!("{name}{mark}{ending}"));
            let name = names.find(|name| taken.insert(name.to_ascii_uppercase()));
            name.map(|name| folder.join(name)).context("too many files have one name")
        };
        let paths = files.iter().map(|file| claim(file, "")).collect::<Result<Vec<_>>>()?;
        let mut plan = Vec::new();
        for (file, path) in files.iter().zip(paths) {
            plan.push((path, file.contents.clone()));
            if let Some(listing) = &file.listing {
                plan.push((claim(file, ".txt")?, Sparse::new(listing.as_bytes())));
            }
        }
        Ok(plan)
    }
}
