//! Typos that the machine does not notice, because what was typed makes sense in another way.

use std::ops::Range;

use media::listing::{Fix, Problem};

use super::pieces::{Piece, PieceKind};
use super::program::Program;
use super::typos::{Word, letter_for_digit, with_digits, words};
use super::{Elsewhere, MOST_DESCRIBED, error, warning};
use crate::engine::{Dialect, Syntax};

/// A problem, and its columns.
type Found = Option<(Range<usize>, Problem)>;

/// Reports such typos in lines that have no other problem.
pub fn report<D: Dialect>(program: &mut Program<D>, elsewhere: Elsewhere) {
    let mut found = Vec::new();
    for (line, statement) in program.outline.statements().filter(|(line, _)| !program.faulty.contains(line)) {
        let typed = &program.entries[line].typed;
        let slip = letter_in_number(typed, statement)
            .or_else(|| swallowed_assignment(typed, statement))
            .or_else(|| ignored_keyword(program.syntax(), typed, statement, elsewhere));
        found.extend(slip.map(|(columns, problem)| (line, columns, problem)));
        if found.len() == MOST_DESCRIBED {
            break;
        }
    }
    for (line, columns, problem) in found {
        program.faulty.insert(line);
        program.report(line, columns, problem);
    }
    if D::RULES.rnd_argument_seeds {
        reseeding(program);
    }
}

/// A number such as `1O0` where it is no syntax error: in `PRINT`, and after a jump.
fn letter_in_number(typed: &[u8], statement: &[Piece]) -> Found {
    statement.windows(2).find_map(|pair| {
        let [number, name] = pair else { return None };
        let jumps = matches!(number.kind, PieceKind::LineReference(_));
        if !(jumps || number.kind == PieceKind::Number)
            || !name.is_name()
            || number.columns.end != name.columns.start
        {
            return None;
        }
        let columns = number.columns.start..name.columns.end;
        let word = String::from_utf8_lossy(&typed[columns.clone()]).to_ascii_uppercase();
        let meant = with_digits(&word)?;
        let message = format!("{}: `{word}` should probably be `{meant}`", letter_for_digit(&word));
        // The machine would jump to the line of the digits before the letter.
        let problem = if jumps {
            error("look-alike", message).with_fix(Fix::certain(meant))
        } else {
            warning("look-alike", message).with_fix(Fix::guess(meant))
        };
        Some((columns, problem))
    })
}

/// An assignment such as `REMAINDER=5`, whose name starts with a keyword that takes whatever follows.
fn swallowed_assignment(typed: &[u8], statement: &[Piece]) -> Found {
    let keyword = statement[0].keyword();
    if !matches!(keyword, "REM" | "DATA" | "PRINT")
        || !typed.get(statement[0].columns.end)?.is_ascii_alphabetic()
    {
        return None;
    }
    let word = word_at(typed, &statement[0])?;
    let assigns =
        typed[word.columns.end..].trim_ascii_start().starts_with(b"=") && word.text.starts_with(keyword);
    let message =
        format!("the keyword `{keyword}` is hidden in the name `{}`, so this is no assignment", word.text);
    assigns.then(|| (word.columns, warning("unusable-name", message)))
}

/// Another machine's keyword after `THEN 20`, where this one reads no further: PTBASIC passes over an `ELSE` there.
fn ignored_keyword(syntax: impl Syntax, typed: &[u8], statement: &[Piece], elsewhere: Elsewhere) -> Found {
    let [Piece { kind: PieceKind::LineReference(_), .. }, next, ..] = statement else { return None };
    let word = word_at(typed, next).filter(|word| !syntax.is_keyword(&word.text))?;
    let systems = elsewhere(&word.text)?;
    let message =
        format!("`{}` is a keyword of {systems}; this BASIC ignores it and what follows", word.text);
    Some((word.columns, warning("foreign-keyword", message)))
}

/// The typed word that begins where a piece does.
fn word_at(typed: &[u8], piece: &Piece) -> Option<Word> {
    words(typed, piece.columns.start..piece.columns.start + 1).pop()
}

/// `RND(1)`, as Microsoft's BASICs write it, where that gives the same number each time.
fn reseeding<D: Dialect>(program: &mut Program<D>) {
    let mut seeds = Vec::new();
    let mut draws = false;
    for (line, statement) in program.outline.statements() {
        for at in (0..statement.len()).filter(|&at| statement[at].keyword() == "RND") {
            let argument = match &statement[at + 1..] {
                [open, number, close, ..] if open.is_symbol(b'(') && close.is_symbol(b')') => Some(number),
                _ => None,
            };
            let is_zero =
                |number: &Piece| program.typed(line, number).iter().all(|byte| b"0.".contains(byte));
            match argument.filter(|number| number.kind == PieceKind::Number && !is_zero(number)) {
                Some(number) => seeds.push((line, number.clone(), at == 2 && statement.len() == 6)),
                None => draws = true,
            }
        }
    }
    // `X=RND(7)` is how a program chooses the sequence that it draws from later.
    seeds.retain(|&(_, _, is_whole_value)| !(is_whole_value && draws));
    for (line, number, _) in seeds.into_iter().take(MOST_DESCRIBED) {
        let seed = String::from_utf8_lossy(program.typed(line, &number)).into_owned();
        let message =
            format!("`RND({seed})` gives the same number each time in this BASIC; `RND(0)` gives the next");
        let fix = if seed == "1" && !draws { Fix::certain("0") } else { Fix::guess("0") };
        program.report(line, number.columns, warning("constant-rnd", message).with_fix(fix));
    }
}
