//! Where an image has its directory. Each known layout is tried, and the one that makes most sense is taken.

use std::collections::BTreeMap;
use std::fmt;

use super::directory::Directory;
use super::sectors::{DataArea, MOST_BYTES, Numbering, Sectors};
use super::{BLOCK_SIZE, ImageError, RECORD_SIZE};

pub const CYLINDERS: usize = 40;

/// How a disk is formatted. Its `Display` is its name.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Layout {
    /// The QX-10's 380 KB, under CP/M 2.2 release B or CP/M Plus (QX+).
    Qx10,
    /// The 280 KB of the HX-20's TF-20 drive, and of the QX-10's first CP/M.
    Tf20,
    /// The same on the PF-10 drive, in sectors twice as large.
    Pf10,
    /// None of those, but there is a CP/M directory so many bytes into the disk. Its files may come out wrong.
    Guessed(usize),
}

impl fmt::Display for Layout {
    fn fmt(&self, formatter: &mut fmt::Formatter) -> fmt::Result {
        formatter.write_str(match self {
            Self::Qx10 => "QX-10",
            Self::Tf20 => "TF-20",
            Self::Pf10 => "PF-10",
            Self::Guessed(_) => "guessed",
        })
    }
}

/// The sectors that are in use on each side of a cylinder.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Geometry {
    pub sectors: usize,
    pub sector_size: usize,
}

impl Geometry {
    pub fn track_size(self) -> usize {
        self.sectors * self.sector_size
    }

    pub fn size_code(self) -> u8 {
        (self.sector_size / RECORD_SIZE).ilog2() as u8
    }
}

/// The numbers of a known layout.
#[derive(Debug, Clone, Copy)]
pub struct Parameters {
    pub layout: Layout,
    pub geometry: Geometry,
    system_cylinders: usize,
    pub blocks: usize,
    pub entries: usize,
}

pub const QX10: Parameters = Parameters {
    layout: Layout::Qx10,
    geometry: Geometry { sectors: 10, sector_size: 512 },
    system_cylinders: 2,
    blocks: 190,
    entries: 128,
};
/// The drive leaves the last cylinder unused.
pub const TF20: Parameters = Parameters {
    layout: Layout::Tf20,
    geometry: Geometry { sectors: 16, sector_size: 256 },
    system_cylinders: 4,
    blocks: 140,
    entries: 64,
};
/// Each track has a ninth sector, which is not used.
const PF10: Parameters =
    Parameters { layout: Layout::Pf10, geometry: Geometry { sectors: 8, sector_size: 512 }, ..TF20 };

/// Raw images: the layout, the bytes before its directory, and those of each track from there on.
const RAW: [(Parameters, usize, usize); 5] = [
    (QX10, 16_384, 5120),
    (QX10, 20_480, 5120),
    (QX10, 19_456, 5120),
    (TF20, 32_768, 4096),
    (PF10, 36_864, 4608),
];

impl Parameters {
    /// Where the directory is if all tracks are alike.
    pub fn system_size(self) -> usize {
        2 * self.system_cylinders * self.geometry.track_size()
    }

    fn data_tracks(self) -> usize {
        2 * (CYLINDERS - self.system_cylinders)
    }

    fn area_size(self) -> usize {
        self.data_tracks() * self.geometry.track_size()
    }
}

/// An image, seen as having one layout.
pub struct Candidate {
    pub layout: Layout,
    pub area: DataArea,
    pub directory: Directory,
    /// How many blocks CP/M uses.
    pub blocks: usize,
    /// Whether the image has just this layout's size or sectors.
    pub fits: bool,
}

impl Candidate {
    fn new(parameters: Parameters, area: DataArea, fits: bool) -> Self {
        let directory = Directory::read(&area, parameters.entries);
        Self { layout: parameters.layout, area, directory, blocks: parameters.blocks, fits }
    }

    fn area_blocks(&self) -> usize {
        self.area.bytes.len() / BLOCK_SIZE
    }

