//! Whether the memory is enough, found by running the declarations alone.

use std::collections::HashSet;
use std::time::Duration;

use hardware::{Outcome, Stop};
use media::listing::{Problem, Severity};

use super::program::{Program, Statement};
use crate::engine::{Dialect, Error, Keyword, Token, Vm};

/// The statements that take memory or give it back, and those that bear on how much.
const DECLARATIONS: [Keyword; 11] = Keyword::table([
    "DIM", "ERASE", "CLEAR", "MEMSET", "WIDTH", "FILNUM", "OPTION", "DEFINT", "DEFSNG", "DEFDBL", "DEFSTR",
]);
/// After one of these it is not known which statements run.
const BRANCHES: [Keyword; 9] =
    Keyword::table(["IF", "GOTO", "GOSUB", "ON", "END", "STOP", "RUN", "FOR", "WHILE"]);
/// What a program's loops, subroutines and expressions are taken to need.
const STACK: isize = 200;
/// Each trial is quick, but there is no use in making thousands.
const MOST_TRIALS: usize = 400;

/// Reports the first declaration at which memory runs out, if one does.
pub fn report<D: Dialect>(program: &mut Program<D>) {
    program.vm.reset();
    let wanted = names_in_declarations(program);
    let first_branch = program.statements.iter().position(|it| it.is_any(&BRANCHES));
    let is_tried = |statement: &Statement| {
        let assigned = statement.tokens.iter().find(|it| it.token != Keyword::Let.into());
        let sets_a_size =
            assigned.is_some_and(|token| wanted.contains(program.bytes(statement.line, &token.span)));
        // A function could wait for a key or run machine code.
        let only_computes = statement.tokens[1..]
            .iter()
            .all(|it| !matches!(it.token, Token::Keyword(word) if word != Keyword::Base));
        (sets_a_size || statement.is_any(&DECLARATIONS)) && only_computes
    };
    let trials = program.statements.iter().cloned().enumerate().filter(|(_, statement)| is_tried(statement));
    for (index, statement) in trials.take(MOST_TRIALS).collect::<Vec<_>>() {
        if !runs_out(program, &statement) {
            continue;
        }
        program.findings.out_of_memory_at = Some(index + 1);
        let is_sure = first_branch.is_none_or(|branch| index < branch)
            && !statement.tokens[1..].windows(2).any(is_size_by_name);
        let (severity, verb) =
            if is_sure { (Severity::Error, "runs") } else { (Severity::Warning, "may run") };
        let message = format!("too big for the memory, which {verb} out here");
        let problem = Problem::new(severity, message).with_code("out-of-memory");
        return program.report_span(statement.line, &statement.span(), problem);
    }
    program.findings.out_of_memory_at = (!variables_fit(program)).then_some(program.statements.len() + 1);
}

/// A size that a variable gives may have been typed in or read.
fn is_size_by_name(pair: &[super::program::SpannedToken]) -> bool {
    pair[1].token == Token::Name && !matches!(pair[0].token, Token::Number | Token::Symbol(b','))
}

/// The variables that sizes are given by.
fn names_in_declarations<D: Dialect>(program: &Program<D>) -> HashSet<Vec<u8>> {
    let declarations =
        program.statements.iter().filter(|it| it.is_any(&[Keyword::Dim, Keyword::Clear, Keyword::Memset]));
    let mut names = HashSet::new();
    for statement in declarations {
        for (at, token) in statement.tokens.iter().enumerate().filter(|(_, token)| token.token == Token::Name)
        {
            if statement.tokens.get(at + 1).is_none_or(|next| next.token != b'('.into()) {
                names.insert(program.bytes(statement.line, &token.span).to_vec());
            }
        }
    }
    names
}

/// Types a statement at the machine, and says whether it fails for want of memory.
fn runs_out<D: Dialect>(program: &mut Program<D>, statement: &Statement) -> bool {
    let columns = program.columns(statement.line, &statement.span());
    let (vm, typed) = (&mut program.vm, &program.entries[statement.line].typed[columns]);
    let ended_by = |vm: &Vm<D>, error: Error| vm.dialect.describe_error(D::error_number(error)).0;
    vm.dialect.io().grant(Duration::from_secs(60));
    let Ok(Stop::Ended(Outcome::Failed(report))) = vm.start_command(typed).map(|()| vm.run()) else {
        return false;
    };
    // An array too large for any memory is a bad subscript.
    let is_huge_array = statement.is(Keyword::Dim)
        && vm.option_base().is_none()
        && report.message == ended_by(vm, Error::BadSubscript);
    is_huge_array || report.message == ended_by(vm, Error::OutOfMemory)
}

/// Whether the memory that is left holds every simple variable and a stack.
fn variables_fit<D: Dialect>(program: &mut Program<D>) -> bool {
    let mut names = HashSet::new();
    for statement in program.statements.iter().filter(|it| !it.is(Keyword::Dim)) {
        let tokens = statement.tokens.iter().filter(|it| it.token == Token::Name);
        names.extend(tokens.map(|token| program.bytes(statement.line, &token.span)));
    }
    let vm = &program.vm;
    let size = |spelling: &[u8]| {
        let name = vm.name(spelling, false);
        (name.header.len() + Vm::<D>::size_of(name.ty)) as isize
    };
    names.into_iter().map(size).sum::<isize>() + STACK <= vm.free_bytes()
}
