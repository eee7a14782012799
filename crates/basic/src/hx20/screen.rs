//! Statements for the text screen and for graphics.

use std::ops::Range;

use hardware::Hint;
use hardware::hx20::{Board, DisplayError, GraphicsScreen, Point, TextScreen};

use super::dialect::Hx20;
use super::errors::DEVICE_ABSENT;
use super::{console, files, memory};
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

/// Compiles a byte argument that must be in the range that `range` gives, before the statement is read further.
fn push_within(c: &mut Compiler<Hx20>, range: impl Fn(&Board) -> Range<usize> + 'static) -> Compiled<Hx20> {
    c.push(ArgType::BYTE)?;
    check_within(c, range)
}

/// The same for an argument that has been compiled.
fn check_within(c: &mut Compiler<Hx20>, range: impl Fn(&Board) -> Range<usize> + 'static) -> Compiled<Hx20> {
    c.act(move |vm| {
        let value = vm.pop_integer();
        vm.push_integer(value);
        Ok(require(range(&vm.dialect.board).contains(&(value as usize)))?)
    })
}

/// Compiles the handing of the last argument to the board.
fn set(c: &mut Compiler<Hx20>, set: fn(&mut Board, u8)) -> Compiled<Hx20> {
    c.act(move |vm| {
        let value = vm.pop_integer() as u8;
        set(&mut vm.dialect.board, value);
        Ok(())
    })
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
    if of_device {
        return files::width(c);
    }
    check_within(c, |board| board.window_size().0..256)?;
    c.expect(b',')?;
    push_within(c, |board| board.window_size().1..256)?;
    if c.accept(b',') {
        push_within(c, |board| 1..board.window_size().0)?;
        set(c, Board::set_margin)?;
    } else {
        c.expect_end()?;
    }
    c.act(resize)
}

/// What `WIDTH columns,rows` does.
fn resize(vm: &mut Vm<Hx20>) -> RunResult {
    let [columns, rows] = vm.pop_integers().map(|size| size as u8);
    if vm.dialect.board.selected_screens().0 == TextScreen::Display {
        vm.dialect.board.set_up_display(columns, rows).map_err(display_error)?;
        vm.full_reset()?;
    } else {
        memory::reallocate(vm, true, |allocation| allocation.screen = (columns, rows))?;
    }
    vm.dialect.stale_column = None;
    vm.dialect.board.show_cursor(true);
    Ok(())
}

/// `x,y[,c]`, where `size` gives how many columns and rows there are to go to.
fn move_to(
    c: &mut Compiler<Hx20>,
    size: fn(&Board) -> (usize, usize),
    go: fn(&mut Board, u8, u8, Option<bool>),
) -> Compiled<Hx20> {
    push_within(c, move |board| 0..size(board).0)?;
    c.expect(b',')?;
    push_within(c, move |board| 0..size(board).1)?;
    c.act(move |vm| {
        let [column, row] = vm.pop_integers().map(|value| value as u8);
        vm.dialect.stale_column = None;
        go(board(vm), column, row, None);
        Ok(())
    })?;
    if !c.accept(b',') {
        return Ok(());
    }
    c.push(SWITCH)?;
    set(c, |board, shown| {
        board.io.cycles += CURSOR_CYCLES;
        board.choose_cursor(shown != 0);
    })
}

pub fn locate(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    move_to(c, Board::screen_size, Board::locate)
}

pub fn locates(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    let corners = |board: &Board| {
        let (screen, window) = (board.screen_size(), board.window_size());
        (screen.0 - window.0 + 1, screen.1 - window.1 + 1)
    };
    move_to(c, corners, Board::locate_window)
}

/// Each setting takes effect as soon as it has been read.
pub fn scroll(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if !c.sees(b',') {
        c.push(ArgType::Within(0, 9))?;
        set(c, Board::set_scroll_speed)?;
    }
    if c.at_end() {
        return Ok(());
    }
    // Recorded: any character does for the first comma.
    c.accept_byte(|_| true);
    if !c.sees(b',') {
        c.push(ArgType::BYTE)?;
        c.act(|vm| {
            let locked = vm.pop_integer() == 0;
            console::keep_column(&mut vm.dialect);
            vm.dialect.board.set_lock(locked);
            Ok(())
        })?;
    }
    if !c.accept(b',') {
        return Ok(());
    }
    push_within(c, |board| 1..board.window_size().0 + 1)?;
    c.expect(b',')?;
    push_within(c, |board| 1..board.window_size().1 + 1)?;
    c.act(|vm| {
        let [columns, rows] = vm.pop_integers().map(|step| step as u8);
        vm.dialect.board.set_scroll_steps(columns, rows);
        Ok(())
    })
}

pub fn screen(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_optionals(&[SWITCH, ArgType::Within(0, 2)])?;
    c.finish(|vm| {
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
        selected.map_err(display_error)?;
        board.renew_lock();
        vm.dialect.stale_column = None;
        Ok(())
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

/// Compiles a point that becomes the last one at once, whatever follows. With `from_last`, the last point so far
/// is left under it as an argument.
fn push_end_point(c: &mut Compiler<Hx20>, from_last: bool) -> Compiled<Hx20> {
    push_point(c)?;
    c.act(move |vm| {
        let point = pop_point(vm);
        let last = std::mem::replace(&mut vm.dialect.last_point, point);
        if from_last {
            vm.push_integers([last.0.into(), last.1.into()]);
        }
        vm.push_integers([point.0.into(), point.1.into()]);
        Ok(())
    })
}

/// `PSET` and `PRESET`.
pub fn plot(c: &mut Compiler<Hx20>, lit: bool) -> Compiled<Hx20> {
    push_end_point(c, false)?;
    c.push_after_comma(COLOUR)?;
    c.act(move |vm| {
        let (colour, point) = (pop_colour(vm, lit), pop_point(vm));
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
    push_end_point(c, !has_start)?;
    c.expect(b',')?;
    let lit = c.accept(Keyword::Pset);
    if !lit {
        c.expect(Keyword::Preset)?;
    }
    c.push_last(COLOUR)?;
    c.act(move |vm| {
        let (colour, to, from) = (pop_colour(vm, lit), pop_point(vm), pop_point(vm));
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
