//! The frames of the fast serial link, against a master that retries as the HX-20 does.

use std::collections::VecDeque;
use std::time::Duration;

use media::link::{
    ACK, DISK_UNITS, DISPLAY, ENQ, EOT, Event, NAK, Packet, Placement, Responder, describe_reply,
    describe_request, relocate,
};
use proptest::prelude::*;

const DISK: u8 = DISK_UNITS[0];
const TICK: Duration = Duration::from_millis(20);
/// The HX-20's 1.3 s.
const PATIENCE: usize = 65;

/// What happens to one of the master's bytes.
#[derive(Debug, Clone, Copy)]
enum Damage {
    Lost,
    Flipped(u8),
}

/// A display and a disk unit, whose reply is the request backwards, on a line that can damage a byte.
struct Line {
    responder: Responder,
    served: Vec<Packet>,
    answers: VecDeque<u8>,
    sent: usize,
    damage: Option<(usize, Damage)>,
}

fn backwards(data: &[u8]) -> Vec<u8> {
    data.iter().rev().copied().collect()
}

impl Line {
    fn new() -> Self {
        let responder = Responder::new(&[DISPLAY, DISK]);
        Self { responder, served: Vec::new(), answers: VecDeque::new(), sent: 0, damage: None }
    }

    fn send(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            self.sent += 1;
            let byte = match self.damage.filter(|&(at, _)| at + 1 == self.sent) {
                Some((_, Damage::Lost)) => continue,
                Some((_, Damage::Flipped(bits))) => byte ^ bits,
                None => byte,
            };
            if let Some(Event::Request(request)) = self.responder.receive(byte) {
                if request.function < 0xC0 {
                    self.responder.reply(&backwards(&request.data));
                }
                self.served.push(request);
            }
        }
        self.answers.extend(self.responder.take_output());
    }

    /// The next byte from the device, unless the HX-20 would stop waiting first.
    fn read(&mut self) -> Option<u8> {
        for _ in 0..PATIENCE {
            if !self.answers.is_empty() {
                break;
            }
            self.responder.wait(TICK);
            self.answers.extend(self.responder.take_output());
        }
        self.answers.pop_front()
    }

    fn ask(&mut self, bytes: &[u8]) -> Vec<u8> {
        self.send(bytes);
        self.read().into_iter().chain(self.answers.drain(..)).collect()
    }

    /// Sends a request, with three tries for each frame.
    fn request(&mut self, request: &Packet) -> bool {
        let is_selected = (0..3).any(|_| self.ask(&request.select()) == [ACK]);
        is_selected && self.deliver(&request.header()) && self.deliver(&request.text())
    }

    fn deliver(&mut self, frame: &[u8]) -> bool {
        let mut answer = self.ask(frame);
        for _ in 0..2 {
            answer = match answer[..] {
                [ACK] => break,
                [] => self.ask(&[ENQ]),
                _ => self.ask(frame),
            };
        }
        answer == [ACK]
    }

    /// Acknowledges a frame, and again if the device asks.
    fn acknowledge(&mut self) -> Vec<u8> {
        let answer = self.ask(&[ACK]);
        if answer == [ENQ] { self.ask(&[ACK]) } else { answer }
    }

    fn assert_reply(&mut self, request: &Packet) {
        let reply = request.reply(&backwards(&request.data));
        assert_eq!(self.ask(&[EOT]), reply.header());
        assert_eq!(self.acknowledge(), reply.text());
        // The HX-20 does without the closing EOT.
        assert!(matches!(self.acknowledge()[..], [EOT] | []));
        self.send(&[EOT]);
    }
}

fn mode() -> Packet {
    Packet::request(DISPLAY, 0x93, &[1, 0, 0])
}

#[test]
fn the_frames_are_those_seen_on_the_wire() {
    assert_eq!(mode().select(), [0x04, 0x31, 0x30, 0x20, 0x05]);
    assert_eq!(mode().header(), [0x01, 0x00, 0x30, 0x20, 0x93, 0x02, 0x1A]);
    assert_eq!(mode().text(), [0x02, 0x01, 0x00, 0x00, 0x03, 0xFA]);
    assert_eq!(mode().reply(&[0]).header(), [0x01, 0x01, 0x20, 0x30, 0x93, 0x00, 0x1B]);
    assert_eq!(mode().reply(&[0]).text(), [0x02, 0x00, 0x03, 0xFB]);
}

#[test]
fn a_request_without_a_reply_is_served_at_once_and_the_next_eot_gets_nothing() {
    let (mut line, lock) = (Line::new(), Packet::request(DISPLAY, 0xC5, &[0]));
    assert!(line.request(&lock));
    assert_eq!(line.served, [lock]);
    assert_eq!(line.ask(&[EOT]), []);
    assert_eq!(line.ask(&mode().select()[1..]), [ACK]);
}

#[test]
fn a_reply_that_nobody_asked_for_does_not_answer_the_next_select() {
    let mut line = Line::new();
    assert!(line.request(&mode()));
    assert_eq!(line.ask(&mode().select()), [ACK]);
}

#[test]
fn a_text_sent_again_is_acknowledged_but_served_once() {
    let mut line = Line::new();
    assert!(line.request(&mode()));
    assert_eq!([line.ask(&[ENQ]), line.ask(&mode().text())], [[ACK], [ACK]]);
    line.assert_reply(&mode());
    assert_eq!(line.served.len(), 1);
}

