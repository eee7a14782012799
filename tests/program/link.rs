//! `send`, `receive` and `serve`, with the HX-20's side played on a pseudo-terminal.

use std::io::{Read, Write};
use std::process::Child;
use std::time::{Duration, Instant};

use rustix::process::{Pid, Signal};
use serialport::{SerialPort, StopBits, TTYPort};

use crate::user::{PATIENCE, Running, User, eventually};

const EOT: u8 = 4;
const ENQ: u8 = 5;
const ACK: u8 = 6;
const NAK: u8 = 0x15;
const DISPLAY: u8 = 0x30;
const DISK: u8 = 0x31;

/// The far end of the port that the user has as `port`.
struct Hx20 {
    line: TTYPort,
    port: TTYPort,
}

impl Hx20 {
    fn plug_in(user: &User) -> Self {
        let (inheritable, port) = TTYPort::pair().unwrap();
        // The program must not inherit the far end, or it would never vanish.
        let mut line = inheritable.try_clone_native().unwrap();
        drop(inheritable);
        line.set_timeout(PATIENCE).unwrap();
        let _ = std::fs::remove_file(user.path("port"));
        std::os::unix::fs::symlink(port.name().unwrap(), user.path("port")).unwrap();
        Self { line, port }
    }

    /// Waits until the program has opened the port, and set its speed.
    fn wait_for_rate(&self, rate: u32) {
        eventually(|| (self.port.baud_rate().unwrap() == rate).then_some(()));
    }

    fn send(&mut self, bytes: &[u8]) {
        self.line.write_all(bytes).unwrap();
    }

    fn read(&mut self, count: usize) -> Vec<u8> {
        let mut bytes = vec![0; count];
        self.line.read_exact(&mut bytes).unwrap();
        bytes
    }

    /// The answer to a frame, within the HX-20's time-out.
    fn try_frame(&mut self, frame: &[u8]) -> Option<u8> {
        self.send(frame);
        self.line.set_timeout(Duration::from_millis(1300)).unwrap();
        let mut answer = [0];
        let answered = self.line.read_exact(&mut answer).is_ok();
        self.line.set_timeout(PATIENCE).unwrap();
        answered.then_some(answer[0])
    }

    #[track_caller]
    fn expect(&mut self, frame: &[u8], answer: u8) {
        self.send(frame);
        assert_eq!(self.read(1), [answer]);
    }

    fn begin(&mut self, to: u8, function: u8, size: usize) {
        self.expect(&[EOT, 0x31, to, 0x20, ENQ], ACK);
        self.expect(&summed(&[1, 0, to, 0x20, function, (size - 1) as u8]), ACK);
    }

    fn reply(&mut self) -> Vec<u8> {
        self.send(&[EOT]);
        let header = self.read(7);
        assert_eq!(header, summed(&header[..6]));
        self.send(&[ACK]);
        let frame = self.read(usize::from(header[5]) + 4);
        let data = frame[1..frame.len() - 2].to_vec();
        assert_eq!(frame, text(&data));
        self.expect(&[ACK], EOT);
        self.send(&[EOT]);
        data
    }

    fn ask(&mut self, to: u8, function: u8, data: &[u8]) -> Vec<u8> {
        self.begin(to, function, data.len());
        self.expect(&text(data), ACK);
        self.reply()
    }
}

fn summed(frame: &[u8]) -> Vec<u8> {
    [frame, &[frame.iter().fold(0u8, |sum, &byte| sum.wrapping_sub(byte))]].concat()
}

fn text(data: &[u8]) -> Vec<u8> {
    summed(&[&[2], data, &[3]].concat())
}

fn record(byte: u8, number: u8) -> Vec<u8> {
    [&[0, 1][..], &[byte; 128], &[number, 0, 0]].concat()
}

fn complaint(child: &mut Child) -> String {
    let mut text = String::new();
    child.stderr.take().unwrap().read_to_string(&mut text).unwrap();
    text
}

/// Plugs a machine in, and has the program open its port.
fn serve(user: &User, flags: &str) -> (Hx20, Running) {
    let mut hx20 = Hx20::plug_in(user);
    hx20.port.set_baud_rate(110).unwrap();
    let running = user.start(&format!("serve --port port {flags}"));
    hx20.wait_for_rate(38_400);
    (hx20, running)
}

