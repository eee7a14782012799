//! Code that a disk unit relocates for the HX-20, such as `DBASIC.SYS`.
//!
//! The file is a page of header, with the code's length in bytes 1 and 2, low first; the code, made for address
//! `$6000`; and a bit for each byte of code, high bit first, set where the byte is the high half of an address.

const PAGE: usize = 256;
const MADE_FOR_PAGE: u8 = 0x60;

/// Where the code is to lie. It always begins on a page.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum Placement {
    /// Where it was made for.
    Unmoved,
    /// From the page of this address.
    From(u16),
    /// As high as it can below this address.
    Below(u16),
}

impl Placement {
    /// From the mode and the address of a request.
    pub fn new(mode: u8, address: u16) -> Self {
        match mode {
            0 => Self::Unmoved,
            2 => Self::Below(address),
            _ => Self::From(address),
        }
    }
}

/// The code of a system file, moved to its place. `None` if the file is empty or shorter than its header says.
pub fn relocate(file: &[u8], placement: Placement) -> Option<Vec<u8>> {
    let (header, rest) = file.split_first_chunk::<PAGE>()?;
    let length = u16::from_le_bytes([header[1], header[2]]);
    let (code, marks) = rest.split_at_checked(length.into()).filter(|_| length > 0)?;
    let start = match placement {
        Placement::Unmoved => return Some(code.to_vec()),
        Placement::From(start) => start,
        Placement::Below(end) => end.wrapping_sub(length),
    };
    let pages = start.to_be_bytes()[0].wrapping_sub(MADE_FOR_PAGE);
    let moved = |(index, &byte): (usize, &u8)| {
        let is_marked = marks.get(index / 8)? & 0x80 >> (index % 8) != 0;
        Some(if is_marked { byte.wrapping_add(pages) } else { byte })
    };
    code.iter().enumerate().map(moved).collect()
}
