//! Converting machine code.

use std::io::{self, Write};
use std::process::ExitCode;

use anyhow::{Result, ensure};
use machines::MachineCode;
use media::tape::TapeFile;

use super::{Convert, Form};
use crate::commands::tape::{code_tape_file, write_recording};
use crate::host::files::{self, has_extension};

const S_RECORD_EXTENSIONS: [&str; 4] = ["s19", "srec", "mot", "txt"];
const INTEL_HEX_EXTENSIONS: [&str; 2] = ["hex", "ihx"];

impl Convert {
    /// Writes a tape, an assembler's text, or else the file that `LOADM` reads. `label` is its header on a tape.
    pub(super) fn write_code(&self, code: &MachineCode, label: Option<TapeFile>) -> Result<ExitCode> {
        ensure!(self.to != Some(Form::Ascii), "{}: machine code has no ASCII form", self.input.display());
        let is_named = |extensions: &[&str]| extensions.iter().any(|it| has_extension(&self.output, it));
        if is_named(&["wav", "flac", "mp3"]) {
            let unnamed = files::is_standard_stream(&self.input);
            let named = if unnamed { &self.output.with_extension("") } else { &self.input };
            let file = match label {
                Some(label) => TapeFile { contents: code.to_records(), ..label },
                None => code_tape_file(named, code),
            };
            write_recording(&self.output, &[file], self.force)?;
            return Ok(ExitCode::SUCCESS);
        }
        let to_stdout = files::is_standard_stream(&self.output);
        let is_text = to_stdout || is_named(&S_RECORD_EXTENSIONS) || is_named(&INTEL_HEX_EXTENSIONS);
        let contents = match self.to.unwrap_or(if is_text { Form::Text } else { Form::Tokenized }) {
            Form::Text if is_named(&INTEL_HEX_EXTENSIONS) => code.to_intel_hex().into_bytes(),
            Form::Text => code.to_s_records().into_bytes(),
            _ => code.to_records(),
        };
        if to_stdout {
            io::stdout().write_all(&contents)?;
        } else {
            files::write_named(&self.output, self.force, |file| file.write_all(&contents))?;
        }
        Ok(ExitCode::SUCCESS)
    }
}
