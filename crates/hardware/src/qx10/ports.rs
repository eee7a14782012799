//! The ports. Only the clock chip is behind any; the others read what was last written.

use crate::{ClockSetting, Hint, Io};

const CLOCK_DATA: u8 = 0x3C;
const CLOCK_ADDRESS: u8 = 0x3D;
const CLOCK_CONTROL: usize = 0x0A;
const UPDATING: u8 = 0x80;
/// So many reads of one port, with no write, are taken for polling.
const READS_BEFORE_HINT: u32 = 100;

/// What the ports keep besides the bytes last written.
#[derive(Debug)]
pub(super) struct PortState {
    /// The clock chip's registers and memory, apart from the time.
    chip: [u8; 64],
    /// The port that was last read in vain, and how often running.
    vain_reads: (u8, u32),
}

impl Default for PortState {
    /// The chip counts in BCD and to 24 hours, and says that its battery is good.
    fn default() -> Self {
        let mut chip = [0; 64];
        chip[CLOCK_CONTROL..][..4].copy_from_slice(&[0x20, 0x02, 0x00, 0x80]);
        Self { chip, vain_reads: (0, 0) }
    }
}

/// The parts of a board that the ports reach.
pub(super) struct Ports<'a> {
    pub written: &'a mut [u8; 256],
    pub state: &'a mut PortState,
    pub clock: &'a mut ClockSetting,
    pub io: &'a mut Io,
}

impl Ports<'_> {
    pub fn input(&mut self, port: u8) -> u8 {
        if port == CLOCK_DATA {
            let index = self.clock_index();
            let mut reading = self.clock.reading_at(self.io.now());
            return match reading.register(index) {
                Some(field) => *field,
                None if index == CLOCK_CONTROL => self.state.chip[index] & !UPDATING,
                None => self.state.chip[index],
            };
        }
        let (last_port, reads) = self.state.vain_reads;
        let reads = if last_port == port { reads.saturating_add(1) } else { 1 };
        self.state.vain_reads = (port, reads);
        if reads == READS_BEFORE_HINT {
            self.io.hint(Hint::PortPolled(port));
        }
        self.written[usize::from(port)]
    }

    pub fn output(&mut self, port: u8, byte: u8) {
        self.written[usize::from(port)] = byte;
        if port == self.state.vain_reads.0 {
            self.state.vain_reads.1 = 0;
        }
        if port == CLOCK_DATA {
            let (index, now) = (self.clock_index(), self.io.now());
            let mut reading = self.clock.reading_at(now);
            match reading.register(index) {
                Some(field) => {
                    *field = byte;
                    *self.clock = ClockSetting { reading, host_time: now };
                }
                None => self.state.chip[index] = byte,
            }
        }
    }

    fn clock_index(&self) -> usize {
        usize::from(self.written[usize::from(CLOCK_ADDRESS)]) % self.state.chip.len()
    }
}

impl super::Board {
    /// `INP`.
    pub fn read_port(&mut self, port: u8) -> u8 {
        self.port_bus().input(port)
    }

    /// `OUT`.
    pub fn write_port(&mut self, port: u8, byte: u8) {
        self.port_bus().output(port, byte);
    }

    /// Whether a port gives a part of the date or time, and so changes by itself.
    pub fn port_shows_time(&mut self, port: u8) -> bool {
        let index = self.port_bus().clock_index();
        port == CLOCK_DATA && self.clock.reading_at(0).register(index).is_some()
    }

    fn port_bus(&mut self) -> Ports<'_> {
        Ports {
            written: &mut self.ports,
            state: &mut self.port_state,
            clock: &mut self.clock,
            io: &mut self.io,
        }
    }
}
