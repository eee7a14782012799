//! Uncompressed sound in WAV, RF64, AIFF and CAF files, with whatever recorders and editors get wrong in them.
//!
//! General readers trust a file's lengths and map its channels to loudspeakers. Here a length that the rest of the file
//! does not bear out is passed over, and any number of channels will do.

use std::io::{self, Read, Seek, SeekFrom};
use std::ops::Range;

/// More than any recorder writes.
const MOST_CHUNKS: usize = 256;
/// Where the chunks' lengths lead nowhere, so many bytes are searched for their tags.
const SEARCHED: u64 = 1 << 20;
/// No format chunk needs more.
const FORMAT_SIZE: u64 = 40;

/// What a file's header says of its samples.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Header {
    /// Frames to the second.
    pub rate: u32,
    /// Samples to a frame.
    pub channels: usize,
    /// Where the samples are in the file.
    pub data: Range<u64>,
    /// `None` if they are compressed.
    pub encoding: Option<Encoding>,
}

/// How a sample is stored.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Encoding {
    number: Number,
    size: usize,
    is_big_endian: bool,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Number {
    Unsigned,
    Signed,
    Float,
}

impl Encoding {
    fn new(number: Number, bits: usize, is_big_endian: bool) -> Option<Self> {
        let size = bits.div_ceil(8);
        let is_known = if number == Number::Float { [4, 8].contains(&size) } else { (1..=4).contains(&size) };
        is_known.then_some(Self { number, size, is_big_endian })
    }

    /// The bytes of a sample.
    pub fn size(self) -> usize {
        self.size
    }

    /// Adds the samples in some bytes to `samples`, with full scale as 1.
    pub fn decode(self, bytes: &[u8], samples: &mut Vec<f32>) {
        match (self.number, self.size) {
            (Number::Float, 4) => samples.extend(self.each(bytes).map(f32::from_le_bytes)),
            (Number::Float, _) => samples.extend(self.each(bytes).map(|it| f64::from_le_bytes(it) as f32)),
            (Number::Unsigned, _) => samples.extend(bytes.iter().map(|&byte| f32::from(byte) / 128.0 - 1.0)),
            (_, 1) => samples.extend(self.each::<1>(bytes).map(fraction)),
            (_, 2) => samples.extend(self.each::<2>(bytes).map(fraction)),
            (_, 3) => samples.extend(self.each::<3>(bytes).map(fraction)),
            _ => samples.extend(self.each::<4>(bytes).map(fraction)),
        }
    }

    /// Each sample's bytes, lowest first.
    fn each<const N: usize>(self, bytes: &[u8]) -> impl Iterator<Item = [u8; N]> {
        let in_order = move |sample: &[u8; N]| {
            std::array::from_fn(|at| sample[if self.is_big_endian { N - 1 - at } else { at }])
        };
        bytes.as_chunks().0.iter().map(in_order)
    }
}

fn fraction<const N: usize>(sample: [u8; N]) -> f32 {
    let mut word = [0; 4];
    word[4 - N..].copy_from_slice(&sample);
    i32::from_le_bytes(word) as f32 / -(i32::MIN as f32)
}

/// The ways in which the four kinds of file differ.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Container {
    Wav { is_big_endian: bool },
    Aiff,
    Caf,
}

impl Container {
    fn number(self, bytes: &[u8]) -> u64 {
        let append = |number: u64, &byte: &u8| number << 8 | u64::from(byte);
        match self {
            Self::Wav { is_big_endian: false } => bytes.iter().rfold(0, append),
            _ => bytes.iter().fold(0, append),
        }
    }

    /// The bytes of a chunk's tag and length.
    fn chunk_header(self) -> u64 {
        if self == Self::Caf { 12 } else { 8 }
    }

    /// The tags of the format and of the samples.
    fn tags(self) -> [&'static [u8]; 2] {
        match self {
            Self::Wav { .. } => [b"fmt ", b"data"],
            Self::Aiff => [b"COMM", b"SSND"],
            Self::Caf => [b"desc", b"data"],
        }
    }

    /// The rate, the channels and the encoding in a format chunk.
    fn format(self, chunk: &[u8]) -> Option<(u32, usize, Option<Encoding>)> {
        const EXTENSIBLE: usize = 0xFFFE;
        let field = |bytes: Range<usize>| chunk.get(bytes).map(|bytes| self.number(bytes) as usize);
        Some(match self {
            Self::Wav { is_big_endian } => {
                let (channels, frame, bits) = (field(2..4)?, field(12..14)?, field(14..16)?);
                // 24 bits may lie in 32, which only the size of a frame shows.
                let bits = if frame == 4 * channels && bits > 16 { 32 } else { bits };
                let number = match field(0..2).filter(|&tag| tag != EXTENSIBLE).or(field(24..26)) {
                    Some(1) if bits <= 8 => Some(Number::Unsigned),
                    Some(1) => Some(Number::Signed),
                    Some(3) => Some(Number::Float),
                    _ => None,
                };
                (field(4..8)? as u32, channels, number.and_then(|it| Encoding::new(it, bits, is_big_endian)))
            }
            Self::Aiff => {
                // The rate is an 80-bit float.
                let rate = field(10..14)? as f64 * 2f64.powi(field(8..10)? as i32 - 16_383 - 31);
                let encoding = match chunk.get(18..22).unwrap_or(b"NONE") {
                    b"NONE" | b"twos" | b"in24" | b"in32" => {
                        Encoding::new(Number::Signed, field(6..8)?, true)
                    }
                    b"sowt" => Encoding::new(Number::Signed, field(6..8)?, false),
                    b"fl32" | b"FL32" => Encoding::new(Number::Float, 32, true),
                    b"fl64" | b"FL64" => Encoding::new(Number::Float, 64, true),
                    _ => None,
                };
                (rate.round() as u32, field(0..2)?, encoding)
            }
            Self::Caf => {
                let (flags, frame, channels) = (field(12..16)?, field(16..20)?, field(24..28)?);
                let number = if flags & 1 == 1 { Number::Float } else { Number::Signed };
                let encoding =
                    Encoding::new(number, (frame / channels.max(1)).saturating_mul(8), flags & 2 == 0);
                let rate = f64::from_be_bytes(*chunk.first_chunk()?).round() as u32;
                (rate, channels, encoding.filter(|_| &chunk[8..12] == b"lpcm"))
            }
        })
    }
}

