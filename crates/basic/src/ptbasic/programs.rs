//! Commands on the whole program, and `EXEC`.

use hardware::pt68k::{FileName, LONGEST_LINE, rex_command, with_line_feeds};
use media::charset::Charset;
use numbers::decimal::Places;

use super::channels::{self, Direction};
use super::dialect::Pt;
use super::errors::{self, of_rex};
use super::text;
use crate::LoadError;
use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Dialect, Error, Interrupt, Position, RunResult, Token, Vm,
};
use crate::files::require_program_size;
use crate::saved::mark_saved;
use crate::statements::editing::{erase_program, list_lines};
use crate::statements::flow::go;
use crate::statements::host_text::in_own_codes;

/// The lines of a listing as they are stored.
pub fn encode(listing: &[Vec<u8>]) -> Result<Vec<u8>, LoadError> {
    Vm::<Pt>::encode_listing(listing, |typed| Ok(text::stored(typed)))
}

pub fn list(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    channels::choose(c, Direction::Output)?;
    let line =
        |c: &mut Compiler<Pt>| if c.sees(Token::Number) { c.line_number().map(Some) } else { Ok(None) };
    let first = line(c)?;
    let last = if c.accept(b',') || c.accept(b'-') { line(c)? } else { first };
    c.finish(move |vm| {
        list_lines(vm, vm.channel(), vm.lines_between(first.unwrap_or(0)..=last.unwrap_or(u16::MAX)))
    })
}

pub fn new(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.finish(|vm| {
        erase_program(vm)?;
        vm.dialect.places = Places::default();
        Err(Interrupt::End)
    })
}

fn pop_name(vm: &mut Vm<Pt>) -> Result<FileName, Error> {
    FileName::parse(&vm.pop_bytes(), b"BAS").map_err(of_rex)
}

pub fn save(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push(ArgType::Text)?;
    c.finish(|vm| {
        let (name, mut listing) = (pop_name(vm)?, Vec::new());
        for mut line in (0..vm.lines().len()).filter_map(|index| vm.listed_line(index)) {
            // A full line that was typed with no blank after its number could not be loaded with one.
            if line.len() > LONGEST_LINE
                && let Some(blank) = line.iter().position(|&byte| byte == b' ')
            {
                line.remove(blank);
            }
            listing.extend(line.into_iter().chain([b'\n']));
        }
        name.write(&mut vm.dialect.board.io, &listing).map_err(of_rex)?;
        mark_saved(vm);
        Ok(())
    })
}

/// `LOAD` and `CHAIN`, which differ in what comes `afterwards`.
fn load_and(c: &mut Compiler<Pt>, afterwards: fn(&mut Vm<Pt>) -> RunResult) -> Compiled<Pt> {
    c.push(ArgType::Text)?;
    c.finish(move |vm| {
        let file = pop_name(vm)?.read(&mut vm.dialect.board.io).map_err(of_rex)?;
        require_program_size(&file, &mut vm.dialect.board.io)?;
        let file = in_own_codes(&file, Charset::Cp437, &mut vm.dialect.board.io).into_owned();
        let listing: Vec<_> =
            with_line_feeds(file).split(|&byte| byte == b'\n').map(<[u8]>::to_vec).collect();
        listing.iter().try_for_each(|line| check_line(line))?;
        let lines = encode(&listing).map_err(|_| Error::Syntax)?;
        vm.full_reset()?;
        vm.replace_program(&lines)?;
        mark_saved(vm);
        afterwards(vm)
    })
}

/// Refuses a line of a file that is too long or has no number.
fn check_line(line: &[u8]) -> Result<(), Error> {
    if line.len() > LONGEST_LINE {
        return Err(errors::LINE_TOO_LONG);
    }
    match text::split_line(line)? {
        (None, [_, ..]) => Err(Error::Syntax),
        _ => Ok(()),
    }
}

pub fn load(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    load_and(c, |_| Err(Interrupt::End))
}

pub fn chain(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    load_and(c, |vm| go(vm, Position::start_of(0)))
}

pub fn exec(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push(ArgType::Text)?;
    c.finish(|vm| {
        let command = vm.pop_bytes();
        let shown = rex_command(&mut vm.dialect.board.io, &command).map_err(of_rex)?;
        let mut at = 0;
        // A line at a time, so that Ctrl-C can stop a long file.
        vm.perform(move |vm| {
            vm.flush()?;
            while let Some(length) = shown[at..].iter().position(|&byte| byte == b'\n') {
                vm.queue(Channel::Console, &shown[at..at + length]);
                vm.queue(Channel::Console, b"\r\n");
                at += length + 1;
                vm.flush()?;
            }
            Ok(())
        })
    })
}

pub fn system(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.finish(|vm| {
        Pt::close_files(vm)?;
        vm.dialect.board.fresh_line();
        Err(Interrupt::Leave)
    })
}
