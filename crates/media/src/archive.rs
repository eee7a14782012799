//! The files in a zip, gzip or tar archive, and in the archives among them.

use std::io::{Cursor, Read};

use flate2::read::MultiGzDecoder;

use crate::kind::{self, ArchiveFormat, Kind};

/// The most bytes that an archive may unpack to, those of the archives inside it included.
pub const SIZE_LIMIT: usize = 32 << 20;
/// The most files that it may hold.
pub const FILE_LIMIT: usize = 10_000;
/// How deep archives may lie in each other. A `.tar.gz` takes two.
pub const DEPTH_LIMIT: usize = 4;

/// Why an archive, or a file in it, cannot be unpacked.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum ArchiveError {
    /// It is past [`SIZE_LIMIT`].
    #[error("it unpacks to more than the limit of {} MB", SIZE_LIMIT >> 20)]
    TooLarge,
    /// It is past [`FILE_LIMIT`].
    #[error("it holds more than the limit of {FILE_LIMIT} files")]
    TooManyFiles,
    /// It is past [`DEPTH_LIMIT`].
    #[error("its archives lie in each other more than {DEPTH_LIMIT} deep")]
    TooDeep,
    /// It is damaged, has a password, or is packed in a way that is not known.
    #[error("it cannot be unpacked: {0}")]
    Unreadable(String),
}

/// A file in an archive.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Member {
    /// With `/` between its parts. An archive inside another counts as a folder. A gzip file may leave it empty.
    pub path: String,
    /// Its bytes, or why there are none.
    pub contents: Result<Vec<u8>, ArchiveError>,
}

/// The files of an archive, in its order, without folders and without what macOS adds.
pub fn unpack(archive: &[u8]) -> Result<Vec<Member>, ArchiveError> {
    let mut unpacker = Unpacker { members: Vec::new(), room: SIZE_LIMIT, count: 0 };
    match kind::of_start(archive) {
        Some(Kind::Archive(format)) => unpacker.unpack(archive, format, "", 1)?,
        _ => return Err(unreadable("it is no archive")),
    }
    Ok(unpacker.members)
}

fn unreadable(cause: impl ToString) -> ArchiveError {
    ArchiveError::Unreadable(cause.to_string())
}

struct Unpacker {
    members: Vec<Member>,
    room: usize,
    count: usize,
}

impl Unpacker {
    /// `path` is the archive's own.
    fn unpack(
        &mut self,
        archive: &[u8],
        format: ArchiveFormat,
        path: &str,
        depth: usize,
    ) -> Result<(), ArchiveError> {
        if depth > DEPTH_LIMIT {
            return Err(ArchiveError::TooDeep);
        }
        let inside = |name: &str| {
            let name = name.replace('\\', "/");
            let name = name.trim_start_matches("./");
            if path.is_empty() { name.to_owned() } else { format!("{path}/{name}") }
        };
        match format {
            ArchiveFormat::Gzip => {
                let mut decoder = MultiGzDecoder::new(archive);
                let contents = match self.read(&mut decoder) {
                    // A transfer may have padded the file.
                    Err(ArchiveError::Unreadable(_)) => self.read(flate2::read::GzDecoder::new(archive))?,
                    contents => contents?,
                };
                let stored =
                    decoder.header().and_then(|header| header.filename()).map(String::from_utf8_lossy);
                let is_archive = matches!(kind::of_start(&contents), Some(Kind::Archive(_)));
                let name = match stored {
                    Some(name) if path.is_empty() && !is_archive => name.into_owned(),
                    _ => path.trim_end_matches(".gz").to_owned(),
                };
                self.add(name, Ok(contents), depth)
            }
            ArchiveFormat::Zip => {
                let mut zip = zip::ZipArchive::new(Cursor::new(archive)).map_err(unreadable)?;
                if zip.len() > FILE_LIMIT {
                    return Err(ArchiveError::TooManyFiles);
                }
                for index in 0..zip.len() {
                    let name = zip_name(&zip, index);
                    if name.ends_with(['/', '\\']) {
                        continue;
                    }
                    // The oldest methods unpack a whole file at once, to the size that it claims.
                    if zip.by_index_raw(index).is_ok_and(|file| file.size() > self.room as u64) {
                        return Err(ArchiveError::TooLarge);
                    }
                    let contents = zip.by_index(index).map_err(unreadable).and_then(|file| self.read(file));
                    self.add(inside(&name), contents, depth)?;
                }
                Ok(())
            }
            ArchiveFormat::Tar => {
                for (name, contents) in tar_files(archive) {
                    let contents =
                        contents.ok_or_else(|| unreadable("it is cut short")).and_then(|it| self.read(it));
                    self.add(inside(&name), contents, depth)?;
                }
                Ok(())
            }
        }
    }

    fn read(&mut self, source: impl Read) -> Result<Vec<u8>, ArchiveError> {
        let mut contents = Vec::new();
        let outcome = source.take(self.room as u64 + 1).read_to_end(&mut contents);
        self.room = self.room.checked_sub(contents.len()).ok_or(ArchiveError::TooLarge)?;
        outcome.map(|_| contents).map_err(unreadable)
    }

    fn add(
        &mut self,
        path: String,
        contents: Result<Vec<u8>, ArchiveError>,
        depth: usize,
    ) -> Result<(), ArchiveError> {
        self.count += 1;
        if self.count > FILE_LIMIT {
            return Err(ArchiveError::TooManyFiles);
        }
        if path.split('/').any(|part| part == "__MACOSX" || part == ".DS_Store" || part.starts_with("._")) {
            return Ok(());
        }
        let contents = match contents {
            Err(ArchiveError::TooLarge) => return Err(ArchiveError::TooLarge),
            Ok(inner) => match kind::of_start(&inner) {
                Some(Kind::Archive(format)) => match self.unpack(&inner, format, &path, depth + 1) {
                    Err(error @ ArchiveError::Unreadable(_)) => Err(error),
                    outcome => return outcome,
                },
                _ => Ok(inner),
            },
            error => error,
        };
        self.members.push(Member { path, contents });
        Ok(())
    }
}

fn zip_name(zip: &zip::ZipArchive<Cursor<&[u8]>>, index: usize) -> String {
    zip.name_for_index(index).and_then(Result::ok).map(|name| name.into_owned()).unwrap_or_default()
}

/// The ordinary files of a tar archive. One that is cut short has no contents.
fn tar_files(mut rest: &[u8]) -> impl Iterator<Item = (String, Option<&[u8]>)> {
    const BLOCK: usize = 512;
    let text = |field: &[u8]| {
        String::from_utf8_lossy(field.split(|&byte| byte == 0).next().unwrap_or_default()).into_owned()
    };
    std::iter::from_fn(move || {
        let mut long_name = None;
        loop {
            let (header, after) = rest.split_first_chunk::<BLOCK>()?;
            let size = usize::from_str_radix(text(&header[124..136]).trim(), 8).ok()?;
            let contents = after.get(..size);
            rest = after.get(size.checked_next_multiple_of(BLOCK)?..).unwrap_or_default();
            let (folder, name) = (
                if &header[257..263] == b"ustar\0" { text(&header[345..500]) } else { String::new() },
                text(&header[..100]),
            );
            match header[156] {
                b'L' => long_name = contents.map(|name| text(&name[..name.len().min(4096)])),
                b'0' | 0 if folder.is_empty() => return Some((long_name.unwrap_or(name), contents)),
                b'0' | 0 => return Some((format!("{folder}/{name}"), contents)),
                _ => {}
            }
        }
    })
}
