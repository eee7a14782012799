//! The user's work in a machine's memory.

use hardware::Io;

/// Where in a machine a program is.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum ProgramSlot {
    /// The one program of MFBASIC or PTBASIC.
    Only,
    /// One of the HX-20's five program areas, from 1.
    Area(u8),
    /// Forth's screen buffer, which holds the screen with this number.
    ForthScreen(u16),
    /// The words that have been defined in Forth. They have no listing.
    ForthDictionary,
}

/// A program that a machine holds.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub struct ProgramInfo {
    /// Where it is.
    pub slot: ProgramSlot,
    /// It changes when the program does, and not with its variables. It may differ between builds.
    pub digest: u64,
    /// Whether the program, as it is now, came from or has gone to somewhere that outlasts the machine: the state
    /// that it was switched on with, the host, or one of the host's tapes or drives.
    pub is_saved: bool,
}

impl ProgramInfo {
    /// `None` for an empty slot, which has no digest.
    pub(crate) fn new(slot: ProgramSlot, digest: Option<u64>, io: &Io) -> Option<Self> {
        digest.map(|digest| Self { slot, digest, is_saved: io.is_saved(digest) })
    }
}
