//! Drawing.

use std::f64::consts::TAU;
use std::ops::Range;

use hardware::qx10::{Arc, Blend, Colour, Point, Screen, Stroke};
use numbers::Real;

use super::dialect::Qx10;
use super::screen::{COLOUR, terminal};
use super::timing::{AREA_PIXEL, CIRCLE_PIXEL, LINE_PIXEL};
use crate::engine::{
    Address, ArgType, Compiled, Compiler, Error, Expr, Keyword, Name, Parse, RunResult, Ty, Type, Vm,
};

/// A turn as the nearest single, and a little more, so that `2*3.1416` is one too.
const LARGEST_ANGLE: f64 = TAU + 1e-4;

fn screen(vm: &mut Vm<Qx10>) -> &mut Screen {
    &mut terminal(vm).screen
}

/// Compiles `[STEP](x,y)`, which becomes the last reference point and stays as an argument.
pub fn push_point(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    let relative = c.accept(Keyword::Step);
    c.expect(b'(')?;
    c.push_all(&[ArgType::Integer, ArgType::Integer])?;
    c.expect(b')')?;
    c.act(move |vm| {
        let (x, y) = pop_point(vm);
        let origin = if relative { vm.dialect.last_point } else { (0, 0) };
        let [x, y] =
            [origin.0 + x, origin.1 + y].map(|value| i16::try_from(value).map_err(|_| Error::Overflow));
        vm.dialect.last_point = (x?.into(), y?.into());
        push_last_point(vm)
    })
}

fn push_last_point(vm: &mut Vm<Qx10>) -> RunResult {
    vm.push_integers(<[i32; 2]>::from(vm.dialect.last_point));
    Ok(())
}

/// Compiles the start of a line, which is the last reference point if it is left out.
fn push_start(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.sees(b'-') { c.act(push_last_point) } else { push_point(c) }
}

pub fn pop_point(vm: &mut Vm<Qx10>) -> Point {
    vm.pop_integers().into()
}

/// Reads the comma before an argument that may be left out, and says whether the argument is there.
fn accept_optional_argument(c: &mut Compiler<Qx10>) -> bool {
    c.accept(b',') && !c.sees(b',')
}

/// Compiles an integer argument after a comma, or marks it as left out.
fn push_optional(c: &mut Compiler<Qx10>, arg_type: ArgType) -> Compiled<Qx10> {
    let present = accept_optional_argument(c);
    c.push_if(present, arg_type)
}

fn pop_colour(vm: &mut Vm<Qx10>) -> Colour {
    vm.pop_optional().map_or(screen(vm).foreground(), |colour| colour as Colour)
}

/// The colour and pattern arguments, or their defaults.
fn pop_stroke(vm: &mut Vm<Qx10>) -> Stroke {
    let pattern = vm.pop_optional().map_or(u16::MAX, |pattern| pattern as u16);
    Stroke { colour: pop_colour(vm), pattern }
}

/// `PSET` and `PRESET`.
pub fn plot(c: &mut Compiler<Qx10>, lit: bool) -> Compiled<Qx10> {
    push_point(c)?;
    c.push_after_comma(COLOUR)?;
    c.finish(move |vm| {
        let (colour, (x, y)) = (vm.pop_optional(), pop_point(vm));
        let screen = screen(vm);
        let usual = if lit { screen.foreground() } else { screen.background() };
        screen.set_dot(x, y, colour.map_or(usual, |colour| colour as Colour));
        Ok(())
    })
}

pub fn point(c: &mut Compiler<Qx10>) -> Parse<Qx10, Expr<Qx10>> {
    c.call(Ty::Integer, &[ArgType::Integer, ArgType::Integer], |vm| {
        let (x, y) = pop_point(vm);
        let colour = screen(vm).dot(x, y);
        vm.return_integer(colour.map_or(-1, i32::from))
    })
}

/// Draws between two corners, and gives the number of pixels.
type Shape = fn(&mut Screen, Point, Point, &mut Stroke) -> u64;

pub fn line(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_start(c)?;
    c.expect(b'-')?;
    push_point(c)?;
    push_optional(c, COLOUR)?;
    let shape: Shape = if !accept_optional_argument(c) {
        Screen::draw_line
    } else if c.accept_letters("BF") {
        |screen, from, to, stroke| screen.fill_box(from, to, stroke.colour)
    } else {
        c.expect_letters("B")?;
        Screen::draw_box
    };
    c.push_after_comma(ArgType::Address)?;
    c.finish(move |vm| {
        let (mut stroke, to, from) = (pop_stroke(vm), pop_point(vm), pop_point(vm));
        let pixels = shape(screen(vm), from, to, &mut stroke);
        vm.dialect.spend(pixels * LINE_PIXEL)
    })
}

