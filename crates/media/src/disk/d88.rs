//! D88 files: a table of where each track starts, and a header before each sector.

use super::layout::Geometry;
use super::sectors::{Sector, Sectors};

const SIZE_AT: usize = 0x1C;
const TABLE_AT: usize = 0x20;
const HEADER_SIZE: usize = 0x2B0;
/// Some files have a table of only so many tracks.
const TRACKS: usize = 160;
const SECTOR_HEADER_SIZE: usize = 16;
/// The controller's results for a sector that was read: with a normal mark, and with a deleted one.
const GOOD_RESULTS: [u8; 2] = [0x00, 0x10];

fn word(file: &[u8], at: usize) -> Option<usize> {
    Some(u32::from_le_bytes(*file.get(at..)?.first_chunk()?) as usize)
}

/// What follows a file's first disk, which may be another.
pub fn rest(file: &[u8]) -> &[u8] {
    word(file, SIZE_AT)
        .filter(|&size| size >= HEADER_SIZE)
        .and_then(|size| file.get(size..))
        .unwrap_or_default()
}

/// The sectors of a file's first disk.
pub fn read(file: &[u8]) -> Sectors {
    let starts: Vec<usize> = (0..TRACKS).filter_map(|track| word(file, TABLE_AT + 4 * track)).collect();
    let mut sectors = Sectors::default();
    for (track, &start) in starts.iter().enumerate().filter(|&(_, &start)| start >= TABLE_AT + 4 * TRACKS) {
        // Writers disagree on the byte order of a track's count of sectors, so it is read up to the next.
        let ends = starts.iter().copied().chain(word(file, SIZE_AT));
        let end = ends.filter(|&end| end > start).fold(file.len(), usize::min);
        let mut rest = file.get(start..end).unwrap_or_default();
        while read_sector(&mut rest, track).and_then(|sector| sectors.add(sector)).is_some() {}
    }
    sectors
}

fn read_sector(rest: &mut &[u8], track: usize) -> Option<Sector> {
    let &[cylinder, _, number, _, _, _, _, _, result, .., low, high] =
        rest.split_off(..SECTOR_HEADER_SIZE)?
    else {
        return None;
    };
    Some(Sector {
        found_on: (track / 2, track % 2),
        id_cylinder: cylinder.into(),
        number: number.into(),
        data: rest.split_off(..usize::from(u16::from_le_bytes([low, high])))?.to_vec(),
        misread: !GOOD_RESULTS.contains(&result),
    })
}

/// The file for a raw image.
pub fn write(raw: &[u8], geometry: Geometry) -> Vec<u8> {
    let mut file = vec![0; HEADER_SIZE];
    let note_length = |file: &mut Vec<u8>, at: usize| {
        let length = file.len() as u32;
        file[at..][..4].copy_from_slice(&length.to_le_bytes());
    };
    for (track, bytes) in (0u8..).zip(raw.chunks(geometry.track_size())) {
        note_length(&mut file, TABLE_AT + 4 * usize::from(track));
        for (number, sector) in (1..).zip(bytes.chunks(geometry.sector_size)) {
            file.extend([track / 2, track % 2, number, geometry.size_code(), geometry.sectors as u8]);
            file.extend([0; 9]);
            file.extend((sector.len() as u16).to_le_bytes());
            file.extend(sector);
        }
    }
    note_length(&mut file, SIZE_AT);
    file
}
