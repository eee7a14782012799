//! The text of a web page, and the entities of text that was copied from one.
//!
//! Old pages often leave `<` bare in a listing, so only what can hardly be BASIC is taken for a tag.

use super::super::row::{Place, Row, place};
use super::super::statements;
use super::Block;
use crate::text::encoding::{self, LINE_ENDS};

/// The tags that end a line.
const BREAKS: &str = "br p div li tr h1 h2 h3 h4 h5 h6 hr table ul ol dl dt dd blockquote center body html form \
    section article header footer nav main figure";
/// Those whose text keeps its line ends, and may be a listing by itself.
const PREFORMATTED: &str = "pre textarea xmp listing syntaxhighlight source";
/// Those whose text is not shown.
const HIDDEN: &str = "script style title";
const INLINE: &str = "a b i u s em strong font span code tt kbd samp var small big sub sup td th tbody thead head \
    meta link img nobr wbr mark";
/// No tag is longer, which bounds the search for its end.
const LONGEST_TAG: usize = 2048;

fn is_in(list: &str, name: &str) -> bool {
    list.split_ascii_whitespace().any(|known| known.eq_ignore_ascii_case(name))
}

struct Tag<'a> {
    name: &'a str,
    closes: bool,
    length: usize,
}

/// The tag that `text` starts with.
fn tag(text: &str) -> Option<Tag<'_>> {
    let inner = text.strip_prefix('<')?;
    let (closes, inner) = inner.strip_prefix('/').map_or((false, inner), |rest| (true, rest));
    let name_length =
        inner.bytes().take(32).take_while(|it| it.is_ascii_alphanumeric() || b":-".contains(it)).count();
    let (name, rest) = inner.split_at(name_length);
    let end = rest.bytes().take(LONGEST_TAG).position(|it| it == b'>' || it == b'<')?;
    let attributes = rest[..end].trim_end_matches('/');
    let is_known = [BREAKS, PREFORMATTED, HIDDEN, INLINE].iter().any(|list| is_in(list, name));
    let first = attributes.split_ascii_whitespace().next();
    let is_tag = rest.as_bytes()[end] == b'>'
        && name.starts_with(|it: char| it.is_ascii_alphabetic())
        && (attributes.is_empty() || attributes.starts_with(|it: char| it.is_ascii_whitespace()))
        && match first {
            None => is_known || closes || name.len() > 3 && name.bytes().all(|it| !it.is_ascii_uppercase()),
            Some(first) => is_known && (first.contains('=') || name.len() > 1) || first.contains("=\""),
        };
    is_tag.then(|| Tag { name, closes, length: text.len() - rest.len() + end + 1 })
}

/// Whether the rows are a page. The tags that a program prints do not count.
pub fn is_page(rows: &[Row]) -> bool {
    let is_structure = |text: &str| {
        text.get(..9).is_some_and(|start| start.eq_ignore_ascii_case("<!doctype"))
            || tag(text).is_some_and(|it| {
                is_in(BREAKS, it.name) || is_in(PREFORMATTED, it.name) || is_in("code tt head", it.name)
            })
    };
    let mut is_after_open_string = false;
    rows.iter().any(|row| {
        let text = row.trimmed();
        let is_wrapped = std::mem::replace(&mut is_after_open_string, text.matches('"').count() % 2 == 1);
        let mut tags = text.match_indices('<').map(|(at, _)| &text[at..]);
        if statements::after_number(text).is_some() {
            let is_break = |it: &str| tag(it).is_some_and(|it| it.name.eq_ignore_ascii_case("br"));
            let unquoted = text.split('"').step_by(2);
            return !text.to_ascii_uppercase().contains("REM")
                && unquoted
                    .into_iter()
                    .any(|part| part.match_indices('<').any(|(at, _)| is_break(&part[at..])));
        }
        text.starts_with('<') && !is_wrapped && tags.any(is_structure)
            || text.contains("<pre>") && !is_wrapped && !text.contains('"')
    })
}

/// The characters of the entity that `text` starts with, and its length.
fn entity(text: &str) -> Option<(String, usize)> {
    const LONGEST: usize = 12;
    let length = 1 + text.strip_prefix('&').and(text.bytes().take(LONGEST).position(|it| it == b';'))?;
    let name = &text[..length];
    let lower = name.to_ascii_lowercase();
    let name =
        if ["&lt;", "&gt;", "&amp;", "&quot;", "&nbsp;"].contains(&lower.as_str()) { &lower } else { name };
    let decoded = html_escape::decode_html_entities(name);
    (decoded != name && !name[1..].contains('&')).then(|| (decoded.into_owned(), length))
}

/// Whether an entity stands outside a string, where no program has one.
pub fn has_entities(row: &Row) -> bool {
    let text = row.trimmed();
    let code = || {
        text.split('"').step_by(2).flat_map(|part| part.match_indices('&').map(move |(at, _)| &part[at..]))
    };
    text.contains('&')
        && !text.to_ascii_uppercase().contains("REM")
        && code().any(|rest| entity(rest).is_some())
}

