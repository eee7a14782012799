//! What the host plugs into a machine. No call here may wait for the outside world.

use std::collections::BTreeMap;
use std::time::Duration;

use media::tape::TapeFile;

/// Why a host device could not do what was asked. Each language turns it into its own error.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum DeviceError {
    /// There is no file of that name.
    #[error("no such file")]
    NotFound,
    /// The new name is taken.
    #[error("the file already exists")]
    AlreadyExists,
    /// The name cannot stand on this device.
    #[error("not a usable file name")]
    BadName,
    /// The device takes no writing.
    #[error("the device is read-only")]
    ReadOnly,
    /// There is no room.
    #[error("the device is full")]
    Full,
    /// The device is absent or has gone; the text names it and the cause.
    #[error("{0}")]
    Unavailable(String),
    /// Anything else; the text names the file and the cause.
    #[error("{0}")]
    Failed(String),
}

/// A file in a drive's directory.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct DirectoryEntry {
    /// `NAME` or `NAME.EXT`.
    pub name: Vec<u8>,
    /// In bytes.
    pub size: u64,
}

/// A flat directory of whole files, named `NAME` or `NAME.EXT` in the machine's bytes.
///
/// A name matches the file spelled exactly so, or failing that one that differs only in letter case.
pub trait Drive {
    /// All files, sorted by name.
    fn list(&mut self) -> Result<Vec<DirectoryEntry>, DeviceError>;
    /// A file's contents.
    fn read(&mut self, name: &[u8]) -> Result<Vec<u8>, DeviceError>;
    /// Creates or replaces a file. On failure the old one is intact.
    fn write(&mut self, name: &[u8], contents: &[u8]) -> Result<(), DeviceError>;
    /// Deletes a file.
    fn remove(&mut self, name: &[u8]) -> Result<(), DeviceError>;
    /// Renames a file, never onto another.
    fn rename(&mut self, old: &[u8], new: &[u8]) -> Result<(), DeviceError>;
}

/// A cassette: files in the order they were recorded.
pub trait Tape {
    /// The file at `index`, counted from the start, or `None` past the last.
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError>;
    /// Records `file` with the tape standing before the file at `index`, and says at which index it went.
    /// A tape that must not lose what it holds puts it after the last file instead.
    fn record(&mut self, index: usize, file: TapeFile) -> Result<usize, DeviceError>;
}

/// The parity bit of a serial line.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum Parity {
    None,
    Even,
    Odd,
}

/// How a serial line is framed, and which of its control lines count.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub struct SerialSettings {
    pub bits_per_second: u32,
    pub data_bits: u8,
    pub parity: Parity,
    pub stop_bits: u8,
    pub raise_rts: bool,
    pub heed_cd: bool,
    pub heed_dsr: bool,
    pub heed_cts: bool,
}

/// What a serial line has to give.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Received {
    /// The next byte.
    Byte(u8),
    /// Nothing yet.
    Nothing,
    /// Nothing ever again, as at the end of an input file.
    Ended,
}

/// An RS-232 line.
pub trait SerialLine {
    /// Connects if need be, and applies the settings.
    fn open(&mut self, settings: SerialSettings) -> Result<(), DeviceError>;
    /// Takes the next byte that has arrived.
    fn receive(&mut self) -> Result<Received, DeviceError>;
    /// Sends a byte; `false` if the line cannot take it yet.
    fn send(&mut self, byte: u8) -> Result<bool, DeviceError>;
    /// Takes back the last `count` bytes received, which were only read ahead, and says whether it did.
    /// It is asked before an opening, so that the line can drop what a closed connection has left.
    fn put_back(&mut self, _count: usize) -> bool {
        false
    }
    /// Lets go of the line, and fails if not all that was sent is delivered. A front end calls it after
    /// switching off, so it alone may wait.
    fn finish(&mut self) -> Result<(), DeviceError> {
        Ok(())
    }
}

/// The calendar.
pub trait WallClock {
    /// Local time as seconds since 1970-01-01T00:00:00, when the machine has been running for `uptime`.
    fn now(&self, uptime: Duration) -> i64;
    /// Whether time stands still, so that timers too must stay at zero.
    fn stands_still(&self) -> bool;
}

/// A clock that stands still at so many seconds since 1970.
#[derive(Debug, Clone, Copy)]
pub struct FixedClock(pub i64);

impl WallClock for FixedClock {
    fn now(&self, _uptime: Duration) -> i64 {
        self.0
    }

    fn stands_still(&self) -> bool {
        true
    }
}

/// Everything that is plugged in. The default is a machine on its own, in April 1983.
pub struct Peripherals {
    /// The calendar.
    pub clock: Box<dyn WallClock>,
    /// Drives from 0: `A:` on the Epsons, `0.` under REX.
    pub drives: BTreeMap<u8, Box<dyn Drive>>,
    /// The microcassette, `CAS0:`. Without one the machine holds a blank tape of its own.
    pub cas0: Option<Box<dyn Tape>>,
    /// The external cassette, `CAS1:`, likewise.
    pub cas1: Option<Box<dyn Tape>>,
    /// The files of the ROM cartridge, `PAC0:`.
    pub cartridge: Option<Vec<TapeFile>>,
    /// `COM0:`. Without one the port swallows output and receives nothing.
    pub serial: Option<Box<dyn SerialLine>>,
}

impl Default for Peripherals {
    fn default() -> Self {
        const APRIL_5_1983: i64 = 418_370_828;
        Self {
            clock: Box::new(FixedClock(APRIL_5_1983)),
            drives: BTreeMap::new(),
            cas0: None,
            cas1: None,
            cartridge: None,
            serial: None,
        }
    }
}
