//! The eight national character sets of the Epsons.

/// A national character set. The numbers are the HX-20's.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash, Default)]
#[allow(missing_docs)]
pub enum Country {
    Spain = 0,
    Italy = 1,
    Sweden = 2,
    Denmark = 3,
    England = 4,
    Germany = 5,
    France = 6,
    #[default]
    Usa = 7,
}

impl Country {
    /// All of them, by number.
    pub const ALL: [Self; 8] = [
        Self::Spain,
        Self::Italy,
        Self::Sweden,
        Self::Denmark,
        Self::England,
        Self::Germany,
        Self::France,
        Self::Usa,
    ];

    /// Its name on the command line.
    pub fn name(self) -> &'static str {
        ["spain", "italy", "sweden", "denmark", "england", "germany", "france", "usa"][self as usize]
    }
}
