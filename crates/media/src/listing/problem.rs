//! What reading or checking a program has found.

use std::fmt;
use std::ops::Range;

use super::row::Row;
use super::{Diagnostic, Language, Severity, SourceLine, source_map};
use crate::Country;
use crate::text::CodePage;

/// A message, its place in the file, and the way out.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Problem {
    /// How much it matters.
    pub severity: Severity,
    /// What is the matter.
    pub message: String,
    /// What to change in the file.
    pub help: Option<String>,
    /// The setting that bears on it.
    pub remedy: Option<Remedy>,
    /// The line of the file, from 1, unless it concerns the whole file.
    pub position: Option<usize>,
    /// That line as the file has it.
    pub text: String,
    /// The characters of `text` that are meant, counted from 0.
    pub columns: Range<usize>,
    /// The name of its kind, such as `undefined-line`, for tools. A released code keeps its meaning.
    pub code: &'static str,
    /// What could stand in place of `columns`, the likeliest first.
    pub fixes: Vec<Fix>,
}

/// Text to put in place of the characters that a [`Problem`] marks.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Fix {
    /// The text, as a file would have it.
    pub replacement: String,
    /// Whether nothing else can have been meant, so that it may be applied without asking.
    pub is_certain: bool,
}

impl Fix {
    /// One that may be applied without asking.
    pub fn certain(replacement: impl Into<String>) -> Self {
        Self { replacement: replacement.into(), is_certain: true }
    }

    /// One that a person should look at first.
    pub fn guess(replacement: impl Into<String>) -> Self {
        Self { replacement: replacement.into(), is_certain: false }
    }
}

/// A way out that is a front end's own control, so that each words it for itself.
///
/// Its `Display` is a wording that names no control.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Remedy {
    /// This country was chosen, as nobody had named one.
    CountryChosen(Country),
    /// The character is in these countries' sets.
    ChooseCountry(Vec<Country>),
    /// The program may be meant for one of these systems, given by their short names such as `qx10`.
    ChooseSystem(Vec<&'static str>),
    /// Another system could read the program as text.
    ConvertToText,
    /// The Japanese HC-20 was chosen, as nobody had named a country.
    JapanChosen,
    /// The character is in the Japanese HC-20's set.
    ChooseJapan,
    /// The file may be in another encoding, perhaps this one.
    ChooseEncoding(Option<CodePage>),
    /// The file holds these programs. Each is chosen by its number from 1, or in an archive by its name.
    ChooseProgram(Vec<String>),
    /// One Forth screen can be loaded by itself.
    ChooseScreen,
    /// What could be read of the program can be listed.
    PartialListing,
}

impl fmt::Display for Remedy {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::CountryChosen(country) => write!(formatter, "the country is taken to be {country}"),
            Self::ChooseCountry(countries) => {
                let names: Vec<_> = countries.iter().map(|country| country.name()).collect();
                let names = names.join(" or ");
                write!(formatter, "it takes the place of an ASCII character if the country is {names}")
            }
            Self::ChooseSystem(names) => {
                write!(formatter, "if not, choose the system {}", names.join(" or "))
            }
            Self::ConvertToText => formatter.write_str("convert it to text first"),
            Self::JapanChosen => formatter.write_str("the country is taken to be japan"),
            Self::ChooseJapan => formatter.write_str("the HX-20 has it if the country is japan"),
            Self::ChooseEncoding(None) => {
                formatter.write_str("if its letters come out wrong, choose its encoding")
            }
            Self::ChooseEncoding(Some(page)) => {
                write!(formatter, "if so, choose its encoding, perhaps {page}")
            }
            Self::ChooseProgram(choices) => write!(formatter, "choose one of: {}", choices.join("; ")),
            Self::ChooseScreen => formatter.write_str("choose a screen to load only that"),
            Self::PartialListing => formatter.write_str("a partial listing can be made"),
        }
    }
}

impl Problem {
    /// The code of a problem that has been given none: the file is not quite a plain listing.
    pub const READING: &'static str = "reading";

    /// One that concerns the whole file, until it is given a place.
    pub fn new(severity: Severity, message: impl Into<String>) -> Self {
        Diagnostic::about_file(severity, message).into()
    }

    /// Places it on some characters of a line.
    pub fn at(self, position: usize, text: String, columns: Range<usize>) -> Self {
        Self { position: Some(position), text, columns, ..self }
    }

    /// Adds advice about the file.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }

    /// Adds the setting that bears on it.
    pub fn with_remedy(self, remedy: Remedy) -> Self {
        Self { remedy: Some(remedy), ..self }
    }

