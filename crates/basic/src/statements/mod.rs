//! The statements that dialects share. Each is one function that compiles it, with what it does at run time inside.

pub mod data;
pub mod editing;
pub mod epson;
pub mod errors;
pub mod fields;
pub mod file_items;
pub mod file_name;
pub mod flow;
pub mod host_text;
pub mod input;
pub mod items;
pub mod loops;
pub mod print;
pub mod renumber;
pub mod using;
pub mod variables;

use crate::engine::{Compiled, Compiler, Dialect, Error, Type};
use crate::functions::user;

/// Compiles a statement as Microsoft's BASICs have it. A dialect comes here for the words it has no rule for.
pub fn common<D: Dialect>(c: &mut Compiler<D>, word: &'static str) -> Compiled<D> {
    match word {
        "AUTO" => editing::auto(c),
        "CONT" => flow::cont(c),
        "DATA" => data::data(c),
        "DEF" => user::define(c),
        "DEFDBL" => variables::default_type(c, Type::DOUBLE),
        "DEFINT" => variables::default_type(c, Type::INTEGER),
        "DEFSNG" => variables::default_type(c, Type::SINGLE),
        "DEFSTR" => variables::default_type(c, Type::Text),
        "DIM" => variables::dim(c),
        "END" => flow::end(c),
        "ERASE" => variables::erase(c),
        "ERROR" => errors::error(c),
        "FOR" => loops::for_loop(c),
        "GOSUB" => flow::gosub(c),
        "GOTO" => c.goto(),
        "IF" => flow::if_then(c),
        "LET" => variables::assignment(c),
        "LSET" => fields::justify(c, fields::Side::Left),
        "MID$" => variables::overwrite(c),
        "NEXT" => loops::next(c),
        "ON" if c.accept("ERROR") => errors::on_error(c),
        "ON" => flow::on(c),
        "READ" => data::read(c),
        "REM" | "ELSE" => flow::remark(c),
        "RENUM" => renumber::renum(c),
        "RESTORE" => data::restore(c),
        "RESUME" => errors::resume(c),
        "RETURN" => flow::return_from_gosub(c),
        "RSET" => fields::justify(c, fields::Side::Right),
        "RUN" => flow::run(c),
        "STOP" => flow::stop(c),
        "SWAP" => variables::swap(c),
        "TROFF" => flow::trace(c, false),
        "TRON" => flow::trace(c, true),
        "WEND" => loops::wend(c),
        "WHILE" => loops::while_loop(c),
        _ => Err(c.failure_at_last_word(Error::Syntax)),
    }
}
