//! Prompts, messages and typed lines, and the statements of the screen, speaker and clock.

use hardware::pt68k::{COLUMNS, LONGEST_LINE, ROWS, TICKS_PER_SECOND, Typed};
use hardware::{ClockReading, ClockSetting, Cycles};
use numbers::Real;
use numbers::decimal::Decimal;

use super::dialect::Pt;
use super::errors;
use crate::engine::{
    Announcement, ArgType, Compiled, Compiler, Error, Expr, Interrupt, Prompt, Reply, RunResult, Ty, Vm, Wait,
};

pub fn prompt(vm: &mut Vm<Pt>, prompt: Prompt) {
    vm.dialect.typing = Some(prompt);
    if prompt == Prompt::Reply {
        return;
    }
    vm.set_statement_hook(None);
    vm.forget_typed_line();
    vm.dialect.board.fresh_line();
    vm.dialect.board.show(if prompt == Prompt::Ready { b"READY\r\n#" } else { b"#" });
}

pub fn read_line(pt: &mut Pt) -> RunResult<Reply> {
    let is_reply = pt.typing == Some(Prompt::Reply);
    let typed = pt.board.read_line(is_reply).ok_or(Wait::Key)?;
    pt.typing = None;
    match typed {
        Typed::Line(line) if line.len() > LONGEST_LINE => Err(errors::LINE_TOO_LONG.into()),
        Typed::Line(line) => Ok(Reply::Line(line)),
        Typed::Break if is_reply => Err(Interrupt::Break),
        Typed::Break => Ok(Reply::Abandoned),
    }
}

pub fn announce(vm: &mut Vm<Pt>, announcement: Announcement) {
    let at = |place: &str, line: Option<u16>| line.map_or(String::new(), |line| format!(" {place} {line}"));
    let message = match announcement {
        Announcement::Trace { line } => return vm.say(format!("[{line}]\r\n")),
        Announcement::Error { number, line } => {
            // Only the error of a typed line leaves CONT its place.
            if line.is_some() {
                vm.clear_continuation();
            }
            if number == errors::number(Error::NestingTooDeep) {
                vm.truncate_frames(0);
            }
            format!("ERROR #{number}{}: {}", at("IN LINE", line), errors::describe(number).0)
        }
        Announcement::Stop { line } => format!("STOP{}", at("AT", line)),
        Announcement::Break { line } => {
            vm.dialect.board.sound(0, 0);
            format!("BREAK{}", at("AT", line))
        }
        _ => "RE-ENTER".to_owned(),
    };
    vm.dialect.board.fresh_line();
    vm.say(message + "\r\n");
}

pub fn cls(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.finish(|vm| {
        vm.dialect.board.clear_screen();
        vm.dialect.board.io.uses_screen = true;
        Ok(())
    })
}

pub fn locate(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push_all(&[ArgType::Within(1, ROWS as i32), ArgType::Within(1, COLUMNS as i32)])?;
    c.finish(|vm| {
        let [row, column] = vm.pop_integers().map(|place| place as usize - 1);
        vm.dialect.board.locate(column, row);
        Ok(())
    })
}

pub fn color(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push_all(&[ArgType::Within(0, 15); 2])?;
    c.finish(|vm| {
        let [foreground, background] = vm.pop_integers().map(|colour| colour as u8);
        vm.dialect.board.screen.set_colours(foreground, background);
        vm.dialect.board.io.uses_screen = true;
        Ok(())
    })
}

pub fn beep(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.finish(|vm| {
        let end = vm.dialect.board.beep();
        hold_until(vm, end)
    })
}

pub fn sound(c: &mut Compiler<Pt>) -> Compiled<Pt> {
    c.push_all(&[ArgType::Integer, ArgType::Within(0, u16::MAX as i32)])?;
    c.finish(|vm| {
        let [hertz, ticks] = vm.pop_integers();
        let end = vm.dialect.board.sound(hertz.into(), ticks as u16);
        hold_until(vm, end)
    })
}

/// Spends budget after budget, so that Ctrl-C is heeded during a long note.
fn hold_until(vm: &mut Vm<Pt>, end: Cycles) -> RunResult {
    vm.perform(move |vm| {
        let io = &mut vm.dialect.board.io;
        io.cycles = io.cycles.max(end.min(io.deadline));
        if io.cycles < end { Err(Wait::Budget.into()) } else { Ok(()) }
    })
}

/// The value of `TIMER`, in seconds.
pub fn timer(vm: &mut Vm<Pt>) -> Result<Decimal, Error> {
    let ticks = Decimal::from_integer(vm.dialect.board.ticks().into());
    Ok(ticks.over(Decimal::from_integer(TICKS_PER_SECOND as i32))?)
}

/// A function without arguments that spells the present time.
fn clock_text(spell: fn(ClockReading, i64) -> Vec<u8>) -> Expr<Pt> {
    Expr::call(Ty::Text, Vec::new(), move |vm: &mut Vm<Pt>| {
        let now = vm.dialect.board.io.now();
        Ok(vm.push_bytes(&spell(ClockSetting::default().reading_at(now), now))?)
    })
}

pub fn time() -> Expr<Pt> {
    clock_text(|reading, _| reading.time_text().to_vec())
}

pub fn date() -> Expr<Pt> {
    const YEAR_2000: i64 = 946_684_800;
    clock_text(|ClockReading { date: [month, day, year], .. }, now| {
        let century = if now < YEAR_2000 { 19 } else { 20 };
        format!("{month:02X}-{day:02X}-{century}{year:02X}").into_bytes()
    })
}
