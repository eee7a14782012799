//! The four language systems.

use std::fmt;

/// A language on its machine.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub enum System {
    /// BASIC on the Epson HX-20.
    Hx20,
    /// fig-Forth on the Epson HX-20.
    Forth,
    /// MFBASIC on the Epson QX-10.
    Qx10,
    /// PTBASIC on the PT68K.
    Ptbasic,
}

impl System {
    /// All four.
    pub const ALL: [Self; 4] = [Self::Hx20, Self::Forth, Self::Qx10, Self::Ptbasic];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        match self {
            Self::Hx20 => "hx20",
            Self::Forth => "forth",
            Self::Qx10 => "qx10",
            Self::Ptbasic => "ptbasic",
        }
    }
}

impl fmt::Display for System {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.write_str(match self {
            Self::Hx20 => "HX-20 BASIC",
            Self::Forth => "HX-20 Forth",
            Self::Qx10 => "QX-10 MFBASIC",
            Self::Ptbasic => "PTBASIC",
        })
    }
}
