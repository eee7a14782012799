//! Functions that take or give strings.

use numbers::{Arithmetic, Kind};

use crate::engine::{ArgType, Argument, Compiler, Dialect, Error, Expr, Parse, RunResult, Ty, Vm, Work};

/// A place in a string, from 1.
const POSITION: ArgType = ArgType::Within(1, 255);

pub fn len<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Integer, &[ArgType::Text], |vm| {
        let length = vm.pop_text().length;
        vm.return_integer(length.into())
    })
}

pub fn asc<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Integer, &[ArgType::Text], first_code)
}

/// Gives the code of the first character of the pending string.
fn first_code<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    let text = vm.pop_text();
    vm.return_integer(vm.bytes_of(text).first().copied().ok_or(Error::IllegalCall)?.into())
}

pub fn chr<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Text, &[ArgType::BYTE], |vm| {
        let code = vm.pop_integer() as u8;
        Ok(vm.push_bytes(&[code])?)
    })
}

/// The arguments of `LEFT$`, `RIGHT$` or `MID$`.
fn slice_arguments<D: Dialect>(c: &mut Compiler<D>, arg_types: &[ArgType]) -> Parse<D, Vec<Argument<D>>> {
    c.arguments_using(arg_types, 2, &D::RULES.stack.slice)
}

pub fn left<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    Ok(Expr::call(Ty::Text, slice_arguments(c, &[ArgType::Text, ArgType::BYTE])?, take_left))
}

/// What `LEFT$` does once its arguments are on the stacks.
pub fn take_left<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    let count = (vm.pop_integer() as usize).min(vm.pending_text(0).length.into());
    Ok(vm.slice_text(0, count)?)
}

pub fn right<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    Ok(Expr::call(Ty::Text, slice_arguments(c, &[ArgType::Text, ArgType::BYTE])?, take_right))
}

/// The same for `RIGHT$`.
pub fn take_right<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    let length = usize::from(vm.pending_text(0).length);
    let count = (vm.pop_integer() as usize).min(length);
    Ok(vm.slice_text(length - count, count)?)
}

pub fn mid<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    Ok(Expr::call(
        Ty::Text,
        slice_arguments(c, &[ArgType::Text, D::RULES.mid_position, ArgType::BYTE])?,
        take_middle,
    ))
}

/// The same for `MID$`.
pub fn take_middle<D: Dialect>(vm: &mut Vm<D>) -> RunResult {
    let length = usize::from(vm.pending_text(0).length);
    let most = vm.pop_optional().map_or(length, |most| most as usize);
    let offset = (vm.pop_integer() as usize).checked_sub(1).ok_or(Error::IllegalCall)?.min(length);
    Ok(vm.slice_text(offset, most.min(length - offset))?)
}

pub fn instr<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let [at_first, at_second, at_last] = D::RULES.stack.search.map(|bytes| c.stack_use() + bytes);
    let arguments = c.gather_arguments(|c, arguments| {
        c.set_stack_use(at_first);
        let start = c.next_start();
        let first = c.expression()?;
        if first.ty == Ty::Text {
            arguments.extend([Argument::ABSENT, Argument::as_is(first)]);
        } else {
            arguments.push(c.argument_from(first, POSITION, start)?);
            c.expect(b',')?;
            c.set_stack_use(at_second);
            arguments.push(c.argument(ArgType::Text)?);
        }
        c.expect(b',')?;
        c.set_stack_use(at_last);
        arguments.push(c.argument_before(ArgType::Text, b")")?);
        Ok(())
    })?;
    Ok(Expr::call(Ty::Integer, arguments, |vm| {
        let from = vm.pop_optional().map_or(0, |position| position as usize - 1);
        let (needle, haystack) = (vm.pop_text(), vm.pop_text());
        let (needle, haystack) = (vm.bytes_of(needle), vm.bytes_of(haystack));
        let starts_at = |at: usize| {
            needle.first().is_none_or(|&first| haystack[at] == first && haystack[at..].starts_with(needle))
        };
        let found = (from..haystack.len()).find(|&at| starts_at(at));
        vm.charge(Work::Match(found.unwrap_or(haystack.len()).saturating_sub(from)));
        vm.return_integer(found.map_or(0, |at| at as i32 + 1))
    }))
}

pub fn space<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Text, &[ArgType::BYTE], |vm| repeat(vm, b' '))
}

pub fn string<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let [at_count, at_code] = D::RULES.stack.repeat.map(|bytes| c.stack_use() + bytes);
    let arguments = c.gather_arguments(|c, arguments| {
        c.set_stack_use(at_count);
        arguments.push(c.argument(ArgType::BYTE)?);
        c.expect(b',')?;
        c.set_stack_use(at_code);
        let start = c.next_start();
        let code = match c.expression_before(b")")? {
            text if text.ty == Ty::Text => Expr::call(Ty::Integer, vec![Argument::as_is(text)], first_code),
            number => number,
        };
        arguments.push(c.argument_from(code, ArgType::BYTE, start)?);
        Ok(())
    })?;
    Ok(Expr::call(Ty::Text, arguments, |vm| {
        let code = vm.pop_integer() as u8;
        repeat(vm, code)
    }))
}

/// Gives a string of `code`, as long as the integer argument says.
pub fn repeat<D: Dialect>(vm: &mut Vm<D>, code: u8) -> RunResult {
    let count = vm.pop_integer() as usize;
    Ok(vm.push_bytes(&[code; 255][..count])?)
}

pub fn str<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Text, &[ArgType::Number], |vm| {
        let (number, mut bytes) = (vm.pop_number(), vm.take_text_buffer());
        bytes.clear();
        vm.dialect.format(number, &mut bytes);
        vm.charge(Work::Format(&bytes, number.kind()));
        if D::RULES.str_resets_field {
            vm.template().reset_options();
        }
        let pushed = vm.push_bytes(&bytes);
        vm.return_text_buffer(bytes);
        Ok(pushed?)
    })
}

pub fn val<D: Dialect>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    c.call(Ty::Any, &[ArgType::Text], |vm| {
        let text = vm.pop_text();
        let bytes = vm.bytes_of(text);
        let parsed = D::Number::parse(bytes, Kind::Double);
        let cost = D::cost(Work::Constant(&bytes[..parsed.length], Kind::Double));
        vm.dialect.io().cycles += u64::from(cost);
        let number = vm.recover(parsed.value, Kind::Double)?;
        vm.push_number(number);
        Ok(())
    })
}

/// `HEX$` and `OCT$`.
pub fn radix<D: Dialect>(c: &mut Compiler<D>, digits: fn(u16) -> String) -> Parse<D, Expr<D>> {
    c.call(Ty::Text, &[ArgType::Address], move |vm| {
        let text = digits(vm.pop_integer() as u16);
        Ok(vm.push_bytes(text.as_bytes())?)
    })
}
