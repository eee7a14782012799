//! CP/M's directory: what its entries say, how much it looks like one, and the files that it holds.

use std::collections::BTreeMap;

use super::sectors::DataArea;
use super::{BLOCK_SIZE, DiskFile, FREE, RECORD_SIZE};

pub const ENTRY_SIZE: usize = 32;
pub const EXTENT_SIZE: usize = 16 * 1024;
const BLOCKS_IN_EXTENT: usize = EXTENT_SIZE / BLOCK_SIZE;
const LAST_USER: u8 = 15;
/// CP/M Plus keeps passwords, the disk's label and time stamps in entries marked up to this.
const TIME_STAMPS: u8 = 0x21;
const ATTRIBUTE: u8 = 0x80;

/// A file's entry.
struct Entry {
    user: u8,
    name: Vec<u8>,
    read_only: bool,
    system: bool,
    /// The number of the last extent that it has in use, and the file's size up to there.
    extent: usize,
    end: usize,
    /// 0 is none.
    blocks: Vec<usize>,
}

impl Entry {
    /// `None` if it makes no sense. A disk of more than 256 blocks gives each two bytes.
    fn read(bytes: &[u8; ENTRY_SIZE], is_wide: bool) -> Option<Self> {
        let [low, _, high, records] = [12, 13, 14, 15].map(|at| usize::from(bytes[at]));
        let letters: Vec<u8> = bytes[1..12].iter().map(|byte| byte & !ATTRIBUTE).collect();
        let high = high & !usize::from(ATTRIBUTE);
        let is_plausible = low < 32 && high < 16;
        let number = |bytes: &[u8]| bytes.iter().rfold(0, |number, &byte| number << 8 | usize::from(byte));
        let entry = (is_plausible && letters.iter().all(|&letter| letter >= b' ')).then(|| Self {
            user: bytes[0],
            name: crate::tape::dotted(&letters[..8], &letters[8..]),
            read_only: bytes[9] & ATTRIBUTE != 0,
            system: bytes[10] & ATTRIBUTE != 0,
            extent: low + 32 * high,
            end: (low + 32 * high) * EXTENT_SIZE + records * RECORD_SIZE,
            blocks: bytes[16..].chunks(1 + usize::from(is_wide)).map(number).collect(),
        })?;
        // Some tools count the records of both of an entry's extents together. Its blocks then bear that out.
        let is_counted_together = entry.end <= entry.room() && entry.is_sequential();
        (records * RECORD_SIZE <= EXTENT_SIZE || is_counted_together).then_some(entry)
    }

    /// Which of its file's entries it is.
    fn index(&self) -> usize {
        self.extent * BLOCKS_IN_EXTENT / self.blocks.len()
    }

    /// The file's block that its first stands for.
    fn first(&self) -> usize {
        self.index() * self.blocks.len()
    }

    fn used(&self) -> impl Iterator<Item = usize> {
        self.blocks.iter().copied().filter(|&block| block != 0)
    }

    /// Whether it has just the blocks that its size takes, as a file that was written in order has.
    fn is_sequential(&self) -> bool {
        let needed = self.end.div_ceil(BLOCK_SIZE) - self.first();
        self.blocks.iter().enumerate().all(|(index, &block)| (block != 0) == (index < needed))
    }

    /// The size of its file if it is full.
    fn room(&self) -> usize {
        (self.first() + self.blocks.len()) * BLOCK_SIZE
    }

    fn is_full(&self) -> bool {
        self.end == self.room()
    }
}

pub struct Directory {
    live: Vec<Entry>,
    erased: Vec<Entry>,
    /// The blocks that it takes itself.
    pub blocks: usize,
    /// Entries that make no sense, and that the image lacks or marks as misread.
    pub senseless: usize,
    pub missing: usize,
    /// Entries that were never used but stand before one that was. CP/M always takes the first that is free.
    skipped: usize,
}

impl Directory {
    /// The directory of so many entries at the start of an area.
    pub fn read(area: &DataArea, entries: usize) -> Self {
        let blocks = (entries * ENTRY_SIZE).div_ceil(BLOCK_SIZE);
        let mut directory =
            Self { live: Vec::new(), erased: Vec::new(), blocks, senseless: 0, missing: 0, skipped: 0 };
        let (is_wide, mut unused) = (area.bytes.len() > 256 * BLOCK_SIZE, 0);
        for (index, bytes) in area.bytes.as_chunks::<ENTRY_SIZE>().0.iter().take(entries).enumerate() {
            let is_sound = area.is_sound(index * ENTRY_SIZE..(index + 1) * ENTRY_SIZE);
            directory.missing += usize::from(!is_sound);
            let has_name = bytes[1..9].iter().all(|byte| byte & !ATTRIBUTE >= b' ');
            match (bytes[0], Entry::read(bytes, is_wide)) {
                (FREE, None) => unused += 1,
                (FREE, Some(entry)) => directory.erased.push(entry),
                (..=LAST_USER, Some(entry)) => {
                    directory.skipped = unused;
                    directory.live.push(entry);
                }
                (TIME_STAMPS, _) if index % 4 == 3 => {}
                // A password or the label, which has zeros where text that starts with a space would not.
                (16..TIME_STAMPS, _) if has_name && (bytes[15] == 0 || bytes[14] == 0) => {}
                _ => directory.senseless += usize::from(is_sound),
            }
        }
        directory
    }

