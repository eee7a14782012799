//! Statements for the text screen and for graphics.

use hardware::Hint;
use hardware::hx20::{Board, DisplayError, GraphicsScreen, Point, TextScreen};

use super::dialect::Hx20;
use super::errors::DEVICE_ABSENT;
use super::{files, memory};
use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Keyword, Parse, RunResult, Ty, Vm};

const COLOUR: ArgType = ArgType::Within(0, 7);
const SWITCH: ArgType = ArgType::Within(0, 1);
/// What the third argument of `LOCATE` costs.
const CURSOR_CYCLES: u64 = 2600;

/// The board, for a statement that makes no sense unless the screen is seen.
fn board(vm: &mut Vm<Hx20>) -> &mut Board {
    vm.dialect.board.io.uses_screen = true;
    &mut vm.dialect.board
}

/// An illegal call unless `condition` holds.
fn require(condition: bool) -> Result<(), Error> {
    if condition { Ok(()) } else { Err(Error::IllegalCall) }
}

fn display_error(error: DisplayError) -> Error {
    match error {
        DisplayError::Absent => DEVICE_ABSENT,
        DisplayError::Refused => Error::IllegalCall,
    }
}

pub fn cls(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        vm.say([12]);
        Ok(())
    })
}

pub fn width(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let start = c.next_start();
    let first = c.expression()?;
    let of_device = first.ty == Ty::Text;
    let first = c.argument_from(first, if of_device { ArgType::Text } else { ArgType::BYTE }, start)?;
    c.push_argument(first);
    c.expect(b',')?;
    c.push(ArgType::Within(1, 255))?;
    if of_device {
        return c.act(files::set_width);
    }
    c.push_last(ArgType::Within(1, 255))?;
    c.act(resize)
}

/// What `WIDTH columns,rows[,margin]` does.
fn resize(vm: &mut Vm<Hx20>) -> RunResult {
    let margin = vm.pop_optional();
    let [columns, rows] = vm.pop_integers().map(|size| size as u8);
    let window = vm.dialect.board.window_size();
    require(usize::from(columns) >= window.0 && usize::from(rows) >= window.1)?;
    require(margin.is_none_or(|margin| (margin as usize) < window.0))?;
    if vm.dialect.board.selected_screens().0 == TextScreen::Display {
        vm.dialect.board.set_up_display(columns, rows).map_err(display_error)?;
        vm.full_reset()?;
    } else {
        memory::reallocate(vm, true, |allocation| allocation.screen = (columns, rows))?;
    }
    let board = &mut vm.dialect.board;
    if let Some(margin) = margin {
        board.set_margin(margin as u8);
    }
    board.show_cursor(true);
    Ok(())
}

/// `x,y[,c]`, where `limit` gives the highest column and row.
fn move_to(
    c: &mut Compiler<Hx20>,
    limit: fn(&Board) -> (usize, usize),
    go: fn(&mut Board, u8, u8, Option<bool>),
) -> Compiled<Hx20> {
    c.push_all(&[ArgType::BYTE, ArgType::BYTE])?;
    c.push_after_comma(SWITCH)?;
    c.act(move |vm| {
        let cursor = vm.pop_optional().map(|shown| shown != 0);
        let [column, row] = vm.pop_integers().map(|value| value as u8);
        let board = board(vm);
        let (last_column, last_row) = limit(board);
        require(usize::from(column) <= last_column && usize::from(row) <= last_row)?;
        board.io.cycles += CURSOR_CYCLES * u64::from(cursor.is_some());
        go(board, column, row, cursor);
        Ok(())
    })
}

pub fn locate(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    move_to(c, |board| (board.screen_size().0 - 1, board.screen_size().1 - 1), Board::locate)
}

pub fn locates(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let last_corner = |board: &Board| {
        let (screen, window) = (board.screen_size(), board.window_size());
        (screen.0 - window.0, screen.1 - window.1)
    };
    move_to(c, last_corner, Board::locate_window)
}

