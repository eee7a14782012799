//! What a file is, by its contents. Every command and front end asks here, so that all agree.

mod guesses;
mod signatures;
mod unsupported;

use std::fmt;

pub use unsupported::Unsupported;

/// How many of a file's first bytes [`of_start`] has a use for.
pub const START_LENGTH: usize = 8192;

/// What a file is. Its `Display` completes "it is ...".
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Kind {
    /// Text in any encoding, which may be a listing, a page, data or Forth screens. So is an empty file.
    Text,
    /// It starts as a tokenized or protected program does. It may yet be damaged.
    Tokenized,
    /// A Forth screen as it is saved on tape.
    ForthScreen,
    /// What `SAVEM` and the monitor write.
    MachineCode,
    /// Machine code as Motorola S-records.
    SRecords,
    /// Machine code as Intel HEX.
    IntelHex,
    /// An image of the HX-20's ROM cartridge.
    Cartridge,
    /// Packed files.
    Archive(ArchiveFormat),
    /// Sound.
    Recording(SoundFormat),
    /// An image of a disk.
    Disk(DiskFormat),
    /// A kind that is known and not read.
    Unsupported(Unsupported),
    /// Not text, and nothing known.
    Binary,
}

/// How files are packed.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum ArchiveFormat {
    Gzip,
    Zip,
    Tar,
}

/// How sound is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum SoundFormat {
    Wav,
    /// WAV with 64-bit lengths, also as BW64.
    Rf64,
    Flac,
    /// Also anything else behind an ID3 tag that is too long to see past.
    Mp3,
    /// AAC or ALAC in an MPEG-4 file, which may be a video.
    M4a,
    /// Bare AAC frames.
    Aac,
    /// Vorbis or FLAC in Ogg. Opus is [`Unsupported`].
    Ogg,
    Aiff,
    Caf,
}

/// How a disk's sectors are stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum DiskFormat {
    /// Sectors and nothing else. It has no signature, so an odd one may be called [`Kind::Binary`].
    Raw,
    Imd,
    D88,
    Teledisk,
}

/// What a whole file is.
pub fn of(file: &[u8]) -> Kind {
    // A tokenized program could start as a bare frame of sound does, but is then not sound to its end.
    if guesses::is_whole_program(file) {
        return Kind::Tokenized;
    }
    of_start(file).unwrap_or_else(|| guesses::kind(file))
}

/// What a file is, if its first bytes settle that. They do for every recording, which may be too large to read.
pub fn of_start(start: &[u8]) -> Option<Kind> {
    signatures::kind(start)
}

impl Kind {
    /// What to do with a file of this kind, if no command reads it.
    pub fn advice(self) -> Option<&'static str> {
        match self {
            Self::Unsupported(kind) => Some(kind.advice()),
            _ => None,
        }
    }
}

impl fmt::Display for Kind {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Text => "text",
            Self::Tokenized => "a tokenized BASIC program",
            Self::ForthScreen => "a Forth screen",
            Self::MachineCode => "machine code",
            Self::SRecords => "machine code in S-records",
            Self::IntelHex => "machine code in Intel HEX",
            Self::Cartridge => "a ROM cartridge image",
            Self::Archive(ArchiveFormat::Gzip) => "a gzip file",
            Self::Archive(ArchiveFormat::Zip) => "a zip archive",
            Self::Archive(ArchiveFormat::Tar) => "a tar archive",
            Self::Recording(SoundFormat::Wav) => "a WAV recording",
            Self::Recording(SoundFormat::Rf64) => "an RF64 recording",
            Self::Recording(SoundFormat::Flac) => "a FLAC recording",
            Self::Recording(SoundFormat::Mp3) => "an MP3 recording",
            Self::Recording(SoundFormat::M4a) => "an MPEG-4 recording",
            Self::Recording(SoundFormat::Aac) => "an AAC recording",
            Self::Recording(SoundFormat::Ogg) => "an Ogg recording",
            Self::Recording(SoundFormat::Aiff) => "an AIFF recording",
            Self::Recording(SoundFormat::Caf) => "a CAF recording",
            Self::Disk(DiskFormat::Raw) => "a raw disk image",
            Self::Disk(DiskFormat::Imd) => "an IMD disk image",
            Self::Disk(DiskFormat::D88) => "a D88 disk image",
            Self::Disk(DiskFormat::Teledisk) => "a Teledisk disk image",
            Self::Unsupported(kind) => return kind.fmt(formatter),
            Self::Binary => "binary data of no known kind",
        })
    }
}
