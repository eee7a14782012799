//! The files that a binary `SAVE` writes, taken apart into lines. The tokens themselves are a dialect's business.

mod readings;

pub use readings::{Numbering, Reading, readings};

use crate::cipher::{self, Cipher};
use crate::tape::{PROTECTED, TOKENIZED};
use crate::text::encoding::END_OF_TEXT;

/// Where the first line lies on a freshly started HX-20.
const HX20_TEXT: u16 = 0x0A4C;
/// The same in the BASIC-80 that wrote the sample files. Loading rebuilds the links, so any address would do.
const BASIC80_TEXT: u16 = 0x5DF3;
/// A link, a line number and the closing zero.
const LINE_OVERHEAD: usize = 5;
/// Two of BASIC-80's tokens.
const DATA: u8 = 0x84;
const REM: u8 = 0x8F;

/// Whose format a file has.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Format {
    /// A length, then the lines with their words high byte first.
    Hx20,
    /// The lines with their words low byte first and their numbers in binary.
    Basic80,
}

/// Whether a file starts as a tokenized or protected program does.
pub fn has_mark(file: &[u8]) -> bool {
    matches!(file.first(), Some(&(TOKENIZED | PROTECTED)))
}

/// A program as it lies in memory: its linked lines, and the zero link that ends them.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Image {
    /// In a BASIC-80 file, whatever follows the zero link is among them.
    pub bytes: Vec<u8>,
    /// Whether the file was saved with `P`.
    pub protected: bool,
}

impl Format {
    /// The image in a file, deciphered. `None` if the file has no mark, or is shorter than it says.
    pub fn unpack(self, file: &[u8]) -> Option<Image> {
        let (&mark @ (TOKENIZED | PROTECTED), rest) = file.split_first()? else { return None };
        let mut bytes = match self {
            Self::Hx20 => {
                let (&length, rest) = rest.split_first_chunk()?;
                rest.get(..u16::from_be_bytes(length).into())?.to_vec()
            }
            Self::Basic80 => rest.to_vec(),
        };
        let protected = mark == PROTECTED;
        if protected {
            self.cipher().decipher(self.enciphered_part(&mut bytes));
        }
        Some(Image { bytes, protected })
    }

    /// The file for an image, without the end mark that a disk adds.
    pub fn pack(self, mut image: Vec<u8>, protected: bool) -> Vec<u8> {
        let mut file = vec![if protected { PROTECTED } else { TOKENIZED }];
        if self == Self::Hx20 {
            file.extend((image.len() as u16).to_be_bytes());
        }
        if protected {
            self.cipher().encipher(self.enciphered_part(&mut image));
        }
        file.append(&mut image);
        file
    }

    fn cipher(self) -> Cipher {
        match self {
            Self::Hx20 => cipher::HX20,
            Self::Basic80 => cipher::BASIC80,
        }
    }

    /// The HX-20 leaves the zero link as it is.
    fn enciphered_part(self, image: &mut [u8]) -> &mut [u8] {
        let length = if self == Self::Hx20 { image.len().saturating_sub(2) } else { image.len() };
        &mut image[..length]
    }
}

/// A line as it is stored.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Line {
    /// Its number.
    pub number: u16,
    /// Its text, without the closing zero.
    pub tokens: Vec<u8>,
}

/// A tokenized program.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Tokenized {
    /// Whose it is.
    pub format: Format,
    /// In the order of the file.
    pub lines: Vec<Line>,
}

impl Tokenized {
    /// Reads a whole file, plain or protected, of either format. `None` if it is neither, or damaged.
    pub fn read(file: &[u8]) -> Option<Self> {
        [Format::Hx20, Format::Basic80].into_iter().find_map(|format| {
            let image = format.unpack(file)?;
            let (lines, rest) = lines(&image.bytes, format)?;
            let is_sound = match format {
                Format::Hx20 => rest.is_empty(),
                Format::Basic80 => lines.is_sorted_by_key(|line| line.number),
            };
            is_sound.then_some(Self { format, lines })
        })
    }

    /// The lines that are left of an HX-20 file in which lost bytes are zeros.
    ///
    /// A line is known by its link, which exceeds that of the line before by its own length.
    pub fn salvage(file: &[u8]) -> Self {
        Self { format: Format::Hx20, lines: Self::salvage_with_gaps(file).0 }
    }

    /// Those lines, and the indexes of the ones that something is lost before.
    fn salvage_with_gaps(file: &[u8]) -> (Vec<Line>, Vec<usize>) {
        let text = hx20_text(file);
        let line_at = |at: usize| next_line(&mut text.get(at..)?, Format::Hx20);
        let base_at = |at: usize| {
            let (link, line) = line_at(at)?;
            let end = at + line.tokens.len() + LINE_OVERHEAD;
            (link != 0 && !line.tokens.is_empty()).then(|| (usize::from(link).wrapping_sub(end), end, line))
        };
        let agreed =
            |at: usize| base_at(at).filter(|&(base, end, _)| base_at(end).is_some_and(|next| next.0 == base));
        let base = (0..text.len()).find_map(agreed).or_else(|| base_at(0)).map(|(base, ..)| base);
        let (mut lines, mut gaps) = (Vec::new(), Vec::new());
        let (mut at, mut sound_up_to) = (0, 0);
        while at < text.len() {
            match base_at(at).filter(|found| Some(found.0) == base) {
                Some((_, end, line)) => {
                    gaps.extend((at > sound_up_to).then_some(lines.len()));
                    lines.push(line);
                    (at, sound_up_to) = (end, end);
                }
                None => at += 1,
            }
        }
        let length = file.get(1..3).map(|it| usize::from(u16::from_be_bytes([it[0], it[1]])));
        gaps.extend((length != Some(sound_up_to + 2)).then_some(lines.len()));
        (lines, gaps)
    }

