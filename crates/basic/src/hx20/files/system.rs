//! The HX-20's files as the shared statements see them.

use hardware::host::{DeviceError, Drive};

use super::descriptor::{Descriptor, Device};
use super::driver::Routine;
use super::{Contents, File, Mode, disk, parse_descriptor, push_descriptor, read_until, serial};
use crate::engine::{ArgType, Compiled, Compiler, Error, RunResult, Vm};
use crate::files::cached::SharedFile;
use crate::files::records::RandomFile;
use crate::files::{Access, FileName, FileRules, FileSystem, FileTable, exact_name};
use crate::hx20::dialect::Hx20;
use crate::hx20::{console, errors};

impl FileSystem for Hx20 {
    type File = File;
    /// From 0 for `A:`.
    type Disk = u8;

    const FILES: FileRules = FileRules {
        first_number: 1,
        last_number: 16,
        bad_number: errors::BAD_FILE_NUMBER,
        not_open: errors::NOT_OPEN,
        no_records: errors::NOT_OPEN,
        bad_name: errors::BAD_DESCRIPTOR,
        bad_record: errors::BAD_RECORD,
        disk_full: errors::DISK_FULL,
        wildcards: b"?",
        input_count: ArgType::BYTE,
        checks_end_first: false,
        checks_width_first: true,
        finds_file_first: false,
    };

    fn files(&mut self) -> &mut FileTable<Self> {
        &mut self.files.open
    }

    fn close(vm: &mut Vm<Self>, File { device, mode, contents, .. }: File) -> Result<(), Error> {
        let hx20 = &mut vm.dialect;
        match (device, mode, contents) {
            (Device::Driver(driver), ..) => driver.call_briefly(vm, Routine::Close, mode),
            (_, _, Contents::Disk(file)) => file.close(hx20, mode),
            (Device::Tape(recorder), Mode::Output, Contents::Tape(file, _)) => {
                hx20.board.record_tape(recorder, file).map_err(errors::of_device)
            }
            (Device::Serial, Mode::Output, _) => serial::close_output(hx20),
            (Device::Printer, ..) => {
                console::end_printer_line(hx20);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    fn name_of(file: &File) -> Option<FileName> {
        match &file.contents {
            Contents::Tape(file, _) => Some(super::tape::name_of(file)),
            Contents::Disk(file) => Some(file.cached.borrow().name),
            Contents::Stream => None,
        }
    }

    fn cached(file: &File) -> Option<&SharedFile<Self>> {
        if let Contents::Disk(file) = &file.contents { Some(&file.cached) } else { None }
    }

    fn as_random(file: &mut File) -> Result<&mut RandomFile<Self>, Error> {
        let Contents::Disk(file) = &mut file.contents else { return Err(Error::IllegalCall) };
        file.random.as_mut().ok_or(errors::BAD_FILE_MODE)
    }

    fn push_descriptor(c: &mut Compiler<Self>) -> Compiled<Self> {
        push_descriptor(c)
    }

    fn disk_file(vm: &mut Vm<Self>, descriptor: &[u8]) -> Result<(u8, FileName), Error> {
        match parse_descriptor(vm, descriptor, Device::default(&vm.dialect))? {
            Descriptor { device: Device::Disk(drive), file, .. } => Ok((drive, file)),
            _ => Err(Error::IllegalCall),
        }
    }

    fn with_disk<T>(
        &mut self,
        drive: u8,
        access: Access,
        work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
    ) -> Result<T, Error> {
        let io = &mut self.board.io;
        let (Some(drive), true) = (io.peripherals.drives.get_mut(&drive), self.syntax.disk_basic) else {
            return Err(errors::DEVICE_ABSENT);
        };
        work(drive.as_mut()).map_err(|error| {
            if let DeviceError::Unavailable(cause) | DeviceError::Failed(cause) = &error {
                io.notify(cause.clone());
            }
            match error {
                DeviceError::NotFound => errors::NO_SUCH_FILE,
                DeviceError::AlreadyExists => errors::FILE_EXISTS,
                DeviceError::BadName => errors::BAD_DESCRIPTOR,
                DeviceError::ReadOnly => errors::WRITE_PROTECTED,
                DeviceError::Full => errors::DISK_FULL,
                DeviceError::Unavailable(_) => errors::DEVICE_ABSENT,
                DeviceError::Failed(_) if access == Access::Read => errors::READ_FAILED,
                DeviceError::Failed(_) => errors::WRITE_FAILED,
            }
        })
    }

    /// A file that is open stays so, but is never written back.
    fn remove(&mut self, drive: u8, name: FileName) -> Result<(), Error> {
        let host_name = exact_name::<Self>(name)?;
        self.with_disk(drive, Access::Write, |drive| drive.remove(&host_name))?;
        if let Some(open) = disk::find_open(self, drive, name) {
            open.borrow_mut().deleted = true;
        }
        Ok(())
    }

    fn renamed(&mut self, drive: u8, old: FileName, new: FileName) {
        for file in self.files.created.iter_mut().filter(|file| **file == (drive, old)) {
            *file = (drive, new);
        }
    }

    fn is_keyboard(&mut self, number: u8) -> Result<bool, Error> {
        Ok(self.files.in_mode(number, Mode::Input)?.device == Device::Keyboard)
    }

    fn read_bytes(vm: &mut Vm<Self>, number: u8, count: usize) -> RunResult<Vec<u8>> {
        let (bytes, ended) = read_until(vm, number, |bytes, byte| {
            bytes.push(byte);
            bytes.len() >= count
        })?;
        if ended { Err(errors::PAST_END.into()) } else { Ok(bytes) }
    }

    fn begin_keys(&mut self) {
        if !self.files.ever_opened {
            self.board.show_cursor(true);
        }
    }

    fn end_keys(&mut self) {
        self.board.end_keyboard_input();
    }
}
