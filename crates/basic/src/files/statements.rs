//! File numbers as arguments, and the statements and functions that are the same on any device.

use super::{Access, FileSystem, close_all, close_file, exact_name};
use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Parse, RunResult, Ty, Vm};
use crate::functions::system::input_arguments;

/// Compiles a file number, with or without its `#`.
pub fn push_number<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.accept(b'#');
    c.push(ArgType::BYTE)
}

/// Takes a file number as an argument. The file need not be open.
pub fn pop_number<D: FileSystem>(vm: &mut Vm<D>) -> Result<u8, Error> {
    let number = vm.pop_integer() as u8;
    if (1..=D::FILES.last_number).contains(&number) { Ok(number) } else { Err(D::FILES.bad_number) }
}

/// Appends a statement's action, before or after checking that the statement ends, as the dialect does.
pub(super) fn end_statement<D: FileSystem>(
    c: &mut Compiler<D>,
    action: impl Fn(&mut Vm<D>) -> RunResult + 'static,
) -> Compiled<D> {
    if D::FILES.checks_end_first { c.finish(action) } else { c.act(action) }
}

/// Compiles the mode, the file number and the descriptor of an `OPEN`.
pub fn push_open_arguments<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::Text)?;
    c.expect(b',')?;
    push_number(c)?;
    c.expect(b',')?;
    c.push(ArgType::Text)
}

pub fn close<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    if c.at_end() {
        return c.act(|vm| Ok(close_all(vm)?));
    }
    c.list(|c| {
        push_number(c)?;
        c.act(|vm| {
            let number = pop_number(vm)?;
            Ok(close_file(vm, number)?)
        })
    })
}

pub fn kill<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::Text)?;
    end_statement(c, |vm| {
        let (disk, name) = D::pop_disk_file(vm)?;
        Ok(vm.dialect.remove(disk, name)?)
    })
}

pub fn name<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::Text)?;
    c.expect_letters("AS")?;
    c.push(ArgType::Text)?;
    end_statement(c, |vm| {
        let ((new_disk, new), (disk, old)) = (D::pop_disk_file(vm)?, D::pop_disk_file(vm)?);
        let (old_name, new_name) = (exact_name::<D>(old)?, exact_name::<D>(new)?);
        if new_disk != disk {
            return Err(Error::IllegalCall.into());
        }
        vm.dialect.with_disk(disk, Access::Write, |drive| drive.rename(&old_name, &new_name))?;
        vm.dialect.renamed(disk, old, new);
        Ok(())
    })
}

/// A function of a file number, such as `EOF`. Its `value` may wait for the device, and is then asked again.
pub fn file_function<D: FileSystem>(
    c: &mut Compiler<D>,
    value: impl Fn(&mut Vm<D>, u8) -> RunResult<i16> + Copy + 'static,
) -> Parse<D, Expr<D>> {
    c.call(Ty::Integer, &[ArgType::BYTE], move |vm| {
        let number = pop_number(vm)?;
        vm.perform(move |vm| {
            let value = value(vm, number)?;
            vm.return_integer(value.into())
        })
    })
}

/// `INPUT$`.
pub fn input_bytes<D: FileSystem>(c: &mut Compiler<D>) -> Parse<D, Expr<D>> {
    let arguments = input_arguments(c, D::FILES.input_count)?;
    let has_number = arguments.len() > 1;
    Ok(Expr::call(Ty::Text, arguments, move |vm: &mut Vm<D>| {
        let file = if has_number { pop_input_file(vm)? } else { None };
        match (vm.pop_integer() as usize, file) {
            (0, _) => Ok(vm.push_bytes(b"")?),
            (count, None) => read_keys(vm, count),
            (count, Some(number)) => vm.perform(move |vm| {
                let bytes = D::read_bytes(vm, number, count)?;
                Ok(vm.push_bytes(&bytes)?)
            }),
        }
    }))
}

/// Takes the number of a file that is to be read as an argument; `None` if that file is the keyboard.
pub fn pop_input_file<D: FileSystem>(vm: &mut Vm<D>) -> Result<Option<u8>, Error> {
    let number = pop_number(vm)?;
    Ok(if vm.dialect.is_keyboard(number)? { None } else { Some(number) })
}

fn read_keys<D: FileSystem>(vm: &mut Vm<D>, count: usize) -> RunResult {
    vm.dialect.io().uses_screen = true;
    vm.dialect.begin_keys();
    let mut keys = Vec::new();
    vm.perform(move |vm| {
        while keys.len() < count {
            keys.push(vm.dialect.read_key()?);
        }
        vm.dialect.end_keys();
        Ok(vm.push_bytes(&keys)?)
    })
}
