//! A host folder as a cassette or a ROM cartridge.
//!
//! Each file of the folder is a file of the tape. A hidden index keeps what a folder cannot: their order,
//! and the headers that the machine wrote.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use hardware::host::{DeviceError, Tape};
use media::Country;
use media::charset::Charset;
use media::tape::{FileKind, TapeFile};

use super::clock;
use super::folder::{check_writable, device_error, is_ordinary, ordinary_files, write_error};
use crate::host::{file_name, files};

const INDEX: &str = ".tape-index";
const CHARSET: Charset = Charset::Hx20(Country::Usa);

/// A tape that loses nothing. The folder is read at each use, so files can be dropped in at any time.
pub struct FolderTape {
    folder: PathBuf,
}

/// A file's place on the tape.
struct Place {
    host_name: String,
    /// The header that the machine wrote, and how long the contents were.
    recorded: Option<(TapeFile, usize)>,
}

impl FolderTape {
    /// A folder that does not exist is a blank tape, and is made by the first save.
    pub fn new(folder: &Path) -> Self {
        Self { folder: folder.to_owned() }
    }

    /// All the files, as a cartridge holds them: its text has CR LF where a tape has CR.
    pub fn into_cartridge(self) -> Result<Vec<TapeFile>, DeviceError> {
        let mut files: Vec<_> = self.places()?.into_iter().map(|place| self.read(place)).collect();
        for file in files.iter_mut().filter(|file| file.ascii) {
            file.contents = file.contents.split(|&byte| byte == b'\r').collect::<Vec<_>>().join(&b"\r\n"[..]);
        }
        Ok(files)
    }

    /// The files of the index in its order, and then the others by name.
    fn places(&self) -> Result<Vec<Place>, DeviceError> {
        if !self.folder.exists() {
            return Ok(Vec::new());
        }
        let mut unplaced: Vec<_> = ordinary_files(&self.folder)?.into_iter().map(|(name, _)| name).collect();
        let path = self.folder.join(INDEX);
        let index = if is_ordinary(&path) { files::read(&path) } else { Ok(Vec::new()) };
        let index = index.map_err(|error| device_error(&path, &error))?;
        let mut places = Vec::new();
        for place in String::from_utf8_lossy(&index).lines().map(Place::parse) {
            if let Ok(at) = unplaced.binary_search(&place.host_name) {
                unplaced.remove(at);
                places.push(place);
            }
        }
        places.extend(unplaced.into_iter().map(|host_name| Place { host_name, recorded: None }));
        Ok(places)
    }

    /// A file that cannot be read is given as damaged, so that a search gets past it.
    fn read(&self, place: Place) -> TapeFile {
        let path = self.folder.join(&place.host_name);
        let (damaged, contents) = files::read(&path).map_or((true, Vec::new()), |contents| (false, contents));
        let file = match place.recorded {
            Some((header, length)) if length == contents.len() => {
                return TapeFile { contents, damaged, ..header };
            }
            Some((header, _)) if header.ascii => TapeFile { contents, ..header },
            _ => TapeFile::from_contents(&place.tape_name(), contents, clock::written(&path)),
        };
        let contents = if file.ascii { tape_text(file.contents) } else { file.contents };
        TapeFile { contents, damaged, ..file }
    }

    /// Writes a file under the first of its possible names that is free, and says which that was.
    fn create(&self, file: &TapeFile) -> Result<String, DeviceError> {
        let mut names = file_name::candidates(&file.full_name());
        loop {
            let name = names.next().ok_or(DeviceError::Full)?;
            let path = self.folder.join(&name);
            if fs::symlink_metadata(&path).is_err() {
                match files::create_new(&path, &file.contents) {
                    Err(error) if error.kind() == ErrorKind::AlreadyExists => {}
                    result => return result.map(|()| name).map_err(|error| write_error(&path, &error)),
                }
            }
        }
    }
}

impl Tape for FolderTape {
    fn file(&mut self, index: usize) -> Result<Option<TapeFile>, DeviceError> {
        Ok(self.places()?.into_iter().nth(index).map(|place| self.read(place)))
    }

    /// A real tape would lose what lies ahead. Here the file goes at the end, or else just before an older
    /// one of its name that lies ahead, so that a search finds the new one as it would on a real tape.
    fn record(&mut self, index: usize, file: TapeFile) -> Result<usize, DeviceError> {
        fs::create_dir_all(&self.folder).map_err(|error| write_error(&self.folder, &error))?;
        check_writable(&self.folder)?;
        let mut places = self.places()?;
        let name = file.full_name();
        let at = (index..places.len()).find(|&at| places[at].tape_name() == name).unwrap_or(places.len());
        let (host_name, length) = (self.create(&file)?, file.contents.len());
        places.insert(at, Place { host_name, recorded: Some((file, length)) });
        let path = self.folder.join(INDEX);
        let lines: String = places.iter().map(Place::line).collect();
        files::replace(&path, lines.as_bytes()).map_err(|error| write_error(&path, &error))?;
        Ok(at)
    }
}

