//! Machine code as `SAVEM`, the monitor and Forth save it.
//!
//! A record is a count, an address, that many bytes, and a check byte that brings the sum to 0.
//! A record with count 0 closes the file and holds the entry address.

/// The bytes in a full record on tape and in a cartridge.
pub const TAPE_RECORD: u8 = 64;
/// The bytes in a full record on disk.
pub const DISK_RECORD: u8 = 16;
/// The byte before the records in a disk file.
pub const DISK_MARK: u8 = 0xFD;

/// The bytes of a record besides its data.
const OVERHEAD: usize = 4;

/// Bytes and where they go.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Record<'a> {
    /// The address of the first byte; in the closing record, the entry.
    pub address: u16,
    /// Empty in the closing record.
    pub bytes: &'a [u8],
}

/// A whole file of records.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Decoded<'a> {
    /// All but the closing record.
    pub records: Vec<Record<'a>>,
    /// Where to start the code.
    pub entry: u16,
    /// The size of the file, up to the end of the closing record.
    pub length: usize,
}

/// Why bytes are not records.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
pub enum RecordError {
    /// They end before the closing record does.
    #[error("the machine code is cut short")]
    CutShort,
    /// A record does not add up.
    #[error("a record of machine code has a wrong check byte")]
    BadCheck,
}

/// The records for `bytes` lying at `first`, each holding `record_size` of them.
pub fn encode(first: u16, bytes: &[u8], entry: u16, record_size: u8) -> Vec<u8> {
    let mut file = Vec::new();
    let mut address = first;
    for chunk in bytes.chunks(usize::from(record_size.max(1))) {
        push_record(&mut file, address, chunk);
        address = address.wrapping_add(chunk.len() as u16);
    }
    push_record(&mut file, entry, &[]);
    file
}

/// Takes one record off the front of `rest`, for a loader that stores as it reads.
pub fn next_record<'a>(rest: &mut &'a [u8]) -> Result<Record<'a>, RecordError> {
    let count = usize::from(*rest.first().ok_or(RecordError::CutShort)?);
    let (record, after) = rest.split_at_checked(count + OVERHEAD).ok_or(RecordError::CutShort)?;
    if sum(record) != 0 {
        return Err(RecordError::BadCheck);
    }
    *rest = after;
    Ok(Record { address: u16::from_be_bytes([record[1], record[2]]), bytes: &record[3..3 + count] })
}

/// Reads records up to the closing one, and ignores what follows it.
pub fn decode(file: &[u8]) -> Result<Decoded<'_>, RecordError> {
    let mut rest = file;
    let mut records = Vec::new();
    loop {
        let record = next_record(&mut rest)?;
        if record.bytes.is_empty() {
            return Ok(Decoded { records, entry: record.address, length: file.len() - rest.len() });
        }
        records.push(record);
    }
}

pub(crate) fn push_record(file: &mut Vec<u8>, address: u16, bytes: &[u8]) {
    let start = file.len();
    file.push(bytes.len() as u8);
    file.extend(address.to_be_bytes());
    file.extend(bytes);
    file.push(sum(&file[start..]).wrapping_neg());
}

pub(crate) fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn all_records_but_the_last_are_full() {
        let bytes: Vec<u8> = (0..40).collect();
        let mut file = encode(0x0A40, &bytes, 0x0A41, DISK_RECORD);
        let length = file.len();
        file.extend([26, 0, 0]);
        let decoded = decode(&file).unwrap();
        let layout: Vec<_> =
            decoded.records.iter().map(|record| (record.address, record.bytes.len())).collect();
        assert_eq!(layout, [(0x0A40, 16), (0x0A50, 16), (0x0A60, 8)]);
        assert_eq!((decoded.entry, decoded.length), (0x0A41, length));
    }

    #[test]
    fn damage_is_told_from_a_missing_end() {
        let mut file = encode(0x0A40, &[1, 2, 3], 0, TAPE_RECORD);
        assert_eq!(decode(&file[..file.len() - 1]), Err(RecordError::CutShort));
        file[4] ^= 1;
        assert_eq!(decode(&file), Err(RecordError::BadCheck));
    }
}
