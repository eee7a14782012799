//! `FILES`.

use super::descriptor::{Descriptor, Disk};
use crate::engine::{ArgType, Channel, Compiled, Compiler, PrintItem, RunResult, Vm};
use crate::files::{Access, FileName, FileSystem, cached};
use crate::qx10::console::{Carriage, UNLIMITED_WIDTH};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors::NOT_FOUND;

/// The columns of a name.
const NAME: usize = 12;
const GAP: &[u8] = b"  ";

pub fn files(c: &mut Compiler<Qx10>) -> Compiled<Qx10> {
    if c.at_end() { c.act(|vm| Ok(vm.push_bytes(b"")?)) } else { c.push(ArgType::Text) }?;
    c.act(|vm| {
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
        print_cells(vm, cells)
    })
}

/// Recorded: each name is followed by a gap, or by a line end if the next would not fit, even if none follows.
fn print_cells(vm: &mut Vm<Qx10>, cells: Vec<Vec<u8>>) -> RunResult {
    let (mut cells, mut name_sent) = (cells.into_iter(), false);
    vm.perform(move |vm| {
        loop {
            vm.flush()?;
            let Carriage { column, width } = vm.dialect.console.screen;
            if !std::mem::take(&mut name_sent) {
                let Some(cell) = cells.next() else { return Ok(()) };
                vm.queue(Channel::Console, &cell);
                name_sent = true;
            } else if width == UNLIMITED_WIDTH || usize::from(column) + NAME < width.into() {
                vm.queue(Channel::Console, GAP);
            } else {
                vm.queue_print_item(Channel::Console, PrintItem::Newline);
            }
        }
    })
}

/// A name as `FILES` shows it.
fn cell(FileName { name, extension }: FileName) -> Vec<u8> {
    [&name[..], if extension[0] == b' ' { b" " } else { b"." }, &extension].concat()
}
