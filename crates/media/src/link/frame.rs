//! The bytes of the frames. Nothing is escaped, so a frame is found by counting.

pub(super) const SOH: u8 = 0x01;
pub(super) const STX: u8 = 0x02;
const ETX: u8 = 0x03;
/// Begins a select, hands the line over, and ends a reply.
pub const EOT: u8 = 0x04;
/// Ends a select, and asks for the last answer again.
pub const ENQ: u8 = 0x05;
/// The frame has arrived.
pub const ACK: u8 = 0x06;
/// The frame must be sent again.
pub const NAK: u8 = 0x15;
/// The second byte of every select.
pub(super) const SELECT: u8 = 0x31;

const FROM_MASTER: u8 = 0;
const FROM_DEVICE: u8 = 1;
const MOST_DATA: usize = 256;

/// A request or a reply.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub struct Packet {
    /// The id of the receiver.
    pub to: u8,
    /// The id of the sender.
    pub from: u8,
    /// One of [`super::function`].
    pub function: u8,
    /// 1 to 256 bytes.
    pub data: Vec<u8>,
    is_reply: bool,
}

impl Packet {
    /// A request of the HX-20's. The data is cut or filled to what a text can hold.
    pub fn request(to: u8, function: u8, data: &[u8]) -> Self {
        Self { to, from: super::MASTER, function, data: fitted(data), is_reply: false }
    }

    /// The reply to this request.
    pub fn reply(&self, data: &[u8]) -> Self {
        Self { to: self.from, from: self.to, function: self.function, data: fitted(data), is_reply: true }
    }

    /// The frame that selects its receiver.
    pub fn select(&self) -> [u8; 5] {
        [EOT, SELECT, self.to, self.from, ENQ]
    }

    /// Format, receiver, sender, function and size less one: the contents of its header.
    pub fn fields(&self) -> [u8; 5] {
        let format = if self.is_reply { FROM_DEVICE } else { FROM_MASTER };
        [format, self.to, self.from, self.function, self.data.len().wrapping_sub(1) as u8]
    }

    /// Its first frame.
    pub fn header(&self) -> Vec<u8> {
        with_checksum([&[SOH][..], &self.fields()].concat())
    }

    /// Its second frame.
    pub fn text(&self) -> Vec<u8> {
        with_checksum([&[STX][..], &self.data, &[ETX]].concat())
    }
}

/// The header of a request.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Header {
    pub to: u8,
    from: u8,
    function: u8,
    size: usize,
}

impl Header {
    pub const LENGTH: usize = 7;

    pub fn read(frame: &[u8]) -> Option<Self> {
        let &[SOH, FROM_MASTER, to, from, function, size, _] = frame else { return None };
        (sum(frame) == 0).then_some(Self { to, from, function, size: usize::from(size) + 1 })
    }

    /// The length of the text frame that follows it.
    pub fn text_length(self) -> usize {
        self.size + 3
    }

    /// The ROM checks only the sum. But a text that has lost a byte 05 is made up by the ENQ that follows it,
    /// and then only its ETX is wrong.
    pub fn read_text(self, frame: &[u8]) -> Option<Packet> {
        let [STX, data @ .., ETX, _] = frame else { return None };
        let Self { to, from, function, .. } = self;
        (sum(frame) == 0).then(|| Packet { to, from, function, data: data.to_vec(), is_reply: false })
    }
}

fn fitted(data: &[u8]) -> Vec<u8> {
    let mut data = data.to_vec();
    data.resize(data.len().clamp(1, MOST_DATA), 0);
    data
}

fn sum(bytes: &[u8]) -> u8 {
    bytes.iter().fold(0, |sum, &byte| sum.wrapping_add(byte))
}

fn with_checksum(mut frame: Vec<u8>) -> Vec<u8> {
    frame.push(sum(&frame).wrapping_neg());
    frame
}
