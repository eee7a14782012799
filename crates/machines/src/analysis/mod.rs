//! What an editor needs to know of a program's text, for any of the four systems.
//!
//! An [`Analysis`] is made afresh from the whole text after each change. Any text will do, however half-typed.
//! Places are byte offsets into that text, which [`Analysis::lines`] turns into lines and UTF-16 columns.
//!
//! ```
//! use machines::System;
//! use machines::analysis::{Analysis, Options, apply};
//!
//! let text = "10 FOR I=1 TO 1O:NEXT\n";
//! let analysis = Analysis::new(text, Options::for_system(System::Hx20));
//! let mistake = &analysis.diagnostics()[0];
//! assert_eq!((mistake.code, &text[mistake.range.clone()]), ("look-alike", "1O"));
//! assert_eq!(apply(text, &[mistake.fixes[0].edit.clone()]), "10 FOR I=1 TO 10:NEXT\n");
//! ```

mod basic_tokens;
mod completion;
mod edits;
mod forth_tokens;
mod lines;
mod tokens;

use std::cell::RefCell;
use std::collections::HashMap;
use std::ops::Range;

pub use basic::check::ValueType;
pub use completion::{Completion, Completions};
pub use edits::{Edit, Refusal, apply};
pub use lines::{LineIndex, Position};
pub use media::listing::ReadFile;
use media::listing::{Problem, Remedy, Severity};
use tokens::{Index, Meaning, Placer};
pub use tokens::{Role, Symbol, SymbolKind, Token, TokenKind};

use crate::{Country, Ram, ReadOptions, Source, SourceOptions, System};

/// The machine that a text is meant for. What is left out is detected from the text.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Options {
    /// Its language.
    pub system: Option<System>,
    /// Its national character set.
    pub country: Option<Country>,
    /// The HX-20's memory.
    pub ram: Option<Ram>,
    /// Whether the HX-20 has Disk BASIC.
    pub disk_basic: Option<bool>,
}

impl Options {
    /// Says only what the system is.
    pub fn for_system(system: System) -> Self {
        Self { system: Some(system), ..Self::default() }
    }
}

/// Something that is wrong with the text, or odd about it.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// The stable name of its kind.
    pub code: &'static str,
    /// What is the matter.
    pub message: String,
    /// What to change in the text.
    pub help: Option<String>,
    /// The setting that bears on it.
    pub remedy: Option<Remedy>,
    /// What is meant. One about the whole text is on its first line.
    pub range: Range<usize>,
    /// The likeliest first.
    pub fixes: Vec<QuickFix>,
}

/// An edit that would mend a [`Diagnostic`].
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct QuickFix {
    /// What it does, for a menu.
    pub title: String,
    /// The edit.
    pub edit: Edit,
    /// Whether nothing else can have been meant.
    pub is_certain: bool,
}

/// A program's size against its machine's memory.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Size {
    /// The bytes of the stored program without its variables, or of the Forth words that it defines.
    pub used: usize,
    /// The bytes that the empty machine has free.
    pub room: usize,
}

/// What a place in the text can be asked about.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Subject<'a> {
    /// A keyword or built-in word, in its usual spelling.
    Keyword(String),
    /// A line, variable, function or word of the program.
    Symbol(&'a Symbol),
    /// A number that is used as an address.
    Address(u32),
}

/// A text, and all that is known of it.
#[derive(Debug, Clone)]
pub struct Analysis {
    lines: LineIndex,
    system: System,
    options: Options,
    ram: Ram,
    disk_basic: bool,
    diagnostics: Vec<Diagnostic>,
    size: Size,
    index: Index,
    /// The files that were included, for analysing an edited text.
    included: HashMap<String, Vec<u8>>,
}

impl Analysis {
    /// Reads and checks a text.
    pub fn new(text: &str, options: Options) -> Self {
        Self::with_files(text, options, None)
    }

    /// As [`Self::new`], where `read_file` gives the files that a Forth source includes.
    pub fn with_files(text: &str, options: Options, read_file: Option<ReadFile>) -> Self {
        let lines = LineIndex::new(text);
        let included = RefCell::new(HashMap::new());
        let read_and_keep = read_file.map(|read| {
            let included = &included;
            move |path: &str| {
                read(path).inspect(|file| _ = included.borrow_mut().insert(path.to_owned(), file.clone()))
            }
        });
        let reading = ReadOptions::from(SourceOptions { system: options.system, country: options.country });
        let plain = lines.with_plain_line_ends();
        let source =
            Source::read_with(plain.as_bytes(), &reading, read_and_keep.as_ref().map(|it| it as ReadFile));
        let disk_basic =
            source.system == System::Hx20 && options.disk_basic.unwrap_or_else(|| source.needs_disk_basic());
        let ram = options.ram.unwrap_or_else(|| source.ram_needed(disk_basic));
        let checked = source.examine(ram, disk_basic);
        let placer = Placer::new(&source, &lines);
        let mut index = match &checked.forth {
            Some(examination) => forth_tokens::index(examination, &placer),
            None => basic_tokens::index(&source.outline(disk_basic), &placer),
        };
        // A line that the reader has dropped or spoilt may name anything.
        index.is_whole &= source.problems().iter().all(|problem| problem.severity == Severity::Note);
        let diagnostics = checked.problems.into_iter().map(|problem| diagnostic(problem, &lines)).collect();
        let size = Size { used: checked.size, room: checked.room };
        Self {
            lines,
            system: source.system,
            options,
            ram,
            disk_basic,
            diagnostics,
            size,
            index,
            included: included.take(),
        }
    }

