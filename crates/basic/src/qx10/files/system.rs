//! MFBASIC's files as the shared statements see them.

use std::collections::VecDeque;

use hardware::host::{DeviceError, Drive};
use hardware::qx10::{Cmos, RamDisk};

use super::descriptor::{Descriptor, Disk};
use super::disk::{self, RAM_DISK};
use super::{File, sequential};
use crate::engine::{ArgType, Error, RunResult, Vm};
use crate::files::cached::SharedFile;
use crate::files::records::{LAST_RECORD, RandomFile};
use crate::files::{Access, FileName, FileRules, FileSystem, FileTable, RECORD, exact_name};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors;

impl FileSystem for Qx10 {
    type File = File;
    type Disk = Disk;

    const FILES: FileRules = FileRules {
        last_number: 15,
        bad_number: errors::BAD_FILE_NUMBER,
        not_open: errors::BAD_FILE_NUMBER,
        bad_name: errors::BAD_NAME,
        bad_record: errors::BAD_RECORD,
        disk_full: errors::DISK_FULL,
        wildcards: b"?*",
        input_count: ArgType::Within(1, 255),
        checks_end_first: true,
    };

    fn files(&mut self) -> &mut FileTable<Self> {
        &mut self.files
    }

    fn close(vm: &mut Vm<Self>, file: File) -> Result<(), Error> {
        match Self::cached(&file) {
            Some(cached) => cached.borrow_mut().write_back(&mut vm.dialect),
            None => Ok(()),
        }
    }

    fn cached(file: &File) -> Option<&SharedFile<Self>> {
        match file {
            File::Output(cached) | File::Random(RandomFile { cached, .. }) => Some(cached),
            _ => None,
        }
    }

    fn bytes_held(file: &File) -> usize {
        match file {
            File::Input { length, .. } => *length,
            _ => Self::cached(file).map_or(0, |cached| cached.borrow().bytes.len()),
        }
    }

    fn as_random(file: &mut File) -> Result<&mut RandomFile<Self>, Error> {
        if let File::Random(file) = file { Ok(file) } else { Err(errors::BAD_FILE_MODE) }
    }

    fn pop_disk_file(vm: &mut Vm<Self>) -> Result<(Disk, FileName), Error> {
        Descriptor::parse(&vm.pop_bytes())?.on_disk()
    }

    /// A cause that BASIC has no message for is explained in a notice.
    fn with_disk<T>(
        &mut self,
        disk: Disk,
        _: Access,
        work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
    ) -> Result<T, Error> {
        let board = &mut self.board;
        let drive: &mut dyn Drive = match disk {
            Disk::Cmos => &mut board.cmos,
            RAM_DISK => &mut board.ram_disk,
            Disk::Drive(number) => {
                board.io.peripherals.drives.get_mut(&number).ok_or(errors::UNAVAILABLE)?.as_mut()
            }
        };
        work(drive).map_err(|error| {
            if let DeviceError::Unavailable(cause) | DeviceError::Failed(cause) = &error {
                board.io.notify(cause.clone());
            }
            errors::of_device(&error, errors::DISK_FAILED)
        })
    }

    fn capacity(disk: Disk) -> usize {
        match disk {
            Disk::Cmos => Cmos::SIZE,
            RAM_DISK => RamDisk::KILOBYTES * 1024,
            Disk::Drive(_) => LAST_RECORD * RECORD,
        }
    }

    /// A file that is open is refused.
    fn remove(&mut self, disk: Disk, name: FileName) -> Result<(), Error> {
        let host_name = exact_name::<Self>(name)?;
        if disk::is_open(self, disk, name) {
            return Err(errors::ALREADY_OPEN);
        }
        self.with_disk(disk, Access::Write, |drive| drive.remove(&host_name))
    }

    fn renamed(&mut self, disk: Disk, old: FileName, new: FileName) {
        if let Some(open) = disk::find_writable(self, disk, old) {
            open.borrow_mut().name = new;
        }
    }

    fn is_keyboard(&mut self, number: u8) -> Result<bool, Error> {
        Ok(matches!(self.files.find(number).ok_or(errors::BAD_FILE_MODE)?, File::Keyboard))
    }

    fn read_bytes(vm: &mut Vm<Self>, number: u8, count: usize) -> RunResult<Vec<u8>> {
        let take = |unread: &mut VecDeque<u8>| (0..count).map(|_| unread.pop_front()).collect();
        sequential::read(&mut vm.dialect, number, |unread| unread.len() >= count, take)
    }
}
