//! Writing a program in each of its forms.

use basic::check::Checker;
use media::listing;
use media::tape::{FileKind, TOKENIZED, TapeFile};
use media::tokenized::{Format, Tokenized};
use media::{Country, screens};

use super::{Form, Source, Wishes};
use crate::power::checker;
use crate::{Config, LoadError, System};

impl Source {
    /// Its lines as they would be typed or listed, in the machine's codes.
    pub(super) fn lines(&self) -> Vec<Vec<u8>> {
        match &self.form {
            Form::Text(lines, _) => lines.clone(),
            Form::Screens(text) => screens::lines(text),
            Form::Tokenized(_, program) => {
                let checker = self.checker(true);
                checker.map(|it| program.lines.iter().map(|line| it.list(line)).collect()).unwrap_or_default()
            }
        }
    }

    fn checker(&self, disk_basic: bool) -> Option<Box<dyn Checker>> {
        checker(&Config { disk_basic, ..Config::new(self.system) })
    }

    /// The program as readable text.
    pub fn text(&self) -> String {
        listing::write(&self.lines(), self.system.language(), self.charset)
    }

    /// The numbers of the tokenized lines that reading [`Self::text`] would not give back byte for byte.
    ///
    /// Such lines were made by `POKE` or by a tool; no typed line is one.
    pub fn lines_that_text_changes(&self) -> Vec<u16> {
        let Form::Tokenized(_, program) = &self.form else { return Vec::new() };
        let Some(mut checker) = self.checker(self.needs_disk_basic()) else { return Vec::new() };
        let changed =
            program.lines.iter().filter(|&line| checker.tokenize(&checker.list(line)).as_ref() != Ok(line));
        changed.map(|line| line.number).collect()
    }

    /// The program as `SAVE ...,A` writes it to a disk, in the machine's own codes.
    pub fn ascii(&self) -> Vec<u8> {
        let (start, line_end, end): (&[u8], &[u8], &[u8]) = match self.system {
            System::Hx20 => (b"\r\n", b"\r\n", b"\x1A"),
            System::Qx10 => (b"", b"\r\n", b"\x1A"),
            System::Forth => (b"", b"\r", b""),
            System::Ptbasic => (b"", b"\n", b""),
        };
        [start, &self.joined(line_end), end].concat()
    }

    fn joined(&self, line_end: &[u8]) -> Vec<u8> {
        self.lines().iter().flat_map(|line| [line, line_end].concat()).collect()
    }

    /// The program as a plain `SAVE` writes it: tokenized and unprotected, or as Forth screens.
    pub fn binary(&self) -> Result<Vec<u8>, LoadError> {
        let format = match (&self.form, self.system) {
            (Form::Screens(file), _) => return Ok(file.clone()),
            (Form::Tokenized(file, _), _) if file.starts_with(&[TOKENIZED]) => return Ok(file.clone()),
            (Form::Tokenized(_, program), _) => return program.write().ok_or(LoadError::TooBig),
            (Form::Text(..), System::Hx20) => Format::Hx20,
            (Form::Text(..), System::Qx10) => Format::Basic80,
            (Form::Text(lines, _), System::Forth) => {
                let cause = "this definition is too long for a screen of 1024 characters".to_owned();
                return screens::from_lines(lines).map_err(|index| LoadError::Line { index, cause });
            }
            (_, System::Ptbasic) => {
                return Err(LoadError::Refused("PTBASIC keeps its programs as text".to_owned()));
            }
        };
        let mut lines = Vec::new();
        if let Some(mut checker) = self.checker(self.needs_disk_basic()) {
            for (index, line) in self.lines().iter().enumerate() {
                lines.push(checker.tokenize(line).map_err(|cause| LoadError::Line { index, cause })?);
            }
        }
        lines.sort_by_key(|line| line.number);
        Tokenized { format, lines }.write().ok_or(LoadError::TooBig)
    }

    /// The program as files for an HX-20's tape, named and dated as `label` is.
    pub fn tape_files(&self, label: &TapeFile, ascii: bool) -> Result<Vec<TapeFile>, LoadError> {
        let contents = match self.system {
            System::Forth => return Ok(screens::tape_files(&self.binary()?, label.written)),
            System::Hx20 if ascii => [b"\r", self.joined(b"\r").as_slice()].concat(),
            System::Hx20 => self.binary()?,
            system => {
                return Err(LoadError::Refused(format!("it is {system}, and only the HX-20 has tapes")));
            }
        };
        Ok(vec![TapeFile { kind: FileKind::Program, ascii, long_gaps: ascii, contents, ..label.clone() }])
    }

    /// As much of the program in a tape's file as can be made readable. `None` if it holds no program.
    pub fn text_of_tape_file(file: &TapeFile, country: Country) -> Option<String> {
        let contents = &file.contents;
        let (system, form) = match file.kind {
            FileKind::Program if file.ascii => {
                let lines = contents.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
                (System::Hx20, Form::Text(lines.map(Vec::from).collect(), Vec::new()))
            }
            FileKind::Program if file.is_tokenized() => {
                let whole = Tokenized::read(contents).filter(|it| it.format == Format::Hx20 && !file.damaged);
                (
                    System::Hx20,
                    Form::Tokenized(Vec::new(), whole.unwrap_or_else(|| Tokenized::salvage(contents))),
                )
            }
            FileKind::Program => (System::Forth, Form::Screens(screens::read(contents)?)),
            _ => return None,
        };
        Some(Self::new(system, Wishes { system: None, country: Some(country) }, form).text())
    }
}
