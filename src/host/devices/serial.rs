//! The serial line: a port of the host, a TCP connection, or a pair of files.

use std::collections::VecDeque;
use std::fmt::Display;
use std::fs::File;
use std::io::{self, ErrorKind, Read, Write};
use std::net::{TcpStream, ToSocketAddrs};
use std::path::{Path, PathBuf};
use std::str::FromStr;
use std::time::Duration;

use hardware::host::{DeviceError, Parity, Received, SerialLine, SerialSettings};
use serialport::{DataBits, SerialPort, StopBits};

use crate::host::files;

/// How long opening a TCP line may hold up the machine.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
const GONE: &str = "the other end has gone";

/// The value of `--com0`.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Port {
    /// Such as `/dev/ttyUSB0` or `COM3`.
    Device(String),
    /// `HOST:PORT`.
    Tcp(String),
    /// What is received, and where what is sent goes.
    Files { input: Option<PathBuf>, output: Option<PathBuf> },
}

impl FromStr for Port {
    type Err = &'static str;

    fn from_str(text: &str) -> Result<Self, Self::Err> {
        let is_address = |text: &str| {
            !text.contains(['/', '\\'])
                && text.rsplit_once(':').is_some_and(|(_, port)| port.parse::<u16>().is_ok())
        };
        let files = |input: Option<&str>, output: Option<&str>| {
            Ok(Self::Files { input: input.map(Into::into), output: output.map(Into::into) })
        };
        if let Some(rest) = text.strip_prefix("in=") {
            rest.split_once(",out=").map_or(files(Some(rest), None), |(i, o)| files(Some(i), Some(o)))
        } else if let Some(rest) = text.strip_prefix("out=") {
            rest.split_once(",in=").map_or(files(None, Some(rest)), |(o, i)| files(Some(i), Some(o)))
        } else if let Some(address) = text.strip_prefix("tcp:").map(|rest| rest.trim_start_matches('/')) {
            if is_address(address) {
                Ok(Self::Tcp(address.to_owned()))
            } else {
                Err("expected tcp:HOST:PORT")
            }
        } else if is_address(text) {
            Ok(Self::Tcp(text.to_owned()))
        } else {
            Ok(Self::Device(text.to_owned()))
        }
    }
}

impl Port {
    /// The line. Nothing is opened until a program opens it.
    pub fn line(&self) -> Box<dyn SerialLine> {
        match self {
            Self::Device(name) => Box::new(Line::<Device>::new(name)),
            Self::Tcp(address) => Box::new(Line::<TcpStream>::new(address)),
            Self::Files { input, output } => {
                Box::new(Files { input: input.clone(), output: output.clone(), opened: None })
            }
        }
    }
}

fn unavailable(name: impl Display, cause: impl Display) -> DeviceError {
    DeviceError::Unavailable(format!("serial line {name}: {cause}"))
}

/// A connection that never waits to read or write.
trait Link: Read + Write + Sized {
    fn connect(name: &str) -> io::Result<Self>;

    fn apply(&mut self, _settings: SerialSettings) -> io::Result<()> {
        Ok(())
    }

    fn clear_to_send(&mut self, _settings: SerialSettings) -> bool {
        true
    }
}

/// A link that is made on opening, and made again on the first opening after it has failed.
struct Line<L> {
    name: String,
    link: Option<(L, SerialSettings)>,
    /// The other end has stopped sending. It may still be listening, so the link is kept until the next opening.
    silenced: bool,
    arrived: VecDeque<u8>,
}

impl<L: Link> Line<L> {
    fn new(name: &str) -> Self {
        Self { name: name.to_owned(), link: None, silenced: false, arrived: VecDeque::new() }
    }

    /// Tries a transfer and says how many bytes moved. Any failure but "not yet" drops the link.
    fn transfer(
        &mut self,
        attempt: impl FnOnce(&mut L, SerialSettings) -> io::Result<usize>,
    ) -> Result<usize, DeviceError> {
        let (link, settings) = self.link.as_mut().ok_or_else(|| unavailable(&self.name, GONE))?;
        let cause = match attempt(link, *settings) {
            Ok(0) => {
                self.silenced = true;
                return Err(unavailable(&self.name, GONE));
            }
            Ok(count) => return Ok(count),
            Err(error) => match error.kind() {
                ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted => return Ok(0),
                _ => format!("{GONE} ({error})"),
            },
        };
        self.link = None;
        Err(unavailable(&self.name, cause))
    }
}

