//! Loops, branches and functions, where they are not Microsoft's.

use std::cmp::Ordering;

use numbers::Kind;

use super::dialect::Pt;
use super::machine_code::make_pointed_variable;
use crate::engine::{
    Compiled, Compiler, Error, Expr, FrameKind, Interrupt, Keyword, Loop, Parse, Token, Type, user_functions,
};
use crate::statements::{flow, loops};

/// The body always runs once, and a step of 0 counts as upwards.
pub fn for_loop(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    loops::loop_header(c)?;
    let site = c.position();
    c.finish(move |vm| {
        let (start, open) = loops::pop_loop(vm, Type::SINGLE, site);
        let same =
            |kind: &FrameKind<_>| matches!(kind, FrameKind::For(other) if other.variable == open.variable);
        if let Some(stale) = vm.find_frame(same) {
            vm.truncate_frames(stale);
        }
        vm.store_number(open.variable as usize, Kind::Single, start)?;
        let over = if open.over.is_lt() { Ordering::Less } else { Ordering::Greater };
        Ok(vm.push_frame(FrameKind::For(Loop { over, ..open }), vm.pc())?)
    })
}

/// Any value that picks no line goes on with the next statement.
pub fn on(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let selector = c.numeric()?;
    c.charge_conversion(&selector, Kind::Integer);
    c.emit_integer(selector);
    flow::switch(c)
}

/// Files stay open.
pub fn end(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let after = c.position();
    c.finish(move |vm| {
        vm.stop_at(after);
        Err(Interrupt::End)
    })
}

/// Reads a function's name, which is one letter, and the bracket after it.
fn function_head(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    let start = c.next_start();
    let name = c.function_name()?;
    if name.length > 1 || name.ty == Type::Text {
        return Err(c.failure_since(start, Error::Syntax));
    }
    c.expect(b'(')
}

pub fn define(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.expect(Keyword::Fn)?;
    let start = c.next_start();
    function_head(c)?;
    if c.name()?.ty == Type::Text {
        return Err(c.failure_since(start, Error::TypeMismatch));
    }
    c.expect(b')')?;
    c.expect(b'=')?;
    while !c.at_end() {
        if c.advance().token == Token::Keyword(Keyword::Varptr) {
            make_pointed_variable(c);
        }
    }
    c.seek(start);
    user_functions::definition(c)
}

pub fn call(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    let start = c.next_start();
    function_head(c)?;
    c.seek(start);
    user_functions::call(c)
}
