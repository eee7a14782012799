//! Which function compiles which keyword.

use hardware::ClockReading;

use super::dialect::Qx10;
use super::files::{self, chain, directory, programs, records, sequential};
use super::{code, commands, devices, dialogue, graphics, memory, screen, tokens};
use crate::engine::{Channel, Compiled, Compiler, Error, Expr, Parse, Step, Token, Ty, Vm, Work};
use crate::functions::{self, numeric};
use crate::statements::print::Destination;
use crate::statements::{self, data, epson, flow, items, variables};

pub fn statement(c: &mut Compiler<Qx10>, word: &'static str) -> Compiled<Qx10> {
    match word {
        "CALL" => code::call(c),
        "CHAIN" => chain::chain(c),
        "CLEAR" => memory::clear(c),
        "CLOSE" => files::close(c),
        "COMMON" => chain::common(c),
        "DATE$" => epson::set_clock(c, |clock| &mut clock.date),
        "DAY" => epson::set_day(c),
        "DEF" if c.accept("USR") => code::define_user_routine(c),
        "DELETE" => commands::delete(c),
        "EDIT" => commands::edit(c),
        "FIELD" => records::field(c),
        "FILES" => directory::files(c),
        "GET" if c.accept(b'@') => graphics::get(c),
        "GET" => records::get(c),
        "IF" => if_then(c),
        "INPUT" if c.accept(b'#') => sequential::input(c),
        "INPUT" => dialogue::input(c),
        "KILL" => directory::kill(c),
        "LINE" if c.accept("INPUT") => dialogue::line_input(c),
        "LINE" => graphics::line(c),
        "LIST" => commands::list(c, Channel::Console),
        "LLIST" => commands::list(c, Channel::Printer),
        "LOAD" => programs::load(c, false),
        "LPRINT" => dialogue::print(c, Destination::Fixed(Channel::Printer)),
        "MERGE" => programs::merge(c),
        "NAME" => directory::name(c),
        "NEW" => commands::new(c),
        "NULL" => screen::null(c),
        "OPEN" => files::open(c),
        "OPTION" => option(c),
        "OUT" => code::out(c),
        "POKE" => code::poke(c),
        "PRINT" => dialogue::destination(c).and_then(|to| dialogue::print(c, to)),
        "PUT" if c.accept(b'@') => graphics::put(c),
        "PUT" => records::put(c),
        "RANDOMIZE" => dialogue::randomize(c),
        "READ" => items::one_by_one(c, data::read_items),
        "RESET" => c.finish(|vm| Ok(files::close_all(&mut vm.dialect)?)),
        "RUN" if !c.at_end() && !c.sees(Token::Number) => programs::load(c, true),
        "SAVE" => programs::save(c),
        "STOP" if c.accept_letters("KEY") => refuse_statement(c, "STOP KEY"),
        "SYSTEM" => c.finish(commands::leave),
        "TIME$" => epson::set_clock(c, |clock| &mut clock.time),
        "WAIT" => code::wait(c),
        "WIDTH" => screen::width(c),
        "WRITE" => dialogue::destination(c).and_then(|to| dialogue::write(c, to)),
        _ => statements::common(c, word),
    }
}

/// One of Epson's statements, or else an assignment. So a BASIC-80 program may have a variable called `KEY`.
pub fn named_statement(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let name = c.advance();
    let word = tokens::epson_statement(&c.text()[name.start..name.end]).filter(|_| !is_assignment(c));
    c.seek(if word.is_some() { name.end } else { name.start });
    let Some(word) = word else { return variables::assignment(c) };
    c.charge(Work::Word(word));
    match word {
        "BEEP" => devices::beep(c),
        "CIRCLE" => graphics::circle(c),
        "CLS" => screen::cls(c),
        "COLOR" => screen::color(c),
        "CONNECT" => graphics::connect(c),
        "COPY" => devices::copy(c),
        "GCURSOR" => devices::gcursor(c),
        "KEY" => epson::key(c),
        "LOCATE" => screen::locate(c),
        "PAINT" => graphics::paint(c),
        "PEN" => devices::switch_pen(c),
        "PRESET" => graphics::plot(c, false),
        "PSET" => graphics::plot(c, true),
        "SOUND" => devices::sound(c),
        _ => refuse_statement(c, word),
    }
}

/// Whether an equals sign comes next, after any subscripts. It reads on as far as it needs to.
fn is_assignment(c: &mut Compiler<Qx10>) -> bool {
    let mut depth = i32::from(c.accept(b'('));
    while depth > 0 && !c.at_end() {
        let token = c.advance().token;
        depth += i32::from(matches!(token, Token::Symbol(b'(') | Token::Word("TAB(" | "SPC(")));
        depth -= i32::from(token == Token::Symbol(b')'));
    }
    c.sees(b'=')
}

pub fn function(c: &mut Compiler<Qx10>, word: &'static str) -> Parse<Qx10, Expr<Qx10>> {
    match word {
        "ATTR$" | "DSKF" => refuse_function(c, word),
        "CSRLIN" => Ok(screen::csrlin()),
        "DATE$" => Ok(epson::clock_text(ClockReading::date_text)),
        "DAY" => Ok(epson::day()),
        "EOF" => sequential::eof(c),
        "FRE" => memory::fre(c),
        "INP" => code::inp(c),
        "INPUT" => sequential::input_bytes(c),
        "LOC" => records::loc(c),
        "LOF" => records::lof(c),
        "LPOS" => screen::pos(c, |console| console.printer),
        "PEEK" => code::peek(c),
        "PEN" => devices::pen(c),
        "POINT" => graphics::point(c),
        "POS" => screen::pos(c, |console| console.screen),
        "RND" => numeric::rnd(c, |qx10, argument| qx10.random.next(argument)),
        "STYLE$" => screen::styled(c),
        "TIME$" => Ok(epson::clock_text(ClockReading::time_text)),
        "USR" => code::usr(c),
        "VARPTR" => records::varptr(c),
        _ => functions::common(c, word),
    }
}

/// Recorded: a comma may follow the condition.
fn if_then(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let condition = c.numeric()?;
    c.accept(b',');
    flow::then(c, condition)
}

fn option(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.accept_letters("COUNTRY") {
        screen::country(c)
    } else if c.accept_letters("CURRENCY") {
        screen::currency(c)
    } else if c.accept_letters("STYLE") {
        screen::style(c)
    } else {
        c.expect_letters("BASE").and_then(|()| variables::option_base(c))
    }
}

/// The error for a keyword that MFBASIC is thought to have, but whose form is not known.
fn refuse(vm: &mut Vm<Qx10>, word: &'static str) -> Step {
    vm.dialect.unknown_form = Some(word).filter(|_| vm.trap.handler.is_none());
    Err(Error::IllegalCall.into())
}

fn refuse_statement(c: &mut Compiler<Qx10>, word: &'static str) -> Compiled<Qx10> {
    c.skip_statement();
    c.act(move |vm| refuse(vm, word))
}

fn refuse_function(c: &mut Compiler<Qx10>, word: &'static str) -> Parse<Qx10, Expr<Qx10>> {
    c.gather_arguments(|c, _| c.list(|c| c.expression().map(drop)))?;
    let ty = if word.ends_with('$') { Ty::Text } else { Ty::Integer };
    Ok(Expr::call(ty, Vec::new(), move |vm| refuse(vm, word)))
}
