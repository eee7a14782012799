//! `help` on a terminal.

use rustix::process::Signal;

use crate::tty::Tty;

#[test]
fn a_page_is_laid_out_paged_and_searched() {
    let mut tty = Tty::command(&["help", "devices"]);
    tty.expect("q quits");
    let shown = tty.screen().contents();
    assert!(shown.starts_with("Devices and files") && !shown.contains(['`', '|']), "{shown}");
    tty.send("G");
    tty.expect("100%");
    tty.send("/a folder as a drive\r");
    tty.expect("A folder as a drive");
    tty.resize(40, 12);
    tty.send("g");
    tty.until("a narrower page", |screen| screen.contents().contains("folders,\nfiles"));
    tty.send("q");
    assert!(tty.exit().success());
}

#[test]
fn a_short_answer_is_not_paged_and_a_signal_gives_the_terminal_back() {
    let mut short = Tty::command(&["help", "PSET", "--system", "hx20"]);
    short.expect("PSET");
    assert!(short.exit().success());
    let mut long = Tty::command(&["help", "commands"]);
    long.expect("q quits");
    long.signal(Signal::TERM);
    long.exit();
}
