//! Quotation marks, brackets and separators that are missing or mistaken for each other.

use std::ops::Range;

use media::listing::{Fix, Problem};

use super::pieces::{Piece, PieceKind};
use super::program::Program;
use super::roles::{depths, nesting};
use super::{MOST_DESCRIBED, warning};
use crate::engine::{Dialect, Error, Syntax};

/// The cause of a mistake, where it is, and what mends it.
pub struct Cause {
    pub code: &'static str,
    pub words: String,
    pub columns: Range<usize>,
    pub fixes: Vec<Fix>,
}

/// The string that a line leaves open, if it does.
fn open_string<D: Dialect>(program: &Program<D>, line: usize) -> Option<&Piece> {
    let last = program.outline.lines[line].last().filter(|piece| piece.kind == PieceKind::Text)?;
    (!matches!(program.typed(line, last), [b'"', .., b'"'])).then_some(last)
}

/// How many statements of a line would be misread with `replacement` in place of some columns.
fn misread_with<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    columns: Range<usize>,
    replacement: &str,
) -> usize {
    let mut typed = program.entries[line].typed.clone();
    typed.splice(columns, replacement.bytes());
    let is_misread =
        |error| !matches!(error, Error::UndefinedLine | Error::ForWithoutNext | Error::WhileWithoutWend);
    program
        .try_line(line, &typed)
        .map_or(usize::MAX, |left| left.iter().filter(|it| is_misread(it.0)).count())
}

/// Where one more quotation mark makes a sound line of one that has an odd number of them.
pub fn missing_quote<D: Dialect>(program: &mut Program<D>, line: usize) -> Option<Cause> {
    /// Each place costs a compilation.
    const MOST_PLACES: usize = 12;
    open_string(program, line)?;
    let (pieces, typed) = (&program.outline.lines[line], &program.entries[line].typed);
    let strings = pieces.iter().filter(|piece| piece.kind == PieceKind::Text);
    let is_end = |&at: &usize| b";:),+".contains(&typed[at]) || typed[at..].starts_with(b" THEN");
    let closings = strings.flat_map(|string| string.columns.clone()).filter(is_end);
    let may_precede = |piece: &Piece| {
        matches!(piece.kind, PieceKind::Symbol(b';' | b'=' | b'(' | b'+' | b','))
            || matches!(piece.keyword(), "PRINT" | "LPRINT" | "INPUT")
    };
    let openings = pieces.windows(2).filter(|pair| may_precede(&pair[0]) && pair[1].kind != PieceKind::Text);
    let openings = openings.map(|pair| pair[1].columns.start).rev();
    let places: Vec<_> = closings.take(MOST_PLACES).chain(openings.take(MOST_PLACES)).collect();
    places.into_iter().find_map(|at| {
        let next = program.entries[line].typed[at];
        let is_sound = next.is_ascii() && misread_with(program, line, at..at, "\"") == 0;
        is_sound.then(|| Cause {
            code: "odd-quotes",
            words: "a quotation mark is missing, perhaps here".to_owned(),
            columns: at..at + 1,
            fixes: vec![Fix::guess(format!("\"{}", char::from(next)))],
        })
    })
}

/// The pieces of a line up to the one at which a mistake shows, from the last back.
fn pieces_up_to<D: Dialect>(program: &Program<D>, line: usize, mistake: &Range<usize>) -> Vec<Piece> {
    let pieces = program.outline.lines[line].iter().filter(|piece| piece.columns.start <= mistake.start);
    pieces.rev().cloned().collect()
}

/// The keyword that begins the statement of the first of some pieces, which are given from the last back.
fn opening(pieces: &[Piece]) -> &'static str {
    pieces.iter().take_while(|piece| !piece.separates()).last().map_or("", Piece::keyword)
}

/// A semicolon that stands for the colon between two statements.
pub fn semicolon_for_colon<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Range<usize>,
) -> Option<Cause> {
    let pieces = pieces_up_to(program, line, mistake);
    let at = pieces.iter().take(2).position(|piece| piece.is_symbol(b';'))?;
    let columns = pieces[at].columns.clone();
    let after = program.entries[line].typed[columns.end..].trim_ascii_start();
    // A name such as REMAINDER would make a statement that hides any mistake.
    let swallows = |word: &&str| {
        after.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
            && after.get(word.len()).is_some_and(u8::is_ascii_alphabetic)
    };
    if ["REM", "DATA"].iter().any(swallows) || !mends(program, line, columns.clone(), ":") {
        return None;
    }
    let prints = matches!(opening(&pieces[at..]), "PRINT" | "LPRINT");
    let fixes = if prints { vec![Fix::guess(":"), Fix::guess(";:")] } else { vec![Fix::certain(":")] };
    Some(Cause {
        code: "separator",
        words: "a colon must come between statements, not `;`".to_owned(),
        columns,
        fixes,
    })
}

