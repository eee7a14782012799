//! MFBASIC's files as the shared statements see them.

use hardware::host::{DeviceError, Drive};
use hardware::qx10::{Cmos, RamDisk};

use super::descriptor::{Descriptor, Disk};
use super::disk::{self, RAM_DISK};
use super::reader::Reader;
use super::{File, sequential};
use crate::engine::{ArgType, Compiled, Compiler, Error, RunResult, Vm};
use crate::files::cached::SharedFile;
use crate::files::records::{LAST_RECORD, RandomFile};
use crate::files::statements::peek_bytes;
use crate::files::{Access, FileName, FileRules, FileSystem, FileTable, RECORD, exact_name};
use crate::qx10::dialect::Qx10;
use crate::qx10::errors;

impl FileSystem for Qx10 {
    type File = File;
    type Disk = Disk;

    const FILES: FileRules = FileRules {
        first_number: 0,
        last_number: 15,
        bad_number: errors::BAD_FILE_NUMBER,
        not_open: errors::BAD_FILE_NUMBER,
        no_records: errors::BAD_FILE_MODE,
        bad_name: errors::BAD_NAME,
        bad_record: errors::BAD_RECORD,
        disk_full: errors::DISK_FULL,
        wildcards: b"?*",
        input_count: ArgType::Within(1, 255),
        checks_end_first: true,
        checks_width_first: false,
        finds_file_first: true,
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

    fn push_descriptor(c: &mut Compiler<Self>) -> Compiled<Self> {
        c.push(ArgType::Text)?;
        c.act(|vm| Ok(Descriptor::parse(&peek_bytes(vm)).map(drop)?))
    }

    fn disk_file(_: &mut Vm<Self>, descriptor: &[u8]) -> Result<(Disk, FileName), Error> {
        Descriptor::parse(descriptor)?.on_disk()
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

    /// Recorded: a closed file is at its end here.
    fn is_keyboard(&mut self, number: u8) -> Result<bool, Error> {
        Ok(matches!(self.files.find(number).ok_or(errors::PAST_END)?, File::Keyboard))
    }

    fn read_bytes(vm: &mut Vm<Self>, number: u8, count: usize) -> RunResult<Vec<u8>> {
        let take = |reader: &mut Reader| (0..count).map(|_| reader.raw()?.ok_or(errors::PAST_END)).collect();
        sequential::read(&mut vm.dialect, number, |unread| unread.len() >= count, take)
    }
}
