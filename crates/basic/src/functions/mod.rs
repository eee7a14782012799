//! The functions that dialects share.

pub mod numeric;
pub mod strings;
pub mod system;
pub mod user;

use numbers::{Function, Kind};

use crate::engine::{Compiler, Dialect, Error, Expr, Parse, Unary};

/// Parses a function as Microsoft's BASICs have it. A dialect comes here for the words it has no rule for.
pub fn common<D: Dialect>(c: &mut Compiler<D>, word: &'static str) -> Parse<D, Expr<D>> {
    match word {
        "ABS" => numeric::unary(c, Unary::Abs),
        "ASC" => strings::asc(c),
        "ATN" => numeric::apply(c, Function::Atn),
        "CDBL" => numeric::convert(c, Kind::Double),
        "CHR$" => strings::chr(c),
        "CINT" => numeric::convert(c, Kind::Integer),
        "COS" => numeric::apply(c, Function::Cos),
        "CSNG" => numeric::convert(c, Kind::Single),
        "CVD" => numeric::from_bytes(c, Kind::Double),
        "CVI" => numeric::from_bytes(c, Kind::Integer),
        "CVS" => numeric::from_bytes(c, Kind::Single),
        "ERL" => Ok(system::erl()),
        "ERR" => Ok(system::err()),
        "EXP" => numeric::apply(c, Function::Exp),
        "FIX" => numeric::unary(c, Unary::Truncate),
        "FN" => user::call(c),
        "HEX$" => strings::radix(c, |word| format!("{word:X}")),
        "INKEY$" => Ok(system::inkey()),
        "INSTR" => strings::instr(c),
        "INT" => numeric::unary(c, Unary::Floor),
        "LEFT$" => strings::left(c),
        "LEN" => strings::len(c),
        "LOG" => numeric::apply(c, Function::Log),
        "MID$" => strings::mid(c),
        "MKD$" => numeric::to_bytes(c, Kind::Double),
        "MKI$" => numeric::to_bytes(c, Kind::Integer),
        "MKS$" => numeric::to_bytes(c, Kind::Single),
        "OCT$" => strings::radix(c, |word| format!("{word:o}")),
        "RIGHT$" => strings::right(c),
        "SGN" => numeric::sgn(c),
        "SIN" => numeric::apply(c, Function::Sin),
        "SPACE$" => strings::space(c),
        "SQR" => numeric::apply(c, Function::Sqr),
        "STR$" => strings::str(c),
        "STRING$" => strings::string(c),
        "TAN" => numeric::apply(c, Function::Tan),
        "VAL" => strings::val(c),
        "VARPTR" => system::varptr(c),
        _ => Err(c.failure_at_last_word(Error::Syntax)),
    }
}
