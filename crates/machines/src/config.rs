//! How a machine is built and set before it is switched on.

use crate::{Country, System};

/// How much RAM an HX-20 has.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Default)]
pub enum Ram {
    /// 16 KB, as it was sold.
    #[default]
    Standard,
    /// 32 KB, with the expansion unit.
    Expanded,
}

/// Options and switches. A machine ignores those that it does not have.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Config {
    /// The language to start in.
    pub system: System,
    /// The HX-20's memory.
    pub ram: Ram,
    /// The national character set, as the DIP switches choose it.
    pub country: Country,
    /// Whether the HX-20 boots Disk BASIC.
    pub disk_basic: bool,
    /// Whether the HX-20 has its display controller.
    pub external_display: bool,
    /// Whether the HX-20 stops at its menu instead of entering the language.
    pub menu: bool,
    /// Whether the QX-10 has the green monitor instead of the colour one.
    pub monochrome: bool,
    /// What [`crate::Machine::state`] gave at an earlier sitting. Without it the start is cold.
    pub state: Option<Vec<u8>>,
}

impl Config {
    /// The machine as it was sold in the USA, started cold.
    pub fn new(system: System) -> Self {
        Self {
            system,
            ram: Ram::Standard,
            country: Country::Usa,
            disk_basic: false,
            external_display: false,
            menu: false,
            monochrome: false,
            state: None,
        }
    }
}
