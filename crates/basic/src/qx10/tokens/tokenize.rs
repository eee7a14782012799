//! From typed text to the stored form.

use numbers::basic80::Number;
use numbers::{Arithmetic, Fault, Kind};

use super::{constant, continues_name, encode_line_number, is_blank, line_number, run_of, table};
use crate::engine::{Error, Keyword, Lexeme, end_of_data};
use crate::qx10::errors::LINE_TOO_LONG;

/// BASIC-80's buffer for a stored line, which can be longer than the 255 characters that were typed.
const LONGEST_STORED: usize = 315;

const BEFORE_LINE_NUMBERS: [Keyword; 14] = Keyword::table([
    "GOTO", "GOSUB", "THEN", "ELSE", "RESTORE", "RESUME", "RUN", "ERL", "LIST", "LLIST", "DELETE", "RENUM",
    "AUTO", "EDIT",
]);

/// What digits are at a place in the line.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
enum Digits {
    #[default]
    Constant,
    LineNumber,
    /// After a name they stay as they are.
    Text,
}

/// A line's text in its stored form.
#[derive(Debug, Default)]
pub struct Stored {
    pub bytes: Vec<u8>,
    /// How many of its constants were too large, and have become the largest number.
    pub overflows: usize,
    digits: Digits,
}

/// Splits a typed line into its number, if it has one, and its text.
pub fn split_line(typed: &[u8]) -> (Option<u16>, &[u8]) {
    let line = &typed[run_of(typed, is_blank)..];
    if !line.first().is_some_and(u8::is_ascii_digit) {
        return (None, line);
    }
    let (number, length) = line_number(line);
    (Some(number), line[length..].strip_prefix(b" ").unwrap_or(&line[length..]))
}

pub fn tokenize(typed: &[u8]) -> Result<Stored, Error> {
    let mut stored = Stored::default();
    let mut rest = if typed.iter().all(is_blank) { &[] } else { typed };
    while !rest.is_empty() && stored.bytes.len() <= LONGEST_STORED {
        rest = &rest[stored.take(rest)?..];
    }
    if stored.bytes.len() > LONGEST_STORED { Err(LINE_TOO_LONG) } else { Ok(stored) }
}

fn begins_with(text: &[u8], word: &str) -> bool {
    text.get(..word.len()).is_some_and(|start| start.eq_ignore_ascii_case(word.as_bytes()))
}

/// The keyword or operator sign that `text` begins with, and its length there.
fn keyword(text: &[u8]) -> Option<(Keyword, usize)> {
    if begins_with(text, "GO ") {
        let gap = 2 + run_of(&text[2..], |&byte| byte == b' ');
        let joined = [Keyword::Goto, Keyword::Gosub]
            .into_iter()
            .find(|word| begins_with(&text[gap..], &word.spelling()[2..]));
        return joined.map(|word| (word, gap + word.spelling().len() - 2));
    }
    let stands_alone = |word: Keyword| {
        table::needs_no_boundary(word) || !text.get(word.spelling().len()).is_some_and(continues_name)
    };
    match text[0] {
        b'?' => Some((Keyword::Print, 1)),
        _ => table::words()
            .find(|&word| word.is_prefix_of(text) && stands_alone(word))
            .map(|word| (word, word.spelling().len())),
    }
}

impl Stored {
    /// Stores the first thing in `text`, and says how long it was.
    fn take(&mut self, text: &[u8]) -> Result<usize, Error> {
        if let Some((word, length)) = keyword(text) {
            return Ok(length + self.keyword(word, &text[length..]));
        }
        Ok(match (text[0], self.digits) {
            (b'"', _) => self.verbatim(&text[..Lexeme::text(text, 0).end]),
            (b'A'..=b'Z' | b'a'..=b'z', _) => self.name(&text[..run_of(text, continues_name)]),
            (b'0'..=b'9', Digits::LineNumber) => {
                let (number, length) = line_number(text);
                self.bytes.extend(encode_line_number(number));
                length
            }
            (b'0'..=b'9' | b'.', Digits::Constant) | (b'&', _) => self.constant(text)?,
            (b' ' | b'\t' | b'\n' | b'0'..=b'9' | b'.', _) => self.verbatim(&text[..1]),
            (..b' ', _) => self.verbatim(b" "),
            // It would be taken for a token.
            (0x80.., _) => return Err(Error::Syntax),
            (sign, _) => {
                self.after_sign(sign);
                self.verbatim(&[sign])
            }
        })
    }

    fn verbatim(&mut self, text: &[u8]) -> usize {
        self.bytes.extend(text.iter().filter(|&&byte| byte != 0));
        text.len()
    }

    fn after_sign(&mut self, sign: u8) {
        if sign == b':' || self.digits == Digits::Text {
            self.digits = Digits::Constant;
        }
    }

    fn name(&mut self, name: &[u8]) -> usize {
        self.digits = if table::epson_statement(name).is_some() { Digits::Constant } else { Digits::Text };
        self.verbatim(&name.to_ascii_uppercase())
    }

    /// Says how much of what follows belongs to the keyword as plain text.
    fn keyword(&mut self, word: Keyword, after: &[u8]) -> usize {
        if matches!(word, Keyword::Else | Keyword::Apostrophe) {
            self.bytes.push(b':');
        }
        let tokens = match word {
            Keyword::Apostrophe => &[Keyword::Rem, Keyword::Apostrophe][..],
            Keyword::While => &[Keyword::While, Keyword::Plus],
            _ => &[word],
        };
        tokens.iter().for_each(|&word| table::push_token(&mut self.bytes, word));
        match word.sign() {
            Some(sign) => self.after_sign(sign),
            _ if BEFORE_LINE_NUMBERS.contains(&word) => self.digits = Digits::LineNumber,
            _ => self.digits = Digits::Constant,
        }
        match word {
            Keyword::Rem | Keyword::Apostrophe => self.verbatim(after),
            Keyword::Data => self.verbatim(&after[..end_of_data(after, 0)]),
            _ => 0,
        }
    }

    fn constant(&mut self, text: &[u8]) -> Result<usize, Error> {
        let parsed = Number::parse(text, Kind::Integer);
        let typed = &text[..parsed.length.max(1)];
        let number = match parsed.value {
            Err(Fault::Overflow { .. }) => {
                self.overflows += 1;
                Number::largest(kind_of_overflow(typed), false)
            }
            value => value?,
        };
        constant::push(&mut self.bytes, number, typed);
        Ok(typed.len())
    }
}

/// The type of a constant that is too large, which its exponent has no say in.
fn kind_of_overflow(typed: &[u8]) -> Kind {
    let letter = typed.iter().position(u8::is_ascii_alphabetic).map_or(typed.len(), |at| at + 1);
    Number::parse(&typed[..letter], Kind::Integer).value.map_or(Kind::Double, Number::kind).max(Kind::Single)
}
