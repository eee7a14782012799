//! The devices' end of the link, as a state machine that is given bytes and silences.
//!
//! Data can look like any control byte. So after a fault nothing is believed until the line has gone quiet, which
//! it always does, because the master waits for an answer to each frame.

use std::time::Duration;

use super::frame::{ACK, ENQ, EOT, Header, NAK, Packet, SELECT, SOH, STX};

/// A silence that ends a frame. USB adapters hold bytes back for 16 ms.
const QUIET: Duration = Duration::from_millis(40);
/// After this long in the middle of a frame, ENQ and EOT are no longer taken for data.
const STALLED: Duration = Duration::from_millis(200);
/// After this long nothing is. The HX-20 waits 1.3 s for an answer.
const ABANDONED: Duration = Duration::from_millis(1200);
/// How often the master is asked for an acknowledgement that has not come.
const MOST_ENQUIRIES: u8 = 3;

/// What a byte or a silence has led to.
#[derive(Debug, Clone, PartialEq, Eq)]
#[non_exhaustive]
pub enum Event {
    /// A request has arrived whole, to be carried out now. It is given once, however often it was sent.
    Request(Packet),
    /// The master has selected a device that is not played, and gets no answer.
    Absent(u8),
    /// Something went wrong on the line, and is being dealt with.
    Fault(Fault),
}

