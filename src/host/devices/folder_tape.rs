//! A host folder as a cassette or a ROM cartridge. Each file of the folder is a file of the tape.

use std::collections::{BTreeSet, HashMap, HashSet};
use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};
use std::time::{Instant, SystemTime};

use hardware::host::{DeviceError, Tape};
use media::tape::{self, TapeFile};
use media::{CodeTable, Region};

use super::clock;
use super::folder::{check_writable, device_error, ordinary_files, write_error};
use super::tape_index::{self, Entry, Header};
use crate::host::{file_name, files};

/// A catalogue is read again once it is this many times as old as reading it took. That finds the changes which
/// a coarse clock hides from the [`Stamp`], and takes only a small part of any search.
const CATALOGUE_LIFETIME: u32 = 20;

/// A tape that loses nothing. Files can be dropped into the folder at any time.
pub struct FolderTape {
    folder: PathBuf,
    /// For the names and text of files that were dropped in.
    code_table: CodeTable,
    catalogue: Catalogue,
    /// Whether a save has gone after an older file of its name, which the next start will find the other way round.
    has_own_order: bool,
    /// For each name that has been saved, the host names that have not been tried.
    untried_names: HashMap<Vec<u8>, Box<dyn Iterator<Item = String>>>,
}

/// What is on the tape, as of when the folder was last read.
#[derive(Default)]
struct Catalogue {
    places: Vec<Place>,
    tape_names: HashSet<Vec<u8>>,
    /// The host names that the index lacks.
    unindexed: BTreeSet<String>,
    stamp: Stamp,
    expires: Option<Instant>,
}

/// What changes when a file comes or goes, or the index is written.
#[derive(Default, PartialEq, Eq)]
struct Stamp {
    folder_modified: Option<SystemTime>,
    index_length: u64,
}

/// A file's place on the tape.
struct Place {
    host_name: String,
    tape_name: Vec<u8>,
    header: Option<Header>,
}

impl FolderTape {
    /// A folder that does not exist is a blank tape, and is made by the first save.
    pub fn new(folder: &Path, region: Region) -> Self {
        Self {
            folder: folder.to_owned(),
            code_table: CodeTable::hx20(region),
            catalogue: Catalogue::default(),
            has_own_order: false,
            untried_names: HashMap::new(),
        }
    }

    /// All the files, as a cartridge holds them: its text has CR LF where a tape has CR.
    pub fn into_cartridge(mut self) -> Result<Vec<TapeFile>, DeviceError> {
        let size =
            ordinary_files(&self.folder)?.iter().fold(0, |sum: u64, (_, size)| sum.saturating_add(*size));
        if size > files::SIZE_LIMIT {
            let limit = files::SIZE_LIMIT >> 20;
            return Err(DeviceError::Failed(format!(
                "its files come to more than a cartridge's limit of {limit} MB"
            )));
        }
        self.refresh()?;
        let mut files: Vec<_> = self.catalogue.places.iter().map(|place| self.read(place)).collect();
        for file in files.iter_mut().filter(|file| file.ascii) {
            for byte in std::mem::take(&mut file.contents) {
                file.contents.push(byte);
                if byte == b'\r' {
                    file.contents.push(b'\n');
                }
            }
        }
        Ok(files)
    }

    fn index_path(&self) -> PathBuf {
        self.folder.join(tape_index::FILE_NAME)
    }

    fn stamp(&self) -> Stamp {
        Stamp {
            folder_modified: fs::metadata(&self.folder).and_then(|found| found.modified()).ok(),
            index_length: fs::symlink_metadata(self.index_path()).map_or(0, |found| found.len()),
        }
    }

    /// Reads the folder again if it may have changed.
    fn refresh(&mut self) -> Result<(), DeviceError> {
        let (started, stamp) = (Instant::now(), self.stamp());
        if stamp == self.catalogue.stamp && self.catalogue.expires.is_some_and(|expires| started < expires) {
            return Ok(());
        }
        let mut catalogue = if self.folder.exists() { self.read_catalogue()? } else { Catalogue::default() };
        if self.has_own_order {
            // The machine knows the files by their places, so those must not move under it.
            let known = self.catalogue.places.iter().map(|place| &place.host_name);
            let ranks: HashMap<_, _> = known.zip(0..).collect();
            catalogue
                .places
                .sort_by_cached_key(|place| ranks.get(&place.host_name).copied().unwrap_or(usize::MAX));
        }
        let expires = Some(started + started.elapsed() * CATALOGUE_LIFETIME);
        self.catalogue = Catalogue { stamp, expires, ..catalogue };
        Ok(())
    }

