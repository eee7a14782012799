//! Recorded sound, and pacing in plain mode.

use std::time::{Duration, Instant};

use assert_cmd::Command;

use crate::PROGRAM;

/// The pitch in hertz and the length in seconds of each note that typing `keys` plays.
fn notes(system: &str, keys: &str) -> Vec<(f64, f64)> {
    let folder = tempfile::tempdir().unwrap();
    let path = folder.path().join("sound.wav");
    Command::new(PROGRAM).args([system, "--sound"]).arg(&path).write_stdin(keys).assert().success();
    let reader = hound::WavReader::open(path).unwrap();
    let rate = f64::from(reader.spec().sample_rate);
    let samples: Vec<i16> = reader.into_samples().map(Result::unwrap).collect();
    let measure = |note: &[i16]| {
        let seconds = note.len() as f64 / rate;
        (note.windows(2).filter(|pair| pair[0] <= 0 && pair[1] > 0).count() as f64 / seconds, seconds)
    };
    // A wave can pass through zero, but never stays there.
    samples
        .chunk_by(|&one, &next| one != 0 || next != 0)
        .filter(|note| note.len() > 100)
        .map(measure)
        .collect()
}

#[track_caller]
fn assert_notes(heard: &[(f64, f64)], expected: &[(f64, f64)]) {
    let matches = |(heard, expected): (&(f64, f64), &(f64, f64))| {
        (heard.0 / expected.0 - 1.0).abs() < 0.005 && (heard.1 - expected.1).abs() < 0.002
    };
    assert!(heard.len() == expected.len() && heard.iter().zip(expected).all(matches), "{heard:?}");
}

#[test]
fn hx20_tones_have_their_pitch_and_length() {
    let heard = notes("hx20", "SOUND 13,10:SOUND 0,2:SOUND 56,5\n");
    assert_notes(&heard, &[(880.0, 1.0667), (4208.0, 0.5333)]);
}

#[test]
fn plain_mode_is_paced_when_asked_and_carries_on_without_a_sound_device() {
    let folder = tempfile::tempdir().unwrap();
    let mut command = Command::new(PROGRAM);
    command.args(["hx20", "--speed", "4"]).env("XDG_RUNTIME_DIR", folder.path());
    command.env_remove("PULSE_SERVER").env_remove("PULSE_RUNTIME_PATH");
    let began = Instant::now();
    command.write_stdin("SOUND 13,19:SOUND 0,1:PRINT \"ON\"\n").assert().success().stdout("ON\n").stderr("");
    assert!(began.elapsed() > Duration::from_millis(480), "{:?}", began.elapsed());
}
