//! Statements and functions for text on the screen.

use hardware::qx10::{ROWS, Style, Terminal};
use media::Country;

use super::console::{self, Carriage, Console};
use super::dialect::Qx10;
use crate::engine::{ArgType, Argument, Compiled, Compiler, Error, Expr, Keyword, Parse, RunResult, Ty, Vm};
use crate::functions::system::reading;

pub const COLOUR: ArgType = ArgType::Within(0, 7);
/// BASIC-80's narrowest line.
const WIDTH: ArgType = ArgType::Within(15, 255);

/// The terminal, for a statement that makes no sense unless the screen is seen.
pub fn terminal(vm: &mut Vm<Qx10>) -> &mut Terminal {
    vm.dialect.board.io.uses_screen = true;
    &mut vm.dialect.board.terminal
}

pub fn cls(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.finish(|vm| {
        console::fresh_line(&mut vm.dialect);
        terminal(vm).clear();
        Ok(())
    })
}

/// 40 and 80 choose the display mode. Any other width is only a line length, as in BASIC-80.
pub fn width(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let of_printer = c.accept(Keyword::Lprint);
    c.push(if of_printer { ArgType::Within(1, 255) } else { WIDTH })?;
    c.finish(move |vm| {
        let width = vm.pop_integer() as u8;
        let Qx10 { board, console, .. } = &mut vm.dialect;
        if of_printer {
            console.printer.width = width;
        } else if matches!(width, 40 | 80) {
            board.terminal.set_wide_characters(width == 40);
            board.io.uses_screen |= width == 40;
            console.screen = Carriage::new(width);
        } else {
            console.screen.width = width;
        }
        Ok(())
    })
}

pub fn null(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::BYTE)?;
    c.finish(|vm| {
        vm.dialect.console.nulls = vm.pop_integer() as u8;
        Ok(())
    })
}

pub fn locate(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() {
        return Ok(());
    }
    c.push_optionals(&[ArgType::Within(1, 80), ArgType::Within(1, ROWS as i32), ArgType::Within(0, 1)])?;
    c.finish(|vm| {
        let [x, y, switch] = vm.pop_optionals();
        let terminal = terminal(vm);
        let (column, row) = terminal.cursor();
        let (column, row) = (x.map_or(column, |x| x as usize - 1), y.map_or(row, |y| y as usize - 1));
        if column >= terminal.screen.columns() {
            return Err(Error::IllegalCall.into());
        }
        if x.or(y).is_some() {
            terminal.locate(column, row);
            vm.dialect.console.screen.column = column as u8;
        }
        vm.dialect.console.cursor_on = switch.map_or(vm.dialect.console.cursor_on, |switch| switch == 1);
        Ok(())
    })
}

pub fn color(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push_optionals(&[COLOUR, COLOUR])?;
    c.finish(|vm| {
        let [foreground, background] = vm.pop_optionals().map(|colour| colour.map(|colour| colour as u8));
        let screen = &mut terminal(vm).screen;
        screen.set_colours(
            foreground.unwrap_or(screen.foreground()),
            background.unwrap_or(screen.background()),
        );
        Ok(())
    })
}

/// A statement that takes the first character of a string.
fn with_initial(c: &mut Compiler<Qx10>, set: fn(&mut Qx10, u8) -> RunResult) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.finish(move |vm| {
        let initial = vm.pop_bytes().first().copied().ok_or(Error::IllegalCall)?;
        set(&mut vm.dialect, initial)
    })
}

pub fn country(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    with_initial(c, |qx10, initial| {
        let country = match initial.to_ascii_uppercase() {
            b'U' => Country::Usa,
            b'F' => Country::France,
            b'G' => Country::Germany,
            b'E' => Country::England,
            b'D' => Country::Denmark,
            b'W' => Country::Sweden,
            b'I' => Country::Italy,
            b'S' => Country::Spain,
            _ => return Err(Error::IllegalCall.into()),
        };
        qx10.board.set_country(country);
        Ok(())
    })
}

pub fn currency(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    with_initial(c, |qx10, symbol| {
        qx10.currency = Some(symbol);
        Ok(())
    })
}

fn pop_style(vm: &mut Vm<Qx10>) -> Result<Style, Error> {
    Style::numbered(vm.pop_integer() as u8).ok_or(Error::IllegalCall)
}

pub fn style(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::BYTE)?;
    c.finish(|vm| {
        terminal(vm).style = pop_style(vm)?;
        Ok(())
    })
}

/// `STYLE$`. Control codes stay one byte long.
pub fn styled(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    c.call(Ty::Text, &[ArgType::Text, ArgType::BYTE], |vm| {
        let lead = pop_style(vm)?.lead_byte();
        let plain = vm.pop_bytes().into_iter().filter(|&code| Style::led_by(code).is_none());
        let mut text = Vec::new();
        for code in plain {
            if code >= b' ' {
                text.push(lead);
            }
            text.push(code);
        }
        vm.dialect.board.io.uses_screen = true;
        Ok(vm.push_bytes(&text)?)
    })
}

pub fn csrlin() -> Expr<Qx10> {
    reading(|vm: &mut Vm<Qx10>| vm.dialect.board.terminal.cursor().1 as i32 + 1)
}

/// `POS` and `LPOS`, whose argument is a dummy.
pub fn pos(c: &mut Compiler<Qx10>, carriage: fn(&Console) -> Carriage) -> Parse<Qx10, Expr<Qx10>> {
    let dummy = c.bracketed(0, Compiler::expression)?;
    let is_text = dummy.ty == Ty::Text;
    Ok(Expr::call(Ty::Integer, vec![Argument::as_is(dummy)], move |vm: &mut Vm<Qx10>| {
        if is_text {
            vm.pop_text();
        } else {
            vm.pop_number();
        }
        vm.return_integer(i32::from(carriage(&vm.dialect.console).column) + 1)
    }))
}
