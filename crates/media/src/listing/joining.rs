//! Putting together the lines that a printer, a mailer or a page has wrapped.
//!
//! A printer cuts at a fixed column, even inside a word. A mailer or a page cuts at a blank, and drops it.
//! Which was at work shows in the lengths of the rows that are continued.

use super::context::{Context, contexts};
use super::numbering::{Entry, Shape};
use super::row::{Row, is_invisible};
use super::{Language, statements};

/// The widths of printers and screens.
const FIXED_WIDTHS: [usize; 8] = [20, 24, 32, 40, 48, 64, 80, 132];
/// Those at which a mailer may have cut at a blank, or a printer anywhere.
const DOUBTFUL_WIDTHS: [usize; 7] = [60, 70, 72, 75, 76, 78, 79];
const NARROWEST: usize = 16;
/// No mailer wraps at less.
const NARROWEST_MAIL: usize = 56;
/// Twice as many as the longest line takes on the narrowest printer.
const MOST_ROWS: usize = 32;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Cut {
    AtColumn,
    AtBlank,
    Unknown,
}

/// How a listing has been wrapped.
pub struct Wrapping {
    width: usize,
    cut: Cut,
    /// Whether the lengths of the rows leave no doubt that it has been.
    is_certain: bool,
    /// The blanks before each continuation that are no part of the program.
    indent: usize,
    pub is_double_spaced: bool,
}

/// What a row is to the line above it.
pub enum Join {
    /// Its continuation, after so many blanks.
    After(usize),
    /// Its continuation, but a blank may or may not have been dropped from a string or `DATA`.
    Ambiguous,
    None,
}

/// A line of the program, as far as it has been put together.
pub struct OpenLine<'a> {
    pub row: Row<'a>,
    pub number: u32,
    /// How many rows of the file it has, and the width of the last.
    rows: usize,
    last_width: usize,
}

/// How an [`OpenLine`] ends.
struct End {
    text: String,
    context: Context,
    has_blank: bool,
}

impl<'a> OpenLine<'a> {
    pub fn new(entry: &Entry<'a>) -> Self {
        Self { row: entry.row.clone(), number: entry.number.unwrap_or(0), rows: 1, last_width: entry.width }
    }

    pub fn append(&mut self, blanks: usize, entry: &Entry<'a>, wrapping: &Wrapping) {
        if self.last_width > wrapping.width {
            // A screen's rows are padded.
            let text = self.row.text();
            let padding: usize = text
                .chars()
                .rev()
                .take(self.last_width - wrapping.width)
                .take_while(|&it| is_invisible(it))
                .map(char::len_utf8)
                .sum();
            if wrapping.cut == Cut::AtColumn {
                self.row.narrow(0..text.len() - padding);
            }
        }
        self.row.append(blanks, &entry.row, wrapping.indent.min(entry.indent));
        (self.rows, self.last_width) = (self.rows + 1, entry.width);
    }

    fn end(&self) -> End {
        let text = statements::plain(self.row.text());
        let characters: Vec<char> = text.chars().chain([' ']).collect();
        let context = contexts(&characters, Language::Basic).pop().unwrap_or(Context::Code);
        End { text, context, has_blank: self.row.text().ends_with(is_invisible) }
    }
}

impl Wrapping {
    /// `entries` start with the program, and `last` is the index of its last numbered line.
    pub fn measure(entries: &[Entry], last: usize) -> Self {
        let program = &entries[..=last];
        let is_double_spaced = last > 0 && program[1..].iter().all(|entry| entry.follows_gap);
        // Each row that may be a continuation, with the row above it.
        let mut pairs = Vec::new();
        let mut is_attached = true;
        for (index, pair) in entries.windows(2).enumerate() {
            let entry = &pair[1];
            let is_text = entry.is_page_mark
                || index >= last && (entry.is_prose() || statements::is_leftover(&entry.text));
            is_attached = entry.shape == Shape::Statement
                || is_attached && !is_text && (!entry.follows_gap || is_double_spaced);
            if is_attached && entry.shape != Shape::Statement && !entry.may_be_mistyped_line() {
                pairs.push((&pair[0], entry));
            }
        }
        let rows = || {
            program.iter().filter(|it| it.shape == Shape::Statement).chain(pairs.iter().map(|pair| pair.0))
        };
        let visible = rows().map(|entry| entry.visible_width).max().unwrap_or(0);
        let padded = rows().map(|entry| entry.width).max().unwrap_or(0);
        let width = if FIXED_WIDTHS.contains(&padded) && padded <= visible + 8 { padded } else { visible };
        pairs.retain(|(above, entry)| width >= NARROWEST && overflows(above.width, entry, width));
        let margin =
            program.iter().filter(|it| it.shape == Shape::Statement).map(|it| it.indent).min().unwrap_or(0);
        let least_indent = pairs.iter().map(|pair| pair.1.indent).min().unwrap_or(usize::MAX);
        let indent = if least_indent > margin + 1 { least_indent } else { margin };

        let full = pairs.iter().filter(|pair| pair.0.width >= width).count();
        let short = pairs.iter().filter(|pair| pair.0.width + 1 < width).count();
        let cuts_anywhere = pairs.iter().any(|(above, entry)| {
            let word = [statements::last_word(&above.text), statements::first_word(&entry.text)];
            above.width == width
                && (entry.indent > indent || !word.contains(&"") && statements::is_keyword(&word.concat()))
        });
        let is_fixed = [width, width - margin.min(width)].iter().any(|it| FIXED_WIDTHS.contains(it));
        let cut = if full > 0 && 4 * short <= full && (is_fixed || full > 2 || cuts_anywhere) {
            Cut::AtColumn
        } else if short > 0 {
            Cut::AtBlank
        } else {
            Cut::Unknown
        };
        Self { width, cut, is_certain: cut == Cut::AtColumn || pairs.len() > 1, indent, is_double_spaced }
    }

