//! An output never replaces an input, and replaces nothing before there is something to write.

use std::collections::BTreeMap;
use std::fs;
use std::io::Read;
use std::os::unix::fs::symlink;
use std::path::PathBuf;

use crate::user::{User, eventually};

const NOISY: &str = "10 LPRINT \"PRINTED\":SOUND 1,1\n";

fn contents(user: &User) -> BTreeMap<PathBuf, Option<Vec<u8>>> {
    let entries = ["", "tape"].into_iter().flat_map(|folder| fs::read_dir(user.path(folder)).unwrap());
    entries.map(|entry| entry.unwrap().path()).map(|path| (path.clone(), fs::read(path).ok())).collect()
}

#[test]
fn a_clash_by_any_path_is_refused_before_anything_is_written() {
    let user = User::with_program(NOISY);
    user.write("tape/GAME.BAS", NOISY);
    user.write("p.txt", NOISY);
    user.call("convert p.bas t.wav", "").lines();
    user.call("hx20 --state s", "10 REM\n").lines();
    symlink("p.bas", user.path("soft")).unwrap();
    symlink("new", user.path("dangling")).unwrap();
    fs::hard_link(user.path("p.bas"), user.path("hard")).unwrap();
    fs::hard_link(user.path("tape/GAME.BAS"), user.path("game")).unwrap();
    fs::copy(user.path("t.wav"), user.path("P.BAS.txt")).unwrap();
    let before = contents(&user);
    for call in [
        "run t.wav --sound t.wav --printer new",
        "run p.bas --printer ./tape/../p.bas",
        "run p.bas --printer soft",
        "run soft --printer hard",
        "run p.bas --state hard --cold",
        "qx10 p.txt --screenshot p.txt",
        "run - --printer hard <p.bas",
        "ptbasic --printer p.bas <p.bas",
        "forth --com0 in=p.bas,out=soft",
        "hx20 --state s --printer s",
        "hx20 --cas1 t.wav --sound t.wav",
        "hx20 --cas0 new.wav --sound new.wav",
        "hx20 --cas0 tape --printer game",
        "hx20 --cas0 tape --printer tape/.tape-index",
        "hx20 --pac0 tape --com0 out=tape/GAME.BAS",
        "qx10 --drive B=p.bas --printer hard",
        "hx20 --printer dangling --sound new",
        "hx20 --printer new.txt --screenshot new.txt",
        "hx20 --printer p.txt >>p.txt",
        "convert p.bas hard --force",
        "convert - soft --force <p.bas",
        "convert p.bas - >>p.bas",
        "tape create t.wav p.bas t.wav --force",
        "tape extract P.BAS.txt --force",
    ] {
        let answer = user.call_under(":", call, "");
        assert!(answer.status == Some(2) && answer.err.contains("nothing was written"), "{call}: {answer:?}");
        assert!(contents(&user) == before, "{call}");
    }
}

#[test]
fn devices_may_be_shared_and_an_earlier_output_is_replaced() {
    let user = User::with_program(NOISY);
    user.call("run p.bas --printer /dev/null --sound /dev/null --com0 in=/dev/null,out=/dev/null", "")
        .lines();
    user.write("paper.txt", "a longer text from an earlier run");
    user.call("run p.bas --printer paper.txt", "").lines();
    assert_eq!(user.read("paper.txt"), b"PRINTED\r\n");
}

#[test]
fn a_file_that_the_program_reads_from_a_drive_keeps_its_contents() {
    let (print, read) =
        ("LPRINT \"X\":FOR I=1 TO 30000:NEXT", "OPEN \"I\",1,\"DATA.TXT\":INPUT#1,A$:PRINT A$");
    for [first, second] in [[print, read], [read, print]] {
        for flag in ["--printer", "--screenshot"] {
            let user = User::new();
            user.write("data.txt", "KEPT\r\n");
            let answer = user.call(&format!("qx10 {flag} data.txt"), format!("{first}\n{second}\n"));
            answer.assert_complaint(2, &["data.txt", "reads"]);
            assert_eq!((answer.out.trim(), user.read("data.txt")), ("KEPT", b"KEPT\r\n".into()));
        }
    }
}

