//! A TCP connection as the serial line.

use std::io::{self, Read, Write};
use std::net::{Shutdown, TcpStream, ToSocketAddrs};
use std::time::{Duration, Instant};

use hardware::host::SerialSettings;
use socket2::SockRef;

use super::line::{Link, is_temporary};

/// How long opening the line may hold up the machine.
const CONNECT_TIMEOUT: Duration = Duration::from_secs(3);
/// How long the other end gets to close in its turn, if it is silent and if it keeps sending.
const SILENT_WAIT: Duration = Duration::from_secs(2);
const LONGEST_WAIT: Duration = Duration::from_secs(10);
/// How long it then gets to acknowledge the last byte.
const LINGER: Duration = Duration::from_secs(5);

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

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        Read::read(self, buffer)
    }

    fn write(&mut self, byte: u8, _settings: SerialSettings) -> io::Result<usize> {
        Write::write(self, &[byte])
    }

    /// Closing a socket that has unread input resets it, which throws away what is still to be sent.
    /// So this end only says that it has finished, and reads until the other has too.
    fn close(mut self) -> io::Result<()> {
        self.set_nonblocking(false)?;
        self.set_read_timeout(Some(SILENT_WAIT))?;
        SockRef::from(&self).set_linger(Some(LINGER))?;
        self.shutdown(Shutdown::Write)?;
        let began = Instant::now();
        while began.elapsed() < LONGEST_WAIT {
            match Read::read(&mut self, &mut [0; 4096]) {
                Ok(1..) => {}
                Err(error) if !is_temporary(&error) => return Err(error),
                Ok(0) | Err(_) => break,
            }
        }
        if let Some(error) = self.take_error()? {
            return Err(error);
        }
        // A lingering close returns at once when all is acknowledged, and has no other way to say that it is not.
        let began = Instant::now();
        drop(self);
        if began.elapsed() > LINGER.mul_f32(0.9) {
            return Err(io::Error::other("the other end has stopped reading"));
        }
        Ok(())
    }
}
