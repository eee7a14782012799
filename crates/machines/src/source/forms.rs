//! Writing a program in each of its forms.

use std::borrow::Cow;

use basic::check::Checker;
use media::listing::{self, Loss, Rewritten};
use media::tape::{FileKind, PROTECTED, TOKENIZED, TapeFile};
use media::tokenized::{Format, Tokenized};
use media::{Country, Region, screens};

use super::{Form, ReadOptions, Source};
use crate::power::checker;
use crate::{Config, LoadError, System};

impl Source {
    /// Its lines as they would be typed or listed, in the machine's codes.
    pub(crate) fn lines(&self) -> Cow<'_, [Vec<u8>]> {
        match &self.form {
            Form::Text(document) => Cow::Borrowed(&document.lines),
            Form::Screens(text) => screens::lines(text).into(),
            Form::Tokenized(_, program) => match self.checker(true) {
                Some(checker) => program.lines.iter().map(|line| checker.list(line)).collect(),
                None => Cow::default(),
            },
        }
    }

    pub(super) fn checker(&self, disk_basic: bool) -> Option<Box<dyn Checker>> {
        checker(&Config { disk_basic, ..Config::new(self.system) })
    }

    /// The program as readable text. That of a partial one starts by saying so, and marks where lines are lost.
    pub fn text(&self) -> String {
        const PARTIAL: &str =
            "*** PARTIAL LISTING: lines may be missing or wrong, and {XX} is an unknown token ***\n";
        const GAP: &str = "*** LINES ARE LOST HERE ***\n";
        let lines = self.lines();
        let write = |lines: &[Vec<u8>]| listing::write_in(lines, self.system.language(), self.text_table());
        let Some(gaps) = &self.gaps else { return write(&lines) };
        let (mut text, mut written) = (PARTIAL.to_owned(), 0);
        for &gap in gaps {
            text += &(write(&lines[written..gap]) + GAP);
            written = gap;
        }
        text + &write(&lines[written..])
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
        const END_OF_TEXT: &[u8] = b"\x1A";
        match self.system {
            System::Hx20 => [b"\r\n", self.joined(b"\r\n").as_slice(), END_OF_TEXT].concat(),
            System::Qx10 => [&self.joined(b"\r\n"), END_OF_TEXT].concat(),
            System::Forth => self.joined(b"\r"),
            System::Ptbasic => self.joined(b"\n"),
        }
    }

    /// Its lines, each followed by `line_end`.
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
            (Form::Text(document), System::Forth) => return on_screens(&document.lines),
            (_, System::Ptbasic) => {
                return Err(LoadError::Refused("PTBASIC keeps its programs as text".to_owned()));
            }
        };
        self.tokenize(&self.lines(), format, self.needs_disk_basic())?.write().ok_or(LoadError::TooBig)
    }

    fn tokenize(&self, typed: &[Vec<u8>], format: Format, disk_basic: bool) -> Result<Tokenized, LoadError> {
        let mut lines = Vec::new();
        if let Some(mut checker) = self.checker(disk_basic) {
            for (index, line) in typed.iter().enumerate() {
                lines.push(checker.tokenize(line).map_err(|cause| LoadError::Line { index, cause })?);
            }
        }
        lines.sort_by_key(|line| line.number);
        Ok(Tokenized { format, lines })
    }

    /// The file that this was read from, with `lines` in place of its program, and what that drops of the file.
    ///
    /// `lines` are in the machine's codes, as `LIST` shows them. Text keeps its encoding, byte-order mark, line
    /// ends and end mark. A tokenized or protected program stays one, and so do screens. An archive, a page and
    /// whatever else has a [`Self::wrapper`] is refused.
    pub fn rewrite(&self, lines: &[Vec<u8>]) -> Result<Rewritten, LoadError> {
        let includes = (!self.included_paths().is_empty()).then_some("a source that includes others");
        if let Some(wrapper) = self.wrapper.or(includes) {
            return Err(LoadError::Refused(format!(
                "it is {wrapper}, and would be lost if it were written over"
            )));
        }
        match &self.form {
            Form::Text(document) => Ok(document.rewrite(lines, &self.as_listed(&document.lines))),
            Form::Tokenized(file, program) => {
                let text = listing::write_in(lines, self.system.language(), self.text_table());
                let options = ReadOptions { region: self.text_table().region(), ..ReadOptions::default() };
                let disk_basic =
                    Self::of_text(text.as_bytes(), self.system, &options, None).needs_disk_basic();
                let edited = self.tokenize(lines, program.format, disk_basic)?;
                let contents =
                    if file.starts_with(&[PROTECTED]) { edited.write_protected() } else { edited.write() };
                let is_exact = self.lines_that_text_changes().is_empty();
                let losses = if is_exact { Vec::new() } else { vec![Loss::Formatting] };
                Ok(Rewritten::new(contents.ok_or(LoadError::TooBig)?, losses))
            }
            Form::Screens(file) => {
                let is_exact = on_screens(&self.lines()).is_ok_and(|screens| screens == *file);
                let losses = if is_exact { Vec::new() } else { vec![Loss::Formatting] };
                Ok(Rewritten::new(on_screens(lines)?, losses))
            }
        }
    }

    /// What `LIST` shows once some lines have been typed.
    fn as_listed(&self, typed: &[Vec<u8>]) -> Vec<Vec<u8>> {
        let Some(mut checker) = self.checker(self.needs_disk_basic()) else { return typed.to_vec() };
        let mut stored: Vec<_> = typed.iter().filter_map(|line| checker.tokenize(line).ok()).collect();
        stored.sort_by_key(|line| line.number);
        stored.iter().map(|line| checker.list(line)).collect()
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
        Self::text_of_tape_file_in(file, country.into())
    }

    /// As [`Self::text_of_tape_file`], in the characters of any region.
    pub fn text_of_tape_file_in(file: &TapeFile, region: Region) -> Option<String> {
        let options = ReadOptions { region: Some(region), ..ReadOptions::default() };
        let contents = &file.contents;
        let (system, form) = match file.kind {
            FileKind::Program if file.ascii => {
                let lines = contents.split(|byte| b"\r\n".contains(byte)).filter(|line| !line.is_empty());
                let lines: Vec<_> = lines.map(Vec::from).collect();
                return Some(listing::write_in(
                    &lines,
                    System::Hx20.language(),
                    System::Hx20.code_table(options.region),
                ));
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
        Some(Self::new(system, &options, form).text())
    }
}

fn on_screens(lines: &[Vec<u8>]) -> Result<Vec<u8>, LoadError> {
    let cause = "this definition is too long for a screen of 1024 characters".to_owned();
    screens::from_lines(lines).map_err(|index| LoadError::Line { index, cause })
}
