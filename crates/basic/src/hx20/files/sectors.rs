//! `DSKI$` and `DSKO$` on a drive that holds files, not sectors.
//!
//! Inferred: a disk is laid out as in CP/M 2.2, after four tracks of system. The drive's files are taken to lie one
//! after the other in name order. Sectors outside them are kept in a hidden file.

use hardware::host::DeviceError;

use super::Mode;
use super::directory::list;
use super::disk::as_records;
use crate::engine::{ArgType, Compiled, Compiler, Error, Expr, Parse, Ty, Vm};
use crate::files::{Access, FileName, FileSystem, RECORD};
use crate::hx20::dialect::Hx20;
use crate::hx20::errors::{BAD_DATA, WRITE_PROTECTED};

pub const BLOCK: usize = 2048;
/// The first holds the directory.
pub const BLOCKS: usize = 140;
/// All sectors up to the highest that has been written outside a file.
pub const LOOSE_SECTORS: &[u8] = b"$SECTORS.SYS";

const SECTORS_PER_TRACK: usize = 64;
const FIRST_BLOCK: usize = 4 * SECTORS_PER_TRACK * RECORD;
const BLOCKS_PER_ENTRY: usize = 16;
const UNUSED: u8 = 0xE5;
const PLACE: [ArgType; 3] =
    [ArgType::Text, ArgType::Within(0, 39), ArgType::Within(1, SECTORS_PER_TRACK as i32)];

/// Where the bytes of a sector are kept.
enum Location {
    Directory(Vec<u8>),
    /// A file, and an offset in it.
    File(Vec<u8>, usize),
}

/// The directory entries of a file that lies in the blocks from `first` on.
fn entries(name: FileName, size: usize, first: usize) -> impl Iterator<Item = u8> {
    let (records, blocks) = (size.div_ceil(RECORD), size.div_ceil(BLOCK));
    (0..blocks.div_ceil(BLOCKS_PER_ENTRY).max(1)).flat_map(move |index| {
        let own = index * BLOCKS_PER_ENTRY..blocks.min((index + 1) * BLOCKS_PER_ENTRY);
        let covered = records.min(own.end * BLOCK / RECORD);
        let extent = covered.saturating_sub(1) / 128;
        let mut entry =
            [&[0][..], &name.name, &name.extension, &[extent as u8, 0, 0, (covered - extent * 128) as u8]]
                .concat();
        entry.extend(own.map(|block| (first + block) as u8));
        entry.resize(32, 0);
        entry
    })
}

/// Takes a drive, a track and a sector as arguments.
fn locate(vm: &mut Vm<Hx20>) -> Result<(u8, Location), Error> {
    let [track, sector] = vm.pop_integers().map(|value| value as usize);
    let (drive, name) = Hx20::pop_disk_file(vm)?;
    if !name.is_blank() {
        return Err(BAD_DATA);
    }
    let offset = (track * SECTORS_PER_TRACK + sector - 1) * RECORD;
    let (mut directory, mut block) = (Vec::new(), 1);
    for (name, size) in list(&mut vm.dialect, drive)? {
        let start = FIRST_BLOCK + block * BLOCK;
        if block + size.div_ceil(BLOCK) > BLOCKS {
            continue;
        } else if (start..start + size).contains(&offset) {
            return Ok((drive, Location::File(name.joined(), offset - start)));
        }
        directory.extend(entries(name, size, block));
        block += size.div_ceil(BLOCK);
    }
    directory.resize(BLOCK, UNUSED);
    let in_directory = offset.checked_sub(FIRST_BLOCK).and_then(|at| directory.get(at..at + RECORD));
    Ok((
        drive,
        in_directory.map_or(Location::File(LOOSE_SECTORS.to_vec(), offset), |bytes| {
            Location::Directory(bytes.to_vec())
        }),
    ))
}

/// A file's records, with at least the one at `offset`.
fn read(hx20: &mut Hx20, drive: u8, name: &[u8], offset: usize) -> Result<Vec<u8>, Error> {
    let absent_is_empty = |error| if error == DeviceError::NotFound { Ok(Vec::new()) } else { Err(error) };
    let mut bytes = as_records(
        hx20.with_disk(drive, Access::Read, |drive| drive.read(name).or_else(absent_is_empty))?,
        Mode::Random,
    );
    bytes.resize(bytes.len().max(offset + RECORD), UNUSED);
    Ok(bytes)
}

pub fn dski(c: &mut Compiler<Hx20>) -> Parse<Hx20, Expr<Hx20>> {
    c.call(Ty::Text, &PLACE, |vm| {
        let sector = match locate(vm)? {
            (_, Location::Directory(sector)) => sector,
            (drive, Location::File(name, offset)) => {
                read(&mut vm.dialect, drive, &name, offset)?[offset..][..RECORD].to_vec()
            }
        };
        Ok(vm.push_bytes(&sector)?)
    })
}

pub fn dsko(c: &mut Compiler<Hx20>) -> Compiled<Hx20> {
    c.push_all(&PLACE)?;
    c.expect(b',')?;
    c.push(ArgType::Text)?;
    c.act(|vm| {
        let text = vm.pop_bytes();
        let sector = text.get(..RECORD).ok_or(Error::IllegalCall)?;
        let (drive, Location::File(name, offset)) = locate(vm)? else {
            vm.dialect.notify("DSKO$ cannot write the directory of a drive that is a folder");
            return Err(WRITE_PROTECTED.into());
        };
        let mut bytes = read(&mut vm.dialect, drive, &name, offset)?;
        bytes[offset..][..RECORD].copy_from_slice(sector);
        Ok(vm.dialect.with_disk(drive, Access::Write, |drive| drive.write(&name, &bytes))?)
    })
}
