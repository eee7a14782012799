//! The part that each name and number plays in its statement.

use super::pieces::{Access, Piece, PieceKind};
use crate::engine::{Keyword, Syntax};

/// Marks a line's references to lines, the words that only look like names, and how each name is used.
pub fn assign<S: Syntax>(pieces: &mut Vec<Piece>, typed: &[u8]) {
    split_as(pieces, typed);
    for statement in pieces.split_mut(Piece::separates).filter(|statement| !statement.is_empty()) {
        mark_words::<S>(statement, typed);
        mark_accesses(statement);
    }
    mark_line_references(pieces, typed);
}

/// By how much a piece changes the depth of brackets.
pub fn nesting(piece: &Piece) -> i32 {
    i32::from(piece.is_symbol(b'(') || piece.keyword().ends_with('(')) - i32::from(piece.is_symbol(b')'))
}

/// Parts the `AS` of `FIELD` and `NAME` from the name that may follow it without a blank.
fn split_as(pieces: &mut Vec<Piece>, typed: &[u8]) {
    let mut takes_as = false;
    let mut at = 1;
    while let Some(piece) = pieces.get(at) {
        takes_as = matches!(piece.keyword(), "FIELD" | "NAME") || takes_as && !piece.separates();
        let follows_value = matches!(
            pieces[at - 1].kind,
            PieceKind::Number | PieceKind::Text | PieceKind::Name(..) | PieceKind::Symbol(b')')
        );
        let start = piece.columns.start;
        let begins_so = matches!(typed[piece.columns.clone()], [b'A' | b'a', b'S' | b's', ..]);
        if takes_as && follows_value && piece.is_name() && begins_so {
            let rest = Piece { columns: start + 2..piece.columns.end, ..*piece };
            pieces[at] = Piece { kind: PieceKind::Keyword("AS"), columns: start..start + 2 };
            if !rest.columns.is_empty() {
                pieces.insert(at + 1, rest);
            }
        }
        at += 1;
    }
}

/// Finds the words of a statement's form that the tokenizer leaves as names.
fn mark_words<S: Syntax>(statement: &mut [Piece], typed: &[u8]) {
    let is_assignment = depths(statement).any(|(piece, depth)| depth == 0 && piece.is_symbol(b'='));
    let first = &typed[statement[0].columns.clone()];
    if statement[0].is_name()
        && !is_assignment
        && S::names_a_statement(first)
        && let Some(word) = Keyword::named(first)
    {
        statement[0].kind = PieceKind::Keyword(word.spelling());
    }
    let opening = statement[0].keyword();
    for at in 1..statement.len() {
        if !statement[at].is_name() {
            continue;
        }
        let text = &typed[statement[at].columns.clone()];
        let is = |words: &[&'static str]| {
            words.iter().copied().find(|it| it.as_bytes().eq_ignore_ascii_case(text))
        };
        let after_comma = statement[at - 1].is_symbol(b',');
        let stands_alone = after_comma && statement.get(at + 1).is_none_or(|next| next.is_symbol(b','));
        let commas =
            || depths(&statement[..at]).filter(|(it, depth)| *depth == 0 && it.is_symbol(b',')).count();
        let word = match opening {
            "OPTION" if at == 1 => is(&["BASE", "COUNTRY", "CURRENCY", "STYLE"]),
            "PEN" | "STOP" => is(&["KEY", "OFF"]),
            "PUT" if stands_alone => is(&["PSET", "PRESET"]),
            "CHAIN" if stands_alone => is(&["ALL"]),
            _ => None,
        };
        let is_option = match opening {
            "DEFINT" | "DEFSNG" | "DEFDBL" | "DEFSTR" => true,
            "SAVE" | "LOAD" | "LOADM" | "MERGE" | "RUN" | "LOGIN" | "TITLE" => {
                stands_alone && is(&["A", "P", "R", "V"]).is_some()
            }
            "SAVEM" => stands_alone && is(&["V"]).is_some() && commas() > 3,
            "LINE" => {
                stands_alone
                    && is(&["B", "BF"]).is_some()
                    && commas() == 2
                    && statement[1].keyword() != "INPUT"
            }
            "OPEN" => at == 1 && is(&["R", "W"]).is_some(),
            _ => false,
        };
        if let Some(word) = word {
            statement[at].kind = PieceKind::Keyword(word);
        } else if is_option {
            statement[at].kind = PieceKind::Letters;
        }
    }
}

