//! Plain mode and `run`.

use std::io::Read;

use crate::user::{User, eventually};

#[test]
fn piped_lines_are_commands_and_the_last_needs_no_line_end() {
    assert_eq!(User::new().call("hx20", "PRINT 1/3\r\nPRINT \"♥\"").out, " .333333 \n♥\n");
}

#[test]
fn raw_is_the_machines_own_bytes() {
    assert_eq!(User::new().call("hx20 --raw", b"PRINT \"\x92\";CHR$(27)\n").bytes, b"\x92\x1B\r\n");
}

#[test]
fn a_country_changes_the_shapes_of_text() {
    assert_eq!(User::new().call("hx20 --country germany", "PRINT CHR$(91);ASC(\"ß\")\n").lines(), ["Ä 126"]);
}

#[test]
fn no_printed_byte_reaches_a_terminal_as_a_control_code() {
    let basic = "FOR I=0 TO 255:PRINT CHR$(I);:NEXT I\n";
    for (system, line) in
        [("hx20", basic), ("qx10", basic), ("ptbasic", basic), ("forth", ": A 256 0 DO I EMIT LOOP ; A\n")]
    {
        let answer = User::new().call(system, line);
        assert!(answer.out.contains("abc"), "{answer:?}");
        assert!(!answer.out.contains(|c: char| c.is_control() && !"\n\t".contains(c)), "{answer:?}");
    }
}

#[test]
fn no_name_on_a_tape_or_in_an_error_reaches_a_terminal_as_a_control_code() {
    let user = User::with_program("10 SAVE \"CAS0:\"+CHR$(27)+\"[2J\"+CHR$(155):WIND:FILES\n");
    user.write("p.fth", ".\" \x1B[2J\" NOWORD");
    for answer in
        [user.call("run p.bas --cas0 tape", ""), user.call("run p.fth", ""), user.call("run \x1B[2J", "")]
    {
        let all = answer.out + &answer.err;
        assert!(all.contains("[2J") && !all.contains(['\x1B', '\u{9B}']), "{all:?}");
    }
}

#[test]
fn run_gives_input_to_the_program_and_echoes_replies() {
    let user = User::with_program("10 INPUT \"SIDE\";A\n20 PRINT A*A;INKEY$;INKEY$;\"/\";INKEY$;\"/\"\n");
    assert_eq!(user.call("run p.bas", "12\nXY").lines(), ["SIDE? 12", " 144 XY//"]);
}

#[test]
fn an_untrapped_error_is_explained_with_its_file_and_line() {
    let answer = User::with_program("10 PRINT \"A\"\n20 GOTO 99\n").call("run p.bas", "");
    assert_eq!(answer.out, "A\nUL Error In 20\n");
    answer.assert_complaint(1, &["p.bas", "20", "UL", "line"]);
}

#[test]
fn a_program_that_outlasts_its_input_ends_with_a_note() {
    User::with_program("10 INPUT A\n").call("run p.bas", "").assert_complaint(0, &["input has ended"]);
}

#[test]
fn a_wrong_call_or_missing_file_is_status_2() {
    User::new().call("run none.bas", "").assert_complaint(2, &["none.bas"]);
    User::new().call("hx20 --ram 64", "").assert_complaint(2, &["16, 32"]);
    User::new().call("hx20 --screenshot s.gif", "").assert_complaint(2, &[".png"]);
    User::new().call("hx20 --printer no/such/folder", "").assert_complaint(2, &["no/such/folder"]);
}

#[test]
fn a_silent_pipe_does_not_stall_a_program_and_its_keys_arrive_later() {
    let user =
        User::with_program("10 A$=INKEY$:PRINT \"POLLED\"\n20 A$=INKEY$:IF A$=\"\" THEN 20\n30 PRINT A$\n");
    let mut running = user.start("run p.bas");
    assert_eq!(running.next_line(), "POLLED");
    running.send("K");
    assert_eq!(running.next_line(), "K");
    assert_eq!(running.status(), Some(0));
}

#[test]
fn a_closed_pipe_ends_the_program_quietly() {
    let user = User::with_program("10 PRINT \"Y\":GOTO 10\n");
    let mut child = user.spawn("run p.bas --system hx20");
    child.stdout.take().unwrap().read_exact(&mut [0; 10]).unwrap();
    eventually(|| child.try_wait().unwrap());
    let done = child.wait_with_output().unwrap();
    assert_eq!((done.status.code(), &done.stderr[..]), (Some(0), &b""[..]));
}

#[test]
fn timeout_ends_a_program_and_the_screenshots_are_written() {
    let user = User::with_program("10 CLS:PRINT \"HI\":PSET(119,31)\n20 GOTO 20\n");
    let flags = "--timeout 5 --report-time --screenshot s.txt --screenshot s.pbm --screenshot s.png";
    user.call(&format!("run p.bas {flags}"), "").assert_complaint(0, &["--timeout", "machine time: 5.0"]);
    assert!(user.read("s.txt").starts_with(b"HI "));
    assert!(user.read("s.pbm").starts_with(b"P1\n120 32\n") && user.read("s.pbm").ends_with(b"01\n"));
    let picture = png::Decoder::new(std::io::Cursor::new(user.read("s.png"))).read_info().unwrap();
    assert_eq!(picture.info().size(), (720, 192));
}

#[test]
fn timeout_also_ends_a_wait_for_keys() {
    let user = User::with_program("10 INPUT A\n");
    let mut running = user.start("run p.bas --timeout 1.5");
    assert_eq!(running.status(), Some(0));
    let mut message = String::new();
    running.child.stderr.take().unwrap().read_to_string(&mut message).unwrap();
    assert!(message.contains("--timeout"), "{message}");
}

#[cfg(unix)]
#[test]
fn ctrl_c_is_break_and_open_files_are_kept() {
    let user = User::with_program("10 OPEN \"O\",1,\"A:LOG\":PRINT#1,\"KEPT\":PRINT \"GO\"\n20 GOTO 20\n");
    let mut running = user.start("run p.bas --system hx20 --disk-basic");
    assert_eq!(running.next_line(), "GO");
    let kill = format!("kill -INT {}", running.child.id());
    assert!(std::process::Command::new("sh").args(["-c", &kill]).status().unwrap().success());
    assert_eq!(running.next_line() + &running.next_line(), "Break In 20");
    assert_eq!(running.status(), Some(130));
    assert!(user.read("LOG").starts_with(b"KEPT\r\n"));
}
