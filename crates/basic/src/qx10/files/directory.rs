//! `FILES`, `KILL` and `NAME`.

use super::descriptor::{Descriptor, Disk};
use super::disk::{exact, with_disk};
use super::write_back;
use crate::engine::{ArgType, Channel, Compiled, Compiler, Error, PrintItem, Vm};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::{ALREADY_OPEN, NOT_FOUND};
use crate::statements::file_name::FileName;

fn pop_file(vm: &mut Vm<Qx10>) -> Result<(Disk, FileName), Error> {
    Descriptor::parse(&vm.pop_bytes())?.on_disk()
}

pub fn files(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() { c.act(|vm| Ok(vm.push_bytes(b"")?)) } else { c.push(ArgType::Text) }?;
    c.finish(|vm| {
        let (disk, pattern) = Descriptor::parse(&vm.pop_bytes().to_ascii_uppercase())?.on_disk()?;
        write_back(&mut vm.dialect)?;
        let entries = with_disk(&mut vm.dialect.board, disk, |drive| drive.list())?;
        let fits =
            |name: &[u8]| FileName::parse(&name.to_ascii_uppercase()).is_some_and(|name| name.fits(pattern));
        let chosen = entries.iter().filter(|entry| disk == Disk::Cmos || fits(&entry.name));
        let cells: Vec<_> = chosen.filter_map(|entry| FileName::parse(&entry.name)).map(cell).collect();
        if cells.is_empty() {
            return Err(NOT_FOUND.into());
        }
        let mut cells = cells.into_iter();
        vm.perform(move |vm| {
            vm.flush()?;
            cells.try_for_each(|cell| vm.print(Channel::Console, PrintItem::Text(&cell)))
        })
    })?;
    c.act(|vm| vm.print(Channel::Console, PrintItem::End))
}

/// A name as `FILES` shows it.
fn cell(FileName { name, extension }: FileName) -> Vec<u8> {
    [&name[..], if extension[0] == b' ' { b" " } else { b"." }, &extension, b" "].concat()
}

pub fn kill(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.finish(|vm| {
        let (disk, name) = pop_file(vm)?;
        let exact = exact(name)?;
        if vm.dialect.files.is_open(disk, name) {
            return Err(ALREADY_OPEN.into());
        }
        Ok(with_disk(&mut vm.dialect.board, disk, |drive| drive.remove(&exact))?)
    })
}

pub fn name(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    c.push(ArgType::Text)?;
    c.expect_letters("AS")?;
    c.push(ArgType::Text)?;
    c.finish(|vm| {
        let ((new_disk, new), (disk, old)) = (pop_file(vm)?, pop_file(vm)?);
        let (old_name, new_name) = (exact(old)?, exact(new)?);
        if new_disk != disk {
            return Err(Error::IllegalCall.into());
        }
        with_disk(&mut vm.dialect.board, disk, |drive| drive.rename(&old_name, &new_name))?;
        if let Some(open) = vm.dialect.files.find(disk, old) {
            open.borrow_mut().name = new;
        }
        Ok(())
    })
}