impl Place {
    fn tape_name(&self) -> Vec<u8> {
        let guess = || {
            let name = self.host_name.to_ascii_uppercase();
            let name: Vec<u8> =
                name.chars().map(|character| CHARSET.encode(character).unwrap_or(b'_')).collect();
            TapeFile::from_contents(&name, Vec::new(), [b'0'; 12]).full_name()
        };
        self.recorded.as_ref().map_or_else(guess, |(header, _)| header.full_name())
    }

    fn line(&self) -> String {
        let Some((header, length)) = &self.recorded else { return format!("{}\n", self.host_name) };
        let [name, extension, written] =
            [&header.name[..], &header.extension, &header.written].map(|it| CHARSET.text(it));
        let (kind, form, gaps) = (
            header.kind as u8,
            if header.ascii { 'A' } else { 'B' },
            if header.long_gaps { 'L' } else { 'S' },
        );
        format!("{}\t{name}\t{extension}\t{kind}\t{form}\t{gaps}\t{written}\t{length}\n", self.host_name)
    }

    /// A line that makes no sense still gives its file a place.
    fn parse(line: &str) -> Self {
        let (host_name, fields) = line.split_once('\t').unwrap_or((line, ""));
        Self { host_name: host_name.to_owned(), recorded: parse_header(fields) }
    }
}

fn parse_header(fields: &str) -> Option<(TapeFile, usize)> {
    let [name, extension, kind, form, gaps, written, length] = fields.split('\t').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let header = TapeFile {
        name: codes(name)?.try_into().ok()?,
        extension: codes(extension)?.try_into().ok()?,
        kind: FileKind::from_code(kind.parse().ok()?)?,
        ascii: form == "A",
        long_gaps: gaps == "L",
        written: codes(written)?.try_into().ok()?,
        contents: Vec::new(),
        damaged: false,
    };
    Some((header, length.parse().ok()?))
}

fn codes(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|character| CHARSET.encode(character)).collect()
}

/// Text from an editor in the machine's codes and line ends. What has the machine's already is left alone.
fn tape_text(contents: Vec<u8>) -> Vec<u8> {
    let decoded = str::from_utf8(&contents).ok().and_then(|text| codes(text.trim_start_matches('\u{FEFF}')));
    let has_lone_cr =
        contents.windows(2).any(|pair| pair[0] == b'\r' && pair[1] != b'\n') || contents.ends_with(b"\r");
    if has_lone_cr || contents.contains(&0) {
        return contents;
    }
    let text = decoded.unwrap_or(contents);
    let lines = text.split_inclusive(|&byte| byte == b'\n');
    let bare = lines.map(|line| line.strip_suffix(b"\r\n").or(line.strip_suffix(b"\n")).unwrap_or(line));
    bare.flat_map(|line| [line, b"\r"].concat()).collect()
}

#[cfg(test)]
mod tests {
    use tempfile::TempDir;

    use super::*;

    fn data(name: &str, contents: &str) -> TapeFile {
        TapeFile::from_contents(name.as_bytes(), contents.into(), *b"040583060708")
    }

    fn all(folder: &TempDir) -> Vec<TapeFile> {
        let mut tape = FolderTape::new(folder.path());
        (0..).map_while(|index| tape.file(index).unwrap()).collect()
    }

    #[test]
    fn order_and_headers_outlast_the_sitting() {
        let folder = TempDir::new().unwrap();
        let odd = TapeFile {
            kind: FileKind::MachineCode,
            ascii: false,
            long_gaps: false,
            ..data("a\t/\x1B", "\n")
        };
        let files = [data("ZEBRA", "10 LOOKS LIKE A PROGRAM\n"), odd, data("APE.DAT", "1\r")];
        for file in &files {
            FolderTape::new(folder.path()).record(0, file.clone()).unwrap();
        }
        assert_eq!(all(&folder), files);
    }

    #[test]
    fn a_second_save_of_a_name_is_found_first_and_destroys_nothing() {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("GAME.BAS"), "OLD\r").unwrap();
        assert_eq!(FolderTape::new(folder.path()).record(0, data("GAME.BAS", "NEW\r")), Ok(0));
        let files: Vec<_> = all(&folder).into_iter().map(|file| (file.full_name(), file.contents)).collect();
        assert_eq!(files, [(b"GAME.BAS".into(), b"NEW\r".into()), (b"GAME.BAS".into(), b"OLD\r".into())]);
        assert_eq!(fs::read(folder.path().join("GAME.BAS")).unwrap(), b"OLD\r");
    }

    #[test]
    fn text_from_an_editor_gets_the_machines_name_codes_and_line_ends() {
        let folder = TempDir::new().unwrap();
        fs::write(folder.path().join("hearts.bas"), "10 PRINT \"♥\"\r\n20 END").unwrap();
        let file = all(&folder).remove(0);
        assert_eq!((file.full_name(), file.kind), (b"HEARTS.BAS".into(), FileKind::Program));
        assert_eq!(file.contents, b"10 PRINT \"\x92\"\r20 END\r");
        let cartridge = FolderTape::new(folder.path()).into_cartridge().unwrap();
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
