//! The stored form of a line: keywords become tokens, and everything else stays as it was typed.

use std::ops::Range;

use super::syntax::Hx20Syntax;
use crate::engine::{Error, Keyword, Lexeme, Token, Type, end_of_data};

pub const LAST_LINE: u16 = 63999;
/// The most characters that a line is typed, stored or listed with.
pub const LONGEST_LINE: usize = 255;

const FIRST_TOKEN: u8 = 0x80;
/// Comes before the token of a function.
const FUNCTION: u8 = 0xFF;
const DATA: u8 = 0x83;
const GO: u8 = 0x87;
const REM: u8 = 0x8C;
const APOSTROPHE: u8 = 0x8D;
const ELSE: u8 = 0x8F;
const PRINT: u8 = 0xA2;
const TO: u8 = 0xD0;
const SUB: u8 = 0xD1;
const PLUS: u8 = 0xDD;
const MINUS: u8 = 0xDE;

#[rustfmt::skip]
const WORDS: [Keyword; 118] = Keyword::table([
    "END", "FOR", "NEXT", "DATA", "DIM", "READ", "LET", "GO",
    "RUN", "IF", "RESTORE", "RETURN", "REM", "'", "STOP", "ELSE",
    "TRON", "TROFF", "SWAP", "DEFSTR", "DEFINT", "DEFSNG", "DEFDBL", "DEFFIL",
    "ON", "LPRINT", "LLIST", "RENUM", "ERROR", "RESUME", "AUTO", "DELETE",
    "DEF", "POKE", "PRINT", "CONT", "LIST", "CLEAR", "OPTION", "RANDOMIZE",
    "WHILE", "WEND", "NEW", "ERASE", "LOADM", "LOAD?", "SAVEM", "SAVE",
    "LOAD", "MERGE", "OPEN", "CLOSE", "LINE", "SCROLL", "SOUND", "MON",
    "FILES", "MOTOR", "PUT", "GET", "LOCATES", "LOCATE", "CLS", "KEY",
    "WIDTH", "PSET", "PRESET", "COPY", "EXEC", "WIND", "GCLS", "SCREEN",
    "COLOR", "LOGIN", "TITLE", "STAT", "PCOPY", "MEMSET", "BASE", "TAB(",
    "TO", "SUB", "FN", "SPC(", "USING", "USR", "ERL", "ERR",
    "OFF", "ALL", "THEN", "NOT", "STEP", "+", "-", "*",
    "/", "^", "AND", "OR", "XOR", "EQV", "IMP", "MOD",
    "\\", ">", "=", "<",
    "KILL", "NAME", "FIELD", "LSET", "RSET", "RESET", "SYSGEN", "FRMAT", "FILNUM", "DSKO$",
]);

#[rustfmt::skip]
const FUNCTIONS: [Keyword; 51] = Keyword::table([
    "SGN", "INT", "ABS", "FRE", "POS", "SQR", "LOG", "EXP",
    "COS", "SIN", "TAN", "ATN", "PEEK", "LEN", "STR$", "VAL",
    "ASC", "CHR$", "EOF", "LOF", "CINT", "CSNG", "CDBL", "FIX",
    "SPACE$", "HEX$", "OCT$", "LEFT$", "RIGHT$", "MID$", "INSTR", "VARPTR",
    "STRING$", "RND", "TIME", "DATE", "DAY", "INKEY$", "INPUT", "CSRLIN",
    "POINT", "TAPCNT",
    "CVI", "CVS", "CVD", "MKI$", "MKS$", "MKD$", "LOC", "DSKF", "DSKI$",
]);

/// How many of each table the ROM has. The rest are Disk BASIC's.
const ROM_WORDS: usize = 108;
const ROM_FUNCTIONS: usize = 42;

/// A keyword in typed text.
struct Found {
    is_function: bool,
    token: u8,
    /// How many characters it was typed with.
    length: usize,
}

