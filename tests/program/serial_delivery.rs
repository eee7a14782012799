//! What is sent on the serial line arrives whole, and what is left over on it does no harm.

use std::io::{Read, Write};
use std::net::{TcpListener, TcpStream};
use std::thread;
use std::time::Duration;

use crate::user::{PATIENCE, User, eventually};

/// A listener of the test's own, and the flag that leads to it.
fn listen() -> (TcpListener, String) {
    let listener = TcpListener::bind("127.0.0.1:0").unwrap();
    listener.set_nonblocking(true).unwrap();
    let flag = format!("--com0 tcp:{}", listener.local_addr().unwrap());
    (listener, flag)
}

fn accept(listener: &TcpListener) -> TcpStream {
    let (stream, _) = eventually(|| listener.accept().ok());
    stream.set_nonblocking(false).unwrap();
    stream.set_read_timeout(Some(PATIENCE)).unwrap();
    stream
}

#[test]
fn a_save_arrives_whole_at_a_slow_peer_that_has_sent_a_banner() {
    let text: String = (1..200).map(|number| format!("{number} REM {}\n", "X".repeat(40))).collect();
    let (user, (listener, flag)) = (User::with_program(&text), listen());
    let mut running = user.start(&format!("hx20 p.bas {flag}"));
    running.send("OPEN \"O\",1,\"COM0:\":CLOSE\n");
    let mut peer = accept(&listener);
    peer.write_all(b"WELCOME\r\n").unwrap();
    running.send("SAVE \"COM0:\",A\nPRINT \"SENT\"\n");
    drop(running.child.stdin.take());
    while running.next_line() != "SENT" {}
    thread::sleep(Duration::from_millis(200));
    let mut got = String::new();
    peer.read_to_string(&mut got).unwrap();
    drop(peer);
    assert_eq!(got.replace('\r', "").trim_matches(['\n', '\x1A']), text.trim_end());
    assert_eq!(running.status(), Some(0));
}

#[test]
fn a_peer_that_leaves_without_reading_makes_the_status_2() {
    let (user, (listener, flag)) = (User::new(), listen());
    let mut running = user.start(&format!("hx20 {flag}"));
    running.send("10 REM\nSAVE \"COM0:\",A\nPRINT \"SENT\"\n");
    let peer = accept(&listener);
    while running.next_line() != "SENT" {}
    drop(peer);
    drop(running.child.stdin.take());
    assert_eq!(running.status(), Some(2));
}

#[test]
fn what_a_closed_connection_left_is_not_loaded() {
    for left in ["\x1A\x1A", "\r\n\x1A", "\r\n", "BYE\r\n"] {
        for read_ahead in ["", "OPEN \"I\",1,\"COM0:\":A=LOF(1):CLOSE\n"] {
            let (user, (listener, flag)) = (User::new(), listen());
            let mut running = user.start(&format!("hx20 {flag}"));
            running.send("OPEN \"I\",1,\"COM0:\":CLOSE\n");
            accept(&listener).write_all(format!("10 PRINT \"ONE\"\r\n\x1A{left}").as_bytes()).unwrap();
            running.send(&format!("{read_ahead}LOAD \"COM0:\"\nRUN\nLOAD \"COM0:\"\nRUN\n"));
            assert_eq!(running.next_line(), "ONE");
            accept(&listener).write_all(b"10 PRINT \"TWO\"\r\n\x1A").unwrap();
            assert_eq!(running.next_line(), "TWO", "{left:?}");
        }
    }
}

#[test]
fn a_second_program_is_loaded_from_behind_the_padding_of_the_first() {
    const BOTH: &[u8] = b"10 PRINT \"ONE\"\r\n\x1A\x1A\x1A10 PRINT \"TWO\"\r\n\x1A";
    const TYPED: &str = "LOAD \"COM0:\"\nRUN\nLOAD \"COM0:\"\nRUN\n";
    let (user, (listener, flag)) = (User::new(), listen());
    user.write("both", BOTH);
    assert_eq!(user.call("hx20 --com0 in=both", TYPED).lines(), ["ONE", "TWO"]);
    let mut running = user.start(&format!("hx20 {flag}"));
    running.send(TYPED);
    accept(&listener).write_all(BOTH).unwrap();
    assert_eq!([running.next_line(), running.next_line()], ["ONE", "TWO"]);
}

#[test]
fn a_reply_is_read_after_its_sender_has_closed() {
    let (user, (listener, flag)) = (User::new(), listen());
    let mut running = user.start(&format!("hx20 {flag}"));
    running.send("OPEN \"O\",1,\"COM0:\":PRINT#1,\"ASK\":CLOSE\n");
    let mut peer = accept(&listener);
    peer.read_exact(&mut [0; 5]).unwrap();
    peer.write_all(b"REPLY\r\n").unwrap();
    peer.shutdown(std::net::Shutdown::Write).unwrap();
    running.send("10 OPEN \"I\",1,\"COM0:\":INPUT#1,A$:PRINT A$\nRUN\n");
    assert_eq!(running.next_line(), "REPLY");
}

#[cfg(unix)]
mod named_pipes {
    use std::fs;
    use std::process::Command;

    use rustix::process::{Pid, Signal, kill_process};

    use super::*;

    fn with_pipe() -> User {
        let user = User::new();
        assert!(Command::new("mkfifo").arg(user.path("pipe")).status().unwrap().success());
        user
    }

    #[test]
    fn a_wait_for_the_other_end_heeds_signals() {
        // What waited to be sent is lost, and the status says so.
        for (port, statement, status) in [("in", "LOAD \"COM0:\"", 130), ("out", "SAVE \"COM0:\",A", 2)] {
            let user = with_pipe();
            let mut running = user.start(&format!("hx20 --com0 {port}=pipe"));
            running.send(&format!("10 REM\nPRINT \"WAITING\":{statement}\n"));
            assert_eq!(running.next_line(), "WAITING");
            thread::sleep(Duration::from_millis(200));
            kill_process(Pid::from_child(&running.child), Signal::TERM).unwrap();
            assert_eq!(running.status(), Some(status), "{port}");
        }
    }

    #[test]
    fn a_program_goes_through_one_from_machine_to_machine() {
        let user = with_pipe();
        let mut sender = user.start("hx20 --com0 out=pipe");
        sender.send("10 PRINT \"CAME\"\nSAVE \"COM0:\",A\n");
        assert_eq!(user.call("hx20 --com0 in=pipe", "LOAD \"COM0:\"\nRUN\n").lines(), ["CAME"]);
        assert!(!fs::metadata(user.path("pipe")).unwrap().is_file());
    }
}
