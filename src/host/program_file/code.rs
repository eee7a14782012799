//! Program files that hold machine code.

use std::path::Path;

use anyhow::{Context, Result};
use frontend::code_loading::TapeCode;
use frontend::loading::tape_name;
use machines::{MachineCode, ReadOptions, System};
use media::tape::TapeFile;

use super::{ProgramFile, explain_tape_error};
use crate::host::code_file::{Placement, check_system};
use crate::host::files;
use crate::host::message::tell;

impl ProgramFile {
    /// As [`Self::read`], for a command that can be told where machine code belongs.
    pub fn read_placed(path: &Path, options: ReadOptions, placement: Placement) -> Result<Self> {
        if placement.address.is_some() {
            let read = || {
                let code = placement.read(&files::read_input(path)?)?.context("it holds no machine code")?;
                Self::of_code(path, code, options)
            };
            return read().with_context(|| path.display().to_string());
        }
        let mut file = Self::read(path, options)?;
        if placement.is_given() {
            let code =
                file.code.with_context(|| format!("{}: --entry is only for machine code", path.display()))?;
            file.code = Some(placement.with_entry(code));
        }
        Ok(file)
    }

    pub(super) fn of_code(path: &Path, code: MachineCode, options: ReadOptions) -> Result<Self> {
        check_system(options.system)?;
        let mut reading = ReadOptions::default();
        (reading.system, reading.region) = (Some(System::Hx20), options.region);
        let comment = Self::parse(Path::new(""), b"10 REM", reading)?;
        Ok(Self { path: path.to_owned(), code: Some(code), ..comment })
    }

    /// The first machine code on a tape that has no other program.
    pub(super) fn of_code_on_tape(path: &Path, files: Vec<TapeFile>, options: ReadOptions) -> Result<Self> {
        let TapeCode { code, file, choices, rest, .. } =
            TapeCode::choose(files).map_err(explain_tape_error)?;
        if choices > 1 {
            let name = tape_name(&file);
            tell(format_args!(
                "{}: taking {name}, the first of {choices} files of machine code",
                path.display()
            ));
        }
        Ok(Self { label: Some(file), rest_of_tape: rest, ..Self::of_code(path, code, options)? })
    }
}
