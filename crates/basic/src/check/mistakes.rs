//! What the compiler makes of each line.

use std::ops::Range;

use media::listing::{Problem, Severity};

use super::program::Program;
use super::{Depth, Elsewhere, MOST_DESCRIBED, Piece, typos, warning};
use crate::engine::{Compiler, Dialect, Error, Keyword, Mistake, Position, Token, Type, Vm, user_functions};

/// Past so many misread statements, counting more would tell nothing.
const MOST_COUNTED: usize = 5000;

/// Compiles each line, and reports its mistakes.
pub fn report<D: Dialect>(program: &mut Program<D>, depth: Depth, elsewhere: Elsewhere) {
    let settings = type_settings(program);
    // What a program merges in later can hold the lines that it names.
    let may_grow = program.uses(Keyword::Merge);
    let mut described = 0;
    for line in 0..program.entries.len() {
        if program.findings.misread > MOST_COUNTED && described == MOST_DESCRIBED {
            return program.faulty.extend(line..program.entries.len());
        }
        for mistake in under_any_types(&mut program.vm, line, &settings) {
            let error = mistake.error;
            let is_missing =
                matches!(error, Error::UndefinedLine | Error::ForWithoutNext | Error::WhileWithoutWend);
            program.findings.misread += usize::from(!is_missing);
            program.faulty.insert(line);
            if described == MOST_DESCRIBED || is_missing && !program.is_complete {
                continue;
            }
            described += 1;
            let columns = program.columns(line, &mistake.span);
            if error == Error::UndefinedLine && is_placeholder(program, line, &columns) {
                let message = "there is no line 0, so this choice fails if it is ever made";
                program.report(line, columns, warning("placeholder-line", message));
                continue;
            }
            let severity = if is_missing && may_grow { Severity::Warning } else { Severity::Error };
            let mut plain =
                Problem::new(severity, describe(program, line, error, &columns)).with_code(code(error));
            plain.columns = columns;
            let problem = typos::explain(program, line, &mistake, plain, depth, elsewhere);
            // These change where the later statements of the line begin.
            let explains_line =
                problem.code == "odd-quotes" || problem.fixes.iter().any(|it| it.replacement == ";");
            program.report(line, problem.columns.clone(), problem);
            if explains_line {
                break;
            }
        }
    }
}

/// Whether some columns are a 0, or nothing, in the list of an `ON`. That is how a choice is left unused.
fn is_placeholder<D: Dialect>(program: &Program<D>, line: usize, columns: &Range<usize>) -> bool {
    let typed = &program.entries[line].typed;
    let mut statements = program.outline.lines[line].split(Piece::separates).filter(|it| !it.is_empty());
    let statement = statements.rfind(|statement| statement[0].columns.start <= columns.start);
    let next = typed[columns.end..].trim_ascii_start().first();
    let is_unused = match &typed[columns.clone()] {
        [] => next == Some(&b','),
        digits => digits == b"0" && !next.is_some_and(u8::is_ascii_alphabetic),
    };
    is_unused && statement.is_some_and(|statement| statement[0].keyword() == "ON")
}

fn code(error: Error) -> &'static str {
    match error {
        Error::Syntax | Error::MissingOperand => "syntax",
        Error::UndefinedLine => "undefined-line",
        Error::TypeMismatch => "type-mismatch",
        Error::ForWithoutNext | Error::WhileWithoutWend => "unpaired-loop",
        _ => "machine-error",
    }
}

/// The default types that a line may be run under.
fn type_settings<D: Dialect>(program: &Program<D>) -> Vec<[Type; 26]> {
    /// Programs set their types once. Of more settings than this, the earliest are passed over.
    const MOST: usize = 6;
    let mut settings = program.outline.type_settings.clone();
    settings.drain(1..settings.len().saturating_sub(MOST).max(1));
    settings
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
