//! The terminal front end.

use std::thread;
use std::time::{Duration, Instant};

use rustix::process::Signal;

use crate::tty::{Tty, lines};

const BREAK: &str = "\x03";
const HELP: &str = "\x07";
const QUIT: &str = "\x11";
const UP: &str = "\x1b[A";
const RIGHT: &str = "\x1b[C";

#[test]
fn a_program_is_typed_edited_run_and_broken() {
    let mut tty = Tty::at_prompt(&["hx20"], "");
    tty.send("10 print 6*8\r");
    tty.send(&format!("{UP}{}7\r", RIGHT.repeat(11)));
    tty.send("20 goto 2X\x7f0\rrun\r");
    tty.expect(" 42");
    tty.send(BREAK);
    tty.expect("Break In 20");
    tty.send(QUIT);
    assert!(tty.exit().success());
}

#[test]
fn memory_and_cassette_are_kept_from_one_session_to_the_next() {
    let mut first = Tty::at_prompt(&["hx20"], "10 REM\n");
    first.send("10 PRINT 6*7\rSAVE \"T\":PRINT 5*111\r");
    first.expect(" 555");
    first.send(QUIT);
    assert!(first.exit().success());
    let second = first.again(&["hx20"]);
    second.expect("Ctrl+Q quit");
    second.send("RUN\r");
    second.expect(" 42");
    let with_a_file = first.again(&["hx20", "P.BAS"]);
    with_a_file.expect("memory is not kept");
    with_a_file.send("RUN \"T\"\r");
    with_a_file.expect(" 42");
}

#[test]
fn the_other_systems_answer_and_break() {
    for (system, keys, answer, broken) in [
        ("forth", ": t 6 7 * . begin 0 until ; t\r", "42", "1 2 + 100 * .\r"),
        ("qx10", "10 PRINT 6*7\r20 GOTO 20\rRUN\r", " 42", "PRINT 3*100\r"),
        ("ptbasic", "10 PRINT 6*7\r20 GOTO 20\rRUN\r", "42", "PRINT 3*100\r"),
    ] {
        let mut tty = Tty::at_prompt(&[system], "");
        tty.send(keys);
        tty.expect(answer);
        tty.send(BREAK);
        tty.send(broken);
        tty.expect("300");
        tty.send(QUIT);
        // Only the HX-20 keeps its programs, so the others ask.
        if system != "forth" {
            tty.expect("not saved");
            tty.send("n");
        }
        assert!(tty.exit().success(), "{system}");
    }
}

#[test]
fn the_lcd_is_shown_pixel_for_pixel_at_any_size() {
    let tty = Tty::at_prompt(&["hx20", "P.BAS"], "10 CLS:LINE(0,0)-(119,0),PSET:PSET(0,3)\n20 GOTO 20\n");
    tty.send("RUN\r");
    tty.expect(&format!(" ⡉{} ", "⠉".repeat(59)));
    tty.resize(130, 40);
    let top = format!(" {} ", "▀".repeat(120));
    tty.until("half blocks", |screen| {
        lines(screen).windows(2).any(|pair| pair[0].contains(&top) && pair[1].trim() == "▄")
    });
}

#[test]
fn no_size_is_too_small() {
    for system in ["hx20", "ptbasic"] {
        let tty = Tty::at_prompt(&[system], "");
        for (columns, rows) in [(13, 2), (30, 5), (64, 14), (70, 17), (300, 80)] {
            tty.resize(columns, rows);
            tty.until("the status line", |screen| lines(screen).last().unwrap().contains("Ctrl+Q"));
            tty.send(HELP);
        }
        tty.expect("save a screenshot");
    }
}

#[test]
fn signals_leave_the_terminal_as_it_was() {
    for signal in [Signal::TERM, Signal::INT, Signal::HUP, Signal::QUIT] {
        let mut tty = Tty::at_prompt(&["hx20"], "");
        assert!(tty.screen().alternate_screen());
        tty.signal(signal);
        tty.signal(signal);
        assert_eq!(tty.exit().code(), Some(130));
    }
}

#[test]
fn a_paste_reaches_inkey_whole() {
    let listing = "10 PRINT \"GO\";1\n20 A$=INKEY$:IF A$=\"\" THEN 20\n30 IF A$<>\"!\" THEN S=S+ASC(A$):GOTO 20\n40 PRINT S\n";
    let text = "Ten green bottles, aaaaaaaaaaaaaaaa. ".repeat(100);
    let sum: u32 = text.bytes().map(u32::from).sum();
    let tty = Tty::at_prompt(&["hx20", "P.BAS", "--speed", "max"], listing);
    tty.send("RUN\r");
    tty.expect("GO 1");
    tty.send(&format!("\x1b[200~{text}!\x1b[201~"));
    tty.expect(&format!(" {sum} "));

    // Without brackets it is typing, and a program gets capitals.
    tty.send("CLS:RUN\r");
    tty.expect_no(&format!(" {sum} "));
    tty.expect("GO 1");
    tty.send(&format!("{text}!"));
    tty.expect(&format!(" {} ", text.to_uppercase().bytes().map(u32::from).sum::<u32>()));
}

