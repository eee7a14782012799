//! `--report-time` against running times recorded from the original.

use assert_cmd::Command;

/// What the README promises.
const TOLERANCE: f64 = 0.06;

#[test]
fn hx20_programs_take_their_true_time_within_6_percent() {
    let programs: Vec<_> = include_str!("hx20-timing.txt").split("\n=== ").skip(1).collect();
    assert_eq!(programs.len(), 10);
    let misses: Vec<_> = programs.into_iter().filter_map(miss).collect();
    assert!(misses.is_empty(), "{misses:#?}");
}

/// Runs a program, and gives both times if they are too far apart.
fn miss(program: &str) -> Option<String> {
    let field = |mark: &'static str| program.lines().filter_map(move |line| line.strip_prefix(mark));
    let recorded: f64 = field("seconds ").next().unwrap().parse().unwrap();
    let file = tempfile::NamedTempFile::new().unwrap();
    std::fs::write(&file, field("> ").collect::<Vec<_>>().join("\n")).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_coldstart"));
    let done = command.args(["run", "--system", "hx20", "--report-time"]).arg(file.path()).assert().success();
    let report = String::from_utf8_lossy(&done.get_output().stderr);
    let seconds = report.lines().find_map(|line| line.strip_prefix("machine time: ")?.strip_suffix(" s"));
    let reported: f64 = seconds.unwrap().parse().unwrap();
    let line = format!("{}: {reported} s for {recorded} s", program.lines().next().unwrap());
    println!("{line}");
    ((reported / recorded - 1.0).abs() > TOLERANCE).then_some(line)
}
