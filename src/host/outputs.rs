//! The files that a session writes beside its machine: the printer's, the sound, the serial line's, screenshots.
//!
//! An existing one is left alone until there is something to write. Which files a program will use on its drives
//! is not known at the start, so the drives ask here: a file that the program reads keeps its old contents,
//! and the output is given up.

use std::cell::RefCell;
use std::fmt::Display;
use std::fs::{self, File};
use std::io::{self, Seek, SeekFrom, Write};
use std::path::{Path, PathBuf};
use std::rc::Rc;

use hardware::host::DeviceError;

use crate::host::{clash, files};

/// All of a session's output files. Clones share them.
#[derive(Clone, Default)]
pub struct Outputs(Rc<RefCell<Vec<OutputFile>>>);

/// One output file. The first write empties it, and after a failure has been recorded every write fails.
#[derive(Clone)]
pub struct OutputFile(Rc<RefCell<Output>>);

struct Output {
    path: PathBuf,
    old: Old,
    file: Option<File>,
    given_up: bool,
    /// What the session has yet to learn of.
    failure: Option<String>,
}

/// What the file held at the start.
enum Old {
    /// Nothing that could be lost.
    Nothing,
    Untouched,
    /// It has been replaced. The contents are kept, unless they are more than a drive would read.
    Replaced(Option<Vec<u8>>),
}

impl Outputs {
    /// The output at `path`, which is added if it is new. Nothing is written yet.
    pub fn file(&self, path: &Path) -> OutputFile {
        let has_contents = fs::metadata(path).is_ok_and(|found| found.is_file() && found.len() > 0);
        self.find_or_add(path, if has_contents { Old::Untouched } else { Old::Nothing })
    }

    /// Keeps programs from changing a file that something else writes, though they may read it.
    pub fn reserve(&self, path: &Path) {
        self.find_or_add(path, Old::Nothing);
    }

    /// An entry that only records the failure of a stream, which is written elsewhere.
    pub fn stream(&self, name: &str) -> OutputFile {
        self.find_or_add(Path::new(name), Old::Nothing)
    }

    fn find_or_add(&self, path: &Path, old: Old) -> OutputFile {
        let mut files = self.0.borrow_mut();
        if let Some(known) = files.iter().find(|file| file.0.borrow().path == path) {
            return known.clone();
        }
        let output = Output { path: path.to_owned(), old, file: None, given_up: false, failure: None };
        let file = OutputFile(Rc::new(RefCell::new(output)));
        files.push(file.clone());
        file
    }

    fn in_use_at(&self, path: &Path) -> Option<OutputFile> {
        let is_it = |output: &Output| !output.given_up && clash::is_same_file(&output.path, path);
        self.0.borrow().iter().find(|file| is_it(&file.0.borrow())).cloned()
    }

    /// A program is about to read `path`. If that is an output, it gets its old contents back and keeps them.
    pub fn before_read(&self, path: &Path) -> Result<(), DeviceError> {
        let Some(file) = self.in_use_at(path) else { return Ok(()) };
        let old = std::mem::replace(&mut file.0.borrow_mut().old, Old::Nothing);
        let restored = match old {
            Old::Nothing => return Ok(()),
            Old::Untouched => Ok(()),
            Old::Replaced(Some(contents)) => fs::write(path, contents),
            Old::Replaced(None) => Err(io::Error::other("they were too large to keep")),
        };
        let cause = match &restored {
            Ok(()) => "the program reads this file, so it keeps its contents".to_owned(),
            Err(error) => {
                format!("the program reads this file, and its contents cannot be put back: {error}")
            }
        };
        file.give_up(&cause);
        restored.map_err(|_| DeviceError::Failed(format!("{}: {cause}", path.display())))
    }

    /// A program is about to write, delete or rename `path`, which it may not if that is an output.
    pub fn before_change(&self, path: &Path) -> Result<(), DeviceError> {
        let Some(file) = self.in_use_at(path) else { return Ok(()) };
        let cause = format!(
            "{}: a program cannot change a file that the command line names as an output",
            file.path().display()
        );
        file.0.borrow_mut().failure = Some(cause.clone());
        Err(DeviceError::Failed(cause))
    }

    /// Whether the output at `path` has failed or has given way to a program.
    pub fn is_given_up(&self, path: &Path) -> bool {
        self.file(path).is_given_up()
    }

    /// What has gone wrong since the last call.
    pub fn take_failures(&self) -> Vec<String> {
        self.0.borrow().iter().filter_map(|file| file.0.borrow_mut().failure.take()).collect()
    }
}

impl OutputFile {
    /// As the user gave it.
    pub fn path(&self) -> PathBuf {
        self.0.borrow().path.clone()
    }

    /// Whether it holds something from before the session, which only real output may replace.
    pub fn has_old_contents(&self) -> bool {
        matches!(self.0.borrow().old, Old::Untouched)
    }

    /// Whether nothing more is written to it.
    pub fn is_given_up(&self) -> bool {
        self.0.borrow().given_up
    }

    /// Opens or creates it, unless that would lose something.
    pub fn prepare(&self) -> io::Result<()> {
        if self.has_old_contents() || self.is_given_up() {
            files::check_output(&self.path())
        } else {
            self.with_file(|_| Ok(()))
        }
    }

    /// Writes the whole file afresh.
    pub fn replace(&self, contents: &[u8]) -> io::Result<()> {
        let mut output = self.0.borrow_mut();
        output.before_write()?;
        files::write_output(&output.path, contents)
    }

    /// Records a failure, of which the user is told once. The machine goes on.
    pub fn give_up(&self, cause: impl Display) {
        let mut output = self.0.borrow_mut();
        if !output.given_up {
            output.failure = Some(format!("{}: {cause}; its output is dropped", output.path.display()));
            (output.given_up, output.file) = (true, None);
        }
    }

    fn with_file<T>(&self, action: impl FnOnce(&mut File) -> io::Result<T>) -> io::Result<T> {
        let mut output = self.0.borrow_mut();
        output.before_write()?;
        let file = output.file.take().map_or_else(|| File::create(&output.path), Ok)?;
        action(output.file.insert(file))
    }
}

impl Output {
    fn before_write(&mut self) -> io::Result<()> {
        if self.given_up {
            return Err(io::Error::other("its output is dropped"));
        }
        if matches!(self.old, Old::Untouched) {
            self.old = Old::Replaced(files::read(&self.path).ok());
        }
        Ok(())
    }
}

impl Write for OutputFile {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.with_file(|file| file.write(bytes))
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}

impl Seek for OutputFile {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.with_file(|file| file.seek(to))
    }
}
