//! A typed line cut where the dialect's tokenizer cuts it.

use std::ops::Range;

use crate::engine::{Keyword, Lexeme, Syntax, Token, end_of_data};

/// Some bytes of a typed line, and what the machine takes them for.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Piece {
    /// What they are.
    pub kind: PieceKind,
    /// Where they are.
    pub columns: Range<usize>,
}

/// What a [`Piece`] is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum PieceKind {
    /// The number that the line begins with.
    LineNumber(u16),
    /// The number of a line that a statement names.
    LineReference(u16),
    /// A keyword in its usual spelling, or a word of a statement's form, such as `AS`.
    Keyword(&'static str),
    /// Punctuation or an operator sign.
    Symbol(u8),
    /// A name, with its index among the outline's variables.
    Name(usize, Access),
    /// Letters that are no name, such as those of `DEFINT A-Z` or `SAVE "X",A`.
    Letters,
    /// A numeric constant.
    Number,
    /// A string constant with its quotes, of which the last may be missing.
    Text,
    /// An item of `DATA`.
    Data,
    /// The text of a comment.
    Comment,
    /// Something that the dialect cannot read.
    Invalid,
}

/// What a statement does with a name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Access {
    /// It uses the value.
    Read,
    /// It assigns a value.
    Assign,
    /// It is `DIM` or `DEF`.
    Declare,
    /// It may do either, as `INPUT`, `FOR` and `SWAP` do.
    Update,
    /// The value does not matter, as in `FRE(X)`.
    Mention,
}

impl Piece {
    pub(super) fn is_symbol(&self, symbol: u8) -> bool {
        self.kind == PieceKind::Symbol(symbol)
    }

    pub(super) fn is_name(&self) -> bool {
        matches!(self.kind, PieceKind::Name(..))
    }

    /// Its spelling if it is a keyword, and otherwise nothing.
    pub(super) fn keyword(&self) -> &'static str {
        if let PieceKind::Keyword(word) = self.kind { word } else { "" }
    }

    /// Whether it stands between statements.
    pub(super) fn separates(&self) -> bool {
        matches!(
            self.kind,
            PieceKind::LineNumber(_)
                | PieceKind::Symbol(b':')
                | PieceKind::Keyword("THEN" | "ELSE")
                | PieceKind::Comment
        )
    }
}

/// The pieces of a `typed` line that is `stored` so. Names and line references are not yet told apart.
pub fn cut<S: Syntax>(syntax: S, typed: &[u8], stored: &[u8]) -> Vec<Piece> {
    let Ok((Some(number), text)) = S::split_line(typed) else { return Vec::new() };
    let at = typed.len() - text.len();
    let digits = 0..typed[..at].trim_ascii_end().len();
    let first = Piece { kind: PieceKind::LineNumber(number), columns: digits };
    let mut cutter = Cutter { typed, at, number_end: 0, pieces: vec![first] };
    let mut offset = 0;
    loop {
        let Lexeme { token, start, end } = syntax.lex(stored, offset.min(stored.len()));
        offset = end;
        cutter.at += typed[cutter.at..].iter().take_while(|byte| byte.is_ascii_whitespace()).count();
        match token {
            Token::End => break,
            Token::Keyword(Keyword::Rem) => break cutter.comment(),
            Token::Keyword(Keyword::UnclosedQuote) | Token::Text => {
                cutter.verbatim(PieceKind::Text, &stored[start..end])
            }
            Token::Keyword(Keyword::Data) => {
                cutter.keyword(Keyword::Data);
                cutter.data();
                offset = end_of_data(stored, end);
            }
            Token::Keyword(word) => cutter.keyword(word),
            Token::Name => cutter.verbatim(PieceKind::Name(0, Access::Read), &stored[start..end]),
            Token::Number => cutter.number(&stored[start..end]),
            Token::Symbol(0) => cutter.verbatim(PieceKind::Invalid, &stored[start..end]),
            Token::Symbol(symbol) => cutter.symbol(symbol, stored[start]),
        }
    }
    cutter.pieces
}

/// Follows the stored tokens through the typed text.
struct Cutter<'a> {
    typed: &'a [u8],
    at: usize,
    /// Some dialects lex a constant in several tokens, which are all before this.
    number_end: usize,
    pieces: Vec<Piece>,
}

