//! Finding a BASIC program among the lines of a file.

use std::collections::{HashMap, HashSet};

use super::joining::{Join, OpenLine, Wrapping};
use super::problem::Problems;
use super::row::{Row, is_invisible};
use super::{Fix, Problem, Severity, SourceLine, source_map, statements};

const FORM_FEED: char = '\x0C';

/// A line's number and the rest of it, if it starts with a digit. A number too large for the type is the largest.
pub fn split_number(line: &[u8]) -> Option<(u32, &[u8])> {
    let (digits, rest) = line.split_at(line.iter().take_while(|byte| byte.is_ascii_digit()).count());
    let append = |number: u32, digit: &u8| number.saturating_mul(10).saturating_add(u32::from(digit - b'0'));
    (!digits.is_empty()).then(|| (digits.iter().fold(0, append), rest))
}

/// The number that a line starts with, whose zeros may be slashed.
pub fn number_of(text: &str) -> Option<u32> {
    let digits = &text[..text.len() - statements::after_number(text)?.len()];
    Some(digits.chars().filter(|&it| !statements::is_stroke(it)).fold(0u32, |number, digit| {
        number.saturating_mul(10).saturating_add(digit.to_digit(10).unwrap_or(0))
    }))
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Shape {
    /// A number and a statement.
    Statement,
    /// Digits and anything else.
    Numbered,
    Unnumbered,
}

/// A row that is not blank.
pub struct Entry<'a> {
    pub row: Row<'a>,
    /// With plain punctuation and no blanks around it.
    pub text: String,
    pub number: Option<u32>,
    pub shape: Shape,
    /// In characters: the blanks before it, and its width without and with those after it.
    pub indent: usize,
    pub visible_width: usize,
    pub width: usize,
    /// Whether a blank line or a page break is above it.
    pub follows_gap: bool,
    pub is_page_mark: bool,
    starts_page: bool,
}

impl Entry<'_> {
    pub fn is_prose(&self) -> bool {
        statements::is_prose(&self.text)
    }

    /// Whether it is a number, a blank and a word that could have been meant for a statement.
    pub fn may_be_mistyped_line(&self) -> bool {
        let rest =
            statements::after_number(&self.text).and_then(|rest| rest.strip_prefix(' ')).map(str::trim_start);
        rest.is_some_and(|rest| rest.starts_with(char::is_alphabetic) && !statements::is_continuation(rest))
    }

    /// Whether skipping it could lose a part of the program.
    fn may_be_code(&self) -> bool {
        let text = statements::after_number(&self.text).unwrap_or(&self.text).trim_start();
        let is_text = self.is_prose()
            || statements::is_rule(text)
            || statements::is_leftover(text)
            || self.is_page_mark;
        !is_text
            && !source_map::is_binary(text)
            && (statements::is_statement(text)
                || text.contains(['"', '=']) && !text.contains("://")
                || statements::is_continuation(text))
    }
}

fn entries(rows: Vec<Row>) -> Vec<Entry> {
    let mut entries: Vec<Entry> = Vec::with_capacity(rows.len());
    let (mut follows_gap, mut starts_page) = (false, false);
    for row in rows {
        let indentation = || row.text().chars().take_while(|&it| is_invisible(it));
        starts_page |= indentation().any(|it| it == FORM_FEED);
        let text = statements::plain(row.text());
        if text.is_empty() {
            follows_gap = true;
            continue;
        }
        let number = number_of(&text);
        let shape = match number {
            Some(_) if statements::is_basic(&text) => Shape::Statement,
            Some(_) => Shape::Numbered,
            None => Shape::Unnumbered,
        };
        let width = |text: &str| text.chars().filter(|it| !matches!(*it, '\0' | FORM_FEED)).count();
        let ends_page = row.text().trim_end_matches(' ').ends_with(FORM_FEED);
        entries.push(Entry {
            number,
            shape,
            indent: indentation().count(),
            visible_width: width(row.text().trim_end_matches(is_invisible)),
            width: width(row.text()),
            follows_gap: std::mem::replace(&mut follows_gap, false) || starts_page,
            is_page_mark: shape != Shape::Statement && statements::is_page_mark(&text),
            starts_page: std::mem::replace(&mut starts_page, ends_page),
            text,
            row,
        });
    }
    entries
}

