//! Running a program for a moment on a scratch machine, to see whether that is big enough for it.

use std::time::Duration;

use media::listing::{self, Language};

use super::Source;
use crate::{Builder, Config, Outcome, Ram, Stop, System};

/// Of the machine's time. The host takes a few milliseconds for it.
const SLICE: Duration = Duration::from_secs(2);
const SLICES: usize = 20;

/// Whether it is worth a trial: it may use strings without making room for them, or place things on the screen.
pub fn may_outgrow_hx20(source: &Source) -> bool {
    let code: Vec<u8> =
        source.lines().iter().flat_map(|line| listing::code_only(line, Language::Basic)).collect();
    let has = |word: &str| code.windows(word.len()).any(|it| it == word.as_bytes());
    has("$") && !has("CLEAR") || ["DIM", "LOCATE", "WIDTH"].into_iter().any(has)
}

/// How a short run ends.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Verdict {
    /// It ended or went on without an error.
    Runs,
    /// The HX-20 lacks what is named.
    Lacks(&'static str),
    Fails,
}

/// Runs it on the largest such machine, and answers each question with 1.
pub fn run(source: &Source) -> Verdict {
    let config =
        Config { ram: Ram::Expanded, disk_basic: source.needs_disk_basic(), ..Config::new(source.system) };
    let Ok(mut machine) = Builder::new(config).switch_on() else { return Verdict::Fails };
    if machine.load(&source.program()).is_err() {
        return Verdict::Fails;
    }
    machine.start();
    for _ in 0..SLICES {
        match machine.run(SLICE) {
            Stop::WantsKey => machine.type_text("1\n"),
            Stop::Ended(Outcome::Failed(report)) if source.system == System::Hx20 => {
                let marked = source.locate(&report, None).map(|problem| problem.text.to_ascii_uppercase());
                let is_about_screen =
                    marked.is_some_and(|line| ["LOCATE", "WIDTH"].iter().any(|it| line.contains(it)));
                return match report.message.trim_start_matches('?').get(..2) {
                    Some("OS") => Verdict::Lacks("string space"),
                    Some("OM") => Verdict::Lacks("memory"),
                    Some("FC") if is_about_screen && super::scan::depends_on_machine(&source.lines()) => {
                        Verdict::Lacks("screen")
                    }
                    _ => Verdict::Fails,
                };
            }
            Stop::Ended(Outcome::Failed(_)) => return Verdict::Fails,
            Stop::BudgetSpent => {}
            _ => break,
        }
    }
    Verdict::Runs
}
