//! The likely cause of a mistake. A fix is only suggested once the compiler has accepted it.

use std::ops::Range;

use media::listing::Diagnostic;

use super::mistakes;
use super::program::Program;
use super::{Depth, Elsewhere, tokenize_line};
use crate::engine::{Dialect, Error, Mistake, Position, Syntax, Token, Vm};

/// No keyword is longer.
const LONGEST_KEYWORD: usize = 9;

/// Letters and digits that run together in a typed line, in capitals.
#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub columns: Range<usize>,
}

/// Another spelling of a word, and what to say if it fix_works.
struct Fix {
    spelling: String,
    cause: String,
}

/// The words of some typed text that starts outside any string, each with its `$`.
pub fn words(typed: &[u8], columns: Range<usize>) -> Vec<Word> {
    let (mut words, mut at, mut quoted) = (Vec::new(), columns.start, false);
    while at < columns.end {
        let letters = typed[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count();
        let end = at + letters + usize::from(letters == 0 || typed.get(at + letters) == Some(&b'$'));
        quoted ^= typed[at] == b'"';
        if letters > 0 && !quoted {
            words.push(Word {
                text: String::from_utf8_lossy(&typed[at..end]).to_ascii_uppercase(),
                columns: at..end,
            });
        }
        at = end;
    }
    words
}

/// What a number was meant to be, if it has a letter O for a zero, or an I or l for a one.
pub fn with_digits(word: &str) -> Option<String> {
    let meant = word.replace('O', "0").replace(['I', 'L'], "1");
    let is_typo = meant != word && word.contains(|it: char| it.is_ascii_digit());
    (is_typo && meant.bytes().all(|byte| byte.is_ascii_digit())).then_some(meant)
}

/// Names the typo in a number that has a letter.
pub fn letter_for_digit(word: &str) -> &'static str {
    if word.contains('O') { "the letter O for the digit 0" } else { "a letter for the digit 1" }
}

/// Makes a plain diagnostic more exact, where the cause can be told.
pub fn explain<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: Mistake,
    plain: Diagnostic,
    depth: Depth,
    elsewhere: Elsewhere,
) -> Diagnostic {
    if matches!(mistake.error, Error::ForWithoutNext | Error::WhileWithoutWend) {
        return plain;
    }
    let suspects = suspects(program, line, &mistake.span, &plain.columns);
    let caused = |word: &Word, cause: String| {
        Diagnostic {
            message: format!("{}: {cause}", plain.message.split(':').next().unwrap_or_default()),
            ..plain.clone()
        }
        .at(word.columns.clone())
    };
    for word in suspects.iter().filter(|_| mistake.error != Error::UndefinedLine) {
        if let Some(systems) = foreign(program, line, word, &plain.columns, elsewhere) {
            program.findings.foreign_words.insert(word.text.clone());
            return caused(word, format!("`{}` is a keyword of {systems}, not of this BASIC", word.text));
        }
    }
    if depth == Depth::Survey {
        return plain;
    }
    let kinds = [look_alikes::<D>, blanks, renaming, misspellings];
    for kind in kinds.into_iter().take(if mistake.error == Error::UndefinedLine { 1 } else { kinds.len() }) {
        for word in suspects.iter().rev() {
            let fixes = kind(program, &word.text);
            if let Some(fix) =
                fixes.into_iter().find(|fix| fix_works(program, line, &mistake, word, &fix.spelling))
            {
                return caused(word, fix.cause);
            }
        }
    }
    match unpaired(&program.entries[line].typed) {
        Some(help) if mistake.error != Error::UndefinedLine => plain.with_help(help),
        _ => plain,
    }
}

/// The words from the start of the statement to the mistake.
fn suspects<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    span: &Range<usize>,
    columns: &Range<usize>,
) -> Vec<Word> {
    let before = program.vm.walk(Position::start_of(line as u32));
    let before = before
        .take_while(|scanned| scanned.token != Token::End && usize::from(scanned.start.offset) < span.start);
    let start = match before.filter(|scanned| scanned.token == b':'.into()).last() {
        Some(colon) => program.columns(line, &(colon.start.offset.into()..colon.end.offset.into())).start,
        None => 0,
    };
    let typed = &program.entries[line].typed;
    words(typed, start..typed.len().min(columns.end.max(columns.start + 1)))
}