    fn score(&self) -> isize {
        self.directory.score(self.area_blocks())
    }

    /// The greater, the likelier. A file can hold what looks like a directory, so a fit counts for more than a score.
    fn rank(&self) -> (bool, isize, bool) {
        (self.fits && self.directory.is_flawless(self.area_blocks()), self.score(), self.fits)
    }

    fn is_plausible(&self) -> bool {
        /// Of a directory where one belongs, a few sectors may be overwritten.
        const LOWEST_FITTING_SCORE: isize = -24;
        let is_convincing = self.directory.convincing(self.area_blocks()) > 0 && self.score() > 0;
        self.directory.has_files() && (is_convincing || self.fits && self.score() > LOWEST_FITTING_SCORE)
    }

    fn is_better_than(&self, known: &Self) -> bool {
        let is_same_place = self.area.bytes.get(..BLOCK_SIZE) == known.area.bytes.get(..BLOCK_SIZE);
        !is_same_place && self.score() > known.score() && (!known.fits || known.directory.has_skipped())
    }

    /// Whether it is surely this layout, with no file.
    fn is_empty(&self) -> bool {
        let Self { directory, area, .. } = self;
        let behind =
            || area.part(directory.blocks * BLOCK_SIZE, (self.blocks - directory.blocks) * BLOCK_SIZE);
        self.fits
            && directory.senseless + directory.missing == 0
            && (directory.has_erased_files() || behind().is_blank())
    }
}

pub fn of_raw(image: &[u8]) -> Result<Candidate, ImageError> {
    let known = RAW.map(|(parameters, start, track_size)| {
        let (mut area, used) = (DataArea::new(parameters.area_size()), parameters.geometry.track_size());
        for (index, track) in image.get(start..).unwrap_or_default().chunks(track_size).enumerate() {
            area.fill(index * used, &track[..used.min(track.len())], true);
        }
        Candidate::new(parameters, area, image.len() == start + parameters.data_tracks() * track_size)
    });
    let mut whole = DataArea::new(image.len().min(MOST_BYTES));
    whole.fill(0, image, true);
    choose(known.into(), &whole)
}

pub fn of_sectors(sectors: &Sectors) -> Result<Candidate, ImageError> {
    let geometry = usual_geometry(sectors);
    let mut known = Vec::new();
    for parameters in [QX10, TF20, PF10] {
        let spare = usize::from(parameters.layout == Layout::Pf10);
        let ours = parameters.geometry;
        if geometry.sector_size == ours.sector_size
            && (ours.sectors..=ours.sectors + spare).contains(&geometry.sectors)
        {
            known.extend(Numbering::ALL.map(|numbering| {
                let area = gather(sectors, numbering, ours, 2)
                    .part(parameters.system_size(), parameters.area_size());
                Candidate::new(parameters, area, true)
            }));
        }
    }
    let sides = 1 + sectors.all().iter().map(|sector| sector.found_on.1).fold(0, usize::max);
    choose(known, &gather(sectors, Numbering::ById, geometry, sides))
}

/// The size that most of a disk's sectors have, and the highest number that many of those bear.
fn usual_geometry(sectors: &Sectors) -> Geometry {
    let mut counts = BTreeMap::<usize, BTreeMap<usize, usize>>::new();
    for sector in sectors.all().iter().filter(|sector| sector.data.len() >= RECORD_SIZE) {
        *counts.entry(sector.data.len()).or_default().entry(sector.number).or_default() += 1;
    }
    let commonest = counts.into_iter().max_by_key(|(size, numbers)| size * numbers.values().sum::<usize>());
    let (sector_size, numbers) = commonest.unwrap_or((RECORD_SIZE, BTreeMap::new()));
    let most = numbers.values().copied().fold(0, usize::max);
    let highest =
        numbers.iter().filter(|&(_, &count)| 4 * count > most).map(|(&number, _)| number).fold(1, usize::max);
    Geometry { sectors: highest, sector_size }
}

