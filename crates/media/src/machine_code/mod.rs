//! A program in machine code, and the files that hold one: an assembler's, the HX-20's own, or bare bytes.

mod hex;

use std::collections::BTreeMap;
use std::ops::RangeInclusive;

use crate::kind::{self, Kind};
use crate::records::{self, DISK_MARK, RecordError, TAPE_RECORD};

/// Bytes, their addresses, and where to start them. There is at least one byte.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct MachineCode {
    bytes: BTreeMap<u16, u8>,
    entry: u16,
}

/// Why a file gives no machine code.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum CodeError {
    /// A line of S-records or Intel HEX is wrong.
    #[error("line {line}: {cause}")]
    Line {
        /// From 1.
        line: usize,
        /// What is wrong with it.
        cause: &'static str,
    },
    /// The HX-20's own records are.
    #[error(transparent)]
    Records(#[from] RecordError),
    /// The file ends before its closing record.
    #[error("the closing record is missing, so the machine code may be cut short")]
    CutShort,
    /// There is not one byte.
    #[error("it holds no machine code")]
    Empty,
    /// Some bytes would lie beyond the 64 KB.
    #[error("the machine code goes past address $FFFF")]
    PastEnd,
}

impl MachineCode {
    /// Reads S-records, Intel HEX, or a file as `SAVEM` writes it; `None` if the file is none of those.
    pub fn read(file: &[u8]) -> Option<Result<Self, CodeError>> {
        match kind::of(file) {
            Kind::MachineCode => Some(Self::from_records(file)),
            Kind::SRecords | Kind::IntelHex => Some(hex::read(file)),
            // Its first record may be damaged, or follow a comment.
            Kind::Text if hex::is_mostly_records(file) => Some(hex::read(file)),
            _ => None,
        }
    }

    /// Reads a file as `SAVEM` writes it, on tape or on disk.
    pub fn from_records(file: &[u8]) -> Result<Self, CodeError> {
        let from_disk = file.strip_prefix(&[DISK_MARK]).and_then(|rest| records::decode(rest).ok());
        let decoded = from_disk.map_or_else(|| records::decode(file), Ok)?;
        let mut bytes = BTreeMap::new();
        for record in decoded.records {
            place(&mut bytes, record.address.into(), record.bytes)?;
        }
        Self::new(bytes, Some(decoded.entry))
    }

    /// Bare bytes that belong at `address`, which is also their entry.
    pub fn from_binary(address: u16, file: &[u8]) -> Result<Self, CodeError> {
        let mut bytes = BTreeMap::new();
        place(&mut bytes, address.into(), file)?;
        Self::new(bytes, None)
    }

    /// Assemblers write an entry of 0 where none was named. Then it is the lowest address.
    fn new(bytes: BTreeMap<u16, u8>, entry: Option<u16>) -> Result<Self, CodeError> {
        let &lowest = bytes.keys().next().ok_or(CodeError::Empty)?;
        Ok(Self { bytes, entry: entry.filter(|&entry| entry != 0).unwrap_or(lowest) })
    }

    /// The same with another entry.
    #[must_use]
    pub fn with_entry(self, entry: u16) -> Self {
        Self { entry, ..self }
    }

    /// Where to start it.
    pub fn entry(&self) -> u16 {
        self.entry
    }

    /// Its lowest and highest address.
    pub fn extent(&self) -> RangeInclusive<u16> {
        let mut addresses = self.bytes.keys().copied();
        let lowest = addresses.next().unwrap_or_default();
        lowest..=addresses.next_back().unwrap_or(lowest)
    }

    /// Each address with its byte, from the lowest.
    pub fn bytes(&self) -> impl Iterator<Item = (u16, u8)> {
        self.bytes.iter().map(|(&address, &byte)| (address, byte))
    }

    /// The file that `LOADM` and the monitor read from tape.
    pub fn to_records(&self) -> Vec<u8> {
        let mut file = Vec::new();
        for (address, bytes) in self.runs(TAPE_RECORD.into()) {
            records::push_record(&mut file, address, &bytes);
        }
        records::push_record(&mut file, self.entry, &[]);
        file
    }

    /// As Motorola S-records.
    pub fn to_s_records(&self) -> String {
        hex::s_records(self)
    }

    /// As Intel HEX.
    pub fn to_intel_hex(&self) -> String {
        hex::intel_hex(self)
    }

    /// The bytes in runs without a gap, each with its address.
    fn runs(&self, longest: usize) -> Vec<(u16, Vec<u8>)> {
        let mut runs: Vec<(u16, Vec<u8>)> = Vec::new();
        for (address, byte) in self.bytes() {
            match runs.last_mut() {
                Some((start, run)) if run.len() < longest && usize::from(address - *start) == run.len() => {
                    run.push(byte)
                }
                _ => runs.push((address, vec![byte])),
            }
        }
        runs
    }
}

/// Where records overlap the later one counts, as it would in memory.
fn place(bytes: &mut BTreeMap<u16, u8>, first: u64, run: &[u8]) -> Result<(), CodeError> {
    for (address, &byte) in (first..).zip(run) {
        bytes.insert(address.try_into().map_err(|_| CodeError::PastEnd)?, byte);
    }
    Ok(())
}
