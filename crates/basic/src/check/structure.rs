//! Statements that need a partner elsewhere in the program. The compiler sees to `FOR`, `WHILE` and jumps.

use std::collections::HashSet;
use std::ops::Range;

use media::listing::Severity;

use super::program::{Piece, Program, Statement};
use crate::engine::{Dialect, Keyword, Loops, Token};

/// A message about some stored bytes of a line.
type Remark = (usize, Range<usize>, Severity, String);

pub fn report<D: Dialect>(program: &mut Program<D>) {
    let mut remarks =
        if D::RULES.loops == Loops::Paired { paired_loops(program) } else { free_loops(program) };
    remarks.extend(loose_wends(program));
    if !program.uses(Keyword::Merge) && !program.uses(Keyword::Common) {
        remarks.extend(undefined_functions(program));
        remarks.extend(never_served(program, Keyword::Return, Keyword::Gosub));
        remarks.extend(never_served(program, Keyword::Read, Keyword::Data));
    }
    for (line, span, severity, message) in remarks {
        program.report_span(line, &span, severity, message);
    }
    program.findings.names_a_drive = names_a_drive(program);
}

/// A name in capitals. Its type mark is left out, since `DEFINT` can make `I` and `I%` the same.
fn name<D: Dialect>(program: &Program<D>, line: usize, piece: Option<&Piece>) -> Option<String> {
    let bytes = program.bytes(line, &piece.filter(|piece| piece.token == Token::Name)?.span);
    let mut name = String::from_utf8_lossy(bytes).trim_end_matches(['%', '!', '#', '$']).to_ascii_uppercase();
    name.truncate(name.floor_char_boundary(D::RULES.name_length));
    Some(name)
}

/// Each loop that a `NEXT` closes: its variable if it is named, and where to point.
fn closings<D: Dialect>(program: &Program<D>, next: &Statement) -> Vec<(Option<String>, Range<usize>)> {
    let items = next.pieces[1..].split(|piece| piece.token == b','.into());
    let closing = |item: &[Piece]| {
        (
            name(program, next.line, item.first()),
            next.span().start..item.first().unwrap_or(&next.pieces[0]).span.end,
        )
    };
    items.map(closing).collect()
}

/// Each `FOR` owns the `NEXT` that counting leads to, and any other `NEXT` fails.
fn paired_loops<D: Dialect>(program: &Program<D>) -> Vec<Remark> {
    let (mut open, mut remarks) = (Vec::new(), Vec::new());
    for statement in &program.statements {
        if statement.is(Keyword::For) {
            open.push((name(program, statement.line, statement.pieces.get(1)), statement.line));
        }
        for (closed, span) in
            (statement.is(Keyword::Next)).then(|| closings(program, statement)).into_iter().flatten()
        {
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
            remarks.push((statement.line, span, Severity::Error, message));
        }
    }
    remarks
}

/// Any `NEXT` will do, wherever it stands, so only one that no `FOR` at all suits is known to fail.
fn free_loops<D: Dialect>(program: &Program<D>) -> Vec<Remark> {
    let with = |word| program.statements.iter().filter(move |statement| statement.is(word));
    let variable = |statement: &Statement| name(program, statement.line, statement.pieces.get(1));
    let opened: HashSet<_> = with(Keyword::For).map(variable).collect();
    let (mut closed, mut remarks) = (HashSet::new(), Vec::new());
    for statement in with(Keyword::Next) {
        for (name, span) in closings(program, statement) {
            if opened.is_empty() || name.is_some() && !opened.contains(&name) {
                remarks.push((statement.line, span, Severity::Error, "NEXT without FOR".to_owned()));
            }
            closed.insert(name);
        }
    }
    let unclosed = with(Keyword::For)
        .filter(|statement| !closed.contains(&None) && !closed.contains(&variable(statement)));
    remarks.extend(unclosed.map(|it| (it.line, it.span(), Severity::Warning, "FOR without NEXT".to_owned())));
    remarks
}

fn loose_wends<D: Dialect>(program: &Program<D>) -> Vec<Remark> {
    let mut open = 0usize;
    let is_loose = |statement: &&Statement| {
        let is_loose = statement.is(Keyword::Wend) && open == 0;
        open = (open + usize::from(statement.is(Keyword::While)))
            .saturating_sub(usize::from(statement.is(Keyword::Wend)));
        is_loose
    };
    let loose = program.statements.iter().filter(is_loose);
    loose.map(|it| (it.line, it.span(), Severity::Error, "WEND without WHILE".to_owned())).collect()
}

fn undefined_functions<D: Dialect>(program: &Program<D>) -> Vec<Remark> {
    let mut mentions = Vec::new();
    for statement in &program.statements {
        for (at, pair) in
            statement.pieces.windows(2).enumerate().filter(|(_, pair)| pair[0].token == Keyword::Fn.into())
        {
            let defines = at == 1 && statement.is(Keyword::Def);
            let span = pair[0].span.start..pair[1].span.end;
            mentions.extend(
                name(program, statement.line, pair.last()).map(|name| (name, defines, statement.line, span)),
            );
        }
    }
    let defined: HashSet<String> = mentions.iter().filter(|it| it.1).map(|it| it.0.clone()).collect();
    let undefined = mentions.into_iter().filter(|(name, ..)| !defined.contains(name));
    undefined
        .map(|(name, _, line, span)| (line, span, Severity::Error, format!("there is no DEF FN{name}")))
        .collect()
}

/// A typed command could still supply the partner, so this is only a warning.
fn never_served<D: Dialect>(program: &Program<D>, word: Keyword, partner: Keyword) -> Option<Remark> {
    let first =
        program.statements.iter().find(|statement| statement.is(word)).filter(|_| !program.uses(partner))?;
    Some((first.line, first.span(), Severity::Warning, format!("{word}, but the program has no {partner}")))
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
        .any(|it| it.pieces.iter().any(|piece| is_drive(program.bytes(it.line, &piece.span))))
}
