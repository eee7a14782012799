//! File numbers as arguments, and the statements and functions that are the same on any device.

use super::{Access, FileSystem, cached, close_all, close_file, exact_name};
use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Parse, RunResult, Ty, Vm};
use crate::functions::system::input_arguments;

/// Compiles a file number, with or without its `#`.
pub fn push_number<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.accept(b'#');
    push_bare_number(c)
}

/// Compiles a file number whose `#` has been read. It is checked before the statement is read further.
pub fn push_bare_number<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    c.push(ArgType::BYTE)?;
    check_number(c, |_, _| Ok(()))
}

/// Compiles a check of the file number that is the last argument so far, and stays so.
pub fn check_number<D: FileSystem>(
    c: &mut Compiler<D>,
    check: fn(&mut D, u8) -> Result<(), Error>,
) -> Compiled<D> {
    c.act(move |vm| {
        let number = pop_number(vm)?;
        vm.push_integer(number.into());
        Ok(check(&mut vm.dialect, number)?)
    })
}

/// Takes a file number as an argument. The file need not be open.
pub fn pop_number<D: FileSystem>(vm: &mut Vm<D>) -> Result<u8, Error> {
    let number = vm.pop_integer() as u8;
    let is_valid = (D::FILES.first_number..=D::FILES.last_number).contains(&number);
    if is_valid { Ok(number) } else { Err(D::FILES.bad_number) }
}

/// The last string argument so far, which stays on its stack.
pub fn peek_bytes<D: FileSystem>(vm: &Vm<D>) -> Vec<u8> {
    vm.bytes_of(vm.pending_text(0)).to_vec()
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
    D::push_descriptor(c)?;
    c.act(|vm| {
        let (disk, name) = D::pop_disk_file(vm)?;
        Ok(vm.dialect.remove(disk, name)?)
    })
}

pub fn name<D: FileSystem>(c: &mut Compiler<D>) -> Compiled<D> {
    D::push_descriptor(c)?;
    c.act(|vm| {
        let (disk, name) = D::disk_file(vm, &peek_bytes(vm))?;
        exact_name::<D>(name)?;
        if D::FILES.finds_file_first {
            cached::read(&mut vm.dialect, disk, name)?;
        }
        Ok(())
    })?;
    c.expect_letters("AS")?;
    D::push_descriptor(c)?;
    c.act(|vm| {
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
        let count = vm.pop_integer() as usize;
        if count == 0 {
            return Ok(vm.push_bytes(b"")?);
        }
        // Recorded: the string space is taken first, so that nothing is read if there is none.
        vm.push_bytes(&vec![0; count])?;
        let Some(number) = file else { return read_keys(vm, count) };
        vm.perform(move |vm| {
            let bytes = D::read_bytes(vm, number, count)?;
            return_input(vm, &bytes)
        })
    }))
}

/// Puts what `INPUT$` has read into the string that waits for it.
fn return_input<D: FileSystem>(vm: &mut Vm<D>, bytes: &[u8]) -> RunResult {
    let room = vm.pending_text(0).range();
    vm.dialect.ram_mut()[room].copy_from_slice(bytes);
    Ok(())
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
        return_input(vm, &keys)
    })
}