fn stop(mut running: Running) -> String {
    rustix::process::kill_process(Pid::from_child(&running.child), Signal::TERM).unwrap();
    assert_eq!(running.status(), Some(130));
    complaint(&mut running.child)
}

#[test]
fn send_says_what_to_type_and_paces_the_program_in_the_machines_codes() {
    let user = User::with_program("10 PRINT \"♠\"\n20 END\n");
    let mut hx20 = Hx20::plug_in(&user);
    let began = Instant::now();
    let answer = user.call("send p.bas --port port --baud 1200 --framing 8n1 --delay 20", "");
    let expected = b"\r\n10 PRINT \"\x91\"\r\n20 END\r\n\x1A";
    assert!(began.elapsed() > Duration::from_millis(28) * expected.len() as u32);
    assert!(answer.lines().contains(&"    LOAD \"COM0:(48N1F)\""), "{answer:?}");
    assert_eq!(hx20.read(expected.len()), expected);
    assert_eq!((hx20.port.baud_rate().unwrap(), hx20.port.stop_bits().unwrap()), (1200, StopBits::One));
}

#[test]
fn what_is_sent_loads_on_our_own_hx20_and_what_that_saves_is_received() {
    let program = format!("10 PRINT \"{}\"\n20 REM {}\n30 END\n", "12 ♦ ".repeat(40), "X".repeat(73));
    let user = User::with_program(&program);
    user.call("send p.bas --port out=sent", "").lines();
    for (name, save) in [
        ("whole", "WIDTH \"COM0:\",255:SAVE \"COM0:\",A"),
        ("wrapped", "SAVE \"COM0:\",A"),
        ("tokenized", "WIDTH \"COM0:\",255:SAVE \"COM0:\""),
    ] {
        user.call("hx20 --com0 in=sent,out=saved", format!("LOAD \"COM0:\"\n{save}\n")).lines();
        user.call(&format!("receive {name} --port in=saved"), "").lines();
        assert_eq!(String::from_utf8(user.read(name)).unwrap(), program, "{name}");
    }
}

#[test]
fn send_fails_by_name_when_the_port_vanishes_or_cannot_carry_the_program() {
    let user = User::with_program(&(1..200).map(|line| format!("{line} PRINT \"♠\"\n")).collect::<String>());
    user.call("send p.bas --port absent", "").assert_complaint(2, &["absent"]);
    user.call("send p.bas --port out=x --framing 7E1", "").assert_complaint(2, &["8 data bits"]);
    user.call("send p.bas --port out=p.bas", "").assert_complaint(2, &["same file"]);
    let mut hx20 = Hx20::plug_in(&user);
    let mut running = user.start("send p.bas --port port");
    hx20.read(10);
    drop(hx20);
    assert_eq!(running.status(), Some(2));
    assert!(complaint(&mut running.child).contains("stopped after"));
}

#[test]
fn receive_keeps_what_has_arrived_but_not_in_the_place_of_a_whole_file() {
    let user = User::with_program("10 REM OLD\n");
    user.call("receive p.bas --port absent", "").assert_complaint(2, &["--force"]);
    let mut hx20 = Hx20::plug_in(&user);
    let mut running = user.start("receive p.bas --force --port port --baud 300");
    hx20.wait_for_rate(300);
    hx20.send(b"\xFF\0\r\n10 PRINT \"\x91\"\r\n20 GO");
    std::thread::sleep(Duration::from_millis(200));
    eventually(|| (hx20.port.bytes_to_read().unwrap() == 0).then_some(()));
    drop(hx20);
    assert_eq!(running.status(), Some(2));
    assert!(complaint(&mut running.child).contains("p.bas.partial"));
    assert_eq!(
        [user.read("p.bas"), user.read("p.bas.partial")],
        ["10 REM OLD\n", "10 PRINT \"♠\"\n20 GO\n"].map(Vec::from)
    );
}

