//! The tokens and symbols of a BASIC program, from its outline.

use std::collections::HashMap;
use std::ops::Range;

use basic::check::{Access, Class, Outline, Piece, PieceKind, Variable};

use super::tokens::{Index, Meaning, Placer};
use super::{Role, Symbol, SymbolKind, Token, TokenKind};

/// The symbols are the outline's variables, and then its lines.
pub fn index(outline: &Outline, placer: &Placer) -> Index {
    let mut index = Index {
        tokens: Vec::new(),
        symbols: outline.variables.iter().map(symbol).collect(),
        shared: Default::default(),
        is_whole: outline.lines.iter().all(|pieces| pieces.len() > 1),
        limits: Some((outline.last_line, outline.longest_line)),
    };
    let by_number = add_lines(&mut index, outline, placer);
    let mut best_roles = vec![None; outline.variables.len()];
    for (line, pieces) in outline.lines.iter().enumerate() {
        let mut keyword = "";
        for (at, piece) in pieces.iter().enumerate() {
            let Some(range) = placer.range(line, piece.columns.clone()) else { continue };
            let typed = &placer.lines[line][piece.columns.clone()];
            let mut role = Role::Use;
            let (kind, meaning) = match piece.kind {
                PieceKind::LineNumber(number) | PieceKind::LineReference(number) => {
                    let symbol = by_number.get(&number).copied();
                    if at == 0 {
                        role = Role::Definition;
                    } else if let Some(symbol) = symbol.map(|it| &mut index.symbols[it]) {
                        let is_called = keyword == "GOSUB" || symbol.kind == SymbolKind::Subroutine;
                        symbol.kind = if is_called { SymbolKind::Subroutine } else { SymbolKind::Target };
                    }
                    (TokenKind::LineNumber, symbol.map_or(Meaning::Nothing, Meaning::Symbol))
                }
                PieceKind::Keyword(word) => {
                    keyword = word;
                    (TokenKind::Keyword, Meaning::Keyword(word.trim_end_matches('(')))
                }
                PieceKind::Name(variable, access) => {
                    role = role_of(access);
                    if best_roles[variable] < Some(role) {
                        best_roles[variable] = Some(role);
                        let statement = placer.range(line, statement_around(pieces, at));
                        let symbol = &mut index.symbols[variable];
                        symbol.range = statement
                            .filter(|it| it.start <= range.start && range.end <= it.end)
                            .unwrap_or(range.clone());
                        symbol.name_range = range.clone();
                    }
                    (token_kind(&outline.variables[variable]), Meaning::Symbol(variable))
                }
                PieceKind::Number => {
                    let address = whole_number(typed).filter(|_| takes_address(&pieces[..at]));
                    (TokenKind::Number, address.map_or(Meaning::Nothing, Meaning::Address))
                }
                other => (plain_kind(other, typed), Meaning::Nothing),
            };
            index.push(Token { range, kind, role, meaning });
        }
    }
    index
}

/// Adds a symbol for each line, and gives their indexes by line number.
fn add_lines(index: &mut Index, outline: &Outline, placer: &Placer) -> HashMap<u16, usize> {
    let mut by_number = HashMap::new();
    for (line, pieces) in outline.lines.iter().enumerate() {
        if let Some(Piece { kind: PieceKind::LineNumber(number), columns, .. }) = pieces.first()
            && let Some(name_range) = placer.range(line, columns.clone())
        {
            let end = placer.text.line(placer.text.position(name_range.start).line).end;
            by_number.insert(*number, index.symbols.len());
            let (name, range) = (number.to_string(), name_range.start..end);
            index.symbols.push(Symbol {
                name,
                kind: SymbolKind::Line,
                ty: None,
                name_range,
                range,
                is_included: false,
            });
        }
    }
    by_number
}

fn symbol(variable: &Variable) -> Symbol {
    let (kind, prefix) = match variable.class {
        Class::Array => (SymbolKind::Array, ""),
        Class::Function => (SymbolKind::Function, "FN"),
        Class::Parameter => (SymbolKind::Parameter, ""),
        _ => (SymbolKind::Variable, ""),
    };
    Symbol {
        name: format!("{prefix}{}", variable.name),
        kind,
        ty: Some(variable.ty),
        name_range: 0..0,
        range: 0..0,
        is_included: false,
    }
}

fn token_kind(variable: &Variable) -> TokenKind {
    match variable.class {
        Class::Function => TokenKind::Function,
        Class::Parameter => TokenKind::Parameter,
        _ => TokenKind::Variable,
    }
}

fn role_of(access: Access) -> Role {
    match access {
        Access::Declare => Role::Definition,
        Access::Assign | Access::Update => Role::Assignment,
        _ => Role::Use,
    }
}

/// The kind of a piece that names nothing.
fn plain_kind(kind: PieceKind, typed: &[u8]) -> TokenKind {
    match kind {
        PieceKind::Data if whole_number(typed).is_some() => TokenKind::Number,
        PieceKind::Data
            if str::from_utf8(typed).is_ok_and(|it| it.parse::<f64>().is_ok_and(f64::is_finite)) =>
        {
            TokenKind::Number
        }
        PieceKind::Data | PieceKind::Text => TokenKind::String,
        PieceKind::Comment => TokenKind::Comment,
        PieceKind::Symbol(_) => TokenKind::Operator,
        PieceKind::Letters => TokenKind::Keyword,
        _ => TokenKind::Invalid,
    }
}

/// The columns between the colons on either side of a piece.
fn statement_around(pieces: &[Piece], at: usize) -> Range<usize> {
    let is_inside =
        |piece: &&Piece| !matches!(piece.kind, PieceKind::Symbol(b':') | PieceKind::LineNumber(_));
    let first = pieces[..at].iter().rev().take_while(is_inside).last().unwrap_or(&pieces[at]);
    let last = pieces[at..].iter().take_while(is_inside).last().unwrap_or(&pieces[at]);
    first.columns.start..last.columns.end
}

/// Whether an address follows some pieces.
fn takes_address(before: &[Piece]) -> bool {
    let back = |steps: usize| before.len().checked_sub(steps).map(|at| before[at].kind);
    let is_usr = |steps| back(steps) == Some(PieceKind::Keyword("USR"));
    match back(1) {
        Some(PieceKind::Keyword(word)) => matches!(word, "POKE" | "EXEC" | "CALL"),
        Some(PieceKind::Symbol(b'(')) => matches!(back(2), Some(PieceKind::Keyword("PEEK" | "POKE"))),
        Some(PieceKind::Symbol(b'=')) => is_usr(2) || is_usr(3),
        _ => false,
    }
}

fn whole_number(typed: &[u8]) -> Option<u32> {
    let (digits, radix) = match typed {
        [b'&', b'H' | b'h', digits @ ..] => (digits, 16),
        [b'&', b'O' | b'o', digits @ ..] | [b'&', digits @ ..] => (digits, 8),
        _ => (typed.strip_suffix(b"!").unwrap_or(typed), 10),
    };
    u32::from_str_radix(str::from_utf8(digits).ok()?, radix).ok()
}
