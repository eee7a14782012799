//! Images of the HX-20's ROM cartridge, `PAC0:`.

use crate::tape::{FileKind, TapeFile};

const ENTRY_SIZE: usize = 32;
const MOST_ENTRIES: usize = 64;
const DELETED: u8 = 0x00;
const END_OF_DIRECTORY: u8 = 0xFF;

/// Why bytes are not a cartridge image.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
#[error("not a ROM cartridge image: entry {entry} of its directory {cause}")]
pub struct CartridgeError {
    entry: usize,
    cause: &'static str,
}

/// The files of an image, in directory order.
pub fn files(image: &[u8]) -> Result<Vec<TapeFile>, CartridgeError> {
    let mut files = Vec::new();
    for index in 0..MOST_ENTRIES {
        let entry = image.get(index * ENTRY_SIZE..).unwrap_or_default();
        match entry.first() {
            Some(&END_OF_DIRECTORY) => break,
            Some(&DELETED) => {}
            _ => files.push(file(entry, image).map_err(|cause| CartridgeError { entry: index + 1, cause })?),
        }
    }
    Ok(files)
}

fn file(entry: &[u8], image: &[u8]) -> Result<TapeFile, &'static str> {
    let entry: &[u8; ENTRY_SIZE] = entry.first_chunk().ok_or("is cut short")?;
    let (start, end) = offset(&entry[16..20]).zip(offset(&entry[20..24])).ok_or("has no offsets in hex")?;
    let ascii = entry[12] != 0;
    let mut written = [b'0'; 12];
    written[..6].copy_from_slice(&entry[24..30]);
    Ok(TapeFile {
        name: std::array::from_fn(|index| entry[index]),
        extension: [entry[8], entry[9], entry[10]],
        kind: FileKind::from_code(entry[11]).ok_or("is of no known kind")?,
        ascii,
        long_gaps: ascii,
        written,
        contents: image.get(start..end).ok_or("points outside the image")?.to_vec(),
        damaged: false,
    })
}

fn offset(digits: &[u8]) -> Option<usize> {
    usize::from_str_radix(str::from_utf8(digits).ok()?, 16).ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn image(offsets: &[u8; 8]) -> Vec<u8> {
        let entry = [b"NOTES   DAT\x01\xFF\0\0\0".as_slice(), offsets, b"040583\0\0"].concat();
        [[DELETED; 32].as_slice(), &entry, &[END_OF_DIRECTORY; 32], b"HELLO\r\n"].concat()
    }

    #[test]
    fn deleted_entries_are_passed_over() {
        let files = files(&image(b"00600067")).unwrap();
        let [file] = files.as_slice() else { panic!("{files:?}") };
        assert_eq!((file.full_name(), file.kind, file.ascii), (b"NOTES.DAT".to_vec(), FileKind::Data, true));
        assert_eq!(file.contents, b"HELLO\r\n");
    }

    #[test]
    fn a_file_outside_the_image_is_refused() {
        let error = files(&image(b"00600068")).unwrap_err();
        assert!(error.to_string().ends_with("entry 2 of its directory points outside the image"));
        assert!(files(b"").is_err());
    }
}