/// The program's lines, each in one piece, without what stands above, between and below them.
pub fn program<'a>(rows: Vec<Row<'a>>, problems: &mut Problems) -> Vec<Row<'a>> {
    let mut entries = entries(rows);
    entries.retain(|entry| !report_misread_number(entry, problems));
    let Some(start) = start_of_program(&entries) else {
        if let Some(entry) = entries.first() {
            let error = Problem::new(
                Severity::Error,
                "not a BASIC listing: no line starts with a number and a statement",
            );
            problems.add_row(&entry.row, error);
        }
        return Vec::new();
    };
    if start > 0 {
        let message = match start {
            1 => "skipped this line above the program".to_owned(),
            _ => format!(
                "skipped the text above the program, down to line {}",
                entries[start - 1].row.origin.position
            ),
        };
        problems.add_row(&entries[0].row, Problem::new(Severity::Note, message));
    }
    let headers = repeated_text(&entries);
    entries.drain(..start);
    demote_unspaced(&mut entries);
    collect_lines(&entries, &headers, problems)
}

/// Reports a line such as `l0 PRINT`, which would otherwise pass for a title or for the rest of the line above.
fn report_misread_number(entry: &Entry, problems: &mut Problems) -> bool {
    let Some((word, rest)) = entry.text.split_once(' ') else { return false };
    let meant = || word.replace(['l', 'I'], "1").replace('O', "0");
    let is_misread = word.len() > 1
        && (word.starts_with('l') || word.starts_with('I') && word.ends_with('0'))
        && meant().bytes().all(|byte| byte.is_ascii_digit())
        && !rest.starts_with(':')
        && statements::is_statement(rest.trim_start());
    if is_misread {
        let message = format!("a letter for the digit 1: the line number `{word}` should be `{}`", meant());
        let mut error = Problem::new(Severity::Error, message).with_code("look-alike");
        if entry.row.text().chars().skip(entry.indent).take(word.len()).eq(word.chars()) {
            error = error.with_fix(Fix::certain(meant()));
        }
        problems.add_columns(&entry.row, entry.indent..entry.indent + word.len(), error);
    }
    is_misread
}

/// The first line that reads like a statement, or mistyped lines that lead up to it in order.
fn start_of_program(entries: &[Entry]) -> Option<usize> {
    let is_list_item = |entry: &Entry| {
        let text = statements::after_number(&entry.text).unwrap_or_default();
        text.starts_with(['.', ')'])
            || entry.is_prose() && text.contains(char::is_lowercase)
            || source_map::is_binary(text)
    };
    let Some(mut start) = entries.iter().position(|entry| entry.shape == Shape::Statement) else {
        return entries.iter().position(|entry| entry.number.is_some() && !is_list_item(entry));
    };
    while let Some(above) = start.checked_sub(1).map(|above| &entries[above])
        && let Some(text) = statements::after_number(&above.text)
    {
        let is_title = text.split_whitespace().all(|word| word.chars().all(char::is_alphabetic))
            && text.split_whitespace().count() > if text.starts_with(' ') { 2 } else { 1 };
        let is_page_number = text.is_empty() && entries[start].follows_gap;
        let is_in_order = above.number <= entries[start].number;
        if is_list_item(above) || is_title || is_page_number || !is_in_order && !text.contains(['"', '=']) {
            break;
        }
        start -= 1;
    }
    Some(start)
}

/// Where line numbers are followed by a blank, as `LIST` has them, a row like `0:NEXT` is no sure line.
fn demote_unspaced(entries: &mut [Entry]) {
    let is_spaced =
        |entry: &Entry| statements::after_number(&entry.text).is_some_and(|it| it.starts_with([' ', '\t']));
    let lines = || entries.iter().filter(|entry| entry.shape == Shape::Statement);
    if entries.len() > lines().count()
        && 2 * lines().filter(|entry| is_spaced(entry)).count() >= lines().count()
        || entries.iter().any(|it| it.text.starts_with('0') && !is_spaced(it))
    {
        for entry in
            entries.iter_mut().skip(1).filter(|entry| entry.shape == Shape::Statement && !is_spaced(entry))
        {
            entry.shape = Shape::Numbered;
        }
    }
}

