//! Which function compiles which keyword.

use hardware::ClockReading;

use super::dialect::Qx10;
use super::files::{self, chain, directory, positions, programs, sequential};
use super::{code, commands, devices, dialogue, graphics, memory, screen, tokens};
use crate::engine::{
    Channel, Compiled, Compiler, Error, Expr, Keyword, Parse, RunResult, Token, Ty, Vm, Work,
};
use crate::files::{close_all, records, statements as file_statements};
use crate::functions::{self, numeric};
use crate::statements::{self, data, epson, flow, variables};

pub fn statement(c: &mut Compiler<Qx10>, word: Keyword) -> Compiled<Qx10> {
    match word {
        Keyword::Call => code::call(c),
        Keyword::Chain => chain::chain(c),
        Keyword::Clear => memory::clear(c),
        Keyword::Close => file_statements::close(c),
        Keyword::Common => chain::common(c),
        Keyword::DateStr => epson::set_clock(c, |clock| &mut clock.date),
        Keyword::Day => epson::set_day(c),
        Keyword::Def if c.accept(Keyword::Usr) => code::define_user_routine(c),
        Keyword::Delete => commands::delete(c),
        Keyword::Edit => commands::edit(c),
        Keyword::Field => records::field(c),
        Keyword::Files => directory::files(c),
        Keyword::Get if c.accept(b'@') => graphics::get(c),
        Keyword::Get => records::get(c),
        Keyword::If => if_then(c),
        Keyword::Input if c.accept(b'#') => sequential::input(c),
        Keyword::Input => dialogue::input(c),
        Keyword::Kill => file_statements::kill(c),
        Keyword::Line if c.accept(Keyword::Input) => dialogue::line_input(c),
        Keyword::Line => graphics::line(c),
        Keyword::List => commands::list(c, Channel::Console),
        Keyword::Llist => commands::list(c, Channel::Printer),
        Keyword::Load => programs::load(c, false),
        Keyword::Lprint => epson::lprint(c, dialogue::print),
        Keyword::Merge => programs::merge(c),
        Keyword::Name => file_statements::name(c),
        Keyword::New => commands::new(c),
        Keyword::Null => screen::null(c),
        Keyword::Open => files::open(c),
        Keyword::Option => option(c),
        Keyword::Out => code::out(c),
        Keyword::Poke => code::poke(c),
        Keyword::Print => dialogue::destination(c).and_then(|to| dialogue::print(c, to)),
        Keyword::Put if c.accept(b'@') => graphics::put(c),
        Keyword::Put => records::put(c),
        Keyword::Randomize => dialogue::randomize(c),
        Keyword::Read => data::read_in_turn(c),
        Keyword::Renum => commands::renum(c),
        Keyword::Reset => c.finish(|vm| Ok(close_all(vm)?)),
        Keyword::Run if !c.at_end() && !c.sees(Token::Number) => programs::load(c, true),
        Keyword::Save => programs::save(c),
        Keyword::Stop if c.accept_letters("KEY") => refuse_statement(c, Keyword::StopKey),
        Keyword::System => c.finish(commands::leave),
        Keyword::TimeStr => epson::set_clock(c, |clock| &mut clock.time),
        Keyword::Wait => code::wait(c),
        Keyword::Width => screen::width(c),
        Keyword::Write => dialogue::destination(c).and_then(|to| dialogue::write(c, to)),
        _ => statements::common(c, word),
    }
}

/// One of Epson's statements, or else an assignment. So a BASIC-80 program may have a variable called `KEY`.
pub fn named_statement(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let name = c.advance();
    let word = tokens::epson_statement(&c.text()[name.start..name.end]).filter(|_| !is_assignment(c));
    c.seek(if word.is_some() { name.end } else { name.start });
    let Some(word) = word else { return c.assignment() };
    c.charge(Work::Keyword(word));
    match word {
        Keyword::Beep => devices::beep(c),
        Keyword::Circle => graphics::circle(c),
        Keyword::Cls => screen::cls(c),
        Keyword::Color => screen::color(c),
        Keyword::Connect => graphics::connect(c),
        Keyword::Copy => devices::copy(c),
        Keyword::Gcursor => devices::gcursor(c),
        Keyword::Key => epson::key(c),
        Keyword::Locate => screen::locate(c),
        Keyword::Paint => graphics::paint(c),
        Keyword::Pen => devices::switch_pen(c),
        Keyword::Preset => graphics::plot(c, false),
        Keyword::Pset => graphics::plot(c, true),
        Keyword::Sound => devices::sound(c),
        _ => refuse_statement(c, word),
    }
}

/// Whether an equals sign comes next, after any subscripts. It reads on as far as it needs to.
fn is_assignment(c: &mut Compiler<Qx10>) -> bool {
    let mut depth = i32::from(c.accept(b'('));
    while depth > 0 && !c.at_end() {
        let token = c.advance().token;
        depth += i32::from(matches!(
            token,
            Token::Symbol(b'(') | Token::Keyword(Keyword::TabParen | Keyword::SpcParen)
        ));
        depth -= i32::from(token == Token::Symbol(b')'));
    }
    c.sees(b'=')
}

pub fn function(c: &mut Compiler<Qx10>, word: Keyword) -> Parse<Qx10, Expr<Qx10>> {
    match word {
        Keyword::AttrStr | Keyword::Dskf => refuse_function(c, word),
        Keyword::Csrlin => Ok(screen::csrlin()),
        Keyword::DateStr => Ok(epson::clock_text(ClockReading::date_text)),
        Keyword::Day => Ok(epson::day()),
        Keyword::Eof => sequential::eof(c),
        Keyword::Fre => memory::fre(c),
        Keyword::Inp => code::inp(c),
        Keyword::Input => file_statements::input_bytes(c),
        Keyword::Loc => positions::loc(c),
        Keyword::Lof => positions::lof(c),
        Keyword::Lpos => screen::pos(c, |console| console.printer),
        Keyword::Peek => code::peek(c),
        Keyword::Pen => devices::pen(c),
        Keyword::Point => graphics::point(c),
        Keyword::Pos => screen::pos(c, |console| console.screen),
        Keyword::Rnd => numeric::rnd(c, |qx10, argument| qx10.random.next(argument)),
        Keyword::StyleStr => screen::styled(c),
        Keyword::TimeStr => Ok(epson::clock_text(ClockReading::time_text)),
        Keyword::Usr => code::usr(c),
        Keyword::Varptr => positions::varptr(c),
        _ => functions::common(c, word),
    }
}

/// Recorded: a comma may follow the condition, and `GOTO` there is just another `THEN`.
fn if_then(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    flow::conditional(c, |c| {
        c.accept(b',');
        c.accept(Keyword::Then) || c.accept(Keyword::Goto)
    })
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
fn refuse(vm: &mut Vm<Qx10>, word: Keyword) -> RunResult {
    vm.dialect.unknown_form = if vm.trap().handler.is_none() { Some(word) } else { None };
    Err(Error::IllegalCall.into())
}

fn refuse_statement(c: &mut Compiler<Qx10>, word: Keyword) -> Compiled<Qx10> {
    c.skip_statement();
    c.act(move |vm| refuse(vm, word))
}

fn refuse_function(c: &mut Compiler<Qx10>, word: Keyword) -> Parse<Qx10, Expr<Qx10>> {
    c.gather_arguments(|c, _| c.list(|c| c.expression().map(drop)))?;
    let ty = if word.spelling().ends_with('$') { Ty::Text } else { Ty::Integer };
    Ok(Expr::call(ty, Vec::new(), move |vm| refuse(vm, word)))
}
