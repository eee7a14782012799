//! Finding a BASIC program among the lines of a file.

use std::collections::{HashMap, HashSet};

use super::problem::Problems;
use super::{Problem, Severity, SourceLine};

/// How programs commonly begin. It only has to tell them from numbered prose, so it need not be complete.
const OPENINGS: [&str; 28] = [
    "'",
    "?",
    ":",
    "REM",
    "PRINT",
    "LPRINT",
    "INPUT",
    "LINE",
    "CLS",
    "CLEAR",
    "WIDTH",
    "MEMSET",
    "DEF",
    "DIM",
    "GOTO",
    "GOSUB",
    "FOR",
    "IF",
    "ON ",
    "OPEN",
    "OPTION",
    "POKE",
    "DATA",
    "READ",
    "RANDOMIZE",
    "TITLE",
    "END",
    "STOP",
];

/// What is left below a listing that was captured from a terminal or pasted from a page.
const LEFTOVERS: [&str; 8] = ["RUN", "LIST", "SYSTEM", "OK", "READY", ">", "#", "```"];

/// A line's number and the rest of it, if it starts with a digit. A number too large for the type is the largest.
pub fn split_number(line: &[u8]) -> Option<(u32, &[u8])> {
    let (digits, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let append = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
    (!digits.is_empty()).then(|| (digits.iter().fold(0, append), rest))
}

/// A line's number, and its statements in capitals.
fn numbered(line: &SourceLine) -> Option<(u32, String)> {
    let text = line.text().to_ascii_uppercase();
    split_number(text.as_bytes()).map(|(number, rest)| (number, text[text.len() - rest.len()..].to_owned()))
}

/// The program's lines, without what stands above and below it, and with each number once.
pub fn program<'a>(mut lines: Vec<SourceLine<'a>>, problems: &mut Problems) -> Vec<SourceLine<'a>> {
    let Some(start) = start_of_program(&lines) else {
        if let Some(line) = lines.first() {
            problems.add(
                line,
                Problem::new(Severity::Error, "not a BASIC listing: no line starts with a number"),
            );
        }
        return Vec::new();
    };
    if start > 0 {
        let message = match start {
            1 => "skipped this line above the program".to_owned(),
            _ => format!("skipped the text above the program, down to line {}", lines[start - 1].position),
        };
        problems.add(&lines[0], Problem::new(Severity::Note, message));
    }
    while let Some(line) = lines.pop_if(|line| LEFTOVERS.contains(&line.text().to_ascii_uppercase().as_str()))
    {
        problems.add(&line, Problem::new(Severity::Note, "skipped this line below the program"));
    }
    lines.drain(..start);
    without_repeats(lines, problems)
}

/// The first line that reads like a statement, or mistyped lines that lead up to it in order.
fn start_of_program(lines: &[SourceLine]) -> Option<usize> {
    let sure = lines.iter().position(|line| is_basic(&line.text().to_ascii_uppercase()));
    let Some(mut start) = sure else { return lines.iter().position(|line| numbered(line).is_some()) };
    while let Some((number, text)) = start.checked_sub(1).and_then(|above| numbered(&lines[above])) {
        let is_prose = text.split_whitespace().all(|word| word.chars().all(char::is_alphabetic))
            && text.split_whitespace().count() > if text.starts_with(' ') { 2 } else { 1 };
        let is_in_order = numbered(&lines[start]).is_some_and(|(next, _)| number <= next);
        if text.starts_with(['.', ')']) || is_prose || !is_in_order && !text.contains(['"', '=']) {
            break;
        }
        start -= 1;
    }
    Some(start)
}

/// Whether a line, in capitals, is a number and then something like a statement.
pub fn is_basic(line: &str) -> bool {
    let text = line.trim_start_matches(|it: char| it.is_ascii_digit()).trim_start();
    let after_name = text.trim_start_matches(|it: char| it.is_ascii_alphanumeric() || "$%!#".contains(it));
    let assigns = text.starts_with(|it: char| it.is_ascii_alphabetic())
        && (after_name.trim_start().starts_with('=') || after_name.starts_with('('));
    line.starts_with(|it: char| it.is_ascii_digit())
        && (assigns || OPENINGS.iter().any(|it| text.starts_with(it)))
}

/// As on the machine, a line takes the place of an earlier one with its number, and a bare number deletes that.
fn without_repeats<'a>(mut lines: Vec<SourceLine<'a>>, problems: &mut Problems) -> Vec<SourceLine<'a>> {
    let mut positions: HashMap<u32, usize> = HashMap::new();
    for line in &lines {
        let Some((number, text)) = numbered(line) else {
            let error = Problem::new(Severity::Error, "this line has no line number");
            problems
                .add(line, error.with_help("give it one, or join it to the line above if it continues that"));
            continue;
        };
        if let Some(earlier) = positions.remove(&number) {
            let digits = 0..line.characters.iter().take_while(|(it, _)| it.is_ascii_digit()).count();
            let message = format!(
                "line number {number} is repeated, and takes the place of line {earlier} of the file"
            );
            problems.add_at(line, digits, Problem::new(Severity::Warning, message));
        } else if text.is_empty() {
            problems.add(line, Problem::new(Severity::Warning, "a line number alone makes no line"));
        }
        if !text.is_empty() {
            positions.insert(number, line.position);
        }
    }
    let kept: HashSet<usize> = positions.into_values().collect();
    lines.retain(|line| kept.contains(&line.position));
    lines
}
