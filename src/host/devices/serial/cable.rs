//! A port for the commands that talk to a real machine. Unlike a machine's line, it waits for the other end.

use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::net::TcpStream;
use std::path::PathBuf;
use std::time::Duration;

use hardware::host::SerialSettings;
use serialport::SerialPortType;

use super::Port;
use super::device::Device;
use super::line::{Link, is_temporary};

/// How long the other end may refuse what is written.
const WRITE_PATIENCE: Duration = Duration::from_secs(5);

/// An open port.
pub struct Cable(End);

enum End {
    Device(Device),
    Tcp(TcpStream),
    /// Each file is opened when it is first needed.
    Files {
        input: LazyFile,
        output: LazyFile,
    },
}

struct LazyFile {
    path: Option<PathBuf>,
    file: Option<File>,
}

impl LazyFile {
    fn get(&mut self, key: &str, open: fn(PathBuf) -> io::Result<File>) -> io::Result<&mut File> {
        let path = self.path.clone().ok_or_else(|| io::Error::other(format!("{key}=FILE is needed here")))?;
        let file = self.file.take().map_or_else(|| open(path), Ok)?;
        Ok(self.file.insert(file))
    }
}

impl Cable {
    /// How long [`Self::read`] waits.
    pub const WAIT: Duration = Duration::from_millis(20);

    pub fn open(port: &Port, settings: SerialSettings) -> io::Result<Self> {
        Ok(Self(match port {
            Port::Device(name) => {
                let mut device = Device::connect(name)?;
                device.apply(settings)?;
                End::Device(device)
            }
            Port::Tcp(address) => {
                let stream = <TcpStream as Link>::connect(address)?;
                stream.set_nonblocking(false)?;
                stream.set_nodelay(true)?;
                stream.set_read_timeout(Some(Self::WAIT))?;
                stream.set_write_timeout(Some(WRITE_PATIENCE))?;
                End::Tcp(stream)
            }
            Port::Files { input, output } => {
                let [input, output] = [input, output].map(|path| LazyFile { path: path.clone(), file: None });
                End::Files { input, output }
            }
        }))
    }

    /// What has arrived, or nothing after [`Self::WAIT`]. It is an error if nothing more can come.
    pub fn read(&mut self) -> io::Result<Vec<u8>> {
        let mut buffer = [0; 1024];
        let count = match &mut self.0 {
            End::Device(device) => {
                set_timeout(device, Self::WAIT)?;
                Read::read(device, &mut buffer)
            }
            End::Tcp(stream) => Read::read(stream, &mut buffer),
            End::Files { input, .. } => input.get("in", File::open)?.read(&mut buffer),
        };
        match count {
            Ok(0) => Err(gone()),
            Ok(count) => Ok(buffer[..count].to_vec()),
            Err(error) if is_temporary(&error) => Ok(Vec::new()),
            Err(error) => Err(in_words(error)),
        }
    }

    pub fn write(&mut self, bytes: &[u8]) -> io::Result<()> {
        let written = match &mut self.0 {
            End::Device(device) => {
                set_timeout(device, WRITE_PATIENCE)?;
                device.write_all(bytes)
            }
            End::Tcp(stream) => stream.write_all(bytes),
            End::Files { output, .. } => output.get("out", File::create)?.write_all(bytes),
        };
        written.map_err(in_words)
    }

    /// Waits for what was written to leave.
    pub fn close(self) -> io::Result<()> {
        match self.0 {
            End::Device(device) => device.close(),
            End::Tcp(stream) => stream.close(),
            End::Files { .. } => Ok(()),
        }
    }
}

fn set_timeout(device: &mut Device, timeout: Duration) -> io::Result<()> {
    if device.timeout() != timeout {
        device.set_timeout(timeout)?;
    }
    Ok(())
}

fn gone() -> io::Error {
    io::Error::other("the other end has gone")
}

/// A broken pipe must not pass for that of standard output, which is no failure.
fn in_words(error: io::Error) -> io::Error {
    match error.kind() {
        ErrorKind::BrokenPipe => gone(),
        _ if is_temporary(&error) => io::Error::other("the other end takes nothing"),
        _ => error,
    }
}

/// The host's serial ports, each with what is known of it. None is opened.
pub fn ports_found() -> Vec<String> {
    // Without this folder, as in some containers, the crate would panic.
    if cfg!(target_os = "linux") && std::fs::read_dir("/sys/class/tty").is_err() {
        return Vec::new();
    }
    let describe = |port: serialport::SerialPortInfo| match port.port_type {
        SerialPortType::UsbPort(usb) => {
            format!("{}  {}", port.port_name, usb.product.as_deref().unwrap_or("USB adapter"))
        }
        _ => port.port_name,
    };
    let mut ports: Vec<_> = serialport::available_ports().into_iter().flatten().map(describe).collect();
    ports.sort();
    ports
}
