//! `DSKI$` and `DSKO$`.

use hardware::hx20::disk::{SECTORS_PER_TRACK, Sector, TRACKS};

use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Parse, Ty, Vm};
use crate::files::{Access, FileSystem, cached};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DATA, WRITE_PROTECTED};

const PLACE: [ArgType; 3] =
    [ArgType::Text, ArgType::Within(0, TRACKS as i32 - 1), ArgType::Within(1, SECTORS_PER_TRACK as i32)];

/// Takes a drive, a track and a sector as arguments, and brings the drives up to date.
fn pop_sector(vm: &mut Vm<Hx20>) -> Result<(u8, Sector), Error> {
    let [track, number] = vm.pop_integers().map(|value| value as u8);
    let (drive, name) = Hx20::pop_disk_file(vm)?;
    if !name.is_blank() {
        return Err(BAD_DATA);
    }
    cached::write_back_all(&mut vm.dialect)?;
    Ok((drive, Sector::new(track, number).ok_or(Error::IllegalCall)?))
}

pub fn dski(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Text, &PLACE, |vm| {
        let (drive, sector) = pop_sector(vm)?;
        let bytes = vm.dialect.with_disk(drive, Access::Read, |drive| sector.read(drive))?;
        Ok(vm.push_bytes(&bytes)?)
    })
}

pub fn dsko(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_all(&PLACE)?;
    c.expect(b',')?;
    c.push(ArgType::Text)?;
    c.act(|vm| {
        let text = vm.pop_bytes();
        let bytes = text.first_chunk().ok_or(Error::IllegalCall)?;
        let (drive, sector) = pop_sector(vm)?;
        if !vm.dialect.with_disk(drive, Access::Write, |drive| sector.write(drive, bytes))? {
            vm.dialect.notify("DSKO$ cannot write the directory of a drive that is a folder");
            return Err(WRITE_PROTECTED.into());
        }
        Ok(())
    })
}
