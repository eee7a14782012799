//! From the stored form back to text.

use super::{Piece, constant, continues_name, pieces, table};
use crate::engine::Keyword;

/// What the text so far ends with.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Ending {
    /// A keyword, which no name, number or keyword may touch.
    Keyword,
    /// A name or a number, which no keyword may touch.
    Operand,
    Other,
}

/// A line as `LIST` shows it. A token that BASIC-80 does not have is shown as its code, as in `{9B}`.
pub fn spell(number: u16, stored: &[u8]) -> Vec<u8> {
    let mut text = format!("{number} ").into_bytes();
    let (mut ending, mut previous) = (Ending::Other, Piece::Verbatim);
    let mut pieces = pieces(stored).peekable();
    while let Some((piece, range)) = pieces.next() {
        if is_hidden(
            std::mem::replace(&mut previous, piece),
            piece,
            pieces.peek().map(|next| next.0),
            &stored[range.end..],
        ) {
            continue;
        }
        let (spelling, kind) = match piece {
            Piece::Keyword(word) if word.sign().is_none() => (word.spelling().into(), Ending::Keyword),
            Piece::Keyword(sign) => (sign.spelling().into(), Ending::Other),
            Piece::Constant => (constant::spell(&stored[range]), Ending::Operand),
            Piece::Plain(byte) if continues_name(&byte) => (vec![byte], Ending::Operand),
            Piece::Plain(byte @ 0x80..) => (format!("{{{byte:02X}}}").into(), Ending::Other),
            Piece::Plain(_) | Piece::Verbatim => (with_line_breaks(&stored[range]), Ending::Other),
        };
        if matches!(
            (ending, kind),
            (Ending::Keyword, Ending::Keyword | Ending::Operand) | (Ending::Operand, Ending::Keyword)
        ) {
            text.push(b' ');
        }
        text.extend(spelling);
        ending = if matches!(piece, Piece::Keyword(word) if table::needs_no_boundary(word)) {
            Ending::Other
        } else {
            kind
        };
    }
    text
}

/// Whether a piece is one of those that tokenizing adds to `ELSE`, `WHILE` and the apostrophe.
fn is_hidden(previous: Piece, piece: Piece, next: Option<Piece>, rest: &[u8]) -> bool {
    match (previous, piece, next) {
        (_, Piece::Plain(b':'), Some(Piece::Keyword(Keyword::Rem))) => {
            rest.get(1) == Some(&table::APOSTROPHE)
        }
        (_, Piece::Plain(b':'), Some(Piece::Keyword(Keyword::Else)))
        | (_, Piece::Keyword(Keyword::Rem), Some(Piece::Keyword(Keyword::Apostrophe)))
        | (Piece::Keyword(Keyword::While), Piece::Keyword(Keyword::Plus), _) => true,
        _ => false,
    }
}

/// A line feed continues a line on the next row. The CR after it does not end the line in a file.
fn with_line_breaks(text: &[u8]) -> Vec<u8> {
    text.split(|&byte| byte == b'\n').collect::<Vec<_>>().join(&b"\n\r"[..])
}
