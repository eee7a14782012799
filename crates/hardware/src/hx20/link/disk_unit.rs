//! A disk unit with two drives, as the TF-20 is.

use std::collections::{BTreeMap, VecDeque};

use media::charset::Charset;
use media::link::function::{disk as function, status};
use media::link::{Placement, drive_number};

use super::boot;
use super::open_file::OpenFile;
use crate::Io;
use crate::host::{DeviceError, Drive};
use crate::hx20::disk::{self, File, PaddedName, RECORD, Sector};

/// One of [`status`].
pub type Status = u8;
/// The data of a reply, as far as it is not zeros, or the status of a failure.
type Reply = Result<Vec<u8>, Status>;
/// What the HX-20 calls an open file.
type Handle = [u8; 2];

const ANY: u8 = b'?';
const ENTRY_SIZE: usize = 32;
/// In the place of a track's number, it ends `FRMAT` and `SYSGEN`. A drive of files has no tracks to count.
const NO_MORE_TRACKS: [u8; 2] = [0xFF, 0xFF];

#[derive(Debug, Default)]
pub struct DiskUnit {
    id: u8,
    open: BTreeMap<Handle, OpenFile>,
    /// What the last search has yet to give.
    found: VecDeque<File>,
    /// What the last request deleted, if it did.
    deleted: Option<Deleted>,
    /// The files that this unit has made, which are the only ones that it formats away.
    created: Vec<(u8, Vec<u8>)>,
    system_file: Option<Vec<u8>>,
}

#[derive(Debug)]
struct Deleted {
    drive: u8,
    name: Vec<u8>,
    contents: Vec<u8>,
}

/// Works on a drive. `failed` is the status for a failure of the host, whose cause becomes a notice.
pub fn on_drive<T>(
    io: &mut Io,
    number: u8,
    failed: Status,
    work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
) -> Result<T, Status> {
    let drive = io.peripherals.drives.get_mut(&number).ok_or(status::NO_DISK)?;
    work(drive.as_mut()).map_err(|error| match error {
        DeviceError::NotFound | DeviceError::AlreadyExists | DeviceError::BadName => status::NO_FILE,
        DeviceError::ReadOnly => status::PROTECTED,
        DeviceError::Full => status::DISK_FULL,
        DeviceError::Unavailable(cause) => {
            io.notify(cause);
            status::NO_DISK
        }
        DeviceError::Failed(cause) => {
            io.notify(cause);
            failed
        }
    })
}

/// The files that fit a pattern, in any letter case. A whole name finds the one file that the drive would.
fn search(io: &mut Io, drive: u8, pattern: &PaddedName) -> Result<Vec<File>, Status> {
    let fits = |(wanted, byte): (&u8, &u8)| *wanted == ANY || wanted.eq_ignore_ascii_case(byte);
    let mut files = on_drive(io, drive, status::READ_ERROR, disk::directory)?;
    files.retain(|file| pattern.iter().zip(&file.padded).all(fits));
    if !pattern.contains(&ANY) {
        files.sort_by_key(|file| file.padded != *pattern);
        files.truncate(1);
    }
    if files.is_empty() { Err(status::NO_FILE) } else { Ok(files) }
}

/// A name for a new file must be one that the directory will show.
fn require_usable(name: &PaddedName) -> Result<(), Status> {
    let is_usable = !name.contains(&ANY) && disk::padded(&disk::joined(name)).as_ref() == Some(name);
    if is_usable { Ok(()) } else { Err(status::NO_FILE) }
}

fn record_index([low, middle, high]: [u8; 3]) -> usize {
    u32::from_le_bytes([low, middle, high, 0]) as usize
}

/// A record's place as CP/M counts it: its extent, and its number in that.
fn place(index: usize) -> [u8; 2] {
    [(index / 128 % 32) as u8, (index % 128) as u8]
}

impl DiskUnit {
    pub fn new(id: u8) -> Self {
        Self { id, ..Self::default() }
    }

    /// Carries out a request. The reply has its function's full length, whatever happens.
    pub fn serve(&mut self, function: u8, data: &[u8], io: &mut Io, charset: Charset) -> Vec<u8> {
        let (mut reply, status) = match self.carry_out(function, data, io, charset) {
            Ok(reply) => (reply, status::DONE),
            Err(status) => (Vec::new(), status),
        };
        if matches!(function, function::FORMAT | function::COPY_SYSTEM) {
            reply = NO_MORE_TRACKS.to_vec();
        }
        let (length, status_at) = function::reply_layout(function);
        reply.resize(length - 1, 0);
        reply.insert(status_at, status);
        reply
    }

    /// Drops the open files, as after a reset of the machine.
    pub fn forget_files(&mut self, io: &mut Io) {
        std::mem::take(&mut self.open).values().for_each(|file| abandon(file, io));
    }

