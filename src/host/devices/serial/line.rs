//! A serial line over a connection that can be lost and made again.

use std::io::{self, ErrorKind};

use hardware::host::{DeviceError, Received, SerialLine, SerialSettings};

use super::inbox::{Inbox, is_padding};
use super::{STILL_WAITING, unavailable, undelivered};

const GONE: &str = "the other end has gone";
/// Past so many unread bytes, the rest is left with the host.
const MOST_UNREAD: usize = 1 << 20;

/// A connection that does not wait for the other end, except to close.
pub trait Link: Sized {
    fn connect(name: &str) -> io::Result<Self>;

    fn apply(&mut self, _settings: SerialSettings) -> io::Result<()> {
        Ok(())
    }

    /// Reads what has arrived. `Ok(0)` says that nothing more will.
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize>;

    /// Writes a byte. `Ok(0)` says that it cannot be taken yet.
    fn write(&mut self, byte: u8, settings: SerialSettings) -> io::Result<usize>;

    /// Waits a bounded time for what was written to be delivered.
    fn close(self) -> io::Result<()>;
}

/// Whether an error only means "not yet".
pub fn is_temporary(error: &io::Error) -> bool {
    matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::TimedOut | ErrorKind::Interrupted)
}

/// A link that is made on opening, and made again on the first opening after the other end has closed it.
pub struct Line<L> {
    name: String,
    connection: Option<Connection<L>>,
    /// Whether the machine's last byte could not be sent yet.
    is_waiting: bool,
    /// Why an earlier connection may have lost bytes, of which the machine knew nothing.
    loss: Option<io::Error>,
}

struct Connection<L> {
    link: L,
    settings: SerialSettings,
    inbox: Inbox,
    /// Set once nothing more will arrive. The other end may still be listening.
    end: Option<End>,
    /// Whether the machine has been given an error for that.
    end_is_known: bool,
    has_sent: bool,
    /// How many unread bytes had come before the machine last sent, and so are no reply to that.
    earlier: usize,
    /// How many bytes it has received since.
    received: usize,
}

enum End {
    Closed,
    Broken(io::Error),
}

impl<L: Link> Connection<L> {
    fn new(name: &str, settings: SerialSettings) -> io::Result<Self> {
        let mut link = L::connect(name)?;
        link.apply(settings)?;
        let inbox = Inbox::default();
        Ok(Self {
            link,
            settings,
            inbox,
            end: None,
            end_is_known: false,
            has_sent: false,
            earlier: 0,
            received: 0,
        })
    }

    /// Takes in what has arrived, and notes whether that was the last.
    fn collect(&mut self) {
        let mut buffer = [0; 1024];
        while self.end.is_none() && self.inbox.len() < MOST_UNREAD {
            match self.link.read(&mut buffer) {
                Ok(0) => self.end = Some(End::Closed),
                Ok(count) => self.inbox.add(&buffer[..count]),
                Err(error) if is_temporary(&error) => break,
                Err(error) => self.end = Some(End::Broken(error)),
            }
        }
    }

    /// Whether the other end has closed, and left nothing that a new opening is meant to read: a reply to
    /// what was last sent, or a further whole file.
    fn is_spent(&mut self) -> bool {
        self.collect();
        self.inbox.skip_padding();
        if self.end.is_none() {
            return false;
        }
        let has_reply = self.received == 0 && self.inbox.len() > self.earlier;
        if has_reply {
            self.inbox.skip(std::mem::take(&mut self.earlier));
        }
        !has_reply && !self.inbox.holds_next_file()
    }

    /// The error for the machine, once nothing more will arrive.
    fn report_end(&mut self) -> Option<String> {
        let cause = match self.end.as_ref()? {
            End::Closed => GONE.to_owned(),
            End::Broken(error) => format!("{GONE} ({error})"),
        };
        self.end_is_known = true;
        Some(cause)
    }

    fn close(self) -> io::Result<()> {
        match self.end {
            _ if !self.has_sent => Ok(()),
            // An answer shows that what was sent had arrived before the break.
            Some(End::Broken(_)) if self.end_is_known || self.received > 0 => Ok(()),
            Some(End::Broken(error)) => Err(error),
            Some(End::Closed) | None => self.link.close(),
        }
    }
}

impl<L: Link> Line<L> {
    pub fn new(name: &str) -> Self {
        Self { name: name.to_owned(), connection: None, is_waiting: false, loss: None }
    }

    fn disconnect(&mut self) {
        if let Some(Err(error)) = self.connection.take().map(Connection::close) {
            self.loss = Some(error);
        }
    }