/// Who has a word as a keyword, if that is how it is used: first in its statement, with arguments, or at the mistake.
fn foreign<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    word: &Word,
    mistake: &Range<usize>,
    elsewhere: Elsewhere,
) -> Option<String> {
    let typed = &program.entries[line].typed;
    let (before, after) =
        (typed[..word.columns.start].trim_ascii_end(), typed[word.columns.end..].trim_ascii_start());
    let opens = before.iter().all(u8::is_ascii_digit)
        || [":", "THEN", "ELSE"].iter().any(|mark| before.to_ascii_uppercase().ends_with(mark.as_bytes()));
    let is_at_mistake = word.columns.end > mistake.start;
    let is_used_so = if opens { !after.starts_with(b"=") } else { is_at_mistake || after.starts_with(b"(") };
    if is_used_so && word.text.len() > 1 && !program.syntax().is_keyword(&word.text) {
        elsewhere(&word.text)
    } else {
        None
    }
}

/// The spellings with a letter and a digit that look alike exchanged.
fn look_alikes<D: Dialect>(_: &mut Program<D>, word: &str) -> Vec<Fix> {
    let fix = |spelling: String, typo: &str| Fix {
        cause: format!("{typo}; `{word}` should be `{spelling}`"),
        spelling,
    };
    let mut fixes: Vec<_> =
        with_digits(word).map(|meant| fix(meant, letter_for_digit(word))).into_iter().collect();
    for (at, character) in word.char_indices() {
        let beside = [at.checked_sub(1), Some(at + 1)].map(|at| at.and_then(|at| word.as_bytes().get(at)));
        let (meant, typo) = match character {
            'O' if beside.into_iter().flatten().any(u8::is_ascii_digit) || word == "O" => {
                ("0", letter_for_digit(word))
            }
            '0' if beside.into_iter().flatten().any(u8::is_ascii_alphabetic) => {
                ("O", "the digit 0 for the letter O")
            }
            '1' if beside.into_iter().flatten().any(u8::is_ascii_alphabetic) => {
                ("I", "the digit 1 for the letter I")
            }
            _ => continue,
        };
        fixes.push(fix(format!("{}{meant}{}", &word[..at], &word[at + 1..]), typo));
    }
    if word.matches('0').count() > 1 && word.starts_with(|it: char| it.is_ascii_alphabetic()) {
        fixes.push(fix(word.replace('0', "O"), "the digit 0 for the letter O"));
    }
    fixes
}

/// The keywords inside a word, longest first.
fn keywords_in<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Range<usize>> {
    let lengths = (2..word.len().min(LONGEST_KEYWORD + 1)).rev();
    let parts = lengths.flat_map(|length| (0..=word.len() - length).map(move |start| start..start + length));
    parts.filter(|part| program.syntax().is_keyword(&word[part.clone()])).collect()
}

/// A keyword that has run into a name, and so is not seen.
fn blanks<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Fix> {
    let fix = |part: Range<usize>| {
        let spelling = format!("{} {} {}", &word[..part.start], &word[part.clone()], &word[part.end..]);
        let cause = format!(
            "the keyword `{}` is hidden in the name `{word}`; write `{}`",
            &word[part],
            spelling.trim()
        );
        Fix { spelling, cause }
    };
    keywords_in(program, word).into_iter().map(fix).collect()
}