/// A header apart from its page number.
fn without_digits(text: &str) -> String {
    text.chars().filter(|it| !it.is_ascii_digit() && !it.is_whitespace()).collect()
}

/// The texts that come more than once, as the header of each page does.
fn repeated_text(entries: &[Entry]) -> HashSet<String> {
    let mut seen = HashSet::new();
    let texts = entries
        .iter()
        .filter(|it| it.shape != Shape::Statement && it.is_prose())
        .map(|it| without_digits(&it.text));
    texts.filter(|text| !seen.insert(text.clone())).collect()
}

/// For each entry, whether a gap or a page's mark is on both sides of it before any line of the program is.
fn set_apart(entries: &[Entry]) -> Vec<bool> {
    let mut is_apart = false;
    let mut apart: Vec<bool> = entries
        .iter()
        .map(|entry| {
            is_apart =
                entry.shape != Shape::Statement && (is_apart || entry.follows_gap || entry.is_page_mark);
            is_apart
        })
        .collect();
    is_apart = true;
    for (entry, apart) in entries.iter().zip(&mut apart).rev() {
        *apart &= is_apart || entry.starts_page;
        is_apart = entry.follows_gap || entry.is_page_mark || is_apart && entry.shape != Shape::Statement;
    }
    apart
}

/// For each entry, the number of the next line that cannot be a continuation.
fn next_sure_numbers(entries: &[Entry], wrapping: &Wrapping) -> Vec<u32> {
    let mut numbers = vec![u32::MAX; entries.len()];
    for index in (1..entries.len()).rev() {
        let entry = &entries[index];
        let is_sure = entry.shape == Shape::Statement && !wrapping.may_be_full(&entries[index - 1], entry);
        numbers[index - 1] = if is_sure { entry.number.unwrap_or(0) } else { numbers[index] };
    }
    numbers
}

fn collect_lines<'a>(
    entries: &[Entry<'a>],
    headers: &HashSet<String>,
    problems: &mut Problems,
) -> Vec<Row<'a>> {
    let is_line = |entry: &Entry| {
        entry.shape == Shape::Statement || entry.may_be_mistyped_line() && entry.may_be_code()
    };
    let last = entries.iter().rposition(is_line).unwrap_or(0);
    let wrapping = Wrapping::measure(entries, last);
    let (apart, next_numbers) = (set_apart(entries), next_sure_numbers(entries, &wrapping));
    let (mut lines, mut line) = (Vec::new(), OpenLine::new(&entries[0]));
    let (mut joined, mut skipped) = (Vec::new(), Vec::new());
    let mut is_after_page_break = false;
    for (index, entry) in entries.iter().enumerate().skip(1) {
        let is_last = index > last;
        let is_in_order = entry.number.is_some_and(|it| {
            it > line.number && (it < next_numbers[index] || next_numbers[index] <= line.number)
        });
        let is_adjacent = !entry.follows_gap || wrapping.is_double_spaced && !entry.starts_page;
        let is_bare_number = statements::after_number(&entry.text) == Some("");
        let is_furniture = entry.shape != Shape::Statement && !entry.may_be_code() && {
            let is_text = entry.number.is_none() && (entry.is_prose() || !wrapping.is_double_spaced)
                || entry.is_prose() && (!is_in_order || entry.text.contains(char::is_lowercase));
            entry.is_page_mark
                || is_bare_number
                    && (entry.follows_gap || entries.get(index + 1).is_some_and(|next| next.follows_gap))
                || !is_last
                    && (statements::is_rule(&entry.text)
                        || apart[index] && is_text
                        || headers.contains(&without_digits(&entry.text)))
        };
        let may_continue = if is_furniture {
            is_adjacent && !is_after_page_break
        } else {
            is_adjacent || is_after_page_break || entry.starts_page || !is_last && entry.number.is_none()
        };
        let join = if may_continue { wrapping.join(&line, entry, is_in_order, is_last) } else { Join::None };
        is_after_page_break = false;
        match join {
            Join::After(blanks) => {
                line.append(blanks, entry, &wrapping);
                joined.push(&entry.row);
            }
            Join::Ambiguous => {
                let error = Problem::new(
                    Severity::Error,
                    "this continues the line above, with or without a blank between them",
                );
                problems.add_row(&entry.row, error.with_help("join the two lines as they are meant"));
                line.append(1, entry, &wrapping);
            }
            Join::None if is_furniture => {
                skipped.push(&entry.row);
                is_after_page_break = true;
            }
            Join::None if is_last && ends_program(entry, is_adjacent, is_in_order) => {
                let message = match entries.len() - index {
                    1 => "skipped this line below the program",
                    _ => "skipped the text below the program, from here on",
                };
                problems.add_row(&entry.row, Problem::new(Severity::Note, message));
                break;
            }
            Join::None if entry.number.is_some() => {
                lines.push(std::mem::replace(&mut line, OpenLine::new(entry)).row)
            }
            Join::None => {
                let error = Problem::new(Severity::Error, "this line has no line number");
                problems.add_row(
                    &entry.row,
                    error.with_help("give it one, or join it to the line above if it continues that"),
                );
            }
        }
    }
    report(&joined, "joined this line to the one above, as if it had been wrapped", problems);
    report(&skipped, "skipped this line, as a page's header or number or other text", problems);
    lines.push(line.row);
    lines
}

