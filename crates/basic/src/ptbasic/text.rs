//! The text of a line. It is stored as it was typed, and its keywords are found each time it is read.

use numbers::decimal::Decimal;
use numbers::{Arithmetic, Kind};

use crate::engine::{Error, Keyword, Lexeme, Token};

/// Stands for what the engine might understand but PTBASIC does not.
const INVALID: Token = Token::Symbol(0);

/// None of them begins another, so the first that matches is the longest.
#[rustfmt::skip]
const KEYWORDS: [Keyword; 89] = Keyword::table([
    "ABS", "AND", "ASC", "ATAN", "ATN", "BEEP", "CHAIN", "CHR$", "CLOSE", "CLS", "COLOR", "CONT", "COS", "CSRLIN",
    "DATA", "DATE$", "DEF", "DIGITS", "DIM", "DOS", "END", "EXEC", "EXP", "FN", "FOR", "FRE", "GOSUB", "GOTO",
    "HEX$", "HEX8$", "IF", "INKEY$", "INPUT", "INT", "LEFT$", "LEN", "LET", "LINE", "LINPUT", "LIST", "LOAD",
    "LOCATE", "LOG", "MID$", "MON", "NEW", "NEXT", "NOT", "ON", "OPEN", "OR", "PEEK", "PII", "POKE", "POS", "PRINT",
    "READ", "REM", "RESTORE", "RETURN", "REX", "RIGHT$", "RND", "RUN", "SAVE", "SGN", "SIN", "SOUND", "SPACE$",
    "SPC", "SQR", "STEP", "STOP", "STR$", "STRING", "SYSTEM", "TAB", "TAN", "THEN", "TIME$", "TIMER", "TIMES$", "TO",
    "TROFF", "TRON", "USING", "USR", "VAL", "VARPTR",
]);
/// The keywords that are a whole value.
const VALUES: [Keyword; 9] =
    Keyword::table(["CSRLIN", "DATE$", "INKEY$", "PII", "POS", "RND", "TIME$", "TIMER", "TIMES$"]);

fn keyword_at(line: &[u8], at: usize) -> Option<Keyword> {
    let rest = &line[at..];
    let initial = rest.first()?.to_ascii_uppercase();
    let candidates = KEYWORDS.iter().filter(|word| word.spelling().as_bytes()[0] == initial);
    candidates.copied().find(|word| word.is_prefix_of(rest))
}

fn after_blanks(line: &[u8], at: usize) -> usize {
    at + line[at..].iter().take_while(|byte| b" \t".contains(byte)).count()
}

/// The first token at or after `at`. Where a value or a statement must start, `OR` is a variable.
pub fn lex(line: &[u8], at: usize) -> Lexeme {
    let lexeme = lex_alone(line, at);
    if let Some(jump) = spaced_jump(line, lexeme) {
        return jump;
    }
    if lexeme.token != Token::Keyword(Keyword::Or) || follows_value(line, lexeme.start) {
        return lexeme;
    }
    name_ending(line, lexeme.start, lexeme.end)
}

/// `GO TO` or `GO SUB`, if `lexeme` is its `GO`. Where a value must start, as in `FOR I=GO TO 9`, that is a variable.
fn spaced_jump(line: &[u8], Lexeme { token, start, end }: Lexeme) -> Option<Lexeme> {
    if token != Token::Name || !line[start..end].eq_ignore_ascii_case(b"GO") {
        return None;
    }
    let next = after_blanks(line, end);
    let (rest, word) =
        [(&b"TO"[..], Keyword::Goto), (b"SUB", Keyword::Gosub)].into_iter().find(|(rest, _)| {
            line[next..].get(..rest.len()).is_some_and(|text| text.eq_ignore_ascii_case(rest))
        })?;
    let before = line[..start].trim_ascii_end().to_ascii_uppercase();
    let begins_statement = before.is_empty() || before.ends_with(b":") || before.ends_with(b"THEN");
    (begins_statement || follows_value(line, start)).then(|| Lexeme {
        token: word.into(),
        start,
        end: next + rest.len(),
    })
}

/// Whether a whole value ends just before `place`.
fn follows_value(line: &[u8], place: usize) -> bool {
    let (mut lexeme, mut after_value) = (lex_alone(line, 0), false);
    while lexeme.start < place {
        after_value = match lexeme.token {
            Token::Keyword(Keyword::Or) => !after_value,
            Token::Keyword(word) => VALUES.contains(&word),
            token => matches!(token, Token::Name | Token::Number | Token::Text | Token::Symbol(b')' | b'$')),
        };
        lexeme = lex_alone(line, lexeme.end);
    }
    after_value
}