/// A chunk's tag, and where its contents are by its own account.
type Chunk = (Vec<u8>, Range<u64>);

struct Chunks<'a, R> {
    file: &'a mut R,
    size: u64,
    container: Container,
}

impl<R: Read + Seek> Chunks<'_, R> {
    fn at(&mut self, at: u64) -> io::Result<Option<Chunk>> {
        let size = self.container.chunk_header();
        if at.saturating_add(size) > self.size {
            return Ok(None);
        }
        let header = bytes(self.file, at..at + size)?;
        let Some((tag, length)) = header.split_at_checked(4) else { return Ok(None) };
        let contents = at + size..(at + size).saturating_add(self.container.number(length));
        Ok(tag.iter().all(|byte| (b' '..=b'~').contains(byte)).then(|| (tag.to_vec(), contents)))
    }

    /// The chunks from a place on, while each leads to another.
    fn from(&mut self, mut at: u64) -> io::Result<Vec<Chunk>> {
        let mut chunks = Vec::new();
        while chunks.len() < MOST_CHUNKS {
            // A chunk of odd size should be followed by a byte of padding, and not every writer knows.
            let Some(chunk) = self.at(at)?.or(self.at(at.saturating_add(1))?) else { break };
            at = chunk.1.end;
            chunks.push(chunk);
        }
        Ok(chunks)
    }

    fn find(&mut self, tag: &[u8], listed: &[Chunk]) -> io::Result<Option<Range<u64>>> {
        if let Some((_, contents)) = listed.iter().find(|chunk| chunk.0 == tag) {
            return Ok(Some(contents.clone()));
        }
        let Some(at) = bytes(self.file, 0..SEARCHED)?.windows(4).position(|bytes| bytes == tag) else {
            return Ok(None);
        };
        Ok(self.at(at as u64)?.map(|(_, contents)| contents))
    }

    /// Where samples end that are said to end at `stated`: there, if whole chunks fill the rest of the file.
    fn true_end(&mut self, stated: u64) -> io::Result<u64> {
        let is_borne_out =
            self.from(stated)?.last().is_some_and(|(_, last)| last.end.abs_diff(self.size) <= 1);
        Ok(if is_borne_out || stated == self.size - 1 { stated } else { self.size })
    }
}

fn bytes(file: &mut (impl Read + Seek), range: Range<u64>) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    file.seek(SeekFrom::Start(range.start))?;
    file.take(range.end - range.start).read_to_end(&mut bytes)?;
    Ok(bytes)
}

impl Header {
    /// `None` if the file is of another kind, or has no format or no samples that can be found.
    pub fn read(file: &mut (impl Read + Seek)) -> io::Result<Option<Self>> {
        let size = file.seek(SeekFrom::End(0))?;
        let start = match *bytes(file, 0..10)? {
            // Some taggers put an ID3 tag before anything. Its size has 7 bits to a byte.
            [b'I', b'D', b'3', _, _, _, ref length @ ..] => {
                length.iter().fold(0, |sum, &it| sum << 7 | u64::from(it)) + 10
            }
            _ => 0,
        };
        let (container, first_chunk) = match bytes(file, start..start + 4)?.as_slice() {
            b"RIFF" | b"RF64" | b"BW64" => (Container::Wav { is_big_endian: false }, 12),
            b"RIFX" => (Container::Wav { is_big_endian: true }, 12),
            b"FORM" => (Container::Aiff, 12),
            b"caff" => (Container::Caf, 8),
            _ => return Ok(None),
        };
        let mut chunks = Chunks { file, size, container };
        let (listed, [format_tag, data_tag]) = (chunks.from(start + first_chunk)?, container.tags());
        let (Some(format), Some(data)) = (chunks.find(format_tag, &listed)?, chunks.find(data_tag, &listed)?)
        else {
            return Ok(None);
        };
        let format = bytes(chunks.file, format.start..format.end.min(format.start + FORMAT_SIZE))?;
        let Some((rate, channels, encoding)) = container.format(&format) else { return Ok(None) };
        let before_samples = match container {
            Container::Wav { .. } => 0,
            Container::Aiff => 8 + container.number(&bytes(chunks.file, data.start..data.start + 4)?),
            Container::Caf => 4,
        };
        let end = chunks.true_end(data.end)?;
        Ok(Some(Self { rate, channels, data: end.min(data.start + before_samples)..end, encoding }))
    }
}
