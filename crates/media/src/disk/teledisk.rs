//! Teledisk files: a header, and then tracks of run-length coded sectors, which may be compressed as a whole.

use crc::{CRC_16_TELEDISK, Crc};

use super::expand::{lzhuf, lzw};
use super::sectors::{Sector, Sectors};

const HEADER_SIZE: usize = 12;
const HAS_COMMENT: u8 = 0x80;
/// From version 2.0 on, "advanced compression" is LZHUF.
const FIRST_WITH_LZHUF: u8 = 20;
const END_OF_TRACKS: u8 = 0xFF;
/// A sector's flags.
const CRC_ERROR: u8 = 0x02;
const NO_DATA: u8 = 0x30;

static CRC: Crc<u16> = Crc::<u16>::new(&CRC_16_TELEDISK);

/// What a file holds up to its end, or up to the first track that makes no sense.
pub fn read(file: &[u8]) -> Sectors {
    let mut sectors = Sectors::default();
    let Some((&[signature, _, _, _, version, _, _, stepping, ..], body)) =
        file.split_first_chunk::<HEADER_SIZE>()
    else {
        return sectors;
    };
    let expanded = match signature {
        b'T' => None,
        _ if version < FIRST_WITH_LZHUF => Some(lzw(body)),
        _ => Some(lzhuf(body)),
    };
    let mut rest = expanded.as_deref().unwrap_or(body);
    if stepping & HAS_COMMENT == 0 || skip_comment(&mut rest).is_some() {
        while read_track(&mut rest, &mut sectors).is_some() {}
    }
    sectors
}

fn word(rest: &mut &[u8]) -> Option<usize> {
    Some(u16::from_le_bytes(*rest.split_off(..2)?.first_chunk()?).into())
}

fn skip_comment(rest: &mut &[u8]) -> Option<()> {
    const DATE_SIZE: usize = 6;
    let (_crc, length) = (word(rest)?, word(rest)?);
    rest.split_off(..DATE_SIZE + length).map(drop)
}

fn read_track(rest: &mut &[u8], sectors: &mut Sectors) -> Option<()> {
    let &[count, cylinder, side, _crc] = rest.split_off(..4)? else { return None };
    if count == END_OF_TRACKS {
        return None;
    }
    for _ in 0..count {
        let &[id_cylinder, _, number, size_code, flags, crc] = rest.split_off(..6)? else { return None };
        if flags & NO_DATA != 0 || size_code > 7 {
            continue;
        }
        let (size, length) = (128 << size_code, word(rest)?);
        let Some(data) = decode(rest.split_off(..length)?, size) else { continue };
        sectors.add(Sector {
            found_on: (cylinder.into(), (side & 1).into()),
            id_cylinder: id_cylinder.into(),
            number: number.into(),
            misread: flags & CRC_ERROR != 0 || CRC.checksum(&data) as u8 != crc,
            data,
        })?;
    }
    Some(())
}

/// A sector's bytes: as they are, as repeated pairs, or as runs.
fn decode(mut coded: &[u8], size: usize) -> Option<Vec<u8>> {
    let (method, mut data) = (*coded.split_off_first()?, Vec::new());
    while data.len() < size {
        let (count, length) = match method {
            0 => (1, size),
            1 => (word(&mut coded)?, 2),
            2 => match *coded.split_off(..2)? {
                [0, length] => (1, length.into()),
                [power @ 1..=12, count] => (count.into(), 1 << power),
                _ => return None,
            },
            _ => return None,
        };
        data.extend(coded.split_off(..length)?.iter().cycle().take((count * length).min(size - data.len())));
    }
    Some(data)
}