pub fn without_entities<'a>(row: &Row<'a>) -> Row<'a> {
    let (text, characters) = (row.text(), row.characters());
    let mut decoded = Vec::new();
    let (mut at, mut index) = (0, 0);
    while let Some((character, place)) = characters.get(index).cloned() {
        match entity(&text[at..]) {
            Some((meaning, length)) => {
                let count = text[at..at + length].chars().count();
                decoded
                    .extend(meaning.chars().map(|it| (it, place.start..characters[index + count - 1].1.end)));
                (at, index) = (at + length, index + count);
            }
            None => {
                decoded.push((character, place));
                (at, index) = (at + character.len_utf8(), index + 1);
            }
        }
    }
    row.with(decoded)
}

/// Collects the lines that a browser would show.
struct Reader<'a> {
    file: &'a str,
    /// The text around the preformatted parts comes first.
    blocks: Vec<Block<'a>>,
    is_preformatted: bool,
    line: Vec<(char, Place)>,
    /// A byte that starts no later than the line, and which line of the file it is on.
    counted: (usize, usize),
}

/// The page's text, and then each preformatted part of it.
pub fn blocks(file: &str) -> Vec<Block<'_>> {
    let lower = file.to_ascii_lowercase();
    let closed: Vec<char> =
        "abipsu".chars().filter(|name| file.contains(&format!("</{}>", name.to_ascii_uppercase()))).collect();
    let mut reader =
        Reader { file, blocks: vec![Vec::new()], is_preformatted: false, line: Vec::new(), counted: (0, 1) };
    let mut at = 0;
    while let Some(character) = file[at..].chars().next() {
        let rest = &file[at..];
        let skip_to = |end: &str| lower[at..].find(end).map_or(rest.len(), |length| length + end.len());
        // A menu in a string, as in "<P>lay".
        let is_text = |tag: &Tag| {
            tag.length == 3
                && tag
                    .name
                    .chars()
                    .all(|it| it.is_ascii_uppercase() && !closed.contains(&it.to_ascii_lowercase()))
                && (reader.is_preformatted
                    || reader.line.iter().rev().take(256).filter(|it| it.0 == '"').count() % 2 == 1)
        };
        at += if rest.starts_with("<!--") {
            skip_to("-->")
        } else if lower[at..].starts_with("<!doctype") || rest.starts_with("<?xml") {
            skip_to(">")
        } else if let Some(tag) = tag(rest).filter(|tag| !is_text(tag)) {
            reader.take_tag(&tag, at);
            if is_in(HIDDEN, tag.name) && !tag.closes {
                skip_to(&format!("</{}>", tag.name.to_ascii_lowercase()))
            } else {
                tag.length
            }
        } else if let Some((meaning, length)) = entity(rest) {
            for character in meaning.chars() {
                if character == '\n' {
                    reader.end_line(at, true)
                } else {
                    reader.line.push((character, place(at, length)))
                }
            }
            length
        } else if LINE_ENDS.contains(&character) {
            let length = encoding::line_end_at(rest).len();
            reader.take_line_end(at, &rest[length..]);
            length
        } else {
            reader.line.push((character, place(at, character.len_utf8())));
            character.len_utf8()
        };
    }
    reader.end_line(file.len(), false);
    reader.blocks
}

impl Reader<'_> {
    fn take_tag(&mut self, tag: &Tag, at: usize) {
        if is_in(PREFORMATTED, tag.name) {
            self.end_line(at, false);
            self.is_preformatted = !tag.closes;
            if !tag.closes {
                self.blocks.push(Vec::new());
            }
        } else if is_in(BREAKS, tag.name) {
            let is_break = tag.name.eq_ignore_ascii_case("br");
            self.end_line(at, is_break && !self.is_preformatted);
            if !is_in("br div li tr", tag.name) {
                self.end_line(at, true);
            }
        } else if is_in("td th", tag.name) && tag.closes && !self.line.is_empty() {
            self.line.push((' ', place(at, 0)));
        }
    }

    /// Outside a preformatted part it is a blank, unless the page has forgotten its breaks.
    fn take_line_end(&mut self, at: usize, next: &str) {
        const ENOUGH: usize = 80;
        let start: String = next.chars().take(ENOUGH).take_while(|it| !LINE_ENDS.contains(it)).collect();
        let start = start.trim_start();
        let is_line = statements::is_basic(start)
            && !statements::after_number(start).is_some_and(|it| it.starts_with(':'));
        if self.is_preformatted {
            self.end_line(at, true);
        } else if is_line {
            self.end_line(at, false);
        } else if self.line.last().is_some_and(|last| last.0 != ' ') {
            self.line.push((' ', place(at, 0)));
        }
    }

    fn end_line(&mut self, at: usize, keeps_blank: bool) {
        let mut line = std::mem::take(&mut self.line);
        if !self.is_preformatted {
            while line.pop_if(|last| last.0 == ' ').is_some() {}
            line.drain(..line.iter().take_while(|it| matches!(it.0, ' ' | '\t')).count());
        }
        let block = if self.is_preformatted { self.blocks.len() - 1 } else { 0 };
        let is_repeated_blank = self.blocks[block].last().is_none_or(Row::is_blank);
        if line.is_empty() && (!keeps_blank || is_repeated_blank) {
            return;
        }
        let start = line.first().map_or(at, |first| first.1.start as usize);
        let end = line.last().map_or(at, |last| last.1.end as usize);
        let (from, position) = self.counted;
        self.counted = (start, position + encoding::count_line_ends(&self.file[from..start]));
        self.blocks[block].push(Row::assembled(self.file, self.counted.1, start..end, line));
    }
}
