//! Which function compiles which keyword, and the keywords that are too small for a module.

use numbers::decimal::{Decimal, Places};
use numbers::{Function, Kind, Real};

use super::dialect::Pt;
use super::{channels, console, control, errors, input, machine_code, print, programs};
use crate::engine::{ArgType, Argument, Compiled, Compiler, Error, Expr, Keyword, Parse, Ty, Vm};
use crate::functions::{self, numeric, strings, system::reading};
use crate::statements;

/// The most that `STRING=` allows, and so the most that the string functions count to.
const LONGEST_STRING: i32 = 126;
const LENGTH: ArgType = ArgType::Within(0, LONGEST_STRING);
const POSITION: ArgType = ArgType::Within(1, LONGEST_STRING);

pub fn statement(c: &mut Compiler<Pt>, word: Keyword) -> Compiled<Pt> {
    match word {
        Keyword::Beep => console::beep(c),
        Keyword::Chain => programs::chain(c),
        Keyword::Close => channels::close(c),
        Keyword::Cls => console::cls(c),
        Keyword::Color => console::color(c),
        Keyword::Def => control::define(c),
        Keyword::Digits => setting(c, ArgType::Within(0, 13), |pt, digits| {
            pt.places = Places::of_setting(digits).unwrap_or_default();
        }),
        Keyword::End => control::end(c),
        Keyword::Exec => programs::exec(c),
        Keyword::For => control::for_loop(c),
        Keyword::Input => input::input(c),
        Keyword::Line => c.expect(Keyword::Input).and_then(|()| input::line_input(c)),
        Keyword::Linput => input::line_input(c),
        Keyword::List => programs::list(c),
        Keyword::Load => programs::load(c),
        Keyword::Locate => console::locate(c),
        Keyword::MidStr => Err(c.failure_at_last_word(Error::Syntax)),
        Keyword::Mon => machine_code::mon(c),
        Keyword::New => programs::new(c),
        Keyword::On => control::on(c),
        Keyword::Open => channels::open(c),
        Keyword::Poke => machine_code::poke(c),
        Keyword::Print => print::print(c),
        Keyword::Read => input::read(c),
        Keyword::Save => programs::save(c),
        Keyword::Sound => console::sound(c),
        Keyword::String => {
            setting(c, ArgType::Within(6, LONGEST_STRING), |pt, length| pt.longest_string = length as u8)
        }
        Keyword::System | Keyword::Rex | Keyword::Dos => programs::system(c),
        Keyword::UnclosedQuote => Err(c.failure_at_last_word(errors::MISSING_QUOTE)),
        _ => statements::common(c, word),
    }
}

pub fn function(c: &mut Compiler<Pt>, word: Keyword) -> Parse<Pt, Expr<Pt>> {
    match word {
        Keyword::Asc => asc(c),
        Keyword::Atan => numeric::apply(c, Function::Atn),
        Keyword::Csrlin => Ok(reading(|vm: &mut Vm<Pt>| vm.dialect.board.screen.cursor().1 as i32 + 1)),
        Keyword::DateStr => Ok(console::date()),
        Keyword::Fn => control::call(c),
        Keyword::Fre => {
            dummy_argument(c).map(|()| real_reading(|vm| Ok(Decimal::from_integer(vm.free_bytes() as i32))))
        }
        Keyword::HexStr => hexadecimal(c, 4),
        Keyword::Hex8Str => hexadecimal(c, 8),
        Keyword::LeftStr => c.call(Ty::Text, &[ArgType::Text, LENGTH], strings::take_left),
        Keyword::MidStr => Ok(Expr::call(
            Ty::Text,
            c.arguments(&[ArgType::Text, POSITION, LENGTH], 2)?,
            strings::take_middle,
        )),
        Keyword::Peek => machine_code::peek(c),
        Keyword::Pii => Ok(Expr::constant(Decimal::PII)),
        Keyword::Pos => pos(c),
        Keyword::RightStr => c.call(Ty::Text, &[ArgType::Text, ArgType::COUNT], strings::take_right),
        Keyword::Rnd => rnd(c),
        Keyword::SpaceStr => c.call(Ty::Text, &[LENGTH], |vm| strings::repeat(vm, b' ')),
        Keyword::TimeStr | Keyword::TimesStr => Ok(console::time()),
        Keyword::Timer => Ok(real_reading(console::timer)),
        Keyword::Usr => machine_code::usr(c),
        Keyword::Val => Ok(strings::val(c)?.converted(Kind::Single)),
        Keyword::Varptr => machine_code::varptr(c),
        Keyword::UnclosedQuote => Err(c.failure_at_last_word(errors::MISSING_QUOTE)),
        _ => functions::common(c, word),
    }
}

/// `DIGITS=` and `STRING=`.
fn setting(c: &mut Compiler<Pt>, arg_type: ArgType, set: fn(&mut Pt, i32)) -> Compiled<Pt> {
    c.expect(b'=')?;
    c.push(arg_type)?;
    c.finish(move |vm| {
        let value = vm.pop_integer();
        set(&mut vm.dialect, value);
        Ok(())
    })
}

/// A function without arguments whose result need not be a small integer.
fn real_reading(measure: fn(&mut Vm<Pt>) -> Result<Decimal, Error>) -> Expr<Pt> {
    Expr::call(Ty::Single, Vec::new(), move |vm| {
        let value = measure(vm)?;
        vm.push_real(value);
        Ok(())
    })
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
    c.call(Ty::Integer, &[ArgType::Text], |vm| {
        let text = vm.pop_text();
        vm.return_integer(vm.bytes_of(text).first().map_or(0, |&code| code.into()))
    })
}

fn hexadecimal(c: &mut Compiler<Pt>, digits: usize) -> Parse<Pt, Expr<Pt>> {
    c.call(Ty::Text, &[ArgType::Real], move |vm| {
        let whole = vm.pop_real().to_whole().filter(|whole| (0..1 << (4 * digits)).contains(whole));
        Ok(vm.push_bytes(format!("{:0digits$X}", whole.ok_or(Error::IllegalCall)?).as_bytes())?)
    })
}

fn rnd(c: &mut Compiler<Pt>) -> Parse<Pt, Expr<Pt>> {
    let next = Argument { expr: Some(Expr::integer(0)), arg_type: ArgType::Real };
    let arguments = if c.sees(b'(') { c.arguments(&[ArgType::Real], 1)? } else { vec![next] };
    Ok(Expr::call(Ty::Single, arguments, |vm| {
        let argument = vm.pop_real();
        let value = vm.dialect.random.next(Some(argument));
        vm.push_real(value);
        Ok(())
    }))
}
