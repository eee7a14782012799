//! `FILES`.

use super::descriptor::{Descriptor, Disk};
use crate::engine::{ArgType, Channel, Compiled, Compiler, PrintItem};
use crate::files::{Access, FileName, FileSystem, cached};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::NOT_FOUND;

pub fn files(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() { c.act(|vm| Ok(vm.push_bytes(b"")?)) } else { c.push(ArgType::Text) }?;
    c.finish(|vm| {
        let (disk, pattern) = Descriptor::parse(&vm.pop_bytes().to_ascii_uppercase())?.on_disk()?;
        cached::write_back_all(&mut vm.dialect)?;
        let entries = vm.dialect.with_disk(disk, Access::Read, |drive| drive.list())?;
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
