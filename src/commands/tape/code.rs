//! Putting machine code on a tape.

use std::path::{Path, PathBuf};

use anyhow::{Context, Result, bail};
use machines::MachineCode;
use media::kind::{self, Kind};
use media::tape::{FileKind, TapeFile};

use super::tape_file;
use crate::host::code_file::Placement;
use crate::host::files::{self, has_extension};

/// The file that `LOADM` reads, named after a host file.
pub fn code_tape_file(path: &Path, code: &MachineCode) -> TapeFile {
    let header = tape_file(path, Vec::new());
    TapeFile {
        kind: FileKind::MachineCode,
        ascii: false,
        long_gaps: false,
        contents: code.to_records(),
        ..header
    }
}

/// The tape file for an assembler's output or a bare binary; `None` for what goes on tape in another way.
pub fn tape_file_of(path: &Path, contents: &[u8], placement: Placement) -> Result<Option<TapeFile>> {
    // A program may read records as its data, and the machine's own form is kept byte for byte.
    if !placement.is_given() && (has_extension(path, "dat") || kind::of(contents) == Kind::MachineCode) {
        return Ok(None);
    }
    let code = placement.read(contents).with_context(|| path.display().to_string())?;
    if code.is_none() && placement.is_given() {
        bail!("{}: --entry is only for machine code; a bare binary needs --address too", path.display());
    }
    Ok(code.map(|code| code_tape_file(path, &code)))
}

/// The one of the files that `--address` or `--entry` is meant for, if either is given.
pub fn placed_file(paths: &[PathBuf], placement: Placement) -> Result<Option<&PathBuf>> {
    if !placement.is_given() || paths.len() == 1 {
        return Ok(paths.first());
    }
    let mut candidates = Vec::new();
    for path in paths {
        let contents = files::read(path).with_context(|| path.display().to_string())?;
        let has_addresses = MachineCode::read(&contents).is_some();
        let is_bare = !has_addresses && (kind::of(&contents) == Kind::Binary || has_extension(path, "bin"));
        if if placement.address.is_some() { is_bare } else { has_addresses } {
            candidates.push(path);
        }
    }
    match candidates[..] {
        [only] => Ok(Some(only)),
        _ => bail!(
            "--address and --entry are for one file of machine code, and {} of these could be it; \
             `coldstart convert` gives a file its addresses beforehand",
            candidates.len()
        ),
    }
}
