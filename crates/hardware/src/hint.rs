//! What the original could not tell its user, where the way out is a control of the front end.

use std::fmt;

/// A cause that a machine has noticed. Its text states the cause and names no flag, key or button:
/// each front end adds the way out in terms of its own controls.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Hint {
    /// The file is on the tape, but the tape has passed it.
    TapeIsPastFile {
        /// Whether it is the microcassette, which `WIND` rewinds.
        microcassette: bool,
    },
    /// No file has the name that was asked for, but this one differs only in letter case.
    NameDiffersInCase(String),
    /// A file was saved on a blank tape that exists only in memory.
    TapeIsNotKept {
        /// Whether it is the microcassette, `CAS0:`, rather than `CAS1:`.
        microcassette: bool,
    },
    /// A drive was named, or one of Disk BASIC's keywords used, on an HX-20 without Disk BASIC.
    NeedsDiskBasic,
    /// The external display was chosen on an HX-20 that has none.
    NeedsExternalDisplay,
    /// PTBASIC's channel 0 was opened with nothing on the serial port, and so stays the console.
    NeedsSerialLine,
    /// A user character was shown before any was defined.
    UserCharactersUndefined,
    /// A program could not be loaded, as all five program areas hold others.
    ProgramAreasFull,
    /// Forth was not started, as its stored dictionary is another version's. Choosing FORTH in the menu drops
    /// the dictionary and keeps the rest of the memory.
    ForeignForthDictionary,
    /// `HELP` was typed at the prompt, where it is no command.
    HelpTyped,
    /// `EXIT` or `QUIT` was typed at the prompt, where it is no command.
    ExitTyped,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TapeIsPastFile { microcassette: true } => "the tape is past the file; WIND rewinds it",
            Self::TapeIsPastFile { microcassette: false } => "the tape is past the file",
            Self::NameDiffersInCase(name) => {
                return write!(f, "letter case counts in a file name, and there is one called {name}");
            }
            Self::TapeIsNotKept { .. } => "this tape is not kept after exit",
            Self::NeedsDiskBasic => "drives A: to D:, the disk keywords and WHILE need Disk BASIC",
            Self::NeedsExternalDisplay => "SCREEN needs the external display",
            Self::NeedsSerialLine => "nothing is on the serial port, so channel 0 stays the console",
            Self::UserCharactersUndefined => "codes 224 to 255 are user characters, and none is defined",
            Self::ProgramAreasFull => "all five program areas hold other programs; NEW erases one",
            Self::ForeignForthDictionary => "Forth's dictionary was compiled by another version of coldstart",
            Self::HelpTyped => "this machine has no HELP command",
            Self::ExitTyped => "this machine has no such command for leaving",
        })
    }
}
