//! The calendar clock, and its registers in memory.

use super::Board;
use crate::{ClockReading, ClockSetting};

/// Where the clock chip's registers begin.
const CHIP: u16 = 0x40;

impl Board {
    /// What the clock reads now.
    pub fn clock(&self) -> ClockReading {
        self.clock.reading_at(self.io.now())
    }

    /// Sets the clock, which runs on from there. The host's clock is not touched.
    pub fn set_clock(&mut self, reading: ClockReading) {
        self.clock = ClockSetting { reading, host_time: self.io.now() };
    }

    /// The clock as a state file keeps it. It changes only when the clock is set.
    pub fn clock_setting(&self) -> ClockSetting {
        self.clock
    }

    /// Takes the clock back from a state file.
    pub fn restore_clock(&mut self, setting: ClockSetting) {
        self.clock = setting;
    }

    pub(super) fn clock_register(&self, address: u16) -> u8 {
        self.clock().register((address - CHIP).into()).map_or(self.byte(address), |register| *register)
    }

    pub(super) fn set_clock_register(&mut self, address: u16, byte: u8) {
        let mut reading = self.clock();
        if let Some(register) = reading.register((address - CHIP).into()) {
            *register = byte;
            self.set_clock(reading);
        }
    }
}
