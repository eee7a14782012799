//! Saving to a WAV file.

use std::{fs, thread};

use crate::user::User;

/// A user with `t.wav`, a blank recording at a low rate, which is quick to write and read.
fn with_blank_tape() -> User {
    let user = User::new();
    let spec = hound::WavSpec {
        channels: 1,
        sample_rate: 11_025,
        bits_per_sample: 8,
        sample_format: hound::SampleFormat::Int,
    };
    hound::WavWriter::create(user.path("t.wav"), spec).unwrap().finalize().unwrap();
    user
}

#[test]
fn two_machines_saving_at_once_lose_nothing() {
    let user = with_blank_tape();
    thread::scope(|scope| {
        for machine in ["A", "B"] {
            let saves: String = (1..=4).map(|number| format!("SAVE \"{machine}{number}\"\n")).collect();
            let user = &user;
            scope.spawn(move || user.call("hx20 --cas0 t.wav", format!("10 REM\n{saves}")).lines().len());
        }
    });
    let answer = user.call("tape list t.wav", "");
    let mut names: Vec<_> =
        answer.lines()[1..].iter().filter_map(|line| line.split_whitespace().nth(1)).collect();
    names.sort();
    assert_eq!(names, ["A1", "A2", "A3", "A4", "B1", "B2", "B3", "B4"]);
}

/// A save that copied the recording would cost more each time, and would part it from its other name.
#[test]
fn a_save_adds_to_the_file_in_place() {
    let user = with_blank_tape();
    fs::hard_link(user.path("t.wav"), user.path("same.wav")).unwrap();
    user.call("hx20 --cas0 t.wav", "10 PRINT \"KEPT\"\nSAVE \"A\"\n").lines();
    assert_eq!(user.call("run same.wav", "").lines(), ["KEPT"]);
}

#[cfg(unix)]
#[test]
fn a_save_that_does_not_fit_leaves_the_recording_as_it_was() {
    let user = with_blank_tape();
    let before = user.read("t.wav");
    let answer = user.call_under("ulimit -f 20", "hx20 --cas0 t.wav", "10 REM\nSAVE \"A\"\n");
    assert!(answer.out.contains("Error"), "{answer:?}");
    assert_eq!(user.read("t.wav"), before);
}

#[test]
fn sound_behind_an_unfinished_header_is_not_hidden_by_a_save() {
    let user = with_blank_tape();
    user.call("hx20 --cas0 t.wav", "10 PRINT \"KEPT\"\nSAVE \"A\"\n").lines();
    let mut unfinished = user.read("t.wav");
    unfinished[40..44].fill(0);
    user.write("t.wav", unfinished);
    assert!(user.call("hx20 --cas0 t.wav", "10 REM\nSAVE \"B\"\n").err.contains("whole WAV"));
    assert_eq!(user.call("run t.wav", "").lines(), ["KEPT"]);
}