#[test]
fn a_program_cannot_save_over_an_output() {
    let user = User::new();
    let answer = user.call("qx10 --printer OUT.BAS", "LPRINT \"A\"\n10 REM\nSAVE \"OUT\"\nLPRINT \"B\"\n");
    answer.assert_complaint(2, &["OUT.BAS"]);
    assert_eq!(user.read("OUT.BAS"), b"A\r\nB\r\n");
}

#[test]
fn an_existing_file_is_left_alone_while_there_is_nothing_to_write() {
    let user = User::with_program(NOISY);
    user.write("old.png", "PICTURE");
    user.call("run p.bas --sound old.wav", "").lines();
    for (flag, name) in [
        ("--printer ", "p.bas"),
        ("--printer ", "old.png"),
        ("--sound ", "old.wav"),
        ("--com0 out=", "p.bas"),
    ] {
        let before = user.read(name);
        user.call(&format!("hx20 {flag}{name}"), "OPEN \"I\",1,\"COM0:\"\n").lines();
        assert!(user.read(name) == before, "{flag}{name}");
    }
}

#[test]
fn a_wrong_path_shows_before_the_program_runs_and_sound_replaces_only_a_wav() {
    let user = User::with_program("10 PRINT \"RAN\":SOUND 1,1\n");
    user.write("notes.wav", "no sound");
    for call in [
        "--printer no/p.txt",
        "--sound no/s.wav",
        "--screenshot no/s.png",
        "--printer .",
        "--sound notes.wav",
    ] {
        let answer = user.call(&format!("run p.bas {call}"), "");
        answer.assert_complaint(2, &[call.split(' ').nth(1).unwrap()]);
        assert_eq!(answer.out, "");
    }
    assert_eq!(user.read("notes.wav"), b"no sound");
}

#[test]
fn links_stay_links_whether_or_not_their_file_exists() {
    for (call, name) in [
        ("hx20 --state", "s"),
        ("hx20 --cold --state", "s"),
        ("run p.bas --printer", "o.txt"),
        ("run p.bas --printer", "o.png"),
        ("run p.bas --sound", "o.wav"),
        ("run p.bas --screenshot", "o.pbm"),
        ("convert --force p.bas", "o.tok"),
        ("hx20 --cas0", "o.wav"),
    ] {
        let user = User::with_program(NOISY);
        fs::create_dir(user.path("real")).unwrap();
        symlink("real/file", user.path(name)).unwrap();
        for _ in 0..2 {
            user.call(&format!("{call} {name}"), "10 REM\nSAVE \"A\"\n").lines();
            assert!(user.path(name).is_symlink() && !user.read("real/file").is_empty(), "{call} {name}");
        }
    }
}

#[cfg(target_os = "linux")]
#[test]
fn a_failed_printer_is_told_of_once_and_the_machine_goes_on() {
    let answer = User::new().call("hx20 --printer /dev/full", "LPRINT 1\nLPRINT 2\nPRINT \"ON\"\n");
    assert_eq!(
        (answer.status, answer.out.trim(), answer.err.matches("/dev/full").count()),
        (Some(2), "ON", 1)
    );
}

#[test]
fn the_printer_can_be_standard_output_and_a_closed_pipe_ends_it() {
    let user = User::with_program(NOISY);
    assert_eq!(user.call("run p.bas --printer -", "").bytes, b"PRINTED\r\n");
    assert!(!user.path("-").exists());
    user.write("p.bas", "10 LPRINT \"Y\":GOTO 10\n");
    let mut child = user.spawn("run p.bas --printer -");
    child.stdout.take().unwrap().read_exact(&mut [0]).unwrap();
    assert_eq!(eventually(|| child.try_wait().unwrap()).code(), Some(0));
}
