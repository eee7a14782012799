//! ImageDisk files: a comment, and then each track with its sectors in the order they pass the head.

use super::layout::Geometry;
use super::sectors::{Sector, Sectors};

const END_OF_COMMENT: u8 = 0x1A;
/// Bits beside the side, each for one more table that has a byte for every sector.
const CYLINDER_MAP: u8 = 0x80;
const HEAD_MAP: u8 = 0x40;

/// What a file holds up to its end, or up to the first track that makes no sense.
pub fn read(file: &[u8]) -> Sectors {
    let mut rest = file.splitn(2, |&byte| byte == END_OF_COMMENT).nth(1).unwrap_or_default();
    let mut sectors = Sectors::default();
    while read_track(&mut rest, &mut sectors).is_some() {}
    sectors
}

fn read_track(rest: &mut &[u8], sectors: &mut Sectors) -> Option<()> {
    let &[_mode, cylinder, side, count, size_code] = rest.split_off(..5)? else { return None };
    let mut table = |is_there: bool| rest.split_off(..if is_there { count.into() } else { 0 });
    let (numbers, cylinders, _heads) =
        (table(true)?, table(side & CYLINDER_MAP != 0)?, table(side & HEAD_MAP != 0)?);
    for (index, &number) in numbers.iter().enumerate() {
        let (size, kind) = ((size_code <= 6).then(|| 128 << size_code)?, *rest.split_off_first()?);
        let data = match kind {
            0 => continue,
            1 | 3 | 5 | 7 => rest.split_off(..size)?.to_vec(),
            2 | 4 | 6 | 8 => rest.split_off(..1)?.repeat(size),
            _ => return None,
        };
        sectors.add(Sector {
            found_on: (cylinder.into(), (side & 1).into()),
            id_cylinder: cylinders.get(index).copied().unwrap_or(cylinder).into(),
            number: number.into(),
            data,
            misread: kind >= 5,
        })?;
    }
    Some(())
}

/// The file for a raw image.
pub fn write(raw: &[u8], geometry: Geometry) -> Vec<u8> {
    const MFM_250_KBPS: u8 = 5;
    let mut file = b"IMD 1.18: 01/01/1983 00:00:00\r\n\x1A".to_vec();
    for (track, bytes) in (0..).zip(raw.chunks(geometry.track_size())) {
        file.extend([MFM_250_KBPS, track / 2, track % 2, geometry.sectors as u8, geometry.size_code()]);
        file.extend(1..=geometry.sectors as u8);
        for sector in bytes.chunks(geometry.sector_size) {
            let is_filled = sector.iter().all(|&byte| byte == sector[0]);
            file.push(1 + u8::from(is_filled));
            file.extend(if is_filled { &sector[..1] } else { sector });
        }
    }
    file
}
