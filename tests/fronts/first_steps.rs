//! What a newcomer meets in the terminal.

use crate::tty::Tty;

const QUIT: &str = "\x11";

#[test]
fn run_has_its_keys_and_capitals_from_the_start_and_leaves_all_its_output() {
    let listing = "10 INPUT A$:IF A$<>\"Y\" THEN 10\n20 FOR I=101 TO 115:PRINT I:NEXT\n";
    let mut tty = Tty::at_prompt(&["run", "P.BAS", "--system", "hx20"], listing);
    tty.send("\x14");
    tty.expect("full speed");
    tty.send("y\r");
    assert!(tty.exit().success());
    tty.expect(" 101");
    tty.expect(" 115");

    let mut tty =
        Tty::at_prompt(&["run", "P.BAS", "--system", "hx20"], "10 LPRINT \"ON PAPER\"\n20 GOTO 20\n");
    tty.expect("ON PAPER");
    tty.send(QUIT);
    assert!(tty.exit().success());
}

#[test]
fn a_long_listing_can_be_scrolled_back() {
    let listing: String = (1..=200).map(|number| format!("{number} REM LINE {number}.\n")).collect();
    for system in ["hx20", "qx10", "ptbasic"] {
        let tty = Tty::at_prompt(&[system, "P.BAS", "--speed", "max"], &listing);
        tty.send("LIST\r");
        tty.expect("LINE 200.");
        tty.expect("Ctrl+Y scroll");
        tty.send("\x19\x1b[H");
        tty.expect("LINE 1.");
        tty.send("\x1b[6~");
        tty.expect("LINE 40.");
        tty.send("PRINT 1111*3\r");
        tty.expect("3333");
    }
}

#[test]
fn common_stumbles_get_a_hint_in_the_status_line() {
    let tty = Tty::at_prompt(&["hx20", "--no-state", "--speed", "max"], "");
    for (typed, hint) in [
        ("quit", "leaving; Ctrl+Q quits"),
        ("help", "Ctrl+G lists"),
        ("FILES \"A:\"", "--disk-basic"),
        ("SCREEN 1,0", "--external-display"),
        ("10 REM\rSAVE \"T\"", "--cas0"),
        ("LOAD \"T\"", "WIND rewinds"),
    ] {
        tty.send(&format!("{typed}\r"));
        tty.expect(hint);
    }
}
