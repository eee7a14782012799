//! The function keys, the clock and `LPRINT`, which both of Epson's BASICs have.

use hardware::ClockReading;

use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Dialect, Error, Expr, Keyword, PrintItem, RunResult, Ty, Vm,
};
use crate::functions::system::reading;
use crate::statements::print::Destination;

const FUNCTION_KEYS: u8 = 10;

/// A BASIC on a machine with ten function keys and a calendar clock.
pub trait Epson: Dialect {
    /// What stands before a key's number.
    const KEY_LABEL: &str;

    fn clock(&self) -> ClockReading;
    /// It may refuse an impossible reading.
    fn set_clock(&mut self, reading: ClockReading) -> Result<(), Error>;
    /// What a key types, from 0.
    fn function_text(&self, index: u8) -> &[u8];
    fn set_function_text(&mut self, index: u8, text: &[u8]);
    /// Whether a channel needs a line end to be at the start of a line.
    fn is_mid_line(&self, channel: Channel) -> bool;
}

/// `LPRINT`, of which `print` compiles the items. The printer is the channel for as long as it runs.
pub fn lprint<D: Epson>(
    c: &mut Compiler<D>,
    print: fn(&mut Compiler<D>, Destination) -> Compiled<D>,
) -> Compiled<D> {
    let choose = |channel| {
        move |vm: &mut Vm<D>| {
            vm.set_channel(channel);
            Ok(())
        }
    };
    c.act(choose(Channel::Printer))?;
    print(c, Destination::Fixed(Channel::Printer))?;
    c.finish(choose(Channel::Console))
}

/// Prints rows, each followed by a line end unless it has filled its line. An empty row only ends a line that is open.
pub fn print_rows<D: Epson>(vm: &mut Vm<D>, channel: Channel, rows: Vec<Vec<u8>>) -> RunResult {
    let (mut rows, mut row_sent) = (rows.into_iter(), false);
    vm.perform(move |vm| {
        loop {
            vm.flush()?;
            if !std::mem::take(&mut row_sent) {
                let Some(row) = rows.next() else { return Ok(()) };
                vm.queue(channel, &row);
                row_sent = true;
            } else if vm.dialect.is_mid_line(channel) {
                vm.queue_print_item(channel, PrintItem::Newline);
            }
        }
    })
}

pub fn key<D: Epson>(c: &mut Compiler<D>) -> Compiled<D> {
    if c.accept(Keyword::List) {
        return c.act(|vm| list_keys(vm, Channel::Console));
    } else if c.accept(Keyword::Llist) {
        return c.act(|vm| list_keys(vm, Channel::Printer));
    }
    c.push_all(&[ArgType::Within(1, FUNCTION_KEYS.into()), ArgType::Text])?;
    c.act(|vm| {
        let (text, number) = (vm.pop_bytes(), vm.pop_integer() as u8);
        vm.dialect.set_function_text(number - 1, &text);
        Ok(())
    })
}

/// Recorded on the HX-20: only codes below 20 are spelt out, not all control codes.
fn list_keys<D: Epson>(vm: &mut Vm<D>, channel: Channel) -> RunResult {
    let mut rows = vec![Vec::new()];
    for index in 0..FUNCTION_KEYS {
        let mut line = format!("{}{:<3}", D::KEY_LABEL, index + 1).into_bytes();
        for &code in vm.dialect.function_text(index) {
            if code < 20 { line.extend([b'^', code + 64]) } else { line.push(code) }
        }
        rows.push(line);
    }
    print_rows(vm, channel, rows)
}

/// What follows `TIME$` or `DATE$` in an assignment.
pub fn set_clock<D: Epson>(c: &mut Compiler<D>, part: fn(&mut ClockReading) -> &mut [u8; 3]) -> Compiled<D> {
    c.expect(b'=')?;
    c.push(ArgType::Text)?;
    c.act(move |vm| {
        let mut clock = vm.dialect.clock();
        *part(&mut clock) = ClockReading::parse(&vm.pop_bytes()).ok_or(Error::IllegalCall)?;
        Ok(vm.dialect.set_clock(clock)?)
    })
}

/// `TIME$` and `DATE$`.
pub fn clock_text<D: Epson>(text: fn(&ClockReading) -> [u8; 8]) -> Expr<D> {
    Expr::call(Ty::Text, Vec::new(), move |vm: &mut Vm<D>| Ok(vm.push_bytes(&text(&vm.dialect.clock()))?))
}

pub fn set_day<D: Epson>(c: &mut Compiler<D>) -> Compiled<D> {
    c.expect(b'=')?;
    c.push(ArgType::Within(1, 7))?;
    c.act(|vm| {
        let weekday = vm.pop_integer() as u8;
        Ok(vm.dialect.set_clock(ClockReading { weekday, ..vm.dialect.clock() })?)
    })
}

pub fn day<D: Epson>() -> Expr<D> {
    reading(|vm: &mut Vm<D>| vm.dialect.clock().weekday.into())
}
