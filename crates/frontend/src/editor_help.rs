//! The words for an editor's hover, completion and status line. What keywords and addresses mean comes from the manual.

use std::ops::{Range, RangeInclusive};

use machines::analysis::{Analysis, Subject, Symbol, SymbolKind, ValueType};
use machines::{Ram, System};

use crate::keyword_help::{self, Entry, Fit};

/// A definition is shown up to so many lines.
const MOST_LINES: usize = 12;

/// What the manual says of one system's keywords and addresses.
#[derive(Debug)]
pub struct Manual {
    keywords: Vec<Entry>,
    addresses: Vec<AddressRow>,
}

#[derive(Debug)]
struct AddressRow {
    ranges: Vec<RangeInclusive<u32>>,
    explanation: Explanation,
}

/// Some code and a sentence on it. Both are plain text, and may hold the user's own.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Explanation {
    /// How it is written, or how the program defines it.
    pub code: String,
    /// What it is or does.
    pub text: String,
}

/// What to show for the text under the pointer.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Hover {
    /// The bytes that it is about.
    pub range: Range<usize>,
    /// At least one.
    pub explanations: Vec<Explanation>,
}

/// A word that could be typed, for a menu.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Suggestion {
    /// Its text.
    pub label: String,
    /// The bytes that it replaces.
    pub range: Range<usize>,
    /// What it names. Without that it is a keyword or a built-in word.
    pub kind: Option<SymbolKind>,
    /// What it means.
    pub explanation: Explanation,
}

impl Manual {
    /// The names of the pages that [`Self::new`] asks for.
    pub fn page_names(system: System) -> Vec<&'static str> {
        let machine = matches!(system, System::Hx20 | System::Forth).then_some("hx20-machine");
        [keyword_help::page_name(system)].into_iter().chain(machine).collect()
    }

    /// Reads the manual. `page` gives the Markdown text of a page by its name, such as `hx20-basic`.
    pub fn new<'a>(system: System, page: impl Fn(&str) -> Option<&'a str>) -> Self {
        let mut keywords = keyword_help::entries(page(keyword_help::page_name(system)).unwrap_or_default());
        keywords.retain(|entry| !entry.is_error());
        let pages = Self::page_names(system).into_iter().filter_map(&page);
        Self { keywords, addresses: pages.flat_map(address_rows).collect() }
    }

    /// What to show for an offset in the text.
    pub fn hover(&self, analysis: &Analysis, offset: usize) -> Option<Hover> {
        let (range, subject) = analysis.subject_at(offset)?;
        let explanations = match subject {
            Subject::Keyword(word) => self.keyword(&word, analysis.system()),
            Subject::Symbol(symbol) => vec![explain(analysis, symbol)],
            Subject::Address(address) => self.address(address).into_iter().collect(),
            _ => Vec::new(),
        };
        (!explanations.is_empty()).then_some(Hover { range, explanations })
    }

    /// What could be typed at an offset. The editor narrows it down by what has been typed.
    pub fn completions(&self, analysis: &Analysis, offset: usize) -> Vec<Suggestion> {
        let completions = analysis.completions(offset);
        let suggestions = completions.items.into_iter().filter_map(|item| {
            let explanation = match item.symbol {
                Some(symbol) => explain(analysis, symbol),
                None => self.keyword(&item.label, analysis.system()).into_iter().next()?,
            };
            let (range, kind) = (completions.range.clone(), item.symbol.map(|symbol| symbol.kind));
            Some(Suggestion { label: item.label, range, kind, explanation })
        });
        suggestions.collect()
    }

    /// The rows that suit a keyword best.
    fn keyword(&self, word: &str, system: System) -> Vec<Explanation> {
        let exact: Vec<_> =
            self.keywords.iter().filter(|entry| entry.words.iter().any(|it| it == word)).collect();
        let rows = if exact.is_empty() && system != System::Forth {
            let best: Option<Fit> = self.keywords.iter().filter_map(|entry| entry.fit(word)).min();
            self.keywords.iter().filter(|entry| best.is_some() && entry.fit(word) == best).collect()
        } else {
            exact
        };
        let explanation = |entry: &Entry| Explanation {
            code: if system == System::Forth {
                format!("{word} ( {} )", entry.form)
            } else {
                entry.form.clone()
            },
            text: entry.meaning.clone(),
        };
        rows.into_iter().map(explanation).collect()
    }

    /// The narrowest row that holds an address.
    fn address(&self, address: u32) -> Option<Explanation> {
        let holding = self.addresses.iter().filter_map(|row| {
            let range = row.ranges.iter().find(|range| range.contains(&address))?;
            Some((range.end() - range.start(), row))
        });
        holding.min_by_key(|&(width, _)| width).map(|(_, row)| row.explanation.clone())
    }
}

