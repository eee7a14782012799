//! The files from which a real HX-20 boots Disk BASIC. They are Epson's code, so the user must supply them.

use media::link::function::status;
use media::link::{Placement, relocate};

use super::disk_unit::{Status, on_drive};
use crate::Io;
use crate::host::{DeviceError, Drive};

/// The loader, and what it loads.
pub const FILES: [&[u8]; 2] = [b"BOOT80.SYS", b"DBASIC.SYS"];

/// The user's first drive, from 0 for `A:`.
fn first_drive(io: &Io) -> u8 {
    io.peripherals.drives.keys().next().copied().unwrap_or(0)
}

fn missing(names: &[&[u8]], drive: u8) -> String {
    let names: Vec<_> = names.iter().map(|name| name.escape_ascii().to_string()).collect();
    format!(
        "drive {}: has no {}, so the HX-20 cannot boot Disk BASIC. BOOT80.SYS and DBASIC.SYS are Epson's code and \
         are not included: copy them from a TF-20 system disk. The display needs neither",
        char::from(b'A' + drive),
        names.join(" and no ")
    )
}

/// Says which of the files are missing, if any.
pub fn problem(io: &mut Io) -> Option<String> {
    let number = first_drive(io);
    let drive = io.peripherals.drives.get_mut(&number)?;
    let absent: Vec<_> =
        FILES.into_iter().filter(|name| drive.read(name) == Err(DeviceError::NotFound)).collect();
    (!absent.is_empty()).then(|| missing(&absent, number))
}

fn read(io: &mut Io, name: &[u8]) -> Result<Vec<u8>, Status> {
    let drive = first_drive(io);
    let file = on_drive(io, drive, status::READ_ERROR, |drive| drive.read(name));
    if file == Err(status::NO_FILE) {
        io.notify(missing(&[name], drive));
    }
    file
}

fn damaged(io: &mut Io, name: &[u8]) -> Status {
    let name = name.escape_ascii();
    io.notify(format!("{name} is cut short or is no system file, so the HX-20 cannot boot from it"));
    status::READ_ERROR
}

/// The loader with this number, which the HX-20 runs.
pub fn loader(io: &mut Io, number: u8) -> Result<Vec<u8>, Status> {
    let name = format!("BOOT{number:02X}.SYS").into_bytes();
    let code = read(io, &name)?;
    if code.is_empty() { Err(damaged(io, &name)) } else { Ok(code) }
}

/// The code of a system file, relocated.
pub fn system_file(io: &mut Io, name: &[u8], placement: Placement) -> Result<Vec<u8>, Status> {
    relocate(&read(io, name)?, placement).ok_or_else(|| damaged(io, name))
}

/// `SYSGEN`: copies the files that the first drive has and the second lacks.
pub fn copy(io: &mut Io, from: u8, to: u8) -> Result<(), Status> {
    let read_if_there = |drive: &mut dyn Drive, name| match drive.read(name) {
        Err(DeviceError::NotFound) => Ok(None),
        read => read.map(Some),
    };
    for name in FILES {
        let original = on_drive(io, from, status::READ_ERROR, |drive| read_if_there(drive, name))?;
        on_drive(io, to, status::WRITE_ERROR, |drive| match (original, read_if_there(drive, name)?) {
            (Some(contents), None) => drive.write(name, &contents),
            _ => Ok(()),
        })?;
    }
    Ok(())
}
