//! Which BASIC a text is written in.

use media::listing::{Problem, Remedy, Severity};

use super::survey::{BASICS, KeywordIndex, Penalty};
use super::trial::{self, Verdict};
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
    // The HX-20 comes first among equals.
    trials.sort_by_key(|trial| trial.penalty);
    let [best, others @ ..] = trials;
    let rivals: Vec<_> =
        others.iter().filter(|it| it.penalty.foreign_words <= best.penalty.foreign_words).collect();
    if let Some((rival, lack)) = roomier_rival(&best, &rivals) {
        let message =
            format!("taken to be {}, as it needs more {lack} than an HX-20 gives it", rival.source.system);
        let note = Problem::new(Severity::Note, message)
            .with_remedy(Remedy::ChooseSystem(vec![System::Hx20.name()]));
        return rival.source.clone().with_first_problem(note);
    }
    if rivals.is_empty() || best.source.errors().next().is_some() || !guess_could_matter(&best, &rivals) {
        return best.source;
    }
    let reason = if best.is_too_big { ", though it is too big for that" } else { "" };
    let note = Problem::new(Severity::Note, format!("taken to be {}{reason}", best.source.system));
    let remedy = Remedy::ChooseSystem(rivals.iter().map(|rival| rival.source.system.name()).collect());
    best.source.with_first_problem(note.with_remedy(remedy))
}

/// A BASIC that understands the program as well as the HX-20 does, and has the room that the HX-20 lacks for it.
fn roomier_rival<'a>(best: &Trial, rivals: &[&'a Trial]) -> Option<(&'a Trial, &'static str)> {
    let mut equals =
        rivals.iter().copied().filter(|rival| rival.penalty <= best.penalty && !rival.is_too_big).peekable();
    if best.source.system != System::Hx20 || best.source.errors().next().is_some() || equals.peek().is_none()
    {
        return None;
    }
    let lack = match best.is_too_big {
        true => "memory",
        false if !trial::may_outgrow_hx20(&best.source) => return None,
        false => match trial::run(&best.source) {
            Verdict::Lacks(lack) => lack,
            _ => return None,
        },
    };
    equals.find(|rival| trial::run(&rival.source) == Verdict::Runs).map(|rival| (rival, lack))
}

/// A program that any of the BASICs would run alike goes to the HX-20 without a word.
fn guess_could_matter(best: &Trial, rivals: &[&Trial]) -> bool {
    // Without a keyword of its own, another system wins only by the HX-20's errors, which may be slips.
    if best.source.system != System::Hx20 || best.is_too_big {
        return true;
    }
    rivals.iter().any(|rival| rival.penalty == best.penalty) && scan::depends_on_machine(&best.source.lines())
}
