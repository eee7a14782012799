//! Messages about a place in a listing.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Level, Renderer, Snippet};
use media::listing::{Diagnostic, Severity};

/// On one line, for a command whose job is something else.
pub fn brief(path: &Path, diagnostic: &Diagnostic) -> String {
    let line = diagnostic.position.map(|position| format!(":{position}")).unwrap_or_default();
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    format!("{}{line}: {}{help}", path.display(), diagnostic.message)
}
