//! The functions that dialects share.

pub mod numeric;
pub mod strings;
pub mod system;

use numbers::{Function, Kind};

use crate::engine::{Compiler, Dialect, Error, Expr, Keyword, Parse, Unary, user_functions};

/// Parses a function as Microsoft's BASICs have it. A dialect comes here for the words it has no rule for.
pub fn common<D: Dialect>(c: &mut Compiler<D>, word: Keyword) -> Parse<D, Expr<D>> {
    match word {
        Keyword::Abs => numeric::unary(c, Unary::Abs),
        Keyword::Asc => strings::asc(c),
        Keyword::Atn => numeric::apply(c, Function::Atn),
        Keyword::Cdbl => numeric::convert(c, Kind::Double),
        Keyword::ChrStr => strings::chr(c),
        Keyword::Cint => numeric::convert(c, Kind::Integer),
        Keyword::Cos => numeric::apply(c, Function::Cos),
        Keyword::Csng => numeric::convert(c, Kind::Single),
        Keyword::Cvd => numeric::from_bytes(c, Kind::Double),
        Keyword::Cvi => numeric::from_bytes(c, Kind::Integer),
        Keyword::Cvs => numeric::from_bytes(c, Kind::Single),
        Keyword::Erl => Ok(system::erl()),
        Keyword::Err => Ok(system::err()),
        Keyword::Exp => numeric::apply(c, Function::Exp),
        Keyword::Fix => numeric::unary(c, Unary::Truncate),
        Keyword::Fn => user_functions::call(c),
        Keyword::HexStr => strings::radix(c, |word| format!("{word:X}")),
        Keyword::InkeyStr => Ok(system::inkey()),
        Keyword::Instr => strings::instr(c),
        Keyword::Int => numeric::unary(c, Unary::Floor),
        Keyword::LeftStr => strings::left(c),
        Keyword::Len => strings::len(c),
        Keyword::Log => numeric::apply(c, Function::Log),
        Keyword::MidStr => strings::mid(c),
        Keyword::MkdStr => numeric::to_bytes(c, Kind::Double),
        Keyword::MkiStr => numeric::to_bytes(c, Kind::Integer),
        Keyword::MksStr => numeric::to_bytes(c, Kind::Single),
        Keyword::OctStr => strings::radix(c, |word| format!("{word:o}")),
        Keyword::RightStr => strings::right(c),
        Keyword::Sgn => numeric::sgn(c),
        Keyword::Sin => numeric::apply(c, Function::Sin),
        Keyword::SpaceStr => strings::space(c),
        Keyword::Sqr => numeric::apply(c, Function::Sqr),
        Keyword::StrStr => strings::str(c),
        Keyword::StringStr => strings::string(c),
        Keyword::Tan => numeric::apply(c, Function::Tan),
        Keyword::Val => strings::val(c),
        Keyword::Varptr => system::varptr(c),
        _ => Err(c.failure_at_last_word(Error::Syntax)),
    }
}
