//! What a debugger needs of this dialect.

use hardware::debug::Debuggee;

use super::Basic;
use super::dialect::Pt;
use crate::engine::Inspect;

impl Basic {
    /// BASIC as a debugger sees it.
    pub fn debuggee(&mut self) -> &mut dyn Debuggee {
        &mut self.vm
    }
}

impl Inspect for Pt {
    type Random = numbers::decimal::Random;

    fn random(&mut self) -> &mut Self::Random {
        &mut self.random
    }

    fn letters(header: &[u8]) -> Vec<u8> {
        header[..2].to_vec()
    }
}
