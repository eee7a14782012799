//! Names that are read but never set, set but never read, or used in two ways that the dialect forbids.

use std::collections::HashMap;
use std::ops::Range;

use media::listing::{Fix, Problem};

use super::outline::{Class, ValueType, Variable};
use super::pieces::{Access, PieceKind};
use super::program::Program;
use super::typos::{as_digits, letter_for_digit, near_keywords};
use super::{Depth, Elsewhere, MOST_DESCRIBED, error, warning};
use crate::engine::{Dialect, Keyword, Syntax};

/// Shorter names are all one typo apart.
const SHORTEST_NEAR_MISS: usize = 3;

/// How a variable is used, and where first.
#[derive(Clone)]
struct Usage {
    line: usize,
    columns: Range<usize>,
    count: usize,
    is_set: bool,
    is_read: bool,
    is_declared: bool,
}

/// Reports suspect names in lines that have no other problem.
pub fn report<D: Dialect>(program: &mut Program<D>, depth: Depth, elsewhere: Elsewhere) {
    let usages = usages(program);
    // What is merged in can set anything.
    let explains = depth == Depth::Explain && program.is_complete && !program.uses(Keyword::Merge);
    let mut examined = 0;
    for (index, usage) in usages.iter().enumerate().filter(|(_, usage)| usage.is_set != usage.is_read) {
        let variable = &program.outline.variables[index];
        if program.faulty.contains(&usage.line)
            || matches!(variable.class, Class::Function | Class::Parameter)
        {
            continue;
        }
        let name = &variable.name;
        let is_foreign = name.len() > 2 && !program.syntax().is_keyword(name);
        let problem = if is_foreign && let Some(systems) = elsewhere(name) {
            program.findings.foreign_words.insert(name.clone());
            let how = if usage.is_set { "is never read" } else { "is never given a value" };
            let message =
                format!("`{name}` {how}: it is a keyword of {systems}, but only a name in this BASIC");
            Some(warning("foreign-keyword", message))
        } else if explains && examined < MOST_DESCRIBED {
            examined += 1;
            if usage.is_set {
                never_read(program, &usages, index)
            } else {
                Some(never_set(program, &usages, index))
            }
        } else {
            None
        };
        if let Some(problem) = problem {
            program.report(usage.line, usage.columns.clone(), problem);
        }
    }
    if depth == Depth::Explain {
        shared_names(program, &usages);
        lost_marks(program, &usages);
        small_letters(program, &usages);
    }
}

/// One for each of the outline's variables.
fn usages<D: Dialect>(program: &Program<D>) -> Vec<Usage> {
    let mut usages: Vec<Usage> = Vec::new();
    for (line, piece) in program.pieces() {
        let PieceKind::Name(index, access) = piece.kind else { continue };
        if index == usages.len() {
            usages.push(Usage {
                line,
                columns: piece.columns.clone(),
                count: 0,
                is_set: false,
                is_read: false,
                is_declared: false,
            });
        }
        let usage = &mut usages[index];
        usage.count += 1;
        usage.is_declared |= access == Access::Declare;
        usage.is_set |= matches!(access, Access::Assign | Access::Update | Access::Declare);
        usage.is_read |= matches!(access, Access::Read | Access::Update | Access::Declare);
    }
    usages
}

