//! Taking a listing out of a page, a post or a mail, and choosing if that has several.

mod html;
mod markup;

use std::collections::HashSet;

use super::problem::Problems;
use super::row::Row;
use super::{Language, Problem, Remedy, Severity, forth, numbering, statements};

/// More than anybody would choose among.
const MOST_CHOICES: usize = 100;

/// Lines that stand together.
type Block<'a> = Vec<Row<'a>>;

/// The lines of a file that the program is among.
pub struct Unwrapped<'a> {
    pub rows: Vec<Row<'a>>,
    /// What the file is, if it is more than a listing.
    pub wrapper: Option<&'static str>,
    /// How each program starts, if there are several.
    pub choices: Vec<String>,
}

/// The text outside any part that is marked as code comes first among the blocks.
fn blocks<'a>(
    file: &'a str,
    mut rows: Vec<Row<'a>>,
    language: Language,
) -> (Vec<Block<'a>>, Option<&'static str>) {
    let mut wrapper = None;
    if let Some(decoded) = markup::quoted_printable(&rows) {
        (rows, wrapper) = (decoded, Some("a mail"));
    }
    if markup::unquote_inline_code(&mut rows) {
        wrapper = Some("Markdown");
    }
    let mut found =
        |blocks: Option<Vec<Block<'a>>>, name| blocks.inspect(|_| wrapper = wrapper.or(Some(name)));
    let mut blocks = match found(markup::fenced(&rows), "Markdown") {
        Some(blocks) => blocks,
        None if html::is_page(&rows) => found(Some(html::blocks(file)), "a web page").unwrap_or_default(),
        None => vec![rows],
    };
    // A page may show a post, and a post may quote a fenced listing.
    let mut unwrap_each = |unwrap: &dyn Fn(&[Row<'a>]) -> Option<Vec<Block<'a>>>, name| {
        let unwrapped = std::mem::take(&mut blocks)
            .into_iter()
            .flat_map(|rows| found(unwrap(&rows), name).unwrap_or_else(|| vec![rows]));
        blocks = unwrapped.collect();
    };
    unwrap_each(&markup::tagged, "a forum post");
    unwrap_each(&|rows| markup::quoted(rows, language), "a quotation");
    unwrap_each(&markup::fenced, "Markdown");
    (blocks, wrapper)
}

/// `choice` is the number of a program, from 1, where there are several.
pub fn unwrap<'a>(
    file: &'a str,
    rows: Vec<Row<'a>>,
    language: Language,
    choice: Option<&str>,
    problems: &mut Problems,
) -> Unwrapped<'a> {
    let (mut blocks, wrapper) = blocks(file, rows, language);
    let (mut rows, choices) = match language {
        Language::Basic => choose(basic_programs(&mut blocks), blocks, choice, problems),
        Language::Forth(_) if wrapper.is_none() => (blocks.concat(), Vec::new()),
        Language::Forth(_) => (forth_blocks(blocks), Vec::new()),
    };
    if let (Some(wrapper), Some(first)) = (wrapper, rows.iter().find(|row| !row.is_blank())) {
        let line = rows.iter().find(|row| statements::is_basic(&statements::plain(row.text())));
        if let Some(first) = line.or(matches!(language, Language::Forth(_)).then_some(first)) {
            problems
                .add_row(first, Problem::new(Severity::Note, format!("took the listing out of {wrapper}")));
        }
    }
    if let Some(row) = rows.iter().find(|row| {
        (statements::is_basic(row.trimmed()) || row.trimmed().starts_with(": ")) && html::has_entities(row)
    }) {
        problems.add_row(row, Problem::new(Severity::Note, "decoded the HTML entities, here and further on"));
        rows = rows.iter().map(html::without_entities).collect();
    }
    Unwrapped { rows, wrapper, choices }
}

/// Forth has no numbers to show where a program ends, so all its parts are taken in order.
fn forth_blocks(mut blocks: Vec<Block>) -> Vec<Row> {
    let is_forth = |block: &Block| forth::is_forth(block.iter().map(Row::trimmed));
    let outside = blocks.remove(0);
    if blocks.iter().any(is_forth) {
        blocks.retain(is_forth);
    } else if is_forth(&outside) || blocks.is_empty() {
        return outside;
    }
    blocks.sort_by_key(|block| block.first().map(|row| row.origin.span.start));
    blocks.concat()
}

/// Lines that may be a program.
struct Candidate<'a> {
    rows: Block<'a>,
    /// Those that read like BASIC.
    lines: Vec<(u32, String)>,
}