    /// The files of the index in its order, and then the others by name.
    fn read_catalogue(&self) -> Result<Catalogue, DeviceError> {
        let mut unindexed: BTreeSet<_> =
            ordinary_files(&self.folder)?.into_iter().map(|(name, _)| name).collect();
        let path = self.index_path();
        let mut entries = tape_index::read(&path).map_err(|error| device_error(&path, &error))?;
        entries.retain(|entry| unindexed.remove(&entry.host_name));
        entries.extend(unindexed.iter().cloned().map(Entry::bare));
        // Each slot holds a file, and then the newer ones that go before it.
        let mut slots: Vec<Vec<Place>> = Vec::new();
        let mut first_slots = HashMap::new();
        for Entry { host_name, header, is_newest } in entries {
            let tape_name = match &header {
                Some(header) => header.file.full_name(),
                None => tape::name_of_host_file(&host_name, self.code_table.charset()),
            };
            let first_slot = *first_slots.entry(tape_name.clone()).or_insert(slots.len());
            let place = Place { host_name, tape_name, header };
            match slots.get_mut(first_slot) {
                Some(slot) if is_newest => slot.push(place),
                _ => slots.push(vec![place]),
            }
        }
        Ok(Catalogue {
            places: slots.into_iter().flat_map(|slot| slot.into_iter().rev()).collect(),
            tape_names: first_slots.into_keys().collect(),
            unindexed,
            ..Catalogue::default()
        })
    }

    /// A file that cannot be read is given as damaged, so that a search gets past it.
    fn read(&self, place: &Place) -> TapeFile {
        let path = self.folder.join(&place.host_name);
        let read = files::read(&path);
        let damaged = read.is_err();
        let contents = read.unwrap_or_default();
        if let Some(header) = &place.header
            && header.length == contents.len()
        {
            return TapeFile { contents, damaged, ..header.file.clone() };
        }
        let mut file = TapeFile::from_contents(&place.tape_name, contents, clock::written(&path));
        // Text that has been edited on the host keeps its header.
        if let Some(header) = &place.header
            && header.file.ascii
            && file.ascii
        {
            file = TapeFile { contents: file.contents, ..header.file.clone() };
        }
        TapeFile { damaged, ..media::text::for_tape(file, self.code_table) }
    }

    /// Writes a file under the next of its possible names that is free, and says which that was.
    fn create(&mut self, file: &TapeFile) -> Result<String, DeviceError> {
        let tape_name = file.full_name();
        // After a failure the names are tried from the first again.
        let untried = self.untried_names.remove(&tape_name);
        let mut names = untried.unwrap_or_else(|| Box::new(file_name::candidates(&tape_name)));
        loop {
            let name = names.next().ok_or(DeviceError::Full)?;
            let path = self.folder.join(&name);
            if fs::symlink_metadata(&path).is_ok() {
                continue;
            }
            match files::create_new(&path, &file.contents) {
                Ok(()) => {
                    self.untried_names.insert(tape_name, names);
                    return Ok(name);
                }
                Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                Err(error) => return Err(write_error(&path, &error)),
            }
        }
    }

    /// Adds a saved file to the index, after the dropped-in files that it would otherwise overtake.
    fn add_to_index(&mut self, entry: Entry) -> Result<(), DeviceError> {
        let path = self.index_path();
        let unindexed = std::mem::take(&mut self.catalogue.unindexed);
        let entries: Vec<_> = unindexed.into_iter().map(Entry::bare).chain([entry]).collect();
        let expires = self.catalogue.expires.take();
        let added = tape_index::append(&path, &entries).map_err(|error| write_error(&path, &error))?;
        // If another machine has written too, the stamp's length is wrong and the folder is read again.
        let index_length = self.catalogue.stamp.index_length + added;
        self.catalogue.stamp = Stamp { index_length, ..self.stamp() };
        self.catalogue.expires = expires;
        Ok(())
    }
}

impl Tape for FolderTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        self.refresh()?;
        Ok(self.catalogue.places.get(index).map(|place| self.read(place)))
    }

    /// A real tape would lose what lies ahead. Here the file goes at the end, or else just before an older
    /// one of its name that lies ahead, so that a search finds the new one as it would on a real tape.
    /// At the next start it comes before all the older ones of its name.
    fn record(&mut self, index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        fs::create_dir_all(&self.folder).map_err(|error| write_error(&self.folder, &error))?;
        check_writable(&self.folder)?;
        self.refresh()?;
        let host_name = self.create(&file)?;
        let tape_name = file.full_name();
        let length = file.contents.len();
        let header = Some(Header { file: TapeFile { contents: Vec::new(), ..file }, length });
        // Another machine may just have saved a file of this name, and taken the first host name.
        let is_repeat = self.catalogue.tape_names.contains(&tape_name)
            || file_name::candidates(&tape_name).next().as_ref() != Some(&host_name);
        self.add_to_index(Entry {
            host_name: host_name.clone(),
            header: header.clone(),
            is_newest: is_repeat,
        })?;
        self.has_own_order |= is_repeat;
        let Catalogue { places, tape_names, .. } = &mut self.catalogue;
        let at = (index..places.len()).find(|&at| places[at].tape_name == tape_name).unwrap_or(places.len());
        tape_names.insert(tape_name.clone());
        places.insert(at, Place { host_name, tape_name, header });
        Ok(at)
    }
}

