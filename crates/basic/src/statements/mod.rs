//! The statements that dialects share. Each is one function that compiles it, with what it does at run time inside.

pub mod data;
pub mod editing;
pub mod epson;
pub mod errors;
pub mod fields;
pub mod flow;
pub mod host_text;
pub mod input;
pub mod items;
pub mod loops;
pub mod print;
pub mod renumber;
pub mod using;
pub mod variables;

use crate::engine::{Compiled, Compiler, Dialect, Error, Keyword, Type, user_functions};

/// Compiles a statement as Microsoft's BASICs have it. A dialect comes here for the words it has no rule for.
pub fn common<D: Dialect>(c: &mut Compiler<D>, word: Keyword) -> Compiled<D> {
    match word {
        Keyword::Auto => editing::auto(c),
        Keyword::Cont => flow::cont(c),
        Keyword::Data => data::data(c),
        Keyword::Def => user_functions::define(c),
        Keyword::Defdbl => variables::default_type(c, Type::DOUBLE),
        Keyword::Defint => variables::default_type(c, Type::INTEGER),
        Keyword::Defsng => variables::default_type(c, Type::SINGLE),
        Keyword::Defstr => variables::default_type(c, Type::Text),
        Keyword::Dim => variables::dim(c),
        Keyword::End => flow::end(c),
        Keyword::Erase => variables::erase(c),
        Keyword::Error => errors::error(c),
        Keyword::For => loops::for_loop(c),
        Keyword::Gosub => flow::gosub(c),
        Keyword::Goto => c.goto(),
        Keyword::If => flow::if_then(c),
        Keyword::Let => c.assignment(),
        Keyword::Lset => fields::justify(c, fields::Side::Left),
        Keyword::MidStr => variables::overwrite(c),
        Keyword::Next => loops::next(c),
        Keyword::On if c.accept(Keyword::Error) => errors::on_error(c),
        Keyword::On => flow::on(c),
        Keyword::Read => data::read(c),
        Keyword::Rem | Keyword::Else => flow::comment(c),
        Keyword::Restore => data::restore(c),
        Keyword::Resume => errors::resume(c),
        Keyword::Return => flow::return_from_gosub(c),
        Keyword::Rset => fields::justify(c, fields::Side::Right),
        Keyword::Run => flow::run(c),
        Keyword::Stop => flow::stop(c),
        Keyword::Swap => variables::swap(c),
        Keyword::Troff => flow::trace(c, false),
        Keyword::Tron => flow::trace(c, true),
        Keyword::Wend => loops::wend(c),
        Keyword::While => loops::while_loop(c),
        _ => Err(c.failure_at_last_word(Error::Syntax)),
    }
}
