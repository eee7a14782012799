//! The table of open files, and closing them.

use super::FileSystem;
use super::cached::SharedFile;
use crate::engine::{Error, Vm};

/// The most of the host's memory that the open files may take when another is opened.
const MOST_BYTES_HELD: usize = 64 << 20;

struct Slot<F> {
    file: Option<F>,
    /// How far along its line the file has been written.
    column: u8,
}

/// The open files, by number. Number 0 is for the dialect's own use.
pub struct FileTable<D: FileSystem>(Vec<Slot<D::File>>);

impl<D: FileSystem> Default for FileTable<D> {
    fn default() -> Self {
        Self((0..=D::FILES.last_number).map(|_| Slot { file: None, column: 0 }).collect())
    }
}

impl<D: FileSystem> FileTable<D> {
    /// The file with this number, if it is open.
    pub fn find(&self, number: u8) -> Option<&D::File> {
        self.0[usize::from(number)].file.as_ref()
    }

    /// The file with this number, which must be open.
    pub fn get(&mut self, number: u8) -> Result<&mut D::File, Error> {
        self.0[usize::from(number)].file.as_mut().ok_or(D::FILES.not_open)
    }

    pub fn insert(&mut self, number: u8, file: D::File) {
        self.0[usize::from(number)] = Slot { file: Some(file), column: 0 };
    }

    /// Takes a file out without finishing it.
    pub fn remove(&mut self, number: u8) -> Option<D::File> {
        self.0[usize::from(number)].file.take()
    }

    /// Drops the files that are `chosen`, without finishing them.
    pub fn remove_if(&mut self, chosen: impl Fn(&D::File) -> bool) {
        for slot in &mut self.0 {
            slot.file.take_if(|file| chosen(file));
        }
    }

    pub fn iter(&self) -> impl Iterator<Item = &D::File> {
        self.0.iter().filter_map(|slot| slot.file.as_ref())
    }

    /// The contents of the files that are on disks.
    pub fn cached(&self) -> impl Iterator<Item = &SharedFile<D>> {
        self.iter().filter_map(D::cached)
    }

    pub fn column(&self, number: u8) -> u8 {
        self.0[usize::from(number)].column
    }

    /// Counts a byte that has been written to a file.
    pub fn advance_column(&mut self, number: u8, byte: u8) {
        let column = &mut self.0[usize::from(number)].column;
        *column = if byte == b'\r' { 0 } else { column.wrapping_add((byte >= b' ').into()) };
    }

    pub fn reset_column(&mut self, number: u8) {
        self.0[usize::from(number)].column = 0;
    }

    /// Refuses to hold a file of `size` bytes beside those that are open, if together they are huge.
    pub fn require_room(dialect: &mut D, size: usize) -> Result<(), Error> {
        let held: usize = dialect.files().iter().map(D::bytes_held).sum();
        if held + size > MOST_BYTES_HELD {
            dialect.io().notify(format!("the open files may hold {} MB together", MOST_BYTES_HELD >> 20));
            return Err(Error::OutOfMemory);
        }
        Ok(())
    }
}

/// Closes a file, if it is open.
pub fn close_file<D: FileSystem>(vm: &mut Vm<D>, number: u8) -> Result<(), Error> {
    match vm.dialect.files().remove(number) {
        Some(file) => D::close(vm, file),
        None => Ok(()),
    }
}

/// Closes every file, also after one has failed, and gives the first failure.
pub fn close_all<D: FileSystem>(vm: &mut Vm<D>) -> Result<(), Error> {
    (1..=D::FILES.last_number).map(|number| close_file(vm, number)).fold(Ok(()), Result::and)
}

/// Closes every file when no program is left to be given an error, and tells the host of each failure.
pub fn close_at_switch_off<D: FileSystem>(vm: &mut Vm<D>) {
    for number in 1..=D::FILES.last_number {
        let name = vm.dialect.files().find(number).and_then(D::name_of);
        if let Err(error) = close_file(vm, number) {
            let name = name.map_or(format!("#{number}"), |name| name.joined().escape_ascii().to_string());
            let (message, meaning) = vm.dialect.describe_error(D::error_number(error));
            let cause = format!("an open file could not be finished: {name}: {message} ({meaning})");
            vm.dialect.io().report_lost_data(cause);
        }
    }
}
