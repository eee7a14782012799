//! The hidden index of a folder tape, which keeps what a folder cannot: the files' order and their headers.
//!
//! Lines are only ever added, each save's in one write. So a save takes no longer on a long tape, and two
//! machines on one folder cannot undo each other's saves.

use std::collections::{HashMap, HashSet};
use std::fs::{self, File};
use std::io::{self, Read, Seek, SeekFrom, Write};
use std::path::Path;

use media::Country;
use media::charset::Charset;
use media::tape::{FileKind, TapeFile};

use super::folder::is_ordinary;
use crate::host::files;

pub const FILE_NAME: &str = ".tape-index";
/// Starts a line that names a file which goes before the earlier ones of its name. No file of a tape is hidden,
/// so it cannot be taken for one.
const NEWEST: &str = ".newest\t";
/// The index holds codes, whatever the machine's country.
const CHARSET: Charset = Charset::Hx20(Country::Usa);

/// The header that the machine wrote for a file.
#[derive(Clone)]
pub struct Header {
    /// Without its contents.
    pub file: TapeFile,
    /// How long those were.
    pub length: usize,
}

/// What the index says about a host file.
pub struct Entry {
    pub host_name: String,
    pub header: Option<Header>,
    /// Whether it goes before the earlier files of its name.
    pub is_newest: bool,
}

impl Entry {
    /// For a file that was dropped into the folder.
    pub fn bare(host_name: String) -> Self {
        Self { host_name, header: None, is_newest: false }
    }

    fn lines(&self) -> String {
        let host_name = &self.host_name;
        let Some(Header { file, length }) = &self.header else { return format!("{host_name}\n") };
        let [name, extension, written] =
            [&file.name[..], &file.extension, &file.written].map(|it| CHARSET.text(it));
        let kind = file.kind as u8;
        let form = if file.ascii { 'A' } else { 'B' };
        let gaps = if file.long_gaps { 'L' } else { 'S' };
        let newest = if self.is_newest { format!("{NEWEST}{host_name}\n") } else { String::new() };
        format!("{host_name}\t{name}\t{extension}\t{kind}\t{form}\t{gaps}\t{written}\t{length}\n{newest}")
    }
}

/// The entries in the order of their lines, one to a host name. A line that makes no sense still gives a place.
pub fn read(path: &Path) -> io::Result<Vec<Entry>> {
    let index = if is_ordinary(path) { files::read(path)? } else { Vec::new() };
    let index = String::from_utf8_lossy(&index);
    let mut entries: HashMap<&str, (usize, Option<Box<Header>>)> = HashMap::new();
    let mut newest = HashSet::new();
    for (order, line) in index.lines().enumerate() {
        if let Some(host_name) = line.strip_prefix(NEWEST) {
            newest.insert(host_name);
            continue;
        }
        let (host_name, fields) = line.split_once('\t').unwrap_or((line, ""));
        if let Some(header) = parse_header(fields) {
            // An earlier line for the name was for a file that has since been deleted.
            entries.insert(host_name, (order, Some(header.into())));
            newest.remove(host_name);
        } else {
            entries.entry(host_name).or_insert((order, None));
        }
    }
    let mut entries: Vec<_> = entries.into_iter().collect();
    entries.sort_by_key(|(_, (order, _))| *order);
    let entry = |(host_name, (_, header)): (&str, (usize, Option<Box<Header>>))| Entry {
        host_name: host_name.to_owned(),
        header: header.map(|header| *header),
        is_newest: newest.contains(host_name),
    };
    Ok(entries.into_iter().map(entry).collect())
}

/// Adds entries, and says how many bytes that took.
pub fn append(path: &Path, entries: &[Entry]) -> io::Result<u64> {
    // Writing through a link would reach out of the folder.
    if fs::symlink_metadata(path).is_ok_and(|found| !found.is_file()) {
        fs::remove_file(path)?;
    }
    let mut index = File::options().read(true).append(true).create(true).open(path)?;
    let mut last = [b'\n'];
    if index.metadata()?.len() > 0 {
        index.seek(SeekFrom::End(-1))?;
        index.read_exact(&mut last)?;
    }
    let mut text = String::from(if last == [b'\n'] { "" } else { "\n" });
    text.extend(entries.iter().filter(|it| !it.host_name.contains(char::is_control)).map(Entry::lines));
    index.write_all(text.as_bytes())?;
    index.sync_data()?;
    Ok(text.len() as u64)
}

fn parse_header(fields: &str) -> Option<Header> {
    let [name, extension, kind, form, gaps, written, length] = fields.splitn(8, '\t').collect::<Vec<_>>()[..]
    else {
        return None;
    };
    let file = TapeFile {
        name: codes(name)?.try_into().ok()?,
        extension: codes(extension)?.try_into().ok()?,
        kind: FileKind::from_code(kind.parse().ok()?)?,
        ascii: form == "A",
        long_gaps: gaps == "L",
        written: codes(written)?.try_into().ok()?,
        contents: Vec::new(),
        damaged: false,
    };
    Some(Header { file, length: length.parse().ok()? })
}

fn codes(text: &str) -> Option<Vec<u8>> {
    text.chars().map(|character| CHARSET.encode(character)).collect()
}