/// What can go wrong on the line.
#[derive(Debug, Clone, Copy, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
#[allow(missing_docs)]
pub enum Fault {
    #[error("a frame was damaged; asking for it again")]
    BadFrame,
    #[error("a frame broke off")]
    CutShort,
    #[error("stray bytes")]
    Noise,
    #[error("the HX-20 missed the answer; repeating it")]
    AnswerMissed,
    #[error("the HX-20 repeated a request that has been carried out")]
    Repeated,
    #[error("the HX-20 refused the reply; sending it again")]
    Refused,
    #[error("the HX-20 did not acknowledge the reply; asking it")]
    Unacknowledged,
    #[error("the HX-20 has stopped answering; dropping the reply")]
    GivenUp,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Part {
    Header,
    Text,
}

impl Part {
    /// How long the master gets to acknowledge it. After a header, ENQ must come before the HX-20's 1.3 s are up.
    /// After a text it must come later, or it could pass for a lost byte 05, as the HX-20 checks only the sum.
    fn timeout(self) -> Duration {
        Duration::from_millis(if self == Self::Header { 800 } else { 1600 })
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum State {
    /// Only a select counts.
    Idle,
    /// Selected, and between frames.
    Listening,
    /// In a frame of this length.
    Collecting(usize),
    /// A whole frame was wrong. It gets NAK when the line is quiet.
    Rejecting,
    /// In bytes that make no frame. They get no answer until the master asks for one.
    Skipping,
    /// After ENQ, which is answered unless it turns out to be data.
    Enquired,
    /// After EOT, which asks for the reply unless it turns out to begin a select.
    Turned,
    /// Waiting for the master to acknowledge a part of the reply.
    Replying { part: Part, enquiries: u8 },
    /// The reply has been closed. The master can still refuse its text.
    Replied,
}

/// What has passed since the last select.
#[derive(Debug, Default)]
struct Exchange {
    device: u8,
    header: Option<Header>,
    request: Option<Packet>,
    reply: Option<Packet>,
    /// Whether the last frame was taken, which is what ENQ asks.
    accepted: bool,
}

/// Plays some of the devices. The frames for others are followed in silence, so that their data selects nobody.
#[derive(Debug)]
pub struct Responder {
    devices: Vec<u8>,
    state: State,
    exchange: Exchange,
    frame: Vec<u8>,
    /// The last bytes, oldest first.
    recent: [u8; 5],
    silence: Duration,
    output: Vec<u8>,
}

impl Responder {
    /// For the devices with these ids.
    pub fn new(devices: &[u8]) -> Self {
        Self {
            devices: devices.to_vec(),
            state: State::Idle,
            exchange: Exchange::default(),
            frame: Vec::new(),
            recent: [0; 5],
            silence: Duration::ZERO,
            output: Vec::new(),
        }
    }

    /// Takes a byte from the line.
    pub fn receive(&mut self, byte: u8) -> Option<Event> {
        let silence = std::mem::take(&mut self.silence);
        let limit = if matches!(byte, ENQ | EOT) { STALLED } else { ABANDONED };
        let is_cut_short = matches!(self.state, State::Collecting(_)) && silence >= limit;
        if is_cut_short {
            (self.state, self.exchange.accepted) = (State::Listening, false);
        }
        self.recent.rotate_left(1);
        self.recent[4] = byte;
        let event = self.advance(byte);
        if is_cut_short { self.fault(Fault::CutShort) } else { event }
    }

    /// Says that nothing has arrived for this much longer. It should be told at least every 20 ms.
    pub fn wait(&mut self, time: Duration) -> Option<Event> {
        self.silence = self.silence.saturating_add(time);
        match self.state {
            _ if self.silence < QUIET => None,
            // A machine that was reset in the middle of a frame begins again with a select.
            State::Rejecting | State::Skipping if self.ends_in_select() => self.select(),
            State::Collecting(_) if self.silence >= STALLED && self.ends_in_select() => self.select(),
            State::Rejecting => {
                self.answer(false);
                self.fault(Fault::BadFrame)
            }
            State::Skipping => {
                (self.state, self.exchange.accepted) = (State::Listening, false);
                self.fault(Fault::Noise)
            }
            State::Enquired => {
                self.answer(self.exchange.accepted);
                self.fault(Fault::AnswerMissed)
            }
            State::Replying { part, enquiries } if self.silence >= part.timeout() => {
                self.silence = Duration::ZERO;
                if enquiries == MOST_ENQUIRIES {
                    self.state = State::Idle;
                    return self.fault(Fault::GivenUp);
                }
                self.output.push(ENQ);
                self.state = State::Replying { part, enquiries: enquiries + 1 };
                self.fault(Fault::Unacknowledged)
            }
            _ => None,
        }
    }

    /// Gives the data of the reply to the last request. It is sent when the master asks for it.
    pub fn reply(&mut self, data: &[u8]) {
        self.exchange.reply = self.exchange.request.as_ref().map(|request| request.reply(data));
    }

    /// What is to be sent. Call it once all that has arrived has been received.
    pub fn take_output(&mut self) -> Vec<u8> {
        if self.state == State::Turned {
            self.send_reply(Part::Header);
        }
        std::mem::take(&mut self.output)
    }

    fn advance(&mut self, byte: u8) -> Option<Event> {
        match (self.state, byte) {
            (State::Collecting(length), _) => return self.collect(byte, length),
            (State::Rejecting | State::Skipping, _) => {}
            (State::Idle, _) if self.ends_in_select() => return self.select(),
            (State::Idle, _) => {}
            (_, SELECT) if self.recent[3] == EOT => self.state = State::Idle,
            (State::Listening | State::Enquired | State::Turned, EOT) => self.state = State::Turned,
            (State::Listening, SOH) => self.begin_frame(byte, Some(Header::LENGTH)),
            (State::Listening, STX) => self.begin_frame(byte, self.exchange.header.map(Header::text_length)),
            (State::Listening, ENQ) => self.state = State::Enquired,
            (State::Listening | State::Enquired | State::Turned, _) => self.state = State::Skipping,
            (State::Replying { part: Part::Header, .. }, ACK) => self.send_reply(Part::Text),
            (State::Replying { part: Part::Text, .. }, ACK) => {
                self.output.push(EOT);
                self.state = State::Replied;
            }
            (State::Replying { part, .. }, NAK) => return self.repeat_reply(part),
            (State::Replied, NAK) => return self.repeat_reply(Part::Text),
            (State::Replying { part: Part::Text, .. } | State::Replied, EOT) => self.state = State::Idle,
            (State::Replying { .. } | State::Replied, _) => {}
        }
        None
    }

    fn ends_in_select(&self) -> bool {
        matches!(self.recent, [EOT, SELECT, _, _, ENQ])
    }

    fn is_played(&self) -> bool {
        self.devices.contains(&self.exchange.device)
    }

    fn select(&mut self) -> Option<Event> {
        let device = std::mem::take(&mut self.recent)[2];
        self.exchange = Exchange { device, ..Exchange::default() };
        self.answer(true);
        (!self.is_played()).then_some(Event::Absent(device))
    }

    /// A text has no known length before its header.
    fn begin_frame(&mut self, first: u8, length: Option<usize>) {
        self.frame = vec![first];
        self.state = length.map_or(State::Rejecting, State::Collecting);
    }

    fn collect(&mut self, byte: u8, length: usize) -> Option<Event> {
        self.frame.push(byte);
        if self.frame.len() < length {
            return None;
        }
        self.state = State::Rejecting;
        let device = self.exchange.device;
        if let Some(header) = Header::read(&self.frame).filter(|header| header.to == device) {
            self.exchange = Exchange { device, header: Some(header), ..Exchange::default() };
            self.answer(true);
            return None;
        }
        let request = self.exchange.header?.read_text(&self.frame)?;
        match &self.exchange.request {
            None => {
                self.exchange.request = Some(request.clone());
                self.answer(true);
                self.is_played().then_some(Event::Request(request))
            }
            Some(first) if *first == request => {
                self.answer(true);
                self.fault(Fault::Repeated)
            }
            Some(_) => None,
        }
    }

    fn answer(&mut self, accepted: bool) {
        (self.state, self.exchange.accepted) = (State::Listening, accepted);
        if self.is_played() {
            self.output.push(if accepted { ACK } else { NAK });
        }
    }

    fn send_reply(&mut self, part: Part) {
        let Some(reply) = &self.exchange.reply else { return };
        self.output.extend(if part == Part::Header { reply.header() } else { reply.text() });
        self.state = State::Replying { part, enquiries: 0 };
    }

    fn repeat_reply(&mut self, part: Part) -> Option<Event> {
        self.send_reply(part);
        self.fault(Fault::Refused)
    }

    fn fault(&self, fault: Fault) -> Option<Event> {
        self.is_played().then_some(Event::Fault(fault))
    }
}
