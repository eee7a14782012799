//! A program's file in any of its forms, with the system that it is written for.

mod archives;
mod checks;
mod detect;
mod forms;
mod places;
mod reading;
mod running;
mod scan;
mod survey;
mod tokenized;
mod trial;

use media::charset::Charset;
use media::listing::{Diagnostic, Document, Language, Problem, Severity};
use media::tokenized::Tokenized;
use media::{CodeTable, Country, Region};
pub use reading::ReadOptions;

use crate::{LoadError, Machine, Program, System};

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
    code_table: CodeTable,
    /// What the file is, if writing the program back would destroy it.
    wrapper: Option<&'static str>,
    is_unpacked: bool,
    choices: Vec<String>,
    /// The one Forth screen to load.
    screen: Option<u16>,
    /// For a tokenized program of which only a part is known: the indexes of the lines that some are lost before.
    gaps: Option<Vec<usize>>,
}

#[derive(Debug, Clone)]
enum Form {
    Text(Box<Document>),
    /// The file, and its lines.
    Tokenized(Vec<u8>, Tokenized),
    Screens(Vec<u8>),
}

impl Source {
    /// What was skipped, assumed or not understood. With an error among them it must not be used.
    pub fn problems(&self) -> &[Problem] {
        &self.problems
    }

    /// The characters that it needs. Unlike [`Self::charset`], they can be Japan's.
    pub fn code_table(&self) -> CodeTable {
        self.code_table
    }

    /// The encoding of its text, if that is neither Unicode nor the machine's own codes.
    pub fn encoding(&self) -> Option<media::text::CodePage> {
        match &self.form {
            Form::Text(document) => document.encoding(),
            _ => None,
        }
    }

    /// The programs in its archive or on its page, if there are several. [`ReadOptions::program`] takes one.
    pub fn choices(&self) -> &[String] {
        &self.choices
    }

    /// What its file is if [`Self::rewrite`] would destroy that and so refuses, such as `an archive`.
    pub fn wrapper(&self) -> Option<&'static str> {
        self.wrapper
    }

    /// Whether its lines are those of a file in an archive, and not of the file that was given.
    pub fn is_unpacked(&self) -> bool {
        self.is_unpacked
    }

    /// Whether it is a tokenized program of which only a part could be read. [`Self::text`] then says so.
    pub fn is_partial(&self) -> bool {
        self.gaps.is_some()
    }

    /// The files that a Forth source includes, by their paths from its folder.
    pub fn included_paths(&self) -> &[String] {
        match &self.form {
            Form::Text(document) if !self.is_unpacked => &document.included_paths,
            _ => &[],
        }
    }

    /// The file and line that the line at `index` among the program's was included from.
    pub fn included_from(&self, index: usize) -> Option<(&str, usize)> {
        match &self.form {
            Form::Text(document) => document.map.included_from(index),
            _ => None,
        }
    }

    /// [`Machine::load`], with what [`Program`] cannot say: that it is Japanese, and which screen is wanted.
    pub fn load_into(&self, machine: &mut dyn Machine) -> Result<(), LoadError> {
        self.hand_to(machine, |machine, program| machine.load(program))
    }

    /// The same for [`Machine::reload`].
    pub fn reload_into(&self, machine: &mut dyn Machine) -> Result<(), LoadError> {
        self.hand_to(machine, |machine, program| machine.reload(program))
    }

    fn hand_to(
        &self,
        machine: &mut dyn Machine,
        load: fn(&mut dyn Machine, &Program) -> Result<(), LoadError>,
    ) -> Result<(), LoadError> {
        if self.code_table == CodeTable::JAPAN {
            machine.make_japanese();
        }
        load(machine, &self.program())?;
        if let Some(number) = self.screen {
            machine.choose_screen(number);
        }
        Ok(())
    }

    fn new(system: System, options: &ReadOptions, form: Form) -> Self {
        let code_table = system.code_table(options.region);
        Self {
            system,
            charset: code_table.charset(),
            diagnostics: Vec::new(),
            problems: Vec::new(),
            form,
            code_table,
            wrapper: None,
            is_unpacked: false,
            choices: Vec::new(),
            screen: None,
            gaps: None,
        }
    }

    /// The table to write text in. [`Self::charset`] is public, and so may have been changed.
    fn text_table(&self) -> CodeTable {
        if self.code_table.charset() == self.charset { self.code_table } else { self.charset.into() }
    }

    fn with_first_problem(mut self, problem: Problem) -> Self {
        self.diagnostics.insert(0, problem.clone().into());
        self.problems.insert(0, problem);
        self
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
    fn code_table(self, region: Option<Region>) -> CodeTable {
        let region = region.unwrap_or_default();
        match self {
            Self::Hx20 | Self::Forth => CodeTable::hx20(region),
            Self::Qx10 => Charset::Qx10(region.country()).into(),
            Self::Ptbasic => Charset::Cp437.into(),
        }
    }

    fn language(self) -> Language {
        if self == Self::Forth { Language::Forth(forth::is_built_in) } else { Language::Basic }
    }
}