    fn connect(&mut self, settings: SerialSettings) -> io::Result<()> {
        // A port can be open only once, so one that has failed is let go first.
        let is_dead = |old: &Connection<L>| old.end_is_known || matches!(old.end, Some(End::Broken(_)));
        let is_spent = self.connection.as_mut().is_none_or(Connection::is_spent);
        if is_spent && self.connection.as_ref().is_some_and(is_dead) {
            self.disconnect();
        }
        if is_spent {
            match Connection::new(&self.name, settings) {
                Ok(new) => {
                    self.disconnect();
                    self.connection = Some(new);
                }
                // A listener that takes one call only may have more to say on it, or still be reading.
                Err(_) if self.connection.is_some() => {}
                Err(error) => return Err(error),
            }
        }
        if let Some(connection) = self.connection.as_mut().filter(|it| it.settings != settings) {
            connection.link.apply(settings)?;
            connection.settings = settings;
        }
        Ok(())
    }
}

impl<L: Link> SerialLine for Line<L> {
    fn open(&mut self, settings: SerialSettings) -> Result<(), DeviceError> {
        self.is_waiting = false;
        self.connect(settings).map_err(|error| unavailable(&self.name, error))
    }

    fn receive(&mut self) -> Result<Received, DeviceError> {
        let connection = self.connection.as_mut().ok_or_else(|| unavailable(&self.name, GONE))?;
        if connection.inbox.is_empty() {
            connection.collect();
        }
        if let Some(byte) = connection.inbox.take() {
            connection.received += 1;
            return Ok(Received::Byte(byte));
        }
        connection.report_end().map_or(Ok(Received::Nothing), |cause| Err(unavailable(&self.name, cause)))
    }

    fn send(&mut self, byte: u8) -> Result<bool, DeviceError> {
        let connection = self.connection.as_mut().ok_or_else(|| unavailable(&self.name, GONE))?;
        // A quick reply can overtake the line end or end mark of its request.
        if !is_padding(byte) || connection.received > 0 {
            connection.collect();
            (connection.earlier, connection.received) = (connection.inbox.len(), 0);
        }
        self.is_waiting = false;
        if !matches!(connection.end, Some(End::Broken(_))) {
            match connection.link.write(byte, connection.settings) {
                Ok(1..) => {
                    connection.has_sent = true;
                    return Ok(true);
                }
                Err(error) if !is_temporary(&error) => connection.end = Some(End::Broken(error)),
                Ok(0) | Err(_) => {
                    self.is_waiting = true;
                    return Ok(false);
                }
            }
        }
        Err(unavailable(&self.name, connection.report_end().unwrap_or_default()))
    }

    fn put_back(&mut self, count: usize) -> bool {
        let Some(connection) = &mut self.connection else { return false };
        let is_back = connection.inbox.put_back(count);
        if is_back {
            connection.earlier += count.saturating_sub(connection.received);
            connection.received = connection.received.saturating_sub(count);
        }
        is_back
    }

    fn finish(&mut self) -> Result<(), DeviceError> {
        self.disconnect();
        match self.loss.take() {
            Some(error) => Err(undelivered(&self.name, error)),
            None if self.is_waiting => Err(undelivered(&self.name, STILL_WAITING)),
            None => Ok(()),
        }
    }
}

#[cfg(test)]
mod tests {
    use hardware::hx20::DEFAULT_SERIAL_SETTINGS;

    use super::*;

    /// A port whose first write times out, which on Windows is `Ok(0)`.
    struct Slow(usize);

    impl Link for Slow {
        fn connect(_name: &str) -> io::Result<Self> {
            Ok(Self(0))
        }

        fn read(&mut self, _buffer: &mut [u8]) -> io::Result<usize> {
            Err(ErrorKind::TimedOut.into())
        }

        fn write(&mut self, _byte: u8, _settings: SerialSettings) -> io::Result<usize> {
            Ok(std::mem::replace(&mut self.0, 1))
        }

        fn close(self) -> io::Result<()> {
            Ok(())
        }
    }

    #[test]
    fn a_write_that_timed_out_is_tried_again() {
        let mut line = Line::<Slow>::new("COM3");
        line.open(DEFAULT_SERIAL_SETTINGS).unwrap();
        assert_eq!([line.send(b'A'), line.send(b'A')], [Ok(false), Ok(true)]);
        assert_eq!((line.receive(), line.finish()), (Ok(Received::Nothing), Ok(())));
    }
}
