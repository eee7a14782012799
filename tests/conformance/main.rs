//! Types each case under this folder at a freshly started `coldstart SYSTEM --raw`, and compares the answers.
//!
//! `CASES=FOLDER` takes the cases from another folder, and `ONLY=TEXT` runs those whose id holds the text.

mod case;
mod timing;

use std::path::{Path, PathBuf};
use std::time::Duration;
use std::{env, fs};

use assert_cmd::Command;
use case::{Case, Mark};
use similar::TextDiff;
use tempfile::TempDir;

const CLOCK: &str = "1983-04-05T06:07:08";
/// Far more than any case needs in an unoptimised build on a busy host.
const TIMEOUT: Duration = Duration::from_secs(120);

#[test]
fn hx20() {
    check_system("hx20");
}

#[test]
fn forth() {
    check_system("forth");
}

#[test]
fn qx10() {
    check_system("qx10");
}

#[test]
fn ptbasic() {
    check_system("ptbasic");
}

#[test]
fn a_wrong_answer_of_any_kind_is_noticed() {
    let passes =
        |lines: &str| difference("hx20", &case::parse("test", &format!("=== case\n{lines}"))[0]).is_empty();
    assert!(passes("> PRINT 1\n|  1"));
    for wrong in ["> PRINT 1\n|  2", "> PRINT 1", "> LPRINT 1\np  2", "> CLS\ns X", "> CLS\ng #"] {
        assert!(!passes(wrong), "{wrong}");
    }
}

#[test]
fn a_filter_that_matches_no_case_fails() {
    let select = |only| std::panic::catch_unwind(|| matching_cases(&own_folder(), "hx20", only).len());
    assert!(select("lang-print").unwrap() > 0);
    assert!(select("no-such-case").is_err());
}

#[test]
fn the_manual_gives_the_number_of_cases() {
    let page = include_str!("../../docs/testing.md");
    for system in ["hx20", "forth", "qx10", "ptbasic"] {
        let row = format!("| `{system}` | {} |", matching_cases(&own_folder(), system, "").len());
        assert!(page.contains(&row), "docs/testing.md should have {row}");
    }
}

fn own_folder() -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/conformance")
}

/// The cases of a system whose id holds `only`. Having none is a failure, or a misspelt filter would pass.
fn matching_cases(root: &Path, system: &str, only: &str) -> Vec<Case> {
    let folder = root.join(system);
    let mut paths: Vec<_> = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().path()).collect();
    paths.retain(|path| path.extension().is_some_and(|extension| extension == "cases"));
    paths.sort();
    let read = |path: &PathBuf| {
        let file = format!("{system}/{}", path.file_stem().unwrap().display());
        case::parse(&file, &fs::read_to_string(path).unwrap())
    };
    let cases: Vec<_> = paths.iter().flat_map(read).filter(|case| case.id.contains(only)).collect();
    assert!(!cases.is_empty(), "no case in {} matches ONLY={only}", folder.display());
    cases
}

fn check_system(system: &str) {
    let root = env::var_os("CASES").map_or_else(own_folder, PathBuf::from);
    let cases = matching_cases(&root, system, &env::var("ONLY").unwrap_or_default());
    let mut failed = 0;
    for case in &cases {
        let report = difference(system, case);
        if !report.is_empty() {
            failed += 1;
            println!("FAIL {}\n> {}\n{report}", case.id, case.lines(Mark::Typed).join("\n> "));
        }
    }
    println!("{system}: {} of {} cases pass", cases.len() - failed, cases.len());
    assert_eq!(failed, 0);
}

/// What differs, or nothing where the case holds.
fn difference(system: &str, case: &Case) -> String {
    let temp = TempDir::new().unwrap();
    let drive = temp.path().join("drive");
    fs::create_dir(&drive).unwrap();
    let mut command = Command::new(env!("CARGO_BIN_EXE_coldstart"));
    command
        .args([system, "--raw", "--clock", CLOCK])
        .args(case.lines(Mark::Flags).join(" ").split_whitespace());
    let mut files = vec![
        (Mark::Printer, "--printer", temp.path().join("printer.txt")),
        (Mark::Screen, "--screenshot", temp.path().join("screen.txt")),
        (Mark::Pixels, "--screenshot", temp.path().join("screen.pbm")),
    ];
    files.retain(|&(mark, ..)| case.has(mark));
    for (_, flag, path) in &files {
        command.arg(flag).arg(path);
    }
    let done = command.current_dir(drive).write_stdin(case.keys()).timeout(TIMEOUT).output().unwrap();
    if !done.status.success() {
        return format!("{}: {}", done.status, String::from_utf8_lossy(&done.stderr));
    }
    let mut answers: Vec<_> = files.iter().map(|(mark, _, path)| (*mark, fs::read(path).unwrap())).collect();
    if case.has(Mark::Console) || !(case.has(Mark::Screen) || case.has(Mark::Pixels)) {
        answers.push((Mark::Console, done.stdout));
    }
    let compare = |(mark, bytes): &(Mark, Vec<u8>)| {
        let (expected, actual) = (mark.normalise(case.lines(*mark)), mark.normalise(mark.transcribe(bytes)));
        let header = format!("expected {mark:?}");
        TextDiff::from_lines(&expected, &actual).unified_diff().header(&header, "actual").to_string()
    };
    answers.iter().map(compare).collect()
}