/// Whether a row below the last sure line starts text that is no part of the program.
fn ends_program(entry: &Entry, is_adjacent: bool, is_in_order: bool) -> bool {
    if entry.number.is_none() {
        return !entry.may_be_code() || !is_adjacent && !statements::is_statement(&entry.text);
    }
    let is_text =
        entry.is_prose() && entry.text.contains(char::is_lowercase) || source_map::is_binary(&entry.text);
    let is_mistyped = is_in_order && entry.may_be_mistyped_line() && !entry.is_prose();
    is_text || !(is_adjacent || entry.may_be_code() || is_mistyped)
}

/// One warning for a kind of repair, which names the lines.
fn report(rows: &[&Row], message: &str, problems: &mut Problems) {
    const MOST_NAMED: usize = 8;
    let Some((first, others)) = rows.split_first() else { return };
    let named: Vec<_> = others.iter().take(MOST_NAMED).map(|row| row.origin.position.to_string()).collect();
    let more = match others.len() {
        0 => String::new(),
        1 => format!("; also line {}", named[0]),
        count if count <= MOST_NAMED => format!("; also lines {}", named.join(", ")),
        count => format!("; also lines {} and {} more", named.join(", "), count - MOST_NAMED),
    };
    problems.add_row(first, Problem::new(Severity::Warning, format!("{message}{more}")));
}

/// As on the machine, a line takes the place of an earlier one with its number, and a bare number deletes that.
pub fn without_repeats<'a>(lines: Vec<SourceLine<'a>>, problems: &mut Problems) -> Vec<SourceLine<'a>> {
    let mut indexes: HashMap<u32, usize> = HashMap::new();
    for (index, line) in lines.iter().enumerate() {
        let text = line.text();
        let Some((number, rest)) = split_number(text.as_bytes()) else { continue };
        if let Some(earlier) = indexes.remove(&number) {
            let earlier = lines[earlier].row.origin.position;
            let message = format!(
                "line number {number} is repeated, and takes the place of line {earlier} of the file"
            );
            problems.add_at(line, 0..text.len() - rest.len(), Problem::new(Severity::Warning, message));
        } else if rest.is_empty() {
            problems.add(line, Problem::new(Severity::Warning, "a line number alone makes no line"));
        }
        if !rest.is_empty() {
            indexes.insert(number, index);
        }
    }
    let kept: HashSet<usize> = indexes.into_values().collect();
    lines.into_iter().enumerate().filter_map(|(index, line)| kept.contains(&index).then_some(line)).collect()
}
