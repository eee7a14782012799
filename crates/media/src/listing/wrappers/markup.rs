//! Listings in Markdown, on forums and in mail.

use super::super::row::{Row, is_invisible};
use super::super::{Language, statements};
use super::Block;
use crate::text::encoding;

/// The forum tags that hold code.
const CODE_TAGS: [&str; 6] = ["code", "pre", "tt", "codebox", "quote", "font"];

/// The text outside Markdown's fences, and then that inside each. `None` if there are none.
pub fn fenced<'a>(rows: &[Row<'a>]) -> Option<Vec<Block<'a>>> {
    let is_fence = |row: &Row| {
        let text = row.trimmed();
        text.starts_with("```") && !text.trim_start_matches('`').contains('`')
            || text
                .strip_prefix("~~~")
                .is_some_and(|rest| rest.len() < 12 && rest.chars().all(char::is_alphanumeric))
            || ["{{{", "}}}"].contains(&text)
    };
    let first = rows.iter().position(is_fence)?;
    // A lone fence below a listing closes one that was not copied.
    if !rows[first + 1..].iter().any(is_fence)
        && rows[..first].iter().any(|row| statements::is_basic(row.trimmed()))
    {
        return None;
    }
    let mut blocks = vec![Vec::new()];
    let mut is_inside = false;
    for row in rows {
        if is_fence(row) {
            is_inside = !is_inside;
            blocks.extend(is_inside.then(Vec::new));
        } else {
            let block = if is_inside { blocks.len() - 1 } else { 0 };
            blocks[block].push(row.clone());
        }
    }
    Some(blocks)
}

/// Where the first tag of `CODE_TAGS` is in a text, if it opens or closes as wanted.
fn code_tag(text: &str, closes: bool) -> Option<std::ops::Range<usize>> {
    const LONGEST: usize = 80;
    text.match_indices(if closes { "[/" } else { "[" }).find_map(|(at, mark)| {
        let rest = &text[at + mark.len()..];
        let end = rest.bytes().take(LONGEST).position(|it| it == b']')?;
        let name = rest[..end].split(['=', ' ', ':']).next()?;
        CODE_TAGS
            .iter()
            .any(|known| known.eq_ignore_ascii_case(name))
            .then_some(at..at + mark.len() + end + 1)
    })
}

/// The text outside a forum's tags, and then that inside each. `None` if there are none.
pub fn tagged<'a>(rows: &[Row<'a>]) -> Option<Vec<Block<'a>>> {
    let opening = |row: &Row| {
        let is_line = statements::is_basic(row.trimmed()) || row.trimmed().starts_with(": ");
        if is_line { None } else { code_tag(row.text(), false) }
    };
    let first = rows.iter().position(|row| opening(row).is_some())?;
    rows[first..].iter().find_map(|row| code_tag(row.text(), true))?;
    let mut blocks = vec![Vec::new()];
    let mut is_inside = false;
    for mut row in rows.iter().cloned() {
        // Tags may be nested, as code in a quotation is.
        for _ in 0..CODE_TAGS.len() {
            let Some(tag) = opening(&row) else { break };
            row.narrow(tag.end..row.text().len());
            blocks.push(Vec::new());
            is_inside = true;
        }
        let block = if is_inside { blocks.len() - 1 } else { 0 };
        if let Some(tag) = code_tag(row.text(), true) {
            row.narrow(0..tag.start);
            is_inside = false;
        }
        blocks[block].push(row);
    }
    Some(blocks)
}

/// How many `>` a text starts with, and the length of those with the blank after them.
fn quotation(text: &str) -> (usize, usize) {
    let prefix = &text[..text.len() - text.trim_start_matches(|it| it == '>' || is_invisible(it)).len()];
    let Some(last) = prefix.rfind('>') else { return (0, 0) };
    let blank =
        text[last + 1..].chars().next().filter(|&it| it == ' ' || it == '\u{A0}').map_or(0, char::len_utf8);
    (prefix.matches('>').count(), last + 1 + blank)
}