    /// Whether a row is so long that the next may continue it, whatever that starts with.
    pub fn may_be_full(&self, above: &Entry, entry: &Entry) -> bool {
        self.is_full(above.width, entry)
    }

    fn is_full(&self, width: usize, next: &Entry) -> bool {
        self.width >= NARROWEST
            && if self.cut == Cut::AtColumn {
                width + 1 >= self.width
            } else {
                overflows(width, next, self.width)
            }
    }

    /// Whether `entry` continues `line`. `is_last` says that no numbered line follows it.
    pub fn join(&self, line: &OpenLine, entry: &Entry, is_in_order: bool, is_last: bool) -> Join {
        let is_sure_line = entry.shape == Shape::Statement && !self.is_certain;
        if is_sure_line || line.rows >= MOST_ROWS || line.row.text().len() > MOST_ROWS * 80 {
            return Join::None;
        }
        let end = line.end();
        // Blanks at the end of a printed row are often lost.
        let lost_blanks =
            self.cut == Cut::AtColumn && end.context != Context::Code && entry.number.is_none() && !is_last;
        let is_full = self.is_full(line.last_width, entry)
            || lost_blanks
                && !entry.is_page_mark
                && (end.context == Context::String
                    || end.context == Context::Comment
                        && entry.indent > self.indent + 1
                        && !statements::is_statement(&entry.text));
        let continues = match entry.shape {
            Shape::Unnumbered => self.text_continues(&end, entry, is_full, is_last),
            _ => self.digits_continue(&end, entry, is_full, is_in_order),
        };
        if continues { self.blanks(line, &end, entry) } else { Join::None }
    }

    fn text_continues(&self, end: &End, entry: &Entry, is_full: bool, is_last: bool) -> bool {
        let text = entry.text.as_str();
        let is_cut_here = is_full && self.cut == Cut::AtColumn;
        let is_statement = statements::is_statement(text);
        let is_junk = statements::is_leftover(text) || statements::is_rule(text) || entry.is_page_mark;
        match end.context {
            Context::Code => {
                let word = [statements::last_word(&end.text), statements::first_word(text)];
                let is_jump = ["GOTO", "GOSUB"].iter().any(|it| word[1].to_ascii_uppercase().starts_with(it));
                let is_complete = end.text.ends_with(|it: char| it.is_ascii_digit() || "\")".contains(it));
                if !word.contains(&"") && statements::is_keyword(&word.concat()) {
                    true
                } else if entry.is_page_mark || entry.is_prose() && (is_last || !is_cut_here) {
                    false
                } else if statements::is_open_ended(&end.text)
                    || statements::is_continuation(text)
                    || is_full && statements::after_number(&end.text) == Some("")
                {
                    true
                } else if is_junk && (is_last || !is_cut_here) {
                    false
                } else if is_statement && !is_jump {
                    // It may just as well have lost its number.
                    end.text.ends_with(':') && (is_full || entry.indent > 0)
                        || is_full
                            && end.text.ends_with([',', ';'])
                            && !statements::starts_with_statement_keyword(text)
                        || is_cut_here && !(is_complete && statements::starts_with_statement_keyword(text))
                } else if is_jump {
                    let statement = end.text.rsplit(':').next().unwrap_or_default().to_ascii_uppercase();
                    let statement = statement.trim_start_matches(|it: char| it.is_ascii_digit() || it == ' ');
                    let wants_it = (statement.starts_with("ON") || statement.starts_with("IF"))
                        && !statement.contains("THEN")
                        && !statement.contains("GO");
                    wants_it || is_cut_here && !is_complete || is_full && end.text.ends_with(':')
                } else {
                    let has_signs = text.contains(|it: char| !it.is_alphabetic() && !" .!".contains(it));
                    is_full && (self.is_certain || !is_last || has_signs || end.text.ends_with([',', ';']))
                        || end.text.ends_with([',', ';']) && text.starts_with('"')
                }
            }
            Context::String => {
                let closes = text.matches('"').count() % 2 == 1;
                let opens_its_own = is_statement && text.contains('"') && !is_full;
                closes && !opens_its_own
                    || is_full && !is_junk && !is_last && (self.is_certain || !is_statement)
                    || is_cut_here
                        && (closes || !is_last || entry.width >= self.width || !is_junk && !entry.is_prose())
            }
            Context::Comment | Context::Data => {
                let is_list =
                    end.context == Context::Data && (end.text.ends_with(',') || text.starts_with(','));
                if is_cut_here {
                    !(is_last && statements::is_leftover(text))
                } else if is_junk || is_statement {
                    false
                } else {
                    is_full && (self.is_certain || !is_last) || is_list && !entry.is_prose()
                }
            }
        }
    }

