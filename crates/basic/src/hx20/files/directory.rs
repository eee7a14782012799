//! What is on a device, and Disk BASIC's commands for whole files and disks.

use hardware::hx20::{Recorder, disk};
use media::tape::TapeFile;

use super::descriptor::{Descriptor, Device};
use super::{Contents, Mode, pop_descriptor, push_descriptor, require_free, require_present, tape};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Devices, Error, Expr, Parse, RunResult, Ty, Vm};
use crate::files::{Access, FileName, FileSystem, cached};
use crate::hx20::console::NEWLINE;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DESCRIPTOR, DEVICE_FAILED, NO_SUCH_FILE, WRITE_PROTECTED};

/// The files of a drive that the machine can name, with their sizes, in order.
pub fn list(hx20: &mut Hx20, drive: u8) -> Result<Vec<(FileName, usize)>, Error> {
    cached::write_back_all(hx20)?;
    let files = hx20.with_disk(drive, Access::Read, disk::directory)?;
    Ok(files.iter().filter_map(|file| Some((FileName::parse(&file.name)?, file.size))).collect())
}

pub fn files(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    c.act(|vm| {
        let Descriptor { device, file: pattern, .. } = pop_descriptor(vm)?;
        require_present(&vm.dialect, device)?;
        require_free(&vm.dialect, device, Mode::Input)?;
        match device {
            Device::Disk(drive) => return list_disk(vm, drive, pattern),
            Device::Tape(recorder) => return list_tape(vm, recorder),
            Device::Cartridge => {
                let lines: Vec<u8> =
                    vm.dialect.board.cartridge().unwrap_or_default().iter().flat_map(tape_line).collect();
                vm.queue(Channel::Console, &lines);
            }
            _ => return Err(Error::IllegalCall.into()),
        }
        vm.flush()
    })
}

/// Lists files until the tape ends, which is an error.
fn list_tape(vm: &mut Vm<Hx20>, recorder: Recorder) -> RunResult {
    let mut any_listed = false;
    vm.perform(move |vm| {
        while let Some(file) = tape::next_file(&mut vm.dialect, recorder)? {
            any_listed = true;
            vm.queue(Channel::Console, &tape_line(&file));
            vm.flush()?;
        }
        Err(if any_listed { DEVICE_FAILED } else { tape::end_of_tape(vm, recorder, FileName::BLANK) }.into())
    })
}

/// A file as `FILES` shows it.
fn tape_line(file: &TapeFile) -> Vec<u8> {
    let kind = format!("   {} {}\r\n", file.kind as u8, if file.ascii { 'A' } else { 'B' });
    [tape::name_of(file).columns(), kind.into_bytes()].concat()
}

fn list_disk(vm: &mut Vm<Hx20>, drive: u8, pattern: FileName) -> RunResult {
    let mut files = list(&mut vm.dialect, drive)?;
    files.retain(|(file, _)| file.fits(pattern));
    if files.is_empty() {
        return Err(NO_SUCH_FILE.into());
    }
    files.iter().for_each(|(file, _)| vm.queue(Channel::Console, &[NEWLINE, &file.columns()].concat()));
    vm.flush()
}

/// The drive of a descriptor that must have no name.
fn pop_drive(vm: &mut Vm<Hx20>) -> Result<u8, Error> {
    let (drive, name) = Hx20::pop_disk_file(vm)?;
    if name.is_blank() { Ok(drive) } else { Err(BAD_DESCRIPTOR) }
}

/// Whole records have reached the disk; what a buffer holds is forgotten.
pub fn reset(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    c.finish(|vm| {
        pop_drive(vm)?;
        let written = cached::write_back_all(&mut vm.dialect);
        vm.dialect.files.open.remove_if(|file| matches!(file.contents, Contents::Disk(_)));
        Ok(written?)
    })
}

/// The room that a real disk with these files would have.
pub fn dskf(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::Text], |vm| {
        let drive = pop_drive(vm)?;
        cached::write_back_all(&mut vm.dialect)?;
        let blocks = vm.dialect.with_disk(drive, Access::Read, disk::free_blocks)?;
        vm.return_integer(i32::from(blocks) * (disk::BLOCK / 1024) as i32)
    })
}

/// Asks, and does `work` after a capital Y.
fn confirm(vm: &mut Vm<Hx20>, work: impl Fn(&mut Hx20) -> Result<(), Error> + 'static) -> RunResult {
    vm.say("Are you sure(Y/N)? ");
    vm.perform(move |vm| {
        loop {
            if let answer @ (b'Y' | b'N') = vm.dialect.read_key()? {
                vm.say([answer]);
                return Ok(if answer == b'Y' { work(&mut vm.dialect) } else { Ok(()) }?);
            }
        }
    })
}

pub fn frmat(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    if c.at_end() { c.act(|vm| Ok(vm.push_bytes(b"B:")?)) } else { c.push(ArgType::Text) }?;
    c.act(|vm| {
        let drive = pop_drive(vm)?;
        confirm(vm, move |hx20| erase_disk(hx20, drive))
    })
}

/// A folder may hold anything of the user's, so it is formatted only if this BASIC made all that is in it.
fn erase_disk(hx20: &mut Hx20, drive: u8) -> Result<(), Error> {
    let files = list(hx20, drive)?;
    if files.iter().any(|&(name, _)| !hx20.files.created.contains(&(drive, name))) {
        hx20.notify("FRMAT does not erase files that were there before BASIC started; KILL them one by one");
        return Err(WRITE_PROTECTED);
    }
    files.into_iter().try_for_each(|(name, _)| hx20.remove(drive, name))
}

/// A folder needs no system, so there is nothing to copy once both drives have answered.
pub fn sysgen(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        confirm(vm, |hx20| {
            [0, 1].into_iter().try_for_each(|drive| require_present(hx20, Device::Disk(drive)))
        })
    })
}
