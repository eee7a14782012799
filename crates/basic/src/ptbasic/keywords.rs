//! Which function compiles which keyword, and the keywords that are too small for a module.

use numbers::decimal::{Decimal, Places};
use numbers::{Function, Kind, Real};

use super::dialect::Pt;
use super::text::OPEN_QUOTE;
use super::{channels, console, control, errors, input, machine_code, print, programs};
use crate::engine::{Argument, Compiled, Compiler, Error, Expr, Parse, Ty, Vm, Want};
use crate::functions::{self, numeric, strings, system::reading};
use crate::statements;

/// The most that `STRING=` allows, and so the most that the string functions count to.
const LONGEST_STRING: i32 = 126;
const LENGTH: Want = Want::Within(0, LONGEST_STRING);
const POSITION: Want = Want::Within(1, LONGEST_STRING);

pub fn statement(c: &mut Compiler<Pt>, word: &'static str) -> Compiled<Pt> {
    match word {
        "BEEP" => console::beep(c),
        "CHAIN" => programs::chain(c),
        "CLOSE" => channels::close(c),
        "CLS" => console::cls(c),
        "COLOR" => console::color(c),
        "DEF" => control::define(c),
        "DIGITS" => setting(c, Want::Within(0, 13), |pt, digits| {
            pt.places = Places::of_setting(digits).unwrap_or_default();
        }),
        "END" => control::end(c),
        "EXEC" => programs::exec(c),
        "FOR" => control::for_loop(c),
        "INPUT" => input::input(c),
        "LINE" => c.expect("INPUT").and_then(|()| input::line_input(c)),
        "LINPUT" => input::line_input(c),
        "LIST" => programs::list(c),
        "LOAD" => programs::load(c),
        "LOCATE" => console::locate(c),
        "MID$" => Err(c.failure_at_last_word(Error::Syntax)),
        "MON" => machine_code::mon(c),
        "NEW" => programs::new(c),
        "ON" => control::on(c),
        "OPEN" => channels::open(c),
        "POKE" => machine_code::poke(c),
        "PRINT" => print::print(c),
        "READ" => input::read(c),
        "SAVE" => programs::save(c),
        "SOUND" => console::sound(c),
        "STRING" => {
            setting(c, Want::Within(6, LONGEST_STRING), |pt, length| pt.longest_string = length as u8)
        }
        "SYSTEM" | "REX" | "DOS" => programs::system(c),
        OPEN_QUOTE => Err(c.failure_at_last_word(errors::MISSING_QUOTE)),
        _ => statements::common(c, word),
    }
}

pub fn function(c: &mut Compiler<Pt>, word: &'static str) -> Parse<Pt, Expr<Pt>> {
    match word {
        "ASC" => asc(c),
        "ATAN" => numeric::apply(c, Function::Atn),
        "CSRLIN" => Ok(reading(|vm: &mut Vm<Pt>| vm.dialect.board.screen.cursor().1 as i32 + 1)),
        "DATE$" => Ok(console::date()),
        "FN" => control::call(c),
        "FRE" => dummy_argument(c).map(|()| measuring(|vm| Ok(Decimal::from_integer(vm.room() as i32)))),
        "HEX$" => hexadecimal(c, 4),
        "HEX8$" => hexadecimal(c, 8),
        "LEFT$" => c.call(Ty::Text, &[Want::Text, LENGTH], strings::take_left),
        "MID$" => {
            Ok(Expr::call(Ty::Text, c.arguments(&[Want::Text, POSITION, LENGTH], 2)?, strings::take_middle))
        }
        "PEEK" => machine_code::peek(c),
        "PII" => Ok(Expr::constant(Decimal::PII)),
        "POS" => pos(c),
        "RIGHT$" => c.call(Ty::Text, &[Want::Text, LENGTH], strings::take_right),
        "RND" => rnd(c),
        "SPACE$" => c.call(Ty::Text, &[LENGTH], |vm| strings::repeat(vm, b' ')),
        "TIME$" | "TIMES$" => Ok(console::time()),
        "TIMER" => Ok(measuring(console::timer)),
        "USR" => machine_code::usr(c),
        "VAL" => Ok(strings::val(c)?.converted(Kind::Single)),
        "VARPTR" => machine_code::varptr(c),
        OPEN_QUOTE => Err(c.failure_at_last_word(errors::MISSING_QUOTE)),
        _ => functions::common(c, word),
    }
}

/// `DIGITS=` and `STRING=`.
fn setting(c: &mut Compiler<Pt>, want: Want, set: fn(&mut Pt, i32)) -> Compiled<Pt> {
    c.expect(b'=')?;
    c.push(want)?;
    c.finish(move |vm| {
        let value = vm.pop_integer();
        set(&mut vm.dialect, value);
        Ok(())
    })
}

/// A function without arguments whose result need not be a small integer.
fn measuring(measure: fn(&mut Vm<Pt>) -> Result<Decimal, Error>) -> Expr<Pt> {
    Expr::call(Ty::Single, Vec::new(), move |vm| Ok(measure(vm).map(|value| vm.reals.push(value))?))
}

/// Reads an argument of any type, which is never worked out.
fn dummy_argument(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.bracketed(0, Compiler::expression).map(drop)
}

fn pos(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    if c.sees(b'(') {
        dummy_argument(c)?;
    }
    Ok(reading(|vm: &mut Vm<Pt>| vm.dialect.board.screen.cursor().0 as i32 + 1))
}

fn asc(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    c.call(Ty::Integer, &[Want::Text], |vm| {
        let text = vm.pop_text();
        vm.give_integer(vm.bytes_of(text).first().map_or(0, |&code| code.into()))
    })
}

fn hexadecimal(c: &mut Compiler<Pt>, digits: usize) -> Parse<Pt, Expr<Pt>> {
    c.call(Ty::Text, &[Want::Real], move |vm| {
        let whole = vm.pop_real().to_whole().filter(|whole| (0..1 << (4 * digits)).contains(whole));
        Ok(vm.push_bytes(format!("{:0digits$X}", whole.ok_or(Error::IllegalCall)?).as_bytes())?)
    })
}

fn rnd(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    let next = Argument { expr: Some(Expr::integer(0)), want: Want::Real };
    let arguments = if c.sees(b'(') { c.arguments(&[Want::Real], 1)? } else { vec![next] };
    Ok(Expr::call(Ty::Single, arguments, |vm| {
        let argument = vm.pop_real();
        vm.reals.push(vm.dialect.random.next(Some(argument)));
        Ok(())
    }))
}
