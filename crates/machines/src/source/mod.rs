//! A program's file in any of its forms, with the system that it is written for.

mod checks;
mod detect;
mod forms;
mod places;
mod running;
mod scan;
mod survey;

use media::charset::Charset;
use media::listing::{self, Diagnostic, Document, Language, Problem, Remedy, Severity, Target};
use media::tokenized::{self, Format, Tokenized};
use media::{Country, records, screens};

use crate::{Program, System};

/// What the user has said about a file. The rest is detected from the file.
#[derive(Debug, Clone, Copy, Default)]
pub struct SourceOptions {
    /// The system that it is written for.
    pub system: Option<System>,
    /// Its national character set.
    pub country: Option<Country>,
}

/// The former name of [`SourceOptions`].
#[deprecated(note = "renamed to `SourceOptions`")]
pub type Wishes = SourceOptions;

/// A program that has been read from a file's bytes.
#[derive(Debug, Clone)]
pub struct Source {
    /// The system that it is written for.
    pub system: System,
    /// The character set that it needs.
    pub charset: Charset,
    /// [`Self::problems`], with their remedies put into words.
    pub diagnostics: Vec<Diagnostic>,
    problems: Vec<Problem>,
    form: Form,
}

#[derive(Debug, Clone)]
enum Form {
    Text(Document),
    /// The file, and its lines.
    Tokenized(Vec<u8>, Tokenized),
    Screens(Vec<u8>),
}

impl Source {
    /// Reads text, a tokenized or protected program, or Forth screens.
    pub fn read(file: &[u8], options: SourceOptions) -> Self {
        if let Some(source) = Self::of_binary(file, options) {
            return source;
        }
        match options.system {
            Some(system) => Self::of_text(file, system, options),
            None if listing::looks_like_forth(file) => Self::of_text(file, System::Forth, options),
            None => detect::likeliest(|system| Self::of_text(file, system, options)),
        }
    }

    /// What was skipped, assumed or not understood. With an error among them it must not be used.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// `None` if the file is none of the binary forms, and so may be text.
    fn of_binary(file: &[u8], options: SourceOptions) -> Option<Self> {
        if listing::is_wide_text(file) {
            return None;
        }
        let refused = |error: Problem| {
            Some(
                Self::of_text(b"", options.system.unwrap_or(System::Hx20), options)
                    .with_problems(vec![error]),
            )
        };
        let error = |cause: &str| Problem::new(Severity::Error, cause);
        if let Some(program) = Tokenized::read(file) {
            let system = if program.format == Format::Hx20 { System::Hx20 } else { System::Qx10 };
            return match options.system {
                Some(chosen) if chosen != system => refused(
                    error(&format!("tokenized for {system}, not {chosen}"))
                        .with_remedy(Remedy::ConvertToText),
                ),
                _ => Some(Self::new(system, options, Form::Tokenized(file.to_vec(), program))),
            };
        }
        if !file.is_empty()
            && let Some(screens) = screens::read(file)
            && options
                .system
                .map_or_else(|| !listing::looks_like_basic(file), |system| system == System::Forth)
        {
            return Some(Self::new(System::Forth, options, Form::Screens(screens)));
        }
        if tokenized::has_mark(file) {
            return refused(error(
                "it starts as a tokenized program does, but is cut short, damaged or another BASIC's",
            ));
        }
        let code = records::decode(file.strip_prefix(&[records::DISK_MARK]).unwrap_or(file)).ok()?;
        if code.records.is_empty() {
            return None;
        }
        refused(error("it is machine code, which LOADM takes from a tape or disk"))
    }

    fn new(system: System, options: SourceOptions, form: Form) -> Self {
        Self {
            system,
            charset: system.charset(options.country.unwrap_or_default()),
            diagnostics: Vec::new(),
            problems: Vec::new(),
            form,
        }
    }

    fn of_text(file: &[u8], system: System, options: SourceOptions) -> Self {
        let charset = system.charset(options.country.unwrap_or_default());
        let target = Target { language: system.language(), charset, any_country: options.country.is_none() };
        let mut document = Document::read(file, target);
        let (charset, problems) = (document.charset, std::mem::take(&mut document.problems));
        Self { charset, ..Self::new(system, options, Form::Text(document)) }.with_problems(problems)
    }

    fn with_problems(self, problems: Vec<Problem>) -> Self {
        Self { diagnostics: problems.iter().cloned().map(Diagnostic::from).collect(), problems, ..self }
    }

    /// The program for [`crate::Machine::load`].
    pub fn program(&self) -> Program {
        match &self.form {
            Form::Text(document) => Program::Text(document.lines.clone()),
            Form::Tokenized(file, _) | Form::Screens(file) => Program::Binary(file.clone()),
        }
    }

    /// Which line of the file, from 1, is at `index` among the program's lines.
    pub fn position(&self, index: usize) -> usize {
        match &self.form {
            Form::Text(document) => document.map.position(index),
            _ => index + 1,
        }
    }

    fn errors(&self) -> impl Iterator<Item = &Problem> {
        self.problems.iter().filter(|problem| problem.severity == Severity::Error)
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