fn never_set<D: Dialect>(program: &Program<D>, usages: &[Usage], index: usize) -> Problem {
    let (variable, usage) = (&program.outline.variables[index], &usages[index]);
    let name = &variable.name;
    let caused = |code, cause: &str| warning(code, format!("`{name}` is never given a value: {cause}"));
    let typed = &program.entries[usage.line].typed;
    let meant = near_miss(program, usages, index, |usage| usage.is_set);
    if let Some((meant, true)) = meant {
        let letters = if name.contains(['O', '0']) { "O and 0" } else { "I, l and 1" };
        let cause = format!("`{}` differs from it only by {letters}", meant.name);
        return caused("look-alike", &cause).with_fix(Fix::guess(&meant.name));
    }
    // A lone I or capital L is more likely a variable that somebody forgot.
    let is_plain_letter = name == "I" || typed[usage.columns.clone()] == *b"L";
    if variable.class == Class::Simple
        && !is_plain_letter
        && let Some(number) = as_digits(name)
    {
        return caused("look-alike", &format!("{}?", letter_for_digit(name))).with_fix(Fix::guess(number));
    }
    let keyword = name.trim_end_matches(|it: char| it.is_ascii_digit());
    let follows_semicolon = typed[..usage.columns.start].trim_ascii_end().ends_with(b";");
    if follows_semicolon && program.syntax().is_keyword(keyword) {
        return caused("separator", &format!("if `{keyword}` is meant, a colon must come before it"));
    }
    if let Some((meant, _)) = meant {
        return caused("never-set", &format!("is `{}` meant?", meant.name)).with_fix(Fix::guess(&meant.name));
    }
    if name.len() >= SHORTEST_NEAR_MISS
        && (variable.class == Class::Array || name.len() > SHORTEST_NEAR_MISS)
        && let Some(keyword) = near_keywords(program.syntax(), name).into_iter().next()
    {
        return caused("misspelt-keyword", &format!("is the keyword `{keyword}` meant?"))
            .with_fix(Fix::guess(keyword));
    }
    let value = if variable.ty == ValueType::String { "empty" } else { "0" };
    let brackets = if variable.class == Class::Array { "()" } else { "" };
    warning("never-set", format!("`{name}{brackets}` is never given a value, so it is always {value}"))
}

/// Many a working program sets what it never reads, so that is only reported beside a likelier name.
fn never_read<D: Dialect>(program: &Program<D>, usages: &[Usage], index: usize) -> Option<Problem> {
    let variable = &program.outline.variables[index];
    let (meant, looks_alike) = near_miss(program, usages, index, |usage| usage.is_set && usage.is_read)?;
    let is_series = |variable: &Variable| variable.letters().ends_with(|it: char| it.is_ascii_digit());
    let is_likely = looks_alike
        || usages[index].count == 1
            && variable.letters().len() > SHORTEST_NEAR_MISS
            && !is_series(variable)
            && !is_series(meant);
    let message = format!("`{}` is set but never read: is `{}` meant?", variable.name, meant.name);
    is_likely.then(|| warning("never-read", message).with_fix(Fix::guess(&meant.name)))
}

/// The `wanted` variable that one may be a slip for, and whether the two look alike in print.
fn near_miss<'a, D: Dialect>(
    program: &'a Program<D>,
    usages: &[Usage],
    index: usize,
    wanted: fn(&Usage) -> bool,
) -> Option<(&'a Variable, bool)> {
    let variables = &program.outline.variables;
    let variable = &variables[index];
    let shape = |byte: u8| match byte {
        b'0' => b'O',
        b'1' | b'L' => b'I',
        _ => byte,
    };
    let closeness = |other: &Variable| {
        let (name, other_name) = (variable.name.as_bytes(), other.name.as_bytes());
        let has_digit = name.iter().chain(other_name).any(u8::is_ascii_digit);
        if has_digit && name.iter().copied().map(shape).eq(other_name.iter().copied().map(shape)) {
            return Some(0);
        }
        let mistakes_mark =
            other.name.strip_suffix('$').is_some_and(|it| variable.name.strip_suffix('S') == Some(it));
        let is_long = variable.letters().len().max(other.letters().len()) >= SHORTEST_NEAR_MISS;
        let is_swapped = name.len() == 2 && name.iter().eq(other_name.iter().rev());
        let is_near = variable.letters() == other.letters()
            || mistakes_mark
            || is_swapped
            || is_long && is_one_typo_apart(name, other_name);
        is_near.then_some(1)
    };
    let others =
        variables.iter().zip(usages).filter(|(other, usage)| other.class == variable.class && wanted(usage));
    let ranked = others.filter_map(|(other, usage)| Some((closeness(other)?, usage.count, other)));
    let (closeness, _, other) =
        ranked.min_by_key(|&(closeness, count, _)| (closeness, usize::MAX - count))?;
    Some((other, closeness == 0))
}