/// The disk as a raw image would have it.
fn gather(sectors: &Sectors, numbering: Numbering, geometry: Geometry, sides: usize) -> DataArea {
    let is_ours =
        |size: usize, number: usize| size == geometry.sector_size && (1..=geometry.sectors).contains(&number);
    let placed = sectors.all().iter().filter(|sector| is_ours(sector.data.len(), sector.number)).filter_map(
        |sector| {
            let (cylinder, side) = numbering.track(sector)?;
            Some((
                ((sides * cylinder + side) * geometry.sectors + sector.number - 1) * geometry.sector_size,
                sector,
            ))
        },
    );
    let size = placed.clone().map(|(start, _)| start + geometry.sector_size).fold(0, usize::max);
    let mut area = DataArea::new(size.min(MOST_BYTES));
    placed.for_each(|(start, sector)| area.fill(start, &sector.data, !sector.misread));
    area
}

/// The best of the known layouts, or else a guess from the `whole` disk.
fn choose(mut known: Vec<Candidate>, whole: &DataArea) -> Result<Candidate, ImageError> {
    // Of equals, the first is taken.
    let plausible = known.extract_if(.., |candidate| candidate.is_plausible());
    let best = plausible.min_by_key(|candidate| std::cmp::Reverse(candidate.rank()));
    let is_sure = |best: &Candidate| best.directory.is_flawless(best.area_blocks());
    match best {
        Some(best) if is_sure(&best) && best.fits => return Ok(best),
        // A layout that sees only part of the directory, or sees it late, has the wrong blocks for its files.
        Some(best) => return Ok(guess(whole).filter(|guess| guess.is_better_than(&best)).unwrap_or(best)),
        None => {}
    }
    if let Some(guess) = guess(whole) {
        return Ok(guess);
    }
    let fitting = known.iter().position(|candidate| candidate.fits);
    match fitting.map(|index| known.swap_remove(index)) {
        Some(candidate) if candidate.is_empty() => Ok(candidate),
        Some(candidate) if candidate.directory.missing > 0 => {
            Err(ImageError::DirectoryLost(candidate.layout))
        }
        _ if is_ms_dos(&whole.bytes) => Err(ImageError::MsDos),
        _ if whole.bytes.first() == Some(&super::FREE) && whole.is_blank() => Err(ImageError::Blank),
        _ => Err(ImageError::NoDirectory),
    }
}

/// The first flawless directory anywhere in a disk's first cylinders.
fn guess(whole: &DataArea) -> Option<Candidate> {
    const REACH: usize = 64 * 1024;
    const MOST_ENTRIES: usize = 256;
    let may_start = |&start: &usize| whole.bytes[start + 1] != super::FREE;
    (0..whole.bytes.len().min(REACH) / RECORD_SIZE)
        .map(|record| record * RECORD_SIZE)
        .filter(may_start)
        .find_map(|start| {
            if !Directory::read(&whole.part(start, RECORD_SIZE), 4).is_used() {
                return None;
            }
            // An image that is cut short is taken for one of the usual size.
            let area = whole.part(start, (whole.bytes.len() - start).max(QX10.area_size()));
            let blocks = area.bytes.len() / BLOCK_SIZE;
            let mut directories =
                [MOST_ENTRIES, 128, 64].into_iter().map(|entries| Directory::read(&area, entries));
            let directory = directories.find(|it| it.missing == 0 && it.is_flawless(blocks))?;
            let blocks = (whole.bytes.len() - start) / BLOCK_SIZE;
            Some(Candidate { layout: Layout::Guessed(start), area, directory, blocks, fits: false })
        })
}

/// Whether it starts with a jump and a sector size, as a FAT disk does.
fn is_ms_dos(disk: &[u8]) -> bool {
    matches!(disk, [0xEB | 0xE9, _, _, _, _, _, _, _, _, _, _, 0, 2 | 4, ..])
}