fn mends<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    columns: Range<usize>,
    replacement: &str,
) -> bool {
    let before = misread_with(program, line, 0..0, "");
    before != usize::MAX && misread_with(program, line, columns, replacement) < before
}

/// Any other sign that was typed for one like it, or a closing bracket that was left out.
pub fn other_sign<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Range<usize>,
) -> Option<Cause> {
    let pieces = pieces_up_to(program, line, mistake);
    let colon =
        pieces.iter().enumerate().find(|(_, it)| it.is_symbol(b':') && it.columns.start < mistake.start);
    let mut trials: Vec<(Range<usize>, &str)> = Vec::new();
    if let Some(piece) = pieces.first().filter(|piece| piece.columns.start == mistake.start) {
        let signs: &[&str] = match piece.kind {
            PieceKind::Symbol(b';') => &[","],
            PieceKind::Symbol(b':') => &[";"],
            PieceKind::Symbol(b',') => &[";", "."],
            PieceKind::Symbol(b'-') => &["="],
            _ if program.typed(line, piece) == b"." => &[","],
            _ => &[],
        };
        let is_in_list = !piece.is_symbol(b':') || matches!(opening(&pieces[1..]), "INPUT" | "LINE");
        trials.extend(signs.iter().filter(|_| is_in_list).map(|&sign| (piece.columns.clone(), sign)));
    }
    if let Some((at, colon)) = colon
        && matches!(opening(&pieces[at + 1..]), "PRINT" | "LPRINT")
        && pieces[at + 1].keyword().is_empty()
    {
        trials.push((colon.columns.clone(), ";"));
    }
    let cause = |code, words, columns, sign| Cause { code, words, columns, fixes: vec![Fix::guess(sign)] };
    if let Some((columns, sign)) =
        trials.into_iter().find(|(at, sign)| mends(program, line, at.clone(), sign))
    {
        let typed = char::from(program.entries[line].typed[columns.start]);
        return Some(cause("separator", format!("is `{sign}` meant for this `{typed}`?"), columns, sign));
    }
    let is_open = program.outline.lines[line].iter().map(nesting).sum::<i32>() > 0;
    let place = mistake.start..mistake.start;
    (is_open && mends(program, line, place.clone(), ")"))
        .then(|| cause("syntax", "a `(` is not closed".to_owned(), place, ")"))
}

/// Says which quote or bracket of a line has no partner, if any.
pub fn unpaired<D: Dialect>(program: &Program<D>, line: usize) -> Option<&'static str> {
    match program.outline.lines[line].iter().map(nesting).sum::<i32>() {
        _ if open_string(program, line).is_some() => Some("the line has an odd number of quotation marks"),
        1.. => Some("a `(` is not closed"),
        ..0 => Some("a `)` has no `(`"),
        0 => None,
    }
}

/// Reports the slips that still make a line which the machine accepts.
pub fn report<D: Dialect>(program: &mut Program<D>) {
    open_strings(program);
    idle_colons(program);
    let sound = program.outline.statements().filter(|(line, _)| !program.faulty.contains(line));
    let found = sound.filter_map(|(line, statement)| {
        Some((line, printed_assignment(statement).or_else(|| text_after_jump(statement))?))
    });
    for (line, (columns, problem)) in found.take(MOST_DESCRIBED).collect::<Vec<_>>() {
        program.report(line, columns, problem);
    }
}

/// A string may be left open at the end of a line, and some authors always do that. Others have lost a mark.
fn open_strings<D: Dialect>(program: &mut Program<D>) {
    /// How many lines that end in a closed string, for each open one, make closing a habit.
    const HABIT: usize = 4;
    let lines = 0..program.entries.len();
    let open: Vec<_> = lines.filter_map(|line| Some((line, open_string(program, line)?.clone()))).collect();
    let strings =
        program.outline.lines.iter().filter_map(|it| it.last()).filter(|it| it.kind == PieceKind::Text);
    let closes_strings = strings.count() - open.len() >= HABIT * open.len();
    for (line, string) in open.into_iter().take(MOST_DESCRIBED) {
        if program.faulty.contains(&line) {
            continue;
        }
        let (typed, start) = (&program.entries[line].typed, string.columns.start);
        let before = program.outline.lines[line].iter().rev().nth(1);
        let follows_word = before
            .is_some_and(|it| it.columns.end == start && (it.is_name() || it.kind == PieceKind::Number));
        let text = &typed[start + 1..];
        let is_suspect = follows_word || reads_like_code(program.syntax(), text);
        let cause = if is_suspect { missing_quote(program, line) } else { None };
        let (columns, problem) = match cause {
            Some(Cause { code, words, columns, fixes }) => {
                (columns, fixes.into_iter().fold(warning(code, words), Problem::with_fix))
            }
            None if is_suspect || closes_strings => {
                (string.columns, warning("odd-quotes", "this string has no closing quotation mark"))
            }
            None => continue,
        };
        program.report(line, columns, problem);
        // The words that fell outside the string are no further slips.
        program.faulty.insert(line);
    }
}

