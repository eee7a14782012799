//! Which BASIC a text is written in.

use media::listing::{Problem, Remedy, Severity};

use super::survey::{BASICS, KeywordIndex, Penalty};
use super::{Source, scan};
use crate::System;

/// A text read as one of the BASICs.
struct Trial {
    source: Source,
    penalty: Penalty,
    is_too_big: bool,
}

/// The reading of a text for the BASIC that suits it best, with a note if that is a guess which could matter.
pub fn likeliest(read: impl Fn(System) -> Source) -> Source {
    let mut keywords = KeywordIndex::default();
    let mut trials = BASICS.map(|system| {
        let source = read(system);
        let findings = source.survey(&mut keywords).findings;
        let is_too_big = findings.diagnostics.iter().any(|it| it.position.is_none());
        Trial { penalty: Penalty::new(&source, &findings), is_too_big, source }
    });
    // Being too big is a fault of the program, and no sign that it is meant for a bigger machine.
    trials.sort_by_key(|trial| trial.penalty);
    let [best, others @ ..] = trials;
    let rivals: Vec<_> =
        others.iter().filter(|it| it.penalty.foreign_words <= best.penalty.foreign_words).collect();
    if rivals.is_empty() || best.source.errors().next().is_some() || !guess_could_matter(&best, &rivals) {
        return best.source;
    }
    let reason = if best.is_too_big { ", though it is too big for that" } else { "" };
    let note = Problem::new(Severity::Note, format!("taken to be {}{reason}", best.source.system));
    let remedy = Remedy::ChooseSystem(rivals.iter().map(|rival| rival.source.system.name()).collect());
    let problems = [&[note.with_remedy(remedy)], best.source.problems()].concat();
    best.source.with_problems(problems)
}

/// A program that any of the BASICs would run alike goes to the HX-20 without a word.
fn guess_could_matter(best: &Trial, rivals: &[&Trial]) -> bool {
    // Without a keyword of its own, another system wins only by the HX-20's errors, which may be slips.
    if best.source.system != System::Hx20 || best.is_too_big {
        return true;
    }
    rivals.iter().any(|rival| rival.penalty == best.penalty) && scan::depends_on_machine(&best.source.lines())
}