    /// For a row that starts with a digit, and so could be a line.
    fn digits_continue(&self, end: &End, entry: &Entry, is_full: bool, is_in_order: bool) -> bool {
        let is_code = end.context == Context::Code;
        let is_open_ended = is_code && statements::is_open_ended(&end.text);
        if entry.shape == Shape::Statement {
            let rest = statements::after_number(&entry.text).unwrap_or_default().trim_start();
            let may_go_on = !is_code
                || end.text.ends_with(|it: char| it.is_ascii_digit())
                || rest.starts_with([':', '\'']);
            if is_full && is_open_ended && rest.starts_with(':') {
                return true;
            }
            let has_jump = entry.text.to_ascii_uppercase().contains("GO");
            return is_full
                && if is_in_order { is_open_ended && has_jump } else { is_open_ended || may_go_on };
        }
        let rest = statements::after_number(&entry.text).unwrap_or_default().trim_start();
        match end.context {
            Context::Code if entry.may_be_mistyped_line() => {
                is_full && self.is_certain && (is_open_ended || !is_in_order)
            }
            Context::Code => is_open_ended || is_full && (self.is_certain || !rest.is_empty()),
            Context::String => is_full && (self.is_certain || entry.text.matches('"').count() % 2 == 1),
            Context::Data if !entry.may_be_mistyped_line() => {
                rest.starts_with(',') || end.text.ends_with(',') || is_full && self.is_certain
            }
            Context::Data | Context::Comment => is_full && self.is_certain,
        }
    }

    /// What was dropped between the two.
    fn blanks(&self, line: &OpenLine, end: &End, entry: &Entry) -> Join {
        let missing = self.width.saturating_sub(line.last_width);
        if self.cut == Cut::AtColumn {
            return Join::After(if end.context == Context::Code { missing.min(1) } else { missing });
        }
        if end.has_blank || entry.indent > self.indent {
            return Join::After(0);
        }
        let text = entry.text.as_str();
        let (before, after) = (statements::last_word(&end.text), statements::first_word(text));
        let is_short = missing > 0 && overflows(line.last_width, entry, self.width);
        let is_blank = match end.context {
            Context::Code
                if !before.is_empty()
                    && !after.is_empty()
                    && statements::is_keyword(&[before, after].concat()) =>
            {
                false
            }
            Context::Code if is_short => true,
            Context::Code if statements::is_keyword(before) => !text.starts_with(['$', '(']),
            Context::Code => statements::is_keyword(after) && !statements::splits_keyword(&end.text, text),
            Context::Comment => true,
            Context::Data if end.text.ends_with(',') || text.starts_with(',') => false,
            // A word that is longer than a row is cut, even by a mailer.
            Context::Data
                if missing == 0
                    && end.text.ends_with(|it: char| it.is_ascii_digit())
                    && text.starts_with(|it: char| it.is_ascii_digit())
                    && !end.text.rsplit(',').next().is_some_and(|item| item.trim().contains(' ')) =>
            {
                false
            }
            Context::String | Context::Data => {
                let is_mail =
                    self.width >= NARROWEST_MAIL && missing == 0 && !DOUBTFUL_WIDTHS.contains(&self.width);
                if !is_short && !is_mail && (self.cut != Cut::AtBlank || missing > 0) {
                    return Join::Ambiguous;
                }
                true
            }
        };
        Join::After(is_blank.into())
    }
}

/// Whether the first word of `next` had no room on a row of this width.
fn overflows(width: usize, next: &Entry, limit: usize) -> bool {
    width + 1 + next.text.chars().take(limit).take_while(|&it| it != ' ').count() > limit
}
