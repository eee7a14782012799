//! Statements that need a partner elsewhere in the program. The compiler sees to `FOR`, `WHILE` and jumps.

use std::collections::HashSet;
use std::ops::Range;

use media::listing::Problem;

use super::program::{Program, SpannedToken, Statement};
use super::{MOST_DESCRIBED, error, warning};
use crate::engine::{Dialect, Keyword, Loops, Token};

/// A problem with some stored bytes of a line.
struct Finding {
    line: usize,
    span: Range<usize>,
    problem: Problem,
}

impl Finding {
    fn unpaired(line: usize, span: Range<usize>, message: impl Into<String>) -> Self {
        Self { line, span, problem: error("unpaired-loop", message) }
    }
}

/// Reports the statements that lack their partner.
pub fn report<D: Dialect>(program: &mut Program<D>) {
    let mut problems =
        if D::RULES.loops == Loops::Paired { paired_loops(program) } else { free_loops(program) };
    problems.extend(unmatched_wends(program));
    if !program.uses(Keyword::Merge) && !program.uses(Keyword::Common) {
        problems.extend(undefined_functions(program));
        problems.extend(missing_partner(program, Keyword::Return, Keyword::Gosub));
        problems.extend(missing_partner(program, Keyword::Read, Keyword::Data));
    }
    for Finding { line, span, problem } in problems.into_iter().take(MOST_DESCRIBED) {
        program.report_span(line, &span, problem);
    }
    program.findings.names_a_drive = names_a_drive(program);
}

/// A name in capitals. Its type mark is left out, since `DEFINT` can make `I` and `I%` the same.
fn name<D: Dialect>(program: &Program<D>, line: usize, token: Option<&SpannedToken>) -> Option<String> {
    let bytes = program.bytes(line, &token.filter(|it| it.token == Token::Name)?.span);
    let mut name = String::from_utf8_lossy(bytes).trim_end_matches(['%', '!', '#', '$']).to_ascii_uppercase();
    name.truncate(name.floor_char_boundary(D::RULES.name_length));
    Some(name)
}

/// Each loop that a `NEXT` closes: its variable if it is named, and where to point.
fn closed_loops<D: Dialect>(program: &Program<D>, next: &Statement) -> Vec<(Option<String>, Range<usize>)> {
    let items = next.tokens[1..].split(|it| it.token == b','.into());
    let closing = |item: &[SpannedToken]| {
        (
            name(program, next.line, item.first()),
            next.span().start..item.first().unwrap_or(&next.tokens[0]).span.end,
        )
    };
    items.map(closing).collect()
}

/// Each `FOR` owns the `NEXT` that counting leads to, and any other `NEXT` fails.
fn paired_loops<D: Dialect>(program: &Program<D>) -> Vec<Finding> {
    let (mut open, mut problems) = (Vec::new(), Vec::new());
    for statement in &program.statements {
        if statement.is(Keyword::For) {
            open.push((name(program, statement.line, statement.tokens.get(1)), statement.line));
        }
        if !statement.is(Keyword::Next) {
            continue;
        }
        for (closed, span) in closed_loops(program, statement) {
            let message = match (open.pop(), closed) {
                (None, _) => "NEXT without FOR: every loop above has had its NEXT".to_owned(),
                (Some((Some(opened), line)), Some(closed)) if opened != closed => {
                    let number = program.entries[line].stored.number;
                    format!(
                        "NEXT without FOR: `NEXT {closed}` stands where `FOR {opened}` of line {number} must end"
                    )
                }
                _ => continue,
            };
            problems.push(Finding::unpaired(statement.line, span, message));
        }
    }
    problems
}