/// Whether a character added, dropped, changed or swapped with the next makes one text of the other.
pub fn is_one_typo_apart(one: &[u8], other: &[u8]) -> bool {
    let same = one.iter().zip(other).take_while(|(left, right)| left == right).count();
    match (&one[same..], &other[same..]) {
        ([], []) => false,
        ([a, b, left @ ..], [c, d, right @ ..]) if (a, b) == (d, c) && left == right => true,
        (left, right) => {
            left.get(1..) == Some(right) || right.get(1..) == Some(left) || left.get(1..) == right.get(1..)
        }
    }
}

/// `DIM A(20)` for an array that is never used, where `A$()` is used without a `DIM`.
fn lost_marks<D: Dialect>(program: &mut Program<D>, usages: &[Usage]) {
    let arrays = program.outline.variables.iter().zip(usages).filter(|(it, _)| it.class == Class::Array);
    let undeclared: HashMap<_, _> = arrays
        .clone()
        .filter(|(_, usage)| !usage.is_declared)
        .map(|(it, _)| (it.letters(), &it.name))
        .collect();
    let found =
        arrays.filter(|(_, usage)| usage.is_declared && usage.count == 1).filter_map(|(array, usage)| {
            let meant = *undeclared.get(array.letters())?;
            let message =
                format!("`{}()` is never used, and `{meant}()` has no `DIM`: is that meant?", array.name);
            Some((usage, warning("never-read", message).with_fix(Fix::guess(meant))))
        });
    for (usage, problem) in found.take(MOST_DESCRIBED).collect::<Vec<_>>() {
        program.report(usage.line, usage.columns.clone(), problem);
    }
}

/// Asks the dialect whether it lets an array have the name of a simple variable.
fn shared_names<D: Dialect>(program: &mut Program<D>, usages: &[Usage]) {
    let mut firsts = HashMap::new();
    let mut later = Vec::new();
    for (variable, usage) in program.outline.variables.iter().zip(usages) {
        if matches!(variable.class, Class::Simple | Class::Array)
            && let Some(first) = firsts.insert(&variable.name, usage.line)
        {
            later.push((variable.name.clone(), usage, program.entries[first].stored.number));
        }
    }
    for (spelling, usage, first) in later.into_iter().take(MOST_DESCRIBED) {
        let name = program.vm.name(spelling.as_bytes(), false);
        if program.vm.ensure_variable(&name).is_ok() && D::check_new_variable(&program.vm, &name, 1).is_err()
        {
            let message = format!("a variable and an array cannot share the name `{spelling}`");
            let help = format!("line {first} has the other; rename one of them");
            program.report(usage.line, usage.columns.clone(), error("shared-name", message).with_help(help));
        }
    }
}

/// A small `l` or `o` in a program that is otherwise in capitals is a misread digit, even if such a variable exists.
fn small_letters<D: Dialect>(program: &mut Program<D>, usages: &[Usage]) {
    /// How many words in capitals make that a habit.
    const ENOUGH: usize = 4;
    let (mut in_capitals, mut suspects) = (0, Vec::new());
    for (line, piece) in program.pieces().filter(|(_, it)| it.is_name() || !it.keyword().is_empty()) {
        let text = program.typed(line, piece);
        if text.iter().any(|byte| byte.is_ascii_lowercase() && !b"lo".contains(byte)) {
            return;
        }
        match piece.kind {
            _ if !text.iter().any(u8::is_ascii_lowercase) => in_capitals += 1,
            PieceKind::Name(index, access) if usages[index].is_set == usages[index].is_read => {
                let name = String::from_utf8_lossy(text).into_owned();
                let meant = name.replace('l', "1").replace('o', "0");
                let is_name = meant.starts_with(|it: char| it.is_ascii_alphabetic());
                if is_name
                    || matches!(access, Access::Read | Access::Mention)
                        && as_digits(&name.to_ascii_uppercase()).is_some()
                {
                    suspects.push((line, piece.columns.clone(), name, meant));
                }
            }
            _ => {}
        }
    }
    if in_capitals < ENOUGH * suspects.len() {
        return;
    }
    for (line, columns, name, meant) in suspects.into_iter().take(MOST_DESCRIBED) {
        if !program.faulty.contains(&line) {
            let message =
                format!("`{name}` has a small letter in a program of capitals: is `{meant}` meant?");
            program.report(line, columns, warning("look-alike", message).with_fix(Fix::guess(meant)));
        }
    }
}
