//! A program's file in any of its forms, with the system that it is written for.

mod forms;
mod forth_check;
mod survey;

use media::charset::Charset;
use media::listing::{self, Diagnostic, Language, Listing, Severity, Target};
use media::tape::{PROTECTED, TOKENIZED};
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
    /// The lines, and which line of the file each is.
    Text(Vec<Vec<u8>>, Vec<usize>),
    /// The file, and its lines.
    Tokenized(Vec<u8>, Tokenized),
    Screens(Vec<u8>),
}

impl Source {
    /// Reads text, a tokenized or protected program, or Forth screens.
    pub fn read(file: &[u8], wishes: Wishes) -> Self {
        if let Some(source) = Self::of_binary(file, wishes).filter(|_| !listing::is_wide_text(file)) {
            return source;
        }
        match wishes.system {
            Some(system) => Self::of_text(file, system, wishes),
            None if listing::looks_like_forth(file) => Self::of_text(file, System::Forth, wishes),
            None => survey::likeliest(|system| Self::of_text(file, system, wishes)),
        }
    }

    fn of_binary(file: &[u8], wishes: Wishes) -> Option<Self> {
        let refusal = |cause: &str| {
            let nothing =
                Self::new(wishes.system.unwrap_or(System::Hx20), wishes, Form::Text(Vec::new(), Vec::new()));
            Some(Self { diagnostics: vec![Diagnostic::about_file(Severity::Error, cause)], ..nothing })
        };
        if let Some(program) = Tokenized::read(file) {
            let system = if program.format == Format::Hx20 { System::Hx20 } else { System::Qx10 };
            return match wishes.system.filter(|&wished| wished != system) {
                Some(wished) => refusal(&format!(
                    "tokenized for {system}, not {wished}; `coldstart convert` makes it text"
                )),
                None => Some(Self::new(system, wishes, Form::Tokenized(file.to_vec(), program))),
            };
        }
        if let Some(screens) = screens::read(file).filter(|_| !file.is_empty())
            && wishes
                .system
                .map_or_else(|| !listing::looks_like_basic(file), |system| system == System::Forth)
        {
            return Some(Self::new(System::Forth, wishes, Form::Screens(screens)));
        }
        if matches!(file.first(), Some(&(TOKENIZED | PROTECTED))) {
            return refusal(
                "it starts as a tokenized program does, but is cut short, damaged or another BASIC's",
            );
        }
        let code = records::decode(file.strip_prefix(&[records::DISK_MARK]).unwrap_or(file)).ok()?;
        code.records.first().and(refusal("it is machine code, which LOADM takes from a tape or disk"))
    }

    fn new(system: System, wishes: Wishes, form: Form) -> Self {
        Self {
            system,
            charset: system.charset(wishes.country.unwrap_or_default()),
            diagnostics: Vec::new(),
            form,
        }
    }

    fn of_text(file: &[u8], system: System, wishes: Wishes) -> Self {
        let charset = system.charset(wishes.country.unwrap_or_default());
        let target = Target { language: system.language(), charset, any_country: wishes.country.is_none() };
        let Listing { lines, charset, diagnostics } = Listing::read(file, target);
        let (lines, positions) = lines.into_iter().map(|line| (line.codes, line.position)).unzip();
        Self { system, charset, diagnostics, form: Form::Text(lines, positions) }
    }

    /// The program for [`crate::Machine::load`].
    pub fn program(&self) -> Program {
        match &self.form {
            Form::Text(lines, _) => Program::Text(lines.clone()),
            Form::Tokenized(file, _) | Form::Screens(file) => Program::Binary(file.clone()),
        }
    }

    /// Which line of the file, from 1, is at `index` among the program's lines.
    pub fn position(&self, index: usize) -> usize {
        match &self.form {
            Form::Text(_, positions) => positions.get(index).copied().unwrap_or(index + 1),
            _ => index + 1,
        }
    }

    fn errors(&self) -> usize {
        self.diagnostics.iter().filter(|diagnostic| diagnostic.severity == Severity::Error).count()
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