pub fn connect(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_start(c)?;
    let mut lines = 0;
    while lines == 0 || c.sees(b'-') {
        c.expect(b'-')?;
        push_point(c)?;
        lines += 1;
    }
    push_optional(c, COLOUR)?;
    c.push_after_comma(ArgType::Address)?;
    c.finish(move |vm| {
        let mut stroke = pop_stroke(vm);
        let points: Vec<Point> = (0..=lines).map(|_| pop_point(vm)).collect();
        let pixels: u64 =
            points.windows(2).rev().map(|ends| screen(vm).draw_line(ends[1], ends[0], &mut stroke)).sum();
        vm.dialect.spend(pixels * LINE_PIXEL)
    })
}

pub fn circle(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_point(c)?;
    c.expect(b',')?;
    c.push(ArgType::COUNT)?;
    push_optional(c, COLOUR)?;
    let mut given = [false; 3];
    for present in &mut given {
        *present = accept_optional_argument(c);
        if *present {
            c.push(ArgType::Real)?;
        }
    }
    c.finish(move |vm| {
        let [ratio, end, start] = [2, 1, 0].map(|index| given[index].then(|| vm.pop_real().to_f64()));
        let (start, end, ratio) = (start.unwrap_or(0.0), end.unwrap_or(TAU), ratio.unwrap_or(1.0));
        let (colour, radius, centre) = (pop_colour(vm), vm.pop_integer() as u16, pop_point(vm));
        if start.abs().max(end.abs()) > LARGEST_ANGLE || ratio < 0.0 {
            return Err(Error::IllegalCall.into());
        }
        let pixels = screen(vm).draw_arc(Arc { centre, radius, ratio, start, end }, colour);
        vm.dialect.spend(pixels.max(radius.into()) * CIRCLE_PIXEL)
    })
}

pub fn paint(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_point(c)?;
    push_optional(c, COLOUR)?;
    c.push_after_comma(COLOUR)?;
    c.finish(|vm| {
        let (border, colour, (x, y)) = (vm.pop_optional(), pop_colour(vm), pop_point(vm));
        let screen = screen(vm);
        if screen.dot(x, y).is_none() {
            return Err(Error::IllegalCall.into());
        }
        let pixels = screen.paint((x, y), colour, border.map_or(colour, |border| border as Colour));
        vm.dialect.spend(pixels * AREA_PIXEL)
    })
}

/// The numeric array of a `GET@` or `PUT@`, with the comma before it.
fn array(c: &mut Compiler<Qx10>) -> Parse<Qx10, Name> {
    c.expect(b',')?;
    let start = c.next_start();
    let name = c.name()?;
    if name.ty == Type::Text { Err(c.failure_since(start, Error::TypeMismatch)) } else { Ok(name) }
}

fn elements(vm: &Vm<Qx10>, name: &Name) -> Result<Range<Address>, Error> {
    vm.array_elements(name).ok_or(Error::IllegalCall)
}

pub fn get(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_point(c)?;
    c.expect(b'-')?;
    push_point(c)?;
    let name = array(c)?;
    c.finish(move |vm| {
        let (to, from, elements) = (pop_point(vm), pop_point(vm), elements(vm, &name)?);
        let block = screen(vm).copy_block(from, to).ok_or(Error::IllegalCall)?;
        vm.dialect.board.ram[elements]
            .get_mut(..block.len())
            .ok_or(Error::IllegalCall)?
            .copy_from_slice(&block);
        vm.dialect.spend(block.len() as u64 * 8 / 3 * AREA_PIXEL)
    })
}

/// Without a word after the array, the pixels are put down with `XOR`.
pub fn put(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    push_point(c)?;
    let name = array(c)?;
    let blend = if !c.accept(b',') || c.accept(Keyword::Xor) {
        Blend::Xor
    } else if c.accept(Keyword::And) {
        Blend::And
    } else if c.accept(Keyword::Or) {
        Blend::Or
    } else if c.accept_letters("PRESET") {
        Blend::Invert
    } else {
        c.expect_letters("PSET")?;
        Blend::Replace
    };
    c.finish(move |vm| {
        let (corner, block) = (pop_point(vm), vm.dialect.board.ram[elements(vm, &name)?].to_vec());
        let pixels = screen(vm).paste_block(corner, &block, blend).ok_or(Error::IllegalCall)?;
        vm.dialect.spend(pixels * AREA_PIXEL)
    })
}