    pub fn has_files(&self) -> bool {
        !self.live.is_empty()
    }

    pub fn has_erased_files(&self) -> bool {
        !self.erased.is_empty()
    }

    pub fn is_used(&self) -> bool {
        self.has_files() || self.has_erased_files()
    }

    pub fn has_skipped(&self) -> bool {
        self.skipped > 0
    }

    /// How many entries are just as CP/M would have written them on a disk of so many blocks.
    pub fn convincing(&self, disk_blocks: usize) -> usize {
        let is_convincing = |entry: &&Entry| {
            entry.is_sequential() && entry.used().all(|block| (self.blocks..disk_blocks).contains(&block))
        };
        self.live.iter().filter(is_convincing).count()
    }

    /// The more, the likelier it is that this is a disk's directory, seen from its start.
    pub fn score(&self, disk_blocks: usize) -> isize {
        let evidence = 2 * self.live.len() + 2 * self.convincing(disk_blocks) + self.erased.len();
        evidence as isize - (self.senseless + self.skipped) as isize
    }

    /// Whether it has no blemish at all, and starts with its first entry.
    pub fn is_flawless(&self, disk_blocks: usize) -> bool {
        self.senseless + self.skipped == 0 && 4 * self.convincing(disk_blocks) > 3 * self.live.len()
    }

    /// The files, by user number and name.
    pub fn files(&self, area: &DataArea) -> Vec<DiskFile> {
        let (mut by_name, mut owners) = (BTreeMap::<_, Vec<&Entry>>::new(), BTreeMap::<usize, usize>::new());
        for entry in &self.live {
            by_name.entry((entry.user, &entry.name)).or_default().push(entry);
            entry.used().for_each(|block| *owners.entry(block).or_default() += 1);
        }
        let file = |mut entries: Vec<&Entry>| {
            entries.sort_by_key(|entry| entry.extent);
            let mut file = file_of(&entries);
            let is_spoilt = |(&index, &block): (&usize, &usize)| {
                let used = file.size.saturating_sub(index * BLOCK_SIZE).min(BLOCK_SIZE);
                used > 0 && !area.is_sound(block * BLOCK_SIZE..block * BLOCK_SIZE + used)
            };
            let is_shared = |&block: &usize| block < self.blocks || owners[&block] > 1;
            file.damage = if self.lacks_an_entry(&entries, &owners) {
                Some(Damage::LostExtent)
            } else if file.blocks.iter().any(is_spoilt) {
                Some(Damage::Sectors)
            } else {
                file.blocks.values().any(is_shared).then_some(Damage::SharedBlocks)
            };
            DiskFile { damaged: file.damage.is_some(), ..file }
        };
        by_name.into_values().map(file).collect()
    }

    /// `entries` are those of one file, in order. `owners` has the blocks that are in use.
    fn lacks_an_entry(&self, entries: &[&Entry], owners: &BTreeMap<usize, usize>) -> bool {
        let last = entries[entries.len() - 1];
        // A random file has no entry where nothing was written, but then its other entries have holes too.
        let lacks_one_between = |[before, after]: &[&Entry; 2]| {
            after.index() > before.index() + 1
                && before.is_full()
                && before.is_sequential()
                && after.is_sequential()
        };
        let is_the_next = |erased: &Entry| {
            erased.name == last.name
                && erased.index() == last.index() + 1
                && erased.used().next().is_some_and(|block| !owners.contains_key(&block))
        };
        let may_go_on = self.senseless + self.missing > 0 || self.erased.iter().any(is_the_next);
        let lacks_the_first = entries[0].index() > 0 && entries[0].is_sequential();
        lacks_the_first || entries.array_windows().any(lacks_one_between) || last.is_full() && may_go_on
    }
}

/// What is wrong with a file.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Damage {
    /// The image lacks some of its sectors, or marks them as misread.
    #[error("some of its sectors are missing or misread")]
    Sectors,
    /// One of its directory entries is gone, or may be.
    #[error("an extent of it is lost from the directory")]
    LostExtent,
    /// The directory gives some of its blocks to another file too.
    #[error("it shares blocks with another file or the directory")]
    SharedBlocks,
}

/// The file of some entries, which are in order.
fn file_of(entries: &[&Entry]) -> DiskFile {
    let mut blocks = BTreeMap::new();
    // Some tools give each extent an entry of its own, though there is room for two.
    let has_one_to_an_extent =
        entries.array_windows().any(|[a, b]| a.index() == b.index() && a.extent != b.extent);
    for entry in entries {
        let first = if has_one_to_an_extent { entry.extent * BLOCKS_IN_EXTENT } else { entry.first() };
        blocks.extend((first..).zip(entry.blocks.iter().copied()).filter(|&(_, block)| block != 0));
    }
    let Entry { user, ref name, read_only, system, .. } = *entries[0];
    let size = entries.iter().map(|entry| entry.end).fold(0, usize::max);
    DiskFile { user, name: name.clone(), read_only, system, size, damaged: false, damage: None, blocks }
}
