//! The folder tape in `version-1-tape`, which the first release wrote. It must be read for as long as there are such
//! folders, so it is never written anew.
//!
//! Three sessions made it: BASIC saved eight files, BASIC saved `GAME.BAS` again, and Forth saved a screen.
//! `dropped.bas` was put in from the host after the first.

use std::fs;
use std::path::Path;

use crate::user::User;

/// What `FILES` shows, in the order of the tape. The seventh name has a tab and an ESC in it.
const DIRECTORY: [&[u8]; 11] = [
    b"GAME     BAS   0 B",
    b"GAME     BAS   0 B",
    b"ZEBRA          0 A",
    b"APE      DAT   1 A",
    b"CODE     BIN   2 B",
    b"A/B\\?          0 B",
    b"T\t\x1B\x92           0 B",
    b"CON            0 B",
    b"small          0 B",
    b"DROPPED  BAS   0 A",
    b"FORTH007 BIN   0 B",
];

/// The name and contents of each file in the folder, the index included.
fn released_files() -> Vec<(String, Vec<u8>)> {
    let folder = Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/program/version-1-tape");
    let entries = fs::read_dir(folder).unwrap().map(Result::unwrap);
    entries.map(|entry| (entry.file_name().into_string().unwrap(), fs::read(entry.path()).unwrap())).collect()
}

fn with_released_tape() -> User {
    let user = User::new();
    for (name, contents) in released_files() {
        user.write(&format!("tape/{name}"), contents);
    }
    user
}

#[track_caller]
fn assert_tape_is_whole(user: &User) {
    let listed = user.call("hx20 --raw --cas0 tape", "FILES\n").bytes;
    assert!(listed.starts_with(&DIRECTORY.join(&b"\r\n"[..])), "{}", listed.escape_ascii());

    let data = "10 OPEN \"I\",1,\"APE.DAT\":LINE INPUT#1,A$:INPUT#1,B:PRINT A$;B;EOF(1)\nRUN";
    let machine_code = "MEMSET &HA50:POKE &HA4F,41\nLOADM \"CODE.BIN\"\nEXEC &HA40:PRINT PEEK(&HA4F)";
    for (typed, printed) in [
        ("RUN \"GAME.BAS\"", "NEW GAME"),
        ("LOAD \"GAME.BAS\"\nRUN \"GAME.BAS\"", "OLD GAME"),
        ("RUN \"ZEBRA\"", "TEXT ♥"),
        (data, "10 NOT A PROGRAM 1983 -1"),
        (machine_code, " 42"),
        ("RUN \"A/B\\?\"", "SLASH"),
        ("RUN \"T\"+CHR$(9)+CHR$(27)+\"♥\"", "CONTROL"),
        ("RUN \"CON\"", "DEVICE"),
        ("RUN \"small\"", "SMALL"),
        ("RUN \"DROPPED.BAS\"", "DROPPED IN"),
    ] {
        let answer = user.call("hx20 --cas0 tape", format!("{typed}\n"));
        assert_eq!(answer.lines().last(), Some(&printed), "{typed}: {answer:?}");
    }
    assert!(user.call("forth --cas0 tape", "MCASS 7 LOAD\n").lines().concat().ends_with("42"));
}

#[test]
fn its_folder_tape_keeps_its_order_names_kinds_and_contents() {
    assert_tape_is_whole(&with_released_tape());
}

#[test]
fn saving_to_its_folder_tape_loses_no_file_and_no_header() {
    let user = with_released_tape();
    user.call("hx20 --cas0 tape", "10 PRINT \"LATER\"\nSAVE \"LATER\"\n").lines();
    assert_tape_is_whole(&user);
    assert_eq!(user.call("hx20 --cas0 tape", "RUN \"LATER\"\n").lines().last(), Some(&"LATER"));
    for (name, released) in released_files() {
        let now = user.read(&format!("tape/{name}"));
        if name == ".tape-index" {
            let (now, released) = (String::from_utf8(now).unwrap(), String::from_utf8(released).unwrap());
            assert_eq!(released.lines().find(|line| !now.contains(line)), None);
        } else {
            assert_eq!(now, released, "{name}");
        }
    }
}
