//! Forth source, which has no line numbers to go by and whose names are case-sensitive.

mod includes;
mod loader;

pub use includes::{INCLUDE_DEPTH, INCLUDED_FILES, Included, Includes, ReadFile};
pub use loader::{Include, Loader};

use super::problem::Problems;
use super::row::Row;
use super::{Problem, Severity, SourceLine, statements};

/// Words that BASIC and prose do not have.
const TELLTALE_WORDS: &str = ": ; . .\" @ ! C@ C! +! CONSTANT VARIABLE DUP EMIT CR VLIST INCLUDE U. D. .R ?";
/// Other common ones.
const COMMON_WORDS: &str = "+ - * / = < > 0= 0< 1+ 1- 2+ , DROP SWAP OVER ROT IF ELSE THEN DO LOOP I BEGIN UNTIL MOD \
    AND OR HEX DECIMAL ALLOT KEY SPACE SPACES CLS ABORT LOAD >R R> ( )";

/// Whether lines read like Forth, and not like prose that happens to have a `.` or a `:` between blanks.
pub fn is_forth<'a>(lines: impl Iterator<Item = &'a str>) -> bool {
    let is_in =
        |list: &str, word: &str| list.split_ascii_whitespace().any(|it| it.eq_ignore_ascii_case(word));
    let is_number = |word: &str| word.trim_start_matches('-').starts_with(|it: char| it.is_ascii_digit());
    let (mut code, mut others, mut comments) = (0, 0, 0);
    let (mut is_open, mut has_definition) = (false, false);
    for line in lines.filter(|line| !line.is_empty()) {
        let words: Vec<_> = line.split_whitespace().take(200).collect();
        let first = words.first().copied().unwrap_or_default();
        is_open |= first == ":" && words.len() > 1;
        // The text of a string counts for nothing.
        let counted = words
            .iter()
            .position(|word| [".\"", "(", "\\"].contains(word))
            .map_or(&words[..], |last| &words[..=last]);
        let known =
            counted.iter().filter(|it| is_number(it) || is_in(TELLTALE_WORDS, it) || is_in(COMMON_WORDS, it));
        if statements::is_basic(line)
            && !is_open
            && !words.iter().any(|it| [";", ".\"", "CONSTANT", "VARIABLE"].contains(it))
            && words.last() != Some(&".")
        {
            others += 3;
        } else if is_open
            || counted.iter().any(|it| is_in(TELLTALE_WORDS, it)) && 3 * known.count() >= 2 * counted.len()
        {
            code += 1;
        } else if ["(", "\\"].contains(&first) {
            comments += 1;
        } else {
            others += 1;
        }
        has_definition |= is_open && words.contains(&";");
        is_open &= !words.contains(&";");
    }
    let is_unfinished_prose = is_open && !has_definition && code > 16;
    code > 0
        && !is_unfinished_prose
        && (2 * (code + comments) >= others || has_definition && 10 * code >= others)
        || comments > others
}

/// Takes the headings and row numbers off screens as `LIST` prints them.
pub fn unnumber_screens(rows: &mut [Row], problems: &mut Problems) {
    let is_heading = |text: &str| {
        let name = text.trim_end_matches(|it: char| it.is_ascii_digit());
        let bare = name.trim_end_matches([' ', '#']);
        name.len() < text.len() && (bare.eq_ignore_ascii_case("SCR") || bare.eq_ignore_ascii_case("SCREEN"))
    };
    let (mut next_number, mut is_reported) = (None, false);
    for index in 0..rows.len() {
        let text = rows[index].trimmed();
        let number_of = |row: &Row| row.trimmed().split(' ').next().and_then(|word| word.parse::<u8>().ok());
        let mut below = rows[index + 1..].iter().take(3).filter(|row| !row.is_blank());
        if is_heading(text) && below.next().and_then(number_of) == Some(0) {
            if !std::mem::replace(&mut is_reported, true) {
                problems.add_row(
                    &rows[index],
                    Problem::new(Severity::Note, "skipped the headings and row numbers of the screens"),
                );
            }
            rows[index].narrow(0..0);
            next_number = Some(0);
        } else if let Some(number) =
            number_of(&rows[index]).filter(|&it| next_number.is_some_and(|next| (next..16).contains(&it)))
        {
            let text = rows[index].text();
            let rest = text.trim_start().trim_start_matches(|it: char| it.is_ascii_digit());
            let kept = text.len() - rest.len()..text.len();
            rows[index].narrow(kept);
            next_number = Some(number + 1);
        }
    }
}

/// Blanks out a title or `#!` line.
pub fn skip_title(
    lines: &mut [SourceLine],
    is_built_in: fn(&str) -> bool,
    is_own_word: impl Fn(&str) -> bool,
    problems: &mut Problems,
) {
    let mut filled = lines.iter_mut().filter(|line| !line.characters.is_empty()).peekable();
    while let Some(line) = filled.next() {
        let text = line.text();
        let first = text.split_whitespace().next().unwrap_or_default();
        let stands_apart = filled.peek().map(|next| next.row.origin.position > line.row.origin.position + 1);
        let is_code = first == "\\" || first.eq_ignore_ascii_case("INCLUDE") || is_own_word(first);
        if !text.starts_with("#!")
            && (is_code || !stands_apart.is_some_and(|apart| is_title(&text, apart, is_built_in)))
        {
            break;
        }
        problems.add(line, Problem::new(Severity::Note, "skipped this line above the program"));
        line.characters.clear();
    }
}

/// Whether a line is prose: it could only fail at its first word, and has nothing of Forth's punctuation.
fn is_title(text: &str, stands_apart: bool, is_built_in: fn(&str) -> bool) -> bool {
    let words: Vec<_> = text.split_whitespace().collect();
    let is_word = |word: &&str| is_built_in(&word.to_ascii_uppercase());
    let is_known =
        |word: &&str| is_word(word) || word.chars().all(|it| it.is_ascii_digit() || "-.".contains(it));
    let is_code = |word: &&str| is_word(word) && word.contains([':', ';', '.', '@', '!', '+', '*']);
    let is_sentence = words.len() > 1 && text.contains(|it: char| it.is_lowercase());
    !words.first().is_none_or(is_known) && !words.iter().any(is_code) && (stands_apart || is_sentence)
}
