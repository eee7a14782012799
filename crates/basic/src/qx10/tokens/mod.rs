//! The stored form of a line, which is BASIC-80's: keywords as tokens and numbers in binary.
//!
//! MFBASIC's tokens for Epson's own keywords are not known. Those words stay as text, like names, so that a saved
//! program is a BASIC-80 file and no token is made up.

mod constant;
mod lex;
mod list;
mod table;
mod tokenize;

use std::ops::Range;

pub use constant::{constant, encode_line_number, line_number};
pub use lex::lex;
pub use list::spell;
pub use table::epson_statement;
pub use tokenize::{split_line, tokenize};

use crate::engine::{Keyword, Lexeme, end_of_data};

pub const LAST_LINE: u16 = 65529;
/// What counts as a space, outside strings.
pub const BLANKS: &[u8] = b" \t\n";

/// What a run of stored bytes is.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Piece {
    Keyword(Keyword),
    Constant,
    /// A string, or the text of a comment or `DATA`.
    Verbatim,
    /// Any other single byte.
    Plain(u8),
}

/// The pieces of the stored text that `bytes` begin with, up to the zero that ends it.
fn pieces(bytes: &[u8]) -> impl Iterator<Item = (Piece, Range<usize>)> {
    let (mut start, mut previous) = (0, Piece::Verbatim);
    std::iter::from_fn(move || {
        let rest = bytes.get(start..).filter(|rest| rest.first().is_some_and(|&byte| byte != 0))?;
        let up_to_zero = || rest.split(|&byte| byte == 0).next().unwrap_or_default();
        let (piece, length) = match (previous, rest[0]) {
            (Piece::Keyword(Keyword::Rem), table::APOSTROPHE) => (Piece::Keyword(Keyword::Apostrophe), 1),
            (Piece::Keyword(Keyword::Rem | Keyword::Apostrophe), _) => (Piece::Verbatim, up_to_zero().len()),
            (Piece::Keyword(Keyword::Data), _) => (Piece::Verbatim, end_of_data(up_to_zero(), 0)),
            (_, b'"') => (Piece::Verbatim, Lexeme::text(up_to_zero(), 0).end),
            _ => piece_at(rest),
        };
        let range = start..start + length;
        (start, previous) = (range.end, piece);
        Some((piece, range))
    })
}

/// The keyword, constant or plain byte that `bytes` begin with, and its length.
fn piece_at(bytes: &[u8]) -> (Piece, usize) {
    match (table::keyword(bytes), constant::length(bytes[0])) {
        (Some((word, length)), _) => (Piece::Keyword(word), length),
        (_, Some(length)) => (Piece::Constant, length.min(bytes.len())),
        _ => (Piece::Plain(bytes[0]), 1),
    }
}

/// The length of the stored text that `bytes` begin with. Constants may hold zeros.
pub fn text_length(bytes: &[u8]) -> usize {
    pieces(bytes).last().map_or(0, |(_, range)| range.end)
}

/// Where a line names other lines. The 0 of `ON ERROR GOTO 0` and `RESUME 0` is none.
pub fn line_references(line: &[u8]) -> Vec<(Range<usize>, u16)> {
    let mut words = [None, None];
    let references = pieces(line).filter_map(|(piece, range)| {
        if let Piece::Keyword(word) = piece {
            words = [words[1], Some(word)];
        }
        let number = constant::line_reference(&line[range.clone()]).filter(|_| piece == Piece::Constant)?;
        (number != 0
            || !matches!(words, [Some(Keyword::Error), Some(Keyword::Goto)] | [_, Some(Keyword::Resume)]))
        .then_some((range, number))
    });
    references.collect()
}

/// Whether a line holds a token that BASIC-80 does not have.
pub fn has_unknown_token(line: &[u8]) -> bool {
    pieces(line).any(|(piece, _)| matches!(piece, Piece::Plain(0x80..)))
}

fn is_blank(byte: &u8) -> bool {
    BLANKS.contains(byte)
}

fn continues_name(byte: &u8) -> bool {
    byte.is_ascii_alphanumeric() || *byte == b'.'
}

/// How many bytes at the start of `text` pass the test.
fn run_of(text: &[u8], test: impl Fn(&u8) -> bool) -> usize {
    text.iter().take_while(|byte| test(byte)).count()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    fn stored(text: &str) -> Vec<u8> {
        tokenize(text.as_bytes()).unwrap().bytes
    }

    fn listed(text: &str) -> String {
        String::from_utf8(spell(1, &stored(text))[2..].to_vec()).unwrap()
    }

    #[test]
    fn a_keyword_needs_a_boundary_on_both_sides() {
        assert_eq!(stored("goto20:total:1AND 3"), b"GOTO20:TOTAL:\x12\xF7 \x14");
        assert_eq!(stored("fna(usr1)"), b"\xD3A(\xD2\x12)");
    }

    #[test]
    fn digits_after_a_name_stay_text_and_line_numbers_outlast_operators() {
        assert_eq!(stored("BASE 1,1"), b"BASE 1,\x12");
        assert_eq!(stored("ERL=20 OR 20"), b"\xD6\xF0\x0E\x14\0 \xF8 \x0F\x14");
    }

    #[test]
    fn list_adds_a_space_only_where_words_would_run_together() {
        assert_eq!(listed("?a;?\"a\";1and 5:?.5"), "PRINT A;PRINT\"a\";1 AND 5:PRINT .5");
        assert_eq!(listed("if a=1else?fnb(1)tab(2)'x"), "IF A=1 ELSE PRINT FNB(1)TAB(2)'x");
    }

    #[test]
    fn codes_inside_strings_remarks_and_data_are_not_constants() {
        let line = stored("?\"\x0E\":DATA \x1D:REM \x1F");
        assert_eq!(text_length(&[&line[..], &[0, 1, 1, 1, 1, 1, 1, 1, 1, 0]].concat()), line.len());
        assert_eq!(line_references(&line), []);
    }

    const PARTS: [&str; 24] = [
        "PRINT", "?", " ", "A", "B1", "12", "300", "1.5", "2#", "&HF", "\"x", "\"", ":", "'", "ELSE",
        "WHILE", "DATA", "GOTO", "FN", "TAB(", "+", "LEFT$", "COLOR", ",",
    ];

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: proptest::test_runner::RngSeed::Fixed(80),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn a_listed_line_lists_as_itself(parts in prop::collection::vec(prop::sample::select(&PARTS[..]), 0..12)) {
            let once = listed(&parts.join(" "));
            prop_assert_eq!(listed(&once), once);
        }

        #[test]
        fn any_bytes_can_be_listed_and_lexed(bytes in prop::collection::vec(any::<u8>(), 0..40)) {
            prop_assert!(text_length(&bytes) <= bytes.len() && spell(7, &bytes).starts_with(b"7 "));
            prop_assert!((0..bytes.len()).all(|at| lex(&bytes, at).end > at));
        }
    }
}
