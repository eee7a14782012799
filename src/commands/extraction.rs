//! Writing the files of a tape or disk into a folder.

use std::collections::HashSet;
use std::fs::{self, File};
use std::io::{self, Seek, Write};
use std::path::PathBuf;

use anyhow::{Context, Result, bail};
use clap::Args;
use media::Country;

use crate::commands::options::country_parser;
use crate::host::file_name;
use crate::host::files::{self, Existing};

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
    pub country: Option<Country>,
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

impl Destination {
    /// Writes all the files, or none if one is in the way, and says which on standard output.
    pub fn write(&self, files: &[Found]) -> Result<()> {
        let plan = self.plan(files)?;
        let in_the_way = plan.iter().find(|(path, _)| fs::symlink_metadata(path).is_ok());
        if let Some((path, _)) = in_the_way.filter(|_| !self.force) {
            bail!("{} exists, so nothing was written; give another folder, or --force", path.display());
        }
        fs::create_dir_all(&self.to).with_context(|| self.to.display().to_string())?;
        for (path, contents) in &plan {
            files::write_with(path, Existing::replaced_if(self.force), |file| contents.write_to(file))
                .with_context(|| path.display().to_string())?;
        }
        plan.iter().try_for_each(|(path, _)| Ok(writeln!(io::stdout(), "wrote {}", path.display())?))
    }

    /// Gives every file and listing a safe name of its own, also where letter case does not count.
    fn plan(&self, files: &[Found]) -> Result<Vec<(PathBuf, Sparse)>> {
        let mut taken = HashSet::new();
        let mut claim = |file: &Found, ending: &str| {
            let mark = if file.damaged { ".damaged" } else { "" };
            let mut names = file_name::candidates(&file.name).map(|name| format!("{name}{mark}{ending}"));
            let name = names.find(|name| taken.insert(name.to_ascii_uppercase()));
            name.map(|name| self.to.join(name)).context("too many files have one name")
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
