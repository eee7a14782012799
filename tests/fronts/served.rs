//! The display of a real HX-20, served in the terminal.

use std::io::{Read, Write};
use std::time::Duration;

use media::link::function::screen;
use media::link::{ACK, DISPLAY, Packet};
use serialport::{SerialPort, TTYPort};

use crate::tty::Tty;

/// Sends a request without asking for its reply.
fn request(line: &mut TTYPort, function: u8, data: &[u8]) {
    let packet = Packet::request(DISPLAY, function, data);
    for frame in [packet.select().to_vec(), packet.header(), packet.text()] {
        let mut answer = [0];
        line.write_all(&frame).unwrap();
        line.read_exact(&mut answer).unwrap();
        assert_eq!(answer, [ACK]);
    }
}

#[test]
fn text_graphics_and_the_trace_show_until_the_user_quits() {
    let (mut line, port) = TTYPort::pair().unwrap();
    line.set_timeout(Duration::from_secs(60)).unwrap();
    let mut tty = Tty::command(&["serve", "--trace", "--port", &port.name().unwrap()]);
    tty.expect("Ctrl+Q quit");
    b"HELLO\x1B[2J".iter().for_each(|&code| request(&mut line, screen::SHOW, &[code]));
    tty.expect("HELLO[2J");
    tty.expect("put code 27");
    request(&mut line, screen::SET_MODE, &[1, 2, 0]);
    request(&mut line, screen::DRAW_LINE, &[0, 0, 0, 0, 0, 127, 0, 0, 1]);
    tty.expect("⠉⠉⠉⠉");
    tty.send("\x11");
    assert_eq!(tty.exit().code(), Some(0));
}
