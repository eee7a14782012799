//! The kinds of file that are only named.

use std::fmt;

/// A kind of file that is known and not read. Its `Display` completes "it is ...".
///
/// A string is the name of the format.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Unsupported {
    /// PDF or PostScript.
    PrintedPages(&'static str),
    /// Word, OpenDocument, RTF and their like.
    Document(&'static str),
    /// A scan or photograph.
    Picture(&'static str),
    /// One file, compressed by a CP/M tool: `squeezed` or `crunched`.
    CpmCompressed(&'static str),
    /// A CP/M library, `.LBR`.
    CpmLibrary,
    /// An archive other than zip, gzip and tar.
    Archive(&'static str),
    /// HFE, flux and other images of a disk.
    Disk(&'static str),
    /// Opus and other sound.
    Sound(&'static str),
    /// A machine's ROM.
    Rom,
    /// A program for a present-day computer.
    Executable,
    /// What Git LFS leaves in a repository in place of a large file.
    GitLfsPointer,
    /// The `._` file in which macOS keeps another's attributes.
    AppleDouble,
}

impl Unsupported {
    /// What to do next.
    pub fn advice(self) -> &'static str {
        match self {
            Self::PrintedPages(_) => {
                "copy the listing into a text file, or use `pdftotext -layout`; a scan needs OCR first"
            }
            Self::Document(_) => "open it in a word processor and save it as plain text",
            Self::Picture(_) => "type the listing in, or turn it into text with an OCR program",
            Self::CpmCompressed(_) => "expand it first, with `unar` or CP/M's USQ or UNCR",
            Self::CpmLibrary => "unpack it first, with `unar` or CP/M's NULU",
            Self::Archive(_) => "unpack it first; zip, gzip and tar are read as they are",
            Self::Disk(_) => {
                "convert it to IMD or a raw image, with HxC's `hxcfe` or Greaseweazle's `gw convert`"
            }
            Self::Sound(_) => "convert it to WAV or FLAC, as with `ffmpeg -i FILE tape.wav`",
            Self::Rom => "no ROM is needed or used; give a program, a tape or a disk",
            Self::Executable => "give a BASIC or Forth program, a tape or a disk",
            Self::GitLfsPointer => "fetch the file itself with `git lfs pull`, or download it again",
            Self::AppleDouble => "give the file of the same name without `._`",
        }
    }
}

impl fmt::Display for Unsupported {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::PrintedPages(name) | Self::Document(name) => {
                write!(formatter, "a document in {name} format")
            }
            Self::Picture(name) => write!(formatter, "a picture in {name} format"),
            Self::CpmCompressed(how) => write!(formatter, "a {how} CP/M file"),
            Self::CpmLibrary => formatter.write_str("a CP/M library (LBR)"),
            Self::Archive(name) => write!(formatter, "an archive in {name} format"),
            Self::Disk(name) => write!(formatter, "a disk image in {name} format"),
            Self::Sound(name) => write!(formatter, "a recording in {name} format"),
            Self::Rom => formatter.write_str("probably a ROM image"),
            Self::Executable => formatter.write_str("a program for another computer"),
            Self::GitLfsPointer => formatter.write_str("a Git LFS pointer, which only stands for a file"),
            Self::AppleDouble => formatter.write_str("a macOS attribute file"),
        }
    }
}
