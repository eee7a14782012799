//! Something to be said about a place in a listing.

use std::ops::Range;

/// How much it matters.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Severity {
    /// Something was skipped or assumed.
    Note,
    /// Probably a slip, but the program may work.
    Warning,
    /// The program cannot be loaded, or fails when it gets here.
    Error,
}

/// A message and its place: a [`super::Problem`] with its remedy put into words.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Diagnostic {
    /// How much it matters.
    pub severity: Severity,
    /// What is the matter.
    pub message: String,
    /// What to do about it.
    pub help: Option<String>,
    /// The line of the file, from 1, unless it concerns the whole file.
    pub position: Option<usize>,
    /// The text of that line.
    pub text: String,
    /// The characters of `text` that are meant, counted from 0.
    pub columns: Range<usize>,
}

impl Diagnostic {
    /// One that concerns the whole file.
    pub fn about_file(severity: Severity, message: impl Into<String>) -> Self {
        Self {
            severity,
            message: message.into(),
            help: None,
            position: None,
            text: String::new(),
            columns: 0..0,
        }
    }

    /// Places it on a line, all of which is meant.
    pub fn on_line(self, position: usize, text: String) -> Self {
        Self { position: Some(position), columns: 0..text.chars().count(), text, ..self }
    }

    /// Narrows it to some characters of its line.
    pub fn at(self, columns: Range<usize>) -> Self {
        Self { columns, ..self }
    }

    /// Adds advice.
    pub fn with_help(self, help: impl Into<String>) -> Self {
        Self { help: Some(help.into()), ..self }
    }
}
