//! What an editor is told of a text.

mod editing;
mod forth;
mod navigation;
mod robustness;
mod slips;

use machines::System;
use machines::analysis::{Analysis, Options};

fn analyse(system: System, text: &str) -> Analysis {
    Analysis::new(text, Options::for_system(system))
}

/// The analysis of a text without its `¦`, and the offset of that.
fn at_cursor(system: System, marked: &str) -> (Analysis, usize) {
    (analyse(system, &marked.replace('¦', "")), marked.find('¦').unwrap())
}

/// Each diagnostic as `Severity code [marked text]`, and then `-> fix` for its first fix, with `!` if that is certain.
fn findings(system: System, text: &str) -> Vec<String> {
    let analysis = analyse(system, text);
    let describe = |it: &machines::analysis::Diagnostic| {
        let fix = it
            .fixes
            .first()
            .map(|fix| format!(" -> {}{}", fix.edit.text, if fix.is_certain { "!" } else { "" }));
        format!("{:?} {} [{}]{}", it.severity, it.code, &text[it.range.clone()], fix.unwrap_or_default())
    };
    analysis.diagnostics().iter().map(describe).collect()
}

/// Asserts each text's findings, which are given with ` | ` between them.
#[track_caller]
fn assert_findings(cases: &[(System, &str, &str)]) {
    let wrong = cases.iter().filter_map(|&(system, text, expected)| {
        let found = findings(system, text).join(" | ");
        (found != expected)
            .then(|| format!("{system}: {text:?}\n    found    {found}\n    expected {expected}\n"))
    });
    let wrong: String = wrong.collect();
    assert!(wrong.is_empty(), "{wrong}");
}
