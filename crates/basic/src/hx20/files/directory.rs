//! What is on a device, and Disk BASIC's commands for whole files and disks.

use hardware::hx20::Recorder;
use media::tape::TapeFile;

use super::descriptor::{Descriptor, Device, FileName};
use super::disk::{self, exact, with_drive};
use super::{Contents, Mode, pop_descriptor, push_descriptor, require_free, require_present, sectors, tape};
use crate::engine::{ArgType, Channel, Compiled, Compiler, Devices, Error, Expr, Parse, RunResult, Ty, Vm};
use crate::hx20::console::NEWLINE;
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{
    BAD_DESCRIPTOR, DEVICE_FAILED, NO_SUCH_FILE, READ_FAILED, WRITE_FAILED, WRITE_PROTECTED,
};

/// The files of a drive that the machine can name, with their sizes, in order.
pub fn list(hx20: &mut Hx20, drive: u8) -> Result<Vec<(FileName, usize)>, Error> {
    disk::write_back(hx20)?;
    let entries = with_drive(hx20, drive, READ_FAILED, |drive| drive.list())?;
    let named = entries.iter().filter(|entry| entry.name != sectors::LOOSE_SECTORS);
    let mut files: Vec<_> =
        named.filter_map(|entry| Some((FileName::parse(&entry.name)?, entry.size as usize))).collect();
    files.retain(|(name, _)| !name.is_blank());
    files.sort_unstable();
    Ok(files)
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

/// The drive and name of a descriptor that must be of a disk.
pub fn pop_disk(vm: &mut Vm<Hx20>) -> Result<(u8, FileName), Error> {
    match pop_descriptor(vm)? {
        Descriptor { device: Device::Disk(drive), file, .. } => Ok((drive, file)),
        _ => Err(Error::IllegalCall),
    }
}

/// The drive of a descriptor that must have no name.
fn pop_drive(vm: &mut Vm<Hx20>) -> Result<u8, Error> {
    let (drive, name) = pop_disk(vm)?;
    if name.is_blank() { Ok(drive) } else { Err(BAD_DESCRIPTOR) }
}

pub fn kill(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Text)?;
    c.act(|vm| Ok(pop_disk(vm).and_then(|(drive, name)| remove(&mut vm.dialect, drive, name))?))
}

fn remove(hx20: &mut Hx20, drive: u8, name: FileName) -> Result<(), Error> {
    let host_name = exact(name)?;
    with_drive(hx20, drive, WRITE_FAILED, |drive| drive.remove(&host_name))?;
    disk::find_open(hx20, drive, name).into_iter().for_each(|stored| stored.borrow_mut().killed = true);
    Ok(())
}

pub fn name(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push(ArgType::Text)?;
    c.expect_letters("AS")?;
    c.push(ArgType::Text)?;
    c.act(|vm| {
        let ((new_drive, new), (drive, old)) = (pop_disk(vm)?, pop_disk(vm)?);
        let (old_name, new_name) = (exact(old)?, exact(new)?);
        if new_drive != drive {
            return Err(Error::IllegalCall.into());
        }
        with_drive(&mut vm.dialect, drive, WRITE_FAILED, |drive| drive.rename(&old_name, &new_name))?;
        let made = vm.dialect.files.made.iter_mut();
        made.filter(|file| **file == (drive, old)).for_each(|file| file.1 = new);
        Ok(())
    })
}

/// Whole records have reached the disk; what a buffer holds is forgotten.
pub fn reset(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    push_descriptor(c)?;
    c.act(|vm| {
        pop_drive(vm)?;
        let written = disk::write_back(&mut vm.dialect);
        let files = vm.dialect.files.open.iter_mut();
        files.for_each(|slot| _ = slot.take_if(|file| matches!(file.contents, Contents::Disk(_))));
        Ok(written?)
    })
}

/// The room that a real disk with these files would have.
pub fn dskf(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Integer, &[ArgType::Text], |vm| {
        let drive = pop_drive(vm)?;
        let used: usize =
            list(&mut vm.dialect, drive)?.iter().map(|(_, size)| size.div_ceil(sectors::BLOCK)).sum();
        vm.return_integer(((sectors::BLOCKS - 1).saturating_sub(used) * sectors::BLOCK / 1024) as i32)
    })
}

/// Asks, and does `work` after a capital Y.
fn if_sure(vm: &mut Vm<Hx20>, work: impl Fn(&mut Hx20) -> Result<(), Error> + 'static) -> RunResult {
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
        if_sure(vm, move |hx20| erase_disk(hx20, drive))
    })
}

/// A folder may hold anything of the user's, so it is formatted only if this BASIC made all that is in it.
fn erase_disk(hx20: &mut Hx20, drive: u8) -> Result<(), Error> {
    let files = list(hx20, drive)?;
    if files.iter().any(|&(name, _)| !hx20.files.made.contains(&(drive, name))) {
        hx20.notify("FRMAT does not erase files that were there before BASIC started; KILL them one by one");
        return Err(WRITE_PROTECTED);
    }
    files.into_iter().try_for_each(|(name, _)| remove(hx20, drive, name))
}

/// A folder needs no system, so there is nothing to copy once both drives have answered.
pub fn sysgen(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.finish(|vm| {
        if_sure(vm, |hx20| {
            [0, 1].into_iter().try_for_each(|drive| require_present(hx20, Device::Disk(drive)))
        })
    })
}