/// Recorded: each argument takes effect as it is read.
pub fn scroll(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if !c.sees(b',') {
        setting(c, ArgType::Within(0, 9), Board::set_scroll_speed)?;
    }
    if c.accept(b',') && !c.sees(b',') {
        setting(c, ArgType::BYTE, |board, mode| board.set_lock(mode == 0))?;
    }
    if !c.accept(b',') {
        return Ok(());
    }
    c.push_all(&[ArgType::Within(1, 255); 2])?;
    c.act(|vm| {
        let [columns, rows] = vm.pop_integers().map(|value| value as u8);
        let window = vm.dialect.board.window_size();
        require(usize::from(columns) <= window.0 && usize::from(rows) <= window.1)?;
        vm.dialect.board.set_scroll_steps(columns, rows);
        Ok(())
    })
}

/// Compiles an argument, and hands it to the board.
fn setting(c: &mut Compiler<Hx20>, arg_type: ArgType, set: fn(&mut Board, u8)) -> Compiled<Hx20> {
    c.push(arg_type)?;
    c.act(move |vm| {
        let value = vm.pop_integer() as u8;
        set(&mut vm.dialect.board, value);
        Ok(())
    })
}

pub fn screen(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_optionals(&[SWITCH, ArgType::Within(0, 2)])?;
    c.act(|vm| {
        const TEXT: [TextScreen; 2] = [TextScreen::Lcd, TextScreen::Display];
        const GRAPHICS: [GraphicsScreen; 3] =
            [GraphicsScreen::Lcd, GraphicsScreen::FourColours, GraphicsScreen::TwoColours];
        let [text, graphics] = vm.pop_optionals();
        let board = &mut vm.dialect.board;
        let now = board.selected_screens();
        let wanted =
            (text.map_or(now.0, |at| TEXT[at as usize]), graphics.map_or(now.1, |at| GRAPHICS[at as usize]));
        board.io.uses_screen |= wanted != now;
        let selected = board.select_screens(wanted.0, wanted.1);
        if matches!(selected, Err(DisplayError::Absent)) {
            board.io.hint(Hint::NeedsExternalDisplay);
        }
        Ok(selected.map_err(display_error)?)
    })
}

pub fn color(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_optionals(&[COLOUR, COLOUR, SWITCH])?;
    c.act(|vm| {
        let [foreground, background, set] = vm.pop_optionals().map(|value| value.map(|value| value as u8));
        vm.dialect.board.set_colours(foreground, background);
        if let Some(set) = set {
            vm.dialect.board.set_colour_set(set).map_err(display_error)?;
        }
        Ok(())
    })
}

pub fn gcls(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        board(vm).clear_graphics();
        Ok(())
    })
}

fn push_point(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.expect(b'(')?;
    c.push_all(&[ArgType::Address, ArgType::Address])?;
    c.expect(b')')
}

fn pop_point(vm: &mut Vm<Hx20>) -> Point {
    vm.pop_integers().map(|coordinate| coordinate as i16).into()
}

/// The colour argument, or else the default for a lit or unlit pixel.
fn pop_colour(vm: &mut Vm<Hx20>, lit: bool) -> u8 {
    vm.pop_optional().map_or(vm.dialect.board.default_colour(lit), |colour| colour as u8)
}

/// `PSET` and `PRESET`.
pub fn plot(c: &mut Compiler<Hx20>, lit: bool) -> Compiled<Hx20> {
    push_point(c)?;
    c.push_after_comma(COLOUR)?;
    c.act(move |vm| {
        let (colour, point) = (pop_colour(vm, lit), pop_point(vm));
        vm.dialect.last_point = point;
        board(vm).plot(point, colour);
        Ok(())
    })
}

pub fn line(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let has_start = !c.sees(b'-');
    if has_start {
        push_point(c)?;
    }
    c.expect(b'-')?;
    push_point(c)?;
    c.expect(b',')?;
    let lit = c.accept(Keyword::Pset);
    if !lit {
        c.expect(Keyword::Preset)?;
    }
    c.push_last(COLOUR)?;
    c.act(move |vm| {
        let (colour, to) = (pop_colour(vm, lit), pop_point(vm));
        let from = if has_start { pop_point(vm) } else { vm.dialect.last_point };
        vm.dialect.last_point = to;
        board(vm).line(from, to, colour);
        Ok(())
    })
}

pub fn point(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::Address, ArgType::Address], |vm| {
        let point = pop_point(vm);
        vm.return_integer(vm.dialect.board.point(point).map_or(-1, i32::from))
    })
}
