//! Messages about a place in a listing.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use media::listing::{Diagnostic, Severity};

use crate::host::message::harmless;

/// For a command whose job is something else: the message, and the start of the line that it is about.
pub fn brief(path: &Path, diagnostic: &Diagnostic) -> String {
    const QUOTED: usize = 40;
    let help = diagnostic.help.as_ref().map(|help| format!("; {help}")).unwrap_or_default();
    let Some(position) = diagnostic.position else {
        return format!("{}: {}{help}", path.display(), diagnostic.message);
    };
    let start: String = diagnostic.text.replace(['\t', '\n'], " ").chars().take(QUOTED).collect();
    let more = if diagnostic.text.chars().count() > QUOTED { "..." } else { "" };
    format!("{}:{position}: {}{help}\n    {start}{more}", path.display(), diagnostic.message)
}

/// With the line shown and the place underlined.
pub fn underlined(path: &Path, diagnostic: &Diagnostic, colour: bool) -> String {
    let level = match diagnostic.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let path = harmless(&path.display().to_string());
    let text = harmless(&diagnostic.text.replace(['\t', '\n'], " "));
    let offset = |column: usize| text.char_indices().nth(column).map_or(text.len(), |(offset, _)| offset);
    let group = Group::with_title(level.primary_title(harmless(&diagnostic.message)));
    let group = match diagnostic.position {
        Some(position) => {
            let place = AnnotationKind::Primary
                .span(offset(diagnostic.columns.start)..offset(diagnostic.columns.end));
            group.element(Snippet::source(&text).line_start(position).path(&path).annotation(place))
        }
        None => group.element(Origin::path(&path)),
    };
    let group = group.elements(diagnostic.help.iter().map(|help| Level::HELP.message(help)));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}
