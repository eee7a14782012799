//! What each piece of a program's text stands for. It is read from the tokens alone, so a half-typed line has one too.

use std::collections::HashMap;

use numbers::Kind;

use super::pieces::{self, Access, Piece, PieceKind};
use super::roles;
use crate::engine::{Dialect, Syntax, Type};

/// The pieces of a program's lines, and the variables that they name.
#[derive(Debug, Clone, Default)]
#[non_exhaustive]
pub struct Outline {
    /// The pieces of each line. One that the machine refuses has only its number, or nothing.
    pub lines: Vec<Vec<Piece>>,
    /// In the order in which the text first names them.
    pub variables: Vec<Variable>,
    /// The highest line number of the dialect.
    pub last_line: u16,
    /// The most characters that it lets a line have.
    pub longest_line: usize,
    /// The default types at the start, and after each `DEFINT` or its kin, in the order of the text.
    pub(super) type_settings: Vec<[Type; 26]>,
}

/// A variable, array or function. All the spellings that the machine takes for it are one.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Variable {
    /// Its first spelling in capitals, with any type mark and without `FN`.
    pub name: String,
    /// What sort of thing it names.
    pub class: Class,
    /// Its type once every `DEFINT` and its kin has run.
    pub ty: ValueType,
}

/// Things of different classes can have the same name.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Class {
    /// A simple variable.
    Simple,
    /// An array.
    Array,
    /// A function that `DEF FN` makes.
    Function,
    /// A parameter of one function.
    Parameter,
}

/// The type of a [`Variable`].
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ValueType {
    /// A whole number of 16 bits.
    Integer,
    /// The dialect's ordinary number.
    Single,
    /// A number of double precision.
    Double,
    /// A string.
    String,
}

impl Variable {
    /// Its name without the type mark.
    pub fn letters(&self) -> &str {
        self.name.trim_end_matches(['%', '!', '#', '$'])
    }
}

/// What makes two spellings the same variable. A parameter also has the index of its function.
type Identity = (Vec<u8>, ValueType, Class, usize);

impl Outline {
    /// The outline of some lines, each as typed and as stored.
    pub(super) fn new<D: Dialect>(syntax: D::Syntax, lines: &[(&[u8], &[u8])]) -> Self {
        let mut outline = Self {
            lines: lines.iter().map(|(typed, stored)| pieces::cut(syntax, typed, stored)).collect(),
            variables: Vec::new(),
            last_line: D::Syntax::LAST_LINE,
            longest_line: D::Syntax::LONGEST_LINE,
            type_settings: vec![[Type::SINGLE; 26]],
        };
        for (pieces, (typed, _)) in outline.lines.iter_mut().zip(lines) {
            roles::assign::<D::Syntax>(pieces, typed);
            for statement in pieces.split(Piece::separates) {
                note_default_types(&mut outline.type_settings, statement, typed);
            }
        }
        let types = outline.type_settings[outline.type_settings.len() - 1];
        let mut namer =
            Namer { types, length: D::RULES.name_length, variables: Vec::new(), indexes: HashMap::new() };
        for (pieces, (typed, _)) in outline.lines.iter_mut().zip(lines) {
            pieces.split_mut(Piece::separates).for_each(|statement| namer.name_all(statement, typed));
        }
        Self { variables: namer.variables, ..outline }
    }

    /// The statements, each with the index of its line. None is empty.
    pub(super) fn statements(&self) -> impl Iterator<Item = (usize, &[Piece])> {
        let lines = self.lines.iter().enumerate();
        lines
            .flat_map(|(line, pieces)| pieces.split(Piece::separates).map(move |statement| (line, statement)))
            .filter(|(_, statement)| !statement.is_empty())
    }
}

/// Adds the setting that a statement makes, if it is `DEFINT` or its kin.
fn note_default_types(settings: &mut Vec<[Type; 26]>, statement: &[Piece], typed: &[u8]) {
    let ty = match statement.first().map(Piece::keyword) {
        Some("DEFINT") => Type::INTEGER,
        Some("DEFSNG") => Type::SINGLE,
        Some("DEFDBL") => Type::DOUBLE,
        Some("DEFSTR") => Type::Text,
        _ => return,
    };
    let mut types = settings[settings.len() - 1];
    for range in statement[1..].split(|it| it.is_symbol(b',')) {
        let letter = |piece: &Piece| letter_index(typed[piece.columns.start]);
        if let (Some(first), Some(last)) = (range.first().map(letter), range.last().map(letter))
            && let Some(types) = types.get_mut(first..=last)
        {
            types.fill(ty);
        }
    }
    if settings.last() != Some(&types) {
        settings.push(types);
    }
}

fn letter_index(letter: u8) -> usize {
    letter.to_ascii_uppercase().wrapping_sub(b'A').into()
}

/// Gives each name the index of its variable.
struct Namer {
    types: [Type; 26],
    /// How many characters of a name count.
    length: usize,
    variables: Vec<Variable>,
    indexes: HashMap<Identity, usize>,
}

impl Namer {
    fn name_all(&mut self, statement: &mut [Piece], typed: &[u8]) {
        let opening = statement.first().map_or("", Piece::keyword);
        let takes_arrays = opening == "ERASE"
            || matches!(opening, "GET" | "PUT") && statement.iter().any(|it| it.is_symbol(b'@'));
        let (mut function, mut depth) = (None, 0);
        for at in 0..statement.len() {
            depth += roles::nesting(&statement[at]);
            let PieceKind::Name(_, access) = statement[at].kind else { continue };
            let spelling = &typed[statement[at].columns.clone()];
            let before = at.checked_sub(1).map_or("", |before| statement[before].keyword());
            let has_bracket = statement.get(at + 1).is_some_and(|next| next.is_symbol(b'('));
            let is_parameter = |function| {
                let identity = self.identity(spelling, Class::Parameter, function);
                access == Access::Declare || self.indexes.contains_key(&identity)
            };
            let (class, owner) = match function {
                _ if before == "FN" => (Class::Function, 0),
                _ if has_bracket && before != "CALL" || takes_arrays && depth == 0 => (Class::Array, 0),
                Some(function) if is_parameter(function) => (Class::Parameter, function),
                _ => (Class::Simple, 0),
            };
            let index = self.index(spelling, class, owner);
            if opening == "DEF" && class == Class::Function {
                function.get_or_insert(index);
            }
            statement[at].kind = PieceKind::Name(index, access);
        }
    }

    fn identity(&self, spelling: &[u8], class: Class, owner: usize) -> Identity {
        let mark = spelling.last().copied().and_then(Type::of_mark);
        let letters = &spelling[..(spelling.len() - usize::from(mark.is_some())).min(self.length)];
        let ty = match mark.or(self.types.get(letter_index(spelling[0])).copied()) {
            Some(Type::Text) => ValueType::String,
            Some(Type::Number(Kind::Integer)) => ValueType::Integer,
            Some(Type::Number(Kind::Double)) => ValueType::Double,
            _ => ValueType::Single,
        };
        (letters.to_ascii_uppercase(), ty, class, owner)
    }

    fn index(&mut self, spelling: &[u8], class: Class, owner: usize) -> usize {
        let identity = self.identity(spelling, class, owner);
        let ty = identity.1;
        *self.indexes.entry(identity).or_insert_with(|| {
            let name = String::from_utf8_lossy(spelling).to_ascii_uppercase();
            self.variables.push(Variable { name, class, ty });
            self.variables.len() - 1
        })
    }
}
