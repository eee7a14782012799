//! Programs in all their forms through `run`, `convert`, `check` and `disk`.

use crate::user::User;

/// One who has the files that the originals saved.
fn with_samples() -> User {
    let user = User::new();
    let samples = std::path::Path::new(env!("CARGO_MANIFEST_DIR")).join("crates/media/tests/samples");
    for name in ["bounce.bas", "bounce.tok", "ASCII.BAS", "TOKENS.BAS", "LOCKED.BAS", "disk-start.img"] {
        user.write(name, std::fs::read(samples.join(name)).unwrap());
    }
    user
}

#[test]
fn every_system_takes_a_listing_as_a_word_processor_saves_it() {
    let basic = "\u{FEFF}My Program\r\n\r\n  10\tprint “Hi”;\u{A0}−1\u{1A}\0\0";
    let forth = "\u{FEFF}#!/usr/bin/env coldstart\r\n\t.“ Hi” −1\u{A0}. cr";
    for (system, text) in [("hx20", basic), ("qx10", basic), ("ptbasic", basic), ("forth", forth)] {
        let user = User::new();
        user.write("p", text.encode_utf16().flat_map(u16::to_le_bytes).collect::<Vec<_>>());
        let answer = user.call(&format!("run p --system {system}"), "");
        assert_eq!(answer.lines(), ["Hi-1"]);
        answer.assert_complaint(0, &["p:1: skipped"]);
    }
}

#[test]
fn the_machines_own_load_takes_unicode_too() {
    let text = "\u{FEFF}10 print “Hi┼”;−1\r\n";
    let wide: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
    for call in ["hx20 --disk-basic", "hx20 --cas0 .", "ptbasic"] {
        for contents in [text.as_bytes(), &wide] {
            let user = User::new();
            user.write("P.BAS", contents);
            assert_eq!(user.call(call, "LOAD \"P.BAS\"\nRUN\n").lines().last(), Some(&"Hi┼-1"), "{call}");
        }
    }
    let user = User::with_program("10 PRINT \"Grüße\"\n");
    assert_eq!(user.call("qx10 --country germany", "RUN \"P\"\n").lines(), ["Grüße"]);
    user.call("qx10", "LOAD \"P\"\n").assert_complaint(0, &["line 1", "`ü`"]);
}

#[test]
fn run_refuses_what_is_ambiguous_and_a_session_loads_the_rest() {
    let user = User::with_program("10 PRINT 1\nPRINT 2\n30 PRINT 3\n");
    user.call("run p.bas", "").assert_complaint(2, &["p.bas:2:", "no line number", "PRINT 2"]);
    let answer = user.call("hx20 p.bas", "RUN\n");
    assert_eq!(answer.lines(), [" 1", " 3"]);
    answer.assert_complaint(0, &["p.bas:2:", "no line number"]);
}

#[test]
fn run_equips_the_machine_for_the_program() {
    let user = User::with_program("10 DIM A(4000):OPEN \"O\",1,\"A:X\":PRINT \"Grüße\":MEMSET\n");
    let answer = user.call("run p.bas", "");
    assert_eq!(answer.lines(), ["Grüße"]);
    answer.assert_complaint(0, &["Disk BASIC", "32", "--country germany"]);
    user.call("run p.bas --ram 16", "").assert_complaint(1, &["OM Error"]);
}

#[test]
fn conversions_give_what_the_originals_saved() {
    let user = with_samples();
    user.call("convert bounce.bas made.tok", "").lines();
    assert_eq!(user.read("made.tok"), user.read("bounce.tok"));
    user.call("convert made.tok made.wav", "").lines();
    assert_eq!(user.call("convert made.wav -", "").bytes, user.read("bounce.bas"));
    for (from, form, original) in
        [("LOCKED.BAS", "ascii", "ASCII.BAS"), ("ASCII.BAS", "tokenized", "TOKENS.BAS")]
    {
        let made = user.call(&format!("convert {from} - --to {form}"), "").bytes;
        assert!(made.len() > 400 && user.read(original).starts_with(&made), "{}", made.escape_ascii());
    }
    user.call("convert TOKENS.BAS bounce.bas", "").assert_complaint(2, &["bounce.bas exists"]);
    user.call("convert TOKENS.BAS t.wav", "").assert_complaint(2, &["TOKENS.BAS", "only the HX-20"]);
}

#[test]
fn check_underlines_and_its_status_tells_errors_from_unreadable_files() {
    let user = with_samples();
    assert_eq!(user.call("check bounce.tok LOCKED.BAS", "").lines().len(), 2);
    user.write("p.bas", "10 MEMSET\n20 goto 99\n");
    let answer = user.call("check bounce.tok p.bas", "");
    assert_eq!(answer.status, Some(1));
    assert!(
        answer
            .out
            .contains("error: there is no line 99\n --> p.bas:2:9\n  |\n2 | 20 goto 99\n  |         ^^\n"),
        "{}",
        answer.out
    );
    user.call("check p.bas absent.bas", "").assert_complaint(2, &["absent.bas"]);
}

#[test]
fn a_disk_image_is_listed_extracted_and_a_read_only_drive() {
    let user = with_samples();
    assert!(
        user.call("disk list disk-start.img", "").lines().contains(&"   0  LOCKED.BAS        512  read-only")
    );
    user.call("disk extract disk-start.img --to out", "").lines();
    assert_eq!(user.read("out/TOKENS.BAS"), user.read("TOKENS.BAS"));
    assert_eq!(user.read("out/LOCKED.BAS.txt"), user.call("convert ASCII.BAS -", "").bytes);
    let output = user.call("qx10 --drive B=disk-start.img", "RUN \"B:TOKENS\"\nSAVE \"B:X\"\n").out;
    assert!(output.starts_with(&user.call("run LOCKED.BAS", "").out) && output.contains("Bolts"), "{output}");
    assert!(output.to_lowercase().contains("write protect"), "{output}");
    user.call("disk list bounce.bas", "").assert_complaint(2, &["bounce.bas", "not a QX-10"]);
}
