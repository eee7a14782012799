//! The kinds of file that say what they are in their first bytes.

use super::Unsupported::{self, Archive, CpmCompressed, Disk, Document, Picture, PrintedPages, Sound};
use super::{ArchiveFormat, DiskFormat, Kind, START_LENGTH, SoundFormat};

/// How files that are only named begin. None is a way in which a listing or its title could.
const UNSUPPORTED: [(&[u8], Unsupported); 43] = [
    (b"%PDF-", PrintedPages("PDF")),
    (b"%!PS", PrintedPages("PostScript")),
    (b"AT&TFORM", Picture("DjVu")),
    (b"{\\rtf", Document("RTF (rich text)")),
    (b"\xEF\xBB\xBF{\\rtf", Document("RTF (rich text)")),
    (b"\xD0\xCF\x11\xE0\xA1\xB1\x1A\xE1", Document("Word or another Microsoft Office")),
    (b"\xFFWPC", Document("WordPerfect")),
    (b"\x31\xBE\0\0\0\xAB", Document("Word or Write")),
    (b"\x89PNG\r\n", Picture("PNG")),
    (b"GIF87a", Picture("GIF")),
    (b"GIF89a", Picture("GIF")),
    (b"\xFF\xD8\xFF", Picture("JPEG")),
    (b"II*\0", Picture("TIFF")),
    (b"MM\0*", Picture("TIFF")),
    (b"\x76\xFF", CpmCompressed("squeezed")),
    (b"\xFA\xFF", CpmCompressed("squeezed")),
    (b"\x76\xFE", CpmCompressed("crunched")),
    (b"\x76\xFD", CpmCompressed("crunched")),
    (b"\0           \0\0", Unsupported::CpmLibrary),
    (b"7z\xBC\xAF\x27\x1C", Archive("7z")),
    (b"Rar!\x1A\x07", Archive("RAR")),
    (b"\xFD7zXZ\0", Archive("xz")),
    (b"\x28\xB5\x2F\xFD", Archive("Zstandard")),
    (b"\x1F\x9D", Archive("compress (.Z)")),
    (b"MSCF\0\0\0\0", Archive("CAB")),
    (b"HXCPICFE", Disk("HFE")),
    (b"HXCHFEV3", Disk("HFE")),
    (b"HXCMFM\0", Disk("HxC MFM")),
    (b"MAMEFLOPPYIMAGE", Disk("MAME MFI")),
    (b"MESSFLOPPYIMAGE", Disk("MAME MFI")),
    (b"EXTENDED CPC DSK", Disk("CPC DSK")),
    (b"MV - CPC", Disk("CPC DSK")),
    (b"CQ\x14", Disk("CopyQM")),
    (b"\x1A\x45\xDF\xA3", Sound("WebM or Matroska")),
    (b"\x30\x26\xB2\x75\x8E\x66\xCF\x11", Sound("WMA")),
    (b"#!AMR", Sound("AMR")),
    (b".snd\0", Sound("Sun AU")),
    (b"riff\x2E\x91\xCF\x11", Sound("Wave64")),
    (b"\x7FELF", Unsupported::Executable),
    (b"\xCF\xFA\xED\xFE", Unsupported::Executable),
    (b"MZ\x90\0", Unsupported::Executable),
    (b"version https://git-lfs.", Unsupported::GitLfsPointer),
    (b"\0\x05\x16\x07", Unsupported::AppleDouble),
];

pub fn kind(file: &[u8]) -> Option<Kind> {
    let start = &file[..file.len().min(START_LENGTH)];
    let named = || UNSUPPORTED.iter().find(|(signature, _)| start.starts_with(signature)).map(|it| it.1);
    sound(start)
        .or_else(|| archive(start))
        .or_else(|| disk(start).map(Kind::Disk))
        .or_else(|| named().or_else(|| unsupported(start)).map(Kind::Unsupported))
}

fn has(start: &[u8], at: usize, bytes: &[u8]) -> bool {
    start.get(at..).is_some_and(|rest| rest.starts_with(bytes))
}

