//! `coldstart convert`.

mod code;

use std::io::{self, Write};
use std::path::PathBuf;
use std::process::ExitCode;

use anyhow::Result;
use clap::{Args, ValueEnum};

use super::options::ReadingOptions;
use super::tape::{tape_file, write_recording};
use crate::host::clash::FileUses;
use crate::host::code_file::Placement;
use crate::host::files::{self, has_extension};
use crate::host::message::tell;
use crate::host::program_file::ProgramFile;

#[derive(Debug, Args)]
pub struct Convert {
    /// A listing, a tokenized or protected program, Forth screens, machine code or a tape recording; - is standard input
    input: PathBuf,
    /// The file to write; a .wav is a tape, and - is standard output
    output: PathBuf,
    /// The form to write [default: tokenized for .wav, .tok, .scr and .blk, else text]
    #[arg(long, value_name = "FORM")]
    to: Option<Form>,
    #[command(flatten)]
    reading: ReadingOptions,
    #[command(flatten)]
    placement: Placement,
    /// List what can be read of a damaged or foreign tokenized program, with status 1
    #[arg(long, conflicts_with = "to")]
    partial: bool,
    /// Replace the output if it exists
    #[arg(long)]
    force: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Form {
    /// UTF-8, to read and edit
    Text,
    /// The machine's own codes and line ends, as SAVE with A writes them
    Ascii,
    /// As a plain SAVE writes it; for Forth, screens
    Tokenized,
}

impl Convert {
    pub fn execute(self) -> Result<ExitCode> {
        let to_stdout = files::is_standard_stream(&self.output);
        let mut uses = FileUses::default();
        uses.reads_input("the input", &self.input);
        if !to_stdout {
            uses.writes("the output", &self.output);
        }
        uses.check()?;
        let reading = self.reading.source_options();
        let program = if self.partial {
            let program = ProgramFile::read_unchecked(&self.input, reading)?;
            if program.source.is_partial() {
                self.write(program.source.text().as_bytes())?;
                tell(format_args!("{}: only a partial listing could be made", self.input.display()));
                return Ok(ExitCode::FAILURE);
            }
            program.accepted()?
        } else {
            ProgramFile::read_placed(&self.input, reading, self.placement)?
        };
        program.included_files().for_each(|path| uses.reads("an included file", &path));
        uses.check()?;
        if let Some(code) = &program.code {
            return self.write_code(code, program.label.clone());
        }
        let source = &program.source;
        let is_binary =
            ["wav", "tok", "scr", "blk"].iter().any(|extension| has_extension(&self.output, extension));
        let form = self.to.unwrap_or(if is_binary { Form::Tokenized } else { Form::Text });
        if form != Form::Tokenized {
            let changed: Vec<_> = source.lines_that_text_changes().iter().map(u16::to_string).collect();
            if !changed.is_empty() {
                let (path, numbers) = (self.input.display(), changed.join(", "));
                tell(format_args!(
                    "{path}: these lines hold bytes that typing their text would not give: {numbers}"
                ));
            }
        }
        if ["wav", "flac", "mp3"].iter().any(|extension| has_extension(&self.output, extension)) {
            let named = if files::is_standard_stream(&self.input) {
                &self.output.with_extension("")
            } else {
                &self.input
            };
            let label = program.label.clone().unwrap_or_else(|| tape_file(named, Vec::new()));
            let files =
                source.tape_files(&label, form != Form::Tokenized).map_err(|error| program.locate(error))?;
            write_recording(&self.output, &files, self.force)?;
            return Ok(ExitCode::SUCCESS);
        }
        let contents = match form {
            Form::Text => source.text().into_bytes(),
            Form::Ascii => source.ascii(),
            Form::Tokenized => source.binary().map_err(|error| program.locate(error))?,
        };
        self.write(&contents)?;
        Ok(ExitCode::SUCCESS)
    }

    fn write(&self, contents: &[u8]) -> Result<()> {
        if files::is_standard_stream(&self.output) {
            Ok(io::stdout().write_all(contents)?)
        } else {
            files::write_named(&self.output, self.force, |file| file.write_all(contents))
        }
    }
}
