//! Function keys, clock, speaker, and the recorders' motors.

use hardware::hx20::{Board, ClockReading};

use super::console;
use super::dialect::Hx20;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, Expr, Keyword, Vm};
use crate::functions::system::reading;
use crate::statements::epson::Epson;

impl Epson for Hx20 {
    const KEY_LABEL: &str = "PF";

    fn clock(&self) -> ClockReading {
        self.board.clock()
    }

    fn set_clock(&mut self, reading: ClockReading) -> Result<(), Error> {
        self.board.set_clock(reading);
        Ok(())
    }

    fn function_text(&self, index: u8) -> &[u8] {
        self.board.function_text(index)
    }

    fn set_function_text(&mut self, index: u8, text: &[u8]) {
        self.board.set_function_text(index, text);
    }

    fn is_mid_line(&self, channel: Channel) -> bool {
        console::carriage(self, channel).is_mid_line()
    }
}

/// A statement that hands its `N` integer arguments to the board.
fn command<const N: usize>(
    c: &mut Compiler<Hx20>,
    arg_types: [ArgType; N],
    act: fn(&mut Board, [i32; N]),
) -> Compiled<Hx20> {
    c.push_all(&arg_types)?;
    c.act(move |vm| {
        let arguments = vm.pop_integers();
        act(&mut vm.dialect.board, arguments);
        Ok(())
    })
}

pub fn sound(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    command(c, [ArgType::BYTE, ArgType::BYTE], |board, [tone, length]| board.sound(tone as u8, length as u8))
}

pub fn copy(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect_end()?;
    command(c, [], |board, []| board.copy_screen())
}

pub fn wind(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() {
        return command(c, [], |board, []| board.rewind());
    }
    command(c, [ArgType::Address], |board, [count]| board.wind_to(count as i16))
}

pub fn set_tape_counter(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect(b'=')?;
    command(c, [ArgType::Address], |board, [count]| board.set_tape_counter(count as i16))
}

pub fn tape_counter() -> Expr<Hx20> {
    reading(|vm: &mut Vm<Hx20>| vm.dialect.board.tape_counter().into())
}

pub fn motor(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let on = if c.accept(Keyword::On) {
        Some(true)
    } else if c.accept(Keyword::Off) {
        Some(false)
    } else {
        None
    };
    c.finish(move |vm| {
        vm.dialect.board.switch_motor(on);
        Ok(())
    })
}
