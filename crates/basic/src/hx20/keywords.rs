//! Which function compiles which keyword.

use hardware::ClockReading;
use numbers::using::Style;

use super::dialect::Hx20;
use super::files::{self, directory, programs, sectors, sequential};
use super::{areas, code, console, devices, memory, ram_file, screen};
use crate::engine::{Channel, Compiled, Compiler, Error, Expr, Keyword, Parse, Token};
use crate::files::{records, statements as file_statements};
use crate::functions::{self, numeric, system::reading};
use crate::statements::print::{self, Destination};
use crate::statements::{self, editing, epson, input, renumber, using, variables};

pub fn statement(c: &mut Compiler<Hx20>, word: Keyword) -> Compiled<Hx20> {
    let disk_basic = c.vm.dialect.syntax.disk_basic;
    match word {
        Keyword::Clear => memory::clear(c),
        Keyword::Close => file_statements::close(c),
        Keyword::Cls => screen::cls(c),
        Keyword::Color => screen::color(c),
        Keyword::Copy => devices::copy(c),
        Keyword::Date => c.expect(b'$').and_then(|()| epson::set_clock(c, |clock| &mut clock.date)),
        Keyword::Day => epson::set_day(c),
        Keyword::Def if c.accept(Keyword::Usr) => code::define_user_routine(c),
        Keyword::Deffil => ram_file::deffil(c),
        Keyword::Delete => editing::delete(c),
        Keyword::DskoStr => sectors::dsko(c),
        Keyword::Exec => code::exec(c),
        Keyword::Field => records::field(c),
        Keyword::Files => directory::files(c),
        Keyword::Filnum => memory::filnum(c),
        Keyword::Frmat => directory::frmat(c),
        Keyword::Gcls => screen::gcls(c),
        Keyword::Get if c.accept(b'%') => ram_file::get(c),
        Keyword::Get if disk_basic => records::get(c),
        Keyword::Input => input(c, input::input, files::input::input),
        Keyword::Key => epson::key(c),
        Keyword::Kill => file_statements::kill(c),
        Keyword::Line if c.accept(Keyword::Input) => input(c, input::line_input, files::input::line_input),
        Keyword::Line => screen::line(c),
        Keyword::List => programs::list(c, Channel::Console),
        Keyword::Llist => programs::list(c, Channel::Printer),
        Keyword::Load => programs::load(c, programs::Loading::Replace),
        Keyword::LoadVerify => programs::verify(c),
        Keyword::Loadm => programs::loadm(c),
        Keyword::Locate => screen::locate(c),
        Keyword::Locates => screen::locates(c),
        Keyword::Login => areas::login(c),
        Keyword::Lprint => epson::lprint(c, print),
        Keyword::Memset => memory::memset(c),
        Keyword::Merge => programs::load(c, programs::Loading::Merge),
        Keyword::Mon => code::mon(c),
        Keyword::Motor => devices::motor(c),
        Keyword::Name => file_statements::name(c),
        Keyword::New => areas::new(c),
        Keyword::Open => files::open(c),
        Keyword::Option => c.expect(Keyword::Base).and_then(|()| variables::option_base(c)),
        Keyword::Pcopy => areas::pcopy(c),
        Keyword::Poke => code::poke(c),
        Keyword::Preset => screen::plot(c, false),
        Keyword::Print if c.accept(b'#') => {
            sequential::choose_output(c).and_then(|()| print(c, Destination::Chosen))
        }
        Keyword::Print => print(c, Destination::Fixed(Channel::Console)),
        Keyword::Pset => screen::plot(c, true),
        Keyword::Put if c.accept(b'%') => ram_file::put(c),
        Keyword::Put if disk_basic => records::put(c),
        Keyword::Randomize => randomize(c),
        Keyword::Renum => renum(c),
        Keyword::Reset => directory::reset(c),
        Keyword::Run if c.sees(Token::Text) => programs::load(c, programs::Loading::Run),
        Keyword::Save => programs::save(c),
        Keyword::Savem => programs::savem(c),
        Keyword::Screen => screen::screen(c),
        Keyword::Scroll => screen::scroll(c),
        Keyword::Sound => devices::sound(c),
        Keyword::Stat => areas::stat(c),
        Keyword::Sysgen => directory::sysgen(c),
        Keyword::Tapcnt => devices::set_tape_counter(c),
        Keyword::Time => c.expect(b'$').and_then(|()| epson::set_clock(c, |clock| &mut clock.time)),
        Keyword::Title => areas::title(c),
        Keyword::While | Keyword::Wend if !disk_basic => Err(c.failure_at_last_word(Error::Syntax)),
        Keyword::Width => screen::width(c),
        Keyword::Wind => devices::wind(c),
        _ => statements::common(c, word),
    }
}

pub fn function(c: &mut Compiler<Hx20>, word: Keyword) -> Parse<Hx20, Expr<Hx20>> {
    match word {
        Keyword::Csrlin => Ok(reading(|vm: &mut crate::engine::Vm<Hx20>| vm.dialect.board.cursor().1 as i32)),
        Keyword::Date => c.expect(b'$').map(|()| epson::clock_text(ClockReading::date_text)),
        Keyword::Day => Ok(epson::day()),
        Keyword::Dskf => directory::dskf(c),
        Keyword::DskiStr => sectors::dski(c),
        Keyword::Eof => sequential::eof(c),
        Keyword::Fre => memory::fre(c),
        Keyword::Input => file_statements::input_bytes(c),
        Keyword::Loc => sequential::loc(c),
        Keyword::Lof => sequential::lof(c),
        Keyword::Peek => code::peek(c),
        Keyword::Point => screen::point(c),
        Keyword::Pos => sequential::pos(c),
        Keyword::Rnd => numeric::rnd(c, |hx20, argument| hx20.random.next(argument)),
        Keyword::Tapcnt => Ok(devices::tape_counter()),
        Keyword::Time => c.expect(b'$').map(|()| epson::clock_text(ClockReading::time_text)),
        Keyword::Usr => code::usr(c),
        _ => functions::common(c, word),
    }
}

/// Recorded: it resets before it reads its numbers, and takes no full stop for one.
fn renum(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.act(|vm| {
        vm.reset();
        Ok(())
    })?;
    renumber::renum(c, renumber::line_number, 10)
}

fn print(c: &mut Compiler<Hx20>, to: Destination) -> Compiled<Hx20> {
    if c.accept(Keyword::Using) {
        using::print_using(c, to, |_| Style::Microsoft)
    } else {
        print::items(c, to)
    }
}

type Statement = fn(&mut Compiler<Hx20>) -> Compiled<Hx20>;

/// `INPUT` and `LINE INPUT`.
fn input(c: &mut Compiler<Hx20>, from_keyboard: Statement, from_file: Statement) -> Compiled<Hx20> {
    c.forbid_direct()?;
    c.accept(b';');
    if c.accept(b'#') {
        return from_file(c);
    }
    console::begin_prompt(c)?;
    from_keyboard(c)
}

fn randomize(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        c.forbid_direct()?;
        console::begin_prompt(c)?;
    }
    input::randomize(c, "Seed? ", |hx20, seed| hx20.random.randomize(seed))
}