#[cfg(test)]
mod tests {
    use media::tape::FileKind;
    use tempfile::TempDir;

    use super::*;
    use tape_index::FILE_NAME as INDEX;

    fn open(folder: &TempDir) -> FolderTape {
        FolderTape::new(folder.path(), Region::default())
    }

    fn contents(tape: &mut FolderTape) -> Vec<String> {
        let files = (0..).map_while(|index| tape.file(index).unwrap());
        files.map(|file| String::from_utf8(file.contents).unwrap()).collect()
    }

    fn data(name: &str, contents: &str) -> TapeFile {
        TapeFile::from_contents(name.as_bytes(), contents.into(), *b"040583060708")
    }

    fn all(folder: &TempDir) -> Vec<TapeFile> {
        let mut tape = open(folder);
        (0..).map_while(|index| tape.file(index).unwrap()).collect()
    }

    #[test]
    fn order_and_headers_outlast_the_session() {
        let folder = TempDir::new().unwrap();
        let odd = TapeFile {
            kind: FileKind::MachineCode,
            ascii: false,
            long_gaps: false,
            ..data("a\t/\x1B", "\n")
        };
        let files = [data("ZEBRA", "10 LOOKS LIKE A PROGRAM\n"), odd, data("APE.DAT", "1\r")];
        for file in &files {
            open(&folder).record(0, file.clone()).unwrap();
        }
        assert_eq!(all(&folder), files);
    }

    #[test]
    fn a_second_save_of_a_name_is_found_first_and_destroys_nothing() {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("GAME.BAS"), "OLD\r").unwrap();
        assert_eq!(open(&folder).record(0, data("GAME.BAS", "NEW\r")), Ok(0));
        let files: Vec<_> = all(&folder).into_iter().map(|file| (file.full_name(), file.contents)).collect();
        assert_eq!(files, [(b"GAME.BAS".into(), b"NEW\r".into()), (b"GAME.BAS".into(), b"OLD\r".into())]);
        assert_eq!(fs::read(folder.path().join("GAME.BAS")).unwrap(), b"OLD\r");
    }

    #[test]
    fn saves_stay_where_they_were_made_until_the_next_start() {
        let folder = TempDir::new().unwrap();
        let mut tape = open(&folder);
        for (index, (name, text)) in [("A", "1"), ("B", "2"), ("A", "3"), ("A", "4")].into_iter().enumerate()
        {
            assert_eq!(tape.record(index, data(name, text)), Ok(index));
        }
        fs::write(folder.path().join("0"), "5").unwrap();
        tape.catalogue.expires = None;
        assert_eq!(contents(&mut tape), ["1", "2", "3", "4", "5\r"]);
        assert_eq!(contents(&mut open(&folder)), ["4", "3", "1", "2", "5\r"]);
    }

    #[test]
    fn a_name_that_was_deleted_on_the_host_can_be_saved_again() {
        let folder = TempDir::new().unwrap();
        open(&folder).record(0, data("A", "1")).unwrap();
        open(&folder).record(0, data("A", "2")).unwrap();
        fs::remove_file(folder.path().join("A")).unwrap();
        open(&folder).record(0, data("A", "33")).unwrap();
        assert_eq!(contents(&mut open(&folder)), ["33", "2"]);
    }

    #[test]
    fn two_machines_on_one_folder_keep_every_file_and_header() {
        let folder = TempDir::new().unwrap();
        let file = |number: usize| TapeFile { long_gaps: false, ..data("SAME", &format!("{number:02}\n")) };
        std::thread::scope(|scope| {
            for numbers in [0..20, 20..40] {
                scope.spawn(|| {
                    let mut tape = open(&folder);
                    for number in numbers {
                        tape.record(0, file(number)).unwrap();
                    }
                });
            }
        });
        let mut found = all(&folder);
        found.sort_by(|a, b| a.contents.cmp(&b.contents));
        assert_eq!(found, (0..40).map(file).collect::<Vec<_>>());
    }

    #[test]
    fn text_from_an_editor_gets_the_machines_name_codes_and_line_ends() {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("hearts.bas"), "10 PRINT \"♥\"\r\n20 END").unwrap();
        let file = all(&folder).remove(0);
        assert_eq!((file.full_name(), file.kind), (b"HEARTS.BAS".into(), FileKind::Program));
        assert_eq!(file.contents, b"10 PRINT \"\x92\"\r20 END\r");
        let cartridge = open(&folder).into_cartridge().unwrap();
        assert_eq!(cartridge[0].contents, b"10 PRINT \"\x92\"\r\n20 END\r\n");
    }

    #[test]
    fn the_index_cannot_name_a_file_outside_the_folder() {
        let outside = TempDir::new().unwrap();
        let folder = TempDir::new_in(&outside).unwrap();
        fs::write(outside.path().join("SECRET"), "").unwrap();
        fs::write(folder.path().join(INDEX), b"../SECRET\n\xFF\t\t\t\n").unwrap();
        assert_eq!(all(&folder), []);
    }
}
