//! The RAM file: `DEFFIL`, `PUT%` and `GET%`.

use std::ops::Range;

use numbers::Arithmetic;

use super::dialect::Hx20;
use super::memory;
use crate::engine::{
    Address, ArgType, Argument, Compiled, Compiler, Error, Parse, RunResult, Storage, Ty, Type, Vm,
};

/// How `DEFFIL` has cut the RAM file up.
#[derive(Debug, Clone, Copy)]
pub struct Records {
    length: usize,
    offset: usize,
}

impl Default for Records {
    fn default() -> Self {
        Self { length: 255, offset: 0 }
    }
}

/// Recorded: the length takes effect before the offset is read.
pub fn deffil(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Within(1, 255))?;
    c.act(|vm| {
        vm.dialect.records.length = vm.pop_integer() as usize;
        Ok(())
    })?;
    c.expect(b',')?;
    c.push(ArgType::COUNT)?;
    c.act(|vm| {
        vm.dialect.records.offset = vm.pop_integer() as usize;
        Ok(())
    })
}

/// Compiles a record number and its items. `item` says whether its item was a string, which must come last.
/// What is left of the record stays on the stack from one item to the next.
fn record(c: &mut Compiler<Hx20>, item: fn(&mut Compiler<Hx20>) -> Parse<Hx20, bool>) -> Compiled<Hx20> {
    c.push(ArgType::COUNT)?;
    c.act(|vm| {
        let (Records { length, offset }, file) = (vm.dialect.records, memory::ram_file(vm));
        let start = file.start + offset + vm.pop_integer() as usize * length;
        if start + length > file.end {
            return Err(Error::BadSubscript.into());
        }
        vm.push_integers([start as i32, (start + length) as i32]);
        Ok(())
    })?;
    c.expect(b',')?;
    while !item(c)? && c.accept(b',') {}
    c.act(|vm| {
        vm.pop_integers::<2>();
        Ok(())
    })
}

/// Takes so many bytes off what is left of the record, or all of it.
fn take(vm: &mut Vm<Hx20>, size: Option<usize>) -> RunResult<Range<Address>> {
    let [start, end] = vm.pop_integers().map(|address| address as usize);
    let next = size.map_or(end, |size| start + size);
    if next > end {
        return Err(Error::BadSubscript.into());
    }
    vm.push_integers([next as i32, end as i32]);
    Ok(start..next)
}

pub fn put(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    record(c, |c| {
        let value = c.expression()?;
        let is_text = value.ty == Ty::Text;
        c.push_argument(Argument::as_is(value));
        c.act(if is_text { put_text } else { put_number })?;
        Ok(is_text)
    })
}

fn put_text(vm: &mut Vm<Hx20>) -> RunResult {
    let (mut bytes, place) = (vm.pop_bytes(), take(vm, None)?);
    bytes.resize(place.len(), b' ');
    vm.dialect.ram_mut()[place].copy_from_slice(&bytes);
    Ok(())
}

fn put_number(vm: &mut Vm<Hx20>) -> RunResult {
    let number = vm.pop_number();
    let place = take(vm, Some(Vm::<Hx20>::size_of(Type::Number(number.kind()))))?;
    number.store(&mut vm.dialect.ram_mut()[place]);
    Ok(())
}

pub fn get(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    record(c, |c| {
        let target = c.target()?;
        let ty = target.name.ty;
        c.push_place(target);
        c.act(move |vm| {
            let place = vm.pop_integer() as usize;
            let source = take(vm, (ty != Type::Text).then(|| Vm::<Hx20>::size_of(ty)))?;
            if ty != Type::Text {
                vm.dialect.ram_mut().copy_within(source, place);
                return Ok(());
            }
            let bytes = vm.dialect.ram()[source].to_vec();
            vm.push_bytes(&bytes)?;
            Ok(Hx20::store_text(vm, place)?)
        })?;
        Ok(ty == Type::Text)
    })
}
