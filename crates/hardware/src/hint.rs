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
    /// A program read the HX-20's ROM at this address, where only zeros stand in for it.
    RomRead(u16),
    /// A program keeps reading the register at this address, behind which no hardware is emulated.
    HardwarePolled(u16),
    /// A program keeps reading this port of the QX-10, behind which no hardware is emulated.
    PortPolled(u8),
    /// A program gave the HX-20's slave processor a command that is not served.
    SlaveCommandUnserved(u8),
    /// A program set the jump at this address, by which the HX-20 calls an interrupt routine.
    InterruptHooked(u16),
    /// Something was printed while the HX-20's printer was switched off.
    PrinterIsOff,
}

impl fmt::Display for Hint {
    fn fmt(&self, f: &mut fmt::Formatter) -> fmt::Result {
        f.write_str(match self {
            Self::TapeIsPastFile { microcassette: true } => {
                "the tape is past the file; WIND rewinds it in BASIC, and 0 SEEK in Forth"
            }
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
            Self::RomRead(address) => {
                return write!(
                    f,
                    "the program reads ${address:04X}, but coldstart has no ROM, so that gives 0"
                );
            }
            Self::HardwarePolled(address) => {
                return write!(
                    f,
                    "the program polls ${address:04X}, whose hardware is not emulated and never answers"
                );
            }
            Self::PortPolled(port) => {
                return write!(
                    f,
                    "the program polls port &H{port:02X}, whose hardware is not emulated and never answers"
                );
            }
            Self::SlaveCommandUnserved(command) => {
                return write!(
                    f,
                    "the slave processor's command ${command:02X} is not emulated, and did nothing"
                );
            }
            Self::InterruptHooked(address) => {
                return write!(
                    f,
                    "the program sets the interrupt jump at ${address:04X}, but interrupts are not emulated"
                );
            }
            Self::PrinterIsOff => "the printer is switched off, so nothing was printed",
        })
    }
}