/// Any `NEXT` will do, wherever it stands, so only one that no `FOR` at all suits is known to fail.
fn free_loops<D: Dialect>(program: &Program<D>) -> Vec<Finding> {
    let with = |word| program.statements.iter().filter(move |statement| statement.is(word));
    let variable = |statement: &Statement| name(program, statement.line, statement.tokens.get(1));
    let opened: HashSet<_> = with(Keyword::For).map(variable).collect();
    let (mut closed, mut problems) = (HashSet::new(), Vec::new());
    for statement in with(Keyword::Next) {
        for (name, span) in closed_loops(program, statement) {
            if opened.is_empty() || name.is_some() && !opened.contains(&name) {
                problems.push(Finding::unpaired(statement.line, span, "NEXT without FOR"));
            }
            closed.insert(name);
        }
    }
    let unclosed = with(Keyword::For)
        .filter(|statement| !closed.contains(&None) && !closed.contains(&variable(statement)));
    problems.extend(unclosed.map(|it| Finding {
        line: it.line,
        span: it.span(),
        problem: warning("unpaired-loop", "FOR without NEXT"),
    }));
    problems
}

fn unmatched_wends<D: Dialect>(program: &Program<D>) -> Vec<Finding> {
    let (mut open, mut problems) = (0usize, Vec::new());
    for statement in &program.statements {
        match statement.keyword() {
            Some(Keyword::While) => open += 1,
            Some(Keyword::Wend) if open > 0 => open -= 1,
            Some(Keyword::Wend) => {
                problems.push(Finding::unpaired(statement.line, statement.span(), "WEND without WHILE"))
            }
            _ => {}
        }
    }
    problems
}

/// The calls of an `FN` that no `DEF` defines.
fn undefined_functions<D: Dialect>(program: &Program<D>) -> Vec<Finding> {
    let (mut defined, mut calls) = (HashSet::new(), Vec::new());
    for statement in &program.statements {
        for (at, pair) in statement.tokens.windows(2).enumerate() {
            if pair[0].token != Keyword::Fn.into() {
                continue;
            }
            let Some(name) = name(program, statement.line, pair.last()) else { continue };
            if at == 1 && statement.is(Keyword::Def) {
                defined.insert(name);
            } else {
                let span = pair[0].span.start..pair[1].span.end;
                let problem = Finding {
                    line: statement.line,
                    span,
                    problem: error("undefined-function", format!("there is no DEF FN{name}")),
                };
                calls.push((name, problem));
            }
        }
    }
    calls.into_iter().filter(|(name, _)| !defined.contains(name)).map(|(_, problem)| problem).collect()
}

/// The first `word`, if the program has no `partner`. A typed command could still supply that, so it is a warning.
fn missing_partner<D: Dialect>(program: &Program<D>, word: Keyword, partner: Keyword) -> Option<Finding> {
    if program.uses(partner) {
        return None;
    }
    let first = program.statements.iter().find(|statement| statement.is(word))?;
    let problem = warning("missing-partner", format!("{word}, but the program has no {partner}"));
    Some(Finding { line: first.line, span: first.span(), problem })
}

/// Whether a file statement, or a string made for one, starts with `A:` to `D:`.
fn names_a_drive<D: Dialect>(program: &Program<D>) -> bool {
    const FILE_WORDS: [Keyword; 9] =
        Keyword::table(["OPEN", "LOAD", "LOADM", "SAVE", "SAVEM", "MERGE", "RUN", "LIST", "FILES"]);
    let is_for_files = |statement: &Statement| statement.is_any(&FILE_WORDS);
    let names_by_variable = program.statements.iter().any(|it| is_for_files(it) && it.has(Token::Name));
    let is_drive =
        |text: &[u8]| matches!(text, [b'"', b'A'..=b'D', b':', rest @ ..] if !rest.contains(&b' '));
    let candidates = program.statements.iter().filter(|it| {
        is_for_files(it) || names_by_variable && matches!(it.keyword(), None | Some(Keyword::Let))
    });
    candidates
        .into_iter()
        .any(|it| it.tokens.iter().any(|token| is_drive(program.bytes(it.line, &token.span))))
}
