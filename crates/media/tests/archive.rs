//! Unpacking zip, gzip and tar, and editors' data files.

use std::io::{Cursor, Write};

use media::archive::{self, ArchiveError};
use media::text::data_text;
use media::{CodeTable, Country};
use proptest::prelude::*;

fn gzip(contents: &[u8]) -> Vec<u8> {
    let mut encoder = flate2::write::GzEncoder::new(Vec::new(), flate2::Compression::fast());
    encoder.write_all(contents).unwrap();
    encoder.finish().unwrap()
}

fn zip<'a>(files: impl IntoIterator<Item = (String, &'a [u8])>) -> Vec<u8> {
    let mut writer = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, contents) in files {
        let options =
            zip::write::SimpleFileOptions::default().compression_method(zip::CompressionMethod::Stored);
        writer.start_file(name, options).unwrap();
        writer.write_all(contents).unwrap();
    }
    writer.finish().unwrap().into_inner()
}

fn tar(name: &str, contents: &[u8]) -> Vec<u8> {
    let mut file = vec![0; 512];
    file[..name.len()].copy_from_slice(name.as_bytes());
    file[124..135].copy_from_slice(format!("{:011o}", contents.len()).as_bytes());
    file[257..262].copy_from_slice(b"ustar");
    file.extend(contents);
    file.resize(file.len().next_multiple_of(512) + 1024, 0);
    file
}

#[test]
fn limits_are_kept() {
    let large = gzip(&vec![0; archive::SIZE_LIMIT / 2 + 1]);
    assert_eq!(
        archive::unpack(&zip(["a", "b"].map(|name| (name.to_owned(), &large[..])))),
        Err(ArchiveError::TooLarge)
    );
    let nested = |depth| (0..depth).fold(b"10 END".to_vec(), |inner, _| gzip(&inner));
    assert_eq!(archive::unpack(&nested(archive::DEPTH_LIMIT)).unwrap().len(), 1);
    assert_eq!(archive::unpack(&nested(archive::DEPTH_LIMIT + 1)), Err(ArchiveError::TooDeep));
    let many = zip((0..=archive::FILE_LIMIT).map(|number| (number.to_string(), &b""[..])));
    assert_eq!(archive::unpack(&many), Err(ArchiveError::TooManyFiles));
}

#[test]
fn what_a_machine_wrote_stays_byte_for_byte() {
    for file in [
        &b"A\nB\r\n\x1A"[..],
        b"\xC3\xBC\r\n\x1A\0\0",
        b"\x0A\0\x0D\0",
        b"A\0B\0C\0",
        b"A\n\rB\r\n",
        b"\x92\x93\r\n",
    ] {
        assert_eq!(data_text(file, CodeTable::hx20(Country::Germany.into()), b"\r\n").codes, file);
    }
}

#[test]
fn a_character_that_the_machine_lacks_is_named() {
    let text = data_text("A\nGrün\n".as_bytes(), CodeTable::hx20(Country::Usa.into()), b"\r");
    let warning = text.warning.unwrap();
    assert!(
        *text.codes == *b"A\rGr?n\r" && warning.contains("line 2") && warning.contains("germany"),
        "{warning}"
    );
}

proptest! {
    #[test]
    fn files_come_back_from_archives_in_archives(contents in "[ -~]{0,2000}") {
        let inner = gzip(&tar("./dir/A.BAS", contents.as_bytes()));
        let archive = zip([("__MACOSX/._x".to_owned(), &b"x"[..]), ("x.tar.gz".to_owned(), &inner[..])]);
        let members = archive::unpack(&archive).unwrap();
        prop_assert_eq!(members.len(), 1);
        prop_assert_eq!((members[0].path.as_str(), members[0].contents.as_deref()), ("x.tar/dir/A.BAS", Ok(contents.as_bytes())));
    }

    #[test]
    fn a_damaged_archive_never_gives_other_contents(at: prop::sample::Index, byte: u8, is_zip: bool) {
        let contents = b"10 PRINT \"HELLO\"\n".repeat(5);
        let mut archive = if is_zip { zip([("A".to_owned(), &contents[..])]) } else { gzip(&contents) };
        *at.get_mut(&mut archive) = byte;
        for member in archive::unpack(&archive).into_iter().flatten() {
            prop_assert!(member.contents.as_ref().map_or(true, |it| *it == contents));
        }
    }

    #[test]
    fn an_editors_data_is_the_same_in_every_form(
        lines in prop::collection::vec(("[a-zäöü ,0-9]{1,12}", prop::sample::select(vec!["\n", "\r\n", "\r"])), 1..6),
        form in 0..4,
    ) {
        let text: String = lines.iter().map(|(line, end)| format!("{line}{end}")).collect();
        let marked = format!("\u{FEFF}{text}");
        let file: Vec<u8> = match form {
            0 => text.into(),
            1 => marked.into(),
            2 => marked.encode_utf16().flat_map(u16::to_le_bytes).collect(),
            _ => marked.encode_utf16().flat_map(u16::to_be_bytes).collect(),
        };
        let expected: String = lines.iter().map(|(line, _)| line.replace('ä', "{").replace('ö', "|").replace('ü', "}") + "\r\n").collect();
        prop_assert_eq!(&*data_text(&file, CodeTable::hx20(Country::Germany.into()), b"\r\n").codes, expected.as_bytes());
    }
}
