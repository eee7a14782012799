//! Function keys, clock, speaker, and the recorders' motors.

use hardware::hx20::{Board, ClockReading};

use super::console::NEWLINE;
use super::dialect::Hx20;
use crate::engine::{Channel, Compiled, Compiler, Error, Expr, Parse, Step, Ty, Vm, Want};
use crate::functions::system::reading;

const FUNCTION_KEYS: u8 = 10;

/// A statement that hands its `N` integer arguments to the board.
fn command<const N: usize>(
    c: &mut Compiler<Hx20>,
    wants: [Want; N],
    act: fn(&mut Board, [i32; N]),
) -> Compiled<Hx20> {
    c.push_all(&wants)?;
    c.act(move |vm| {
        let arguments = vm.pop_integers();
        act(&mut vm.dialect.board, arguments);
        Ok(())
    })
}

pub fn key(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.accept("LIST") {
        return c.act(|vm| list_keys(vm, Channel::Console));
    } else if c.accept("LLIST") {
        return c.act(|vm| list_keys(vm, Channel::Printer));
    }
    c.push_all(&[Want::Within(1, FUNCTION_KEYS.into()), Want::Text])?;
    c.act(|vm| {
        let (text, number) = (vm.pop_bytes(), vm.pop_integer() as u8);
        vm.dialect.board.set_function_text(number - 1, &text);
        Ok(())
    })
}

/// Recorded: only codes below 20 are spelt out, not all control codes.
fn list_keys(vm: &mut Vm<Hx20>, channel: Channel) -> Step {
    for index in 0..FUNCTION_KEYS {
        let mut line = format!("PF{:<3}", index + 1).into_bytes();
        for &code in vm.dialect.board.function_text(index) {
            if code < 20 { line.extend([b'^', code + 64]) } else { line.push(code) }
        }
        line.extend(NEWLINE);
        vm.queue(channel, &line);
    }
    vm.flush()
}

/// `TIME$=` and `DATE$=`.
pub fn set_clock(c: &mut Compiler<Hx20>, part: fn(&mut ClockReading) -> &mut [u8; 3]) -> Compiled<Hx20> {
    c.expect(b'$')?;
    c.expect(b'=')?;
    c.push(Want::Text)?;
    c.act(move |vm| {
        let mut clock = vm.dialect.board.clock();
        *part(&mut clock) = ClockReading::parse(&vm.pop_bytes()).ok_or(Error::IllegalCall)?;
        vm.dialect.board.set_clock(clock);
        Ok(())
    })
}

/// `TIME$` and `DATE$`.
pub fn clock_text(c: &mut Compiler<Hx20>, text: fn(ClockReading) -> [u8; 8]) -> Parse<Hx20, Expr<Hx20>> {
    c.expect(b'$')?;
    Ok(Expr::call(Ty::Text, Vec::new(), move |vm: &mut Vm<Hx20>| {
        Ok(vm.push_bytes(&text(vm.dialect.board.clock()))?)
    }))
}

pub fn set_day(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect(b'=')?;
    command(c, [Want::Within(1, 7)], |board, [day]| {
        board.set_clock(ClockReading { weekday: day as u8, ..board.clock() })
    })
}

pub fn day() -> Expr<Hx20> {
    reading(|vm: &mut Vm<Hx20>| vm.dialect.board.clock().weekday.into())
}

pub fn sound(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    command(c, [Want::BYTE, Want::BYTE], |board, [tone, length]| board.sound(tone as u8, length as u8))
}

pub fn copy(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect_end()?;
    command(c, [], |board, []| board.copy_screen())
}

pub fn wind(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        return command(c, [], |board, []| board.rewind());
    }
    command(c, [Want::Address], |board, [count]| board.wind_to(count as i16))
}

pub fn set_tape_counter(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect(b'=')?;
    command(c, [Want::Address], |board, [count]| board.set_tape_counter(count as i16))
}

pub fn tape_counter() -> Expr<Hx20> {
    reading(|vm: &mut Vm<Hx20>| vm.dialect.board.tape_counter().into())
}

pub fn motor(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let on = if c.accept("ON") { Some(true) } else { c.accept("OFF").then_some(false) };
    c.finish(move |vm| {
        vm.dialect.board.switch_motor(on);
        Ok(())
    })
}