/// The rows of those tables of a page that are about addresses.
fn address_rows(page: &str) -> Vec<AddressRow> {
    let cells = |line: &str| -> Vec<String> {
        line.trim().trim_matches('|').split('|').map(|cell| cell.trim().replace('`', "")).collect()
    };
    let (mut rows, mut headings) = (Vec::new(), Vec::new());
    for line in page.lines() {
        if !line.starts_with('|') {
            headings.clear();
        } else if headings.is_empty() {
            headings = cells(line);
        } else if ["address", "addresses", "call", "from", "jump to"].contains(&headings[0].as_str()) {
            let row = cells(line);
            let labelled = row.iter().zip(&headings).skip(1).filter(|(cell, _)| !cell.is_empty());
            let parts: Vec<_> = labelled
                .enumerate()
                .map(|(at, (cell, heading))| if at == 0 { cell.clone() } else { format!("{heading} {cell}") })
                .collect();
            let is_word = parts.first().is_some_and(|text| text.to_lowercase().contains("word"));
            let explanation = Explanation { code: row[0].clone(), text: parts.join("; ") };
            rows.push(AddressRow { ranges: address_ranges(&row[0], is_word), explanation });
        }
    }
    rows
}

/// The addresses of a cell such as `$40, $46-$49`. Those of words have a second byte.
fn address_ranges(cell: &str, is_word: bool) -> Vec<RangeInclusive<u32>> {
    let address = |text: &str| {
        let digits = text.trim().strip_prefix('$').or_else(|| text.trim().strip_prefix("&H"))?;
        u32::from_str_radix(digits.split(' ').next()?, 16).ok()
    };
    let range = |part: &str| {
        let ends = part.split_once('-').or_else(|| part.split_once(" to "));
        let last = ends.and_then(|(_, last)| address(last));
        let first = address(ends.map_or(part, |(first, _)| first))?;
        Some(first..=last.unwrap_or(first + u32::from(is_word)))
    };
    cell.split(',').filter_map(range).collect()
}

/// A symbol's definition, and what it is.
fn explain(analysis: &Analysis, symbol: &Symbol) -> Explanation {
    let text = analysis.text();
    let mut range = symbol.range.clone();
    // The value of a Forth constant stands before the word that defines it.
    if analysis.system() == System::Forth && !text[range.clone()].starts_with(':') {
        let line = analysis.lines().line(analysis.lines().position(range.start).line);
        let before = text[line.start..range.start].trim_end();
        range.start = line.start + before.trim_end_matches(|it: char| !it.is_whitespace()).len();
    }
    let code = text[range].lines().take(MOST_LINES).collect::<Vec<_>>().join("\n");
    Explanation { code, text: describe(symbol, analysis.system()) }
}

/// What a symbol is, such as `integer array`.
pub fn describe(symbol: &Symbol, system: System) -> String {
    let noun = match symbol.kind {
        SymbolKind::Subroutine => "subroutine",
        SymbolKind::Variable => "variable",
        SymbolKind::Array => "array",
        SymbolKind::Function => "function",
        SymbolKind::Parameter => "parameter",
        SymbolKind::Constant => "constant",
        SymbolKind::Word => "word",
        _ => "line",
    };
    let ty = match symbol.ty {
        None => return noun.to_owned(),
        Some(ValueType::String) => "string",
        Some(_) if system == System::Ptbasic => "decimal",
        Some(ValueType::Integer) => "integer",
        Some(ValueType::Double) => "double-precision",
        Some(_) => "single-precision",
    };
    format!("{ty} {noun}")
}

/// The machine and how much of its memory the program takes, such as `HX-20 BASIC: 412 of 12891 bytes (3%)`.
pub fn size_summary(analysis: &Analysis) -> String {
    let (system, size) = (analysis.system(), analysis.size());
    let disk = if analysis.has_disk_basic() { " with Disk BASIC" } else { "" };
    let is_expanded = analysis.ram() == Ram::Expanded && matches!(system, System::Hx20 | System::Forth);
    let ram = if is_expanded { " in 32 KB" } else { "" };
    let share = (100 * size.used).checked_div(size.room).unwrap_or(0);
    format!("{system}{disk}{ram}: {} of {} bytes ({share}%)", size.used, size.room)
}
