//! Two files or named pipes as the serial line.

use std::fs::{self, File};
use std::io::{self, ErrorKind, Read, Write};
use std::path::{Path, PathBuf};
use std::sync::mpsc::{self, Receiver, SyncSender, TryRecvError};
use std::thread;

use hardware::host::{DeviceError, Received, SerialLine, SerialSettings};

use super::inbox::Inbox;
use super::line::is_temporary;
use super::{STILL_WAITING, unavailable, undelivered};
use crate::host::files;
use crate::host::outputs::OutputFile;

/// Files are opened once, so that each opening of the line goes on where the last one stopped.
pub struct FilePair {
    input: Option<Input>,
    output: Option<Output>,
}

struct Input {
    path: PathBuf,
    is_open: bool,
    inbox: Inbox,
    /// What a pipe or device has yet to give.
    stream: Option<Receiver<io::Result<Vec<u8>>>>,
}

struct Output {
    file: OutputFile,
    /// `None` for anything but a named pipe, and `Some(None)` until that has a reader.
    pipe: Option<Option<File>>,
    is_waiting: bool,
}

impl FilePair {
    pub fn new(input: Option<&Path>, output: Option<OutputFile>) -> Self {
        let input = input.map(|path| Input {
            path: path.to_owned(),
            is_open: false,
            inbox: Inbox::default(),
            stream: None,
        });
        let output = output.map(|file| Output {
            pipe: pipe::is_one(&file.path()).then_some(None),
            file,
            is_waiting: false,
        });
        Self { input, output }
    }
}

impl SerialLine for FilePair {
    fn open(&mut self, _settings: SerialSettings) -> Result<(), DeviceError> {
        if let Some(input) = &mut self.input {
            input.collect().map_err(|error| unavailable(input.path.display(), error))?;
            input.inbox.skip_padding();
        }
        let Some(output) = &mut self.output else { return Ok(()) };
        output.open().map_err(|error| unavailable(output.file.path().display(), error))
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        let Some(input) = &mut self.input else { return Ok(Received::Ended) };
        if input.inbox.is_empty() {
            input.collect().map_err(|error| unavailable(input.path.display(), error))?;
        }
        let none = if input.stream.is_some() { Received::Nothing } else { Received::Ended };
        Ok(input.inbox.take().map_or(none, Received::Byte))
    }

    fn send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        let Some(output) = &mut self.output else { return Ok(true) };
        let sent = output.send(byte);
        output.is_waiting = matches!(sent, Ok(false));
        sent.map_err(|error| unavailable(output.file.path().display(), error))
    }

    fn put_back(&mut self, count: usize) -> bool {
        self.input.as_mut().is_some_and(|input| input.inbox.put_back(count))
    }

    fn finish(&mut self) -> Result<(), DeviceError> {
        match self.output.take() {
            Some(output) if output.is_waiting => {
                Err(undelivered(output.file.path().display(), STILL_WAITING))
            }
            _ => Ok(()),
        }
    }
}

impl Input {
    /// Takes in all of a file, or the next that a stream has ready.
    fn collect(&mut self) -> io::Result<()> {
        if !self.is_open {
            let found = fs::metadata(&self.path)?;
            if found.is_file() || found.is_dir() {
                self.inbox.add(&files::read(&self.path)?);
            } else {
                // Both opening and reading a pipe wait for its writer, deaf to BREAK and signals.
                let (path, (sender, chunks)) = (self.path.clone(), mpsc::sync_channel(1));
                thread::spawn(move || forward(&path, &sender).map_err(|error| sender.send(Err(error))));
                self.stream = Some(chunks);
            }
            self.is_open = true;
        }
        match self.stream.as_ref().map(Receiver::try_recv) {
            Some(Ok(chunk)) => self.inbox.add(&chunk?),
            Some(Err(TryRecvError::Disconnected)) => self.stream = None,
            Some(Err(TryRecvError::Empty)) | None => {}
        }
        Ok(())
    }
}

/// Passes on what a stream gives, until it ends or nobody listens.
fn forward(path: &Path, chunks: &SyncSender<io::Result<Vec<u8>>>) -> io::Result<()> {
    let mut stream = File::open(path)?.take(files::SIZE_LIMIT + 1);
    let mut buffer = [0; 1 << 14];
    loop {
        match stream.read(&mut buffer) {
            Ok(_) if stream.limit() == 0 => return Err(files::too_large()),
            Ok(0) => return Ok(()),
            Ok(count) if chunks.send(Ok(buffer[..count].to_vec())).is_err() => return Ok(()),
            Err(error) if error.kind() != ErrorKind::Interrupted => return Err(error),
            Ok(_) | Err(_) => {}
        }
    }
}

impl Output {
    fn open(&mut self) -> io::Result<()> {
        match &mut self.pipe {
            None => self.file.prepare()?,
            Some(pipe @ None) => *pipe = pipe::open(&self.file.path())?,
            Some(Some(_)) => {}
        }
        Ok(())
    }

    fn send(&mut self, byte: u8) -> io::Result<bool> {
        if matches!(self.pipe, Some(None)) {
            self.open()?;
        }
        let written = match &mut self.pipe {
            None => self.file.write(&[byte]),
            Some(None) => Ok(0),
            Some(Some(pipe)) => pipe.write(&[byte]),
        };
        match written {
            Err(error) if is_temporary(&error) => Ok(false),
            other => other.map(|count| count > 0),
        }
    }
}

#[cfg(unix)]
mod pipe {
    use std::fs::File;
    use std::io;
    use std::os::unix::fs::{FileTypeExt, OpenOptionsExt};
    use std::path::Path;

    pub fn is_one(path: &Path) -> bool {
        path.metadata().is_ok_and(|found| found.file_type().is_fifo())
    }

    /// Opens a named pipe so that no write waits. `None` if it has no reader yet.
    pub fn open(path: &Path) -> io::Result<Option<File>> {
        match File::options().write(true).custom_flags(libc::O_NONBLOCK).open(path) {
            Err(error) if error.raw_os_error() == Some(libc::ENXIO) => Ok(None),
            opened => opened.map(Some),
        }
    }
}

/// Elsewhere a pipe without a reader fails to open, so it can be treated as a file.
#[cfg(not(unix))]
mod pipe {
    use std::fs::File;
    use std::io;
    use std::path::Path;

    pub fn is_one(_path: &Path) -> bool {
        false
    }

    pub fn open(path: &Path) -> io::Result<Option<File>> {
        File::create(path).map(Some)
    }
}