    fn carry_out(&mut self, function: u8, data: &[u8], io: &mut Io, charset: Charset) -> Reply {
        let deleted = self.deleted.take();
        let done = |()| Vec::new();
        match (function, data) {
            (function::RESET, _) => {
                self.forget_files(io);
                Ok(Vec::new())
            }
            (function::SELECT, &[code]) => {
                on_drive(io, self.drive(code)?, status::READ_ERROR, |_| Ok(Vec::new()))
            }
            (function::OPEN, &[a, b, ref file @ ..]) => self.open(io, [a, b], self.file(file)?).map(done),
            (function::CREATE, &[a, b, ref file @ ..]) => {
                self.create(io, [a, b], self.file(file)?, deleted).map(done)
            }
            (function::CLOSE, &[a, b]) => self.close(io, [a, b]).map(done),
            (function::FIND_FIRST, _) => {
                self.found.clear();
                let (drive, pattern) = self.file(data)?;
                self.found = search(io, drive, &pattern)?.into();
                self.next_entry()
            }
            (function::FIND_NEXT, _) => self.next_entry(),
            (function::DELETE, _) => self.delete(io, self.file(data)?).map(done),
            (function::RENAME, _) => {
                let new = data.get(17..).and_then(<[u8]>::first_chunk).ok_or(status::NO_FILE)?;
                self.rename(io, self.file(data)?, new).map(done)
            }
            (function::READ, &[a, b, low, middle, high]) => {
                let (records, index) =
                    (self.records(io, [a, b], charset)?, record_index([low, middle, high]));
                let record = records.chunks(RECORD).nth(index).ok_or(status::PAST_END)?;
                Ok([&place(index), record].concat())
            }
            (function::WRITE, &[a, b, ref record @ .., low, middle, high]) if record.len() == RECORD => {
                let (file, index) = (self.opened([a, b])?, record_index([low, middle, high]));
                on_drive(io, file.drive, status::WRITE_ERROR, |drive| {
                    file.write(drive, charset, index, record)
                })?;
                Ok(place(index).to_vec())
            }
            (function::SIZE, &[a, b]) => {
                let count = self.records(io, [a, b], charset)?.len() / RECORD;
                Ok([&[0, 0], &count.to_le_bytes()[..3]].concat())
            }
            (function::BOOT | function::OPEN_SYSTEM_FILE | function::READ_SYSTEM_FILE, _) => {
                self.boot(function, data, io)
            }
            _ => self.whole_disk(function, data, io),
        }
    }

    fn whole_disk(&mut self, function: u8, data: &[u8], io: &mut Io) -> Reply {
        match (function, data) {
            (function::FREE_SPACE, &[code]) => {
                Ok(vec![on_drive(io, self.drive(code)?, status::READ_ERROR, disk::free_blocks)?])
            }
            (function::READ_SECTOR, &[code, track, number]) => {
                let sector = Sector::new(track, number).ok_or(status::READ_ERROR)?;
                on_drive(io, self.drive(code)?, status::READ_ERROR, |drive| sector.read(drive))
            }
            (function::WRITE_SECTOR, &[code, track, number, ref bytes @ ..]) => {
                let (sector, bytes) =
                    Sector::new(track, number).zip(bytes.try_into().ok()).ok_or(status::WRITE_ERROR)?;
                if on_drive(io, self.drive(code)?, status::WRITE_ERROR, |drive| sector.write(drive, bytes))? {
                    return Ok(Vec::new());
                }
                io.notify("DSKO$ cannot write the directory of a drive that is a folder".to_owned());
                Err(status::PROTECTED)
            }
            (function::FORMAT, &[code]) => self.format(io, self.drive(code)?).map(|()| Vec::new()),
            (function::COPY_SYSTEM, _) => boot::copy(io, self.drive(1)?, self.drive(2)?).map(|()| Vec::new()),
            _ => Err(status::NO_FILE),
        }
    }

    fn boot(&mut self, function: u8, data: &[u8], io: &mut Io) -> Reply {
        match (function, data) {
            (function::BOOT, &[number]) => {
                self.forget_files(io);
                boot::loader(io, number)
            }
            (function::OPEN_SYSTEM_FILE, &[ref name @ .., mode, high, low]) => {
                self.system_file = None;
                let name = disk::joined(name.try_into().or(Err(status::NO_FILE))?);
                let code =
                    boot::system_file(io, &name, Placement::new(mode, u16::from_be_bytes([high, low])))?;
                Ok((self.system_file.insert(code).len() as u16).to_be_bytes().to_vec())
            }
            (function::READ_SYSTEM_FILE, &[high, low]) => {
                let index = u16::from_be_bytes([high, low]);
                let code = self.system_file.as_ref().ok_or(status::NO_FILE)?;
                let block = code.chunks(RECORD).nth(index.into()).ok_or(status::NO_FILE)?;
                Ok([&(index + 1).to_be_bytes(), block].concat())
            }
            _ => Err(status::NO_FILE),
        }
    }