#[test]
fn a_refused_part_of_a_reply_is_sent_again() {
    let (mut line, reply) = (Line::new(), mode().reply(&[0, 0, 1]));
    assert!(line.request(&mode()));
    assert_eq!([line.ask(&[EOT]), line.ask(&[NAK])], [reply.header(), reply.header()]);
    assert_eq!([line.ask(&[ACK]), line.ask(&[NAK])], [reply.text(), reply.text()]);
    assert_eq!(line.ask(&[ACK]), [EOT]);
}

#[test]
fn a_master_that_has_gone_is_asked_three_times() {
    let mut line = Line::new();
    assert!(line.request(&mode()));
    line.ask(&[EOT]);
    assert_eq!(std::iter::from_fn(|| line.read()).collect::<Vec<_>>(), [ENQ; 3]);
}

#[test]
fn the_hx20_gets_its_whole_time_out_to_miss_a_byte_of_a_reply() {
    let mut line = Line::new();
    assert!(line.request(&mode()));
    line.ask(&[EOT]);
    line.ask(&[ACK]);
    assert_eq!([line.read(), line.read()], [None, Some(ENQ)]);
}

#[test]
fn a_select_in_the_data_for_another_device_is_not_answered() {
    let (mut line, other) = (Line::new(), Packet::request(DISK_UNITS[1], 0x22, &mode().select()));
    for frame in [&other.select()[..], &other.header(), &other.text(), &[ENQ], &[EOT]] {
        assert_eq!(line.ask(frame), []);
    }
    assert!(line.served.is_empty());
}

#[test]
fn marked_bytes_move_with_the_page_of_the_code() {
    let mut file = vec![0; 256];
    file[1] = 9;
    file.extend([0x7E, 0x60, 0x03, 0x60, 0, 0, 0, 0, 0x61, 0b0100_0000, 0b1000_0000]);
    let moved = |page: u8| Some(vec![0x7E, page, 0x03, 0x60, 0, 0, 0, 0, page + 1]);
    assert_eq!(relocate(&file, Placement::new(2, 0x4000)), moved(0x3F));
    assert_eq!(relocate(&file, Placement::new(1, 0x7000)), moved(0x70));
    assert_eq!(relocate(&file, Placement::new(0, 0x7000)), moved(0x60));
    assert_eq!(relocate(&file[..file.len() - 1], Placement::new(2, 0x4000)), None);
}

/// Mostly the bytes that mean something on the link.
fn bytes(most: usize) -> impl Strategy<Value = Vec<u8>> {
    let byte = prop_oneof![0..7u8, Just(NAK), Just(0x20), 0x30..0x33u8, any::<u8>()];
    prop::collection::vec(byte, 1..=most)
}

fn requests() -> impl Strategy<Value = Packet> {
    (prop_oneof![Just(DISPLAY), Just(DISK)], 0..0xC0u8, prop_oneof![bytes(4), bytes(256)])
        .prop_map(|(to, function, data)| Packet::request(to, function, &data))
}

proptest! {
    #[test]
    fn one_damaged_byte_changes_nothing(
        request in requests(),
        place in prop_oneof![0..20usize, 0..280usize],
        damage in prop_oneof![Just(Damage::Lost), (0..8u8).prop_map(|bit| Damage::Flipped(1 << bit))],
    ) {
        let mut line = Line::new();
        let turn = request.select().len() + request.header().len() + request.text().len();
        let place = place % (turn + 3);
        // Nothing guards the EOT that asks for the reply, and only a time-out the ids of a select.
        prop_assume!(place != turn && !matches!((place, damage), (2, Damage::Flipped(_))));
        line.damage = Some((place, damage));
        prop_assert!(line.request(&request));
        line.assert_reply(&request);
        prop_assert_eq!(line.served, [request]);
    }

    #[test]
    fn a_reset_at_any_byte_serves_no_part_of_a_request(first in requests(), cut in 0..280usize) {
        let mut line = Line::new();
        let mut left = cut % (first.header().len() + first.text().len());
        line.ask(&first.select());
        for frame in [first.header(), first.text()] {
            line.ask(&frame[..left.min(frame.len())]);
            left = left.saturating_sub(frame.len());
        }
        prop_assert!(line.request(&mode()));
        line.assert_reply(&mode());
        prop_assert_eq!(line.served, [mode()]);
    }

    #[test]
    fn after_any_noise_the_next_request_is_served(noise in prop::collection::vec(bytes(40), 0..8), request in requests()) {
        let mut line = Line::new();
        line.send(&mode().select());
        noise.iter().for_each(|burst| drop(line.ask(burst)));
        while line.read().is_some() {}
        prop_assert!(line.request(&request));
        line.assert_reply(&request);
        prop_assert_eq!(line.served.last(), Some(&request));
    }

    #[test]
    fn any_packet_is_described_in_printable_ascii(to in 0x30..0x33u8, function: u8, data in bytes(40), reply in bytes(40)) {
        let request = Packet::request(to, function, &data);
        let words = describe_request(&request) + &describe_reply(&request, &reply);
        prop_assert!(words.bytes().all(|byte| (b' '..=b'~').contains(&byte)));
    }
}
