//! What the two Epsons' files have in common: the table of open files, disk files, records and `INPUT$`.
//!
//! A dialect implements [`FileSystem`] for the rest: its devices, its descriptors, and how its text is read.

pub mod cached;
pub mod items;
mod name;
pub mod records;
pub mod statements;
mod table;

use hardware::Io;
use hardware::host::{DeviceError, Drive};

use crate::engine::{ArgType, Compiled, Compiler, Dialect, Error, RunResult, Vm};
use cached::SharedFile;
pub use name::FileName;
use records::RandomFile;
pub use table::{FileTable, close_all, close_at_switch_off, close_file};

/// CP/M's unit of reading and writing, and the longest record of a random file.
pub const RECORD: usize = 128;
/// The code that ends a text file.
pub const END_OF_TEXT: u8 = 0x1A;
/// More than the text of any program that fits the memory. A device that never ends is read no further.
pub const LONGEST_PROGRAM: usize = 1 << 20;

/// The limits and errors in which the dialects' files differ.
pub struct FileRules {
    /// The numbers that a statement takes. File 0 is never open to a program.
    pub first_number: u8,
    pub last_number: u8,
    pub bad_number: Error,
    pub not_open: Error,
    /// What `GET` and `PUT` give instead of that.
    pub no_records: Error,
    pub bad_name: Error,
    pub bad_record: Error,
    pub disk_full: Error,
    /// The characters that the name of one file cannot have.
    pub wildcards: &'static [u8],
    /// The count that `INPUT$` takes.
    pub input_count: ArgType,
    /// Whether `GET` and `PUT` do nothing if a syntax error follows their arguments.
    pub checks_end_first: bool,
    /// Whether `FIELD` checks a width before it reads the variable.
    pub checks_width_first: bool,
    /// Whether `NAME` looks for its file before it reads the new name.
    pub finds_file_first: bool,
}

/// Whether a disk is read or changed, which may decide the error for a failure.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Access {
    Read,
    Write,
}

/// A dialect with numbered files.
pub trait FileSystem: Dialect {
    /// An open file, on any device.
    type File;
    /// A device that holds files by name.
    type Disk: Copy + PartialEq;

    const FILES: FileRules;

    /// The open files.
    fn files(&mut self) -> &mut FileTable<Self>;
    /// Finishes a file that has been taken out of the table.
    fn close(vm: &mut Vm<Self>, file: Self::File) -> Result<(), Error>;
    /// The name that a file is written under, if it has one.
    fn name_of(file: &Self::File) -> Option<FileName> {
        Some(Self::cached(file)?.borrow().name)
    }
    /// The contents of an open file that is on a disk.
    fn cached(file: &Self::File) -> Option<&SharedFile<Self>>;
    /// How much of the host's memory an open file takes.
    fn bytes_held(file: &Self::File) -> usize {
        Self::cached(file).map_or(0, |cached| cached.borrow().bytes.len())
    }
    /// An open file as a random file, or the error for its being none.
    fn as_random(file: &mut Self::File) -> Result<&mut RandomFile<Self>, Error>;

    /// Compiles a descriptor, which is checked before the statement is read further.
    fn push_descriptor(c: &mut Compiler<Self>) -> Compiled<Self>;
    /// The file that a descriptor names, which must be on a disk.
    fn disk_file(vm: &mut Vm<Self>, descriptor: &[u8]) -> Result<(Self::Disk, FileName), Error>;
    /// Takes such a descriptor as an argument.
    fn pop_disk_file(vm: &mut Vm<Self>) -> Result<(Self::Disk, FileName), Error> {
        let descriptor = vm.pop_bytes();
        Self::disk_file(vm, &descriptor)
    }
    /// Does something with a disk, and turns a failure into the dialect's error.
    fn with_disk<T>(
        &mut self,
        disk: Self::Disk,
        access: Access,
        work: impl FnOnce(&mut dyn Drive) -> Result<T, DeviceError>,
    ) -> Result<T, Error>;
    /// The most bytes that a file on a disk can have.
    fn capacity(_disk: Self::Disk) -> usize {
        records::LAST_RECORD * RECORD
    }
    /// `KILL`, which the dialects do differently to a file that is open.
    fn remove(&mut self, disk: Self::Disk, name: FileName) -> Result<(), Error>;
    /// Called when `NAME` has renamed a file.
    fn renamed(&mut self, disk: Self::Disk, old: FileName, new: FileName);

    /// Whether a file that `INPUT$` is given is the keyboard, or the error if it cannot be given that file.
    fn is_keyboard(&mut self, number: u8) -> Result<bool, Error>;
    /// The next `count` bytes of a file. After a wait, calling this again goes on.
    fn read_bytes(vm: &mut Vm<Self>, number: u8, count: usize) -> RunResult<Vec<u8>>;
    /// Called before `INPUT$` reads the keyboard.
    fn begin_keys(&mut self) {}
    /// Called when it has all its keys.
    fn end_keys(&mut self) {}
}

/// The name of one file, as a drive takes it.
pub fn exact_name<D: FileSystem>(name: FileName) -> Result<Vec<u8>, Error> {
    let joined = name.joined();
    if name.is_blank() || joined.iter().any(|byte| D::FILES.wildcards.contains(byte)) {
        return Err(D::FILES.bad_name);
    }
    Ok(joined)
}

/// A host's text, with CR LF for each of its line feeds.
pub fn with_crlf(text: &[u8]) -> Vec<u8> {
    let feeds = text.iter().filter(|&&byte| byte == b'\n').count();
    // The caller may fill the last record, which must not double the allocation.
    let mut converted = Vec::with_capacity(text.len() + feeds + RECORD);
    for &byte in text {
        if byte == b'\n' {
            converted.push(b'\r');
        }
        converted.push(byte);
    }
    converted
}

/// Refuses a file that is far too long to be a program, before it is cut into lines.
pub fn require_program_size(file: &[u8], io: &mut Io) -> Result<(), Error> {
    if file.len() > LONGEST_PROGRAM {
        io.notify(format!("a file of more than {} MB is not loaded as a program", LONGEST_PROGRAM >> 20));
        return Err(Error::OutOfMemory);
    }
    Ok(())
}
