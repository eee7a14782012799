//! The four language systems.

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
