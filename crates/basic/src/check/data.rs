//! Items of `DATA` that do not suit the variables that read them, or the items around them.

use media::listing::{Fix, Problem};

use super::outline::ValueType;
use super::pieces::{Access, Piece, PieceKind, number_length};
use super::program::Program;
use super::typos::{letter_for_digit, with_digits};
use super::{MOST_DESCRIBED, warning};
use crate::engine::Dialect;

/// What the program as a whole says of its items.
struct Expectation {
    /// Whether it has a `READ`, and none into a string.
    only_numbers: bool,
    /// Whether every `READ` is into a string.
    only_strings: bool,
    /// Whether it seems to keep bytes as pairs of hexadecimal digits.
    has_bytes: bool,
}

/// Reports the suspect items. An item may never be read, so none is an error.
pub fn report<D: Dialect>(program: &mut Program<D>) {
    let expectation = expectation(program);
    let first = program.pieces().find(|(_, piece)| piece.kind == PieceKind::Data);
    let mut found = Vec::new();
    for (line, statement) in program.outline.statements() {
        let pieces: Vec<&Piece> = statement.iter().filter(|it| it.kind == PieceKind::Data).collect();
        let items: Vec<_> = pieces
            .iter()
            .map(|it| String::from_utf8_lossy(program.typed(line, it)).to_ascii_uppercase())
            .collect();
        let is_usual = |test: fn(&str) -> bool| {
            let count = items.iter().filter(|item| test(item)).count();
            count >= 2 && 4 * count >= 3 * (items.len() - 1)
        };
        let (among_numbers, among_bytes) = (is_usual(is_number), expectation.has_bytes && is_usual(is_byte));
        for (piece, item) in pieces.iter().zip(&items).filter(|(_, item)| !is_number(item)) {
            // Words may be a heading that is never read, but the first item is sure to be.
            let is_word = item.len() > 2 && !item.contains(|it: char| it.is_ascii_digit());
            let may_be_unread = is_word && expectation.only_numbers && first != Some((line, *piece));
            let problem = suspicion(item, &expectation, among_numbers, among_bytes);
            let problem = problem.filter(|problem| !may_be_unread || problem.code != "bad-data");
            found.extend(problem.map(|problem| (line, piece.columns.clone(), problem)));
        }
        if found.len() >= MOST_DESCRIBED {
            break;
        }
    }
    found.into_iter().for_each(|(line, columns, problem)| program.report(line, columns, problem));
}

fn expectation<D: Dialect>(program: &Program<D>) -> Expectation {
    let reads = program.outline.statements().filter(|(_, statement)| statement[0].keyword() == "READ");
    let (mut strings, mut numbers) = (false, false);
    for piece in reads.flat_map(|(_, statement)| statement) {
        if let PieceKind::Name(index, Access::Update) = piece.kind {
            let is_string = program.outline.variables[index].ty == ValueType::String;
            strings |= is_string;
            numbers |= !is_string;
        }
    }
    let texts = |kind| {
        program.pieces().filter(move |(_, it)| it.kind == kind).map(|(line, it)| program.typed(line, it))
    };
    let is_lettered_byte = |item: &&[u8]| str::from_utf8(item).is_ok_and(|it| is_byte(it) && !is_number(it));
    let has_bytes = strings
        && (texts(PieceKind::Text).any(|text| text.eq_ignore_ascii_case(b"\"&H\""))
            || texts(PieceKind::Data).filter(is_lettered_byte).count() > 2);
    // With several settings, a name's type at the time of its READ is not known.
    let is_sure = program.outline.type_settings.len() <= 2;
    Expectation { only_numbers: numbers && !strings && is_sure, only_strings: strings && !numbers, has_bytes }
}

/// What is wrong with an item, in capitals, that is no number.
fn suspicion(
    item: &str,
    expectation: &Expectation,
    among_numbers: bool,
    among_bytes: bool,
) -> Option<Problem> {
    let respelt = |cause: &str, meant: String| {
        let problem = warning("look-alike", format!("{cause}: `{item}` should probably be `{meant}`"));
        Some(problem.with_fix(if expectation.only_numbers { Fix::certain(meant) } else { Fix::guess(meant) }))
    };
    let digits = item.replace('O', "0").replace(['I', 'L'], "1");
    if among_bytes {
        return if !is_byte(item) && is_byte(&digits) {
            respelt(letter_for_digit(item), digits)
        } else {
            None
        };
    }
    let has_digit = item.contains(|it: char| it.is_ascii_digit());
    let must_be_number = expectation.only_numbers || among_numbers && !expectation.only_strings;
    let is_odd_anywhere =
        item.starts_with(|it: char| it.is_ascii_digit()) && item.contains('O') && with_digits(item).is_some();
    if is_odd_anywhere
        || must_be_number && is_number(&digits) && (has_digit || expectation.only_numbers || item == "O")
    {
        return respelt(letter_for_digit(item), digits);
    }
    let quotes = item.matches('"').count();
    let lacks_first =
        item.ends_with('"') && quotes % 2 == 1 && !item.starts_with(|it: char| it.is_ascii_digit());
    let runs_on = quotes > 2 || quotes == 2 && !item.ends_with('"');
    let is_odd = if item.starts_with('"') { runs_on } else { lacks_first };
    if is_odd {
        return Some(warning("odd-quotes", "a quotation mark or a comma is missing in this item"));
    }
    let starts_as_number = item.starts_with(|it: char| it.is_ascii_digit()) && !expectation.has_bytes;
    if !(expectation.only_numbers || must_be_number && starts_as_number) {
        return None;
    }
    let cause =
        if expectation.only_numbers { "the program reads only numbers" } else { "those around it are" };
    let mut problem = warning("bad-data", format!("`{item}` is no number, but {cause}"));
    let by_shape = digits.replace('B', "8").replace('S', "5").replace('Z', "2").replace('G', "6");
    let with_commas = item.replace([';', '.'], ",");
    let guesses =
        [by_shape, with_commas].into_iter().filter(|guess| has_digit && guess.split(',').all(is_number));
    problem.fixes.extend(guesses.map(Fix::guess));
    Some(problem)
}

fn is_number(item: &str) -> bool {
    let digits = item.trim_start_matches(['+', '-']).replace(' ', "");
    number_length(digits.as_bytes()) == digits.len()
}

fn is_byte(item: &str) -> bool {
    item.len() == 2 && item.bytes().all(|byte| byte.is_ascii_hexdigit())
}