impl Hx20Syntax {
    /// The statements or the functions that are in force, in the order of their tokens.
    fn table(self, is_function: bool) -> &'static [Keyword] {
        let (table, in_rom): (&[Keyword], _) =
            if is_function { (&FUNCTIONS, ROM_FUNCTIONS) } else { (&WORDS, ROM_WORDS) };
        if self.disk_basic { table } else { &table[..in_rom] }
    }

    /// The first keyword that `text` begins with. The ROM's are tried before Disk BASIC's.
    fn find(self, text: &[u8]) -> Option<Found> {
        let initial = text.first()?.to_ascii_uppercase();
        if initial.is_ascii_digit() || initial == b' ' {
            return None;
        }
        let begins = |word: &Keyword| word.spelling().as_bytes()[0] == initial && word.is_prefix_of(text);
        let search = |syntax: Self| {
            [false, true].into_iter().find_map(|is_function| {
                let table = syntax.table(is_function);
                let index = table.iter().position(begins)?;
                Some(Found {
                    is_function,
                    token: FIRST_TOKEN + index as u8,
                    length: table[index].spelling().len(),
                })
            })
        };
        match search(Self { disk_basic: false }) {
            None if self.disk_basic => search(self),
            found => found,
        }
    }

    /// The keyword whose token `stored` begins with, and the token's length.
    fn word(self, stored: &[u8]) -> Option<(Keyword, usize)> {
        let (is_function, token) = match *stored {
            [FUNCTION, token, ..] => (true, token),
            [token, ..] => (false, token),
            [] => return None,
        };
        let word = self.table(is_function).get(usize::from(token.checked_sub(FIRST_TOKEN)?))?;
        Some((*word, 1 + usize::from(is_function)))
    }

    /// The stored form, and whether a code above 127 had to be dropped because it stood outside any text.
    pub fn tokenize_lossy(self, typed: &[u8]) -> (Vec<u8>, bool) {
        let (mut stored, mut dropped, mut at) = (Vec::new(), false, 0);
        while let Some(&byte) = typed.get(at) {
            // The part of `typed` that is copied unchanged after this step.
            let copied = match (byte, self.find(&typed[at..])) {
                (b'"', _) => at..Lexeme::text(typed, at).end,
                (0x80.., _) => {
                    dropped = true;
                    at + 1..at + 1
                }
                (b'?', _) => {
                    stored.push(PRINT);
                    at + 1..at + 1
                }
                (_, Some(Found { is_function: true, token, length })) => {
                    stored.extend([FUNCTION, token]);
                    at + length..at + length
                }
                (_, Some(Found { token, length, .. })) => {
                    if matches!(token, ELSE | APOSTROPHE) {
                        stored.push(b':');
                    }
                    stored.push(token);
                    at + length..end_of_raw_text(token, typed, at + length)
                }
                (letter, None) if letter.is_ascii_alphabetic() => {
                    let end = end_of_name(typed, at);
                    stored.extend(typed[at..end].to_ascii_uppercase());
                    end..end
                }
                (_, None) => at..at + 1,
            };
            at = copied.end;
            stored.extend(&typed[copied]);
        }
        (stored, dropped)
    }

    /// A stored line as text, with its number.
    pub fn spell(self, number: u16, stored: &[u8]) -> Vec<u8> {
        let mut listed = format!("{number} ").into_bytes();
        let mut at = 0;
        while let Some(&byte) = stored.get(at) {
            let copied = match Self::word(Self { disk_basic: true }, &stored[at..]) {
                Some((word, length)) => {
                    listed.extend(word.spelling().as_bytes());
                    at + length..end_of_raw_text(byte, stored, at + length)
                }
                None if byte == b'"' => at..Lexeme::text(stored, at).end,
                None if byte == b':' && matches!(stored.get(at + 1), Some(&(ELSE | APOSTROPHE))) => {
                    at + 1..at + 1
                }
                None => at..at + 1,
            };
            at = copied.end;
            listed.extend(&stored[copied]);
        }
        listed
    }

    /// The first token at or after `at`.
    pub fn next_lexeme(self, line: &[u8], at: usize) -> Lexeme {
        let start = after_spaces(line, at);
        let (token, end) = match (line.get(start), self.word(&line[start..])) {
            (None, _) => (Token::End, start),
            (Some(b'"'), _) => return Lexeme::text(line, start),
            (Some(b'0'..=b'9' | b'.' | b'&'), _) => (Token::Number, start + 1),
            (Some(b'A'..=b'Z'), _) => {
                let end = end_of_name(line, start);
                (Token::Name, end + usize::from(line.get(end).copied().and_then(Type::of_mark).is_some()))
            }
            (Some(&GO), _) => match after_spaces(line, start + 1) {
                second if line.get(second) == Some(&TO) => (Token::Keyword(Keyword::Goto), second + 1),
                second if line.get(second) == Some(&SUB) => (Token::Keyword(Keyword::Gosub), second + 1),
                _ => (Token::Keyword(Keyword::Go), start + 1),
            },
            (Some(&APOSTROPHE), _) => (Token::Keyword(Keyword::Rem), start + 1),
            (_, Some((word, 1))) if let Some(sign) = word.sign() => (Token::Symbol(sign), start + 1),
            (_, Some((word, length))) => (Token::Keyword(word), start + length),
            (Some(&byte), None) => (Token::Symbol(byte), start + 1),
        };
        Lexeme { token, start, end }
    }

    /// The line numbers that `RENUM` rewrites.
    pub fn find_line_references(self, line: &[u8]) -> Vec<(Range<usize>, u16)> {
        let (mut references, mut at) = (Vec::new(), 0);
        let (mut previous, mut wants_line, mut sets_trap) = (Token::End, false, false);
        loop {
            let Lexeme { token, start, end } = self.next_lexeme(line, at);
            at = end;
            wants_line = match token {
                Token::End | Token::Keyword(Keyword::Rem) => return references,
                Token::Keyword(Keyword::Data) => {
                    at = end_of_data(line, end);
                    false
                }
                Token::Keyword(word) => {
                    sets_trap = previous == Keyword::Error.into();
                    const BEFORE_LINES: [Keyword; 11] = Keyword::table([
                        "GOTO", "GOSUB", "THEN", "ELSE", "RESTORE", "RESUME", "RUN", "LIST", "DELETE",
                        "AUTO", "RENUM",
                    ]);
                    BEFORE_LINES.contains(&word)
                }
                Token::Symbol(b'<' | b'=' | b'>') => {
                    previous == Keyword::Erl.into()
                        || wants_line && matches!(previous, Token::Symbol(b'<' | b'=' | b'>'))
                }
                Token::Symbol(b',') => wants_line && previous == Token::Number,
                Token::Number if wants_line => match line_number(&line[start..]) {
                    Ok((number, length @ 1..)) => {
                        at = start + length;
                        if number != 0 || !sets_trap {
                            references.push((start..at, number));
                        }
                        true
                    }
                    _ => false,
                },
                _ => false,
            };
            previous = token;
        }
    }
}