#[test]
fn receive_gives_up_on_a_silent_line_and_writes_nothing() {
    let user = User::new();
    let _hx20 = Hx20::plug_in(&user);
    user.call("receive p.bas --port port --timeout 0.1", "").assert_complaint(2, &["silent"]);
    assert!(!user.path("p.bas").exists());
}

#[test]
fn without_a_port_the_ports_are_listed() {
    let user = User::with_program("10 END\n");
    for command in ["send", "receive", "serve"] {
        assert!(user.call(command, "").lines()[0].contains("--port"));
    }
    user.call("send p.bas", "").assert_complaint(2, &["nothing was transferred"]);
}

#[test]
fn the_display_is_served_and_traced_and_absent_drives_stay_silent() {
    let user = User::new();
    let (mut hx20, mut running) = serve(&user, "--trace --screenshot screen.txt");
    assert_eq!(hx20.try_frame(&[EOT, 0x31, DISK, 0x20, ENQ]), None);
    assert_eq!(hx20.ask(DISPLAY, 0x93, &[1, 0, 0]), [0]);
    let cursors = b"HI\r\n".map(|code| hx20.ask(DISPLAY, 0x92, &[code]));
    assert_eq!(cursors, [[1, 0], [2, 0], [0, 0], [0, 1]]);
    assert_eq!(running.next_line(), "HI");
    let said = stop(running);
    assert!(said.contains("display: put \"H\" -> cursor at 1,0") && said.contains("--drive A="), "{said}");
    assert!(user.read("screen.txt").starts_with(b"HI  "));
}

#[test]
fn a_file_is_written_whole_through_faults_and_a_replugged_adapter() {
    let user = User::new();
    user.write("c/LOG", "old");
    let (mut hx20, running) = serve(&user, "--drive C=c");
    assert_eq!(hx20.ask(DISK + 1, 0x16, b"\0\x01\x01LOG        \0"), [0]);

    let good = text(&record(ENQ, 0));
    hx20.begin(DISK + 1, 0x22, 133);
    hx20.expect(&[&good[..9], &[0xEE], &good[10..]].concat(), NAK);
    assert_eq!(hx20.try_frame(&[&good[..9], &good[10..]].concat()), None);
    hx20.expect(&[ENQ], NAK);
    hx20.expect(&good, ACK);
    assert_eq!(hx20.reply(), [0, 0, 0]);

    hx20.begin(DISK + 1, 0x22, 133);
    hx20.send(&text(&record(b'X', 1))[..50]);
    drop(hx20);
    let mut hx20 = Hx20::plug_in(&user);
    assert_eq!(user.read("c/LOG"), b"old");
    eventually(|| hx20.try_frame(&[EOT, 0x31, DISPLAY, 0x20, ENQ]));
    assert_eq!(hx20.ask(DISK + 1, 0x22, &record(b'B', 1)), [0, 1, 0]);
    assert_eq!(hx20.ask(DISK + 1, 0x10, &[0, 1]), [0]);
    assert_eq!(user.read("c/LOG"), [[ENQ; 128], [b'B'; 128]].concat());
    assert_eq!(std::fs::read_dir(user.path("c")).unwrap().count(), 1);
    assert!(stop(running).contains("port is back"));
}

#[test]
fn the_loader_comes_from_the_first_drive_and_its_absence_is_explained() {
    let user = User::new();
    user.write("b/OTHER", "");
    let (mut hx20, running) = serve(&user, "--drive B=b");
    assert_eq!(hx20.ask(DISK, 0x80, &[0x80])[0], 0xFF);
    user.write("b/boot80.sys", [0x39; 256]);
    assert_eq!(hx20.ask(DISK, 0x80, &[0x80]), [&[0][..], &[0x39; 255]].concat());
    assert!(stop(running).contains("no BOOT80.SYS and no DBASIC.SYS"));
}

#[test]
fn serve_refuses_what_it_cannot_serve() {
    let user = User::new();
    user.call("serve --port absent", "").assert_complaint(2, &["absent"]);
    user.call("serve --port absent --drive E=.", "").assert_complaint(2, &["A to D"]);
    user.call("serve --port absent --drive A=nowhere", "").assert_complaint(2, &["nowhere"]);
}
