//! Errors that come of using Disk BASIC's keywords without it.

use hardware::Hint;

use super::dialect::Hx20;
use super::errors;
use crate::engine::{Error, Syntax, Vm};

const STATEMENTS: [&str; 14] = [
    "KILL", "NAME", "FIELD", "LSET", "RSET", "RESET", "SYSGEN", "FRMAT", "FILNUM", "DSKO$", "WHILE", "WEND",
    "GET", "PUT",
];
/// Without Disk BASIC a function is taken for an array. These have a string for a subscript.
const FUNCTIONS_OF_STRINGS: [&str; 5] = ["CVI(", "CVS(", "CVD(", "DSKF(", "DSKI$("];
/// These have a subscript that may be any number.
const FUNCTIONS_OF_NUMBERS: [&str; 3] = ["MKI$(", "MKS$(", "MKD$("];

/// Hints at Disk BASIC if the statement that has raised error `number` needs it.
pub fn explain_error(vm: &mut Vm<Hx20>, number: u8) {
    let syntax = vm.dialect.syntax;
    if syntax.disk_basic {
        return;
    }
    let Some((_, stored)) = vm.last_error_statement() else { return };
    let listed = String::from_utf8_lossy(&syntax.detokenize(0, stored)).into_owned();
    let outside_strings = listed.split('"').step_by(2).collect::<Vec<_>>().join("\"");
    let text = outside_strings.trim_start_matches(['0', ' ']);
    let is = |error: Error| number == errors::number(error);
    if is(Error::Syntax) && STATEMENTS.iter().any(|keyword| begins_with(text, keyword))
        || is(Error::TypeMismatch) && FUNCTIONS_OF_STRINGS.iter().any(|function| calls(text, function))
        || is(Error::BadSubscript) && FUNCTIONS_OF_NUMBERS.iter().any(|function| calls(text, function))
    {
        vm.dialect.board.io.hint(Hint::NeedsDiskBasic);
    }
}

/// Whether a statement begins with `keyword`, and is no assignment to a variable such as `NAME$` or `FIELD1`.
/// `GET%` and `PUT%` are not Disk BASIC's.
fn begins_with(statement: &str, keyword: &str) -> bool {
    let Some(rest) = statement.strip_prefix(keyword) else { return false };
    let after_name =
        rest.trim_start_matches(|c: char| c.is_ascii_alphanumeric()).trim_start_matches(['$', '!', '#']);
    keyword == "WHILE" || !after_name.trim_start().starts_with(['=', '(', '%'])
}

/// Whether `function` stands in a statement, and not as the end of a longer name.
fn calls(statement: &str, function: &str) -> bool {
    statement.match_indices(function).any(|(at, _)| {
        let before = &statement[..at];
        before.ends_with("PRINT") || !before.ends_with(|c: char| c.is_ascii_alphanumeric())
    })
}
