//! The program's text as the client sees it, and the client's way of counting in it.

use std::path::{self, Path, PathBuf};

use machines::debug::Place;
use serde::Deserialize;
use serde_json::{Value, json};

use super::client::Traits;

/// What the client asks for the listing by.
const LISTING: i64 = 1;

/// The protocol's `Source`.
#[derive(Debug, Default, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct SourceArgument {
    path: Option<PathBuf>,
    source_reference: Option<i64>,
}

pub struct Document {
    path: PathBuf,
    /// The text that stands in for a file that is not text.
    pub listing: Option<String>,
    /// What the client calls the first line and the first column.
    first_line: usize,
    first_column: usize,
}

impl Document {
    pub fn new(path: &Path, listing: Option<String>, traits: &Traits) -> Self {
        Self {
            path: path::absolute(path).unwrap_or_else(|_| path.to_owned()),
            listing,
            first_line: traits.lines_start_at1.into(),
            first_column: traits.columns_start_at1.into(),
        }
    }

    pub fn name(&self) -> String {
        self.path.file_name().unwrap_or_default().to_string_lossy().into_owned()
    }

    pub fn source(&self) -> Value {
        match self.listing {
            Some(_) => {
                json!({ "name": self.name(), "sourceReference": LISTING, "origin": "listed by coldstart" })
            }
            None => json!({ "name": self.name(), "path": self.path.to_string_lossy() }),
        }
    }

    /// Whether the client means this document.
    pub fn is(&self, source: &SourceArgument) -> bool {
        if self.listing.is_some() {
            return source.source_reference == Some(LISTING);
        }
        let is_same =
            |path: &Path| path == self.path || same_file::is_same_file(path, &self.path).unwrap_or(false);
        source.path.as_deref().is_some_and(is_same)
    }

    /// A line of the client's, counted from 1.
    pub fn line(&self, line: usize) -> usize {
        line.saturating_add(1 - self.first_line)
    }

    /// A column of the client's, counted from 0.
    pub fn column(&self, column: usize) -> usize {
        column.saturating_sub(self.first_column)
    }

    /// An object with the fields that say where a place is.
    pub fn range(&self, place: &Place) -> Value {
        let line = place.line - 1 + self.first_line;
        json!({
            "line": line,
            "column": place.columns.start + self.first_column,
            "endLine": line,
            "endColumn": place.columns.end + self.first_column,
        })
    }
}
