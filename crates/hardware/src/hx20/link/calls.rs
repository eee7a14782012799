//! The system calls of the fast link. A packet in memory is the five fields of a header, then the data.

use media::link::{DISK_UNITS, DISPLAY, Packet};

use crate::hx20::Board;
use crate::{Cycles, Hint};

const DONE: u8 = 0;
const NO_REPLY: u8 = 0xB0;
const NO_DEVICE: u8 = 0xB1;
const FIELDS: usize = 5;

/// Ten bits at 38,400 a second.
const CYCLES_PER_BYTE: Cycles = 160;
/// The frames and acknowledgements round a packet's data.
const FRAMING_BYTES: usize = 16;

impl Board {
    /// `$FF70`: sends the packet at `address`, and returns the status. A reply that is wanted overwrites it.
    pub(in crate::hx20) fn link_send(&mut self, address: u16, wants_reply: bool) -> u8 {
        let [_format, to, from, function, last, data @ ..] = self.bytes::<{ FIELDS + 256 }>(address);
        if !self.has_link_device(to) {
            if to == DISPLAY {
                self.io.hint(Hint::NeedsExternalDisplay);
            } else if DISK_UNITS.contains(&to) && !self.options.dip_switch_4 {
                self.io.hint(Hint::NeedsDiskBasic);
            }
            return NO_DEVICE;
        }
        let mut request = Packet::request(to, function, &data[..=last.into()]);
        request.from = from;
        self.charge_transfer(&request);
        self.io.uses_screen |= to == DISPLAY;
        self.link.waiting = self.serve_request(&request).map(|data| request.reply(&data));
        if wants_reply { self.link_receive(address) } else { DONE }
    }

    /// `$FF6D`: stores the reply to the last request at `address`, and returns the status.
    pub(in crate::hx20) fn link_receive(&mut self, address: u16) -> u8 {
        let Some(reply) = self.link.waiting.take() else { return NO_REPLY };
        self.charge_transfer(&reply);
        self.poke_all(address, &[&reply.fields()[..], &reply.data].concat());
        DONE
    }

    fn charge_transfer(&mut self, packet: &Packet) {
        self.io.cycles += (FRAMING_BYTES + packet.data.len()) as Cycles * CYCLES_PER_BYTE;
    }
}