/// The token, whatever comes before it.
fn lex_alone(line: &[u8], at: usize) -> Lexeme {
    let start = after_blanks(line, at);
    let spanning = |token: Token, length: usize| Lexeme { token, start, end: start + length };
    if let Some(word) = keyword_at(line, start) {
        let next = after_blanks(line, start + word.spelling().len());
        return match (word, line.get(next)) {
            (Keyword::Tab, Some(b'(')) => spanning(Keyword::TabParen.into(), next + 1 - start),
            (Keyword::Spc, Some(b'(')) => spanning(Keyword::SpcParen.into(), next + 1 - start),
            _ => spanning(word.into(), word.spelling().len()),
        };
    }
    match line[start..] {
        [] => spanning(Token::End, 0),
        [b'?', ..] => spanning(Keyword::Print.into(), 1),
        [b'"', ref rest @ ..] if rest.contains(&b'"') => Lexeme::text(line, start),
        [b'"', ..] => spanning(Keyword::UnclosedQuote.into(), line.len() - start),
        [b'0'..=b'9', ..] | [b'.', b'0'..=b'9', ..] => {
            spanning(Token::Number, Decimal::parse(&line[start..], Kind::Single).length)
        }
        [letter, ..] if letter.is_ascii_alphabetic() => {
            name_ending(line, start, start + 1 + usize::from(continues_name(line, start + 1)))
        }
        [b'\\', ..] => spanning(INVALID, 1),
        [symbol, ..] => spanning(Token::Symbol(symbol), 1),
    }
}

fn continues_name(line: &[u8], at: usize) -> bool {
    line.get(at).is_some_and(u8::is_ascii_alphanumeric) && keyword_at(line, at).is_none()
}

/// The name whose letters and digits have reached `end`. A third spoils it.
fn name_ending(line: &[u8], start: usize, end: usize) -> Lexeme {
    if continues_name(line, end) {
        let end = (end..).find(|&at| !continues_name(line, at)).unwrap_or(end);
        return Lexeme { token: INVALID, start, end };
    }
    Lexeme { token: Token::Name, start, end: end + usize::from(line.get(end) == Some(&b'$')) }
}

/// The line number that `text` begins with, and its length.
pub fn line_number(text: &[u8]) -> Result<(u16, usize), Error> {
    let length = text.iter().take_while(|byte| byte.is_ascii_digit()).count();
    let number = std::str::from_utf8(&text[..length]).ok().and_then(|digits| digits.parse().ok());
    match number {
        _ if length == 0 => Err(Error::Syntax),
        None | Some(0) => Err(Error::IllegalCall),
        Some(number) => Ok((number, length)),
    }
}

/// A typed line's number, if it has one, and its text from the first character that is not a blank.
pub fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error> {
    let typed = &typed[after_blanks(typed, 0)..];
    if !typed.first().is_some_and(u8::is_ascii_digit) {
        return Ok((None, typed));
    }
    let (number, length) = line_number(typed)?;
    Ok((Some(number), &typed[after_blanks(typed, length)..]))
}

/// The stored form of a line's text. A zero would end it.
pub fn stored(typed: &[u8]) -> Vec<u8> {
    typed.iter().copied().filter(|&byte| byte != 0).collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    /// The tokens, with names in brackets.
    fn tokens(line: &str) -> String {
        let lexemes =
            std::iter::successors(Some(lex(line.as_bytes(), 0)), |last| Some(lex(line.as_bytes(), last.end)));
        let spell = |Lexeme { token, start, end }| match token {
            Token::Keyword(word) => word.to_string(),
            Token::Name => format!("[{}]", &line[start..end]),
            INVALID => "!".to_owned(),
            _ => line[start..end].to_owned(),
        };
        lexemes.take_while(|lexeme| lexeme.token != Token::End).map(spell).collect::<Vec<_>>().join(" ")
    }

    #[test]
    fn keywords_need_no_blanks() {
        assert_eq!(
            tokens("forj=atob9step2e1:?tab (pi)pii"),
            "FOR [j] = [a] TO [b9] STEP 2e1 : PRINT TAB( [pi] ) PII"
        );
    }

    #[test]
    fn go_to_is_goto_unless_go_must_be_a_value() {
        assert_eq!(
            tokens("go  to 5:IF A GO TO 6:ON GO GO SUB 7"),
            "GOTO 5 : IF [A] GOTO 6 : ON [GO] GOSUB 7"
        );
        assert_eq!(tokens("FOR I=GO TO 9:GO=1"), "FOR [I] = [GO] TO 9 : [GO] = 1");
    }

    #[test]
    fn a_third_character_spoils_a_name() {
        assert_eq!(tokens("ABC=AB$C"), "! = [AB$] [C]");
    }

    #[test]
    fn or_is_a_variable_where_a_value_must_start() {
        assert_eq!(
            tokens("IF OR OR OR THEN OR$=A$ OR RND OR OR"),
            "IF [OR] OR [OR] THEN [OR$] = [A$] OR RND OR [OR]"
        );
    }
}