    /// Names its kind.
    pub fn with_code(self, code: &'static str) -> Self {
        Self { code, ..self }
    }

    /// Makes it one about the `INCLUDE` of the file that it is in.
    pub(super) fn in_included_file(self, path: &str, position: Option<usize>) -> Self {
        let line = position.map(|position| format!(", line {position}")).unwrap_or_default();
        Self { message: format!("in {path}{line}: {}", self.message), fixes: Vec::new(), ..self }
    }

    /// Adds a fix.
    pub fn with_fix(mut self, fix: Fix) -> Self {
        self.fixes.push(fix);
        self
    }
}

impl From<Diagnostic> for Problem {
    fn from(Diagnostic { severity, message, help, position, text, columns }: Diagnostic) -> Self {
        let (code, fixes) = (Self::READING, Vec::new());
        Self { severity, message, help, remedy: None, position, text, columns, code, fixes }
    }
}

impl From<Problem> for Diagnostic {
    fn from(Problem { severity, message, help, remedy, position, text, columns, .. }: Problem) -> Self {
        let help = help.or(remedy.map(|remedy| remedy.to_string()));
        Self { severity, message, help, position, text, columns }
    }
}

/// Keeps the memory for a file's problems small, however many it has and however long their lines are.
#[derive(Default)]
struct Quota {
    /// For each severity, so that no flood of warnings hides an error.
    spent: [usize; 3],
    left_out: usize,
}

impl Quota {
    const MOST_PROBLEMS: usize = 1000;
    /// A problem on a longer line counts as several.
    const LINE_LENGTH: usize = 4096;

    /// The problem that `place` makes, unless there are enough of its severity.
    fn admit(&mut self, problem: Problem, place: impl FnOnce(Problem) -> Problem) -> Option<Problem> {
        let spent = &mut self.spent[problem.severity as usize];
        if *spent >= Self::MOST_PROBLEMS {
            self.left_out += 1;
            return None;
        }
        let problem = place(problem);
        *spent += 1 + problem.text.len() / Self::LINE_LENGTH;
        Some(problem)
    }

    fn note(&self) -> Option<Problem> {
        let message = format!("at least {} more problems are not listed or counted", self.left_out);
        (self.left_out > 0).then(|| Problem::new(Severity::Note, message))
    }
}

/// The first thousand problems of each severity, each put through `place`, and a note if there were more.
pub fn abridge(
    problems: impl IntoIterator<Item = Problem>,
    mut place: impl FnMut(Problem) -> Problem,
) -> Vec<Problem> {
    let mut quota = Quota::default();
    let mut kept: Vec<_> =
        problems.into_iter().filter_map(|problem| quota.admit(problem, &mut place)).collect();
    kept.extend(quota.note());
    kept
}

/// The problems of a file that is being read.
pub(super) struct Problems {
    language: Language,
    found: Vec<Problem>,
    quota: Quota,
}

impl Problems {
    pub fn new(language: Language) -> Self {
        Self { language, found: Vec::new(), quota: Quota::default() }
    }

    pub fn add_about_file(&mut self, problem: Problem) {
        self.found.push(problem);
    }

    /// Adds one about a whole line.
    pub fn add(&mut self, line: &SourceLine, problem: Problem) {
        self.add_at(line, 0..line.characters.len(), problem);
    }

    /// Adds one about some characters of a tidied line.
    pub fn add_at(&mut self, line: &SourceLine, characters: Range<usize>, problem: Problem) {
        self.add_tidied(&line.row, characters, problem);
    }

    /// Adds one about a whole line that has not been tidied.
    pub fn add_row(&mut self, row: &Row, problem: Problem) {
        self.add_tidied(row, 0..usize::MAX, problem);
    }

    /// Adds one about some characters of such a line.
    pub fn add_columns(&mut self, row: &Row, columns: Range<usize>, problem: Problem) {
        let place = |problem| source_map::place(problem, row.file, &row.origin, columns);
        self.found.extend(self.quota.admit(problem, place));
    }

    fn add_tidied(&mut self, row: &Row, characters: Range<usize>, problem: Problem) {
        let place = |problem| {
            let columns = source_map::raw_columns(row.text(), characters, self.language);
            source_map::place(problem, row.file, &row.origin, columns)
        };
        self.found.extend(self.quota.admit(problem, place));
    }

    pub fn is_empty(&self) -> bool {
        self.found.is_empty()
    }

    /// In the order of the file.
    pub fn into_sorted(mut self) -> Vec<Problem> {
        self.found.extend(self.quota.note());
        self.found.sort_by_key(|problem| problem.position);
        self.found
    }
}