/// Takes the programs out of the blocks. A block is split where the numbers start again after some text.
fn basic_programs<'a>(blocks: &mut [Block<'a>]) -> Vec<Candidate<'a>> {
    let mut parts: Vec<Candidate> = Vec::new();
    for block in blocks
        .iter_mut()
        .filter(|block| block.iter().any(|row| statements::is_basic(&statements::plain(row.text()))))
    {
        let mut part = Candidate { rows: Vec::new(), lines: Vec::new() };
        let (mut is_after_gap, mut is_after_text) = (false, false);
        for row in block.drain(..) {
            let text = statements::plain(row.text());
            if statements::is_basic(&text)
                && let Some(number) = numbering::number_of(&text)
            {
                if is_after_text
                    && part.lines.last().is_some_and(|last| number <= last.0)
                    && !text.starts_with('0')
                {
                    parts.push(std::mem::replace(
                        &mut part,
                        Candidate { rows: Vec::new(), lines: Vec::new() },
                    ));
                }
                part.lines.push((number, text));
                (is_after_gap, is_after_text) = (false, false);
            } else {
                is_after_gap |= text.is_empty();
                let is_title = is_after_gap
                    && text.contains(char::is_alphabetic)
                    && !statements::is_page_mark(&text)
                    && !text.contains(['"', '=']);
                is_after_text |= is_title || statements::is_leftover(&text);
            }
            part.rows.push(row);
        }
        parts.push(part);
    }
    let start = |part: &Candidate| {
        part.rows.iter().find(|row| statements::is_basic(row.trimmed())).map(|row| row.origin.span.start)
    };
    parts.sort_by_cached_key(start);
    without_excerpts(in_sequence(parts))
}

/// Joins parts whose numbers go on from the one before, as those of a program that is explained piece by piece do.
fn in_sequence(parts: Vec<Candidate>) -> Vec<Candidate> {
    let mut programs: Vec<Candidate> = Vec::new();
    let mut known = HashSet::new();
    for part in parts {
        if part.lines.iter().all(|line| known.contains(line)) {
            continue;
        }
        known.extend(part.lines.iter().cloned());
        match programs.last_mut() {
            Some(last)
                if last.lines.last().map(|it| it.0) < part.lines.first().map(|it| it.0)
                    && last.rows.last().map(|it| it.origin.span.end)
                        <= part.rows.first().map(|it| it.origin.span.start) =>
            {
                last.rows.extend(part.rows);
                last.lines.extend(part.lines);
            }
            _ => programs.push(part),
        }
    }
    programs
}

/// Drops those that only repeat lines of the longest.
fn without_excerpts(mut programs: Vec<Candidate>) -> Vec<Candidate> {
    let Some(longest) = programs.iter().map(|it| &it.lines).max_by_key(|lines| lines.len()) else {
        return programs;
    };
    let longest: HashSet<_> = longest.iter().cloned().collect();
    programs
        .retain(|it| it.lines.len() >= longest.len() || !it.lines.iter().all(|line| longest.contains(line)));
    programs
}

/// `rest` is what the programs have been taken out of.
fn choose<'a>(
    mut programs: Vec<Candidate<'a>>,
    mut rest: Vec<Block<'a>>,
    choice: Option<&str>,
    problems: &mut Problems,
) -> (Vec<Row<'a>>, Vec<String>) {
    const SHOWN: usize = 32;
    if programs.len() < 2 {
        // With no sure statement, a part that is marked as code may yet hold mistyped ones.
        let numbered = rest
            .iter()
            .rposition(|block| block.iter().any(|row| statements::after_number(row.trimmed()).is_some()));
        let fallback =
            numbered.or_else(|| rest.iter().position(|block| block.iter().any(|row| !row.is_blank())));
        let rows = programs.pop().map(|it| it.rows).or_else(|| Some(rest.swap_remove(fallback?)));
        return (rows.unwrap_or_default(), Vec::new());
    }
    let describe = |(program, number): (&Candidate, usize)| {
        let start: String = program.lines[0].1.chars().filter(|it| !it.is_control()).take(SHOWN).collect();
        let count = program.lines.len();
        format!("{number}: {start} ({count} line{})", if count == 1 { "" } else { "s" })
    };
    let choices: Vec<_> = programs.iter().zip(1..).take(MOST_CHOICES).map(describe).collect();
    match choice
        .and_then(|choice| choice.parse::<usize>().ok())
        .filter(|number| (1..=programs.len()).contains(number))
    {
        Some(number) => (programs.swap_remove(number - 1).rows, choices),
        None => {
            let error = Problem::new(Severity::Error, format!("it holds {} programs", programs.len()));
            problems.add_about_file(error.with_remedy(Remedy::ChooseProgram(choices.clone())));
            (Vec::new(), choices)
        }
    }
}
