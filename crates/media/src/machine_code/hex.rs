//! Motorola S-records and Intel HEX. In both, a line is a record: a mark, and then bytes in hex with a check byte.

use std::collections::BTreeMap;

use super::{CodeError, MachineCode, place};
use crate::records::sum;
use crate::text::encoding::{self, Text};

const BYTES_IN_A_LINE: usize = 16;
/// What the bytes of a record add up to.
const S_RECORD_SUM: u8 = 0xFF;
const INTEL_SUM: u8 = 0;

/// The types of Intel's records.
mod intel {
    pub const DATA: u8 = 0;
    pub const END: u8 = 1;
    pub const SEGMENT: u8 = 2;
    pub const SEGMENTED_START: u8 = 3;
    pub const UPPER_ADDRESS: u8 = 4;
    pub const START: u8 = 5;
}

/// What has been read of a file.
#[derive(Default)]
struct Reader {
    bytes: BTreeMap<u16, u8>,
    entry: Option<u16>,
    data_records: u64,
    /// What Intel's records add to their addresses.
    base: u64,
    /// Intel HEX always has a closing record. S-records may lack theirs.
    awaits_end: bool,
}

type Cause = &'static str;
const PAST_END: Cause = "its address is beyond $FFFF";
const UNKNOWN_TYPE: Cause = "the record's type is unknown";
const WRONG_LENGTH: Cause = "the record is not as long as it says";

/// The lines that are neither blank nor comments, each with its number from 1.
fn lines(file: &[u8]) -> Vec<(usize, String)> {
    let text = match encoding::decode(file) {
        Ok(Text::Unicode(text)) => text,
        Ok(Text::Bytes(bytes)) => String::from_utf8_lossy(bytes).into_owned(),
        Err(_) => String::new(),
    };
    let is_padding = |character: char| character.is_whitespace() || "\0\u{FEFF}".contains(character);
    let text = text.replace("\r\n", "\n");
    let numbered = (1..).zip(text.split(['\r', '\n']).map(|line| line.trim_matches(is_padding).to_owned()));
    numbered.filter(|(_, line)| !line.is_empty() && !line.starts_with([';', '*', '#'])).collect()
}

/// Whether most of a text's lines have the form of records.
pub fn is_mostly_records(file: &[u8]) -> bool {
    const SHORTEST: usize = 9;
    let has_form = |line: &str| {
        let digits = line.strip_prefix(['S', 's', ':']).unwrap_or_default();
        digits.len() >= SHORTEST && digits.bytes().all(|digit| digit.is_ascii_hexdigit())
    };
    let lines = lines(file);
    let records = lines.iter().filter(|(_, line)| has_form(line)).count();
    records > 0 && 2 * records >= lines.len()
}

pub fn read(file: &[u8]) -> Result<MachineCode, CodeError> {
    let mut reader = Reader::default();
    for (line, text) in lines(file) {
        let read = match text.as_bytes() {
            [b'S' | b's', kind, digits @ ..] => reader.s_record(*kind, digits),
            [b':', digits @ ..] => reader.intel_record(digits),
            _ => Err("it is neither an S-record nor Intel HEX"),
        };
        read.map_err(|cause| CodeError::Line { line, cause })?;
    }
    if reader.awaits_end {
        return Err(CodeError::CutShort);
    }
    MachineCode::new(reader.bytes, reader.entry)
}

impl Reader {
    fn s_record(&mut self, kind: u8, digits: &[u8]) -> Result<(), Cause> {
        let address_size = match kind {
            b'0' | b'1' | b'5' | b'9' => 2,
            b'2' | b'6' | b'8' => 3,
            b'3' | b'7' => 4,
            _ => return Err(UNKNOWN_TYPE),
        };
        let record = checked_bytes(digits, 1, S_RECORD_SUM)?;
        let (address, data) =
            record.get(1..).and_then(|rest| rest.split_at_checked(address_size)).ok_or(WRONG_LENGTH)?;
        match kind {
            b'1'..=b'3' => self.store(number(address), data),
            b'5' | b'6' if number(address) != self.data_records => {
                Err("it counts more or fewer records than there are")
            }
            b'7'..=b'9' => self.set_entry(number(address)),
            _ => Ok(()),
        }
    }

