//! What a debugger needs of this dialect.

use hardware::debug::Debuggee;

use super::Basic;
use super::dialect::Qx10;
use crate::engine::Inspect;

impl Basic {
    /// BASIC as a debugger sees it.
    pub fn debuggee(&mut self) -> &mut dyn Debuggee {
        &mut self.vm
    }
}

impl Inspect for Qx10 {
    type Random = numbers::basic80::Random;

    fn random(&mut self) -> &mut Self::Random {
        &mut self.random
    }

    fn letters(header: &[u8]) -> Vec<u8> {
        [&header[1..3], &header[4..]].concat()
    }
}
