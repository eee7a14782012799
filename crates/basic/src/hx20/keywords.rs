//! Which function compiles which keyword.

use hardware::ClockReading;
use numbers::using::Style;

use super::dialect::Hx20;
use super::files::{self, directory, programs, records, sectors, sequential};
use super::{areas, code, devices, memory, ram_file, screen};
use crate::engine::{Channel, Compiled, Compiler, Error, Expr, Parse, Token};
use crate::functions::{self, numeric, system::reading};
use crate::statements::print::{self, Destination};
use crate::statements::{self, editing, epson, input, using, variables};

pub fn statement(c: &mut Compiler<Hx20>, word: &'static str) -> Compiled<Hx20> {
    let disk_basic = c.vm.dialect.keywords.disk_basic;
    match word {
        "CLEAR" => memory::clear(c),
        "CLOSE" => files::close(c),
        "CLS" => screen::cls(c),
        "COLOR" => screen::color(c),
        "COPY" => devices::copy(c),
        "DATE" => c.expect(b'$').and_then(|()| epson::set_clock(c, |clock| &mut clock.date)),
        "DAY" => epson::set_day(c),
        "DEF" if c.accept("USR") => code::define_user_routine(c),
        "DEFFIL" => ram_file::deffil(c),
        "DELETE" => editing::delete(c),
        "DSKO$" => sectors::dsko(c),
        "EXEC" => code::exec(c),
        "FIELD" => records::field(c),
        "FILES" => directory::files(c),
        "FILNUM" => memory::filnum(c),
        "FRMAT" => directory::frmat(c),
        "GCLS" => screen::gcls(c),
        "GET" if c.accept(b'%') => ram_file::get(c),
        "GET" if disk_basic => records::get(c),
        "INPUT" => input(c, input::input, sequential::input),
        "KEY" => epson::key(c),
        "KILL" => directory::kill(c),
        "LINE" if c.accept("INPUT") => input(c, input::line_input, sequential::line_input),
        "LINE" => screen::line(c),
        "LIST" => programs::list(c, Channel::Console),
        "LLIST" => programs::list(c, Channel::Printer),
        "LOAD" => programs::load(c, programs::Loading::Replace),
        "LOAD?" => programs::verify(c),
        "LOADM" => programs::loadm(c),
        "LOCATE" => screen::locate(c),
        "LOCATES" => screen::locates(c),
        "LOGIN" => areas::login(c),
        "LPRINT" => print(c, Destination::Fixed(Channel::Printer)),
        "MEMSET" => memory::memset(c),
        "MERGE" => programs::load(c, programs::Loading::Merge),
        "MON" => code::mon(c),
        "MOTOR" => devices::motor(c),
        "NAME" => directory::name(c),
        "NEW" => areas::new(c),
        "OPEN" => files::open(c),
        "OPTION" => c.expect("BASE").and_then(|()| variables::option_base(c)),
        "PCOPY" => areas::pcopy(c),
        "POKE" => code::poke(c),
        "PRESET" => screen::plot(c, false),
        "PRINT" if c.accept(b'#') => {
            sequential::choose_output(c).and_then(|()| print(c, Destination::Chosen))
        }
        "PRINT" => print(c, Destination::Fixed(Channel::Console)),
        "PSET" => screen::plot(c, true),
        "PUT" if c.accept(b'%') => ram_file::put(c),
        "PUT" if disk_basic => records::put(c),
        "RANDOMIZE" => randomize(c),
        "RESET" => directory::reset(c),
        "RUN" if c.sees(Token::Text) => programs::load(c, programs::Loading::Run),
        "SAVE" => programs::save(c),
        "SAVEM" => programs::savem(c),
        "SCREEN" => screen::screen(c),
        "SCROLL" => screen::scroll(c),
        "SOUND" => devices::sound(c),
        "STAT" => areas::stat(c),
        "SYSGEN" => directory::sysgen(c),
        "TAPCNT" => devices::set_tape_counter(c),
        "TIME" => c.expect(b'$').and_then(|()| epson::set_clock(c, |clock| &mut clock.time)),
        "TITLE" => areas::title(c),
        "WHILE" | "WEND" if !disk_basic => Err(c.failure_at_last_word(Error::Syntax)),
        "WIDTH" => screen::width(c),
        "WIND" => devices::wind(c),
        _ => statements::common(c, word),
    }
}

pub fn function(c: &mut Compiler<Hx20>, word: &'static str) -> Parse<Hx20, Expr<Hx20>> {
    match word {
        "CSRLIN" => Ok(reading(|vm: &mut crate::engine::Vm<Hx20>| vm.dialect.board.cursor().1 as i32)),
        "DATE" => c.expect(b'$').map(|()| epson::clock_text(ClockReading::date_text)),
        "DAY" => Ok(epson::day()),
        "DSKF" => directory::dskf(c),
        "DSKI$" => sectors::dski(c),
        "EOF" => sequential::eof(c),
        "FRE" => memory::fre(c),
        "INPUT" => sequential::input_bytes(c),
        "LOC" => records::loc(c),
        "LOF" => sequential::lof(c),
        "PEEK" => code::peek(c),
        "POINT" => screen::point(c),
        "POS" => sequential::pos(c),
        "RND" => numeric::rnd(c, |hx20, argument| hx20.random.next(argument)),
        "TAPCNT" => Ok(devices::tape_counter()),
        "TIME" => c.expect(b'$').map(|()| epson::clock_text(ClockReading::time_text)),
        "USR" => code::usr(c),
        _ => functions::common(c, word),
    }
}

fn print(c: &mut Compiler<Hx20>, to: Destination) -> Compiled<Hx20> {
    if c.accept("USING") { using::print_using(c, to, |_| Style::Microsoft) } else { print::items(c, to) }
}

type Statement = fn(&mut Compiler<Hx20>) -> Compiled<Hx20>;

/// `INPUT` and `LINE INPUT`.
fn input(c: &mut Compiler<Hx20>, from_keyboard: Statement, from_file: Statement) -> Compiled<Hx20> {
    c.forbid_direct()?;
    if c.accept(b'#') {
        return from_file(c);
    }
    c.accept(b';');
    c.act(|vm| {
        vm.dialect.board.begin_prompt();
        Ok(())
    })?;
    from_keyboard(c)
}

fn randomize(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        c.forbid_direct()?;
    }
    input::randomize(c, "Seed? ", |hx20, seed| hx20.random.randomize(seed))
}
