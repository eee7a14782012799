//! A serial port of the host as the serial line.

use std::io::{self, ErrorKind, Read, Write};
use std::path::Path;
use std::thread;
use std::time::{Duration, Instant};

use hardware::host::{Parity, SerialSettings};
use serialport::{DataBits, SerialPort, StopBits};

use super::line::Link;

/// A write on Windows lasts until the byte has left, which at 110 bit/s takes 0.1 s, and zero means no limit.
/// Elsewhere the host queues it, and nothing need wait.
const TIMEOUT: Duration = Duration::from_secs(if cfg!(windows) { 1 } else { 0 });
/// How long the host's queue may stand still at exit.
const DRAIN_PATIENCE: Duration = Duration::from_secs(5);
const DRAIN_STEP: Duration = Duration::from_millis(20);

pub type Device = Box<dyn SerialPort>;

impl Link for Device {
    fn connect(name: &str) -> io::Result<Self> {
        if Path::new(name).is_file() {
            return Err(io::Error::other("this is a file, which needs in= or out= before its name"));
        }
        Ok(serialport::new(name, 4800).timeout(TIMEOUT).open()?)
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
        // The control lines come last, as on Windows each of the above lowers them. The other end may
        // wait for DTR as its DSR. A port without them, such as a pseudo-terminal, is still good for data.
        let _ = self.write_data_terminal_ready(true);
        let _ = self.write_request_to_send(settings.raise_rts);
        Ok(())
    }

    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        if !TIMEOUT.is_zero() && self.bytes_to_read()? == 0 {
            return Err(ErrorKind::WouldBlock.into());
        }
        Read::read(self, buffer)
    }

    fn write(&mut self, byte: u8, settings: SerialSettings) -> io::Result<usize> {
        let is_clear = (!settings.heed_cts || self.read_clear_to_send().unwrap_or(true))
            && (!settings.heed_dsr || self.read_data_set_ready().unwrap_or(true))
            && (!settings.heed_cd || self.read_carrier_detect().unwrap_or(true));
        if is_clear { Write::write(self, &[byte]) } else { Ok(0) }
    }

    fn close(self) -> io::Result<()> {
        let (mut least, mut moved) = (u32::MAX, Instant::now());
        while let Ok(queued @ 1..) = self.bytes_to_write() {
            if queued < least {
                (least, moved) = (queued, Instant::now());
            } else if moved.elapsed() > DRAIN_PATIENCE {
                return Err(io::Error::other(format!("{queued} bytes are stuck in the port")));
            }
            thread::sleep(DRAIN_STEP);
        }
        Ok(())
    }
}
