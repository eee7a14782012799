//! Battery-backed memory.

use std::time::Duration;
use std::{fs, thread};

use crate::user::User;

#[test]
fn memory_outlasts_the_session() {
    for (system, first, second) in [
        ("hx20", "10 PRINT 42\n", "RUN\n"),
        ("forth", ": A SPACE 42 . ;\n", "A\n"),
        ("qx10", "10 PRINT 42\nSAVE \"CMOS:P\"\n", "RUN \"CMOS:P\"\n"),
    ] {
        let user = User::new();
        user.call(&format!("{system} --state s"), first).lines();
        assert_eq!(user.call(&format!("{system} --state s"), second).lines(), [" 42"], "{system}");
    }
}

#[test]
fn plain_mode_keeps_nothing_unless_asked() {
    let user = User::new();
    user.call("hx20", "10 REM\n").lines();
    assert_eq!(fs::read_dir(user.path("")).unwrap().count(), 0);
}

#[test]
fn cold_starts_afresh_and_every_old_file_is_kept() {
    let user = User::new();
    user.call("hx20 --state s", "10 REM ONE\n").lines();
    assert!(user.call("hx20 --state s --cold", "LIST\n10 REM TWO\n").lines().concat().is_empty());
    user.call("hx20 --state s --cold", "").assert_complaint(0, &["s.2.bak"]);
    assert_eq!(user.call("hx20 --state s.bak", "LIST\n").lines().concat(), "10 REM ONE");
    assert_eq!(user.call("hx20 --state s.2.bak", "LIST\n").lines().concat(), "10 REM TWO");
}

#[test]
fn a_damaged_or_foreign_file_is_refused_by_name_and_left_untouched() {
    let user = User::new();
    user.call("hx20 --state good", "10 REM\n").lines();
    user.call("qx10 --state foreign", "").lines();
    let good = user.read("good");
    let mut flipped = good.clone();
    flipped[good.len() / 2] ^= 1;
    for contents in
        [flipped, good[..good.len() - 1].to_vec(), Vec::new(), b"10 REM".to_vec(), user.read("foreign")]
    {
        user.write("mine.state", &contents);
        user.call("hx20 --state mine.state", "20 REM\n").assert_complaint(2, &["mine.state", "--cold"]);
        assert_eq!(user.read("mine.state"), contents);
    }
}

#[test]
fn a_second_session_is_refused_until_the_first_has_gone() {
    let user = User::new();
    let mut first = user.start("hx20 --state s");
    first.send("10 REM FIRST\nPRINT\n");
    first.next_line();
    user.call("hx20 --state s", "10 REM SECOND\n").assert_complaint(2, &["in use"]);
    user.call("hx20 --state s --cold", "").assert_complaint(2, &["in use"]);
    drop(first);
    assert_eq!(user.call("hx20 --state s", "LIST\n").lines().concat(), "10 REM FIRST");
}

#[test]
fn killing_at_any_moment_leaves_the_stored_program_whole() {
    const CONFIRMED: usize = 3;
    const UNDER_WAY: usize = 20;
    let user = User::new();
    let line = |number: usize| format!("{number} REM LINE {number}");
    let mut random = fastrand::Rng::with_seed(1983);
    let mut stored = 0;
    for _ in 0..20 {
        let typed = |from: usize, count: usize| {
            (from + 1..=from + count).map(|number| line(number) + "\n").collect::<String>()
        };
        let mut running = user.start("hx20 --state s");
        running.send(&(typed(stored, CONFIRMED) + "PRINT\n" + &typed(stored + CONFIRMED, UNDER_WAY)));
        running.next_line();
        thread::sleep(Duration::from_micros(random.u64(..20_000)));
        drop(running);

        let answer = user.call("hx20 --state s", "LIST\n");
        let listed: Vec<_> = answer.lines().into_iter().filter(|line| !line.is_empty()).collect();
        assert!(listed.len() >= stored + CONFIRMED, "lines were lost");
        stored = listed.len();
        assert_eq!(listed, (1..=stored).map(line).collect::<Vec<_>>());
    }
}