    fn drive(&self, code: u8) -> Result<u8, Status> {
        drive_number(self.id, code).ok_or(status::NO_DISK)
    }

    /// The drive and the name at the start of some data.
    fn file(&self, data: &[u8]) -> Result<(u8, PaddedName), Status> {
        let &[code, ref name @ ..] = data.first_chunk::<12>().ok_or(status::NO_FILE)?;
        Ok((self.drive(code)?, *name))
    }

    fn opened(&self, handle: Handle) -> Result<&OpenFile, Status> {
        self.open.get(&handle).ok_or(status::NO_FILE)
    }

    fn records(&self, io: &mut Io, handle: Handle, charset: Charset) -> Reply {
        let file = self.opened(handle)?;
        on_drive(io, file.drive, status::READ_ERROR, |drive| file.records(drive, charset))
    }

    /// A handle that is used again was not closed, as the machine was reset.
    fn release(&mut self, io: &mut Io, handle: Handle) {
        self.open.remove(&handle).inspect(|file| abandon(file, io));
    }

    fn open(
        &mut self,
        io: &mut Io,
        handle: Handle,
        (drive, pattern): (u8, PaddedName),
    ) -> Result<(), Status> {
        self.release(io, handle);
        let name = search(io, drive, &pattern)?.swap_remove(0).name;
        self.open.insert(handle, OpenFile { drive, name, draft: None });
        Ok(())
    }

    fn create(
        &mut self,
        io: &mut Io,
        handle: Handle,
        (number, name): (u8, PaddedName),
        deleted: Option<Deleted>,
    ) -> Result<(), Status> {
        self.release(io, handle);
        require_usable(&name)?;
        // Disk BASIC replaces a file by deleting and creating it. The old one comes back until the new is whole.
        let replaced =
            deleted.filter(|old| old.drive == number && old.name.eq_ignore_ascii_case(&disk::joined(&name)));
        let file = on_drive(io, number, status::WRITE_ERROR, |drive| {
            replaced.iter().try_for_each(|old| drive.write(&old.name, &old.contents))?;
            OpenFile::create(drive, number, &name)
        })?;
        if file.draft.is_none() && !self.created.contains(&(number, file.name.clone())) {
            self.created.push((number, file.name.clone()));
        }
        self.open.insert(handle, file);
        Ok(())
    }

    fn close(&mut self, io: &mut Io, handle: Handle) -> Result<(), Status> {
        let file = self.open.remove(&handle).ok_or(status::NO_FILE)?;
        on_drive(io, file.drive, status::WRITE_ERROR, |drive| file.close(drive))
            .inspect_err(|_| abandon(&file, io))
    }

    fn next_entry(&mut self) -> Reply {
        Ok(self.found.pop_front().ok_or(status::NO_FILE)?.entries(1).take(ENTRY_SIZE).collect())
    }

    fn delete(&mut self, io: &mut Io, (number, pattern): (u8, PaddedName)) -> Result<(), Status> {
        for File { name, .. } in search(io, number, &pattern)? {
            let contents = on_drive(io, number, status::WRITE_ERROR, |drive| {
                let contents = drive.read(&name).ok();
                drive.remove(&name).map(|()| contents)
            })?;
            self.deleted = contents.map(|contents| Deleted { drive: number, name, contents });
        }
        Ok(())
    }

    fn rename(
        &mut self,
        io: &mut Io,
        (number, old): (u8, PaddedName),
        new: &PaddedName,
    ) -> Result<(), Status> {
        require_usable(new)?;
        let (old, new) = (search(io, number, &old)?.swap_remove(0).name, disk::joined(new));
        on_drive(io, number, status::WRITE_ERROR, |drive| drive.rename(&old, &new))?;
        let open = self.open.values_mut().map(|file| (file.drive, &mut file.name));
        for (drive, name) in open.chain(self.created.iter_mut().map(|(drive, name)| (*drive, name))) {
            if drive == number && *name == old {
                name.clone_from(&new);
            }
        }
        Ok(())
    }

    /// A folder may hold anything of the user's, so it is formatted only if this unit made all that is in it.
    fn format(&mut self, io: &mut Io, number: u8) -> Result<(), Status> {
        let files = on_drive(io, number, status::READ_ERROR, disk::directory)?;
        if files.iter().any(|file| !self.created.contains(&(number, file.name.clone()))) {
            io.notify("FRMAT does not erase files that were there at the start; KILL them one by one".into());
            return Err(status::PROTECTED);
        }
        on_drive(io, number, status::WRITE_ERROR, |drive| {
            files.iter().try_for_each(|file| drive.remove(&file.name))
        })
    }
}

fn abandon(file: &OpenFile, io: &mut Io) {
    if let Ok(Some(notice)) = on_drive(io, file.drive, status::WRITE_ERROR, |drive| Ok(file.abandon(drive))) {
        io.notify(notice);
    }
}
