//! Speaker, clock, function keys, light pen and graphic cursor.

use std::time::Duration;

use hardware::qx10::{HEIGHT, Point, ROWS, WIDTH, code};
use hardware::{ClockReading, ClockSetting};
use numbers::Arithmetic;

use super::dialect::Qx10;
use super::graphics::{pop_point, push_point};
use super::screen::terminal;
use crate::engine::{
    ArgType, Channel, Compiled, Compiler, Devices, Error, Expr, Item, Keyword, Parse, RunResult, Ty, Type, Vm,
};
use crate::statements::epson::Epson;
use crate::statements::items::store_item;

const LONGEST_KEY_TEXT: usize = 15;
/// Pixels that the graphic cursor moves for a key, until a digit chooses another number.
const DEFAULT_STEP: i32 = 4;

impl Epson for Qx10 {
    const KEY_LABEL: &str = "F";

    fn is_mid_line(&self, channel: Channel) -> bool {
        if channel == Channel::Printer { self.console.printer } else { self.console.screen }.column != 0
    }

    fn clock(&self) -> ClockReading {
        self.board.clock.reading_at(self.board.io.now())
    }

    fn set_clock(&mut self, reading: ClockReading) -> Result<(), Error> {
        let ClockReading { date: [0x01..=0x12, 0x01..=0x31, _], time: [..=0x23, ..=0x59, ..=0x59], .. } =
            reading
        else {
            return Err(Error::IllegalCall);
        };
        self.board.clock = ClockSetting { reading, host_time: self.board.io.now() };
        Ok(())
    }

    fn function_text(&self, index: u8) -> &[u8] {
        &self.board.function_keys[usize::from(index)]
    }

    fn set_function_text(&mut self, index: u8, text: &[u8]) {
        self.board.function_keys[usize::from(index)] = text[..text.len().min(LONGEST_KEY_TEXT)].to_vec();
    }
}

fn hundredths(count: i32) -> Duration {
    Duration::from_millis(10) * count as u32
}

/// The program goes on when the tone is over.
fn wait_for(vm: &mut Vm<Qx10>, length: Duration) -> RunResult {
    let cycles = vm.dialect.board.io.cycles_in(length);
    vm.dialect.spend(cycles)
}

pub fn beep(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push_if(!c.at_end(), ArgType::COUNT)?;
    c.finish(|vm| {
        let length = vm.pop_optional().map(hundredths);
        let length = vm.dialect.board.beep(length);
        wait_for(vm, length)
    })
}

pub fn sound(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push_all(&[ArgType::COUNT, ArgType::COUNT])?;
    c.finish(|vm| {
        let [hertz, length] = vm.pop_integers();
        vm.dialect.board.tone(hertz.into(), hundredths(length));
        wait_for(vm, hundredths(length))
    })
}

pub fn copy(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    /// An estimate for a dot-matrix printer.
    const PRINTING_TIME: Duration = Duration::from_secs(20);
    c.finish(|vm| {
        super::console::end_printer_line(&mut vm.dialect);
        vm.dialect.board.print_screen();
        wait_for(vm, PRINTING_TIME)
    })
}

pub fn switch_pen(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let on = c.accept(Keyword::On);
    if !on {
        c.expect_letters("OFF")?;
    }
    c.finish(move |vm| {
        vm.dialect.board.pen.switch(on);
        vm.dialect.board.io.uses_screen |= on;
        Ok(())
    })
}

/// Whether the pen has touched, then its last pixel, then the column and row of that.
pub fn pen(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    c.call(Ty::Integer, &[ArgType::Within(0, 4)], |vm| {
        let (what, board) = (vm.pop_integer() as usize, &mut vm.dialect.board);
        let (x, y) = board.pen.dot();
        let place = [x, y, x * board.terminal.screen.columns() / WIDTH + 1, y * ROWS / HEIGHT + 1];
        let value = if what == 0 { -i32::from(board.pen.take_touch()) } else { place[what - 1] as i32 };
        vm.return_integer(value)
    })
}

/// `GCURSOR (x,y),(vx,vy)`.
pub fn gcursor(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_point(c)?;
    c.expect(b',')?;
    c.expect(b'(')?;
    let start = c.next_start();
    let x = c.target()?;
    c.expect(b',')?;
    let y = c.target()?;
    if x.name.ty == Type::Text || y.name.ty == Type::Text {
        return Err(c.failure_since(start, Error::TypeMismatch));
    }
    c.expect(b')')?;
    c.finish(move_cross)?;
    store_item(c, x)?;
    store_item(c, y)
}

/// Lets the cursor keys and the light pen move a cross until RETURN, and queues its place.
fn move_cross(vm: &mut Vm<Qx10>) -> RunResult {
    let (mut cross, mut step): (Point, _) = (pop_point(vm), DEFAULT_STEP);
    vm.perform(move |vm| {
        loop {
            if vm.dialect.board.pen.take_touch() {
                let (x, y) = vm.dialect.board.pen.dot();
                cross = (x as i32, y as i32);
            }
            cross = (cross.0.clamp(0, WIDTH as i32 - 1), cross.1.clamp(0, HEIGHT as i32 - 1));
            terminal(vm).screen.cross = Some(cross);
            match vm.dialect.read_key()? {
                code::LEFT => cross.0 -= step,
                code::RIGHT => cross.0 += step,
                code::UP => cross.1 -= step,
                code::DOWN => cross.1 += step,
                digit @ b'1'..=b'9' => step = (digit - b'0').into(),
                code::RETURN => break,
                _ => {}
            }
        }
        (terminal(vm).screen.cross, vm.dialect.last_point) = (None, cross);
        for value in [cross.0, cross.1] {
            vm.push_item(Item::Number(Arithmetic::from_integer(value as i16)));
        }
        Ok(())
    })
}
