//! Drives, tapes, the cartridge and the printer.

use std::fs;

use crate::user::{User, eventually};

const WITH_DRIVES: [&str; 3] = ["hx20 --disk-basic", "qx10", "ptbasic"];

#[test]
fn a_folder_is_a_drive_whose_names_match_in_any_case() {
    let user = User::new();
    user.write("games/hello.bas", "10 PRINT \"HELLO\"\r\n");
    for (system, name) in WITH_DRIVES.into_iter().zip(["B:HELLO.BAS", "B:HELLO", "1.HELLO"]) {
        assert_eq!(
            user.call(&format!("{system} --drive B=games"), format!("LOAD \"{name}\"\nRUN\n")).lines(),
            ["HELLO"]
        );
    }
}

#[test]
fn no_program_gets_out_of_its_drive() {
    let user = User::new();
    user.write("SECRET.BAS", "10 PRINT \"LEAKED\"\r\n");
    fs::create_dir(user.path("drive")).unwrap();
    #[cfg(unix)]
    std::os::unix::fs::symlink("../SECRET.BAS", user.path("drive/LINK.BAS")).unwrap();
    let absolute = user.path("SECRET.BAS").display().to_string();
    let attempts = |name: &str| {
        format!(
            "LOAD \"{name}\"\nRUN\n10 REM\nSAVE \"{name}\"\nKILL \"{name}\"\nEXEC \"LIST {name}\"\nEXEC \"DELETE {name}\"\n"
        )
    };
    for (system, drive) in WITH_DRIVES.into_iter().zip(["A:", "A:", ""]) {
        let names =
            ["../SECRET.BAS", "..\\SECRET.BAS", "LINK.BAS", &absolute].map(|name| format!("{drive}{name}"));
        let answer =
            user.call(&format!("{system} --drive A=drive"), names.map(|name| attempts(&name)).concat());
        assert!(!answer.lines().concat().contains("LEAKED"), "{answer:?}");
        let allowed =
            user.call(system, attempts(&format!("{drive}SECRET.BAS")).split("10 REM").next().unwrap());
        assert_eq!(allowed.lines(), ["LEAKED"], "the same lines must work inside a drive");
        assert_eq!(user.read("SECRET.BAS"), b"10 PRINT \"LEAKED\"\r\n");
        assert_eq!(fs::read_dir(user.path("")).unwrap().count(), 2);
    }
}

#[cfg(unix)]
#[test]
fn a_full_or_read_only_folder_is_the_machines_error_with_the_old_file_intact() {
    let errors = [["Disk Full", "Protect"], ["Disk full", "write protect"], ["ERROR #", "ERROR #"]];
    for ((system, name), errors) in WITH_DRIVES.into_iter().zip(["A:P.BAS", "P.BAS", "P.BAS"]).zip(errors) {
        for (preamble, error) in ["ulimit -f 0", "chmod a-w drive"].into_iter().zip(errors) {
            let user = User::new();
            user.write("drive/P.BAS", "OLD");
            let answer = user.call_under(
                preamble,
                &format!("{system} --drive A=drive"),
                format!("10 REM\nSAVE \"{name}\"\n"),
            );
            assert!(answer.lines().concat().contains(error), "{system}, {preamble}: {answer:?}");
            assert_eq!(user.read("drive/P.BAS"), b"OLD");
            assert_eq!(fs::read_dir(user.path("drive")).unwrap().count(), 1);
        }
    }
}

#[test]
fn a_folder_is_a_tape_that_keeps_order_and_kind_and_loses_nothing() {
    let user = User::new();
    let session = |lines: &str| user.call("hx20 --cas0 tape", lines);
    session("10 PRINT \"OLD\"\nSAVE \"ZEBRA\"\nOPEN \"O\",1,\"APE\":PRINT#1,\"10 X\":CLOSE\n").lines();
    session("10 PRINT \"NEW\"\nSAVE \"ZEBRA\"\n").lines();
    let files = ["ZEBRA          0 B", "ZEBRA          0 B", "APE            1 A", "IO Error"];
    assert_eq!(session("FILES\n").lines(), files);
    let answer = session("RUN \"ZEBRA\"\nRUN \"ZEBRA\"\n");
    assert_eq!(answer.lines().into_iter().filter(|line| line.len() == 3).collect::<Vec<_>>(), ["NEW", "OLD"]);
}

#[test]
fn a_listing_dropped_in_a_folder_loads_from_tape_and_cartridge() {
    let user = User::new();
    user.write("files/hello.bas", "10 PRINT \"HELLO\"\n");
    for device in ["cas1", "pac0"] {
        let answer = user.call(
            &format!("hx20 --{device} files"),
            format!("RUN \"{}:HELLO.BAS\"\n", device.to_uppercase()),
        );
        assert_eq!(answer.lines().last(), Some(&"HELLO"), "{answer:?}");
    }
}

#[test]
fn the_printers_file_is_written_while_the_program_runs() {
    let user = User::with_program("10 LPRINT \"FIRST\":PRINT\n20 GOTO 20\n");
    let mut running = user.start("run p.bas --printer paper.txt");
    running.next_line();
    eventually(|| (user.read("paper.txt") == b"FIRST\r\n").then_some(()));
}

#[test]
fn printing_that_goes_nowhere_is_mentioned() {
    User::new().call("hx20", "LPRINT 1\n").assert_complaint(0, &["--printer"]);
}

#[test]
fn a_png_is_the_paper_roll_with_copies_of_the_screen() {
    let user = User::new();
    user.call("hx20 --printer roll.png", "LPRINT \"A\":CLS:PSET(0,31):COPY\n").lines();
    let picture = png::Decoder::new(std::io::Cursor::new(user.read("roll.png"))).read_info().unwrap();
    let (margins, text_line, screen) = (16, 10, 32);
    assert_eq!(picture.info().size(), (144 + margins, text_line + screen + margins));
}

#[test]
fn the_clock_is_the_hosts_unless_it_is_set() {
    let today = || chrono::Local::now().format("%m/%d/%y").to_string();
    let (before, answer, after) = (today(), User::new().call("hx20", "PRINT DATE$\n"), today());
    assert!([before, after].iter().any(|date| answer.lines() == [date]), "{answer:?}");
    assert_eq!(
        User::new().call("hx20 --clock 1984-12-31T23:59:58", "PRINT DATE$;TIME$\n").lines(),
        ["12/31/8423:59:58"]
    );
}