/// The text that is not quoted, and then each quotation without its marks. `None` if no program is quoted.
pub fn quoted<'a>(rows: &[Row<'a>], language: Language) -> Option<Vec<Block<'a>>> {
    let is_quoted_line = |(index, row): (usize, &Row)| {
        let (depth, length) = quotation(row.text());
        let text = row.text()[length..].trim();
        let is_quoted_too =
            |other: usize| rows.get(other).map(|it| it.is_blank() || quotation(it.text()).0 > 0);
        depth > 0
            && match language {
                // A wrapped line may go on with `>`, but not two in a row.
                Language::Basic => {
                    statements::is_basic(&statements::plain(text))
                        && (is_quoted_too(index.wrapping_sub(1)) != Some(false)
                            || is_quoted_too(index + 1) == Some(true) && !rows[index + 1].is_blank()
                            || row.text()[..length].ends_with(' '))
                }
                Language::Forth(_) => text.starts_with(": "),
            }
    };
    if !rows.iter().enumerate().any(is_quoted_line) {
        return None;
    }
    let mut blocks = vec![Vec::new()];
    let mut last_depth = 0;
    for mut row in rows.iter().cloned() {
        let (mut depth, length) = quotation(row.text());
        let is_first_mark_only = last_depth > 0
            && depth > last_depth
            && !statements::is_basic(row.text()[length..].trim())
            && !row.text()[length..].trim().is_empty();
        let length = if is_first_mark_only {
            // The rest is a comparison, or Forth's `>R`.
            depth = last_depth;
            let end = row.text().match_indices('>').nth(depth - 1).map_or(0, |it| it.0 + 1);
            end + usize::from(row.text()[end..].starts_with(' '))
        } else {
            length
        };
        row.narrow(length..row.text().len());
        // A mailer that wraps a quoted line leaves the rest unquoted.
        let is_spill = depth == 0
            && last_depth > 0
            && !statements::is_basic(row.trimmed())
            && matches!(language, Language::Basic);
        if depth > 0 && depth != last_depth {
            blocks.push(Vec::new());
        }
        let block = if depth > 0 || is_spill { blocks.len() - 1 } else { 0 };
        if !is_spill || row.is_blank() {
            last_depth = depth;
        }
        blocks[block].push(row);
    }
    Some(blocks)
}

/// Takes the marks of Markdown's inline code off lines that are nothing else, and says whether there were any.
pub fn unquote_inline_code(rows: &mut [Row]) -> bool {
    let mut found = false;
    for row in rows {
        let inner = row.trimmed().strip_prefix('`').and_then(|rest| rest.strip_suffix('`'));
        if inner.is_some_and(|inner| statements::is_basic(inner.trim_matches('`'))) {
            let text = row.text();
            let is_mark = |it: char| it == '`' || is_invisible(it);
            row.narrow(
                text.len() - text.trim_start_matches(is_mark).len()..text.trim_end_matches(is_mark).len(),
            );
            found = true;
        }
    }
    found
}

/// The rows of a mail whose header says that it is quoted-printable, decoded.
pub fn quoted_printable<'a>(rows: &[Row<'a>]) -> Option<Vec<Row<'a>>> {
    const HEADER: &str = "content-transfer-encoding: quoted-printable";
    let body = 1 + rows.iter().position(|row| row.trimmed().eq_ignore_ascii_case(HEADER))?;
    let mut decoded = rows[..body].to_vec();
    for parts in rows[body..].chunk_by(|row, _| row.text().ends_with('=')) {
        let mut characters = Vec::new();
        for row in parts {
            characters.extend(row.characters());
            characters.pop_if(|last| last.0 == '=' && row.text().ends_with('='));
        }
        let (mut plain, mut rest) = (Vec::new(), characters.as_slice());
        while let Some(first) = rest.first() {
            let escapes = rest.chunks_exact(3).map_while(|three| {
                let byte = three[1].0.to_digit(16)? * 16 + three[2].0.to_digit(16)?;
                (three[0].0 == '=').then_some(byte as u8)
            });
            let bytes: Vec<u8> = escapes.collect();
            let (taken, after) = rest.split_at((3 * bytes.len()).max(1));
            let text = match bytes.as_slice() {
                [] => first.0.to_string(),
                _ => str::from_utf8(&bytes).map_or_else(|_| encoding::as_windows_1252(&bytes), str::to_owned),
            };
            plain.extend(text.chars().map(|it| (it, first.1.start..taken[taken.len() - 1].1.end)));
            rest = after;
        }
        let (first, last) = (&parts[0].origin, &parts[parts.len() - 1].origin);
        decoded.push(Row::assembled(parts[0].file, first.position, first.span.start..last.span.end, plain));
    }
    Some(decoded)
}