fn after_spaces(line: &[u8], at: usize) -> usize {
    at + line[at..].iter().take_while(|&&byte| byte == b' ').count()
}

fn end_of_name(line: &[u8], at: usize) -> usize {
    at + line[at..].iter().take_while(|byte| byte.is_ascii_alphanumeric()).count()
}

/// Where the text ends that `token` keeps from being tokenized.
fn end_of_raw_text(token: u8, line: &[u8], from: usize) -> usize {
    match token {
        REM | APOSTROPHE => line.len(),
        DATA => end_of_data(line, from),
        _ => from,
    }
}

/// The digits that `text` begins with, spaces among them ignored, and their length. No digits is line 0.
pub fn line_number(text: &[u8]) -> Result<(u16, usize), Error> {
    let (mut number, mut length) = (0u32, 0);
    for (index, &byte) in text.iter().enumerate().filter(|&(_, &byte)| byte != b' ') {
        let Some(digit) = char::from(byte).to_digit(10) else { break };
        (number, length) = (number * 10 + digit, index + 1);
        if number > LAST_LINE.into() {
            return Err(Error::Syntax);
        }
    }
    Ok((number as u16, length))
}

/// Recorded: a typed line that starts with a colon is ignored.
pub fn split_line(typed: &[u8]) -> Result<(Option<u16>, &[u8]), Error> {
    match &typed[after_spaces(typed, 0)..] {
        [b':', ..] => Ok((None, &[])),
        line @ [b'0'..=b'9', ..] => {
            let (number, length) = line_number(line)?;
            Ok((Some(number), line[length..].strip_prefix(b" ").unwrap_or(&line[length..])))
        }
        line => Ok((None, line)),
    }
}

/// As much of `stored` as could be a constant, with the sign of an exponent turned back from its token.
pub fn constant_text(stored: &[u8]) -> Vec<u8> {
    let plain = |&byte: &u8| match byte {
        PLUS => Some(b'+'),
        MINUS => Some(b'-'),
        b' '..=b'&' | b'.' | b'0'..=b'9' | b'A'..=b'O' => Some(byte),
        _ => None,
    };
    stored.iter().map_while(plain).collect()
}
