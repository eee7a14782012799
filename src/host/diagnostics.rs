//! Messages about a place in a listing.

use std::path::Path;

use annotate_snippets::{AnnotationKind, Group, Level, Origin, Renderer, Snippet};
use media::listing::{Problem, Remedy, Severity};

use crate::host::message::harmless;

/// For a command whose job is something else: the message, and the start of the line that it is about.
pub fn brief(path: &Path, problem: &Problem) -> String {
    const QUOTED: usize = 40;
    let help: String = advice(problem).map(|advice| format!("; {advice}")).collect();
    let Some(position) = problem.position else {
        return format!("{}: {}{help}", path.display(), problem.message);
    };
    let text = problem.text.trim_start();
    if text.is_empty() {
        return format!("{}:{position}: {}{help}", path.display(), problem.message);
    }
    let start: String = text.replace(['\t', '\n'], " ").chars().take(QUOTED).collect();
    let more = if text.chars().count() > QUOTED { "..." } else { "" };
    format!("{}:{position}: {}{help}\n    {start}{more}", path.display(), problem.message)
}

/// With the line shown and the place underlined.
pub fn underlined(path: &Path, problem: &Problem, colour: bool) -> String {
    let level = match problem.severity {
        Severity::Error => Level::ERROR,
        Severity::Warning => Level::WARNING,
        Severity::Note => Level::NOTE,
    };
    let group = with_place(Group::with_title(level.primary_title(harmless(&problem.message))), path, problem);
    let group = group.elements(advice(problem).map(|advice| Level::HELP.message(advice)));
    if colour { Renderer::styled() } else { Renderer::plain() }.render(&[group])
}

/// Only the line and its underlining, to follow a message.
pub fn marked_line(path: &Path, problem: &Problem) -> String {
    Renderer::plain().render(&[with_place(Group::with_level(Level::ERROR), path, problem)])
}

fn with_place<'a>(group: Group<'a>, path: &Path, problem: &Problem) -> Group<'a> {
    let path = harmless(&path.display().to_string());
    let Some(position) = problem.position else { return group.element(Origin::path(path)) };
    let text = harmless(&problem.text.replace(['\t', '\n'], " "));
    let offset = |column: usize| text.char_indices().nth(column).map_or(text.len(), |(offset, _)| offset);
    let place = AnnotationKind::Primary.span(offset(problem.columns.start)..offset(problem.columns.end));
    group.element(Snippet::source(text).line_start(position).path(path).annotation(place))
}

/// What to change in the file, and then what to change in the command.
pub fn advice(problem: &Problem) -> impl Iterator<Item = String> {
    problem.help.clone().into_iter().chain(problem.remedy.as_ref().map(with_flags))
}

fn with_flags(remedy: &Remedy) -> String {
    match remedy {
        Remedy::CountryChosen(country) => format!("read as with --country {country}"),
        Remedy::ChooseCountry(countries) => {
            let names: Vec<_> = countries.iter().map(|country| country.name()).collect();
            format!("it takes the place of an ASCII character with --country {}", names.join(" or "))
        }
        Remedy::ChooseSystem(names) => format!("if not, give --system {}", names.join(" or --system ")),
        Remedy::ConvertToText => "`coldstart convert` makes it text".to_owned(),
        Remedy::JapanChosen => "read as with --country japan".to_owned(),
        Remedy::ChooseJapan => "the HX-20 has it with --country japan".to_owned(),
        Remedy::ChooseEncoding(None) => {
            "if its letters come out wrong, give --encoding, such as windows-1252, cp850 or shift_jis"
                .to_owned()
        }
        Remedy::ChooseEncoding(Some(page)) => {
            format!("if so, give --encoding {page}; if not, --encoding machine")
        }
        Remedy::ChooseProgram(choices) => {
            format!("choose one with --program:\n    {}", choices.join("\n    "))
        }
        Remedy::ChooseScreen => "--screen NUMBER loads just one".to_owned(),
        Remedy::PartialListing => "`coldstart convert --partial` lists what can be read".to_owned(),
        other => other.to_string(),
    }
}
