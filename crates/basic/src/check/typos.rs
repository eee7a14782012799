//! The likely cause of a mistake. A fix is only suggested once the compiler has accepted it.

use std::ops::Range;

use media::listing::{Fix, Problem};

use super::program::Program;
use super::punctuation::{self, Cause};
use super::variables::is_one_typo_apart;
use super::{Depth, Elsewhere};
use crate::engine::{Dialect, Error, Keyword, Mistake, Position, Syntax, Token};

/// No keyword is longer.
const LONGEST_KEYWORD: usize = 9;

/// Letters and digits that run together in a typed line, in capitals.
#[derive(Debug, Clone)]
pub struct Word {
    pub text: String,
    pub columns: Range<usize>,
}

/// Another spelling of a word, and what to say if it mends the mistake.
struct Respelling {
    spelling: String,
    cause: String,
}

/// The kinds of typo in a word.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Typo {
    LookAlike,
    MissingBlank,
    UnusableName,
    Misspelling,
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
    as_digits(word).filter(|_| word.contains(|it: char| it.is_ascii_digit()))
}

/// The same for a word that need have no digit at all.
pub fn as_digits(word: &str) -> Option<String> {
    let meant = word.replace('O', "0").replace(['I', 'L'], "1");
    (meant != word && meant.bytes().all(|byte| byte.is_ascii_digit())).then_some(meant)
}

/// Names the typo in a number that has a letter.
pub fn letter_for_digit(word: &str) -> &'static str {
    if word.contains('O') { "the letter O for the digit 0" } else { "a letter for the digit 1" }
}

/// Makes a plain problem more exact, where the cause can be told.
pub fn explain<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Mistake,
    mut plain: Problem,
    depth: Depth,
    elsewhere: Elsewhere,
) -> Problem {
    if matches!(mistake.error, Error::ForWithoutNext | Error::WhileWithoutWend) {
        return plain;
    }
    let suspects = suspects(program, line, &mistake.span, &plain.columns);
    let is_jump = mistake.error == Error::UndefinedLine;
    let (columns, tries) = (&plain.columns, depth == Depth::Explain && program.may_try());
    let typo = |program: &mut Program<D>, typo| find_typo(program, line, mistake, &suspects, typo);
    let cause = if is_jump {
        if tries { typo(program, Typo::LookAlike) } else { None }
    } else if tries {
        punctuation::missing_quote(program, line)
            .or_else(|| foreign_keyword(program, line, &suspects, columns, elsewhere))
            .or_else(|| typo(program, Typo::LookAlike))
            .or_else(|| punctuation::semicolon_for_colon(program, line, columns))
            .or_else(|| typo(program, Typo::MissingBlank))
            .or_else(|| typo(program, Typo::UnusableName))
            .or_else(|| typo(program, Typo::Misspelling))
            .or_else(|| punctuation::other_sign(program, line, columns))
    } else {
        foreign_keyword(program, line, &suspects, columns, elsewhere)
    };
    if let Some(Cause { code, words, columns, fixes }) = cause {
        plain.message = format!("{}: {words}", plain.message.split(':').next().unwrap_or_default());
        (plain.code, plain.columns, plain.fixes) = (code, columns, fixes);
    } else if !is_jump {
        plain.help = punctuation::unpaired(program, line).map(str::to_owned);
    }
    plain
}

fn foreign_keyword<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    suspects: &[Word],
    mistake: &Range<usize>,
    elsewhere: Elsewhere,
) -> Option<Cause> {
    let (word, systems) =
        suspects.iter().find_map(|word| Some((word, foreign(program, line, word, mistake, elsewhere)?)))?;
    program.findings.foreign_words.insert(word.text.clone());
    let words = format!("`{}` is a keyword of {systems}, not of this BASIC", word.text);
    Some(Cause { code: "foreign-keyword", words, columns: word.columns.clone(), fixes: Vec::new() })
}

