//! ImageDisk files: a comment, and then each track with its sectors in the order they pass the head.

use super::DiskError;
use super::sectors::{DataArea, Layout};

pub const SIGNATURE: &[u8] = b"IMD ";
const END_OF_COMMENT: u8 = 0x1A;

struct Sector<'a> {
    cylinder: usize,
    side: usize,
    number: usize,
    size: usize,
    /// All its bytes, or the one that it is filled with.
    data: &'a [u8],
    misread: bool,
}

/// What a file holds up to its end, or up to the first track that makes no sense.
pub fn data_area(file: &[u8]) -> Result<DataArea, DiskError> {
    let comment =
        file.iter().position(|&byte| byte == END_OF_COMMENT).ok_or(DiskError::BadImd("it has no tracks"))?;
    let mut rest = &file[comment + 1..];
    let mut sectors = Vec::new();
    while read_track(&mut rest, &mut sectors).is_some() {}
    if sectors.is_empty() {
        return Err(DiskError::BadImd("its first track cannot be read"));
    }
    let small = Layout::SMALL_SECTORS;
    let first_data = sectors.iter().find(|sector| sector.cylinder >= small.system_cylinders);
    let is_small = first_data.is_some_and(|sector| sector.size == small.sector_size);
    let mut area = DataArea::new(if is_small { small } else { Layout::RELEASE_B });
    let layout = area.layout;
    for sector in
        sectors.iter().filter(|it| it.size == layout.sector_size && (1..=layout.sectors).contains(&it.number))
    {
        if let Some(cylinder) = sector.cylinder.checked_sub(layout.system_cylinders) {
            let index = (2 * cylinder + sector.side) * layout.sectors + sector.number - 1;
            area.fill(
                index * sector.size,
                &sector.data.repeat(sector.size / sector.data.len()),
                !sector.misread,
            );
        }
    }
    Ok(area)
}

fn read_track<'a>(rest: &mut &'a [u8], sectors: &mut Vec<Sector<'a>>) -> Option<()> {
    /// Bits beside the side, each for one more table that has a byte for every sector.
    const EXTRA_TABLES: u8 = 0xC0;
    let &[_mode, cylinder, side, count, size_code @ 0..=6] = rest.split_off(..5)? else { return None };
    let size = 128 << size_code;
    let numbers = rest.split_off(..usize::from(count))?;
    rest.split_off(..numbers.len() * (side & EXTRA_TABLES).count_ones() as usize)?;
    for &number in numbers {
        let kind = *rest.split_off_first()?;
        let data = match kind {
            0 => continue,
            1 | 3 | 5 | 7 => rest.split_off(..size)?,
            2 | 4 | 6 | 8 => rest.split_off(..1)?,
            _ => return None,
        };
        let (cylinder, side, number) = (cylinder.into(), (side & 1).into(), number.into());
        sectors.push(Sector { cylinder, side, number, size, data, misread: kind >= 5 });
    }
    Some(())
}