/// A colon after `PRINT` with no statement behind it was a semicolon, unless the author often writes such colons.
fn idle_colons<D: Dialect>(program: &mut Program<D>) {
    const MOST_BY_MISTAKE: usize = 2;
    let mut idle = Vec::new();
    for (line, pieces) in program.outline.lines.iter().enumerate() {
        for at in (1..pieces.len()).filter(|&at| pieces[at].is_symbol(b':')) {
            if pieces.get(at + 1).is_none_or(|next| next.is_symbol(b':')) {
                let statement = pieces[..at].rsplit(Piece::separates).next().unwrap_or_default();
                let prints = matches!(statement, [first, .., last]
                    if matches!(first.keyword(), "PRINT" | "LPRINT") && !last.is_symbol(b';') && !last.is_symbol(b','));
                idle.push((line, pieces[at].columns.clone(), prints));
            }
        }
    }
    if idle.len() > MOST_BY_MISTAKE {
        return;
    }
    for (line, columns, prints) in idle {
        if prints && !program.faulty.contains(&line) {
            let problem = warning("separator", "no statement follows this colon; is `;` meant?");
            program.report(line, columns, problem.with_fix(Fix::guess(";")));
        }
    }
}

/// Whether the text of an open string seems to hold the rest of its statement, or another.
fn reads_like_code(syntax: impl Syntax, text: &[u8]) -> bool {
    let is_statement = |part: &[u8]| {
        let part = part.trim_ascii_start();
        let letters =
            part.iter().take_while(|byte| byte.is_ascii_alphanumeric() || b"$%".contains(byte)).count();
        let starts_with_keyword = (2..=letters.min(9)).any(|end| {
            !part[..letters].iter().any(u8::is_ascii_lowercase)
                && syntax.is_keyword(&String::from_utf8_lossy(&part[..end]))
        });
        starts_with_keyword || letters > 0 && part.get(letters) == Some(&b'=')
    };
    let has_item = text.windows(2).any(|pair| pair[0] == b';' && pair[1].is_ascii_alphabetic());
    has_item || text.ends_with(b";") || text.split(|&byte| byte == b':').skip(1).any(is_statement)
}

/// `PRINT "A";X=5` prints the result of a comparison.
fn printed_assignment(statement: &[Piece]) -> Option<(Range<usize>, Problem)> {
    if !matches!(statement[0].keyword(), "PRINT" | "LPRINT") {
        return None;
    }
    let last = statement.iter().rposition(|piece| piece.is_symbol(b';'))?;
    let outer: Vec<_> =
        depths(&statement[last + 1..]).filter(|(it, depth)| *depth == 0 && !it.is_symbol(b')')).collect();
    let [(name, _), (equals, _), ..] = outer[..] else { return None };
    let compares_earlier =
        statement[..last].iter().any(|piece| matches!(piece.kind, PieceKind::Symbol(b'<'..=b'>')));
    (name.is_name() && equals.is_symbol(b'=') && !compares_earlier).then(|| {
        let problem =
            warning("separator", "this prints a comparison; for an assignment, a colon must come first");
        (statement[last].columns.clone(), problem.with_fix(Fix::guess(":")).with_fix(Fix::guess(";:")))
    })
}

/// The machine does not read what follows the line number of a jump.
fn text_after_jump(statement: &[Piece]) -> Option<(Range<usize>, Problem)> {
    let is_line = |piece: &Piece| matches!(piece.kind, PieceKind::LineReference(_));
    let jumps = matches!(statement[0].keyword(), "GOTO" | "GOSUB") || is_line(&statement[0]);
    let next = statement.get(statement.iter().position(is_line)? + 1).filter(|_| jumps)?;
    let problem = match next.kind {
        PieceKind::Symbol(b';') => {
            warning("separator", "what follows the line number is ignored; is a colon meant?")
                .with_fix(Fix::guess(":"))
        }
        PieceKind::Symbol(b',') => {
            warning("separator", "only the first line number counts; is `ON` missing?")
        }
        _ => return None,
    };
    Some((next.columns.clone(), problem))
}
