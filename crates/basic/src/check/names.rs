//! Typos that the machine does not notice, because what was typed makes sense in another way.

use std::collections::{BTreeMap, HashSet};
use std::ops::Range;

use media::listing::{Diagnostic, Severity};

use super::Elsewhere;
use super::program::{Program, SpannedToken, Statement};
use super::typos::{Word, letter_for_digit, with_digits, words};
use crate::engine::{Dialect, Keyword, Syntax, Token, end_of_data};

/// The statements that may give a value to any name in them, or in which a name may be a word of the statement.
const SETTERS: [Keyword; 14] = Keyword::table([
    "INPUT", "LINE", "LINPUT", "READ", "DIM", "GET", "FIELD", "SWAP", "COMMON", "DEF", "CALL", "NEXT",
    "OPTION", "CHAIN",
]);

/// How a name is used, and where first.
struct Usage {
    line: usize,
    span: Range<usize>,
    is_set: bool,
    is_read: bool,
}

/// Reports suspect names, and typos in lines that have no other diagnostic.
pub fn report<D: Dialect>(program: &mut Program<D>, elsewhere: Elsewhere) {
    let faulty: HashSet<usize> = program.findings.diagnostics.iter().filter_map(|it| it.position).collect();
    let has_no_diagnostic =
        |program: &Program<D>, line: usize| !faulty.contains(&(program.entries[line].index + 1));
    let usages = usages(program);
    let set: HashSet<String> =
        usages.iter().filter(|(_, usage)| usage.is_set).map(|(name, _)| name.replace('0', "O")).collect();
    for (name, usage) in usages.iter().filter(|(_, usage)| usage.is_set != usage.is_read) {
        if !has_no_diagnostic(program, usage.line) {
            continue;
        }
        let how = if usage.is_set { "is never read" } else { "is never given a value" };
        let systems =
            if name.len() > 2 && !program.syntax().is_keyword(name) { elsewhere(name) } else { None };
        let cause = match systems {
            Some(systems) => {
                program.findings.foreign_words.insert(name.clone());
                format!("it is a keyword of {systems}, but only a name in this BASIC")
            }
            None if usage.is_set || !program.is_complete => continue,
            None if name.bytes().all(|byte| byte == b'O' || byte.is_ascii_digit()) => {
                "the letter O for the digit 0?".to_owned()
            }
            None if set.contains(&name.replace('0', "O")) => {
                "another name differs from it only by O and 0".to_owned()
            }
            None => continue,
        };
        program.report_span(usage.line, &usage.span, Severity::Warning, format!("`{name}` {how}: {cause}"));
    }
    for statement in program.statements.clone() {
        if has_no_diagnostic(program, statement.line) {
            unnoticed_letters(program, &statement);
            swallowed_assignment(program, &statement);
            ignored_keyword(program, &statement, elsewhere);
        }
    }
}

/// How each name, in capitals, is used.
fn usages<D: Dialect>(program: &Program<D>) -> BTreeMap<String, Usage> {
    let mut usages = BTreeMap::new();
    for statement in &program.statements {
        let assigned =
            usize::from(statement.is_any(&[Keyword::Let, Keyword::For, Keyword::Lset, Keyword::Rset]));
        for (at, token) in statement.tokens.iter().enumerate().filter(|(_, token)| token.token == Token::Name)
        {
            // Some dialects see only the first character of a constant, and take the rest for a name.
            let before = at.checked_sub(1).map(|before| &statement.tokens[before]);
            if before.is_some_and(|it| it.token == Token::Number && it.span.end == token.span.start) {
                continue;
            }
            let name =
                String::from_utf8_lossy(program.bytes(statement.line, &token.span)).to_ascii_uppercase();
            let first =
                Usage { line: statement.line, span: token.span.clone(), is_set: false, is_read: false };
            let usage = usages.entry(name).or_insert(first);
            let may_be_either = statement.is_any(&SETTERS);
            usage.is_set |= may_be_either || at == assigned;
            usage.is_read |= may_be_either || at != assigned;
        }
    }
    usages
}

/// Numbers such as `1O0` where they are no syntax error: in `PRINT`, in `DATA`, and after a jump.
fn unnoticed_letters<D: Dialect>(program: &mut Program<D>, statement: &Statement) {
    let mut span = statement.span();
    if statement.is(Keyword::Data) {
        span.end = end_of_data(&program.entries[statement.line].stored.tokens, span.end);
    }
    let typed = &program.entries[statement.line].typed;
    if !words(typed, 0..typed.len())
        .iter()
        .any(|word| word.text.contains('O') && with_digits(&word.text).is_some())
    {
        return;
    }
    let columns = program.columns(statement.line, &span);
    for word in words(&program.entries[statement.line].typed, columns) {
        let is_number = word.text.starts_with(|it: char| it.is_ascii_digit()) && word.text.contains('O');
        if is_number && let Some(meant) = with_digits(&word.text) {
            // The machine would jump to the line of the digits before the letter.
            let jumps = statement.tokens[0].token == Token::Number
                || statement.has(Keyword::Goto)
                || statement.has(Keyword::Gosub);
            let message =
                format!("{}: `{}` should probably be `{meant}`", letter_for_digit(&word.text), word.text);
            let severity = if jumps { Severity::Error } else { Severity::Warning };
            program.report(statement.line, word.columns, Diagnostic::about_file(severity, message));
        }
    }
}

/// An assignment such as `REMAINDER=5`, whose name starts with a keyword that takes whatever follows.
fn swallowed_assignment<D: Dialect>(program: &mut Program<D>, statement: &Statement) {
    let Some(keyword) = statement.keyword() else { return };
    let span = &statement.tokens[0].span;
    let stored = &program.entries[statement.line].stored.tokens;
    if ![Keyword::Rem, Keyword::Data, Keyword::Print].contains(&keyword)
        || !stored.get(span.end).is_some_and(u8::is_ascii_alphabetic)
    {
        return;
    }
    let Some(word) = word_at(program, statement.line, span) else { return };
    let typed = &program.entries[statement.line].typed;
    if typed[word.columns.end..].trim_ascii_start().starts_with(b"=")
        && word.text.starts_with(keyword.spelling())
    {
        let message = format!(
            "the keyword `{keyword}` is hidden in the name `{}`, so this is no assignment",
            word.text
        );
        program.report(statement.line, word.columns, Diagnostic::about_file(Severity::Warning, message));
    }
}

/// Another machine's keyword after `THEN 20`, where this one reads no further: PTBASIC passes over an `ELSE` there.
fn ignored_keyword<D: Dialect>(program: &mut Program<D>, statement: &Statement, elsewhere: Elsewhere) {
    let [SpannedToken { token: Token::Number, .. }, next, ..] = &statement.tokens[..] else { return };
    let Some(word) = word_at(program, statement.line, &next.span) else { return };
    if !program.syntax().is_keyword(&word.text)
        && let Some(systems) = elsewhere(&word.text)
    {
        let message =
            format!("`{}` is a keyword of {systems}; this BASIC ignores it and what follows", word.text);
        program.report(statement.line, word.columns, Diagnostic::about_file(Severity::Warning, message));
    }
}

/// The typed word in which a stored token begins.
fn word_at<D: Dialect>(program: &mut Program<D>, line: usize, span: &Range<usize>) -> Option<Word> {
    let start = program.columns(line, span).start;
    let typed = &program.entries[line].typed;
    words(typed, start..typed.len().min(start + 1)).pop()
}
