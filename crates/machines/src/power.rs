//! Switching on.

use basic::check::Checker;
use hardware::host::Peripherals;
use hardware::hx20::{self, RamSize};
use hardware::{Hint, qx10};

use crate::hx20::Hx20;
use crate::pt68k::Pt68k;
use crate::qx10::Qx10;
use crate::{Config, Machine, Ram, System};

/// Why a machine did not start.
#[derive(Debug, Clone, PartialEq, Eq, thiserror::Error)]
pub enum StartError {
    /// [`Config::state`] is damaged, or is not this machine's; the text says how.
    #[error("{0}")]
    BadState(String),
}

impl StartError {
    /// The cause, where a front end can offer a way out.
    pub fn hint(&self) -> Option<Hint> {
        let Self::BadState(cause) = self;
        [Hint::ForeignForthDictionary].into_iter().find(|hint| hint.to_string() == *cause)
    }
}

/// Switches a machine on. Its first runs take it to its command level.
pub fn switch_on(config: &Config, peripherals: Peripherals) -> Result<Box<dyn Machine>, StartError> {
    switch_on_with_rom(config, peripherals, None)
}

/// Only the HX-20 has a socket for the ROM.
pub(crate) fn switch_on_with_rom(
    config: &Config,
    peripherals: Peripherals,
    option_rom: Option<Box<hx20::OptionRom>>,
) -> Result<Box<dyn Machine>, StartError> {
    match config.system {
        System::Hx20 | System::Forth => Ok(Box::new(Hx20::switch_on(config, peripherals, option_rom)?)),
        System::Qx10 => Ok(Box::new(Qx10::switch_on(config, peripherals)?)),
        System::Ptbasic => Ok(Box::new(Pt68k::switch_on(peripherals))),
    }
}

/// What checks and converts a system's programs, without switching it on. Forth has none.
pub(crate) fn checker(config: &Config) -> Option<Box<dyn Checker>> {
    let country = config.country;
    match config.system {
        System::Hx20 => {
            let ram = if config.ram == Ram::Expanded { RamSize::Expanded } else { RamSize::Standard };
            let (dip_switch_4, display) = (config.disk_basic, config.external_display);
            Some(basic::hx20::checker(hx20::Options { ram, country, dip_switch_4, display }))
        }
        System::Forth => None,
        System::Qx10 => Some(basic::qx10::checker(qx10::Options { monochrome: config.monochrome, country })),
        System::Ptbasic => Some(basic::ptbasic::checker()),
    }
}
