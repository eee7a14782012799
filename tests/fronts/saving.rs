//! Nobody loses a program: the question before quitting, recovery listings, and the edit loop.

use std::fs;

use rustix::process::Signal;

use crate::tty::Tty;

const QUIT: &str = "\x11";
const SAVE: &str = "\x17";

fn read(tty: &Tty, name: &str) -> String {
    fs::read_to_string(tty.file(name)).unwrap()
}

/// Types a line, and waits until the machine has taken it.
fn enter(tty: &Tty, line: &str) {
    tty.send(&format!("{line}\rPRINT 1111*3\r"));
    tty.expect("3333");
}

#[test]
fn quitting_offers_to_save_a_program_that_nothing_keeps() {
    for arguments in [&["hx20", "--no-state"][..], &["qx10"], &["ptbasic"]] {
        let mut tty = Tty::at_prompt(arguments, "");
        enter(&tty, "10 PRINT 42");
        tty.send(&QUIT.repeat(3));
        tty.expect("not saved");
        tty.send("\x1b");
        tty.expect_no("not saved");
        tty.send(QUIT);
        tty.expect("program-1.bas");
        tty.send("y");
        assert!(tty.exit().success());
        assert_eq!(read(&tty, "program-1.bas"), "10 PRINT 42\n", "{arguments:?}");
    }
}

#[test]
fn with_nothing_to_lose_it_quits_at_once() {
    for (arguments, typed) in
        [(&["qx10", "P.BAS"][..], "RUN"), (&["qx10"], "10 REM\rSAVE \"KEPT\""), (&["hx20"], "10 REM")]
    {
        let mut tty = Tty::at_prompt(arguments, "10 A=1\n");
        enter(&tty, typed);
        tty.send(QUIT);
        assert!(tty.exit().success(), "{typed}");
    }
}

#[test]
fn a_signal_or_the_machines_own_exit_leaves_a_listing_that_the_next_start_names() {
    for by_signal in [true, false] {
        let mut tty = Tty::at_prompt(&["qx10"], "");
        enter(&tty, "10 PRINT 42");
        if by_signal {
            tty.signal(Signal::HUP)
        } else {
            tty.send("SYSTEM\r")
        }
        assert_eq!(tty.exit().code(), Some(if by_signal { 130 } else { 0 }));
        let data = if cfg!(target_os = "macos") { "Library/Application Support" } else { ".local/share" };
        let files = fs::read_dir(tty.file(data).join("coldstart/recovered"))
            .unwrap()
            .map(|entry| entry.unwrap().path());
        let listings: Vec<_> =
            files.filter(|path| path.extension().is_some()).map(|path| fs::read(path).unwrap()).collect();
        assert_eq!(listings, [b"10 PRINT 42\n"]);
        tty.again(&["ptbasic"]).expect("an unsaved program was recovered");
    }
}

#[test]
fn a_key_writes_the_program_back_in_its_files_own_form() {
    for system in ["hx20", "qx10", "ptbasic"] {
        let original = "\u{feff}My game\r\n10 PRINT 1\r\n";
        let mut tty = Tty::at_prompt(&[system, "P.BAS"], original);
        enter(&tty, "20 PRINT 2");
        tty.send(SAVE);
        tty.expect("Saved P.BAS");
        assert_eq!(read(&tty, "P.BAS"), "\u{feff}10 PRINT 1\r\n20 PRINT 2\r\n", "{system}");
        assert_eq!(read(&tty, "P.BAS.bak"), original);
        tty.send(QUIT);
        assert!(tty.exit().success());
    }
}

#[test]
fn writing_back_keeps_what_an_editor_has_saved_meanwhile() {
    let tty = Tty::at_prompt(&["hx20", "P.BAS"], "10 PRINT 1\n");
    fs::write(tty.file("P.BAS"), "10 PRINT 99\n").unwrap();
    tty.send(SAVE);
    tty.expect("Saved P.BAS");
    assert_eq!([read(&tty, "P.BAS"), read(&tty, "P.BAS.bak")], ["10 PRINT 1\n", "10 PRINT 99\n"]);
}

#[test]
fn an_edited_forth_screen_goes_back_to_its_place() {
    let screens = format!("{:1024}{:1024}{:1024}", "", ": UNO 1 ;", ": DUE 2 ;");
    let tty = Tty::at_prompt(&["forth", "P.BAS", "--speed", "max"], &screens);
    tty.send("1 LIST\r1 P : NEW 7 ;\r1111 3 * .\r");
    tty.expect("3333");
    tty.send(SAVE);
    tty.expect("Saved");
    assert_eq!(
        read(&tty, "P.BAS"),
        format!("{:1024}{:64}{:960}{:1024}", "", ": UNO 1 ;", ": NEW 7 ;", ": DUE 2 ;")
    );
}

#[test]
fn watch_reruns_on_every_save_and_stays_at_the_prompt_after_an_error() {
    for system in ["hx20", "qx10", "ptbasic"] {
        let tty = Tty::at_prompt(&["run", "--watch", "P.BAS", "--system", system], "10 PRINT 111*2\n");
        tty.expect("222");
        fs::write(tty.file("P.BAS"), "10 A=1234:GOTO 77\n").unwrap();
        tty.expect("P.BAS, line 10");
        tty.expect("          ^^^^^^^ ");
        tty.send("PRINT A*2\r");
        tty.expect("2468");
        fs::write(tty.file("P.BAS"), "10 PRINT 1\nPRINT\n20 END\n").unwrap();
        tty.expect("P.BAS:2");
        fs::write(tty.file("new"), "10 PRINT 111*5\n").unwrap();
        fs::rename(tty.file("new"), tty.file("P.BAS")).unwrap();
        tty.expect("555");
    }
}

#[test]
fn watch_fits_what_a_new_version_needs_and_serves_forth() {
    let tty = Tty::at_prompt(&["run", "--watch", "P.BAS", "--system", "hx20"], "10 PRINT 111*2\n");
    tty.expect("222");
    fs::write(tty.file("P.BAS"), "10 WHILE A<333:A=A+111:WEND:PRINT A\n").unwrap();
    tty.expect(" 333");
    let tty = Tty::at_prompt(&["run", "--watch", "P.BAS", "--system", "forth"], ": T 111 2 * . ; T\n");
    tty.expect("222");
    fs::write(tty.file("P.BAS"), ": T 111 5 * . ; T\n").unwrap();
    tty.expect("555");
}