/// The last of the suspects that has a typo of one kind.
fn find_typo<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Mistake,
    suspects: &[Word],
    typo: Typo,
) -> Option<Cause> {
    suspects.iter().rev().find_map(|word| {
        let (code, mut spellings) = match typo {
            Typo::LookAlike => ("look-alike", look_alikes(program.syntax(), &word.text)),
            Typo::MissingBlank => ("hidden-keyword", blanks(program, &word.text)),
            Typo::UnusableName => ("unusable-name", renaming(program, &word.text)),
            Typo::Misspelling => ("misspelt-keyword", misspellings(program, &word.text)),
        };
        spellings.retain(|it| mends(program, line, mistake, word, &it.spelling));
        let is_alone = spellings.iter().all(|it| it.spelling == spellings[0].spelling);
        // A blank can also make a statement of a word that was never meant as one, as of `PRINTER`.
        let is_certain = is_alone
            && (typo == Typo::LookAlike && word.text.len() > 1
                || typo == Typo::MissingBlank && word.text.ends_with(|it: char| it.is_ascii_digit()));
        let fix = if is_certain { Fix::certain } else { Fix::guess };
        let offered = spellings.iter().filter(|_| typo != Typo::UnusableName);
        let mut fixes: Vec<_> = offered.map(|it| fix(it.spelling.trim().to_owned())).collect();
        fixes.dedup();
        let words = spellings.into_iter().next()?.cause;
        Some(Cause { code, words, columns: word.columns.clone(), fixes })
    })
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
fn look_alikes(syntax: impl Syntax, word: &str) -> Vec<Respelling> {
    const FOR_LETTERS: [(char, char, &str); 4] = [
        ('0', 'O', "the digit 0 for the letter O"),
        ('1', 'I', "the digit 1 for the letter I"),
        ('1', 'L', "the digit 1 for the letter L"),
        ('L', 'I', "the letter l for the letter I"),
    ];
    let respelt = |spelling: String, typo: &str| Respelling {
        cause: format!("{typo}; `{word}` should be `{spelling}`"),
        spelling,
    };
    let with = |at: usize, meant: char| format!("{}{meant}{}", &word[..at], &word[at + 1..]);
    if let Some(number) = as_digits(word).filter(|_| word != "I") {
        return vec![respelt(number, letter_for_digit(word))];
    }
    let mut spellings = Vec::new();
    for (at, letter) in word.match_indices(['O', 'I', 'L']) {
        let mut beside = [at.wrapping_sub(1), at + 1].into_iter().filter_map(|at| word.as_bytes().get(at));
        if beside.any(u8::is_ascii_digit) {
            spellings
                .push(respelt(with(at, if letter == "O" { '0' } else { '1' }), letter_for_digit(letter)));
        }
    }
    // A letter is only meant if it completes a keyword.
    let spelt_in = |text: &str| keywords_in(syntax, text).first().map_or(0, Range::len);
    let completes = |spelling: &String| syntax.is_keyword(spelling) || spelt_in(spelling) > spelt_in(word);
    for (typed, meant, typo) in FOR_LETTERS.into_iter().filter(|&(typed, ..)| word.contains(typed)) {
        let each = word.match_indices(typed).map(|(at, _)| with(at, meant));
        let all = [word.replace(typed, &meant.to_string())];
        spellings.extend(all.into_iter().chain(each).filter(completes).map(|it| respelt(it, typo)));
    }
    spellings
}

/// The keywords inside a word, longest first.
fn keywords_in(syntax: impl Syntax, word: &str) -> Vec<Range<usize>> {
    let lengths = (2..word.len().min(LONGEST_KEYWORD + 1)).rev();
    let parts = lengths.flat_map(|length| (0..=word.len() - length).map(move |start| start..start + length));
    // Asking the tokenizer is the slow part, and few parts are any dialect's keyword.
    let is_spelling = |text: &str| Keyword::named(text.as_bytes()).is_some();
    parts.filter(|part| is_spelling(&word[part.clone()]) && syntax.is_keyword(&word[part.clone()])).collect()
}

/// A keyword that has run into a name, and so is not seen.
fn blanks<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Respelling> {
    let fix = |part: Range<usize>| {
        let spelling = format!("{} {} {}", &word[..part.start], &word[part.clone()], &word[part.end..]);
        let cause = format!(
            "the keyword `{}` is hidden in the name `{word}`; write `{}`",
            &word[part],
            spelling.trim()
        );
        Respelling { spelling, cause }
    };
    keywords_in(program.syntax(), word).into_iter().map(fix).collect()
}

/// A name that the machine takes for a keyword, in whole or in part.
fn renaming<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Respelling> {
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
    vec![Respelling { spelling: if word.ends_with('$') { "Q$" } else { "Q" }.to_owned(), cause }]
}

fn misspellings<D: Dialect>(program: &mut Program<D>, word: &str) -> Vec<Respelling> {
    let fix = |spelling| Respelling { cause: format!("`{word}` is no keyword; `{spelling}` is"), spelling };
    near_keywords(program.syntax(), word).into_iter().map(fix).collect()
}

/// The keywords that are one typo away.
pub fn near_keywords(syntax: impl Syntax, word: &str) -> Vec<String> {
    if word.len() < 2 || syntax.is_keyword(word) {
        return Vec::new();
    }
    let spellings = Keyword::all().map(|keyword| keyword.spelling().trim_end_matches('('));
    let mut near: Vec<_> = spellings
        .filter(|it| {
            it.len() > 1 && is_one_typo_apart(it.as_bytes(), word.as_bytes()) && syntax.is_keyword(it)
        })
        .map(str::to_owned)
        .collect();
    near.dedup();
    let same_start = |spelling: &String| {
        spelling.bytes().zip(word.bytes()).take_while(|(one, other)| one == other).count()
    };
    near.sort_by_key(|spelling| std::cmp::Reverse(same_start(spelling)));
    near
}

/// Whether the statement with the mistake compiles once `word` is spelt otherwise throughout its line.
fn mends<D: Dialect>(
    program: &mut Program<D>,
    line: usize,
    mistake: &Mistake,
    word: &Word,
    spelling: &str,
) -> bool {
    // A comment would hide any mistake.
    if spelling.contains("REM") && word.text.len() < 3 {
        return false;
    }
    let mut typed = program.entries[line].typed.clone();
    for same in words(&typed, 0..typed.len()).into_iter().rev().filter(|it| it.text == word.text) {
        typed.splice(same.columns, spelling.bytes());
    }
    let statement = program.colons_before(line, mistake.span.start);
    let counts = |error: Error| {
        error == mistake.error || matches!(error, Error::Syntax | Error::MissingOperand | Error::TypeMismatch)
    };
    let left = program.try_line(line, &typed);
    left.is_some_and(|left| !left.iter().any(|&(error, other)| counts(error) && other == statement))
}
