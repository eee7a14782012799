//! The sectors of an image that keeps them one by one, and the part of a disk that holds the directory and the files.

use std::ops::Range;

use super::RECORD_SIZE;

/// More than any floppy disk holds. What an image has beyond it is not read.
pub const MOST_BYTES: usize = 4 << 20;

/// A cylinder and a side.
pub type Track = (usize, usize);

pub struct Sector {
    /// Where the drive's head was.
    pub found_on: Track,
    /// Where the sector's own ID says that it is.
    pub id_cylinder: usize,
    pub number: usize,
    pub data: Vec<u8>,
    pub misread: bool,
}

#[derive(Default)]
pub struct Sectors {
    all: Vec<Sector>,
    bytes: usize,
}

impl Sectors {
    /// `None` when there is no room for more.
    pub fn add(&mut self, sector: Sector) -> Option<()> {
        self.bytes += sector.data.len().max(RECORD_SIZE);
        (self.bytes <= MOST_BYTES).then(|| self.all.push(sector))
    }

    pub fn all(&self) -> &[Sector] {
        &self.all
    }
}

/// Ways to tell a sector's track. A drive of 80 tracks takes two steps to each of these disks' 40.
#[derive(Clone, Copy)]
pub enum Numbering {
    ById,
    AsFound,
    DoubleStepped,
}

impl Numbering {
    pub const ALL: [Self; 3] = [Self::ById, Self::AsFound, Self::DoubleStepped];

    pub fn track(self, sector: &Sector) -> Option<Track> {
        let (cylinder, side) = sector.found_on;
        match self {
            Self::ById => Some((sector.id_cylinder, side)),
            Self::AsFound => Some((cylinder, side)),
            Self::DoubleStepped => cylinder.is_multiple_of(2).then_some((cylinder / 2, side)),
        }
    }
}

#[derive(Debug, Clone)]
pub struct DataArea {
    pub bytes: Vec<u8>,
    /// For each record, whether the image has it and does not mark it as misread.
    sound: Vec<bool>,
}

impl DataArea {
    /// With nothing read yet.
    pub fn new(size: usize) -> Self {
        Self { bytes: vec![0; size], sound: vec![false; size / RECORD_SIZE] }
    }

    /// Stores as many whole records as fit from `start` on, where no sound ones are yet.
    pub fn fill(&mut self, start: usize, bytes: &[u8], is_sound: bool) {
        for (index, record) in (start / RECORD_SIZE..self.sound.len()).zip(bytes.chunks_exact(RECORD_SIZE)) {
            if !self.sound[index] {
                self.bytes[index * RECORD_SIZE..][..RECORD_SIZE].copy_from_slice(record);
                self.sound[index] = is_sound;
            }
        }
    }

    /// What lies from `start` on, cut or padded to `size`.
    pub fn part(&self, start: usize, size: usize) -> Self {
        let mut part = Self::new(size);
        part.bytes.iter_mut().zip(self.bytes.iter().skip(start)).for_each(|(to, from)| *to = *from);
        part.sound
            .iter_mut()
            .zip(self.sound.iter().skip(start / RECORD_SIZE))
            .for_each(|(to, from)| *to = *from);
        part
    }

    pub fn is_sound(&self, bytes: Range<usize>) -> bool {
        let records = self.sound.get(bytes.start / RECORD_SIZE..bytes.end.div_ceil(RECORD_SIZE));
        records.is_some_and(|records| !records.contains(&false))
    }

    /// Whether nothing was ever written to it: each record is one byte over and over.
    pub fn is_blank(&self) -> bool {
        self.bytes.chunks(RECORD_SIZE).all(|record| record.iter().all(|&byte| byte == record[0]))
    }
}