/// A name that the machine takes for a keyword, in whole or in part.
fn renaming<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Fix> {
    if !word.starts_with(|it: char| it.is_ascii_alphabetic()) {
        return Vec::new();
    }
    let stored = program.syntax().tokenize(word.as_bytes()).unwrap_or_default();
    let lex = |at| program.syntax().lex(&stored, at);
    let tokens =
        std::iter::successors(Some(lex(0)), |last| (last.token != Token::End).then(|| lex(last.end)));
    let tokens: Vec<Token> = tokens.map(|lexeme| lexeme.token).collect();
    let cause = match tokens
        .iter()
        .find_map(|&token| if let Token::Keyword(keyword) = token { Some(keyword) } else { None })
    {
        Some(keyword) if keyword.spelling() == word => format!("`{word}` is a keyword, and cannot be a name"),
        Some(keyword) if tokens[0] == keyword.into() || D::RULES.name_length > 2 => {
            format!("the keyword `{keyword}` is hidden in the name `{word}`; choose another name")
        }
        _ if word.trim_end_matches('$').len() > D::RULES.name_length => {
            format!("`{word}` is too long for a name, which has {} characters at most", D::RULES.name_length)
        }
        _ => return Vec::new(),
    };
    vec![Fix { spelling: if word.ends_with('$') { "Q$" } else { "Q" }.to_owned(), cause }]
}

/// The keywords that are one typo away.
fn misspellings<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Fix> {
    if !(2..=LONGEST_KEYWORD + 1).contains(&word.len()) || program.syntax().is_keyword(word) {
        return Vec::new();
    }
    let mut spellings = Vec::new();
    for at in 0..=word.len() {
        let (head, tail) = word.split_at(at);
        let rest = tail.get(1..).unwrap_or_default();
        spellings.push(format!("{head}{rest}"));
        spellings.extend(rest.get(..1).map(|next| format!("{head}{next}{}{}", &tail[..1], &rest[1..])));
        spellings.extend(
            ('A'..='Z')
                .chain(['$'])
                .flat_map(|it| [format!("{head}{it}{tail}"), format!("{head}{it}{rest}")]),
        );
    }
    spellings.retain(|spelling| program.syntax().is_keyword(spelling));
    let fix = |spelling| Fix { cause: format!("`{word}` is no keyword; `{spelling}` is"), spelling };
    spellings.into_iter().map(fix).collect()
}

/// Whether the statement with the mistake compiles once `word` is spelt otherwise throughout its line.
fn fix_works<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Mistake,
    word: &Word,
    spelling: &str,
) -> bool {
    let mut typed = program.entries[line].typed.clone();
    for same in words(&typed, 0..typed.len()).into_iter().rev().filter(|it| it.text == word.text) {
        typed.splice(same.columns, spelling.bytes());
    }
    let Ok(fixed) = tokenize_line(program.syntax(), &typed) else { return false };
    let (vm, original) = (&mut program.vm, &program.entries[line].stored);
    let statement_of = |vm: &Vm<D>, offset: usize| {
        let tokens =
            vm.walk(Position::start_of(line as u32)).take_while(|scanned| scanned.token != Token::End);
        tokens
            .filter(|scanned| scanned.token == b':'.into() && usize::from(scanned.start.offset) < offset)
            .count()
    };
    let statement = statement_of(vm, mistake.span.start);
    // A comment would hide any mistake.
    if fixed.tokens.is_empty()
        || spelling.contains("REM") && word.text.len() < 3
        || vm.store_line(original.number, &fixed.tokens).is_err()
    {
        return false;
    }
    let left = mistakes::of_line(vm, line);
    let counts = |error: Error| {
        error == mistake.error || matches!(error, Error::Syntax | Error::MissingOperand | Error::TypeMismatch)
    };
    let is_fixed =
        !left.iter().any(|other| counts(other.error) && statement_of(vm, other.span.start) == statement);
    vm.store_line(original.number, &original.tokens).is_ok() && is_fixed
}

/// Says which quote or bracket of a line has no partner, if any.
fn unpaired(typed: &[u8]) -> Option<&'static str> {
    let parts: Vec<&[u8]> = typed.split(|&byte| byte == b'"').collect();
    let count = |wanted: u8| {
        parts.iter().step_by(2).flat_map(|code| code.iter()).filter(|&&byte| byte == wanted).count()
    };
    match count(b'(').cmp(&count(b')')) {
        _ if parts.len().is_multiple_of(2) => Some("the line has an odd number of quotation marks"),
        std::cmp::Ordering::Greater => Some("a `(` is not closed"),
        std::cmp::Ordering::Less => Some("a `)` has no `(`"),
        std::cmp::Ordering::Equal => None,
    }
}
