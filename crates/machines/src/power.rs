//! Switching on.

use basic::check::Checker;
use hardware::host::Peripherals;
use hardware::{pt68k, qx10};

use crate::hx20::Hx20;
use crate::pt68k::Pt68k;
use crate::qx10::Qx10;
use crate::{Config, Machine, System};

/// Why a machine did not start.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StartError {
    /// [`Config::state`] is damaged, or is not this machine's; the text says how.
    #[error("{0}")]
    BadState(String),
}

/// Switches a machine on. Its first runs take it to its command level.
pub fn switch_on(config: &Config, peripherals: Peripherals) -> Result<Box<dyn Machine>, StartError> {
    match config.system {
        System::Hx20 | System::Forth => Ok(Box::new(Hx20::switch_on(config, peripherals)?)),
        System::Qx10 => Ok(Box::new(Qx10::switch_on(config, peripherals)?)),
        System::Ptbasic => Ok(Box::new(Pt68k::switch_on(peripherals))),
    }
}

/// A machine's BASIC with nothing plugged in, for checking and converting programs. Forth has none.
pub(crate) fn checker(config: &Config) -> Option<Box<dyn Checker>> {
    let peripherals = Peripherals::default();
    match config.system {
        System::Hx20 => Hx20::switch_on(config, peripherals).ok()?.into_checker(),
        System::Forth => None,
        System::Qx10 => {
            let options = qx10::Options { monochrome: config.monochrome, country: config.country };
            Some(basic::qx10::Basic::new(qx10::Board::new(peripherals, options)).into_checker())
        }
        System::Ptbasic => Some(basic::ptbasic::Basic::new(pt68k::Board::new(peripherals)).into_checker()),
    }
}
