//! The serial line: a port of the host, a TCP connection, or a pair of files.

mod cable;
mod device;
mod file_pair;
mod inbox;
mod line;
mod tcp;

use std::fmt::{self, Display};
use std::net::TcpStream;
use std::path::PathBuf;
use std::str::FromStr;

use hardware::host::{DeviceError, SerialLine};

use crate::host::outputs::Outputs;
pub use cable::{Cable, ports_found};
use device::Device;
use file_pair::FilePair;
use line::Line;

const STILL_WAITING: &str = "the machine was still waiting to send";

/// The value of `--com0` or `--port`.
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

impl Display for Port {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        match self {
            Self::Device(name) | Self::Tcp(name) => f.write_str(name),
            Self::Files { input, output } => {
                let named = [("in", input), ("out", output)].into_iter();
                let parts =
                    named.filter_map(|(key, path)| Some(format!("{key}={}", path.as_ref()?.display())));
                f.write_str(&parts.collect::<Vec<_>>().join(","))
            }
        }
    }
}

impl Port {
    /// The line. Nothing is opened until a program opens it.
    pub fn line(&self, outputs: &Outputs) -> Box<dyn SerialLine> {
        match self {
            Self::Device(name) => Box::new(Line::<Device>::new(name)),
            Self::Tcp(address) => Box::new(Line::<TcpStream>::new(address)),
            Self::Files { input, output } => {
                Box::new(FilePair::new(input.as_deref(), output.as_deref().map(|path| outputs.file(path))))
            }
        }
    }
}

fn unavailable(name: impl Display, cause: impl Display) -> DeviceError {
    DeviceError::Unavailable(format!("serial line {name}: {cause}"))
}

fn undelivered(name: impl Display, cause: impl Display) -> DeviceError {
    DeviceError::Failed(format!("serial line {name}: not everything was delivered: {cause}"))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn the_kind_of_port_is_detected_from_its_name() {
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