impl<L: Link> SerialLine for Line<L> {
    fn open(&mut self, settings: SerialSettings) -> Result<(), DeviceError> {
        let is_live = !std::mem::take(&mut self.silenced);
        let link =
            self.link.take().filter(|_| is_live).map_or_else(|| L::connect(&self.name), |(link, _)| Ok(link));
        let link = link.and_then(|mut link| link.apply(settings).map(|()| link));
        self.link = Some((link.map_err(|error| unavailable(&self.name, error))?, settings));
        Ok(())
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        if self.arrived.is_empty() {
            let mut buffer = [0; 256];
            let count = self.transfer(|link, _| link.read(&mut buffer))?;
            self.arrived.extend(&buffer[..count]);
        }
        Ok(self.arrived.pop_front().map_or(Received::Nothing, Received::Byte))
    }

    fn send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        let write = |link: &mut L, settings| {
            if link.clear_to_send(settings) { link.write(&[byte]) } else { Err(ErrorKind::WouldBlock.into()) }
        };
        Ok(self.transfer(write)? > 0)
    }
}

impl Link for TcpStream {
    fn connect(address: &str) -> io::Result<Self> {
        let mut stream = Err(io::Error::other("no such host"));
        for address in address.to_socket_addrs()? {
            stream = stream.or_else(|_| Self::connect_timeout(&address, CONNECT_TIMEOUT));
        }
        let stream = stream?;
        stream.set_nonblocking(true)?;
        Ok(stream)
    }
}

type Device = Box<dyn SerialPort>;

impl Link for Device {
    fn connect(name: &str) -> io::Result<Self> {
        if Path::new(name).is_file() {
            return Err(io::Error::other("this is a file, which needs in= or out= before its name"));
        }
        // Windows takes a timeout of zero for none at all.
        let timeout = Duration::from_millis(cfg!(windows).into());
        Ok(serialport::new(name, 4800).timeout(timeout).open()?)
    }

    fn apply(&mut self, settings: SerialSettings) -> io::Result<()> {
        self.set_baud_rate(settings.bits_per_second)?;
        self.set_data_bits(DataBits::try_from(settings.data_bits).unwrap_or(DataBits::Eight))?;
        self.set_stop_bits(if settings.stop_bits == 1 { StopBits::One } else { StopBits::Two })?;
        self.set_parity(match settings.parity {
            Parity::None => serialport::Parity::None,
            Parity::Even => serialport::Parity::Even,
            Parity::Odd => serialport::Parity::Odd,
        })?;
        // A port without control lines, such as a pseudo-terminal, is still good for data.
        let _ = self.write_request_to_send(settings.raise_rts);
        Ok(())
    }

    fn clear_to_send(&mut self, settings: SerialSettings) -> bool {
        (!settings.heed_cts || self.read_clear_to_send().unwrap_or(true))
            && (!settings.heed_dsr || self.read_data_set_ready().unwrap_or(true))
            && (!settings.heed_cd || self.read_carrier_detect().unwrap_or(true))
    }
}

/// Files are opened once, so that each opening of the line goes on where the last one stopped.
struct Files {
    input: Option<PathBuf>,
    output: Option<PathBuf>,
    opened: Option<(VecDeque<u8>, Option<File>)>,
}

impl Files {
    fn opened(&mut self) -> Result<&mut (VecDeque<u8>, Option<File>), DeviceError> {
        fn open<T>(path: Option<&Path>, how: fn(&Path) -> io::Result<T>) -> Result<Option<T>, DeviceError> {
            path.map(|path| how(path).map_err(|error| unavailable(path.display(), error))).transpose()
        }
        let opened = match self.opened.take() {
            Some(opened) => opened,
            None => (
                open(self.input.as_deref(), files::read)?.unwrap_or_default().into(),
                open(self.output.as_deref(), |path| File::create(path))?,
            ),
        };
        Ok(self.opened.insert(opened))
    }
}

impl SerialLine for Files {
    fn open(&mut self, _settings: SerialSettings) -> Result<(), DeviceError> {
        self.opened().map(drop)
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        Ok(self.opened()?.0.pop_front().map_or(Received::Ended, Received::Byte))
    }

    fn send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        let written = self.opened()?.1.as_mut().map(|file| file.write_all(&[byte]));
        match (written, &self.output) {
            (Some(Err(error)), Some(path)) => Err(unavailable(path.display(), error)),
            _ => Ok(true),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kind_of_port_is_told_from_its_name() {
        let files = |input: Option<&str>, output: Option<&str>| Port::Files {
            input: input.map(Into::into),
            output: output.map(Into::into),
        };
        for (text, port) in [
            ("/dev/serial/by-path/usb-0:1", Port::Device("/dev/serial/by-path/usb-0:1".into())),
            ("COM3", Port::Device("COM3".into())),
            ("localhost:2020", Port::Tcp("localhost:2020".into())),
            ("tcp://[::1]:2020", Port::Tcp("[::1]:2020".into())),
            ("in=a,b.txt", files(Some("a,b.txt"), None)),
            ("out=b,in=a", files(Some("a"), Some("b"))),
        ] {
            assert_eq!(text.parse(), Ok(port));
        }
        assert!("tcp:localhost".parse::<Port>().is_err());
    }
}
