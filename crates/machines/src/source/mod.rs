//! A program's file in any of its forms, with the system that it is written for.

use media::charset::Charset;
use media::listing::{self, Diagnostic, Language, Line, Listing, Severity, Target};
use media::tape::{FileKind, PROTECTED, TOKENIZED, TapeFile};
use media::tokenized::{Format, Tokenized};
use media::{Country, records, screens};

use crate::{Program, System};

/// What the user has said about a file. The rest is told from the file.
#[derive(Debug, Clone, Copy, Default)]
pub struct Wishes {
    /// The system that it is written for.
    pub system: Option<System>,
    /// Its national character set.
    pub country: Option<Country>,
}

/// A program that has been read from a file's bytes.
#[derive(Debug, Clone)]
pub struct Source {
    /// The system that it is written for.
    pub system: System,
    /// The character set that it needs.
    pub charset: Charset,
    /// What was skipped, assumed or not understood. With an error among them it must not be used.
    pub diagnostics: Vec<Diagnostic>,
    form: Form,
}

#[derive(Debug, Clone)]
enum Form {
    Text(Vec<Line>),
    /// The file, and its lines.
    Tokenized(Vec<u8>),
    Screens(Vec<u8>),
}

impl Source {
    /// Reads text, a tokenized or protected program, or Forth screens.
    pub fn read(file: &[u8], wishes: Wishes) -> Self {
        let is_text = listing::is_wide_text(file);
        let refusal = |cause: &str| Self::refused(wishes.system.unwrap_or(System::Hx20), cause);
        if let Some(program) = Tokenized::read(file).filter(|_| !is_text) {
            let system = if program.format == Format::Hx20 { System::Hx20 } else { System::Qx10 };
            return match wishes.system.filter(|&wished| wished != system) {
                Some(wished) => refusal(&format!(
                    "tokenized for {system}, not {wished}; `coldstart convert` makes it text"
                )),
                None => Self::new(system, wishes, Form::Tokenized(file.to_vec())),
            };
        }
        if wishes.system == Some(System::Forth) || wishes.system.is_none() && !listing::looks_like_basic(file)
        {
            if let Some(screens) = screens::read(file).filter(|_| !is_text) {
                return Self::new(System::Forth, wishes, Form::Screens(screens));
            }
        }
        if matches!(file.first(), Some(&(TOKENIZED | PROTECTED))) && !is_text {
            return refusal(
                "starts as a tokenized program does, but is cut short, damaged or another BASIC's",
            );
        }
        if records::decode(file.strip_prefix(&[records::DISK_MARK]).unwrap_or(file))
            .is_ok_and(|it| !it.records.is_empty())
        {
            return refusal("machine code, not a program: LOADM takes it from a tape or disk");
        }
        let system = wishes.system.unwrap_or(if listing::looks_like_forth(file) {
            System::Forth
        } else {
            System::Hx20
        });
        Self::of_text(file, system, wishes)
    }

    fn new(system: System, wishes: Wishes, form: Form) -> Self {
        Self {
            system,
            charset: system.charset(wishes.country.unwrap_or_default()),
            diagnostics: Vec::new(),
            form,
        }
    }

    fn refused(system: System, cause: &str) -> Self {
        let diagnostics = vec![Diagnostic::about_file(Severity::Error, cause)];
        Self { diagnostics, ..Self::new(system, Wishes::default(), Form::Text(Vec::new())) }
    }

    fn of_text(file: &[u8], system: System, wishes: Wishes) -> Self {
        let charset = system.charset(wishes.country.unwrap_or_default());
        let target = Target { language: system.language(), charset, any_country: wishes.country.is_none() };
        let Listing { lines, charset, diagnostics } = Listing::read(file, target);
        Self { system, charset, diagnostics, form: Form::Text(lines) }
    }

    /// The program for [`crate::Machine::load`].
    pub fn program(&self) -> Program {
        match &self.form {
            Form::Text(lines) => Program::Text(lines.iter().map(|line| line.codes.clone()).collect()),
            Form::Tokenized(file) | Form::Screens(file) => Program::Binary(file.clone()),
        }
    }

    /// The line of the file, from 1, that is at `index` in [`Program::Text`].
    pub fn position(&self, index: usize) -> Option<usize> {
        match &self.form {
            Form::Text(lines) => lines.get(index).map(|line| line.position),
            _ => None,
        }
    }

    /// The program as readable text.
    pub fn text(&self) -> Option<String> {
        let lines = match &self.form {
            Form::Text(lines) => lines.iter().map(|line| line.codes.clone()).collect(),
            Form::Tokenized(..) => return None,
            Form::Screens(text) => screens::lines(text),
        };
        Some(listing::write(&lines, self.system.language(), self.charset))
    }

    /// The program as files for a tape, named and dated as `label` is.
    pub fn tape_files(&self, label: &TapeFile, _ascii: bool) -> Result<Vec<TapeFile>, crate::LoadError> {
        Ok(match (self.program(), self.system) {
            (Program::Binary(text), System::Forth) => screens::tape_files(&text, label.written),
            (Program::Text(lines), System::Forth) => screens::tape_files(
                &screens::from_lines(&lines).map_err(|_| crate::LoadError::TooBig)?,
                label.written,
            ),
            (Program::Binary(file), _) => {
                vec![TapeFile::from_contents(&label.full_name(), file, label.written)]
            }
            (Program::Text(lines), _) => {
                let contents = [b"\r", lines.join(&b'\r').as_slice(), b"\r"].concat();
                vec![TapeFile {
                    kind: FileKind::Program,
                    ascii: true,
                    long_gaps: true,
                    contents,
                    ..label.clone()
                }]
            }
        })
    }

    /// As much of the program in a tape's file as can be made readable. `None` if it holds no program.
    pub fn text_of_tape_file(file: &TapeFile, country: Country) -> Option<String> {
        let wishes = Wishes { system: None, country: Some(country) };
        (file.kind == FileKind::Program).then(|| Self::read(&file.contents, wishes).text())?
    }
}

impl System {
    fn charset(self, country: Country) -> Charset {
        match self {
            Self::Hx20 | Self::Forth => Charset::Hx20(country),
            Self::Qx10 => Charset::Qx10(country),
            Self::Ptbasic => Charset::Cp437,
        }
    }

    fn language(self) -> Language {
        if self == Self::Forth { Language::Forth(forth::is_built_in) } else { Language::Basic }
    }
}