impl Cutter<'_> {
    fn take(&mut self, kind: PieceKind, length: usize) {
        let columns = self.at.max(self.number_end)..(self.at + length).min(self.typed.len());
        self.at = columns.end;
        if !columns.is_empty() {
            self.pieces.push(Piece { kind, columns });
        }
    }

    /// Takes what is typed as it is stored, but for its case.
    fn verbatim(&mut self, kind: PieceKind, stored: &[u8]) {
        let mut places = self.typed[self.at..].windows(stored.len().max(1));
        if let Some(skipped) = places.position(|typed| typed.eq_ignore_ascii_case(stored)) {
            self.at += skipped;
            self.take(kind, stored.len());
        }
    }

    fn symbol(&mut self, symbol: u8, stored: u8) {
        let next = self.typed.get(self.at).copied();
        // The tokenizer adds a colon before ELSE and a comment, and a plus after WHILE.
        if b":+".contains(&symbol) && next != Some(symbol) {
            return;
        }
        if let Some(last) = self.pieces.last_mut().filter(|_| symbol == b'$')
            && let Some(word) =
                ["TIME$", "DATE$", "INPUT$"].into_iter().find(|it| it[..it.len() - 1] == *last.keyword())
        {
            self.at = (self.at + 1).min(self.typed.len());
            *last = Piece { kind: PieceKind::Keyword(word), columns: last.columns.start..self.at };
            return;
        }
        self.verbatim(PieceKind::Symbol(symbol), &[if stored.is_ascii() { stored } else { symbol }]);
    }

    fn keyword(&mut self, word: Keyword) {
        let kind = PieceKind::Keyword(word.spelling());
        if word == Keyword::Print && self.typed.get(self.at) == Some(&b'?') {
            return self.take(kind, 1);
        }
        let mut places = self.at..self.typed.len();
        if let Some((start, length)) = places.find_map(|at| Some((at, spelt(&self.typed[at..], word)?))) {
            self.at = start;
            self.take(kind, length);
        }
    }

    fn number(&mut self, stored: &[u8]) {
        let start = self.at;
        let end = start + number_length(&self.typed[start..]);
        let is_text = self.typed[start..].starts_with(stored);
        if start >= self.number_end && start < end {
            self.take(PieceKind::Number, end - start);
            self.number_end = end;
        }
        self.at = if is_text { start + stored.len() } else { end };
    }

    fn comment(&mut self) {
        if self.typed.get(self.at) != Some(&b'\'') {
            self.keyword(Keyword::Rem);
        }
        self.take(PieceKind::Comment, self.typed.len() - self.at);
    }

    fn data(&mut self) {
        let end = end_of_data(self.typed, self.at);
        while self.at < end {
            let mut quoted = false;
            let is_comma = |&byte: &u8| {
                quoted ^= byte == b'"';
                byte == b',' && !quoted
            };
            let item = self.typed[self.at..end].split(is_comma).next().unwrap_or_default();
            let after = self.at + item.len();
            self.at = after - item.trim_ascii_start().len();
            self.take(PieceKind::Data, item.trim_ascii().len());
            self.at = after;
            self.take(PieceKind::Symbol(b','), usize::from(after < end));
        }
    }
}

/// How much of `text` spells a keyword, which may have blanks in it as `GO TO` has.
fn spelt(text: &[u8], word: Keyword) -> Option<usize> {
    let mut length = 0;
    for letter in word.spelling().bytes() {
        if length > 0 {
            length += text[length..].iter().take_while(|&&byte| byte == b' ').count();
        }
        text.get(length).filter(|byte| byte.eq_ignore_ascii_case(&letter))?;
        length += 1;
    }
    Some(length)
}

/// The length of the unsigned constant that `text` begins with.
pub fn number_length(text: &[u8]) -> usize {
    let run =
        |from: usize, test: fn(&u8) -> bool| from + text[from..].iter().take_while(|it| test(it)).count();
    match text {
        [b'&', b'H' | b'h', ..] => return run(2, u8::is_ascii_hexdigit),
        [b'&', b'O' | b'o', ..] => return run(2, u8::is_ascii_digit),
        [b'&', ..] => return run(1, u8::is_ascii_digit),
        _ => {}
    }
    let mut end = run(0, u8::is_ascii_digit);
    if text.get(end) == Some(&b'.') {
        end = run(end + 1, u8::is_ascii_digit);
    }
    match text[end..] {
        _ if end == 0 => 0,
        [b'E' | b'e' | b'D' | b'd', b'0'..=b'9', ..] => run(end + 1, u8::is_ascii_digit),
        [b'E' | b'e' | b'D' | b'd', b'+' | b'-', b'0'..=b'9', ..] => run(end + 2, u8::is_ascii_digit),
        [b'%' | b'!' | b'#', ..] => end + 1,
        _ => end,
    }
}
