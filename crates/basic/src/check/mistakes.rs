//! What the compiler makes of each line.

use std::ops::Range;

use media::listing::{Diagnostic, Severity};

use super::program::{Program, Statement};
use super::{Depth, Elsewhere, MOST_DESCRIBED, typos};
use crate::engine::{Compiler, Dialect, Error, Keyword, Mistake, Position, Token, Type, Vm, user_functions};

/// Compiles each line, and reports its mistakes.
pub fn report<D: Dialect>(program: &mut Program<D>, depth: Depth, elsewhere: Elsewhere) {
    let settings = type_settings(program);
    // What a program merges in later can hold the lines that it names.
    let may_grow = program.uses(Keyword::Merge);
    let mut described = 0;
    for line in 0..program.entries.len() {
        for mistake in under_any_types(&mut program.vm, line, &settings) {
            let error = mistake.error;
            let is_missing =
                matches!(error, Error::UndefinedLine | Error::ForWithoutNext | Error::WhileWithoutWend);
            program.findings.misread += usize::from(!is_missing);
            if described == MOST_DESCRIBED || is_missing && !program.is_complete {
                continue;
            }
            described += 1;
            let columns = program.columns(line, &mistake.span);
            let severity = if is_missing && may_grow { Severity::Warning } else { Severity::Error };
            let plain =
                Diagnostic::about_file(severity, describe(program, line, error, &columns)).at(columns);
            let diagnostic = typos::explain(program, line, mistake, plain, depth, elsewhere);
            program.report(line, diagnostic.columns.clone(), diagnostic);
        }
    }
}

/// The default types at the start, and after each `DEFINT` or its kin, in the order of the text.
fn type_settings<D: Dialect>(program: &Program<D>) -> Vec<[Type; 26]> {
    /// Programs set their types once. Of more settings than this, the earliest are passed over.
    const MOST: usize = 6;
    let mut settings = vec![[Type::SINGLE; 26]];
    for (statement, ty) in program.statements.iter().filter_map(|it| Some((it, declared_type(it)?))) {
        let mut types = settings[settings.len() - 1];
        for range in statement.tokens[1..].split(|it| it.token == b','.into()) {
            let letter = |at: Option<&_>| {
                let super::program::SpannedToken { span, .. } = at?;
                Some(usize::from(program.bytes(statement.line, span).first()?.wrapping_sub(b'A')))
            };
            if let (Some(first), Some(last)) = (letter(range.first()), letter(range.last()))
                && let Some(types) = types.get_mut(first..=last)
            {
                types.fill(ty);
            }
        }
        settings.push(types);
    }
    settings.dedup();
    settings.drain(1..settings.len().saturating_sub(MOST).max(1));
    settings
}

/// The type that a `DEFINT` or its kin declares.
fn declared_type(statement: &Statement) -> Option<Type> {
    let types = [
        (Keyword::Defint, Type::INTEGER),
        (Keyword::Defsng, Type::SINGLE),
        (Keyword::Defdbl, Type::DOUBLE),
        (Keyword::Defstr, Type::Text),
    ];
    types.into_iter().find(|&(word, _)| statement.is(word)).map(|(_, ty)| ty)
}

/// Which types are in force at a line only running can tell, so a mismatch counts if every setting has it.
fn under_any_types<D: Dialect>(vm: &mut Vm<D>, line: usize, settings: &[[Type; 26]]) -> Vec<Mistake> {
    let mut under = |&types: &[Type; 26]| {
        vm.set_default_types(types);
        of_line(vm, line)
    };
    let mut mistakes = settings.last().map(&mut under).unwrap_or_default();
    for types in settings.iter().rev().skip(1) {
        if mistakes.iter().any(|mistake| mistake.error == Error::TypeMismatch) {
            let others = under(types);
            mistakes.retain(|mistake| mistake.error != Error::TypeMismatch || others.contains(mistake));
        }
    }
    mistakes
}

/// The mistakes of a line, at most one to a statement but for an `ON`'s list.
pub fn of_line<D: Dialect>(vm: &mut Vm<D>, line: usize) -> Vec<Mistake> {
    let line = line as u32;
    let tokens: Vec<_> =
        vm.walk(Position::start_of(line)).take_while(|scanned| scanned.token != Token::End).collect();
    let mut mistakes = Vec::new();
    let mut from = Some(Position::start_of(line));
    while let Some(position) = from {
        let mut compiler = Compiler::new(vm, position);
        compiler.rest_of_line();
        // The compiler stops at a mistake, as a run would. What follows is compiled by itself.
        let stopped = compiler
            .mistakes
            .iter()
            .map(|mistake| mistake.span.start)
            .min()
            .map(|at| at.max(position.offset.into()));
        mistakes.append(&mut compiler.mistakes);
        let colons = tokens.iter().filter(|scanned| scanned.token == b':'.into());
        from =
            stopped.and_then(|at| colons.map(|scanned| scanned.end).find(|end| usize::from(end.offset) > at));
    }
    for scanned in tokens
        .iter()
        .filter(|scanned| scanned.token == Keyword::Fn.into() && scanned.previous == Keyword::Def.into())
    {
        mistakes.extend(user_functions::mistake_in_definition(vm, scanned.end));
    }
    mistakes.sort_by_key(|mistake| mistake.span.start);
    mistakes.dedup_by_key(|mistake| mistake.span.start);
    mistakes
}

/// A mistake in plain words. `columns` are its typed bytes.
fn describe<D: Dialect>(program: &Program<D>, line: usize, error: Error, columns: &Range<usize>) -> String {
    let typed = String::from_utf8_lossy(&program.entries[line].typed[columns.clone()]);
    match error {
        Error::Syntax if typed.is_empty() || typed == ":" => {
            "syntax error: the statement ends too soon".to_owned()
        }
        Error::Syntax => "syntax error".to_owned(),
        Error::MissingOperand => "syntax error: a value is missing".to_owned(),
        Error::UndefinedLine if typed.is_empty() => "a line number is missing".to_owned(),
        Error::UndefinedLine => format!("there is no line {typed}"),
        Error::TypeMismatch => "type mismatch: a string for a number, or the reverse".to_owned(),
        Error::ForWithoutNext => "FOR without NEXT".to_owned(),
        Error::WhileWithoutWend => "WHILE without WEND".to_owned(),
        _ => program.vm.dialect.describe_error(D::error_number(error)).1.to_owned(),
    }
}
