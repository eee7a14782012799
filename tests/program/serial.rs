//! `--com0`.

use std::io::{BufRead, BufReader, Read, Write};
use std::net::TcpListener;

use crate::user::{PATIENCE, User, eventually};

/// Sends a line, and prints the lines that come back until there is an error.
const TALK: &str = "10 OPEN \"O\",1,\"COM0:(48N1F)\":OPEN \"I\",2,\"COM0:\":PRINT#1,\"PING\"\n\
                    20 LINE INPUT#2,A$:PRINT A$:GOTO 20\n";

/// Talks to the program through the far end of its line, and then takes that end away.
fn talk_and_vanish<T: Read + Write>(
    port: &str,
    far_end: impl FnOnce() -> T,
    before_vanishing: impl FnOnce(&T),
) {
    let user = User::with_program(TALK);
    let mut running = user.start(&format!("run p.bas --system hx20 --com0 {port}"));
    let mut far_end = far_end();
    let mut line = String::new();
    BufReader::new(&mut far_end).read_line(&mut line).unwrap();
    assert_eq!(line, "PING\r\n");
    far_end.write_all(b"PONG\r\n").unwrap();
    assert_eq!(running.next_line(), "PONG");
    before_vanishing(&far_end);
    drop(far_end);
    assert!(running.next_line().ends_with("Error In 20"));
    assert_eq!(running.status(), Some(1));
    let mut complaint = String::new();
    running.child.stderr.take().unwrap().read_to_string(&mut complaint).unwrap();
    assert!(complaint.contains(port.trim_start_matches("tcp:")), "{complaint}");
}

#[test]
fn a_tcp_connection_carries_both_ways_and_its_loss_is_named() {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let accept = || {
        let (stream, _) = eventually(|| listener.accept().ok());
        stream.set_nonblocking(false).unwrap();
        stream.set_read_timeout(Some(PATIENCE)).unwrap();
        stream
    };
    talk_and_vanish(&format!("tcp:{}", listener.local_addr().unwrap()), accept, |_| {});
}

// macOS refuses to set the speed of a pseudo-terminal.
#[cfg(target_os = "linux")]
#[test]
fn a_serial_device_gets_the_settings_and_its_loss_is_named() {
    use serialport::{SerialPort, StopBits, TTYPort};

    let (inheritable, near_end) = TTYPort::pair().unwrap();
    // The program must not inherit the far end, or it would never vanish.
    let mut far_end = inheritable.try_clone_native().unwrap();
    drop(inheritable);
    far_end.set_timeout(PATIENCE).unwrap();
    talk_and_vanish(
        &near_end.name().unwrap(),
        || far_end,
        |_| {
            assert_eq!((near_end.baud_rate().unwrap(), near_end.stop_bits().unwrap()), (1200, StopBits::One));
        },
    );
}

#[test]
fn an_absent_port_is_the_machines_error_and_is_named() {
    let answer = User::with_program(TALK).call("run p.bas --system hx20 --com0 ./no-such-port", "");
    assert_eq!(answer.out, "DU Error In 10\n");
    answer.assert_complaint(1, &["no-such-port"]);
}

#[test]
fn files_stand_in_for_the_line() {
    let user = User::new();
    user.write("sent", "10 PRINT \"CAME\"\r\n\x1A");
    assert_eq!(
        user.call("hx20 --com0 in=sent,out=got", "LOAD \"COM0:\"\nRUN\nLIST \"COM0:\"\n").lines(),
        ["CAME"]
    );
    assert_eq!(user.read("got"), b"\r\n10 PRINT \"CAME\"\r\n\x1A");
}