    /// The text.
    pub fn text(&self) -> &str {
        self.lines.text()
    }

    /// Its lines.
    pub fn lines(&self) -> &LineIndex {
        &self.lines
    }

    /// The system that it was checked for.
    pub fn system(&self) -> System {
        self.system
    }

    /// The memory that it was checked for. Only an HX-20 has a choice.
    pub fn ram(&self) -> Ram {
        self.ram
    }

    /// Whether it was checked for the HX-20's Disk BASIC.
    pub fn has_disk_basic(&self) -> bool {
        self.disk_basic
    }

    /// In the order of the text.
    pub fn diagnostics(&self) -> &[Diagnostic] {
        &self.diagnostics
    }

    /// How much memory the program takes.
    pub fn size(&self) -> Size {
        self.size
    }

    /// The text as the machine cuts it up, in order. No token overlaps another or spans two lines.
    pub fn tokens(&self) -> &[Token] {
        &self.index.tokens
    }

    /// What the program defines, and the lines that it names, in the order of the text.
    pub fn symbols(&self) -> Vec<&Symbol> {
        let is_listed = |symbol: &&Symbol| !matches!(symbol.kind, SymbolKind::Line | SymbolKind::Parameter);
        let mut symbols: Vec<_> =
            self.index.symbols.iter().filter(|it| !it.is_included).filter(is_listed).collect();
        symbols.sort_by_key(|symbol| symbol.name_range.start);
        symbols
    }

    /// What a token names, if that is the program's own.
    pub fn symbol_of(&self, token: &Token) -> Option<&Symbol> {
        token.symbol().map(|index| &self.index.symbols[index])
    }

    /// What stands at or just before an offset, and where.
    pub fn subject_at(&self, offset: usize) -> Option<(Range<usize>, Subject<'_>)> {
        self.tokens_at(offset).find_map(|token| {
            let subject = match token.meaning {
                Meaning::Nothing => return None,
                Meaning::Keyword(word) => Subject::Keyword(word.to_owned()),
                Meaning::BuiltIn => Subject::Keyword(self.text()[token.range.clone()].to_ascii_uppercase()),
                Meaning::Symbol(index) => Subject::Symbol(&self.index.symbols[index]),
                Meaning::Address(address) => Subject::Address(address),
            };
            Some((token.range.clone(), subject))
        })
    }

    /// Every token that names what is at an offset, its definition included.
    pub fn references(&self, offset: usize) -> Vec<&Token> {
        let Some(symbol) = self.tokens_at(offset).find_map(Token::symbol) else { return Vec::new() };
        self.tokens().iter().filter(|token| token.symbol() == Some(symbol)).collect()
    }

    /// Where what is at an offset is defined. For a variable with no `DIM`, that is wherever it gets a value.
    pub fn definitions(&self, offset: usize) -> Vec<&Token> {
        let mut tokens = self.references(offset);
        let is_defined = tokens.iter().any(|token| token.role == Role::Definition);
        tokens.retain(|token| token.role == if is_defined { Role::Definition } else { Role::Assignment });
        tokens
    }

    /// The token that holds an offset, and then the one that ends there.
    fn tokens_at(&self, offset: usize) -> impl Iterator<Item = &Token> {
        let after = self.tokens().partition_point(|token| token.range.start <= offset);
        self.tokens()[..after].iter().rev().take_while(move |token| token.range.end >= offset)
    }
}

fn diagnostic(problem: Problem, lines: &LineIndex) -> Diagnostic {
    let range = match problem.position {
        Some(position) => lines.range_of_characters(position - 1, problem.columns),
        None => lines.line(0),
    };
    let quick_fix = |fix: media::listing::Fix| QuickFix {
        title: match &lines.text()[range.clone()] {
            "" => format!("Insert `{}`", fix.replacement),
            old => format!("Change `{old}` to `{}`", fix.replacement),
        },
        edit: Edit { range: range.clone(), text: fix.replacement },
        is_certain: fix.is_certain,
    };
    let fixes = problem.fixes.into_iter().map(quick_fix).collect();
    let Problem { severity, code, message, help, remedy, .. } = problem;
    Diagnostic { severity, code, message, help, remedy, range, fixes }
}