    /// The file that `SAVE` would write, or `None` if the program is too long for its 16-bit addresses.
    pub fn write(&self) -> Option<Vec<u8>> {
        self.file(false)
    }

    /// As [`Self::write`], for `SAVE` with `P`.
    pub fn write_protected(&self) -> Option<Vec<u8>> {
        self.file(true)
    }

    fn file(&self, protected: bool) -> Option<Vec<u8>> {
        let (mut link, word): (u16, fn(u16) -> [u8; 2]) = match self.format {
            Format::Hx20 => (HX20_TEXT, u16::to_be_bytes),
            Format::Basic80 => (BASIC80_TEXT, u16::to_le_bytes),
        };
        let mut text = Vec::new();
        for line in &self.lines {
            link = link.checked_add((line.tokens.len() + LINE_OVERHEAD).try_into().ok()?)?;
            text.extend([word(link).as_slice(), &word(line.number), &line.tokens, &[0]].concat());
        }
        text.extend([0, 0]);
        let mut file = self.format.pack(text, protected);
        if self.format == Format::Basic80 {
            file.push(END_OF_TEXT);
        }
        Some(file)
    }
}

/// All that follows an HX-20 file's length, deciphered. In a damaged file the length cannot be trusted.
fn hx20_text(file: &[u8]) -> Vec<u8> {
    let mut text = file.get(3..).unwrap_or_default().to_vec();
    if file.first() == Some(&PROTECTED) {
        cipher::HX20.decipher(Format::Hx20.enciphered_part(&mut text));
    }
    text
}

/// The lines up to a zero link, and what follows that.
fn lines(mut text: &[u8], format: Format) -> Option<(Vec<Line>, &[u8])> {
    let mut lines = Vec::new();
    while !text.starts_with(&[0, 0]) {
        lines.push(next_line(&mut text, format)?.1);
    }
    Some((lines, &text[2..]))
}

/// Takes a line and its link off the front of `text`.
fn next_line(text: &mut &[u8], format: Format) -> Option<(u16, Line)> {
    let (&[a, b, c, d], rest) = text.split_first_chunk()?;
    let (word, length): (fn([u8; 2]) -> u16, _) = match format {
        Format::Hx20 => (u16::from_be_bytes, rest.iter().position(|&byte| byte == 0)?),
        Format::Basic80 => (u16::from_le_bytes, basic80_length(rest)?),
    };
    *text = &rest[length + 1..];
    Some((word([a, b]), Line { number: word([c, d]), tokens: rest[..length].to_vec() }))
}

/// Finds a line's closing zero.
fn basic80_length(tokens: &[u8]) -> Option<usize> {
    basic80_steps(tokens).map(|(at, _)| at).find(|&at| tokens[at] == 0)
}

/// Where a line's tokens start.
fn basic80_tokens(line: &[u8]) -> impl Iterator<Item = usize> {
    basic80_steps(line).filter_map(|(at, is_code)| (is_code && !line[at].is_ascii()).then_some(at))
}

/// Where each byte or token of a line starts, and whether it is code. Binary constants, which can hold zeros, are stepped over.
fn basic80_steps(line: &[u8]) -> impl Iterator<Item = (usize, bool)> {
    let (mut quoted, mut in_data, mut in_comment) = (false, false, false);
    let mut next = 0;
    std::iter::from_fn(move || {
        let (at, is_code) = (next, !quoted && !in_data && !in_comment);
        next += 1;
        match *line.get(at)? {
            b'"' => quoted = !quoted,
            b':' if !quoted => in_data = false,
            _ if !is_code => {}
            DATA => in_data = true,
            REM => in_comment = true,
            0x0F | 0xFF => next += 1,
            0x0B..=0x0E | 0x1C => next += 2,
            0x1D => next += 4,
            0x1F => next += 8,
            _ => {}
        }
        Some((at, is_code))
    })
}

#[cfg(test)]
mod tests {
    use super::*;

    const BOUNCE: &[u8] = include_bytes!("../../tests/samples/bounce.tok");
    const TOKENS: &[u8] = include_bytes!("../../tests/samples/TOKENS.BAS");

    #[test]
    fn files_of_the_originals_are_written_back_as_they_came() {
        assert_eq!(Tokenized::read(BOUNCE).unwrap().write().unwrap(), BOUNCE);
        let written = Tokenized::read(TOKENS).unwrap().write().unwrap();
        assert_eq!(written, TOKENS[..written.len()]);
    }

    #[test]
    fn protected_files_hold_the_same_lines() {
        assert_eq!(
            Tokenized::read(include_bytes!("../../tests/samples/LOCKED.BAS")),
            Tokenized::read(TOKENS)
        );
        let mut locked = BOUNCE.to_vec();
        locked[0] = PROTECTED;
        cipher::HX20.encipher(&mut locked[3..BOUNCE.len() - 2]);
        assert_eq!(Tokenized::read(&locked), Tokenized::read(BOUNCE));
    }

    #[test]
    fn a_file_cut_short_is_refused() {
        assert_eq!(Tokenized::read(&BOUNCE[..100]), None);
        assert_eq!(Tokenized::read(&TOKENS[..100]), None);
    }

    #[test]
    fn lines_on_both_sides_of_a_hole_are_salvaged() {
        let whole = Tokenized::read(BOUNCE).unwrap().lines;
        let mut holed = BOUNCE.to_vec();
        holed[100..180].fill(0);
        let salvaged = Tokenized::salvage(&holed).lines;
        assert!(salvaged.iter().all(|line| whole.contains(line)), "{salvaged:?}");
        assert_eq!((salvaged.first(), salvaged.last()), (whole.first(), whole.last()));
        assert!(salvaged.len() < whole.len());
    }
}