/// Each piece, and how many brackets are open after it.
pub fn depths(statement: &[Piece]) -> impl Iterator<Item = (&Piece, i32)> {
    statement.iter().scan(0, |depth, piece| {
        *depth += nesting(piece);
        Some((piece, *depth))
    })
}

fn mark_accesses(statement: &mut [Piece]) {
    let keyword_at = |at: usize| statement.get(at).map_or("", Piece::keyword);
    let opening = if (keyword_at(0), keyword_at(1)) == ("LINE", "INPUT") { "INPUT" } else { keyword_at(0) };
    let is_record =
        opening == "GET" && statement.get(1).is_some_and(|it| it.is_symbol(b'%') || it.is_symbol(b'@'));
    let (mut depth, mut after_equals, mut after_comma) = (0, false, false);
    for at in 0..statement.len() {
        depth += nesting(&statement[at]);
        after_equals |= statement[at].is_symbol(b'=');
        after_comma |= statement[at].is_symbol(b',') && depth == 0;
        if !statement[at].is_name() {
            continue;
        }
        let back = |steps: usize| at.checked_sub(steps).map(|at| &statement[at]);
        let argument_of = back(2).filter(|_| statement[at - 1].is_symbol(b'(')).map_or("", Piece::keyword);
        let is_channel = back(1).is_some_and(|it| it.is_symbol(b'#'));
        let access = match opening {
            _ if at == 0 => Access::Assign,
            "LET" | "LSET" | "RSET" if at == 1 => Access::Assign,
            "FOR" if at == 1 => Access::Update,
            "DEF" if !after_equals => Access::Declare,
            "DIM" if depth == 0 => Access::Declare,
            "INPUT" | "LINPUT" | "READ" | "SWAP" | "COMMON" if depth == 0 && !is_channel => Access::Update,
            "GET" if is_record && after_comma && depth == 0 => Access::Update,
            "FIELD" if back(1).is_some_and(|it| it.keyword() == "AS") => Access::Update,
            "GCURSOR" if after_comma => Access::Update,
            "CALL" if depth == 1 => Access::Update,
            // What follows the number of a jump is not read.
            "NEXT" | "ERASE" | "GOTO" | "GOSUB" => Access::Mention,
            _ if statement[0].kind == PieceKind::Number => Access::Mention,
            _ if argument_of == "VARPTR" => Access::Update,
            _ if matches!(argument_of, "RND" | "FRE" | "POS" | "LPOS" | "USR") => Access::Mention,
            _ if back(3).is_some_and(|it| it.keyword() == "USR") && statement[at - 1].is_symbol(b'(') => {
                Access::Mention
            }
            _ => Access::Read,
        };
        statement[at].kind = PieceKind::Name(0, access);
    }
}

/// Marks the numbers that `RENUM` would rewrite. The 0 of `ON ERROR GOTO 0` and `RESUME 0` names no line.
fn mark_line_references(pieces: &mut [Piece], typed: &[u8]) {
    let (mut words, mut wants_line) = (["", ""], false);
    for piece in pieces {
        let takes_ranges = matches!(words[1], "LIST" | "LLIST" | "DELETE");
        wants_line = match piece.kind {
            PieceKind::Keyword(word) => {
                words = [words[1], word];
                takes_a_line(word)
            }
            PieceKind::Symbol(b'<' | b'=' | b'>') => wants_line && words[1] == "ERL",
            PieceKind::Symbol(b',') => wants_line && matches!(words[1], "GOTO" | "GOSUB"),
            PieceKind::Symbol(b'-') => wants_line && takes_ranges,
            PieceKind::Number if wants_line => {
                let number =
                    str::from_utf8(&typed[piece.columns.clone()]).ok().and_then(|it| it.parse().ok());
                let is_special = matches!(words, ["ERROR", "GOTO"] | [_, "RESUME" | "ERL"]);
                if let Some(number) = number.filter(|&number| number != 0 || !is_special) {
                    piece.kind = PieceKind::LineReference(number);
                }
                words[1] != "ERL"
            }
            _ => false,
        };
    }
}

/// Whether a line number can follow a keyword.
fn takes_a_line(word: &str) -> bool {
    matches!(
        word,
        "GOTO"
            | "GOSUB"
            | "THEN"
            | "ELSE"
            | "RESTORE"
            | "RESUME"
            | "RUN"
            | "LIST"
            | "LLIST"
            | "DELETE"
            | "EDIT"
            | "ERL"
    )
}
