//! One block, and the bytes that frame each of its two copies.

use crc::{CRC_16_KERMIT, Crc};

/// The zero bits that announce a block.
pub(super) const SYNC_BITS: usize = 80;
pub(super) const PREAMBLE: [u8; 2] = [0xFF, 0xAA];
const POSTAMBLE: [u8; 2] = [0xAA, 0x00];
/// Kind, number and copy, which stand before the data.
pub(super) const LABEL_SIZE: usize = 4;
pub(super) const CRC_SIZE: usize = 2;
pub(super) const HEADER_SIZE: usize = 80;
pub(super) const DATA_SIZE: usize = 256;

pub(super) static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_KERMIT);

/// A block's part in its file. The values are the bytes on tape.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[allow(missing_docs)]
pub enum BlockKind {
    Header = b'H' as isize,
    Data = b'D' as isize,
    End = b'E' as isize,
}

impl BlockKind {
    pub(super) fn from_code(code: u8) -> Option<Self> {
        [Self::Header, Self::Data, Self::End].into_iter().find(|&kind| kind as u8 == code)
    }

    /// The size of its label and data, which the CRC covers.
    pub(super) fn body_size(self) -> usize {
        LABEL_SIZE + if self == Self::Data { DATA_SIZE } else { HEADER_SIZE }
    }
}

/// A piece of a file.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Block {
    /// Its part in the file.
    pub kind: BlockKind,
    /// From 0 for the header.
    pub number: u16,
    /// 256 bytes of contents, or the 80 of the header.
    pub data: Vec<u8>,
}

impl Block {
    /// From the label and data of either copy.
    pub(super) fn from_body(body: &[u8]) -> Option<Self> {
        let &[kind, high, low, ..] = body else { return None };
        let kind = BlockKind::from_code(kind)?;
        let data = body.get(LABEL_SIZE..kind.body_size())?.to_vec();
        Some(Self { kind, number: u16::from_be_bytes([high, low]), data })
    }

    /// The CRC of copy 0 or 1.
    pub fn crc(&self, copy: u8) -> u16 {
        CRC.checksum(&self.body(copy))
    }

    /// Whether either copy has this CRC.
    pub(super) fn has_crc(&self, crc: u16) -> bool {
        (0..2).any(|copy| self.crc(copy) == crc)
    }

    /// All the bytes of a copy that follow the sync.
    pub(super) fn framed(&self, copy: u8) -> Vec<u8> {
        [PREAMBLE.as_slice(), &self.body(copy), &self.crc(copy).to_le_bytes(), &POSTAMBLE].concat()
    }

    fn body(&self, copy: u8) -> Vec<u8> {
        let [high, low] = self.number.to_be_bytes();
        [&[self.kind as u8, high, low, copy], self.data.as_slice()].concat()
    }
}