    fn intel_record(&mut self, digits: &[u8]) -> Result<(), Cause> {
        let record = checked_bytes(digits, 5, INTEL_SUM)?;
        let (address, kind, data) = (number(&record[1..3]), record[3], &record[4..]);
        self.awaits_end = kind != intel::END && !(kind == intel::DATA && data.is_empty());
        match (kind, data.len()) {
            // CP/M's assembler closes with an empty data record.
            (intel::END, _) | (intel::DATA, 0) => self.set_entry(address)?,
            (intel::DATA, _) => self.store(self.base + address, data)?,
            (intel::SEGMENT, 2) => self.base = number(data) << 4,
            (intel::UPPER_ADDRESS, 2) => self.base = number(data) << 16,
            (intel::SEGMENTED_START, 4) => self.set_entry((number(&data[..2]) << 4) + number(&data[2..]))?,
            (intel::START, 4) => self.set_entry(number(data))?,
            _ => return Err(UNKNOWN_TYPE),
        }
        Ok(())
    }

    fn store(&mut self, address: u64, data: &[u8]) -> Result<(), Cause> {
        self.data_records += 1;
        place(&mut self.bytes, address, data).map_err(|_| PAST_END)
    }

    /// A closing record without an address leaves the entry that another record gave.
    fn set_entry(&mut self, address: u64) -> Result<(), Cause> {
        if address != 0 {
            self.entry = Some(address.try_into().map_err(|_| PAST_END)?);
        }
        Ok(())
    }
}

/// A record's bytes without the check byte. The first counts all but `uncounted` of them.
fn checked_bytes(digits: &[u8], uncounted: usize, total: u8) -> Result<Vec<u8>, Cause> {
    let digit = |code: u8| char::from(code).to_digit(16).ok_or("it has a character that is no hex digit");
    let (pairs, []) = digits.as_chunks() else { return Err(WRONG_LENGTH) };
    let byte = |&[high, low]: &[u8; 2]| Ok((digit(high)? << 4 | digit(low)?) as u8);
    let mut bytes = pairs.iter().map(byte).collect::<Result<Vec<u8>, Cause>>()?;
    if bytes.first().is_none_or(|&count| usize::from(count) + uncounted != bytes.len()) {
        return Err(WRONG_LENGTH);
    }
    if sum(&bytes) != total {
        return Err("the record's checksum is wrong");
    }
    bytes.pop();
    Ok(bytes)
}

fn number(bytes: &[u8]) -> u64 {
    bytes.iter().fold(0, |number, &byte| number << 8 | u64::from(byte))
}

fn line(mark: &str, parts: &[&[u8]], total: u8) -> String {
    let bytes = parts.concat();
    let digits =
        bytes.iter().copied().chain([total.wrapping_sub(sum(&bytes))]).map(|byte| format!("{byte:02X}"));
    format!("{mark}{}\n", digits.collect::<String>())
}

pub fn s_records(code: &MachineCode) -> String {
    let record = |mark: &str, address: u16, data: &[u8]| {
        line(mark, &[&[data.len() as u8 + 3], &address.to_be_bytes(), data], S_RECORD_SUM)
    };
    let data: String =
        code.runs(BYTES_IN_A_LINE).iter().map(|(address, run)| record("S1", *address, run)).collect();
    data + &record("S9", code.entry, &[])
}

pub fn intel_hex(code: &MachineCode) -> String {
    let record = |kind: u8, address: u16, data: &[u8]| {
        line(":", &[&[data.len() as u8], &address.to_be_bytes(), &[kind], data], INTEL_SUM)
    };
    let runs = code.runs(BYTES_IN_A_LINE);
    let data: String = runs.iter().map(|(address, run)| record(intel::DATA, *address, run)).collect();
    data + &record(intel::START, 0, &u32::from(code.entry).to_be_bytes()) + &record(intel::END, 0, &[])
}