#[test]
fn a_typed_key_is_held_for_a_program_that_scans_the_matrix() {
    let listing = "10 POKE &H7E,&H80:POKE &H20,&HF7:PRINT \"GO\";1\n20 IF PEEK(&H22)<>&HFD THEN 20\n\
                   30 PRINT \"DOWN\"\n40 IF PEEK(&H22)<>&HFF THEN 40\n50 PRINT \"UP AGAIN\"\n";
    let tty = Tty::at_prompt(&["hx20", "P.BAS", "--speed", "max"], listing);
    tty.send("RUN\r");
    tty.expect("GO 1");
    tty.send("i");
    tty.expect("DOWN");
    tty.expect("UP AGAIN");

    // Once a terminal has reported a release, by the kitty protocol, keys stay down until the next.
    const RELEASE_I: &str = "\x1b[105;1:3u";
    tty.send(&format!("\x0cRUN\r{RELEASE_I}"));
    tty.expect_no("DOWN");
    tty.expect("GO 1");
    tty.send("i");
    tty.expect("DOWN");
    thread::sleep(Duration::from_millis(400));
    assert!(!tty.screen().contents().contains("UP AGAIN"));
    tty.send(RELEASE_I);
    tty.expect("UP AGAIN");
}

#[test]
fn the_help_lists_the_keys_and_stands_in_for_them() {
    let tty = Tty::at_prompt(&["hx20", "P.BAS"], "10 REM MARKER\n");
    tty.send(HELP);
    tty.expect("GRPH with that key");
    tty.send("2");
    tty.expect("10 REM MARKER");
    tty.send(&format!("lprint \"\x1bo{HELP}gi\"\r"));
    tty.expect("│ ♥♠");
    tty.send("\x0f");
    tty.expect("Saved coldstart-1.png");
    assert!(std::fs::read(tty.file("coldstart-1.png")).unwrap().starts_with(b"\x89PNG"));
}

#[test]
fn the_pace_is_the_originals_until_full_speed_is_asked_for() {
    // An empty loop makes 649 passes a second, so these take one second and five minutes.
    let tty = Tty::at_prompt(&["hx20"], "");
    let began = Instant::now();
    tty.send("FOR I=1 TO 649:NEXT:PRINT I\r");
    tty.expect(" 650");
    assert!(began.elapsed() > Duration::from_millis(900), "{:?}", began.elapsed());
    tty.send("\x14FOR I=1 TO 200000:NEXT:PRINT I\r");
    tty.expect("full speed");
    tty.expect(" 200001");
}

#[test]
fn time_passes_while_the_machine_waits() {
    let mut tty = Tty::at_prompt(&["hx20", "--timeout", "100", "--speed", "1000", "--report-time"], "");
    assert!(tty.exit().success());
    tty.expect("machine time: ");
}

/// The median of the tries, as the worst only tells how busy the host is.
#[test]
fn break_answers_within_50_ms_at_any_speed() {
    const TRIES: usize = 9;
    let listing: String =
        (1..=TRIES).map(|line| format!("{line} PRINT{line}*1111:FOR I=0 TO 1 STEP 0:NEXT\n")).collect();
    for speed in ["0.1", "original", "max"] {
        let tty = Tty::at_prompt(&["hx20", "P.BAS", "--speed", speed], &listing);
        let answer_time = |line: usize| {
            tty.send(&format!("RUN{line}\r"));
            tty.expect(&format!(" {} ", line * 1111));
            let began = Instant::now();
            tty.send(BREAK);
            tty.expect(&format!("Break In {line} "));
            began.elapsed()
        };
        let mut times: Vec<_> = (1..=TRIES).map(answer_time).collect();
        times.sort();
        assert!(times[TRIES / 2] < Duration::from_millis(50), "at speed {speed}: {times:?}");
    }
}

#[test]
fn break_does_not_wait_for_a_slow_print() {
    // At this speed the rest of the string would take minutes, longer than a test waits.
    let tty = Tty::at_prompt(&["hx20", "P.BAS", "--speed", "0.01"], "10 PRINT STRING$(190,42):GOTO 10\n");
    tty.send("RUN\r");
    tty.expect("**");
    tty.send(BREAK);
    tty.expect("Break In 10");
}

#[test]
#[cfg(target_os = "linux")]
fn an_idle_prompt_uses_under_one_percent_of_a_core() {
    let tty = Tty::at_prompt(&["hx20", "--speed", "max"], "");
    tty.send("PRINT 6*7\r");
    tty.expect(" 42");
    // User and system time, in hundredths of a second.
    let ticks = || -> u64 {
        let stat = std::fs::read_to_string(format!("/proc/{}/stat", tty.child.id())).unwrap();
        stat.rsplit(") ")
            .next()
            .unwrap()
            .split(' ')
            .skip(11)
            .take(2)
            .map(|field| field.parse::<u64>().unwrap())
            .sum()
    };
    let before = ticks();
    thread::sleep(Duration::from_secs(5));
    let used = ticks() - before;
    assert!(used < 5, "{used} hundredths of a second in 5 s");
}

#[test]
fn the_large_screens_show_colour_and_graphics() {
    let tty = Tty::at_prompt(&["ptbasic"], "");
    tty.send("COLOR 14,1:CLS:PRINT 6*7\r");
    tty.until("yellow on blue", |screen| {
        (0..80).filter_map(|column| screen.cell(0, column)).any(|cell| {
            let is_yellow = matches!(cell.fgcolor(), vt100::Color::Rgb(200.., 200.., ..100));
            cell.contents() == "4" && is_yellow && matches!(cell.bgcolor(), vt100::Color::Rgb(0, 0, 100..))
        })
    });
    let tty = Tty::at_prompt(&["qx10"], "");
    tty.send("LINE(0,380)-(639,380)\r");
    tty.expect(&"⠉".repeat(80));
}
