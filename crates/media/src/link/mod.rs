//! The HX-20's fast serial link to its disk units and its display, which Epson calls EPSP.
//!
//! The HX-20 is the master. It selects a device and sends a request as a header and a text, each of which is
//! acknowledged. If it wants a reply it then sends EOT, and the device sends a header and a text in the same way.

mod frame;
pub mod function;
mod responder;
mod system_file;
mod words;

pub use frame::{ACK, ENQ, EOT, NAK, Packet};
pub use responder::{Event, Fault, Responder};
pub use system_file::{Placement, relocate};
pub use words::{describe_reply, describe_request, device_name};

/// The line's speed. It has 8 data bits, no parity and 1 stop bit.
pub const BITS_PER_SECOND: u32 = 38_400;

/// The HX-20's own id.
pub const MASTER: u8 = 0x20;
/// The display controller's id.
pub const DISPLAY: u8 = 0x30;
/// The ids of the disk units: `A:` and `B:`, then `C:` and `D:`.
pub const DISK_UNITS: [u8; 2] = [0x31, 0x32];

/// The drive, from 0 for `A:`, that a unit's drive code 1 or 2 stands for.
pub fn drive_number(unit: u8, code: u8) -> Option<u8> {
    let index = DISK_UNITS.iter().position(|&id| id == unit)? as u8;
    matches!(code, 1 | 2).then(|| 2 * index + code - 1)
}