fn contains(start: &[u8], bytes: &[u8]) -> bool {
    start.windows(bytes.len()).any(|window| window == bytes)
}

fn sound(start: &[u8]) -> Option<Kind> {
    let is_form = |tags: &[&[u8; 4]], forms: &[&[u8; 4]]| {
        tags.iter().any(|tag| has(start, 0, *tag)) && forms.iter().any(|form| has(start, 8, *form))
    };
    let unsupported = |kind| Some(Kind::Unsupported(kind));
    Some(Kind::Recording(match start {
        _ if is_form(&[b"RIFF"], &[b"WEBP"]) => return unsupported(Picture("WebP")),
        _ if is_form(&[b"RIFF"], &[b"AVI "]) => return unsupported(Sound("AVI")),
        _ if is_form(&[b"RIFF", b"RIFX"], &[b"WAVE"]) => SoundFormat::Wav,
        _ if is_form(&[b"RF64", b"BW64"], &[b"WAVE"]) => SoundFormat::Rf64,
        _ if is_form(&[b"FORM"], &[b"AIFF", b"AIFC"]) => SoundFormat::Aiff,
        // A WAV file that is cut short or damaged in its header.
        [b'R', b'I', b'F', b'F', rest @ ..] if rest.len() < 8 || rest[..8].contains(&0) => SoundFormat::Wav,
        [b'f', b'L', b'a', b'C', ..] => SoundFormat::Flac,
        [b'c', b'a', b'f', b'f', 0, ..] => SoundFormat::Caf,
        [b'O', b'g', b'g', b'S', 0, ..] if has(start, 28, b"OpusHead") => return unsupported(Sound("Opus")),
        [b'O', b'g', b'g', b'S', 0, ..] if has(start, 28, b"Speex") => return unsupported(Sound("Speex")),
        [b'O', b'g', b'g', b'S', 0, ..] => SoundFormat::Ogg,
        [0, _, _, _, b'f', b't', b'y', b'p', brand @ ..] => {
            if [b"heic", b"heix", b"mif1", b"avif"].iter().any(|it| brand.starts_with(*it)) {
                return unsupported(Picture("HEIF"));
            }
            SoundFormat::M4a
        }
        [b'I', b'D', b'3', 2..=4, ..] => SoundFormat::Mp3,
        _ if starts_with_frames(start, mp3_frame_length) => SoundFormat::Mp3,
        _ if starts_with_frames(start, aac_frame_length) => SoundFormat::Aac,
        _ => return None,
    }))
}

/// Whether three frames follow each other. One alone could be the start of a tokenized program.
fn starts_with_frames(start: &[u8], length_of: fn(&[u8]) -> Option<usize>) -> bool {
    (0..3).try_fold(0, |at, _| Some(at + length_of(start.get(at..)?)?)).is_some()
}

/// The length of a frame of MPEG audio layer III.
fn mp3_frame_length(frame: &[u8]) -> Option<usize> {
    const MPEG1_KILOBITS: [usize; 14] = [32, 40, 48, 56, 64, 80, 96, 112, 128, 160, 192, 224, 256, 320];
    const MPEG2_KILOBITS: [usize; 14] = [8, 16, 24, 32, 40, 48, 56, 64, 80, 96, 112, 128, 144, 160];
    let &[0xFF, version, rates, ..] = frame else { return None };
    let (kilobits, samples, divisor) = match version & 0xFE {
        0xFA => (MPEG1_KILOBITS, 1152, 1),
        0xF2 => (MPEG2_KILOBITS, 576, 2),
        0xE2 => (MPEG2_KILOBITS, 576, 4),
        _ => return None,
    };
    let bits_per_second = 1000 * kilobits.get(usize::from(rates >> 4).checked_sub(1)?)?;
    let sample_rate = [44_100, 48_000, 32_000].get(usize::from(rates >> 2 & 3))? / divisor;
    Some(samples / 8 * bits_per_second / sample_rate + usize::from(rates >> 1 & 1))
}

/// The length of an ADTS frame.
fn aac_frame_length(frame: &[u8]) -> Option<usize> {
    const HEADER: usize = 7;
    let &[0xFF, 0xF0 | 0xF1 | 0xF8 | 0xF9, _, high, middle, low, ..] = frame else { return None };
    let length = usize::from(high & 3) << 11 | usize::from(middle) << 3 | usize::from(low >> 5);
    (length > HEADER).then_some(length)
}

fn archive(start: &[u8]) -> Option<Kind> {
    Some(match start {
        [0x1F, 0x8B, ..] => Kind::Archive(ArchiveFormat::Gzip),
        [b'P', b'K', 3, 4, ..] if has(start, 30, b"mimetypeapplication/vnd.oasis") => {
            Kind::Unsupported(Document("OpenDocument"))
        }
        [b'P', b'K', 3, 4, ..]
            if contains(start, b"word/document.xml") || contains(start, b"word/_rels/") =>
        {
            Kind::Unsupported(Document("Word"))
        }
        [b'P', b'K', 3, 4, ..] if contains(start, b"[Content_Types].xml") || has(start, 30, b"_rels/") => {
            Kind::Unsupported(Document("Word or another Microsoft Office"))
        }
        [b'P', b'K', 3, 4, ..] | [b'P', b'K', 5, 6, ..] | [b'P', b'K', 7, 8, ..] => {
            Kind::Archive(ArchiveFormat::Zip)
        }
        _ if has(start, 257, b"ustar\0") || has(start, 257, b"ustar  \0") => {
            Kind::Archive(ArchiveFormat::Tar)
        }
        _ => return None,
    })
}

fn disk(start: &[u8]) -> Option<DiskFormat> {
    match start {
        [b'I', b'M', b'D', b' ', rest @ ..]
            if rest.first().is_none_or(u8::is_ascii_digit) || rest.contains(&0x1A) =>
        {
            Some(DiskFormat::Imd)
        }
        // The volume's number, a check byte, and the version from 1.0 to 2.1.
        [b'T', b'D', 0, _, 10..=0x21, ..] | [b't', b'd', 0, _, 10..=0x21, ..] => Some(DiskFormat::Teledisk),
        _ => is_d88(start).then_some(DiskFormat::D88),
    }
}

/// D88 has no signature, but its first track starts right after a table of 164 or 160 tracks.
fn is_d88(start: &[u8]) -> bool {
    const SIZE: usize = 0x1C;
    const HEADER_LENGTHS: [u32; 2] = [0x2B0, 0x2A0];
    let Some(table) = start.get(SIZE..HEADER_LENGTHS[1] as usize) else { return false };
    let mut words = table.as_chunks().0.iter().map(|&word| u32::from_le_bytes(word));
    let size = words.next().unwrap_or(0);
    let is_known_medium = start[SIZE - 1] & 0x8F == 0;
    let first_track = words.find(|&offset| offset != 0);
    is_known_medium && first_track.is_some_and(|first| HEADER_LENGTHS.contains(&first) && size >= first)
}

/// Kinds whose signature is too short to trust by itself.
fn unsupported(start: &[u8]) -> Option<Unsupported> {
    Some(match start {
        [b'B', b'Z', b'h', b'1'..=b'9', 0x31, 0x41, ..] => Archive("bzip2"),
        [_, _, b'-', b'l', b'h' | b'z', _, b'-', ..] if start.iter().take(22).any(|&byte| byte == 0) => {
            Archive("LHA")
        }
        [0x1A, 1..=9, name, ..] if name.is_ascii_graphic() => Archive("ARC"),
        [0x60, 0xEA, _, 0..=10, ..] => Archive("ARJ"),
        [b'B', b'M', _, _, _, _, 0, 0, 0, 0, ..] => Picture("BMP"),
        [b'S', b'C', b'P', _, _, 0..=9, ..] => Disk("SuperCard Pro flux"),
        [0x0D, 0x04, _, 0, ..] if contains(start, b"KryoFlux") => Disk("KryoFlux flux"),
        [b'w', b'v', b'p', b'k', _, _, _, 0, ..] => Sound("WavPack"),
        _ => return None,
    })
}
